"""Whether a rotating tool can stand at a place, tested with rays from its surface toward the spindle."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.frames import Array, Frame, cross, unit
from capp.geometry.rays import Rays

_SPOKES = 16
_PUSHES = 6
_TILTS = (0, 0.03, -0.03, 0.06, -0.06, 0.09, -0.09, 0.12, -0.12, 0.16, -0.16)
_TURNS = np.outer([0.005, 0.01, 0.015, 0.02, 0.03, 0.045, 0.07], [1, -1]).ravel()
_LEVEL = 0.02  # a normal that leans less than this from the axis belongs to a floor


@dataclass(frozen=True)
class Obstacle:
    """Everything that a tool must not enter."""

    bodies: Sequence[Rays]

    def blocks(self, origins: Array, directions: ArrayLike) -> Array:
        blocked = self.bodies[0].blocks(origins, directions)
        for body in self.bodies[1:]:
            blocked |= body.blocks(origins, directions)
        return blocked

    def top(self, direction: Array) -> float:
        return max(body.top(direction) for body in self.bodies)

    def distance(self, origins: Array, directions: ArrayLike) -> Array:
        return np.min([body.distance(origins, directions) for body in self.bodies], axis=0)

    def height(self, points: Array, direction: Array) -> Array:
        """How far the obstacle's top lies above each point; minus infinity where nothing is above or below."""
        lift = self.top(direction) + 1 - points @ direction
        return lift - self.distance(points + lift[:, None] * direction, -direction)


@dataclass(frozen=True)
class Cutter:
    """A flat, bull-nose, ball or pointed tool, or one with a cove that rounds edges.

    `stages` holds the height and radius of each wider part above it.
    """

    radius: float
    corner_radius: float = 0.0
    flank_slope: float = 0.0
    tip_radius: float = 0.0
    stages: tuple[tuple[float, float], ...] = ()
    cove_radius: float = 0.0

    def rise(self, distance: ArrayLike) -> Array:
        """The height of the cutting edge above the tip, at a distance from the axis."""
        if self.cove_radius:
            short = np.clip(self.tip_radius + self.cove_radius - np.asarray(distance), 0, self.cove_radius)
            return np.sqrt(self.cove_radius**2 - short**2)
        if self.flank_slope:
            return np.maximum(np.asarray(distance) - self.tip_radius, 0) * self.flank_slope
        into = np.clip(np.asarray(distance) - (self.radius - self.corner_radius), 0, self.corner_radius)
        return self.corner_radius - np.sqrt(self.corner_radius**2 - into**2)

    def distance(self, off_axis: Array, above_tip: Array) -> Array:
        """How far points lie outside the cutting part, or inside it if negative. At a sharp rim it is too little."""
        beyond_rim = off_axis - self.radius
        if self.cove_radius:
            in_cove = self.cove_radius - np.hypot(
                np.minimum(off_axis - self.tip_radius - self.cove_radius, 0), np.maximum(above_tip, 0)
            )
            return np.maximum(np.maximum(beyond_rim, -above_tip), in_cove)
        if self.flank_slope:
            flank = ((off_axis - self.tip_radius) * self.flank_slope - above_tip) / math.hypot(1, self.flank_slope)
            return np.maximum(np.maximum(beyond_rim, -above_tip), flank)
        if not self.corner_radius:
            return np.maximum(beyond_rim, -above_tip)
        across, down = np.maximum(beyond_rim + self.corner_radius, 0), np.maximum(self.corner_radius - above_tip, 0)
        return np.sqrt(across * across + down * down) - self.corner_radius

    @property
    def bare(self) -> Cutter:
        return replace(self, stages=())


@dataclass(frozen=True)
class Approach:
    """A cutter coming from one direction. It may enter the obstacle by `slack`.

    With `dense` rays no thin rib or pin slips between them, which proving a cut needs and choosing a tool does not.
    """

    obstacle: Obstacle
    cutter: Cutter
    direction: Array
    slack: float
    dense: bool = False

    def touches(self, points: Array, normals: Array, thorough: bool = False) -> Array:
        """Whether the tool can cut the surface at each point. The normals point out of the material."""
        if not len(points):
            return np.zeros(0, bool)
        outward = normals - np.outer(normals @ self.direction, self.direction)
        lean = np.linalg.norm(outward, axis=1)
        level = lean < _LEVEL
        outward = np.where(level[:, None], Frame.along(self.direction).x, unit(outward))
        reached = np.zeros(len(points), bool)
        distances = self._contact_distances(np.where(level, 0, lean), thorough)
        for distance in distances:
            todo = np.flatnonzero(~reached)
            reached[todo] = self._fits_beside(points[todo], outward[todo], distance[todo])
        if thorough and len(todo := np.flatnonzero(~reached & ~level)):
            # In a bend of the tool's own radius, a facet's normal misses the bend's centre by up to half a facet.
            sides = self._turned(outward[todo], np.cos(_TURNS), np.sin(_TURNS))
            reached[todo] = self._fits_on_any_side(points[todo], sides, distances[0][todo])
        flat_radius = (
            0.0
            if self.cutter.flank_slope or self.cutter.cove_radius
            else self.cutter.radius - self.cutter.corner_radius
        )
        if flat_radius > self.slack:
            todo = np.flatnonzero(~reached & (level | thorough))
            start = np.where(level[todo, None], 0, flat_radius * outward[todo])
            reached[todo] = self._fits_after_sliding(points[todo], outward[todo], start, flat_radius)
            todo = np.flatnonzero(~reached & level)
            reached[todo] = self._fits_around(points[todo], outward[todo], flat_radius, 8)
            if thorough and self.cutter.corner_radius and len(todo := np.flatnonzero(~reached)):
                reached[todo] = self._fits_after_seating(points[todo], outward[todo], lean[todo])
        elif self.cutter.cove_radius:
            # At the top of a rounded edge the normal does not tell on which side the edge falls away.
            todo, rim = np.flatnonzero(~reached & level), self.cutter.tip_radius + self.cutter.cove_radius
            reached[todo] = self._fits_around(points[todo], outward[todo], rim, _SPOKES)
        elif self.cutter.flank_slope:
            # The flat of a point covers a floor from whichever side has room.
            todo = np.flatnonzero(~reached & level)
            reached[todo] = self._fits_around(points[todo], outward[todo], self.cutter.tip_radius, _SPOKES)
        elif thorough and self.cutter.corner_radius:
            todo = np.flatnonzero(~reached)
            reached[todo] = self._fits_after_rolling(points[todo], normals[todo], outward[todo])
        is_ball = self.cutter.corner_radius >= self.cutter.radius
        for share in (1.0, 0.7, 0.35) if thorough and (self.dense or not is_ball) else ():
            if not len(todo := np.flatnonzero(~reached)):
                break
            reached[todo] = self._fits_around(points[todo], outward[todo], share * self.cutter.radius, 24)
        return reached

    def tips_touching(self, points: Array, normals: Array) -> Array:
        """Where the tip stands as the tool lies against the surface, for those points at which it is free there."""
        outward = normals - np.outer(normals @ self.direction, self.direction)
        lean = np.linalg.norm(outward, axis=1)
        points, outward, lean = (values[lean >= _LEVEL] for values in (points, unit(outward), lean))
        distance = self._contact_distances(lean, thorough=False)[0]
        tips = points + distance[:, None] * outward - self.cutter.rise(distance)[:, None] * self.direction
        return np.asarray(tips[self.fits(tips, outward)])

    def holder_must_strike(self, points: Array) -> Array:
        """Wherever the tool stands to cover a point, its holder covers a ring around it."""
        strikes, axes = np.zeros(len(points), bool), Frame.along(self.direction).axes
        top = self.obstacle.top(self.direction)
        for height, radius in self.cutter.stages:
            rows, spare = (
                np.flatnonzero(points @ self.direction + height < top),
                radius - self.cutter.radius - self.slack,
            )
            around = (
                np.vstack([ring(spare, _SPOKES), ring(spare / 2, 8)]) @ axes[:2]
                + (height + self.slack) * self.direction
            )
            blocked = self.obstacle.blocks((points[rows, None] + around).reshape(-1, 3), self.direction)
            strikes[rows] |= blocked.reshape(len(rows), len(around)).any(axis=1)
        return strikes

    def lowest_tips(self, points: Array) -> Array:
        """The height below which the holder keeps the tip, wherever the tool stands to cover each point."""
        lowest, axes = np.full(len(points), -np.inf), Frame.along(self.direction).axes
        for length, radius in self.cutter.stages:
            around = points[:, None] + ring(radius - self.cutter.radius - self.slack, _SPOKES) @ axes[:2]
            tops = self.obstacle.height(around.reshape(-1, 3), self.direction).reshape(len(points), -1).max(axis=1)
            lowest = np.maximum(lowest, points @ self.direction + tops - length)
        return lowest

    def fits(self, tips: Array, outward: Array) -> Array:
        """Whether the tool stands free with its tip at each place. `outward` turns the pattern of rays."""
        free, heights = np.ones(len(tips), bool), tips @ self.direction
        places = np.empty((len(tips), 12))
        places[:, :3], places[:, 3:6] = outward, outward @ self._quarter_turn
        places[:, 6:9], places[:, 9:] = self.direction, tips
        for pattern in _patterns(self.cutter, self.slack, self.dense):
            if not free.any():
                break
            for body in self.obstacle.bodies:
                if len(todo := np.flatnonzero(free & (heights < body.top(self.direction) - pattern.lowest))):
                    blocked = body.blocks((places[todo] @ pattern.placing).reshape(-1, 3), self.direction)
                    free[todo] = ~blocked.reshape(len(todo), -1).any(axis=1)
        return free

    @cached_property
    def _quarter_turn(self) -> Array:
        return cross(self.direction, np.eye(3))

    def _contact_distances(self, lean: Array, thorough: bool) -> list[Array]:
        cutter = self.cutter
        # A facet's normal is off by some degrees, which matters where the tool has the surface's own radius.
        leans = [
            np.sin(np.clip(np.arcsin(np.minimum(lean, 1)) + tilt, 0, np.pi / 2))
            for tilt in _TILTS[: None if thorough else 1]
        ]
        if cutter.cove_radius:
            return [cutter.tip_radius + cutter.cove_radius * (1 - tilted) for tilted in leans]
        if 0 < cutter.corner_radius < cutter.radius:
            return [cutter.radius - cutter.corner_radius * (1 - tilted) for tilted in leans]
        if cutter.flank_slope:
            return [np.full(len(lean), max(cutter.tip_radius, share * cutter.radius)) for share in (0, 0.3, 0.6, 1)]
        return [np.where(lean > 0, cutter.radius - cutter.corner_radius * (1 - lean), 0.0)]

    def _fits_beside(self, points: Array, outward: Array, distance: Array) -> Array:
        tips = points + distance[:, None] * outward - self.cutter.rise(distance)[:, None] * self.direction
        return self.fits(tips, outward)

    def _fits_around(self, points: Array, outward: Array, distance: float, count: int) -> Array:
        return self._fits_on_any_side(points, self._compass(outward, count), np.full(len(points), distance))

    def _fits_on_any_side(self, points: Array, sides: Array, distance: Array) -> Array:
        """`sides` (n, m, 3) has several ways out from each point."""
        count = sides.shape[1]
        free = self._fits_beside(np.repeat(points, count, axis=0), sides.reshape(-1, 3), np.repeat(distance, count))
        return np.any(free.reshape(len(points), count), axis=1)

    def _fits_after_sliding(self, points: Array, outward: Array, start: Array, limit: float) -> Array:
        """Pushing the tool off the walls finds the middle of a slot or corner that is no wider than it."""
        lift = (self.cutter.corner_radius + 2 * self.slack) * self.direction
        # Just under a wall's top, the lifted tool would not feel it.
        no_wall = self.obstacle.distance(points + lift + start, -outward) > 1.5 * self.cutter.radius
        lift = np.where((no_wall & start.any(axis=1))[:, None], 0, lift)
        centres = self._pushed_clear(points + lift, start, limit, self._compass(outward, 2 * _SPOKES))
        return self.fits(centres - lift, outward)

    def _fits_after_seating(self, points: Array, outward: Array, lean: Array) -> Array:
        """The same for a bull nose in a fillet of its own radius: it is pushed off the walls and set on the floor."""
        cutter, up = self.cutter, self.direction
        distance = cutter.radius - cutter.corner_radius * (1 - lean)
        lift = cutter.corner_radius + 2 * self.slack
        centres = points + distance[:, None] * outward + (lift - cutter.rise(distance))[:, None] * up
        # It starts a little into the wall, as nothing would pull it back from too far out.
        centres = self._pushed_clear(
            centres, -cutter.radius / 4 * outward, cutter.radius, self._compass(outward, 2 * _SPOKES)
        )
        tips = centres - np.minimum(self.obstacle.distance(centres, -up), 1.2 * lift)[:, None] * up
        above = (points - tips) @ up
        off_axis = np.linalg.norm(points - tips - above[:, None] * up, axis=1)
        return np.asarray((cutter.distance(off_axis, above) < self.slack / 2) & self.fits(tips, outward))

    def _fits_after_rolling(self, points: Array, normals: Array, outward: Array) -> Array:
        """The same for a ball in a fillet of its own radius, where a facet's normal misses the centre."""
        compass, radius = self._compass(outward, _SPOKES), self.cutter.radius
        spokes = np.hstack([np.cos(dip) * compass - np.sin(dip) * self.direction for dip in (0, 0.4, 0.8, 1.2, 1.55)])
        return self.fits(
            self._pushed_clear(points, radius * normals, radius, spokes) - radius * self.direction, outward
        )

    def _pushed_clear(self, anchors: Array, start: Array, limit: float, spokes: Array) -> Array:
        """Centres pushed off whatever is nearest, but never further than `limit` from their anchors."""
        shift, moving = start.copy(), np.arange(len(anchors))
        for _ in range(_PUSHES):
            origins = np.repeat((anchors + shift)[moving], spokes.shape[1], axis=0)
            room = self.obstacle.distance(origins, spokes[moving].reshape(-1, 3)).reshape(-1, spokes.shape[1])
            push = np.maximum(self.cutter.radius - room.min(axis=1), 0)
            moved = shift[moving] - push[:, None] * spokes[moving, room.argmin(axis=1)]
            moved *= np.minimum((limit + self.slack / 3) / np.maximum(np.linalg.norm(moved, axis=1), 1e-9), 1)[:, None]
            going_on = np.linalg.norm(moved - shift[moving], axis=1) > self.slack / 8
            shift[moving] = moved
            if not len(moving := moving[going_on]):
                break
        return anchors + shift

    def _compass(self, outward: Array, count: int) -> Array:
        return self._turned(outward, *ring(1.0, count).T)

    def _turned(self, outward: Array, cosine: Array, sine: Array) -> Array:
        """(n, m, 3): each direction, turned about the tool's axis by each of these angles."""
        sideways = outward @ self._quarter_turn
        return cosine[None, :, None] * outward[:, None] + sine[None, :, None] * sideways[:, None]


def ring(radius: float, count: int) -> Array:
    return radius * _unit_ring(count)


@lru_cache(maxsize=64)
def _unit_ring(count: int) -> Array:
    angle = np.arange(count) * (2 * np.pi / count)
    return np.column_stack([np.cos(angle), np.sin(angle)])


class _Pattern:
    """Points on a tool. `placing` takes a row of the tool's three axes and its tip to a row of all the points."""

    def __init__(self, points: Array):
        self.lowest = float(points[:, 2].min())
        self.placing = np.kron(np.vstack([points.T, np.ones(len(points))]), np.eye(3))


@lru_cache(maxsize=512)
def _patterns(cutter: Cutter, slack: float, dense: bool) -> list[_Pattern]:
    """Points on the tool, slimmed by the slack, in the order in which they most often find an obstacle."""
    slim = max(cutter.radius - slack, cutter.radius / 2)
    inner = replace(cutter, radius=slim, corner_radius=max(cutter.corner_radius - (cutter.radius - slim), 0))
    if cutter.cove_radius:
        inner = replace(inner, tip_radius=cutter.tip_radius - slack)
    raised = slack * np.hypot(1, cutter.flank_slope)

    def circle(radius: float, count: int, height: float) -> Array:
        return np.column_stack([ring(radius, count), np.full(count, height)])

    def on_edge(share: float, count: int) -> Array:
        return circle(share * slim, count, float(inner.rise(share * slim)) + raised)

    rim = on_edge(1, _SPOKES)
    shaped = cutter.corner_radius or cutter.flank_slope or cutter.cove_radius
    face = [on_edge(0.9, 12), on_edge(0.7, 8), on_edge(0.4, 8)] if shaped else [on_edge(0.55, 6)]
    face += [on_edge(inner.tip_radius / slim, 12)] if cutter.cove_radius else []
    patterns = [rim[::4], np.delete(rim, np.s_[::4], axis=0), np.vstack([*face, on_edge(0, 1)])]
    for height, widest in cutter.stages:
        rings = ((widest - slack, 3 * _SPOKES if dense else _SPOKES), ((widest + cutter.radius) / 2, 8))
        patterns.append(np.vstack([circle(radius, count, height + slack) for radius, count in rings]))
    if dense:
        patterns.append(np.vstack([on_edge(step / 7, 6 * step + 1) for step in range(1, 8)]))
    return [_Pattern(points) for points in patterns]
