"""Variants side by side: what differs, why, and the quantities at which one overtakes another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from capp.errors import InputError
from capp.geometry.frames import Array
from capp.redesign.attribution import Change, changes_between
from capp.redesign.ledger import total_of
from capp.redesign.soundness import left_mm3
from capp.redesign.variants import Variant

# Nobody machines more, and a crossing beyond it is only the rounding of two equal costs.
_LARGEST_BATCH = 1_000_000


@dataclass(frozen=True)
class BreakEven:
    """`quantity` is the smallest batch for which `cheaper` costs less than `than`."""

    quantity: int
    cheaper: str
    than: str

    def __str__(self) -> str:
        return f"From {self.quantity} pieces on, “{self.cheaper}” costs less than “{self.than}”."


@dataclass(frozen=True, eq=False)
class Difference:
    before: Variant
    after: Variant
    changes: Sequence[Change]

    @property
    def amount(self) -> Array:
        return total_of(self.after.plan) - total_of(self.before.plan)


@dataclass(frozen=True, eq=False)
class Comparison:
    variants: Sequence[Variant]
    differences: Sequence[Difference]
    break_evens: Sequence[BreakEven]
    notes: Sequence[str]

    @property
    def currency(self) -> str:
        return self.variants[0].plan.currency


def compared(variants: Sequence[Variant], notes: Sequence[str] = ()) -> Comparison:
    if len(currencies := {variant.plan.currency for variant in variants}) > 1:
        raise InputError(
            f"the shops count in different currencies ({', '.join(sorted(currencies))}), so costs do not compare"
        )
    pairs = ((variants[variant.against], variant) for variant in variants if variant.against is not None)
    differences = [Difference(before, after, changes_between(before, after)) for before, after in pairs]
    lines = {variant.name: (variant.plan.totals.fixed_cost, variant.plan.totals.variable_cost) for variant in variants}
    return Comparison(variants, differences, break_evens(lines), [*_shortfalls(variants), *notes])


def break_evens(costs: dict[str, tuple[float, float]]) -> list[BreakEven]:
    """`costs` holds each variant's cost for a batch and for each piece."""
    found = []
    for (cheaper, (fixed, variable)), (than, (other_fixed, other_variable)) in permutations(costs.items(), 2):
        extra, saving = fixed - other_fixed, other_variable - variable
        if 1e-9 < saving <= extra < saving * _LARGEST_BATCH:
            found.append(BreakEven(math.floor(extra / saving) + 1, cheaper, than))
    return sorted(found, key=lambda each: each.quantity)


def _shortfalls(variants: Sequence[Variant]) -> Iterator[str]:
    for variant in variants:
        if variant.plan.status == "partial":
            left = f"{left_mm3(variant.plan):.1f} mm³ stay unmachined"
            rest = "; ".join([left, *variant.plan.unmet[:3]])
            yield f"“{variant.name}” is a partial plan, and its cost leaves out the rest: {rest}."
        yield from (f"“{variant.name}”: {warning}" for warning in variant.plan.warnings[:3])
