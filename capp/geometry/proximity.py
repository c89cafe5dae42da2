"""The faces of a part that lie nearest to a point."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.frames import Array
from capp.geometry.part import Part


def face_distances(part: Part, point: ArrayLike) -> Array:
    """The distance from the point to each face."""
    starts = part.mesh.corners - np.asarray(point, float)
    sides = np.roll(starts, -1, axis=1) - starts
    along = -(starts * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=2), 1e-300)
    to_rim = np.linalg.norm(starts + sides * along.clip(0, 1)[..., None], axis=2).min(axis=1)
    above = (np.einsum("ijk,ik->ij", np.cross(starts, sides), part.mesh.normals) > 0).all(axis=1)
    to_plane = np.abs((starts[:, 0] * part.mesh.normals).sum(axis=1))
    distances = np.full(len(part.faces), np.inf)
    np.minimum.at(distances, part.face_of_triangle, np.where(above, to_plane, to_rim))
    return distances
