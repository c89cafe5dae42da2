"""Holding a workpiece in a chuck or collet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from capp.geometry.cutter import Obstacle, ring
from capp.geometry.frames import Array, Frame, unit
from capp.geometry.planar import disc, merged
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.mapping.blank import JAW_CLEARANCE
from capp.setups.hold import Hold, Worksites
from capp.shop.resources import Fixture

_STATIONS = 160
_ROUND = 0.02
_STEEPEST_TAPER = 0.2
_TOOL_ROOM = 3.0
# Drawbacks of a hold, against one for each diameter that the work stands out.
_BLOCKED, _BORED_JAWS = 30.0, 8.0


@dataclass(frozen=True)
class Seat:
    """A round stretch of the workpiece. It is `awkward` if it tapers, or lies in front of something larger."""

    low: float
    high: float
    radii: tuple[float, float]
    awkward: bool = False

    def radius_at(self, height: float) -> float:
        return float(np.interp(height, (self.low, self.high), self.radii))


def hold_on_lathe(
    workpiece: Solid,
    part: Obstacle,
    frame: Frame,
    sites: Worksites,
    fixtures: Sequence[Fixture],
    top: float,
    bar_end: float,
    keep_off: Sequence[Array],
) -> Hold | None:
    """Jaws on a seat below `top` that the work leaves free. `bar_end` is the length that a blank offers.

    `keep_off` holds the points of each face that jaws must not touch.
    """
    (_, _, bottom), (largest, _, _) = workpiece.extent(frame)
    local, across = frame.to_local(sites.points), np.abs(sites.directions @ frame.z) < 0.5
    outside = across | ~part.blocks(sites.points + FIT * sites.normals, unit(local * [1, 1, 0]) @ frame.axes)
    holds = []
    for seat in [Seat(bottom, bottom + bar_end, (largest, largest))] if bar_end else _seats(workpiece, frame, top):
        if any(_lies_on(seat, frame.to_local(points)) for points in keep_off):
            continue
        kinds = ("chuck",) if seat.awkward else ("collet", "chuck")
        fitting = [
            fixture for fixture in fixtures if fixture.kind in kinds and 2 * max(seat.radii) <= fixture.max_opening
        ]
        for share in ((1.0,) if bar_end else (1.0, 0.6, 0.3)) if fitting else ():
            fixture, end = (
                min(fitting, key=lambda fixture: fixture.max_opening),
                seat.low + share * (seat.high - seat.low),
            )
            start = max(seat.low, end - fixture.jaw_height)
            behind = local[:, 2] < end + JAW_CLEARANCE + _TOOL_ROOM * across
            blocked = sites.weights[behind & outside].sum() / max(sites.weights.sum(), 1e-9)
            overhang = (top - end) / (2 * seat.radii[0]) + (top - end + 3) / (end - start) / 3
            holds.append(
                (
                    _BLOCKED * (blocked + (blocked > 0)) + _BORED_JAWS * seat.awkward + overhang,
                    fixture,
                    seat,
                    start,
                    end,
                )
            )
    if not holds:
        return None
    _, fixture, seat, start, end = min(holds, key=lambda hold: hold[0])
    size = round(2 * seat.radius_at(end) - 0.005, 1)
    bored = " in soft jaws bored to suit" * seat.awkward
    note = f"Grip {end - start:.1f} mm of the ⌀{size:g}{bored}, standing out {top - end:.1f} mm."
    return Hold(
        fixture,
        _jaws(frame, fixture, seat, start, end),
        frame,
        end - start,
        note,
        end + JAW_CLEARANCE if bar_end else -np.inf,
    )


def _lies_on(seat: Seat, points: Array) -> bool:
    overlaps = points[:, 2].min() < seat.high and points[:, 2].max() > seat.low
    return bool(overlaps and np.hypot(points[:, 0], points[:, 1]).max() > min(seat.radii) - FIT)


def _seats(workpiece: Solid, frame: Frame, top: float) -> Iterator[Seat]:
    """Cylinders and slight tapers that are round for a good part of a turn."""
    low, high = workpiece.extent(frame)
    heights = np.linspace(low[2], top - 2 * JAW_CLEARANCE * (top - low[2] > 2), _STATIONS + 2)[1:-1]
    far, spokes = 2 * np.abs([low[:2], high[:2]]).max(), ring(1, 72)
    origins = np.column_stack([np.tile(far * spokes, (len(heights), 1)), np.repeat(heights, len(spokes))])
    inward = np.tile(-spokes @ frame.axes[:2], (len(heights), 1))
    radii = np.maximum(far - workpiece.rays.distance(frame.to_world(origins), inward), 0).reshape(len(heights), -1)
    widest = radii.max(axis=1)
    is_round = ((radii > widest[:, None] - _ROUND).mean(axis=1) > 0.25) & (widest > 0)
    start = 0
    for end in range(1, len(heights) + 1):
        stretch = widest[start : end + 1]
        straight = np.abs(stretch - np.linspace(stretch[0], stretch[-1], len(stretch))).max() < _ROUND / 2
        if end == len(heights) or not (is_round[start] and is_round[end] and straight):
            length, ends = heights[end - 1] - heights[start], (float(widest[start]), float(widest[end - 1]))
            flare = abs(ends[1] - ends[0])
            if is_round[start] and length > 0.2 and flare < _STEEPEST_TAPER * length:
                awkward = bool(flare > _ROUND or widest[:end].max() > max(ends) + _ROUND)
                yield Seat(
                    float(heights[start]),
                    float(heights[end - 1]),
                    ends if flare > _ROUND else (max(ends), max(ends)),
                    awkward,
                )
            start = end


def _jaws(frame: Frame, fixture: Fixture, seat: Seat, low: float, high: float) -> Solid:
    """A ring in three pieces."""
    radius = max(seat.radii)
    outer = radius + min(max(radius / 2, 4.0), 20.0)
    half_gap = 0.05 * radius if fixture.kind == "collet" else 0.3 * radius
    gaps = merged(shapely.LineString([(0, 0), 2 * outer * spoke]).buffer(half_gap) for spoke in ring(1, 3))
    bore = [(seat.radius_at(height) + _ROUND / 4, height) for height in (high, low)]
    whole = Solid.revolution(frame, shapely.Polygon([*bore, (outer, low), (outer, high)]))
    return whole - Solid.extrusion(frame, gaps & disc((0, 0), 2 * outer), low - 1, high + 1)
