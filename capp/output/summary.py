"""The few lines that the terminal shows of a plan."""

from __future__ import annotations

from itertools import groupby

from capp.output.harm import verdict_of
from capp.output.index import PlanIndex
from capp.output.notices import notices_of
from capp.output.units import Units
from capp.output.words import counted, setups_in_words
from capp.plans.document import Json

_LISTED = 6


def summary(plan: Json, units: Units) -> str:
    totals = plan["totals"]
    tools = {op["tool"]["id"]: op["tool"] for setup in plan["setups"] for op in setup["operations"]}
    lines = [
        f"{plan['part']['name']}: {plan['status']} plan, {setups_in_words(totals['setups'], plan['optimiser'])}",
        *_verdict(plan, units),
        *_drawing(plan.get("drawing")),
        f"  Blank: {units.prose(plan['blank']['name'])}, {plan['material']['name']}",
        *(
            f"  Setup {setup['id']}: {setup['machine_name']}, {setup['fixture']['name']}: "
            f"{counted(len(setup['operations']), 'operation')}, {setup['cycle_minutes']:.1f} min"
            for setup in plan["setups"]
        ),
        f"  {counted(len(plan['features']), 'feature')}, {counted(len(tools), 'tool')}, "
        f"{totals['cycle_minutes']:.1f} min a piece, {totals['setup_minutes']:.0f} min to set up, "
        f"{totals['cost_per_piece']:.2f} {plan['currency']} a piece in a batch of {plan['quantity']}",
    ]
    lines += [f"  {step['text']}" for step in plan["route"] if step["kind"] == "finishing"]
    if plan["tools_to_buy"]:
        lines.append(f"  To buy: {'; '.join(tools[name]['name'] for name in plan['tools_to_buy'])}")
    return "\n".join(lines)


def cautions(plan: Json, units: Units) -> list[str]:
    """What the reader must not miss, short of the assumptions."""
    lines = []
    for kind, group in groupby(notices_of(PlanIndex(plan), units), lambda notice: notice.kind):
        texts = [f"{kind}: {notice.text}" for notice in group if kind != "Assumed"]
        lines += [*texts[:_LISTED], *[f"... and {len(texts) - _LISTED} more in the report"] * (len(texts) > _LISTED)]
        lines += ["To tap them, plan again with --tap-likely."] * (kind == "Probably tapped")
    return lines


def last_word(plan: Json, units: Units) -> str:
    """The warning that ends the output of a partial plan."""
    verdict = verdict_of(PlanIndex(plan), units)
    cause = verdict.detail if verdict.level == "bad" else f"It {verdict.headline[0].lower()}{verdict.headline[1:]}"
    return f"Warning: the plan is partial. {cause}"


def _verdict(plan: Json, units: Units) -> list[str]:
    verdict = verdict_of(PlanIndex(plan), units)
    if verdict.level == "good":
        return []
    return [f"  {verdict.detail}" if verdict.level == "bad" else f"  {verdict.headline} {verdict.detail}"]


def _drawing(drawing: Json | None) -> list[str]:
    if not drawing:
        return []
    placed = sum(bool(one["faces"]) and not one["reason"] for one in drawing["callouts"])
    found = ", found beside the model" * drawing["found_beside_model"]
    unplaced = f", {len(drawing['unbound'])} not placed" * bool(drawing["unbound"])
    return [f"  Drawing: {drawing['file']}{found}: {counted(placed, 'callout')} placed{unplaced}"]
