"""Where three jaws can grip a workpiece on its axis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from capp.geometry.cutter import ring
from capp.geometry.frames import Array, Frame
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.mapping.blank import JAW_CLEARANCE
from capp.shop.resources import Fixture

ROUND = 0.02
HALF_A_PAD = np.radians(20)
HALF_GAP_IN_RADII = {"collet": 0.05, "chuck": 0.3}
_STATIONS, _SPOKES = 160, 72
_SHORTEST = 0.2
_STEEPEST_TAPER = 0.2
# The steps of three jaws do not close up enough to enter a narrower one.
_NARROWEST_BORE = 20.0


@dataclass(frozen=True)
class Seat:
    """A stretch of the workpiece that three jaws centre: round, or with flats such as a hexagon's.

    It is `awkward` if it tapers, or lies in front of something larger. `flat` is the normal of one flat, in x and y.
    A `bridged` seat has grooves, so jaws must span the whole of it. In a `bore`, they press outward.
    """

    low: float
    high: float
    radii: tuple[float, float]
    awkward: bool = False
    flat: tuple[float, float] | None = None
    bridged: bool = False
    bore: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether ordinary jaws bear on all of it."""
        return not (self.awkward or self.flat or self.bridged)

    def radius_at(self, height: float) -> float:
        return float(np.interp(height, (self.low, self.high), self.radii))

    def covers(self, points: Array) -> bool:
        """Whether jaws here would touch the face with these points (n, 3), which are in the axis's frame."""
        overlaps = points[:, 2].min() < self.high and points[:, 2].max() > self.low
        radii = np.hypot(points[:, 0], points[:, 1])
        touches = radii.min() < self.radii[0] + FIT if self.bore else radii.max() > min(self.radii) - FIT
        return bool(overlaps and touches)


def chuck_for(seat: Seat, fixtures: Iterable[Fixture], off_centre: bool = False) -> Fixture | None:
    """The smallest that takes the seat. A collet closes only on a plain outside diameter that runs true."""
    kinds = ("chuck",) if seat.awkward or seat.flat or seat.bore or off_centre else ("collet", "chuck")
    span, size = (seat.high - seat.low) * seat.bridged, 2 * max(seat.radii)
    fitting = (f for f in fixtures if f.kind in kinds and size <= f.max_opening and span <= f.jaw_height)
    return min(fitting, key=lambda fixture: fixture.max_opening, default=None)


def seats_on(workpiece: Solid, frame: Frame, top: float) -> Iterator[Seat]:
    """Cylinders and slight tapers that are round for a good part of a turn, and prisms that repeat three times."""
    low, high = workpiece.extent(frame)
    heights = _stations(low[2], top)
    far, spokes = 2 * np.abs([low[:2], high[:2]]).max(), ring(1, _SPOKES)
    origins = np.column_stack([np.tile(far * spokes, (len(heights), 1)), np.repeat(heights, len(spokes))])
    origins, inward = frame.to_world(origins), np.tile(-spokes @ frame.axes[:2], (len(heights), 1))
    radii = np.maximum(far - workpiece.rays.distance(origins, inward), 0).reshape(len(heights), -1)
    cylinders = list(_round_seats(heights, radii))
    yield from cylinders
    for one, other in combinations(cylinders, 2):
        if not (one.awkward or other.awkward) and abs(one.radii[0] - other.radii[0]) < ROUND / 2:
            yield Seat(one.low, other.high, max(one.radii, other.radii), bridged=True)
    nearest = np.arange(len(heights)) * _SPOKES + radii.argmin(axis=1)
    normals = workpiece.mesh.normals[workpiece.rays.first_hit(origins[nearest], inward[nearest])] @ frame.axes.T
    yield from _flat_seats(heights, radii, normals)


def bores_in(workpiece: Solid, frame: Frame, top: float) -> Iterator[Seat]:
    """Plain bores with nothing narrower between them and the chuck."""
    heights, spokes = _stations(workpiece.extent(frame)[0, 2], top), ring(1, _SPOKES) @ frame.axes[:2]
    axis = frame.to_world(np.outer(heights, [0, 0, 1]))
    radii = workpiece.rays.distance(np.repeat(axis, _SPOKES, axis=0), np.tile(spokes, (len(axis), 1)))
    radii = np.where(workpiece.contains(axis)[:, None], 0.0, radii.reshape(len(axis), -1))
    narrowest = np.nan_to_num(radii.min(axis=1), posinf=0.0)
    is_round = (radii < narrowest[:, None] + ROUND).mean(axis=1) > 0.75
    is_open = narrowest < np.minimum.accumulate(narrowest) + ROUND
    for first, last in _straight_stretches(narrowest, is_round & is_open & (2 * narrowest > _NARROWEST_BORE - ROUND)):
        own = narrowest[first : last + 1]
        if heights[last] - heights[first] > _SHORTEST and np.ptp(own) < ROUND:
            yield Seat(heights[first], heights[last], (float(own.min()),) * 2, bore=True)


def _stations(bottom: float, top: float) -> Array:
    return np.linspace(bottom, top - 2 * JAW_CLEARANCE * (top - bottom > 2), _STATIONS + 2)[1:-1]


def _round_seats(heights: Array, radii: Array) -> Iterator[Seat]:
    """`radii` has a row of spokes for each height."""
    widest = radii.max(axis=1)
    is_round = ((radii > widest[:, None] - ROUND).mean(axis=1) > 0.25) & (widest > 0)
    for first, last in _straight_stretches(widest, is_round):
        length, ends = heights[last] - heights[first], (float(widest[first]), float(widest[last]))
        flare = abs(ends[1] - ends[0])
        if length > _SHORTEST and flare < _STEEPEST_TAPER * length:
            awkward = bool(flare > ROUND or widest[: last + 1].max() > max(ends) + ROUND)
            yield Seat(heights[first], heights[last], ends if flare > ROUND else (max(ends), max(ends)), awkward)


def _flat_seats(heights: Array, radii: Array, normals: Array) -> Iterator[Seat]:
    """`normals` are those of the surface where it is nearest the axis, at each height."""
    widest, leaning = radii.max(axis=1), normals[:, :2] @ ring(1, _SPOKES).T
    from_axis = radii.min(axis=1) * leaning[np.arange(len(heights)), radii.argmin(axis=1)]
    on_plane = np.abs(radii * leaning - from_axis[:, None]) < ROUND / 2
    is_flat = (on_plane | (leaning < np.cos(HALF_A_PAD))).all(axis=1) & (np.abs(normals[:, 2]) < 1e-3)
    repeats = np.abs(radii - np.roll(radii, _SPOKES // 3, axis=1)).max(axis=1) < ROUND / 2
    for first, last in _straight_stretches(from_axis, is_flat & repeats & (from_axis > 0)):
        radius, behind = float(from_axis[first : last + 1].max()), widest[:first].max(initial=0)
        if heights[last] - heights[first] > _SHORTEST and behind < widest[first:last].max() + FIT:
            yield Seat(heights[first], heights[last], (radius, radius), flat=(normals[first, 0], normals[first, 1]))


def _straight_stretches(radii: Array, usable: Array) -> Iterator[tuple[int, int]]:
    """The first and last of each run of usable radii that lie on a line."""
    start, steps = 0, np.arange(len(radii))

    def is_straight(end: int) -> bool:
        off_first = radii[start : end + 1] - radii[start]
        return bool(np.abs(off_first - steps[: len(off_first)] * (off_first[-1] / (end - start))).max() < ROUND / 2)

    for end in range(1, len(radii) + 1):
        if end == len(radii) or not (usable[start] and usable[end] and is_straight(end)):
            if usable[start]:
                yield start, end - 1
            start = end
