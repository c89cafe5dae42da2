"""The cost of a choice, for the solver and exactly."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from capp.setups.optimiser.running_order import setup_pairs
from capp.setups.optimiser.variables import Variables
from capp.setups.problem import SetupProblem

UNITS_PER_COST = 100_000


def cost_terms(problem: SetupProblem, variables: Variables) -> Iterator[tuple[int, int]]:
    for setup in problem.setups:
        # At least one unit, so that a free setup is not chosen for nothing.
        yield variables.chosen[setup.id], max(1, _units(setup.cost))
        for loaded in variables.loaded.get(setup.id, {}).values():
            yield loaded, _units(setup.tool_cost)
    for built in variables.built.values():
        yield built, _units(problem.tool_price)
    for demand, broken in variables.broken.items():
        yield broken, _units(demand.price)
    for task in problem.tasks:
        yield variables.undone[task.id], _units(task.penalty or 0.0)
        for way, taken in zip(task.ways, variables.way[task.id], strict=True):
            yield taken, _units(way.cost)


def cost_of(problem: SetupProblem, chosen: Iterable[str], ways: Mapping[str, int]) -> float:
    setups = {setup.id: setup for setup in problem.setups}
    taken = [task.ways[ways[task.id]] for task in problem.tasks if task.id in ways]
    priced = (one for one in problem.demands if one.price)
    broken = (one for one, (a, b) in setup_pairs(problem, priced, ways) if setups[a].stage > setups[b].stage)
    tools = sorted({(way.setup, tool) for way in taken for tool in way.tools})
    return (
        sum(setups[setup].cost for setup in chosen)
        + sum(way.cost for way in taken)
        + sum(setups[setup].tool_cost for setup, _ in tools)
        + problem.tool_price * len({tool for setup, tool in tools if setups[setup].tool_cost})
        + sum(demand.price for demand in broken)
        + sum(task.penalty or 0.0 for task in problem.tasks if task.id not in ways)
    )


def _units(cost: float) -> int:
    return round(cost * UNITS_PER_COST)
