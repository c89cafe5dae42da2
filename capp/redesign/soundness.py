"""A plan that leaves work undone is cheaper for that alone, so only plans that do as much are compared."""

from __future__ import annotations

from capp.plans.plan import Plan

# Two plans with the same sharp corners leave slightly different slivers in them.
_MORE_LEFT = 1.25
_NOTICEABLE_MM3 = 0.5


def left_mm3(plan: Plan) -> float:
    return sum(left.solid.volume for left in plan.unmachined if left.reason not in ("speck", "skipped"))


def does_less(plan: Plan, than: Plan) -> bool:
    if plan.status == "complete":
        return False
    more_left = left_mm3(plan) > _MORE_LEFT * left_mm3(than) + _NOTICEABLE_MM3
    return than.status == "complete" or more_left or len(plan.unmet) > len(than.unmet)
