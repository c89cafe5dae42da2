"""Which operation carries out each step that the optimiser chose."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from capp.geometry.frames import Array
from capp.geometry.mesh import in_box
from capp.inputs import Brief
from capp.processes.values import Step
from capp.setups.forecast import ForeseenStep
from capp.shop.resources import Machine, Tool
from capp.simulation.machining import Machining
from capp.simulation.setup_run import SetupRun
from capp.stock.setup_state import Cut
from capp.strategies.rates import approach_minutes, bare_approach_minutes, minutes_on
from capp.strategies.work import Item, Method

# One sweep of a mill does all of these, and is named after the chief one.
_FINISHING = ("finish_mill", "rest_mill", "slot_mill")

# By feature, the cuts of a setup that serve it, each with its place in the plan. All of them serve "".
CutsOn = dict[str, list[tuple[int, Cut]]]


@dataclass(frozen=True, eq=False)
class StepInPlan:
    """A chosen step on one feature. `place` counts the plan's operations; `minutes` are the optimiser's.

    Unless it `has_entries`, they leave out the operation's first entry.
    """

    item: Item
    step: Step
    feature: str
    place: int
    minutes: float
    has_entries: bool = False


def steps_in_plan(machining: Machining, served: Sequence[tuple[str, ...]], brief: Brief) -> list[StepInPlan]:
    """A step whose stock had gone by the time that it ran has no operation, and is left out."""
    found, start = list[StepInPlan](), 0
    for run in machining.setups:
        on: CutsOn = defaultdict(list)
        for place, cut in enumerate(run.cuts, start):
            for feature in dict.fromkeys((*served[place], "")):
                on[feature].append((place, cut))
        start += len(run.cuts)
        for item, method in run.work:
            attributed = _foreseen_steps if run.forecast.covers(item, method) else _own_steps
            found += attributed(item, method, run, on, brief)
    return found


def estimated_minutes(machining: Machining, steps: Sequence[StepInPlan], brief: Brief) -> list[float | None]:
    """For each operation, without its tool change; None for one that the simulation had to add."""
    sums: dict[int, float] = defaultdict(float)
    for one in steps:
        sums[one.place] += one.minutes
    entered = {one.place for one in steps if one.has_entries}
    cuts = [(run.candidate.machine, cut) for run in machining.setups for cut in run.cuts]
    return [
        _with_approach(sums[place], place in entered, machine, cut, brief) if place in sums else None
        for place, (machine, cut) in enumerate(cuts)
    ]


def _with_approach(minutes: float, has_entries: bool, machine: Machine, cut: Cut, brief: Brief) -> float:
    """The steps of a hole include the way into each hole. Any other operation has at least one entry."""
    asked = machine, cut.process, cut.action.tool, brief
    if cut.holes:
        return minutes + bare_approach_minutes(*asked)
    if has_entries:
        return max(minutes + bare_approach_minutes(*asked), approach_minutes(*asked))
    return minutes + approach_minutes(*asked)


def _own_steps(item: Item, method: Method, run: SetupRun, on: CutsOn, brief: Brief) -> Iterator[StepInPlan]:
    for step in method.steps:
        by_feature = {feature: _places(step, method, on[feature]) for feature in item.features or ("",)}
        if item.only_in and method.machine_kind == "lathe":
            # Stock on a lathe is timed whole, whichever features its cut comes to be named after.
            by_feature = {feature: own for feature, own in by_feature.items() if own}
            by_feature = by_feature or {"": _places(step, method, on[""])}
        minutes = minutes_on(run.candidate.machine, step, brief) / len(by_feature)
        for feature, places in by_feature.items():
            yield from (StepInPlan(item, step, feature, place, minutes * share) for place, share in places)


def _foreseen_steps(item: Item, method: Method, run: SetupRun, on: CutsOn, brief: Brief) -> Iterator[StepInPlan]:
    for foreseen in run.forecast.steps(item, method):
        step, minutes = foreseen.step, minutes_on(run.candidate.machine, foreseen.step, brief)
        shares = _by_face(foreseen, method, on[""], brief)
        if not foreseen.faces:
            # Its stock was expected to be gone, so it was chosen on no time at all.
            shares = {
                (name, place): 0.0 for name in item.features or ("",) for place, _ in _places(step, method, on[""])
            }
        for (feature, place), share in shares.items():
            yield StepInPlan(item, step, feature, place, minutes * share, has_entries=True)


def _by_face(
    foreseen: ForeseenStep, method: Method, cuts: list[tuple[int, Cut]], brief: Brief
) -> dict[tuple[str, int], float]:
    """The step's shares by feature and operation.

    Where its sweep came out as several operations, a face goes to those that cut it where the stock was expected.
    """
    by_volume, cut_at = _places(foreseen.step, method, cuts), dict(cuts)
    near = {
        place: _share_within(cut_at[place], foreseen.points) if len(by_volume) > 1 else 1.0 for place, _ in by_volume
    }
    found: dict[tuple[str, int], float] = defaultdict(float)
    for face, share in foreseen.faces.items():
        places = [(place, area * near[place]) for place in near if (area := cut_at[place].faces.get(face))]
        whole = sum(weight for _, weight in places or by_volume)
        for place, weight in places or by_volume:
            found[brief.feature_of_face[face].id, place] += share * weight / whole
    return found


def _share_within(cut: Cut, points: Array) -> float:
    """Of the points, in the cut's box; never quite none."""
    return float(in_box(points, cut.volume.bounds).mean()) + 1e-3 if cut.volume and len(points) else 1.0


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
