"""The decisions of a setup problem."""

from __future__ import annotations

from collections import defaultdict

from capp.setups.optimiser.sat import Model
from capp.setups.problem import SetupProblem


class Variables:
    """By setup `chosen` and `loaded`; by task `way` and `undone`; by tool `built`; by demand `broken`."""

    def __init__(self, model: Model, problem: SetupProblem):
        self._model = model
        self._numbers = {setup.id: number for number, setup in enumerate(problem.setups)}
        self._levels: dict[str, int] = {}
        self._any: dict[tuple[int, ...], int] = {}
        self.tasks = {task.id: task for task in problem.tasks}
        self.chosen = {setup.id: model.variable() for setup in problem.setups}
        self.way = {task.id: [model.variable() for _ in task.ways] for task in problem.tasks}
        self.undone = {task.id: model.variable(int(task.penalty is not None)) for task in problem.tasks}
        tools: dict[str, set[str]] = defaultdict(set)
        for task in problem.tasks:
            for way in task.ways:
                tools[way.setup] |= way.tools
        self.loaded = {
            setup.id: {tool: model.variable() for tool in sorted(tools[setup.id])}
            for setup in problem.setups
            if setup.tool_cost or len(tools[setup.id]) > setup.magazine
        }
        priced = sorted({tool for own in self.loaded.values() for tool in own}) if problem.tool_price else []
        self.built = {tool: model.variable() for tool in priced}
        self.broken = {demand: model.variable() for demand in problem.demands if demand.price}

    def done_in(self, task: str, among: frozenset[int] | None = None) -> dict[str, int]:
        """For each setup, whether the task is done there, in any of its ways or in one of those `among`."""
        ways = defaultdict(list)
        for index, way in enumerate(self.tasks[task].ways):
            if among is None or index in among:
                ways[way.setup].append(self.way[task][index])
        return {setup: self._one_of(tuple(group)) for setup, group in ways.items()}

    def rank(self, setup: str) -> tuple[int, int, int]:
        """A variable, its factor and an offset. The offsets differ, so no two setups can share a rank."""
        count = len(self._numbers)
        if setup not in self._levels:
            self._levels[setup] = self._model.variable(count - 1)
        return self._levels[setup], count, self._numbers[setup]

    def new_rank(self) -> int:
        return self._model.variable(len(self._numbers) ** 2)

    def _one_of(self, ways: tuple[int, ...]) -> int:
        if len(ways) == 1:
            return ways[0]
        if ways not in self._any:
            self._any[ways] = self._model.variable()
            self._model.one_of([*ways, ~self._any[ways]])
        return self._any[ways]
