"""What all fixtures share that hold a workpiece between two jaws."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import ClassVar

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, cross, unit, vector
from capp.geometry.part import Part
from capp.geometry.planar import Region, merged, polygons
from capp.geometry.solid import Solid
from capp.mapping.blank import JAW_CLEARANCE
from capp.shop.resources import Fixture
from capp.workholding.hold import Workholding
from capp.workholding.kind import Attempt, Estimate, Kind, Lie, Loading
from capp.workholding.mechanics.bearing import TOUCH, UNDENTED_SHARE
from capp.workholding.mechanics.figures import Clamping

JAW_THICKNESS = 12.0
_JAW_BELOW = 8.0
_SAMPLES = 5000
_USUAL_GRIP = 3.0
_FREE_END = 2.0
_OVERHANG_IN_OPENINGS = 2.0
# Thickness to width, below which jaws would bow a plate, and the drawback of that.
_THIN, _BOWING = 1 / 40, 10.0
# Length to width, above which a workpiece that is gripped by its ends can swing, and the drawback of that.
_LONG, _SWINGING = 2.5, 1.3
# The drawback of each step away from the usual depth.
_OTHER_DEPTH = 0.05
# Of the workpiece's plan area. Such a ledge above the underside carries the body of the workpiece.
_SHOULDER_SHARE = 0.25


class BetweenJaws(Kind):
    is_flat: ClassVar[bool] = True

    def shaped(self, band: Region, lane: Region) -> list[Region]:
        """The two jaws in plan, closed on the `band` from either end of the `lane`."""
        left, _, right, _ = (band & lane).bounds if band.intersects(lane) else band.bounds
        _, near, _, far = lane.bounds
        return [
            shapely.box(left - JAW_THICKNESS, near, left, far),
            shapely.box(right, near, right + JAW_THICKNESS, far),
        ]

    def fits(self, fixture: Fixture, opening: float, length: float, grip: float) -> bool:
        return fixture.min_grip <= grip + 1e-6 and fixture.spans(opening, length)

    def width(self, fixture: Fixture, length: float) -> float:
        return min(fixture.jaw_width, length + 30)

    def trimmed(self, jaw: Region, contact: Array, fixture: Fixture) -> Region:
        """What is really there of a jaw that bears at these places along it."""
        return jaw

    def drawback(self, loading: Loading) -> float:
        return 1.0

    def bears_on(self, lie: Lie, band: Array, axis: int, sign: int) -> Array:
        """Marks the samples of the `band` that the jaw on this side would press: for a flat one, the outermost."""
        offsets = sign * lie.points[:, axis]
        return np.asarray(band & (sign * lie.normals[:, axis] > 0.9999) & (offsets > offsets[band].max() - TOUCH))

    def estimates(self, lie: Lie, fixtures: Sequence[Fixture]) -> Iterator[Estimate]:
        height = float(lie.size[2])
        for axis, depth in product((0, 1), (_usual_grip(height), 0.6 * height, 0.95 * height)):
            band = lie.points[:, 2] < depth
            if band.sum() < 2:
                continue
            opening, length = np.ptp(lie.points[band][:, [axis, 1 - axis]], axis=0).tolist()
            fixture = self._smallest(fixtures, opening, length, depth)
            first, second = (self.bears_on(lie, band, axis, sign) for sign in (-1, 1))
            if fixture and (fewest := min(first.sum(), second.sum())):
                clamping, undented = Clamping.of(fixture), UNDENTED_SHARE * lie.strength.yield_mpa
                force = min(clamping.force_n, fewest * lie.area_each * undented)
                limit = lie.limit_load(first | second, 2 * clamping.friction * force)
                yield Estimate(fixture, _bowing(height, lie.size), limit)

    def attempts(self, loading: Loading, fixtures: Sequence[Fixture]) -> Iterator[Attempt]:
        sides = _sides_of(loading)
        drawback = self.drawback(loading) * _bowing(sides.height, np.ptp(loading.extent, axis=0))
        for (rank, band), (closing, swinging) in product(enumerate(sides.bands), sides.closings):
            solve = partial(self._hold, band, closing, fixtures)
            yield Attempt(drawback * (1 + _OTHER_DEPTH * rank) * swinging, solve)

    def _smallest(self, fixtures: Sequence[Fixture], opening: float, length: float, grip: float) -> Fixture | None:
        large_enough = (f for f in fixtures if opening <= f.max_opening and grip <= f.jaw_height)
        fitting = [fixture for fixture in large_enough if self.fits(fixture, opening, length, grip)]
        # Jaws as wide as the workpiece are better than small ones.
        return min(fitting, key=lambda f: (f.setup_minutes, f.jaw_width < length, f.max_opening), default=None)

    def _hold(self, band: _Band, closing: Array, fixtures: Sequence[Fixture]) -> Workholding | None:
        """With the smallest of these fixtures, if its jaws get a grip closing this way."""
        loading, flanks, grip = band.loading, band.flanks, band.grip
        frame, bottom = Frame(x=vector(closing), z=loading.frame.z), float(loading.extent[0, 2])
        left, near, right, far = band.bounds_in(frame)
        fixture = self._smallest(fixtures, right - left, far - near, grip)
        if fixture is None:
            return None
        width, middle = self.width(fixture, far - near), (near + far) / 2
        packing = _packing(loading, frame, width)
        width, middle = packing or (width, middle)
        lane = shapely.box(left - JAW_THICKNESS, middle - width / 2, right + JAW_THICKNESS, middle + width / 2)
        # Flat jaws that are as wide as the band close on its box, which is found far sooner than its outline.
        is_boxed = self.is_flat and not packing and width >= far - near
        jaws = self.shaped(shapely.box(left, near, right, far) if is_boxed else band.outline_in(frame), lane)
        shapely.prepare(jaws)
        local, facing = frame.to_local(flanks.points), flanks.normals @ frame.axes.T
        pressed, low_enough = local[:, :2] + TOUCH * facing[:, :2], local[:, 2] < bottom + grip
        touching = [
            np.flatnonzero(low_enough & (sign * facing[:, 0] > 0.3) & shapely.contains_xy(jaw, *pressed.T))
            for jaw, sign in zip(jaws, (-1, 1), strict=True)
        ]
        if loading.keep_off.intersection(flanks.face[np.concatenate(touching)].tolist()):
            return None
        on_part = touching if packing else [rows[flanks.face[rows] >= 0] for rows in touching]
        for contact, floor in ((on_part, -np.inf), (touching, bottom + grip + JAW_CLEARANCE)):
            if _grips(contact, local, facing, flanks.area_each, min(width, far - near), grip - band.shoulder):
                jaws = [self.trimmed(jaw, local[rows, 1], fixture) for jaw, rows in zip(jaws, contact, strict=True)]
                body = Solid.extrusion(frame, merged(jaws), bottom - _JAW_BELOW, bottom + grip)
                faces = tuple(sorted(set(flanks.face[np.concatenate(contact)].tolist()) - {-1}))
                note = band.note(frame, left, right, finished=floor == -np.inf)
                if loading.is_indexed and not fixture.self_centring:
                    note += " Stand the fixture on a riser, so that the tilted spindle clears the table."
                if packing and width < fixture.jaw_width:
                    note += f" Put a packing piece {width:.0f} mm long on each side, so that both ends stand free."
                return Workholding(fixture, body, frame, grip, note, floor, faces)
        return None


@dataclass(frozen=True, eq=False)
class Flanks:
    """Samples of the upright surface of a workpiece. `face` is the part's face, or -1 on material still to go."""

    points: Array
    normals: Array
    face: Array
    area_each: float

    @staticmethod
    def of(workpiece: Solid, part: Part, up: Array) -> Flanks:
        mesh = workpiece.mesh
        upright = np.flatnonzero((np.abs(mesh.normals @ up) < 0.12) & (mesh.areas > 1e-9))
        if not len(upright):
            return Flanks(np.zeros((0, 3)), np.zeros((0, 3)), np.zeros(0, int), 0.0)
        points, triangle = mesh.sample(_SAMPLES, upright)
        faces = workpiece.faces_on(part)[triangle]
        return Flanks(points, mesh.normals[triangle], faces, float(mesh.areas[upright].sum() / _SAMPLES))

    def closing_directions(self, up: Array, hints: Array) -> list[Array]:
        """The part's own axes, then the normals of its largest flat flanks."""
        # The samples of one triangle follow each other, and sorting rows is slow.
        starts = np.flatnonzero(np.diff(self.normals, axis=0, prepend=np.full((1, 3), 2.0)).any(axis=1))
        normals, kinds = np.unique(np.round(self.normals[starts], 5), axis=0, return_inverse=True)
        counts = np.bincount(kinds.ravel(), np.diff(starts, append=len(self.normals)))
        largest = normals[np.argsort(-counts, kind="stable")[:6]][np.sort(counts)[::-1][:6] > _SAMPLES / 50]
        found: list[Array] = []
        for candidate in (
            *(hint for hint in hints[::-1] if abs(hint @ up) < 1e-3),
            *largest,
            Frame.along(up, hints=hints).x,
        ):
            across = unit(candidate - np.dot(candidate, up) * up)
            if all(abs(across @ other) < 0.999 for other in found):
                found.append(across)
        return found[:4]


@dataclass(eq=False)
class _Band:
    """The lowest `grip` of a workpiece. Its broad body may begin only at the height `shoulder`, as above a boss."""

    loading: Loading
    flanks: Flanks
    grip: float
    shoulder: float = 0.0

    def bounds_in(self, frame: Frame) -> list[float]:
        """The least x and y, and then the greatest."""
        x, y = frame.axes[:2] @ self._corners.T
        return [float(x.min()), float(y.min()), float(x.max()), float(y.max())]

    def outline_in(self, frame: Frame) -> Region:
        turn = (self.loading.frame.axes @ frame.axes.T)[:2, :2]
        return shapely.transform(self._outline, lambda points: points @ turn)

    @cached_property
    def _corners(self) -> Array:
        return self.loading.workpiece.mesh.corners_below(self.loading.up, self.loading.extent[0, 2] + self.grip)

    @cached_property
    def _outline(self) -> Region:
        loading = self.loading
        areas = polygons(loading.workpiece.shadow(loading.frame, high=loading.extent[0, 2] + self.grip))
        return merged(shapely.Polygon(area.exterior) for area in areas)

    def note(self, frame: Frame, left: float, right: float, finished: bool) -> str:
        faces = f"{'finished' if finished else 'unmachined'} faces, {round(right - left, 1):g} mm apart"
        note = f"Grip {round(self.grip - self.shoulder, 1):g} mm deep on {faces}, on parallels."
        if self.shoulder:
            note += f" The parallels go under the broad face, {round(self.shoulder, 2):g} mm above the lowest one."
        low, high = self.loading.workpiece.extent(frame)[:, 0]
        overhang = max(left - low, high - right)
        if overhang > max(_OVERHANG_IN_OPENINGS * (right - left), JAW_THICKNESS):
            note += f" It overhangs a jaw by {overhang:.0f} mm: support it with jacks."
        return note


@dataclass(frozen=True, eq=False)
class _Sides:
    """The depths to try, the usual first, and the ways to close, each with its drawback."""

    height: float
    bands: list[_Band]
    closings: list[tuple[Array, float]]


# Every kind of jaws asks for the same.
@lru_cache(maxsize=1)
def _sides_of(loading: Loading) -> _Sides:
    flanks = Flanks.of(loading.workpiece, loading.part, loading.up)
    height = float((loading.part.mesh.vertices @ loading.up).max() - loading.extent[0, 2])
    bands = [_Band(loading, flanks, grip, shoulder) for grip, shoulder in _depths(loading, height)]
    return _Sides(height, bands, _closings(loading, flanks))


def _depths(loading: Loading, height: float) -> list[tuple[float, float]]:
    """Each grip, with the height of the shoulder that it is meant to pass."""
    if loading.strip:
        return [(loading.strip, 0.0)]
    usual = _usual_grip(height)
    deeper = [share * height for share in (0.4, 0.6, 0.8) if share * height > 1.2 * usual]
    # A tall workpiece is gripped as deep as the jaws go.
    jaws = (fixture for fixture in loading.brief.shop.fixtures if fixture.kind in ("vise", "clamps"))
    full = sorted({fixture.jaw_height for fixture in jaws if not fixture.self_centring and fixture.jaw_height < usual})
    depths = [(grip, 0.0) for grip in (usual, *deeper[:2], usual / 2, *full[::-1], *deeper[2:])]
    if shoulder := _shoulder(loading):
        depths.insert(
            1, (shoulder + min(max((height - shoulder) / 4, _USUAL_GRIP), 0.75 * (height - shoulder)), shoulder)
        )
    return depths


def _shoulder(loading: Loading) -> float:
    """The height of the largest flat face that looks down, if that is broad and not the lowest. Else 0."""
    part, (low, high) = loading.part, loading.extent
    down = part.mesh.normals @ loading.up < -0.9999
    heights, level = np.unique(np.round(part.mesh.centres[down] @ loading.up - low[2], 2), return_inverse=True)
    areas = np.bincount(level, part.mesh.areas[down])
    if not len(areas) or areas.max() < _SHOULDER_SHARE * (high - low)[:2].prod():
        return 0.0
    height = float(heights[areas.argmax()])
    below = loading.workpiece.shadow(loading.frame, high=low[2] + height - TOUCH) if height > _USUAL_GRIP / 2 else None
    # Inside a rim, that face is a cavity's floor.
    return height if below and below.convex_hull.area < (1 - _SHOULDER_SHARE) * (high - low)[:2].prod() else 0.0


def _closings(loading: Loading, flanks: Flanks) -> list[tuple[Array, float]]:
    vertices, requirements = loading.workpiece.mesh.vertices, loading.brief.requirements
    closings = flanks.closing_directions(loading.up, loading.removal.frame.axes)
    closings.sort(key=lambda closing: round(float(np.ptp(vertices @ closing)), 3))
    # The fixed jaw locates best on a datum.
    datums = [face for datum in requirements.datums for face in datum.faces]
    datums += [face for area in requirements.holding_areas for face in area.faces]
    on_datums = flanks.normals[np.isin(flanks.face, datums)]
    closings.sort(key=lambda closing: not (np.abs(on_datums @ closing) > 0.9999).any())
    by_ends = (np.ptp(vertices @ way) > _LONG * np.ptp(vertices @ cross(loading.up, way)) for way in closings)
    return [(closing, _SWINGING if swings else 1.0) for closing, swings in zip(closings, by_ends, strict=True)]


def _packing(loading: Loading, frame: Frame, width: float) -> tuple[float, float] | None:
    """Where jaws close on a blank's faces that stay on the part: the length and the middle that leave its ends free."""
    if loading.candidate.role != "first" or loading.blank.given:
        return None
    blank, part = loading.workpiece.extent(frame), loading.removal.solid.extent(frame)
    length = float(part[1, 1] - part[0, 1]) - 2 * _FREE_END
    if np.abs(blank - part)[:, 0].max() > TOUCH or length < _FREE_END:
        return None
    return min(width, length), float(part[:, 1].mean())


def _usual_grip(height: float) -> float:
    return min(max(height / 4, _USUAL_GRIP), 0.6 * height)


def _bowing(height: float, size: Array) -> float:
    return _BOWING if height < _THIN * size[:2].min() else 1.0


def _grips(contact: list[Array], local: Array, facing: Array, area_each: float, span: float, grip: float) -> bool:
    """Both jaws bear on enough surface, spread along them and across from each other."""
    if min(len(rows) for rows in contact) < 3:
        return False
    lows, highs = (np.array([pick(local[rows], axis=0) for rows in contact]) for pick in (np.min, np.max))
    spread, shared = highs - lows, highs.min(axis=0) - lows.max(axis=0)
    first, second = (facing[rows[:: max(len(rows) // 60, 1)]] for rows in contact)
    opposed = ((first @ second.T) < -0.48).mean()
    return bool(
        min(len(rows) for rows in contact) * area_each > 0.03 * span * grip
        and spread[:, 1].max() > 0.3 * span
        and shared[1] > 0.1 * span
        and shared[2] > -0.3 * grip
        and opposed > 0.1
    )
