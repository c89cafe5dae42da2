"""How few setups could do the work of a choice, whatever they cost."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from math import ceil

from capp.setups.optimiser.reduction import crowded_setups
from capp.setups.optimiser.sat import Model
from capp.setups.optimiser.solve import cheapest, only_in
from capp.setups.problem import SetupChoice, SetupProblem, Task, Way, forbidden_ways

_SHARE_OF_WORK = 0.3
# In CP-SAT's deterministic seconds.
_WORK_FOR_COVER = 0.3


def least_setups(problem: SetupProblem, choice: SetupChoice, kept: Collection[str] | None = None) -> int:
    """A proved lower bound on the setups that do the tasks of this choice; with `kept`, if only those may be used."""
    done = replace(problem, tasks=tuple(task for task in problem.tasks if task.id in choice.ways))
    if kept is not None:
        done = only_in(done, kept)
    least, cover = _smallest_cover(done)
    if least >= len(choice.order):
        return least
    same = _counting(done, choice)
    # Only where the smallest cover breaks a rule can the rules raise the bound.
    if cheapest(only_in(same, cover), _SHARE_OF_WORK):
        return least
    fewest = cheapest(same, _SHARE_OF_WORK)
    assert fewest, "a plan is known"
    return max(least, ceil(fewest.bound - 1e-6))


def _counting(done: SetupProblem, choice: SetupChoice) -> SetupProblem:
    """`done` has the tasks of this choice. In the new problem none may be left, and only setups cost: 1 each."""
    crowded = crowded_setups(done)
    free = cache(lambda setup, tools: Way(setup, 0.0, tools if setup in crowded else frozenset()))
    tasks = tuple(Task(task.id, tuple(free(way.setup, way.tools) for way in task.ways)) for task in done.tasks)
    demands = []
    for demand in (one for one in done.demands if not one.price):
        names = tuple(name for name in demand.tasks if name in choice.ways)
        if demand.kind != "before" or names == demand.tasks:
            ways = frozenset(way for way in demand.ways if way[0] in choice.ways)
            demands.append(replace(demand, tasks=names, ways=ways))
    setups = tuple(replace(setup, cost=1.0, tool_cost=0.0) for setup in done.setups)
    return SetupProblem(setups, tasks, tuple(demands))


def _smallest_cover(problem: SetupProblem) -> tuple[int, set[str]]:
    """A bound on the number of setups that offer a way for each task, and the fewest such that were found."""
    forbidden = forbidden_ways(problem.demands)
    model = Model()
    chosen = {setup.id: model.variable() for setup in problem.setups}
    places = {
        tuple(sorted({chosen[way.setup] for at, way in enumerate(task.ways) if (task.id, at) not in forbidden}))
        for task in problem.tasks
    }
    for offering in sorted(places):
        model.any_of(offering)
    model.one_of(chosen[setup.id] for setup in problem.setups if setup.first)
    for setup in problem.setups:
        for group in setup.needs:
            model.any_of([~chosen[setup.id], *(chosen[other] for other in sorted(group & chosen.keys()))])
    model.minimise((variable, 1) for variable in chosen.values())
    solution = model.solve(_WORK_FOR_COVER)
    assert solution, "a plan is known"
    return ceil(solution.bound - 1e-6), {name for name, variable in chosen.items() if solution.values[variable]}
