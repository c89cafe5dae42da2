"""A numbered set of surfaces, with distances to them and points that lie on several at once."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from capp.geometry.exact.arrays import dots, groups, lengths
from capp.geometry.exact.freeform import Freeform
from capp.geometry.exact.relief import Relief
from capp.geometry.frames import Array
from capp.geometry.part import Surface

TrueSurface = Surface | Freeform | Relief

# In a cusp, an error across the curves moves their crossing a hundred times as far along them.
_SETTLED = 1e-10
_FREEFORM_SETTLED = 1e-4
_STEPS = 20
_RELIEF_CAUTION, _RELIEF_STEPS = 30.0, 3
_IDENTITY = np.eye(3)


class Surfaces:
    """A surface's normal is that of its STEP record, whichever side the material is on."""

    def __init__(self, items: Sequence[TrueSurface]):
        self.items = items
        analytic = [item if isinstance(item, Surface) else Surface("freeform") for item in items]
        self.kinds = [item.kind for item in analytic]
        self.origins = np.array([item.origin for item in analytic], float)
        self.axes = np.array([item.axis for item in analytic], float)
        self.is_freeform = np.array([kind == "freeform" for kind in self.kinds])
        self._any_freeform = "freeform" in self.kinds
        # A relief is fitted to its edges in the end, so nothing has to meet it before.
        self.yields = np.array([isinstance(item, Relief) for item in items])
        self.profiles = np.array([_profile(item) for item in analytic], float)

    def offsets(self, numbers: Array, points: Array) -> tuple[Array, Array]:
        """Each point's signed distance from its surface, and the normal there."""
        axis, local = self.axes[numbers], points - self.origins[numbers]
        height = dots(local, axis)
        spoke = local - height[:, None] * axis
        radius = lengths(spoke)
        outward, upward, size, centre, is_round = self.profiles[numbers].T
        radius_from_centre = radius - centre
        if is_round.any():
            reach = np.maximum(np.hypot(radius_from_centre, height), 1e-12)
            outward = np.where(is_round, radius_from_centre / reach, outward)
            upward = np.where(is_round, height / reach, upward)
        distance = outward * radius_from_centre + upward * height - size
        normal = (outward / np.maximum(radius, 1e-12))[:, None] * spoke + upward[:, None] * axis
        if not self._any_freeform:
            return distance, normal
        freeform = np.flatnonzero(self.is_freeform[numbers])
        for rows in (freeform[group] for group in groups(numbers[freeform])):
            item = self.items[numbers[rows[0]]]
            assert not isinstance(item, Surface)
            distance[rows], normal[rows] = item.offsets(points[rows])
        return distance, normal

    def misses(self, numbers: Array, points: Array) -> Array:
        """How far each point is from its surface, or 0 if that yields."""
        firm, distances = ~self.yields[numbers], np.zeros(len(points))
        distances[firm] = np.abs(self.offsets(numbers[firm], points[firm])[0])
        return distances

    def settle(self, points: Array, numbers: Array, caution: Array | float = 1.0) -> tuple[Array, Array]:
        """Move each point onto all surfaces in its row (-1 is none). Also returns how far off each stays.

        It goes toward a surface that yields only as far as that is easy.
        """
        yielding = self.yields[numbers] & (numbers >= 0)
        if (rows := yielding.any(axis=1)).any():
            points, caution = points.copy(), np.where(rows, _RELIEF_CAUTION, caution)
            points[rows] = self._settled(points[rows], numbers[rows], _RELIEF_CAUTION, _RELIEF_STEPS)[0]
        return self._settled(points, np.where(yielding, -1, numbers), caution, _STEPS)

    def _settled(self, points: Array, numbers: Array, caution: Array | float, steps: int) -> tuple[Array, Array]:
        """A step is damped by the remaining error times `caution`, so that no point runs away between tangent surfaces.

        A step that makes things worse is taken back, and the caution raised.
        """
        points, caution = points.copy(), np.full(len(points), caution)
        distance, normal = self._offsets_of_rows(points, numbers)
        errors = lengths(distance)
        enough = np.where((self.is_freeform[numbers] & (numbers >= 0)).any(axis=1), _FREEFORM_SETTLED, _SETTLED)
        moving = np.flatnonzero(errors > enough)
        for _ in range(steps):
            if not len(moving):
                break
            transposed, before = normal[moving].transpose(0, 2, 1), errors[moving]
            system = transposed @ normal[moving] + (caution[moving] * before + 1e-11)[:, None, None] * _IDENTITY
            trial = points[moving] - np.linalg.solve(system, transposed @ distance[moving, :, None])[..., 0]
            new_distance, new_normal = self._offsets_of_rows(trial, numbers[moving])
            after = lengths(new_distance)
            better = after < before
            rows = moving[better]
            points[rows], errors[rows] = trial[better], after[better]
            distance[rows], normal[rows] = new_distance[better], new_normal[better]
            caution[moving[~better]] *= 6
            stalled = (after > 0.97 * before) & (better | (caution[moving] > 5))
            moving = moving[(after > enough[moving]) & ~stalled]
        return points, errors

    def _offsets_of_rows(self, points: Array, numbers: Array) -> tuple[Array, Array]:
        row, column = np.nonzero(numbers >= 0)
        distance, normal = np.zeros(numbers.shape), np.zeros((*numbers.shape, 3))
        distance[row, column], normal[row, column] = self.offsets(numbers[row, column], points[row])
        return distance, normal


def _profile(surface: Surface) -> tuple[float, float, float, float, float]:
    """In the half plane through the axis: a line's normal, the offset, and a circle's centre and flag."""
    match surface.kind:
        case "cylinder":
            return 1, 0, surface.radius, 0, 0
        case "cone":
            return math.cos(surface.half_angle_rad), -math.sin(surface.half_angle_rad), 0, 0, 0
        case "sphere":
            return 0, 0, surface.radius, 0, 1
        case "torus":
            return 0, 0, surface.minor_radius, surface.radius, 1
    return 0, 1, 0, 0, 0
