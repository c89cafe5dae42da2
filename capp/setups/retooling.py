"""The last choice of a setup's mills, on the forecast of what each will meet.

The optimiser prices each item alone. Here the items are priced together: a mill finds what the earlier ones have left,
takes other stock in passing, and cuts no harder than the grip allows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from capp.geometry.frames import Array
from capp.sequencing.within_setup import Ordering
from capp.setups.forecast import Forecast, forecast_of
from capp.setups.formulation import cost_of_method
from capp.setups.tool_choice import NEW_TOOL_SHARE, Decision
from capp.stock.setup_state import SetupState
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.waste import waste_of
from capp.strategies.work import Assignment, Item, Method

# Each other choice needs a forecast of its own.
_TRIES = 2
# The optimiser's own price for an item is good to about this factor.
_FAR = 1.5
# A forecast is not exact, so other tools must save this share of the cost of the milling time.
_LEAST_SAVING = 0.05


@dataclass(frozen=True, eq=False)
class Tooling:
    """A setup's work with its final tools, the operations for it, and the times on which they were chosen."""

    work: Assignment
    ordering: Ordering
    forecast: Forecast


def final_tooling(
    state: SetupState, work: Assignment, decision: Decision, ordered: Callable[[Assignment], Ordering]
) -> Tooling:
    """The optimiser's tools, unless others from among its offers are forecast to cost less."""
    if not any(method.strategy.foresees(method) for _, method in work):
        return Tooling(work, ordered(work), Forecast())
    waste = waste_of(*decision.outline.candidates[0], state.workpiece.removal, finely=True)
    sketch = Sketch.of(state, waste, work)

    def foreseen(trial: Assignment) -> _Choice:
        ordering = ordered(trial)
        forecast, operations = forecast_of(ordering.operations, trial, sketch.copy())
        return _Choice(Tooling(trial, replace(ordering, operations=operations), forecast), state, decision)

    best = foreseen(work)
    for _ in range(_TRIES):
        if (other := best.cheaper_work()) is None or (trial := foreseen(other)).cost > best.cost_to_beat:
            break
        best = trial
    return best.tooling


class _Choice:
    """The cost of each item with each tool, if the stock that it meets stays as forecast."""

    def __init__(self, tooling: Tooling, state: SetupState, decision: Decision):
        self.tooling, forecast, brief, candidate = tooling, tooling.forecast, state.brief, state.candidate
        self._each = brief.price(candidate.machine, brief.tool_minutes(candidate.machine))
        self._built = {tool for _, work in decision.schedule.candidates for _, way in work for tool in way.tools}
        self._room = candidate.machine.magazine
        self._held = {tool for item, way in tooling.work if item not in forecast.ways for tool in way.tools}
        loaded = self._held | {way.final_tool.id for way in forecast.ways.values()}
        self._ways: dict[Item, dict[str, Method]] = {}
        for item, chosen in forecast.ways.items():
            here = (way for at, way in decision.offers.get(item, ()) if at is candidate)
            ways = {way.final_tool.id: way for way in (*here, chosen) if forecast.covers(item, way)}
            # The optimiser has weighed the mills that are not loaded. Only work far beyond its price reopens that.
            unforeseen = brief.price(candidate.machine, forecast.minutes(item, chosen) - _FAR * chosen.minutes)
            is_reopened = unforeseen > _LEAST_SAVING * self._each
            self._ways[item] = {tool: way for tool, way in ways.items() if is_reopened or tool in loaded}
        self._tools = sorted({tool for ways in self._ways.values() for tool in ways})
        self._costs = np.full((len(self._ways), len(self._tools)), np.inf)
        for row, (item, ways) in enumerate(self._ways.items()):
            for tool, way in ways.items():
                minutes = forecast.minutes(item, way)
                self._costs[row, self._tools.index(tool)] = cost_of_method(candidate, way, minutes, self._each, brief)
        self._chosen = np.array([self._tools.index(way.final_tool.id) for way in forecast.ways.values()])
        self.cost = self._cost_of(self._chosen)
        milling = brief.price(candidate.machine, sum(forecast.minutes(*way) for way in forecast.ways.items()))
        self.cost_to_beat = self.cost - _LEAST_SAVING * milling - 1e-6

    def cheaper_work(self) -> Assignment | None:
        """The best that loading or unloading one mill at a time gives, if it saves enough."""
        best, cost = self._chosen, self.cost
        while (lower := self._cost_of(trial := min(self._neighbours(best), key=self._cost_of))) < cost - 1e-6:
            best, cost = trial, lower
        if cost >= self.cost_to_beat:
            return None
        taken = {item: ways[self._tools[place]] for (item, ways), place in zip(self._ways.items(), best, strict=True)}
        return [(item, taken.get(item, method)) for item, method in self.tooling.work]

    def _neighbours(self, chosen: Array) -> Iterator[Array]:
        """With one tool less, one more, both or neither. An item changes its tool only where it gains by that."""
        loaded, rows = set(chosen.tolist()), np.arange(len(chosen))
        for out, new in product([None, *sorted(loaded)], [None, *sorted(set(range(len(self._tools))) - loaded)]):
            if kept := sorted(place for place in (*loaded, new) if place is not None and place != out):
                cheapest = np.array(kept)[self._costs[:, kept].argmin(axis=1)]
                stays = (chosen != out) & (self._costs[rows, chosen] <= self._costs[rows, cheapest] + 1e-6)
                yield np.where(stays, chosen, cheapest)

    def _cost_of(self, chosen: Array) -> float:
        added = {self._tools[place] for place in set(chosen.tolist())} - self._held
        if len(added) + len(self._held) > self._room and chosen is not self._chosen:
            return np.inf
        tools = len(added) + NEW_TOOL_SHARE * len(added - self._built)
        return float(self._costs[np.arange(len(chosen)), chosen].sum()) + self._each * tools
