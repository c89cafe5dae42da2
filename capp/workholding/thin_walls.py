"""Thin walls and floors, which bend away from the tool."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from capp.geometry.frames import Array, Frame, Vector
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.tolerances import FIT
from capp.processes.forces import CuttingForce
from capp.workholding.mechanics.figures import Strength

_SAMPLES, _FEWEST_SAMPLES = 2000, 8
# Free length over thickness, from which a wall or a floor counts as thin.
_THIN_WALL, _THIN_FLOOR = 15.0, 40.0
# The deflection under a point load is this times F · L² / (E · t³), by the theory of thin plates: at the free edge of a
# long cantilever plate, and in the middle of a long plate that is built in on both sides.
_WALL_BENDING, _FLOOR_BENDING = 1.83, 0.08
# Half the general tolerance of a small size, in mm.
_ALLOWED_BENDING = 0.05


@dataclass(frozen=True, eq=False)
class Web:
    """A flat face with little behind it. `points` (n, 3) lie on it where it is thin."""

    face: int
    normal: Vector
    thickness: float
    points: Array

    @property
    def backing(self) -> float:
        """The least thickness of stock that supports it."""
        return 0.2 * self.thickness + 2 * FIT

    @property
    def behind(self) -> Array:
        """Points just beyond its other side."""
        return np.asarray(self.points - (self.thickness + self.backing) * np.array(self.normal))

    def is_floor(self, direction: Vector) -> bool:
        return bool(np.dot(self.normal, direction) > 0.7)

    def span(self, direction: Vector) -> float:
        """Its free length: the shorter of its height and its width."""
        return float(
            np.ptp(Frame.along(self.normal, hints=[direction, *np.eye(3)]).to_local(self.points), axis=0)[:2].min()
        )

    def is_thin(self, direction: Vector) -> bool:
        return self.span(direction) > (_THIN_FLOOR if self.is_floor(direction) else _THIN_WALL) * self.thickness

    def share_borne(self, force: CuttingForce, direction: Vector, allowance: float, strength: Strength) -> float:
        """The share of this force under which it bends no more than is allowed."""
        bending, newtons = (_FLOOR_BENDING, force.along) if self.is_floor(direction) else (_WALL_BENDING, force.across)
        stiffness = 1000 * strength.modulus_gpa * (self.thickness + allowance) ** 3
        return _ALLOWED_BENDING * stiffness / max(bending * newtons * self.span(direction) ** 2, 1e-9)


# Each hold that is tried asks again.
@lru_cache(maxsize=1)
def webs_of(part: Part, rays: Rays) -> dict[int, Web]:
    """By face. A curved wall is left out, as its curve stiffens it."""
    points, triangles = part.mesh.sample(_SAMPLES)
    normals, faces = part.mesh.normals[triangles], part.face_of_triangle[triangles]
    thickness = rays.distance(points - FIT / 4 * normals, -normals) + FIT / 4
    webs = {}
    for face in np.flatnonzero(np.bincount(faces) >= _FEWEST_SAMPLES).tolist():
        rows = np.flatnonzero(faces == face)
        usual = float(np.median(thickness[rows]))
        if part.faces[face].surface.kind == "plane" and part.faces[face].area > (_THIN_WALL * usual) ** 2:
            x, y, z = normals[rows[0]].tolist()
            webs[face] = Web(face, (x, y, z), usual, points[rows[thickness[rows] < 1.2 * usual]])
    return webs
