"""Whether a rotating tool can stand at a place, tested with rays from its surface toward the spindle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.frames import Array, Frame, unit
from capp.geometry.rays import Rays

_SPOKES = 16
_LEVEL = 0.02  # a normal that leans less than this from the axis belongs to a floor


@dataclass(frozen=True)
class Obstacle:
    """Everything that a tool must not enter."""

    bodies: Sequence[Rays]

    def blocks(self, origins: Array, directions: ArrayLike) -> Array:
        return np.isfinite(self.distance(origins, directions))

    def distance(self, origins: Array, directions: ArrayLike) -> Array:
        return np.min([body.distance(origins, directions) for body in self.bodies], axis=0)

    def height(self, points: Array, direction: Array) -> Array:
        """How far the obstacle's top lies above each point; minus infinity where nothing is above or below."""
        top = max(body.top(direction) for body in self.bodies) + 1
        lift = top - points @ direction
        return lift - self.distance(points + lift[:, None] * direction, -direction)


@dataclass(frozen=True)
class Cutter:
    """A flat, bull-nose, ball or pointed tool. `stages` holds the height and radius of each wider part above it."""

    radius: float
    corner_radius: float = 0.0
    flank_slope: float = 0.0
    tip_radius: float = 0.0
    stages: tuple[tuple[float, float], ...] = ()

    def rise(self, distance: ArrayLike) -> Array:
        """The height of the cutting edge above the tip, at a distance from the axis."""
        if self.flank_slope:
            return np.maximum(np.asarray(distance) - self.tip_radius, 0) * self.flank_slope
        into = np.clip(np.asarray(distance) - (self.radius - self.corner_radius), 0, self.corner_radius)
        return self.corner_radius - np.sqrt(self.corner_radius**2 - into**2)

    @property
    def bare(self) -> Cutter:
        return replace(self, stages=())


@dataclass(frozen=True)
class Approach:
    """A cutter coming from one direction. It may enter the obstacle by `slack`."""

    obstacle: Obstacle
    cutter: Cutter
    direction: Array
    slack: float

    def touches(self, points: Array, normals: Array, thorough: bool = False) -> Array:
        """Whether the tool can cut the surface at each point. The normals point out of the material."""
        outward = normals - np.outer(normals @ self.direction, self.direction)
        lean = np.linalg.norm(outward, axis=1)
        level = lean < _LEVEL
        outward = np.where(level[:, None], Frame.along(self.direction).x, unit(outward))
        reached = np.zeros(len(points), bool)
        for distance in self._contact_distances(np.where(level, 0, lean)):
            todo = np.flatnonzero(~reached)
            reached[todo] = self._fits_beside(points[todo], outward[todo], distance[todo])
        flat_radius = self.cutter.tip_radius if self.cutter.flank_slope else self.cutter.radius - self.cutter.corner_radius
        if flat_radius > self.slack:
            todo = np.flatnonzero(~reached & (level | thorough))
            reached[todo] = self._fits_after_sliding(points[todo], outward[todo], flat_radius)
            todo = np.flatnonzero(~reached & level)
            reached[todo] = self._fits_around(points[todo], outward[todo], flat_radius, 8)
        for share in (1.0, 0.7, 0.35) if thorough else ():
            todo = np.flatnonzero(~reached)
            reached[todo] = self._fits_around(points[todo], outward[todo], share * self.cutter.radius, 24)
        return reached

    def fits(self, tips: Array, outward: Array) -> Array:
        """Whether the tool stands free with its tip at each place. `outward` turns the pattern of rays."""
        sideways = np.cross(self.direction, outward)
        free = np.ones(len(tips), bool)
        for pattern in _patterns(self.cutter, self.slack):
            todo = np.flatnonzero(free)
            origins = (
                tips[todo, None]
                + pattern[None, :, :1] * outward[todo, None]
                + pattern[None, :, 1:2] * sideways[todo, None]
                + pattern[None, :, 2:] * self.direction
            )
            blocked = self.obstacle.blocks(origins.reshape(-1, 3), self.direction)
            free[todo] = ~blocked.reshape(len(todo), len(pattern)).any(axis=1)
        return free

    def _contact_distances(self, lean: Array) -> list[Array]:
        cutter = self.cutter
        if cutter.flank_slope:
            return [np.full(len(lean), max(cutter.tip_radius, share * cutter.radius)) for share in (0, 0.3, 0.6, 1)]
        return [np.where(lean > 0, cutter.radius - cutter.corner_radius * (1 - lean), 0.0)]

    def _fits_beside(self, points: Array, outward: Array, distance: Array) -> Array:
        tips = points + distance[:, None] * outward - self.cutter.rise(distance)[:, None] * self.direction
        return self.fits(tips, outward)

    def _fits_around(self, points: Array, outward: Array, distance: float, count: int) -> Array:
        sides = self._compass(outward, count).reshape(-1, 3)
        free = self._fits_beside(np.repeat(points, count, axis=0), sides, np.full(len(sides), distance))
        return free.reshape(len(points), count).any(axis=1)

    def _fits_after_sliding(self, points: Array, outward: Array, limit: float) -> Array:
        """Push the tool off the walls around it, which finds the middle of a slot that is no wider than the tool."""
        spokes = self._compass(outward, 2 * _SPOKES)
        lift = (self.cutter.corner_radius + 2 * self.slack) * self.direction
        shift, rows = np.zeros_like(points), np.arange(len(points))
        for _ in range(4):
            origins = np.repeat(points + shift + lift, 2 * _SPOKES, axis=0)
            room = self.obstacle.distance(origins, spokes.reshape(-1, 3)).reshape(len(points), 2 * _SPOKES)
            nearest = room.argmin(axis=1)
            shift -= np.maximum(self.cutter.radius - room[rows, nearest], 0)[:, None] * spokes[rows, nearest]
        near_enough = np.flatnonzero(np.linalg.norm(shift, axis=1) <= limit + self.slack)
        free = np.zeros(len(points), bool)
        free[near_enough] = self.fits((points + shift)[near_enough], outward[near_enough])
        return free

    def _compass(self, outward: Array, count: int) -> Array:
        cosine, sine = ring(1.0, count).T
        sideways = np.cross(self.direction, outward)
        return cosine[None, :, None] * outward[:, None] + sine[None, :, None] * sideways[:, None]


def ring(radius: float, count: int) -> Array:
    angle = np.arange(count) * (2 * np.pi / count)
    return radius * np.column_stack([np.cos(angle), np.sin(angle)])


@lru_cache(maxsize=512)
def _patterns(cutter: Cutter, slack: float) -> list[Array]:
    """Points on the tool, slimmed by the slack, in the order in which they most often find an obstacle."""
    slim = max(cutter.radius - slack, cutter.radius / 2)
    inner = replace(cutter, radius=slim, corner_radius=max(cutter.corner_radius - (cutter.radius - slim), 0))
    raised = slack * np.hypot(1, cutter.flank_slope)

    def circle(radius: float, count: int, height: float) -> Array:
        return np.column_stack([ring(radius, count), np.full(count, height)])

    def on_edge(share: float, count: int) -> Array:
        return circle(share * slim, count, float(inner.rise(share * slim)) + raised)

    rim = on_edge(1, _SPOKES)
    shaped = cutter.corner_radius or cutter.flank_slope
    face = [on_edge(0.9, 12), on_edge(0.7, 8), on_edge(0.4, 8)] if shaped else [on_edge(0.55, 6)]
    holder = [
        circle(radius, count, height + slack)
        for height, widest in cutter.stages
        for radius, count in ((widest - slack, _SPOKES), ((widest + cutter.radius) / 2, 8))
    ]
    return [rim[::4], np.delete(rim, np.s_[::4], axis=0), np.vstack([*face, on_edge(0, 1), *holder])]
