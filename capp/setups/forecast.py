"""The time of a setup's milling, once its workpiece, its grip and the order of its operations are known."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, Vector
from capp.inputs import Brief
from capp.processes.cutting import estimate
from capp.processes.demands import quality_of
from capp.processes.forces import CuttingForce, Layer, cutting_force, lighter_share
from capp.processes.values import Cutting, Step
from capp.sequencing.operations import PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import SetupState
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.roughing import Roughing
from capp.strategies.milling.times import mill_times
from capp.strategies.rates import bare_approach_minutes, minutes_on
from capp.strategies.work import Assignment, Item, Method
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.lightening import MILLS, Borne
from capp.workholding.mechanics.figures import PLANNED_MARGIN, Strength
from capp.workholding.mechanics.grip import Grip, Load, extremes
from capp.workholding.thin_walls import Web, webs_of

_TOO_MUCH = "the finishing mill would meet more stock here than it can take, so that is roughed first"


@dataclass(eq=False)
class _Cut:
    """A take, with what holds it back: the force at which the grip gives way, and thin walls."""

    take: Take
    direction: Vector
    planned_tool: Tool
    webs: list[Web]
    candidate: CandidateSetup
    brief: Brief
    grip_newtons: float = math.inf
    _minutes: dict[Tool, float] = field(default_factory=dict)

    def tool_for(self, chosen: Tool) -> Tool:
        """The tool that runs where this one is chosen. It may be a longer version, or a larger mill that goes first."""
        is_as_planned = chosen.diameter == self.planned_tool.diameter and chosen.reach <= self.take.tool.reach
        is_alike = (chosen.type, chosen.corner_radius) == (self.planned_tool.type, self.planned_tool.corner_radius)
        goes_first = self.take.tool.diameter != self.planned_tool.diameter
        return self.take.tool if goes_first or (is_as_planned and is_alike) else chosen

    def minutes(self, tool: Tool) -> float:
        """With its entries and any lighter cuts, but without the approach."""
        if tool not in self._minutes:
            cutting = self._usual if tool is self.take.tool else self.cutting(tool)
            if self.webs or math.isfinite(self.grip_newtons):
                force = self.force(tool, cutting)
                margin = self.grip_newtons / max(force.newtons, 1e-9)
                borne = Borne.of(force, margin, self.webs, self.direction, self.take.offset, self._strength)
                if borne.share < 1:
                    share = lighter_share(borne.share, lambda share: self.force(tool, self.cutting(tool, share)))
                    cutting = self.cutting(tool, share)
            approach = bare_approach_minutes(self.candidate.machine, self.take.process, tool, self.brief)
            self._minutes[tool] = cutting.minutes - approach
        return self._minutes[tool]

    def cutting(self, tool: Tool, lighter: float = 1.0) -> Cutting:
        brief, machine, take = self.brief, self.candidate.machine, self.take
        is_demanded = brief.requirements.stated and not take.offset
        ra = quality_of(take.faces, brief.requirements, 10.0).ra if is_demanded else None
        work = replace(take.work, ra=ra, hardness_hrc=self._hardness, off_axis=machine.kind == "lathe")
        return estimate(take.process, tool, machine, brief.material, work, brief.rules, lighter)

    def force(self, tool: Tool, cutting: Cutting) -> CuttingForce:
        layer = Layer.of_mean(self.take.thickness, self.take.height)
        return cutting_force(self.take.process, tool, cutting, self._strength.resistance, layer)

    def shares_of_faces(self) -> dict[int, float]:
        """Of its time. That follows either the volume or the area, and the entries come on top."""
        take = self.take
        times, (volume, floor, wall, slope, entries) = mill_times(take.process, take.tool, self.brief), take.table.T
        by_area = floor * times.floor + (wall + slope) * times.wall if take.process != "rough_mill" else 0 * floor
        by_volume = volume * times.volume
        minutes = max(by_area, by_volume, key=np.sum) + entries * times.entering(take.work.depth) + 1e-12
        return dict(zip(take.faces, (minutes / minutes.sum()).tolist(), strict=True))

    @cached_property
    def usual_force(self) -> CuttingForce:
        return self.force(self.take.tool, self._usual)

    @cached_property
    def _usual(self) -> Cutting:
        return self.cutting(self.take.tool)

    @property
    def _hardness(self) -> float:
        return (self.brief.requirements.hardness_hrc or 0.0) if self.candidate.hardened else 0.0

    @cached_property
    def _strength(self) -> Strength:
        return Strength.of(self.brief.material, self._hardness)


@dataclass(frozen=True, eq=False)
class ForeseenStep:
    """`faces` has the share of its minutes that falls on each. `points` (n, 3) lie in its stock."""

    step: Step
    faces: Mapping[int, float]
    points: Array = field(default_factory=lambda: np.zeros((0, 3)))

    def on(self, faces: Iterable[int]) -> Step:
        """With the time and cost of these faces alone."""
        share = sum(self.faces.get(face, 0.0) for face in faces)
        return replace(self.step, minutes=self.step.minutes * share, cost=self.step.cost * share)


@dataclass(frozen=True, eq=False)
class Forecast:
    """For each item that it covers, the `way` that it was made for, and the item's share of each cut by face."""

    ways: Mapping[Item, Method] = field(default_factory=dict)
    shares: Mapping[Item, Sequence[tuple[_Cut, dict[int, float]]]] = field(default_factory=dict)

    def covers(self, item: Item, method: Method) -> bool:
        """Whether the method would meet the same stock as the one that was foreseen, and differs only in its tool."""
        way = self.ways.get(item)
        if way is None or (way.strategy, way.direction) != (method.strategy, method.direction):
            return False
        return way.how is method.how

    def minutes(self, item: Item, method: Method) -> float:
        """On the setup's own machine."""
        cuts = self.shares.get(item, ())
        return sum(cut.minutes(cut.tool_for(method.final_tool)) * sum(faces.values()) for cut, faces in cuts)

    def steps(self, item: Item, method: Method) -> Iterator[ForeseenStep]:
        """In place of the method's own, and like those timed for the cheapest machine of their kind."""
        if not self.shares.get(item):
            # Its stock is expected to be gone by then.
            yield from (ForeseenStep(replace(step, minutes=0.0, cost=0.0), {}) for step in method.steps)
        for cut, faces in self.shares.get(item, ()):
            take, share, tool = cut.take, sum(faces.values()), cut.tool_for(method.final_tool)
            own = min(method.steps, key=lambda step: abs(step.offset - take.offset))
            rule = _TOO_MUCH if take.process == "rough_mill" != own.process else own.rule
            step = replace(own, process=take.process, offset=take.offset, tool=tool, minutes=1.0, rule=rule)
            machine = cut.candidate.machine
            minutes = cut.minutes(tool) * share
            step = replace(
                step, minutes=minutes / minutes_on(machine, step, cut.brief), cost=minutes * machine.rate_per_hour / 60
            )
            yield ForeseenStep(step, {face: part / share for face, part in faces.items()}, take.points)


def forecast_of(
    operations: Sequence[PlannedOperation], work: Assignment, sketch: Sketch
) -> tuple[Forecast, list[PlannedOperation]]:
    """The operations take their stock from the sketch, in this order. They come back with what that has settled."""
    state, alike = sketch.state, defaultdict[tuple[Tool, Vector], list[tuple[Item, Method]]](list)
    for item, method in work:
        if method.strategy.foresees(method):
            alike[method.final_tool, method.direction].append((item, method))
    ways = {item: method for own in alike.values() for item, method in own}
    shares, cuts = defaultdict[Item, list[tuple[_Cut, dict[int, float]]]](list), list[_Cut]()
    settled = list(operations)
    for place, operation in enumerate(operations):
        offered = alike.get((operation.tool, operation.direction), [])
        for strategy in dict.fromkeys(method.strategy for _, method in offered):
            own = strategy.work_of(operation, [(item, way) for item, way in offered if way.strategy is strategy])
            takes = strategy.foresee(operation, own, sketch) if own else ()
            settled[place] = strategy.settled(settled[place], takes)
            for take in takes:
                webs = _unbacked_webs(take, operation.direction, sketch)
                cuts.append(_Cut(take, operation.direction, operation.tool, webs, state.candidate, state.brief))
                for item, faces in _shared_out(cuts[-1].shares_of_faces(), own, sketch).items():
                    shares[item].append((cuts[-1], faces))
    if cuts and state.hold.expected_grip:
        _limit_by(_grip_in(state, state.hold.expected_grip), cuts)
    return Forecast(ways, shares), settled


def _grip_in(state: SetupState, on_the_part: Grip) -> Grip:
    """A hold is priced without the stock that its jaws touch, but a setup for details leaves that standing."""
    if state.candidate.clears_bulk or not state.hold.slowdown:
        return on_the_part
    part = state.workpiece.removal.survey.obstacle.bodies[0]
    return state.hold.grip_on(state.incoming, part, Strength.of(state.brief.material))


def _limit_by(grip: Grip, cuts: Sequence[_Cut]) -> None:
    """Gives each cut the force at which the grip gives way. One that is within it anywhere gets the least of all."""
    loads = [Load(cut.usual_force, extremes(cut.take.points), cut.direction) for cut in cuts]
    heaviest = max(loads, key=lambda load: load.force.newtons)
    anywhere = replace(heaviest, points=extremes(np.vstack([load.points for load in loads])))
    least = float(grip.margins([anywhere])[0]) * heaviest.force.newtons if heaviest.force.newtons else math.inf
    near = [n for n, load in enumerate(loads) if PLANNED_MARGIN * load.force.newtons > least]
    limits = dict(zip(near, grip.margins([loads[n] for n in near]).tolist(), strict=True))
    for number, (cut, load) in enumerate(zip(cuts, loads, strict=True)):
        cut.grip_newtons = limits[number] * load.force.newtons if number in limits else least


def _shared_out(faces: dict[int, float], work: Assignment, sketch: Sketch) -> dict[Item, dict[int, float]]:
    """A face's share goes to the items that lie on it. What is taken in passing goes to the one that has most."""
    lying_on, samples = defaultdict[int, list[Item]](list), sketch.survey.samples
    for item, method in work:
        rows = method.how.rows if isinstance(method.how, Roughing) else item.samples
        for face in set(samples.face[rows].tolist()):
            lying_on[face].append(item)
    found = defaultdict[Item, dict[int, float]](dict)
    for face in faces.keys() & lying_on.keys():
        for item in lying_on[face]:
            found[item][face] = faces[face] / len(lying_on[face])
    chief = max((item for item, _ in work), key=lambda item: round(sum(found.get(item, {}).values()), 6))
    found[chief] |= {face: share for face, share in faces.items() if face not in lying_on}
    return {item: own for item, own in found.items() if own}


def _unbacked_webs(take: Take, direction: Vector, sketch: Sketch) -> list[Web]:
    """The thin walls and floors that it mills with neither stock nor fixture behind them."""
    state, part, rays = sketch.state, sketch.survey.part, sketch.survey.obstacle.bodies[0]

    def is_backed(web: Web) -> bool:
        hits = rays.first_hit(web.behind, web.normal)
        behind = np.isin(sketch.survey.samples.face, part.face_of_triangle[hits[hits >= 0]])
        by_stock = (sketch.thickness[behind] > web.backing).mean() if behind.any() else 0.0
        by_fixture = state.hold.jaws.contains(web.behind).mean() * (web.thickness >= state.brief.shop.min_wall)
        return bool(by_stock + by_fixture > 0.5)

    webs = webs_of(state.brief.part, rays) if take.tool.type in MILLS else {}
    milled = {face for face, area in zip(take.faces, take.table[:, 1:4].sum(axis=1), strict=True) if area > 0}
    return [web for face, web in webs.items() if face in milled and web.is_thin(direction) and not is_backed(web)]
