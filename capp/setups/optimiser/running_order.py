"""The order in which chosen setups run."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from capp.setups.problem import SetupProblem


def running_order(problem: SetupProblem, chosen: Collection[str], ways: Mapping[str, int]) -> tuple[str, ...] | None:
    """The first order, by the problem's own, that honours `first`, `after` and `before`. None if they form a cycle."""
    setups = [setup for setup in problem.setups if setup.id in chosen]
    first = {setup.id for setup in setups if setup.first}
    waits_for = {setup.id: first | setup.after.intersection(chosen) for setup in setups}
    place = {task.id: task.ways[ways[task.id]].setup for task in problem.tasks if task.id in ways}
    for demand in problem.demands:
        if demand.kind == "before" and all(task in place for task in demand.tasks):
            earlier, later = demand.tasks
            if not demand.ways or (later, ways[later]) in demand.ways:
                waits_for[place[later]].add(place[earlier])
    order: list[str] = []
    while waits_for:
        ready = next((setup for setup, others in waits_for.items() if others <= {setup, *order}), None)
        if ready is None:
            return None
        order.append(ready)
        del waits_for[ready]
    return tuple(order)
