"""Round holes as a drill sees them: from which end they can be entered, how deep, and what lies at the bottom."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capp.features.bore import Bore, BoreStep
from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array, Frame, Vector, vector
from capp.geometry.tolerances import FIT
from capp.reach.drilled import circle, is_uneven

# A plain hole above this diameter is milled or turned with the surface around it.
WIDE_HOLE = 26.0
_HOLDER_RADIUS = 12.0
_SHANK_MARGIN = 1.6
_DRILL_POINT_DEG = (95, 150)
# A drill's point copes with a start that is uneven by this share of its diameter, which is a slope of 8°.
_EVEN_ENOUGH = 0.15
# Just above the usual sizes of spot drill.
_ELBOW_ROOMS = (20.5, 12.8, 10.1, 8.1, 6.4, 4.1, 3.2, 2.1, 1.1)


@dataclass(frozen=True)
class Entry:
    """A hole seen from one end. `bottom_point` is where its full diameter ends, and heights count from there.

    `reach` clears a holder, and `shank_reach` only a slim shank. `closed_height` is how far the hole has
    material all round. `faces` includes its drill point or flat bottom.

    Above it lie a `chamfer` of this height, and with it counterbores up to a `stack` of this height. From the top of
    the stack a drill cuts on one side for `drop`. A tool that is `elbow_room` wide gets at that top.
    `outline` has the radius and height of each corner of a wall that draws a thread, from the bottom up.

    Beyond a through hole, `tip_room` is the longest drill point that fits. `ring_rooms` has the free length under
    each of some rings, with that ring's share of the hole's radius.
    """

    direction: Vector
    bottom_point: Vector
    depth: float
    reach: float
    shank_reach: float
    closed_height: float
    bottom: Literal["through", "flat", "cone"]
    tip_angle: float | None
    tip_room: float
    pilot_diameter: float
    faces: tuple[int, ...]
    chamfer: float = 0.0
    stack: float = 0.0
    drop: float = 0.0
    elbow_room: float = math.inf
    outline: tuple[tuple[float, float], ...] = ()
    ring_rooms: tuple[tuple[float, float], ...] = ()

    @property
    def frame(self) -> Frame:
        return Frame.along(self.direction, self.bottom_point)

    @property
    def middle(self) -> Array:
        return np.add(self.bottom_point, np.multiply(self.direction, self.depth / 2))


@dataclass(frozen=True)
class Hole:
    """A hole whose thread is drawn wider than its `diameter` is `widest` there. Only a thread may go outside `core`."""

    diameter: float
    faces: tuple[int, ...]
    entries: tuple[Entry, ...]
    widest: float
    core: float
    out_of_round: float = 0.0


def hole_of(bore: Bore, step: BoreStep, obstacle: Obstacle, face_of_triangle: Array) -> Hole | None:
    """One of the bore's cylinders. None if it is open to neither end."""
    signs = (1, -1) if not step.threaded else (1,) if step.threaded[-1].high > step.high - FIT else (-1,)
    entries = tuple(entry for sign in signs if (entry := _entry(bore, step, sign, obstacle, face_of_triangle)))
    diameter = 2 * step.low_radius
    return Hole(diameter, step.faces, entries, 2 * step.widest_radius, diameter, step.out_of_round) if entries else None


def _entry(bore: Bore, step: BoreStep, sign: int, obstacle: Obstacle, face_of_triangle: Array) -> Entry | None:
    direction, radius = sign * np.array(bore.axis), step.low_radius
    far = step.low if sign > 0 else step.high
    frame = Frame.along(direction, np.array(bore.origin) + far * np.array(bore.axis))
    depth, slim = step.high - step.low, max(radius - FIT - step.out_of_round, 0.7 * radius)

    def around(distance: float, height: float = 0.0) -> Array:
        return circle(frame, distance, height, 16)

    shares, lift = np.repeat([1.0, 0.7, 0.35, 0.0], 16), min(FIT, depth / 2)
    across = np.vstack([around(share * slim, lift) for share in shares[::16]])
    # A thin island, such as the wall between a port and its ring groove, may stand between those rings.
    rim = around(slim, lift)
    has_island = (obstacle.distance(rim, (frame.to_world([0, 0, lift]) - rim) / slim) < slim).any()
    if has_island or obstacle.blocks(across, direction).any():
        return None
    room = obstacle.distance(across, -direction) - lift
    below = _step_beyond(bore, step, sign)
    point_angle = _point_angle(below, radius, sign)
    tip_room = float((room[16:] / (1 - shares[16:])).min())
    ring_rooms = room.reshape(-1, 16).min(axis=1)
    bottom: Literal["through", "flat", "cone"]
    if point_angle and below:
        bottom, faces = "cone", step.faces + below.faces
    elif room[:16].min() > 2 * FIT and tip_room > 0.2 * radius and not _narrows(below, radius, sign):
        bottom, faces = "through", step.faces
    else:
        floors = face_of_triangle[obstacle.bodies[0].first_hit(across[np.abs(room) < FIT / 4], -direction)]
        bottom, faces = "flat", step.faces + tuple(sorted(set(floors.tolist()) & set(bore.flats)))
    # A drill goes on through a chamfer at the exit.
    beyond = below.high - below.low if below and bottom == "through" and not below.is_cylinder else 0.0
    beyond = beyond if ring_rooms.min() > beyond and tip_room > beyond + radius else 0.0

    def top_within(distance: float) -> float:
        points = np.vstack([around(radius + share * (distance - radius)) for share in (0.05, 0.35, 0.7, 1)])
        return max(float(obstacle.height(points, direction).max()), depth) + beyond

    above = _widening(bore, step, sign)
    stack = sum(one.high - one.low for one in above)
    chamfer = above[0].high - above[0].low if above and not above[0].is_cylinder else 0.0
    mouth = max(one.widest_radius + one.out_of_round for one in (step, *above)) + FIT
    heights = np.clip(obstacle.height(circle(frame, mouth), direction), 0, depth + stack)
    uneven = is_uneven(heights, _EVEN_ENOUGH * 2 * mouth)
    reach, top = top_within(max(_HOLDER_RADIUS, step.widest_radius + 1)), depth + stack + beyond + FIT
    rooms = (size for size in _ELBOW_ROOMS if size < 2 * mouth or top_within(size / 2) < top + size / 2)
    narrower = [min(s.low_radius, s.high_radius) for s in bore.steps if s.is_cylinder and s.low_radius < radius - FIT]
    return Entry(
        direction=vector(direction),
        bottom_point=vector(frame.origin - beyond * direction),
        depth=depth + beyond,
        reach=reach,
        shank_reach=top_within(max(_SHANK_MARGIN, step.widest_radius + 0.5)),
        closed_height=float(obstacle.height(around(step.widest_radius + step.out_of_round + FIT), direction).min())
        + beyond,
        bottom=bottom,
        tip_angle=point_angle,
        tip_room=tip_room - beyond if bottom == "through" else 0.0,
        pilot_diameter=2 * max(narrower) if narrower and room[-1] > FIT and bottom != "through" else 0.0,
        faces=faces,
        chamfer=chamfer,
        stack=stack,
        drop=depth + stack - float(heights.min()) + beyond * (not heights.min()) if uneven else 0.0,
        elbow_room=next(rooms, 0.0) if reach > top else math.inf,
        outline=tuple((wide, sign * (along - far) + beyond) for wide, along in _corners(step.threaded)[::sign]),
        ring_rooms=tuple(zip(shares[::16].tolist(), (ring_rooms - beyond).tolist(), strict=True))
        * (bottom == "through"),
    )


def _corners(steps: tuple[BoreStep, ...]) -> list[tuple[float, float]]:
    return [corner for one in steps for corner in ((one.low_radius, one.low), (one.high_radius, one.high))]


def _widening(bore: Bore, step: BoreStep, sign: int) -> list[BoreStep]:
    """The chamfers and counterbores on the way out, as far as holemaking tools make them and not the roughing mill."""
    found, last = [], step
    while (above := _step_beyond(bore, last, -sign)) and above not in found:
        outer = above.high_radius if sign > 0 else above.low_radius
        is_milled = above.is_cylinder and 2 * outer > WIDE_HOLE
        if is_milled or outer < last.widest_radius + (FIT if last is step else -FIT):
            break
        found.append(last := above)
    return found


def _step_beyond(bore: Bore, step: BoreStep, sign: int) -> BoreStep | None:
    for other in bore.steps:
        gap = step.low - other.high if sign > 0 else other.low - step.high
        if other is not step and abs(gap) < FIT:
            return other
    return None


def _narrows(below: BoreStep | None, radius: float, sign: int) -> bool:
    return below is not None and (below.low_radius if sign > 0 else below.high_radius) < radius - FIT


def _point_angle(below: BoreStep | None, radius: float, sign: int) -> float | None:
    if below is None or below.is_cylinder or not _narrows(below, radius, sign):
        return None
    widest, narrowest = max(below.low_radius, below.high_radius), min(below.low_radius, below.high_radius)
    angle = 2 * math.degrees(math.atan2(widest - narrowest, below.high - below.low))
    return (
        round(angle, 2) if abs(widest - radius) < FIT and _DRILL_POINT_DEG[0] <= angle <= _DRILL_POINT_DEG[1] else None
    )
