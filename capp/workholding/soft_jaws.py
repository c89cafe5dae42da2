"""Soft jaws, cut to the workpiece's outline."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.planar import Region, merged, swept
from capp.workholding.jaws import JAW_THICKNESS, BetweenJaws
from capp.workholding.kind import Lie


class SoftJaws(BetweenJaws):
    kind = "soft_jaws"
    is_flat = False

    def shaped(self, band: Region, lane: Region) -> list[Region]:
        """Each jaw is cut so that it slides onto the outline, with a gap between the two."""
        left, near, right, far = lane.bounds
        middle, gap = (left + right) / 2, max(0.1 * (right - left - 2 * JAW_THICKNESS), 0.2)
        return [
            merged([shapely.box(left, near, middle - gap, far) - swept(band, (right - left, 0))]),
            merged([shapely.box(middle + gap, near, right, far) - swept(band, (left - right, 0))]),
        ]

    def bears_on(self, lie: Lie, band: Array, axis: int, sign: int) -> Array:
        """Every upright wall on this side that faces the jaw."""
        on_side = sign * (lie.points[:, axis] - lie.points[band, axis].mean()) > 0
        return np.asarray(band & on_side & (sign * lie.normals[:, axis] > 0.5) & (np.abs(lie.normals[:, 2]) < 0.02))
