"""The work that follows from the chosen chuckings and their blank: roughing, centre and pilot holes, parting off.

The stock is followed from setup to setup as a section through the axis, so that each step has its real volume.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.cutter import ring
from capp.geometry.frames import Array, Frame, parallel, vector
from capp.geometry.planar import Region, merged, mitred, polygons, swept, without_slivers
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.bar import FACING_STOCK
from capp.mapping.blank import Blank
from capp.mapping.removal import Removal
from capp.processes.cutting import estimate
from capp.processes.forces import CuttingForce, Layer, cutting_force, lighter_share
from capp.processes.values import Step, Work
from capp.reach.lathe_zones import Lathe, Zone
from capp.reach.overhang import Silhouette
from capp.reach.spun import Spun, mirrored
from capp.reach.tool_sizes import cutter_of
from capp.shop.resources import Tool
from capp.strategies.rates import reference_machine
from capp.strategies.strategy import Strategy
from capp.strategies.turning.passes import Pass, Turned
from capp.strategies.turning.regions import Chucked, ring_surface, ring_volume
from capp.strategies.turning.sweeps import PassGroup, groups_of, region_of
from capp.strategies.turning.tooling import Turret
from capp.strategies.work import Assignment, Item, Method
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.mechanics.figures import PLANNED_MARGIN, Strength
from capp.workholding.mechanics.grip import Load

# A facing cut takes no more than this. What lies beyond is roughed off first.
_HEAVIEST_FACING = 1.2
# Below this radius, the least stock that is worth roughing shrinks with the part.
_SMALL_RADIUS = 5.0
_ON_AXIS = 0.01
_FAR = 1e5


def roughing_items(
    strategy: Strategy, setups: Sequence[tuple[CandidateSetup, Assignment]], removal: Removal, brief: Brief
) -> Iterator[Item]:
    blank = setups[0][0].blank if setups else None
    if removal.spun is None or blank is None or not any(candidate.chucking for candidate, _ in setups):
        return
    stock = _section(blank, removal.spun)
    for candidate, work in setups:
        if chucking := candidate.chucking:
            spun = removal.spun.about(chucking.offset).toward(candidate.mount)
            chucked = Chucked(spun, chucking.jaws, blank, candidate.role == "first", chucking.support, chucking.in_bore)
            turret = Turret(brief, spun, reference_machine(brief, "lathe"))
            # Off centre, the stock sweeps a circle that is wider by the throw.
            throw, seen = math.dist(spun.frame.origin, removal.spun.frame.origin), _seen(stock, spun, removal.spun)
            setup = _Setup(strategy, candidate, work, removal, turret, chucked, swept(seen, (throw, 0)))
            yield from setup.items()
            stock = stock if chucking.offset else _seen(setup.stock, spun, removal.spun)


def _seen(region: Region, spun: Spun, other: Spun) -> Region:
    """From one end of the axis, or from the other."""
    return region if spun.frame.z == other.frame.z else shapely.transform(region, lambda points: points * [1, -1])


def _section(blank: Blank, spun: Spun) -> Region:
    """What the blank sweeps as it spins, in (radius, z)."""
    across = blank.solid.section(Frame(spun.frame.origin, spun.frame.x, vector(-spun.frame.axes[1])))
    section = merged([merged([across, mirrored(across)]) & shapely.box(0, -_FAR, _FAR, _FAR)])
    if blank.is_round:
        return section
    silhouette = Silhouette.of_mesh(blank.solid.mesh, spun.frame)
    heights = silhouette.heights
    outside = shapely.Polygon([(0, heights[0]), *zip(silhouette.diameters / 2, heights, strict=True), (0, heights[-1])])
    return merged([section, merged([outside]) - swept(section, (-section.bounds[2] - 1, 0))])


@dataclass(eq=False)
class _Setup:
    """`stock` is the workpiece's section, from which each step takes its share as it is planned."""

    strategy: Strategy
    candidate: CandidateSetup
    work: Assignment
    removal: Removal
    turret: Turret
    chucked: Chucked
    stock: Region

    def items(self) -> Iterator[Item]:
        own = [(item, method) for item, method in self.work if isinstance(method.how, Turned)]
        groups = groups_of(own)
        finishing = [group for group in groups if group.place == "profile" and group.process != "semi_finish_turn"]
        ends = [group for group in groups if group.place == "end"]
        under_tailstock = bool(self.chucked.support)
        if not under_tailstock:
            yield from self._rough_ends(ends)
        yield from self._outside(finishing, groups)
        if under_tailstock:
            yield from self._rough_ends(ends)
        self._drill_holes()
        for group in finishing:
            if group.tool.use == "inside":
                yield from self._bore(group, *next(iter(group.zones.items())))
        for group in finishing:
            if group.tool.use == "inside_groove":
                yield from self._way_in(group)
        for group in sorted(groups, key=lambda group: self.turret.brief.rules.stage(group.process)):
            taken = self._take(region_of(group, self.chucked, self.turret))
            yield from self._beside_the_faces(group, taken) if group.place == "profile" else ()
        if not any(group.place == "bar_end" for group in groups):
            yield from self._part_off()

    def _rough_ends(self, groups: list[PassGroup]) -> Iterator[Item]:
        turret, top = self.turret, self.chucked.spun.outline.bounds[3]
        for group in groups:
            if (depth := self.stock.bounds[3] - top) > _HEAVIEST_FACING:
                tool, taken = turret.tool_for(turret.plain, rough=True), self._take(self.chucked.end(turret.allowance))
                reason = f"the {depth:.1f} mm on the end are too much for a facing cut"
                work = _roughing_work(taken)
                step = self._step("rough_turn", tool, work, reason, turret.allowance, taken)
                yield self._item("the end", group.features, [Pass(step, work, "end")], group.points, taken)
            yield from self._beside_the_faces(group, self._take(self.chucked.end()))

    def _beside_the_faces(self, group: PassGroup, taken: Region) -> Iterator[Item]:
        """What a finishing cut does besides its faces: its way in, and the other stock that lies in its path."""
        if (taken := without_slivers(merged([taken - self._just_off_the_part]), FIT / 2)).is_empty:
            return
        is_blade, own = group.process == "groove_turn", [work for work, _ in group.timed]
        work = Work(
            volume=max(ring_volume(taken) - sum(one.volume for one in own), 0.0),
            wall_area=max(ring_surface(taken) / 2 - sum(one.wall_area for one in own), 0.0),
            count=len(polygons(taken)) if is_blade else 1,
            diameter=2 * (taken.bounds[2] if group.place == "end" else taken.boundary.centroid.x),
            ra=min((one.ra for one in own if one.ra), default=None),
        )
        zone, points = next(iter(group.zones.items()), (None, None))
        step = self.turret.step(group.process, group.tool, work, "", group.offset)
        passes = [Pass(step, work, group.place, zone, floor=group.floor)]
        yield self._item(f"beside the faces with {group.tool.id}", group.features, passes, points, taken)

    def _outside(self, finishing: list[PassGroup], groups: list[PassGroup]) -> Iterator[Item]:
        """First all that a plain tool reaches, which opens the way to every recess, and then those."""
        turret = self.turret
        outside = [group for group in finishing if group.tool.use in ("outside", "groove")]
        features = tuple(dict.fromkeys(feature for group in outside for feature in group.features))
        semi_finished = tuple(face for group in groups if group.process == "semi_finish_turn" for face in group.faces)
        if (
            self.candidate.chucking
            and self.candidate.chucking.offset
            and all(group.tool.use != "outside" for group in outside)
        ):
            return
        if self.chucked.support and self.candidate.blank:
            yield from self._centre()
        rough = self._roughed("rough_turn", turret.plain, np.zeros((0, 2)), semi_finished)
        if rough:
            yield self._item("the outside", features or self._widest_feature(rough[1]), rough[0], None, rough[1])
        recesses = [(group, zone, points) for group in outside for zone, points in group.zones.items() if zone.dips]
        backward = [recess for recess in recesses if recess[1].backward]
        for some in (recesses, backward):
            if some:
                zone, points = some[0][1] if some is backward else turret.dipping, np.vstack([one[2] for one in some])
                if rough := self._roughed("rough_turn", zone, points, semi_finished):
                    features = tuple(dict.fromkeys(f for group, own, _ in some for f in group.features_by_zone[own]))
                    name = "behind the shoulders" if zone.backward else "the recesses"
                    yield self._item(name, features, rough[0], points, rough[1])

    def _roughed(
        self, process: str, zone: Zone, points: Array, semi_finished: tuple[int, ...] = (), floor: float = -math.inf
    ) -> tuple[list[Pass], Region] | None:
        """None if the finishing cut can take the stock that is there."""
        turret, tool = self.turret, self.turret.tool_for(zone, rough=True)
        group = PassGroup(
            process, tool, turret.allowance, "profile", zones={zone: points}, faces=semi_finished, floor=floor
        )
        region = region_of(group, self.chucked, turret)
        least = (turret.rule("finishing_range") - turret.allowance) * min(turret.radius / _SMALL_RADIUS, 1)
        if without_slivers(merged([self.stock & region]), max(least, FIT)).is_empty:
            return None
        taken = self._take(region)
        reason = f"there is more stock than a finishing cut takes, which is {turret.allowance:g} mm"
        work = _roughing_work(taken)
        step = self._step(process, tool, work, reason, turret.allowance, taken)
        return [Pass(step, work, "profile", zone, semi_finished, floor=floor)], taken

    def _centre(self) -> Iterator[Item]:
        """It is there for the end face, whose stock it is drilled in."""
        if not (drill := self.turret.centre_drill()):
            return
        count = 2 if self.chucked.support == "centres" else 1
        work, reason = Work(count=count, diameter=drill.diameter), "the work is too long to turn without a centre"
        step = self.turret.step("spot_drill", drill, work, reason)
        # Nothing shows that it was drilled, but the stub is turned next.
        taken = self.stock & self.chucked.region(self.turret.plain)
        yield self._item("the centre", self._feature_at(np.argmax), [Pass(step, work, "centre")], None, taken)

    def _drill_holes(self) -> None:
        """Holes on the axis that this setup drills before it bores."""
        spun = self.chucked.spun
        faces = {face for item, way in self.work if way.machine_kind == "lathe" for face in item.faces}
        for hole in self.removal.holes:
            entry = max(hole.entries, key=lambda entry: np.dot(entry.direction, spun.frame.z))
            radius, bottom = spun.polar(np.array([entry.bottom_point]))[0]
            if faces.intersection(hole.faces) and parallel(entry.direction, spun.frame.z) and radius < _ON_AXIS:
                self.stock -= shapely.box(-1, bottom, hole.diameter / 2, _FAR)

    def _way_in(self, group: PassGroup) -> Iterator[Item]:
        """An inside blade needs its bore roughed, also where the bore is finished some other way."""
        depth = self.chucked.spun.outline.bounds[3] - group.points[:, 1].min()
        if bar := self.turret.boring_bar(group.tool.diameter, depth):
            yield from self._bore(group, Zone(bar), group.points * [0, 1] + [FIT, 0])

    def _bore(self, group: PassGroup, zone: Zone, points: Array) -> Iterator[Item]:
        before = self.stock
        bore = self.chucked.recesses(zone, self.turret.plain, points) & self.chucked.above(group.floor)
        passes = self._pilot(zone, merged([bore]))
        rough = self._roughed("rough_bore_turn", zone, points, floor=group.floor)
        if passes := passes + (rough[0] if rough else []):
            yield self._item(f"for {group.tool.id}", group.features, passes, points, before - self.stock)

    def _pilot(self, zone: Zone, bore: Region) -> list[Pass]:
        """A boring bar needs a hole to start from."""
        spun, top = self.chucked.spun, self.chucked.spun.outline.bounds[3]
        if bore.is_empty:
            return []
        low = max(bore.bounds[1], spun.outline.bounds[1])
        core = shapely.box(0, low + 2 * FIT, zone.tool.diameter / 2 - FIT, top)
        if without_slivers(merged([self.stock & core & bore]), 2 * FIT).is_empty:
            return []
        walls = spun.outline & shapely.box(0, low + 2 * FIT, _FAR, _FAR)
        room = 2 * shapely.LineString([(0, low + 2 * FIT), (0, top)]).distance(walls)
        drill = self.turret.pilot_drill(room, top - bore.bounds[1], zone.tool)
        if drill is None or (self.stock & core & shapely.box(0, -_FAR, drill.diameter / 2 - FIT, _FAR)).is_empty:
            return []
        radius, slope = drill.diameter / 2, cutter_of(drill).flank_slope
        floor = Lathe(spun.outline, low, 0.0).depth_open_to(drill.diameter)
        tip = max(bore.bounds[1] - slope * radius, floor + 2 * FIT)
        taken = self._take(shapely.Polygon([(0, tip), (radius, tip + slope * radius), (radius, _FAR), (0, _FAR)]))
        work = Work(depth=top - tip, count=1, diameter=drill.diameter)
        reason = f"the boring bar needs a hole of {zone.tool.diameter:g} mm to start from"
        step = self._step("drill", drill, work, reason, round((room - drill.diameter) / 2, 3), taken)
        return [Pass(step, work, "pilot", tip=tip)]

    def _part_off(self) -> Iterator[Item]:
        bar = self.candidate.blank
        if bar and bar.used_length:
            one = self.turret.parting_pass(bar, FACING_STOCK, "the part comes off the bar, with stock to finish")
            taken = self._take(self.chucked.bar_end(FACING_STOCK))
            yield self._item("off the bar", self._feature_at(np.argmin), [one], None, taken)

    @cached_property
    def _just_off_the_part(self) -> Region:
        """Sweeps overlap the part by different hairs, which are no stock."""
        return mitred(self.chucked.spun.outline, FIT / 8)

    def _step(self, process: str, tool: Tool, work: Work, reason: str, offset: float, taken: Region) -> Step:
        """As light as the likely grip needs it."""
        turret, chucking, lighter = self.turret, self.candidate.chucking, 1.0
        if chucking and chucking.grip and not chucking.support and not taken.is_empty:
            brief, (_, low, radius, high) = turret.brief, taken.bounds
            # The widest drill goes first, into solid stock.
            thickness = math.inf if tool.type == "drill" else 2 * ring_volume(taken) / ring_surface(taken)
            layer = Layer.of_mean(thickness, high - low)

            def force_at(share: float) -> CuttingForce:
                cutting = estimate(process, tool, turret.machine, brief.material, work, brief.rules, share)
                return cutting_force(process, tool, cutting, Strength.of(brief.material).resistance, layer)

            places = self.chucked.spun.frame.to_world([[radius, 0, high], [radius, 0, low]])
            (margin,) = chucking.grip.margins([Load(force_at(1.0), places, self.candidate.mount)])
            lighter = lighter_share(margin / PLANNED_MARGIN, force_at) if margin < PLANNED_MARGIN else 1.0
        return turret.step(process, tool, work, reason, offset, lighter)

    def _take(self, region: Region) -> Region:
        taken, self.stock = merged([self.stock & region]), merged([self.stock - region])
        return taken

    def _feature_at(self, extreme: Callable[[Array], np.intp]) -> tuple[str, ...]:
        """The feature at one end of the part: a flat face if it has one there."""
        samples, spun = self.removal.survey.samples, self.chucked.spun
        face = samples.face[extreme(spun.polar(samples.lifted(FIT))[:, 1])]
        return (self.turret.brief.feature_of_face[int(face)].id,)

    def _widest_feature(self, taken: Region) -> tuple[str, ...]:
        """The feature for which stock is turned off where nothing is finished by turning."""
        samples = self.removal.survey.samples
        distances = shapely.distance(taken, shapely.points(self.chucked.spun.polar(samples.points)))
        near = distances <= distances.min() + 2 * self.turret.allowance
        face = np.bincount(samples.face[near], samples.area[near] + 1e-9).argmax()
        return (self.turret.brief.feature_of_face[int(face)].id,)

    def _item(
        self, name: str, features: tuple[str, ...], passes: list[Pass], points: Array | None, taken: Region
    ) -> Item:
        witnesses = self._witnesses(taken)
        how = Turned(tuple(passes), np.zeros((0, 2)) if points is None else points, witnesses=witnesses)
        method = Method(self.strategy, "lathe", self.candidate.mount, tuple(one.step for one in passes), how)
        faces = {face: 0.0 for one in self.turret.brief.features if one.id in features for face in one.faces}
        name = f"{passes[-1].step.process} {name} in {self.candidate.id}"
        return Item(name, features, (method,), witnesses, faces, only_in=self.candidate.id)

    def _witnesses(self, taken: Region) -> Array:
        """Rings of points well inside the largest piece that is taken: far from the jaws, and far from the axis."""
        largest = max(polygons(merged([taken])), key=lambda piece: piece.area, default=None)
        if largest is None:
            return np.zeros((0, 3))
        inner, low, outer, high = largest.bounds
        front, outside = high - max((high - low) / 3, FIT), outer - max((outer - inner) / 3, FIT)
        rings = []
        for third in (shapely.box(0, front, _FAR, _FAR), shapely.box(outside, -_FAR, _FAR, _FAR)):
            piece = max(polygons(largest & third), key=lambda piece: piece.area, default=largest)
            radius, height = shapely.maximum_inscribed_circle(piece, FIT).coords[0]
            rings.append(np.column_stack([ring(radius, 12), np.full(12, height)]))
        return self.chucked.spun.frame.to_world(np.vstack(rings))


def _roughing_work(taken: Region) -> Work:
    _, low, _, high = taken.bounds
    return Work(volume=ring_volume(taken), depth=high - low, count=1, diameter=2 * taken.centroid.x)
