"""The few lines that the terminal shows of a plan."""

from __future__ import annotations

from itertools import groupby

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
        f"  Blank: {units.prose(plan['blank']['name'])}, {plan['material']['name']}",
        *(
            f"  Setup {setup['id']}: {setup['machine_name']}, {setup['fixture']['name']}: "
            f"{counted(len(setup['operations']), 'operation')}, {setup['cycle_minutes']:.1f} min"
            for setup in plan["setups"]
        ),
        f"  {counted(len(plan['features']), 'feature')}, {counted(len(tools), 'tool')}, "
        f"{totals['cycle_minutes']:.1f} min a piece, {totals['setup_minutes']:.0f} min to set up, "
        f"{totals['cost_per_piece']:.2f} {plan['currency']} a piece for {plan['quantity']}",
    ]
    if plan["tools_to_buy"]:
        lines.append(f"  To buy: {'; '.join(tools[name]['name'] for name in plan['tools_to_buy'])}")
    return "\n".join(lines)


def cautions(plan: Json, units: Units) -> list[str]:
    """What the reader must not miss, short of the assumptions."""
    lines = []
    for kind, group in groupby(notices_of(PlanIndex(plan), units), lambda notice: notice.kind):
        texts = [f"{kind}: {notice.text}" for notice in group if kind != "Assumed"]
        lines += [*texts[:_LISTED], *[f"... and {len(texts) - _LISTED} more in the report"] * (len(texts) > _LISTED)]
    return lines
