"""The few lines that the terminal shows of a plan."""

from __future__ import annotations

from capp.plans.plan import Plan

_LISTED = 6


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def setups_in_words(plan: Plan) -> str:
    optimality = plan.optimality
    if optimality.least_setups >= len(plan.setups):
        return f"{counted(len(plan.setups), 'setup')}, proved least"
    standing = f"the least {optimality.objective}" if optimality.optimal else f"within {optimality.gap:.0%} of the least {optimality.objective}"
    return f"{counted(len(plan.setups), 'setup')}, {standing}; {optimality.least_setups} may be possible at more"


def summary(plan: Plan) -> str:
    totals = plan.totals
    lines = [
        f"{plan.part.name}: {plan.status} plan, {setups_in_words(plan)}",
        f"  Blank: {plan.blank.name}, {plan.material.name}",
        *(
            f"  Setup {setup.id}: {setup.machine.name}, {setup.hold.fixture.name}: "
            f"{counted(len(setup.operations), 'operation')}, {sum(op.minutes for op in setup.operations):.1f} min"
            for setup in plan.setups
        ),
        f"  {counted(len(plan.features), 'feature')}, {counted(len(plan.tools), 'tool')}, {totals.cycle_minutes:.1f} min a piece, "
        f"{totals.setup_minutes:.0f} min to set up, {totals.cost_per_piece:.2f} {plan.currency} a piece for {plan.quantity}",
    ]
    if to_buy := [tool.name for tool in plan.tools if not tool.owned]:
        lines.append(f"  To buy: {'; '.join(to_buy)}")
    return "\n".join(lines)


def cautions(plan: Plan) -> list[str]:
    """What the reader must not miss."""
    owner = {face: feature.id for feature in plan.features for face in feature.faces}
    unmachined = [
        f"Unmachined, {left.solid.volume:.2f} mm³ at {', '.join(sorted({owner[face] for face in left.faces})[:_LISTED]) or 'the blank'}: {left.message}"
        for left in plan.unmachined
        if left.reason != "speck"
    ]
    lines = []
    for group in (unmachined, [f"Not met: {text}" for text in plan.unmet], [f"Not read: {text}" for text in plan.requirements.unbound], plan.warnings):
        lines += [*group[:_LISTED], *[f"... and {len(group) - _LISTED} more in the report"] * (len(group) > _LISTED)]
    return lines
