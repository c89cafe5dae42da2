"""Lines, circles and splines in space. `points` runs along each, from its start to its end."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.exact.arrays import across, cross, lengths, travelled
from capp.geometry.exact.entities import Entities, reals, references
from capp.geometry.frames import Array

_STEP_RAD = 0.3
_SAG = 0.003
_QUARTERS = np.array([[0.25], [0.5], [0.75]])


@dataclass(frozen=True, eq=False)
class Straight:
    points: Array

    @property
    def probes(self) -> Array:
        """Where the curve may stray most from its surfaces."""
        return self.points[0] + _QUARTERS * (self.points[-1] - self.points[0])

    def at(self, shares: Array) -> Array:
        """The points at these shares of the curve's length."""
        return np.asarray(self.points[0] + shares[:, None] * (self.points[-1] - self.points[0]))

    def write(self, out: Entities) -> int:
        span = self.points[-1] - self.points[0]
        # Two corners can settle on one spot. Whether the solid is still valid is for the proof to say.
        along = span / math.sqrt(span @ span) if span.any() else (1.0, 0.0, 0.0)
        direction = out.shared(f"VECTOR('',#{out.direction(along)},1.)")
        return out.add(f"LINE('',#{out.point(self.points[0])},#{direction})")


@dataclass(frozen=True, eq=False)
class Circle:
    """It runs counter-clockwise about its axis."""

    points: Array
    centre: Array
    axis: Array
    radius: float

    @staticmethod
    def about(centre: Array, axis: Array, radius: float, path: Array, from_seam: bool = False) -> Circle:
        """The arc that goes as far round as the path does, from the path's start or else from the seam."""
        x = across(axis)
        basis = np.array([x, cross(axis, x)])
        flat = ((path - centre) @ basis.T).view(complex)[:, 0]
        turns = flat[1:] * flat[:-1].conj()
        sweep = float(np.arctan2(turns.imag, turns.real).sum())
        start = 0.0 if from_seam else cmath.phase(flat[0])
        count = int(abs(sweep) / min(_STEP_RAD, math.sqrt(8 * _SAG / max(radius, _SAG)))) + 2
        turned = radius * np.exp(1j * (start + np.arange(count + 1) * (sweep / count)))
        return Circle(
            centre + turned.view(float).reshape(-1, 2) @ basis, centre, math.copysign(1, sweep) * axis, radius
        )

    @staticmethod
    def through(first: Array, second: Array, path: Array) -> Circle | None:
        """The circle through a path's start and two more points, unless they are in line."""
        a, b = first - path[0], second - path[0]
        normal = cross(a, b)
        if (size := normal @ normal) < 1e-18:
            return None
        spoke = cross((a @ a) * b - (b @ b) * a, normal) / (2 * size)
        return Circle.about(path[0] + spoke, normal / math.sqrt(size), math.sqrt(spoke @ spoke), path)

    @property
    def probes(self) -> Array:
        return self.points

    def at(self, shares: Array) -> Array:
        spoke, chord = self.points[0] - self.centre, math.dist(self.points[0], self.points[1])
        sweep = (len(self.points) - 1) * 2 * math.asin(min(chord / max(2 * self.radius, 1e-12), 1))
        turns = sweep * shares[:, None]
        return self.centre + np.cos(turns) * spoke + np.sin(turns) * cross(self.axis, spoke)

    def write(self, out: Entities) -> int:
        return out.add(f"CIRCLE('',#{out.placement(self.centre, self.axis, across(self.axis))},{self.radius:.11f})")


@dataclass(frozen=True, eq=False)
class Spline:
    """A cubic through at least three points, with the tangent of the parabola through each and its neighbours."""

    points: Array

    @cached_property
    def _poles(self) -> Array:
        """Four for each span."""
        starts, ends = self.points[:-1], self.points[1:]
        steps = lengths(ends - starts)[:, None]
        chords = (ends - starts) / steps
        inner = (steps[1:] * chords[:-1] + steps[:-1] * chords[1:]) / (steps[:-1] + steps[1:])
        tangents = np.concatenate([2 * chords[:1] - inner[:1], inner, 2 * chords[-1:] - inner[-1:]])
        return np.stack([starts, starts + tangents[:-1] * steps / 3, ends - tangents[1:] * steps / 3, ends], axis=1)

    @property
    def quarters(self) -> Array:
        """For each span, the points at a quarter, a half and three quarters of it."""
        return _bernstein(_QUARTERS) @ self._poles

    def at(self, shares: Array) -> Array:
        knots = travelled(self.points)
        places = np.interp(shares * knots[-1], knots, np.arange(len(knots)))
        span = np.minimum(places.astype(int), len(knots) - 2)
        return np.asarray((_bernstein((places - span)[:, None])[:, None] @ self._poles[span])[:, 0])

    @property
    def probes(self) -> Array:
        return np.concatenate([self.points, self.quarters.reshape(-1, 3)])

    def write(self, out: Entities) -> int:
        points, knots = self.points, travelled(self.points)
        poles = references(
            [out.point(points[0]), *out.points(self._poles[:, 1:3].reshape(-1, 3)), out.point(points[-1])]
        )
        repeats = "4," + "2," * (len(points) - 2) + "4"
        return out.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',3,{poles},.UNSPECIFIED.,.F.,.F.,({repeats}),{reals(knots)},.UNSPECIFIED.)"
        )


def _bernstein(t: Array) -> Array:
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


Curve = Straight | Circle | Spline
