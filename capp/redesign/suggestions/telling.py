"""Advice as JSON, and as lines for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from capp.output.words import counted
from capp.redesign.comparison_text import amount_json
from capp.redesign.ledger import total_of
from capp.redesign.suggestions.search import Advice, Suggestion


def advice_json(advice: Advice, files: Sequence[Path | None]) -> dict[str, Any]:
    plan = advice.plan
    return {
        "format": "capp-suggestions",
        "version": 1,
        "part": plan.part.name,
        "currency": plan.currency,
        "quantity": plan.quantity,
        "plan": {"status": plan.status, **amount_json(total_of(plan))},
        "suggestions": [
            {
                "change": each.proposal.text,
                "cause": each.idea.cause,
                "why": each.idea.why,
                "features": [feature.id for feature in each.proposal.features],
                "saving": amount_json(each.saving),
                "plan": {"status": each.plan.status, **amount_json(total_of(each.plan))},
                "file": file and str(file),
            }
            for each, file in zip(advice.suggestions, files, strict=True)
        ],
        "rejected": [{"change": proposal.text, "reason": reason} for proposal, reason in advice.rejected],
        "not_tried": [proposal.text for proposal in advice.untried],
        "without_remedy": [idea.why for idea in advice.without_remedy],
    }


def advice_lines(advice: Advice, files: Sequence[Path | None]) -> Iterator[str]:
    plan, totals = advice.plan, advice.plan.totals
    yield (
        f"{plan.part.name}: {plan.status} plan, {counted(totals.setups, 'setup')}, {totals.cycle_minutes:.1f} min, "
        f"{totals.cost_per_piece:.2f} {plan.currency} a piece in a batch of {plan.quantity}"
    )
    for rank, (suggestion, file) in enumerate(zip(advice.suggestions, files, strict=True), 1):
        text, why = suggestion.proposal.text, suggestion.idea.why
        yield f"\n{rank}. {text[0].upper()}{text[1:]}\n   {_outcome(suggestion, totals.cost_per_piece)}\n   Why: {why}."
        if file:
            yield f"   Wrote {file}" + " (the shape only, with no tolerances)" * (not suggestion.text)
    if not advice.suggestions:
        yield "\nNo redesign was found that saves anything."
    elif len(advice.suggestions) > 1:
        yield "\nEach change was planned alone, so the savings need not add up."
    if advice.rejected:
        yield "\nTried, but not worth it:"
        yield from (f"  {proposal.text}: {reason}" for proposal, reason in advice.rejected)
    if advice.untried:
        yield "\nNot tried yet (raise --trials to try them):"
        yield from (f"  {proposal.text}" for proposal in advice.untried)
    if advice.without_remedy:
        yield "\nAlso costly, but capp found no change that would help:"
        yield from (f"  {idea.why}" for idea in advice.without_remedy)


def _outcome(suggestion: Suggestion, cost: float) -> str:
    setups, minutes, money = suggestion.saving
    verb = "Saves" if money >= 0 else "Adds"
    words = [f"{verb} {abs(money):.2f} {suggestion.plan.currency} a piece ({abs(money) / cost:.1%})"]
    if setups:
        words.append(f"It takes {counted(abs(int(setups)), 'setup')} {'fewer' if setups > 0 else 'more'}")
    if round(minutes, 2):
        words.append(f"The cycle is {abs(minutes):.2f} min {'shorter' if minutes >= 0 else 'longer'}")
    if suggestion.mends:
        is_complete = suggestion.plan.status == "complete"
        words.append("The plan becomes complete" if is_complete else "Less of the part stays unmachined")
    return ". ".join(words) + "."
