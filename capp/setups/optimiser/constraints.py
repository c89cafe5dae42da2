"""The rules of a setup problem, one method for each family."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from capp.setups.optimiser.sat import Model
from capp.setups.optimiser.variables import Variables
from capp.setups.problem import Demand, SetupProblem


class Constraints:
    """A demand holds only while all literals of `only_if` are true, which lets conflicts be searched."""

    def __init__(self, model: Model, problem: SetupProblem, variables: Variables):
        self._model, self._problem, self._variables = model, problem, variables
        self._first = {setup.id for setup in problem.setups if setup.first}
        self._stages = {setup.id: setup.stage for setup in problem.setups}

    def add_structure(self) -> None:
        self._one_way_for_each_task()
        self._one_first_setup()
        self._needed_setups()
        self._tools_in_magazines()
        self._loaded_tools_are_built()

    def add_demand(self, demand: Demand, only_if: Sequence[int] = ()) -> None:
        """Of `before`, this adds only what needs no ranks; `add_demand_order` adds the rest."""
        families = {
            "same_setup": self._same_setup,
            "different_setups": self._different_setups,
            "before": self._broken_across_stages if demand.price else self._nothing_before_the_first_setup,
            "forbid": self._forbid,
        }
        families[demand.kind](demand, [~literal for literal in only_if])

    def add_setup_order(self) -> None:
        chosen = self._variables.chosen
        for setup in self._problem.setups:
            for earlier in sorted((setup.after & chosen.keys()) - self._first - {setup.id}):
                low, factor, low_offset = self._variables.rank(earlier)
                high, _, high_offset = self._variables.rank(setup.id)
                both = [chosen[earlier], chosen[setup.id]]
                self._model.at_most([(low, factor), (high, -factor)], high_offset - low_offset, both)

    def add_demand_order(self, demand: Demand, only_if: Sequence[int] = ()) -> None:
        if demand.price:
            return
        between = self._variables.new_rank()
        for sign, places in zip((1, -1), self._places_of_pair(demand), strict=True):
            for setup, there in places.items():
                if setup not in self._first:
                    level, factor, offset = self._variables.rank(setup)
                    self._model.at_most([(level, sign * factor), (between, -sign)], -sign * offset, [there, *only_if])

    def _one_way_for_each_task(self) -> None:
        for task, ways in self._variables.way.items():
            self._model.one_of([*ways, self._variables.undone[task]])
            for setup, there in self._variables.done_in(task).items():
                self._model.any_of([~there, self._variables.chosen[setup]])

    def _one_first_setup(self) -> None:
        chosen = self._variables.chosen
        self._model.one_of(chosen[setup] for setup in sorted(self._first))
        for setup in self._problem.setups:
            if setup.first:
                for earlier in sorted((setup.after & chosen.keys()) - {setup.id}):
                    self._model.any_of([~chosen[setup.id], ~chosen[earlier]])

    def _needed_setups(self) -> None:
        chosen = self._variables.chosen
        for setup in self._problem.setups:
            for group in setup.needs:
                self._model.any_of([~chosen[setup.id], *(chosen[other] for other in sorted(group & chosen.keys()))])

    def _tools_in_magazines(self) -> None:
        loaded = self._variables.loaded
        for task in self._problem.tasks:
            users = defaultdict(list)
            for way, taken in zip(task.ways, self._variables.way[task.id], strict=True):
                for tool in sorted(way.tools) if way.setup in loaded else ():
                    users[loaded[way.setup][tool]].append(taken)
            for in_magazine, ways in users.items():
                self._model.at_most_one_of([*ways, ~in_magazine])
        for setup in self._problem.setups:
            if len(loaded.get(setup.id, ())) > setup.magazine:
                self._model.at_most([(tool, 1) for tool in loaded[setup.id].values()], setup.magazine)

    def _loaded_tools_are_built(self) -> None:
        for tools in self._variables.loaded.values() if self._variables.built else ():
            for tool, loaded in tools.items():
                self._model.any_of([~loaded, self._variables.built[tool]])

    def _same_setup(self, demand: Demand, unless: list[int]) -> None:
        shared: dict[str, int] = defaultdict(self._model.variable)
        for task in demand.tasks:
            for setup, there in self._variables.done_in(task).items():
                self._model.any_of([*unless, ~there, shared[setup]])
        self._model.at_most_one_of(shared.values())

    def _different_setups(self, demand: Demand, unless: list[int]) -> None:
        places = [self._variables.done_in(task) for task in dict.fromkeys(demand.tasks)]
        for one, other in combinations(places, 2):
            for setup in sorted(one.keys() & other.keys()):
                self._model.any_of([*unless, ~one[setup], ~other[setup]])

    def _nothing_before_the_first_setup(self, demand: Demand, unless: list[int]) -> None:
        earlier, later = self._places_of_pair(demand)
        later_is_first = [there for setup, there in later.items() if setup in self._first]
        earlier_is_not = [there for setup, there in earlier.items() if setup not in self._first]
        if later_is_first and earlier_is_not:
            terms = [(there, 1) for there in later_is_first + earlier_is_not]
            self._model.at_most(terms, 1, [~literal for literal in unless])

    def _broken_across_stages(self, demand: Demand, unless: list[int]) -> None:
        """Setups of one stage can mostly run in either order, so only the stages are charged for."""
        earlier, later = self._places_of_pair(demand)
        for stage in (0, 1):
            too_soon = [(there, 1) for setup, there in later.items() if self._stages[setup] <= stage]
            too_late = [(there, 1) for setup, there in earlier.items() if self._stages[setup] > stage]
            if too_soon and too_late:
                self._model.at_most([*too_soon, *too_late, (self._variables.broken[demand], -1)], 1)

    def _forbid(self, demand: Demand, unless: list[int]) -> None:
        for task, index in sorted(demand.ways):
            self._model.any_of([*unless, ~self._variables.way[task][index]])

    def _places_of_pair(self, demand: Demand) -> tuple[dict[str, int], dict[str, int]]:
        earlier, later = demand.tasks
        among = frozenset(index for task, index in demand.ways if task == later) if demand.ways else None
        return self._variables.done_in(earlier), self._variables.done_in(later, among)
