"""Lines, circles and splines in space. `points` runs along each, from its start to its end."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from capp.geometry.exact.arrays import across, cross, lengths
from capp.geometry.exact.entities import Entities, reals, references
from capp.geometry.frames import Array

_STEP_RAD = 0.1


@dataclass(frozen=True, eq=False)
class Straight:
    points: Array

    def write(self, out: Entities) -> int:
        span = self.points[-1] - self.points[0]
        direction = out.add(f"VECTOR('',#{out.direction(span / math.sqrt(span @ span))},1.)")
        return out.add(f"LINE('',#{out.point(self.points[0])},#{direction})")


@dataclass(frozen=True, eq=False)
class Circle:
    """It runs counter-clockwise about its axis."""

    points: Array
    centre: Array
    axis: Array
    radius: float

    @staticmethod
    def about(origin: Array, axis: Array, path: Array) -> Circle:
        """The arc about an axis between a path's ends, which goes as far round as the path does."""
        x = across(axis)
        basis = np.array([x, cross(axis, x)])
        local = path - origin
        flat = local @ basis[0] + 1j * (local @ basis[1])
        sweep = float(np.angle(flat[1:] * flat[:-1].conj()).sum())
        radius = float(abs(flat[0]) + abs(flat[-1])) / 2
        centre = origin + (local[0] + local[-1]) @ axis / 2 * axis
        count = int(abs(sweep) / _STEP_RAD) + 2
        turned = radius * np.exp(1j * (np.angle(flat[0]) + np.arange(count + 1) * (sweep / count)))
        return Circle(
            centre + turned.view(float).reshape(-1, 2) @ basis, centre, math.copysign(1, sweep) * axis, radius
        )

    def write(self, out: Entities) -> int:
        return out.add(f"CIRCLE('',#{out.placement(self.centre, self.axis, across(self.axis))},{self.radius:.9f})")


@dataclass(frozen=True, eq=False)
class Spline:
    """A cubic through at least three points, with the tangent of the parabola through each and its neighbours."""

    points: Array

    def write(self, out: Entities) -> int:
        points = self.points
        steps = lengths(np.diff(points, axis=0))[:, None]
        knots = np.concatenate([[0], np.cumsum(steps)])
        tangents = np.gradient(points, knots, axis=0, edge_order=2)
        inner = np.stack([points[:-1] + tangents[:-1] * steps / 3, points[1:] - tangents[1:] * steps / 3], axis=1)
        poles = references([out.point(pole) for pole in (points[0], *inner.reshape(-1, 3), points[-1])])
        repeats = "4," + "2," * (len(points) - 2) + "4"
        return out.add(
            f"B_SPLINE_CURVE_WITH_KNOTS('',3,{poles},.UNSPECIFIED.,.F.,.F.,({repeats}),{reals(knots)},.UNSPECIFIED.)"
        )


Curve = Straight | Circle | Spline
