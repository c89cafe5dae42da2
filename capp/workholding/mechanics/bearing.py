"""Where a fixture bears on the workpiece, and how hard it may press there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Array, cross, unit
from capp.geometry.mesh import Mesh
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.workholding.mechanics.figures import Strength

# A fixture bears where it is no further off than this, in mm. It covers the error of two meshes.
TOUCH = 0.03
# Few points rank the holds that are tried. The one that is taken is judged on enough to fix its margin to about 5%.
_SAMPLES_TO_COMPARE, SAMPLES_TO_JUDGE = 240, 1000
# Of the yield strength. A cut at the limit load doubles the pressure, and by Hertz and Tabor a contact starts to
# yield at a mean pressure of 1.1 times that strength.
UNDENTED_SHARE = 0.55
# Teeth would bite through thinner stock into the part.
_THINNEST_RAW = 0.5
# Where this share of the samples face one way, they lie on a flat wall.
_FLAT_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Bearing:
    """Sample `points` (n, 3) of `area_each` mm², with `normals` (n, 3) into the workpiece. Those on stock are `raw`."""

    points: Array
    normals: Array
    area_each: float
    raw: Array

    @staticmethod
    def of(fixture: Solid, part: Rays, bodies: Sequence[Solid], samples: int = _SAMPLES_TO_COMPARE) -> Bearing:
        swollen = Solid.of_mesh(fixture.mesh.nudged(TOUCH))
        films = [film for body in bodies if not (film := swollen & body).is_empty]
        own = [
            Mesh(f.mesh.vertices, f.mesh.triangles[np.isin(f.source_of_triangle, [*swollen.sources])]) for f in films
        ]
        mesh = Mesh.joined(own) if own else None
        if mesh is None or not mesh.areas.sum():
            return Bearing(np.zeros((0, 3)), np.zeros((0, 3)), 0.0, np.zeros(0, bool))
        points, triangles = mesh.sample(samples)
        normals = mesh.normals[triangles]
        raw = ~part.contains(points) & (part.distance(points, normals) > _THINNEST_RAW)
        return Bearing(points, normals, float(mesh.areas.sum()) / samples, raw)

    def denting_pressure(self, strength: Strength) -> Array:
        """(n) in N/mm². Stock that goes later may be marked."""
        return np.where(self.raw, 1.0, UNDENTED_SHARE) * strength.yield_mpa

    def crushing_pressure(self, part: Rays, strength: Strength, wraps: bool) -> Array:
        """(n) in N/mm²: what the finished part bears behind each point. Jaws that wrap a ring load it as an arch."""
        normals, size = self.normals, np.ptp(part.mesh.bounds, axis=0)
        thickness = np.minimum(part.distance(self.points, normals), size.max()) + TOUCH
        cavity = part.distance(self.points + thickness[:, None] * normals, normals) + TOUCH
        if wraps and ((self.points - self.points.mean(axis=0)) * normals).sum() > 0:
            # Jaws in a bore stretch the ring, as much as those around it would squeeze it.
            cavity = part.distance(self.points - 3 * TOUCH * normals, -normals) + 2 * TOUCH
        # A wall with a cavity behind it spans that cavity, or stands free over the part's height.
        some = normals[:: len(normals) // _SAMPLES_TO_COMPARE + 1]
        is_arch = wraps & ((normals @ some.T > 0.9999).mean(axis=1) < _FLAT_SHARE)
        stoutness = np.where(is_arch, thickness / cavity, (thickness / np.minimum(cavity, size.min())) ** 2)
        walls = np.where(np.isfinite(cavity), strength.yield_mpa * stoutness, np.inf)
        # A web that is pressed on its edge buckles as Euler's strut.
        web = self._thinnest_across(part, self.points + thickness[:, None] / 2 * normals)
        struts = math.pi**2 / 12 * 1000 * strength.modulus_gpa * (web / thickness) ** 2
        return np.where(part.contains(self.points), np.minimum(walls, struts), np.inf)

    def _thinnest_across(self, part: Rays, points: Array) -> Array:
        first = unit(cross(self.normals, np.eye(3)[np.abs(self.normals).argmin(axis=1)]))
        second = cross(self.normals, first)
        ways = (math.cos(angle) * first + math.sin(angle) * second for angle in np.radians([0, 45, 90, 135]))
        return np.asarray(np.min([part.distance(points, way) + part.distance(points, -way) for way in ways], axis=0))
