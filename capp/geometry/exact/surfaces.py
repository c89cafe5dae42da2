"""A numbered set of surfaces, with distances to them and points that lie on several at once."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from capp.geometry.exact.arrays import dots, groups, lengths
from capp.geometry.exact.freeform import Freeform
from capp.geometry.frames import Array
from capp.geometry.part import Surface

TrueSurface = Surface | Freeform

_SETTLED = 1e-8
_STEPS = 20


class Surfaces:
    """A surface's normal is that of its STEP record, whichever side the material is on."""

    def __init__(self, items: Sequence[TrueSurface]):
        self.items = items
        analytic = [item if isinstance(item, Surface) else Surface("freeform") for item in items]
        self.kinds = [item.kind for item in analytic]
        self.origins = np.array([item.origin for item in analytic], float)
        self.axes = np.array([item.axis for item in analytic], float)
        self.is_freeform = np.array([kind == "freeform" for kind in self.kinds])
        self._profiles = np.array([_profile(item) for item in analytic], float)

    def offsets(self, numbers: Array, points: Array) -> tuple[Array, Array]:
        """Each point's signed distance from its surface, and the normal there."""
        axis, local = self.axes[numbers], points - self.origins[numbers]
        height = dots(local, axis)
        spoke = local - height[:, None] * axis
        radius = lengths(spoke)
        outward, upward, size, centre, is_round = self._profiles[numbers].T
        radius_from_centre = radius - centre
        if is_round.any():
            reach = np.maximum(np.hypot(radius_from_centre, height), 1e-12)
            outward = np.where(is_round, radius_from_centre / reach, outward)
            upward = np.where(is_round, height / reach, upward)
        distance = outward * radius_from_centre + upward * height - size
        normal = (outward / np.maximum(radius, 1e-12))[:, None] * spoke + upward[:, None] * axis
        freeform = np.flatnonzero(self.is_freeform[numbers])
        for rows in (freeform[group] for group in groups(numbers[freeform])):
            item = self.items[numbers[rows[0]]]
            assert isinstance(item, Freeform)
            distance[rows], normal[rows] = item.offsets(points[rows])
        return distance, normal

    def settle(self, points: Array, numbers: Array) -> tuple[Array, Array]:
        """Move each point onto all surfaces in its row (-1 is none). Also returns how far off each stays.

        The step is damped by the remaining error, so a point does not run away between tangent surfaces.
        """
        points, errors, moving = points.copy(), np.zeros(len(points)), np.arange(len(points))
        costly = (self.is_freeform[numbers] & (numbers >= 0)).any(axis=1)
        for count in range(_STEPS):
            if not len(moving):
                break
            row, column = np.nonzero(numbers[moving] >= 0)
            distance = np.zeros((len(moving), numbers.shape[1]))
            normal = np.zeros((*distance.shape, 3))
            distance[row, column], normal[row, column] = self.offsets(numbers[moving[row], column], points[moving[row]])
            errors[moving] = error = np.abs(distance).max(axis=1)
            transposed = normal.transpose(0, 2, 1)
            system = transposed @ normal + (error + 1e-7)[:, None, None] * np.eye(3)
            step = np.linalg.solve(system, transposed @ distance[..., None])[..., 0]
            points[moving] -= step
            moving = moving[
                (lengths(step) > np.maximum(_SETTLED, error / 50)) & ~(costly[moving] & ((count > 2) | (error < 1e-4)))
            ]
        return points, errors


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
