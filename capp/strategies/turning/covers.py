"""The finishing of round faces, as alternatives for the optimiser."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.planar import EMPTY, merged, polygons
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.bar import HexagonBar, hexagon_stock
from capp.mapping.blank import JAW_CLEARANCE
from capp.mapping.removal import Removal, Turnable
from capp.processes.values import Work
from capp.reach.lathe_zones import Lathe, Zone, outside_tools
from capp.standards.threads import thread
from capp.strategies.finishes import Finish, finishes_of
from capp.strategies.rates import reference_machine
from capp.strategies.strategy import Strategy
from capp.strategies.turning.passes import Pass, Turned
from capp.strategies.turning.regions import Chucked, ring_volume
from capp.strategies.turning.side import Side
from capp.strategies.turning.tooling import Turret
from capp.strategies.work import Cover, Method, mask_of
from capp.workholding.candidate_setup import CandidateSetup

# By hand, for the pip or the burr that a blade leaves.
_PIP_MINUTES = 0.2
# The finishing tool runs along the whole profile anyway, so one more face adds only this share of its own time.
_SHARE_IN_PASSING = 0.25
_WIDEST_GROOVE_IN_BLADES = 3
_FINISHING = {"outside": "finish_turn", "inside": "finish_bore_turn"}
_REASONS = {
    "outside": "a turning tool follows the profile",
    "inside": "this is the stoutest boring bar that enters and reaches",
    "groove": "no turning tool gets down to it, so a blade plunges",
    "inside_groove": "it lies behind a narrower bore, so an inside grooving tool plunges",
    "face_groove": "it is a recess in the end face, so a blade plunges along the axis",
}


def turning_covers(strategy: Strategy, removal: Removal, brief: Brief) -> Iterator[Cover]:
    if removal.spun is None or not removal.turning:
        return
    lathe, samples = reference_machine(brief, "lathe"), removal.survey.samples
    finishes = {face: finish for finish in finishes_of(removal, brief) for face in finish.faces}
    stated = [face for requirement in brief.requirements.stated for face in requirement.faces]
    turned = np.any([mask_of(one.samples, len(samples)) & (not _is_blade(one)) for one in removal.turning], axis=0)
    too_fine = _too_fine_for_a_blade(removal, turned, finishes, brief)
    for sign in (1, -1):
        direction = removal.directions.named(sign * np.array(removal.spun.frame.z))
        spun = removal.spun.toward(direction)
        side = Side(strategy, removal, Turret(brief, spun, lathe), direction, finishes)
        front, rear = (side.on_end(height) for height in (spun.outline.bounds[3], spun.outline.bounds[1]))
        turnables = [one for one in removal.turning if one.direction == direction]
        several_bars = len({one.zone.tool for one in turnables if one.zone.tool.use == "inside"}) > 1
        for turnable in turnables:
            reaches = mask_of(turnable.samples, len(samples)) & ~front & ~(too_fine & _is_blade(turnable))
            if turnable.zone.tool.use == "inside_groove":
                # A slender inside blade is no way to make a bore that a boring bar makes from the other end.
                reaches &= ~turned
            if reaches.any():
                yield _Profile(reaches, side, turnable.zone, turned, several_bars)
        if front.any():
            yield _Faced(front, side)
        if side.bar and side.bar.used_length and (plain := rear & ~np.isin(samples.face, stated)).any():
            yield _PartedToLength(plain, side)
        if spun.hexagon and not brief.blank and hexagon_stock(spun, brief.shop):
            flats = np.isin(samples.face, spun.hexagon.faces)
            if not np.isin(spun.hexagon.faces, stated).any():
                yield _LeftAsDrawn(flats, side)
        for number, offset in enumerate(removal.spun.offsets, 1):
            turret = Turret(brief, offset.toward(direction), lathe)
            yield from _off_centre(Side(strategy, removal, turret, direction, finishes, number))


def _off_centre(side: Side) -> Iterator[Cover]:
    """An offset journal, with the cheeks beside it."""
    samples, spun, part = side.removal.survey.samples, side.spun, side.removal.part
    curved = {face.number for face in part.faces if spun.round_faces[face.number] and face.surface.kind != "plane"}
    beside = {face for edge in part.edges if curved.intersection(edge.faces) for face in edge.faces}
    own = side.removal.needed & spun.round_faces[samples.face] & np.isin(samples.face, list(beside))
    (_, low, _, high), heights = spun.outline.bounds, side.points[:, 1]
    rows = np.flatnonzero(own & (heights > low) & (heights < high) & ~shapely.contains_xy(spun.outline, *side.points.T))
    zones = Lathe(spun.outline, low - 1, 0.0).zones_for(side.points[rows], samples.face[rows], side.turret.brief.shop)
    for zone, taken in zones:
        if zone.tool.use in ("outside", "groove"):
            yield _Profile(mask_of(rows[taken], len(samples)), side, zone, np.zeros(len(samples), bool))


def _is_blade(turnable: Turnable) -> bool:
    return turnable.zone.tool.use not in _FINISHING


def _too_fine_for_a_blade(removal: Removal, turned: Array, finishes: dict[int, Finish], brief: Brief) -> Array:
    """Marks the features whose fit or finish grooving misses, where they can be `turned` some other way."""
    samples, grooving = removal.survey.samples, brief.rules.process("groove_turn")
    faces: list[int] = []
    for face, finish in finishes.items():
        facts, quality = brief.rules.facts(finish.target, brief.material)[0], finish.quality
        misses = grooving.grade.number(facts) > quality.grade or grooving.ra.number(facts) > (quality.ra or np.inf)
        if misses and not finish.steps_elsewhere and turned[samples.face == face].any():
            faces += brief.feature_of_face[face].faces
    return np.asarray(np.isin(samples.face, faces) & turned)


@dataclass(frozen=True, eq=False)
class _OnLathe(Cover):
    """Each face is timed whole, once. Sample points share that time by their area.

    The tool's way in, and the stock that it meets beside the faces, depend on the chucking. `roughing` adds them.
    """

    side: Side
    _by_face: dict[int, tuple[float, list[Pass]]] = field(default_factory=dict, kw_only=True)

    @abstractmethod
    def method(self, rows: Array) -> Method: ...

    @abstractmethod
    def passes_on(self, face: int, rows: Array) -> list[Pass]: ...

    @property
    def needs_its_own_tool(self) -> bool:
        return False

    def estimate(self, rows: Array) -> Method:
        """While the setups are chosen, the usual tools are no more charged for than a machining centre's."""
        method = self.method(rows)
        if self.needs_its_own_tool:
            return method
        steps = tuple(replace(step, minutes=_SHARE_IN_PASSING * step.minutes) for step in method.steps)
        return replace(method, steps=steps, provisional=True)

    def methods(self, rows: Array) -> list[Method]:
        return [self.method(rows)]

    def shared(self, rows: Array) -> tuple[Pass, ...]:
        samples = self.side.removal.survey.samples
        found: dict[tuple[object, ...], Pass] = {}
        for face in np.unique(samples.face[rows]).tolist():
            if face not in self._by_face:
                own = np.flatnonzero(self.reaches & (samples.face == face))
                self._by_face[face] = float(samples.area[own].sum()), self.passes_on(face, own)
            area, passes = self._by_face[face]
            share = float(samples.area[rows[samples.face[rows] == face]].sum()) / area if area else 0.0
            for one in passes:
                key = (one.step.process, one.step.tool, one.zone, one.faces)
                found[key] = _added(found.get(key), one, share)
        stage = self.side.turret.brief.rules.stage
        return tuple(sorted(found.values(), key=lambda one: stage(one.step.process)))


def _added(total: Pass | None, one: Pass, share: float) -> Pass:
    """A thread is cut once, however many faces it runs over."""
    if one.place == "thread":
        return one
    minutes, cost = share * one.step.minutes, share * one.step.cost
    work = replace(one.work, volume=share * one.work.volume, wall_area=share * one.work.wall_area)
    if total is None:
        return replace(one, step=replace(one.step, minutes=minutes, cost=cost), work=work)
    before = total.step
    diameter = np.average([total.work.diameter, one.work.diameter], weights=[before.minutes + 1e-9, minutes])
    step = replace(before, minutes=before.minutes + minutes, cost=before.cost + cost)
    volume, area = total.work.volume + work.volume, total.work.wall_area + work.wall_area
    work = replace(total.work, volume=volume, wall_area=area, diameter=float(diameter))
    return replace(total, step=step, work=work, floor=min(total.floor, one.floor))


@dataclass(frozen=True, eq=False)
class _Profile(_OnLathe):
    zone: Zone
    by_turning_tool: Array
    # Then it matters which of them are set, as the slender one may do the stout one's work too.
    several_bars: bool = False

    @property
    def needs_its_own_tool(self) -> bool:
        use = self.zone.tool.use
        return self.zone.backward or use not in _FINISHING or (use == "inside" and self.several_bars)

    def method(self, rows: Array) -> Method:
        passes, points = self.shared(rows), self.side.points[rows]
        method = self.side.method(Turned(passes, points, partial(self._suits, passes, points)))
        if self.zone.tool.use in _FINISHING:
            return method
        # A long row of plunges leaves a ridged floor, so there a blade comes second to a turning tool.
        is_wide = self._plunged[1][rows] > _WIDEST_GROOVE_IN_BLADES * (self.zone.tool.width or 0.0)
        return replace(method, rank=int((is_wide & self.by_turning_tool[rows]).any()))

    def _suits(self, passes: tuple[Pass, ...], points: Array, candidate: CandidateSetup) -> bool:
        if not candidate.chucking or candidate.chucking.offset != self.side.offset:
            return False
        if passes[0].needs_free_end:
            in_jaws = candidate.chucking.in_bore and points[:, 1].min() < candidate.chucking.jaws + JAW_CLEARANCE
            return not (candidate.end_covered or (in_jaws and self.zone.tool.use != "face_groove"))
        chucked = self.side.chucked(candidate)
        return bool(np.any([chucked.reaches(one.zone, points) for one in passes if one.zone], axis=0).all())

    def passes_on(self, face: int, rows: Array) -> list[Pass]:
        side, turret = self.side, self.side.turret
        samples = side.removal.survey.samples[rows]
        area, diameter = float(samples.area[samples.edge < 0].sum()), 2 * float(side.points[rows, 0].mean())
        work = Work(volume=area * turret.allowance, wall_area=area, diameter=diameter, ra=side.ra(face))
        if self.zone.tool.use not in _FINISHING:
            work = replace(work, volume=max(float(self._plunged[0][rows].sum()), work.volume))
        passes = []
        # Between two shoulders, a left-hand tool cannot get into the corner that is nearer the chuck.
        by_zone = {self.zone: 1.0}
        if self.zone.backward and (share := float(self._free.reaches(self.zone, side.points[rows]).mean())) < 1:
            by_zone = {turret.dipping: 1 - share, self.zone: share}
        for zone, share in by_zone.items():
            own = replace(work, volume=share * work.volume, wall_area=share * area)
            passes += self._finishing(face, zone, own) if share else []
        return [*passes, *self._thread(face)]

    def _finishing(self, face: int, zone: Zone, work: Work) -> list[Pass]:
        turret, finish = self.side.turret, self.side.finishes.get(face)
        tool, process = turret.tool_for(zone, rough=False), _FINISHING.get(zone.tool.use, "groove_turn")
        reason = "it lies behind a shoulder, so a left-hand tool turns it" if zone.backward else _REASONS[tool.use]
        steps = [turret.step(process, tool, work, reason, self.side.left_for_later(face))]
        if finish and finish.semi_finished and tool.use == "outside":
            reason = "its tolerance is too fine to finish straight from roughing"
            steps.insert(0, turret.step("semi_finish_turn", tool, replace(work, ra=None), reason, turret.allowance))
        floor = float(self.side.spun.polar(self.side.removal.part.points_of(face))[:, 1].min())
        faces = {"semi_finish_turn": (face,)}
        return [Pass(step, work, "profile", zone, faces.get(step.process, ()), floor=floor) for step in steps]

    def _thread(self, face: int) -> list[Pass]:
        finish = self.side.finishes.get(face)
        last = finish.sequence.steps[-1] if finish and finish.sequence else None
        if not (finish and last and last.tool and last.process == "thread_turn"):
            return []
        target = finish.target
        length, pitch = target.thread_length or target.depth, thread(target.thread).pitch
        work = Work(depth=length, count=1, diameter=target.diameter, pitch=pitch)
        step = self.side.turret.step("thread_turn", last.tool, work, f"the thread {target.thread} is stated for it")
        return [Pass(step, work, "thread", self.zone, finish.faces)]

    @cached_property
    def _free(self) -> Chucked:
        return Chucked(self.side.spun, -np.inf)

    @cached_property
    def _plunged(self) -> tuple[Array, Array]:
        """By sample point: its share of the volume that the blade takes out of its recess, and that recess's width."""
        side, (volumes, widths) = self.side, np.zeros((2, len(self.reaches)))
        rows, (_, low, radius, high) = np.flatnonzero(self.reaches), side.spun.outline.bounds
        areas, places = side.removal.survey.samples.area[rows] + 1e-9, shapely.points(side.points[rows])
        recesses = self._free.recesses(self.zone, side.turret.plain, side.points[rows])
        if self.zone.tool.use == "inside_groove":
            recesses &= Lathe(side.spun.outline, low, 0.0).bore_walls
        # What a turning tool can ramp into is not the blade's to take, unless the chucking leaves it.
        can_ramp = self.zone.tool.use == "groove" and outside_tools(side.turret.brief.shop, dips=True)
        ramped = self._free.region(side.turret.dipping) if can_ramp else EMPTY
        for recess in polygons(recesses & shapely.box(0, low, radius, high)):
            own = shapely.dwithin(recess, places, FIT)
            volumes[rows[own]] += ring_volume(merged([recess - ramped])) * areas[own] / areas[own].sum()
            widths[rows[own]] = recess.bounds[3] - recess.bounds[1]
        return volumes, widths


@dataclass(frozen=True, eq=False)
class _Faced(_OnLathe):
    def method(self, rows: Array) -> Method:
        how = Turned(self.shared(rows), self.side.points[rows], lambda candidate: not candidate.end_covered)
        return self.side.method(how)

    def passes_on(self, face: int, rows: Array) -> list[Pass]:
        side, turret = self.side, self.side.turret
        area, diameter = side.removal.part.faces[face].area, 2 * side.spun.end_radii[1]
        work = Work(volume=area * turret.allowance, wall_area=area, diameter=diameter, ra=side.ra(face))
        tool = turret.tool_for(turret.plain, rough=True)
        step = turret.step("face_turn", tool, work, "it is the end of the workpiece", side.left_for_later(face))
        return [Pass(step, work, "end")]


@dataclass(frozen=True, eq=False)
class _PartedToLength(_OnLathe):
    """The blade leaves the rear face finished, which can spare a second chucking."""

    def method(self, rows: Array) -> Method:
        how = Turned(self.shared(rows), self.side.points[rows], _is_parted_off)
        return self.side.method(how, money=_PIP_MINUTES * self.side.turret.brief.shop.labour_per_hour / 60)

    def passes_on(self, face: int, rows: Array) -> list[Pass]:
        side, areas = self.side, self.side.removal.survey.samples.area
        assert side.bar
        one = side.turret.parting_pass(side.bar, 0.0, "the blade leaves this face good enough")
        share = float(areas[rows].sum() / areas[self.reaches].sum())
        return [_added(None, one, share)]


def _is_parted_off(candidate: CandidateSetup) -> bool:
    return bool(candidate.blank and candidate.blank.used_length)


@dataclass(frozen=True, eq=False)
class _LeftAsDrawn(Cover):
    """The flats of a hexagon bar need no cut."""

    side: Side

    def estimate(self, rows: Array) -> Method:
        how = Turned((), self.side.points[rows], lambda candidate: isinstance(candidate.blank, HexagonBar))
        return self.side.method(how)
