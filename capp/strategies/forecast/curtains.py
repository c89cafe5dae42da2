"""The walls of stock that hang below a part's outline. A mill from above cuts them as if they were the part's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Array, unit
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.tolerances import FIT

_FACING_DOWN = -0.02


@dataclass(frozen=True, eq=False)
class Curtains:
    """A row for each strip. It hangs from an edge of a `face`, and `points` lie just outside its middle."""

    points: Array
    face: Array
    area: Array
    drop: Array

    @staticmethod
    def of(part: Part, rays: Rays, up: Array, bottom: float) -> Curtains:
        """Down to the part below them, or to the height `bottom`."""
        mesh, count = part.mesh, len(part.mesh.vertices)
        starts, ends = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
        is_under = np.repeat(mesh.normals @ up < _FACING_DOWN, 3)
        # The outline runs where a triangle that the spindle sees meets one that it does not.
        rim = np.flatnonzero(~is_under)
        rim = rim[np.isin(starts[rim] * count + ends[rim], ends[is_under] * count + starts[is_under])]
        first, second = mesh.vertices[starts[rim]], mesh.vertices[ends[rim]]
        across = np.cross(second - first, up)
        middles, outward = (first + second) / 2, unit(across)
        drop = np.minimum(rays.distance(middles - FIT * (outward + up), -up) + FIT, middles @ up - bottom)
        points = middles + 2 * FIT * outward - drop[:, None] / 2 * up
        kept = (drop > 0) & ~rays.blocks(points, up)
        area = np.linalg.norm(across, axis=1) * drop
        return Curtains(points[kept], part.face_of_triangle[rim // 3][kept], area[kept], drop[kept])
