"""A plan's totals booked to the faces that cause them, to its setups and to its blank, with nothing left over."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Array
from capp.plans.plan import Plan
from capp.processes.costing import Costs

# An amount is three numbers, for one piece.
SETUPS, MINUTES, COST = range(3)


@dataclass(frozen=True, eq=False)
class Ledger:
    """`operations` holds each one's cost with its programming and tool, borne by its faces. `setups` is holding."""

    operations: Mapping[str, float]
    faces: Array
    setups: Array
    blank: Array
    total: Array

    def of(self, faces: Iterable[int]) -> Array:
        return self.faces[list(faces)].sum(axis=0)


def total_of(plan: Plan) -> Array:
    totals = plan.totals
    return np.array([totals.setups, totals.cycle_minutes, totals.cost_per_piece])


def ledger_of(plan: Plan) -> Ledger:
    def charged(costs: Costs, *items: str) -> float:
        return sum(cost for item, (_, cost) in costs.breakdown(plan.quantity).items() if item in items)

    faces, setups = np.zeros((len(plan.part.faces), 3)), np.zeros(3)
    areas = np.array([face.area for face in plan.part.faces]) + 1e-9
    uses = Counter(operation.tool.id for operation in plan.operations)
    operations = {}
    costs_of = {step.setup: step.costs for step in plan.route.steps}
    for setup in plan.setups:
        costs, here = costs_of[setup.id], Counter(operation.tool.id for operation in setup.operations)
        standing = setup.machine.setup_minutes + setup.hold.fixture.setup_minutes
        standing *= setup.machine.rate_per_hour / 60 / plan.quantity
        setups += [1, 0, standing + charged(costs, "handling", "special_jaws")]
        for operation in setup.operations:
            tool, served = operation.tool, list(operation.faces)
            cost = operation.cost + charged(costs, "programming") / len(setup.operations)
            cost += (charged(costs, "setting_up") - standing) / len(here) / here[tool.id]
            cost += 0.0 if tool.owned else tool.price / uses[tool.id] / plan.quantity
            operations[operation.id] = cost
            faces[served] += np.outer(areas[served] / areas[served].sum(), [0, operation.minutes, cost])
    return Ledger(
        operations, faces, setups, np.array([0, 0, charged(plan.route.costs, "material", "sawing")]), total_of(plan)
    )
