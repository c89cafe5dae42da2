"""Outlines extruded or revolved, and where they stand."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.frames import Array, Frame, Vector, vector
from capp.geometry.modelling.outline import Loop, Segment, oriented


@dataclass(frozen=True)
class Place:
    """An origin with three axes that may be left-handed, as on the bottom of a block, where u and v stay x and y.

    `letters` says by which of x, y and z a part file calls u and v.
    """

    origin: Vector = (0.0, 0.0, 0.0)
    u: Vector = (1.0, 0.0, 0.0)
    v: Vector = (0.0, 1.0, 0.0)
    n: Vector = (0.0, 0.0, 1.0)
    letters: str = "xy"

    @staticmethod
    def of(origin: ArrayLike, axes: ArrayLike, letters: str = "xy") -> Place:
        # Rounding keeps faces that should be coplanar exactly so after a quarter turn.
        u, v, n = np.round(np.asarray(axes, float), 14)
        return Place(vector(np.round(np.asarray(origin, float), 11)), vector(u), vector(v), vector(n), letters)

    @cached_property
    def axes(self) -> Array:
        return np.array([self.u, self.v, self.n])

    @cached_property
    def is_left_handed(self) -> bool:
        return bool(np.linalg.det(self.axes) < 0)

    def to_world(self, local: ArrayLike) -> Array:
        return np.asarray(local, float) @ self.axes + self.origin

    def to_local(self, points: ArrayLike) -> Array:
        return (np.asarray(points, float) - self.origin) @ self.axes.T

    def shifted(self, local: ArrayLike) -> Place:
        return Place.of(self.to_world(local), self.axes, self.letters)

    def turned(self, degrees: float, first: int = 0, second: int = 1) -> Place:
        """With the axis numbered `first` turned toward the one numbered `second`."""
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        axes = self.axes.copy()
        axes[[first, second]] = np.array([[cos, sin], [-sin, cos]]) @ axes[[first, second]]
        return Place.of(self.origin, axes, self.letters)


@dataclass(frozen=True)
class Form:
    """A shape about its own origin.

    With no `turn_rad`, the loops lie in (u, v) and are extruded from `low` to `high`, where the faces are named
    by `ends`. Otherwise they lie in (radius, n) and are turned from u toward v.
    `floor_radius` rounds the edges at `low`, except those of the walls in `square_walls`.
    """

    loops: tuple[Loop, ...]
    low: float = 0.0
    high: float = 0.0
    turn_rad: float = 0.0
    ends: tuple[str, str] = ("bottom", "top")
    floor_radius: float = 0.0
    square_walls: tuple[str, ...] = ()

    @property
    def segments(self) -> list[Segment]:
        return [segment for loop in self.loops for segment in loop]


@dataclass(frozen=True)
class Sweep:
    place: Place
    form: Form

    def right_handed(self) -> tuple[Frame, Form]:
        frame, form = Frame(self.place.origin, self.place.u, self.place.n), self.form
        if not self.place.is_left_handed or form.turn_rad == math.tau:
            return frame, form
        if form.turn_rad:
            return frame, replace(form, turn_rad=-form.turn_rad)
        mirrored = (tuple(segment.mapped((1.0, -1.0)) for segment in loop) for loop in form.loops)
        return frame, replace(form, loops=oriented(mirrored))

    def reach(self, direction: ArrayLike) -> float:
        """The greatest projection on a world direction. A part of a turn counts as a whole one."""
        u, v, n = self.place.axes @ direction
        outside, base = self.form.loops[0], float(np.dot(self.place.origin, direction))
        if self.form.turn_rad:
            return base + max(segment.reach(np.array([math.hypot(u, v), n])) for segment in outside)
        ends = max(n * self.form.low, n * self.form.high)
        return base + ends + max(segment.reach(np.array([u, v])) for segment in outside)
