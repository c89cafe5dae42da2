"""A smaller problem with the same optimum: without forbidden and dominated ways, and with like tasks merged."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

from capp.setups.problem import Demand, SetupOption, SetupProblem, Task, Way, forbidden_ways


@dataclass(frozen=True)
class Reduction:
    """`origins` gives, for each original task, the task that stands for it and its own index of each way there."""

    problem: SetupProblem
    origins: Mapping[str, tuple[str, tuple[int, ...]]]

    def original_ways(self, ways: Mapping[str, int]) -> dict[str, int]:
        return {task: kept[ways[merged]] for task, (merged, kept) in self.origins.items() if merged in ways}


def reduce_problem(problem: SetupProblem) -> Reduction:
    forbidden = forbidden_ways(problem.demands)
    demands = [demand for demand in problem.demands if demand.kind != "forbid"]
    demands_of = defaultdict(list)
    for demand in demands:
        for name in demand.tasks:
            demands_of[name].append(demand)
    setups, crowded = {setup.id: setup for setup in problem.setups}, crowded_setups(problem)
    groups: dict[Hashable, list[Task]] = defaultdict(list)
    origins = {}
    for task in problem.tasks:
        allowed = [index for index in range(len(task.ways)) if (task.id, index) not in forbidden]
        kept = _undominated(task, allowed, demands_of[task.id], setups, crowded, problem.tool_price)
        lean = replace(task, ways=tuple(task.ways[index] for index in kept))
        group = groups[_shape(lean), frozenset(_role(task.id, kept, demand) for demand in demands_of[task.id])]
        group.append(lean)
        origins[task.id] = (group[0].id, kept)
    renamed = Counter(filter(None, (_renamed(demand, origins) for demand in demands)))
    merged = tuple(replace(demand, price=count * demand.price) for demand, count in renamed.items())
    tasks = tuple(_merged(group) for group in groups.values())
    return Reduction(replace(problem, tasks=tasks, demands=merged), origins)


def crowded_setups(problem: SetupProblem) -> set[str]:
    """The setups whose magazine cannot hold every tool that might be used in them."""
    tools: dict[str, set[str]] = defaultdict(set)
    for task in problem.tasks:
        for way in task.ways:
            tools[way.setup] |= way.tools
    return {setup.id for setup in problem.setups if len(tools[setup.id]) > setup.magazine}


def _undominated(
    task: Task,
    allowed: list[int],
    demands: list[Demand],
    setups: Mapping[str, SetupOption],
    crowded: set[str],
    tool_price: float,
) -> tuple[int, ...]:
    def dominates(one: int, other: int) -> bool:
        better, worse = task.ways[one], task.ways[other]
        extra = len(better.tools - worse.tools)
        return (
            not (extra and better.setup in crowded)
            and better.cost + extra * (setups[better.setup].tool_cost + tool_price) <= worse.cost
            and all((task.id, other) in demand.ways for demand in demands if (task.id, one) in demand.ways)
        )

    kept: dict[str, list[int]] = defaultdict(list)
    for index in sorted(allowed, key=lambda index: task.ways[index].cost):
        rivals = kept[task.ways[index].setup]
        if not any(dominates(rival, index) for rival in rivals):
            rivals.append(index)
    return tuple(index for setup in sorted(kept) for index in kept[setup])


def _shape(task: Task) -> Hashable:
    """Equal for tasks that rank the same ways alike, and so lose nothing by all taking the same one."""
    costs = [way.cost for way in task.ways] + ([] if task.penalty is None else [task.penalty])
    ranks = {cost: rank for rank, cost in enumerate(sorted(set(costs)))}
    return tuple((way.setup, way.tools) for way in task.ways), tuple(ranks[cost] for cost in costs)


def _role(task: str, kept: tuple[int, ...], demand: Demand) -> Hashable:
    own = frozenset(place for place, index in enumerate(kept) if (task, index) in demand.ways)
    others = frozenset(way for way in demand.ways if way[0] != task)
    names = tuple(None if name == task else name for name in demand.tasks)
    return demand.kind, demand.price, names, bool(demand.ways), own, others


def _merged(group: list[Task]) -> Task:
    first = group[0]
    ways = tuple(
        Way(way.setup, sum(task.ways[place].cost for task in group), way.tools) for place, way in enumerate(first.ways)
    )
    return Task(first.id, ways, None if first.penalty is None else sum(task.penalty or 0.0 for task in group))


def _renamed(demand: Demand, origins: Mapping[str, tuple[str, tuple[int, ...]]]) -> Demand | None:
    ways = frozenset(
        (origins[task][0], origins[task][1].index(index)) for task, index in demand.ways if index in origins[task][1]
    )
    if demand.ways and not ways:
        return None
    return Demand("", demand.kind, tuple(origins[task][0] for task in demand.tasks), ways, demand.price)
