"""A comparison as JSON, as a table and as lines for the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from capp.geometry.frames import Array
from capp.redesign.attribution import Change
from capp.redesign.comparison import Comparison, Difference
from capp.redesign.ledger import total_of
from capp.redesign.variants import Variant

_LISTED_CHANGES = 15


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    return {
        "format": "capp-comparison",
        "version": 1,
        "currency": comparison.currency,
        "variants": list(map(_variant_json, comparison.variants)),
        "changes": [_change_json(each, change) for each in comparison.differences for change in each.changes],
        "break_even": list(map(asdict, comparison.break_evens)),
        "notes": list(comparison.notes),
    }


def amount_json(amount: Array) -> dict[str, float]:
    setups, minutes, cost = (round(float(value), 4) + 0.0 for value in amount)
    return {"setups": int(setups) if setups.is_integer() else setups, "cycle_minutes": minutes, "cost_per_piece": cost}


def signed(amount: Array) -> tuple[str, str, str]:
    setups, minutes, cost = (round(float(value), 2) + 0.0 for value in amount)
    return f"{setups:+g}" if setups else "0", f"{minutes:+.2f}", f"{cost:+.2f}"


def side_by_side(comparison: Comparison) -> list[dict[str, str]]:
    """For each variant, its figures by heading."""
    money, rows = comparison.currency, []
    for variant in comparison.variants:
        plan, totals = variant.plan, variant.plan.totals
        rows.append(
            {
                "Plan": plan.status,
                "Quantity": str(plan.quantity),
                "Setups": str(totals.setups),
                "Tools": str(len(plan.tools)),
                "Cycle, min": f"{totals.cycle_minutes:.2f}",
                "Setting up, min": f"{totals.setup_minutes:.0f}",
                f"Fixed cost a batch, {money}": f"{totals.fixed_cost:.2f}",
                f"Variable cost a piece, {money}": f"{totals.variable_cost:.2f}",
                f"Total a piece, {money}": f"{totals.cost_per_piece:.2f}",
            }
        )
    return rows


def tools_only_in(variant: Variant, other: Variant) -> list[str]:
    known = {tool.name for tool in other.plan.tools}
    return [tool.name for tool in variant.plan.tools if tool.name not in known]


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    letters = {variant: chr(ord("A") + index) for index, variant in enumerate(comparison.variants)}
    yield from (f"{letter}: {variant.name}" for variant, letter in letters.items())
    columns = side_by_side(comparison)
    yield "\n" + " " * 22 + "".join(f"{letter:>11}" for letter in letters.values())
    yield from (f"{heading:22}" + "".join(f"{column[heading]:>11}" for column in columns) for heading in columns[0])
    for difference in comparison.differences:
        before, after, changes = difference.before, difference.after, difference.changes
        yield f"\nFrom {letters[before]} to {letters[after]}:\n" + _row(("setups", "min", comparison.currency), "")
        rows = [(change.amount, change.description) for change in changes]
        if len(more := changes[_LISTED_CHANGES:]) > 1:
            rows[_LISTED_CHANGES:] = [(np.sum([each.amount for each in more], axis=0), f"{len(more)} smaller changes")]
        yield from (_row(signed(amount), text) for amount, text in [*rows, (difference.amount, "in all")])
        for one, other in ((before, after), (after, before)):
            if tools := tools_only_in(one, other):
                yield f"  Tools only in {letters[one]}: {'; '.join(tools)}"
    if len(letters) > 1:
        yield ""
        yield from list(map(str, comparison.break_evens)) or ["The order by cost is the same at every quantity."]
    yield from comparison.notes


def _row(figures: tuple[str, str, str], text: str) -> str:
    return f"{figures[0]:>8}{figures[1]:>9}{figures[2]:>10}  {text}".rstrip()


def _variant_json(variant: Variant) -> dict[str, Any]:
    plan, totals = variant.plan, variant.plan.totals
    return {
        "name": variant.name,
        **amount_json(total_of(plan)),
        "status": plan.status,
        "quantity": plan.quantity,
        "material": plan.material.name,
        "shop": plan.shop,
        "blank": plan.blank.name,
        "machines": [setup.machine.id for setup in plan.setups],
        "tools": [tool.name for tool in plan.tools],
        "setup_minutes": round(totals.setup_minutes, 4),
        "fixed_cost": round(totals.fixed_cost, 4),
        "variable_cost": round(totals.variable_cost, 4),
    }


def _change_json(difference: Difference, change: Change) -> dict[str, Any]:
    return {
        "from": difference.before.name,
        "to": difference.after.name,
        "kind": change.kind,
        "description": change.description,
        "before": change.before and change.before.id,
        "after": change.after and change.after.id,
        **amount_json(change.amount),
    }
