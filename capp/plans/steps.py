"""Which operation carries out each step that the optimiser chose."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from capp.inputs import Brief
from capp.processes.cutting import estimate
from capp.processes.values import Step, Work
from capp.shop.resources import Machine, Tool
from capp.simulation.machining import Machining
from capp.stock.setup_state import Cut
from capp.strategies.rates import approach_minutes, minutes_on
from capp.strategies.work import Item, Method

# One sweep of a mill does all of these, and is named after the chief one.
_FINISHING = ("finish_mill", "rest_mill", "slot_mill")


@dataclass(frozen=True, eq=False)
class StepInPlan:
    """A chosen step on one feature. `place` counts the plan's operations; `minutes` are the optimiser's."""

    item: Item
    step: Step
    feature: str
    place: int
    minutes: float


def steps_in_plan(machining: Machining, served: Sequence[tuple[str, ...]], brief: Brief) -> list[StepInPlan]:
    """A step whose stock had gone by the time that it ran has no operation, and is left out."""
    found, start = [], 0
    for run in machining.setups:
        on: dict[str, list[tuple[int, Cut]]] = defaultdict(list)
        for place, cut in enumerate(run.cuts, start):
            for feature in dict.fromkeys((*served[place], "")):
                on[feature].append((place, cut))
        start += len(run.cuts)
        for item, method in run.work:
            for step in method.steps:
                by_feature = {feature: _places(step, method, on[feature]) for feature in item.features or ("",)}
                if item.only_in and method.machine_kind == "lathe":
                    # Stock on a lathe is timed whole, whichever features its cut comes to be named after.
                    by_feature = {feature: own for feature, own in by_feature.items() if own}
                    by_feature = by_feature or {"": _places(step, method, on[""])}
                minutes = minutes_on(run.candidate.machine, step, brief) / len(by_feature)
                for feature, places in by_feature.items():
                    found += [StepInPlan(item, step, feature, place, minutes * share) for place, share in places]
    return found


def estimated_minutes(machining: Machining, steps: Sequence[StepInPlan], brief: Brief) -> list[float | None]:
    """For each operation, without its tool change; None for one that the simulation had to add."""
    sums: dict[int, float] = defaultdict(float)
    for one in steps:
        sums[one.place] += one.minutes
    cuts = [(run.candidate.machine, cut) for run in machining.setups for cut in run.cuts]
    return [
        sums[place] + _approach(machine, cut, brief) if place in sums else None
        for place, (machine, cut) in enumerate(cuts)
    ]


def _approach(machine: Machine, cut: Cut, brief: Brief) -> float:
    """The steps of a hole include the way into each hole, and other steps leave out the first entry."""
    if not cut.holes:
        return approach_minutes(machine, cut.process, cut.action.tool, brief)
    tool = cut.action.tool
    one, two = (estimate(cut.process, tool, machine, brief.material, Work(count=n), brief.rules) for n in (1, 2))
    return 2 * one.minutes - two.minutes


def _places(step: Step, method: Method, cuts: list[tuple[int, Cut]]) -> list[tuple[int, float]]:
    return list(_shares(step, [(place, cut) for place, cut in cuts if cut.action.direction == method.direction]))


def _shares(step: Step, cuts: list[tuple[int, Cut]]) -> Iterator[tuple[int, float]]:
    """The operations that do the step, each with its share of it."""
    alike = [(place, cut) for place, cut in cuts if step.tool and _is_same_cutter(step.tool, cut.action.tool)]
    alike = [(place, cut) for place, cut in alike if _does(cut, step)]
    exact = [(place, cut) for place, cut in alike if cut.action.tool == step.tool] or alike
    volumes = [cut.work.volume + 1e-9 for _, cut in exact]
    for (place, _), volume in zip(exact, volumes, strict=True):
        yield place, volume / sum(volumes)


def _does(cut: Cut, step: Step) -> bool:
    if step.process == "face":
        return cut.process == "face" and (cut.allowance > 0) == (step.offset > 0)
    return cut.process == step.process or (cut.process in _FINISHING and step.process in _FINISHING)


def _is_same_cutter(planned: Tool, used: Tool) -> bool:
    """The simulation may take a longer version."""
    shapes = [(tool.type, tool.use, tool.diameter, tool.corner_radius, tool.tip_angle) for tool in (planned, used)]
    return shapes[0] == shapes[1]
