"""The faces of a part that lie near a point."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.part import Part


def faces_near(part: Part, point: ArrayLike, reach: float) -> dict[int, float]:
    """The faces within `reach`, with their distances, nearest first."""
    offsets, triangles = part.mesh.vertices - np.asarray(point, float), part.mesh.triangles
    beyond = np.packbits(np.hstack([offsets > reach, offsets < -reach]), axis=1)[:, 0]
    rows = np.flatnonzero(beyond[triangles[:, 0]] & beyond[triangles[:, 1]] & beyond[triangles[:, 2]] == 0)
    starts = offsets[triangles[rows]]
    sides = np.roll(starts, -1, axis=1) - starts
    normals = part.mesh.normals[rows]
    along = -(starts * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=2), 1e-300)
    to_rim = np.linalg.norm(starts + sides * along.clip(0, 1)[..., None], axis=2).min(axis=1)
    above = (np.einsum("ijk,ik->ij", np.cross(starts, sides), normals) > 0).all(axis=1)
    distances = np.where(above, np.abs((starts[:, 0] * normals).sum(axis=1)), to_rim)
    found: dict[int, float] = {}
    for distance, face in sorted(zip(distances.tolist(), part.face_of_triangle[rows].tolist(), strict=True)):
        if distance <= reach:
            found.setdefault(face, distance)
    return found
