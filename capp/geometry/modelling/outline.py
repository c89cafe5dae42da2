"""Closed outlines of lines and arcs, whose every segment has a name."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.frames import Array, unit
from capp.geometry.planar import Region, segments_in_circle

Point = tuple[float, float]


def point(values: Sequence[float] | Array) -> Point:
    return float(values[0]) + 0.0, float(values[1]) + 0.0


def cross(a: Array, b: Array) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def left_of(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


@dataclass(frozen=True)
class Segment:
    """A line, or an arc through `via`. An arc that ends where it starts is a circle, with `via` opposite."""

    start: Point
    end: Point
    role: str
    via: Point | None = None
    clockwise_circle: bool = False

    @cached_property
    def centre(self) -> Array:
        start, via, end = np.array([self.start, self.via, self.end])
        if self.start == self.end:
            return (start + via) / 2
        a, b = via - start, end - start
        return start + left_of(a * (b @ b) - b * (a @ a)) / (2 * cross(a, b))

    @cached_property
    def radius(self) -> float:
        return math.dist(self.start, self.centre)

    @cached_property
    def turn_rad(self) -> float:
        """Positive counter-clockwise; 0 for a line."""
        if self.via is None:
            return 0.0
        if self.start == self.end:
            return -math.tau if self.clockwise_circle else math.tau
        start, via, end = np.array([self.start, self.via, self.end]) - self.centre
        turn = math.atan2(cross(start, end), start @ end) % math.tau
        return turn if cross(via - start, end - start) > 0 else turn - math.tau

    def tangent(self, at_end: bool) -> Array:
        if self.via is None:
            return unit(np.subtract(self.end, self.start))
        return unit(left_of((self.end if at_end else self.start) - self.centre)) * np.sign(self.turn_rad)

    @cached_property
    def points(self) -> Array:
        if self.via is None:
            return np.array([self.start, self.end])
        x, y = self.start - self.centre
        count = math.ceil(abs(self.turn_rad) / math.tau * segments_in_circle(self.radius)) + 2
        angles = math.atan2(y, x) + np.linspace(0, self.turn_rad, count)
        return self.centre + self.radius * np.column_stack([np.cos(angles), np.sin(angles)])

    def reach(self, direction: Array) -> float:
        """The greatest projection on a direction, of the true curve."""
        farthest = float(max(direction @ self.start, direction @ self.end))
        if self.via is None:
            return farthest
        spoke = self.start - self.centre
        angle = math.atan2(cross(spoke, direction), spoke @ direction) * np.sign(self.turn_rad) % math.tau
        on_arc = angle <= abs(self.turn_rad)
        return float(direction @ self.centre + self.radius * math.hypot(*direction)) if on_arc else farthest

    def reversed(self) -> Segment:
        backward = self.start == self.end and not self.clockwise_circle
        return replace(self, start=self.end, end=self.start, clockwise_circle=backward)

    def mapped(self, scale: Point = (1.0, 1.0), shift: Point = (0.0, 0.0)) -> Segment:
        """Mirrored by scales of 1 and -1, then shifted."""

        def moved(at: Point) -> Point:
            return point(np.multiply(at, scale) + shift)

        backward = self.start == self.end and self.clockwise_circle != (scale[0] * scale[1] < 0)
        return Segment(moved(self.start), moved(self.end), self.role, self.via and moved(self.via), backward)


Loop = tuple[Segment, ...]


def ring_of(loop: Loop) -> Region:
    return shapely.LinearRing(np.vstack([segment.points[:-1] for segment in loop]))


def oriented(loops: Iterable[Loop]) -> tuple[Loop, ...]:
    """The first loop is the outside and the others are islands. The region lies to the left of all that return."""
    return tuple(
        loop if ring_of(loop).is_ccw == (number == 0) else tuple(segment.reversed() for segment in loop[::-1])
        for number, loop in enumerate(loops)
    )


def polygon(corners: Sequence[Point], roles: Sequence[str]) -> Loop:
    """`roles[n]` names the line that starts at `corners[n]`."""
    ends = [*corners[1:], corners[0]]
    return tuple(Segment(point(a), point(b), role) for a, b, role in zip(corners, ends, roles, strict=True))


def circle(radius: float, centre: Point = (0.0, 0.0), role: str = "side") -> Loop:
    start = (centre[0] + radius, centre[1])
    return (Segment(start, start, role, (centre[0] - radius, centre[1])),)


def rectangle(low: Point, high: Point, radius: float = 0.0, square_beside: Iterable[str] = ()) -> Loop:
    """The corners are rounded, except those on the sides named in `square_beside`."""
    roles, square = ("front", "right", "back", "left"), set(square_beside)
    corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])], float)
    headings = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])
    radii = [0.0 if square & {roles[n - 1], roles[n]} else radius for n in range(4)]
    segments = []
    for n, role in enumerate(roles):
        after = (n + 1) % 4
        start, end = corners[n] + radii[n] * headings[n], corners[after] - radii[after] * headings[n]
        if math.dist(start, end) > 1e-7:
            segments.append(Segment(point(start), point(end), role))
        if radii[after]:
            via = corners[after] + radii[after] * (1 - math.sqrt(0.5)) * (headings[after] - headings[n])
            arc_end = corners[after] + radii[after] * headings[after]
            segments.append(Segment(point(end), point(arc_end), "corner", point(via)))
    return tuple(segments)
