"""Holding a workpiece in a chuck or collet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from capp.geometry.cutter import Obstacle, ring
from capp.geometry.frames import Frame, unit
from capp.geometry.planar import disc, merged
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.mapping.blank import JAW_CLEARANCE
from capp.setups.hold import Hold, Worksites
from capp.shop.resources import Fixture

_STATIONS = 160
_ROUND = 0.02
_TOOL_ROOM = 3.0
_BLOCKED_COST = 30.0


def hold_on_lathe(
    workpiece: Solid, part: Obstacle, frame: Frame, sites: Worksites, fixtures: Sequence[Fixture], top: float, bar_end: float = 0.0
) -> Hold | None:
    """Jaws on a cylinder below `top` that the work leaves free. `bar_end` is the length that a blank offers."""
    bottom = workpiece.extent(frame)[0, 2]
    bands = [(bottom, bottom + bar_end, workpiece.extent(frame)[1, 0])] if bar_end else _cylinders(workpiece, frame, top)
    local, across = frame.to_local(sites.points), np.abs(sites.directions @ frame.z) < 0.5
    outside = across | ~part.blocks(sites.points + FIT * sites.normals, unit(local * [1, 1, 0]) @ frame.axes)
    best, best_cost = None, np.inf
    for low, high, radius in bands:
        fitting = [f for f in fixtures if f.kind in ("collet", "chuck") and 2 * radius <= f.max_opening]
        for share in (1.0,) if bar_end else (1.0, 0.6, 0.3):
            fixture = min(fitting, key=lambda f: f.max_opening, default=None)
            if fixture is None:
                break
            end = low + share * (high - low)
            start = max(low, end - fixture.jaw_height)
            jaws = _jaws(frame, fixture, radius, start, end)
            floor = end + JAW_CLEARANCE
            behind = local[:, 2] < floor + _TOOL_ROOM * across
            blocked = sites.weights[behind & outside].sum() / max(sites.weights.sum(), 1e-9)
            overhang = (top - end) / (2 * radius) + (top - end) / (end - start) / 3
            cost = _BLOCKED_COST * (blocked + (blocked > 0)) + overhang + 1 / (end - start)
            if cost < best_cost:
                note = f"Grip {end - start:.1f} mm of the ⌀{round(2 * radius - 0.005, 1):g}, standing out {top - end:.1f} mm."
                best, best_cost = Hold(fixture, jaws, frame, end - start, note, floor if bar_end else -np.inf), cost
    return best


def _cylinders(workpiece: Solid, frame: Frame, top: float) -> Iterator[tuple[float, float, float]]:
    """Stretches that are round for most of a turn, with nothing larger between them and the chuck."""
    low, high = workpiece.extent(frame)
    heights = np.linspace(low[2], top, _STATIONS + 2)[1:-1]
    far, spokes = 2 * np.abs([low[:2], high[:2]]).max(), ring(1, 36)
    origins = np.column_stack([np.tile(far * spokes, (len(heights), 1)), np.repeat(heights, len(spokes))])
    inward = np.tile(-spokes @ frame.axes[:2], (len(heights), 1))
    radii = (far - Rays(workpiece.mesh).distance(frame.to_world(origins), inward)).reshape(len(heights), -1)
    widest = radii.max(axis=1)
    share_round = (radii > widest[:, None] - _ROUND).mean(axis=1)
    usable = (share_round > 0.25) & (widest > np.maximum.accumulate(widest) - _ROUND)
    start = 0
    for end in range(1, len(heights) + 1):
        if end == len(heights) or not usable[end] or not usable[start] or abs(widest[end] - widest[start]) > _ROUND:
            stop = min(heights[end - 1], top - 2 * JAW_CLEARANCE)
            if usable[start] and stop - heights[start] > 0.2:
                yield float(heights[start]), float(stop), float(widest[start:end].max())
            start = end


def _jaws(frame: Frame, fixture: Fixture, radius: float, low: float, high: float) -> Solid:
    """A ring in three pieces: a collet, or soft jaws bored to size."""
    outer = radius + min(max(radius / 2, 4.0), 20.0)
    half_gap = 0.05 * radius if fixture.kind == "collet" else 0.3 * radius
    gaps = merged(shapely.LineString([(0, 0), 2 * outer * spoke]).buffer(half_gap) for spoke in ring(1, 3))
    return Solid.extrusion(frame, disc((0, 0), outer) - disc((0, 0), radius + 0.003) - gaps, low, high)
