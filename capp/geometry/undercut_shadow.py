"""The space under overhangs, which a tool from above cannot see."""

from __future__ import annotations

import numpy as np

from capp.geometry.footprint import rim_edges
from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Envelope, Solid
from capp.geometry.tolerances import OVERCUT


def undercut_shadow(mesh: Mesh, overhanging: Array, frame: Frame, bottom: float) -> Solid:
    """Under these triangles, which face down, as far as a height below them all."""
    triangles = mesh.triangles[overhanging]
    if not len(triangles):
        return Solid()
    used, numbers = np.unique(triangles, return_inverse=True)
    upper, count = numbers.reshape(-1, 3)[:, ::-1], len(used)
    tops = frame.to_local(mesh.vertices[used]) + [0, 0, OVERCUT / 2]
    a, b = rim_edges(upper).T
    sides = [np.column_stack([b, a, a + count]), np.column_stack([b, a + count, b + count])]
    vertices = frame.to_world(np.vstack([tops, np.column_stack([tops[:, :2], np.full(count, bottom)])]))
    # Patches that lie one above the other overlap, so each is a solid of its own before they are joined.
    shadow = Mesh(vertices, np.vstack([upper, upper[:, ::-1] + count, *sides]))
    return Solid.union(Solid.of_mesh(shadow, Envelope()).pieces())
