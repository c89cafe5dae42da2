"""Ray queries against a mesh."""

from __future__ import annotations

import numpy as np
from embreex import rtcore_scene
from embreex.mesh_construction import TriangleMesh
from numpy.typing import ArrayLike

from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh


class Rays:
    """Directions are unit vectors: one for all rays, or one each."""

    def __init__(self, mesh: Mesh):
        self.mesh = mesh
        self._scene = None
        if len(mesh.triangles):
            # Embree works in single precision, so a part far from its origin is brought near.
            self._centre = (mesh.vertices.min(axis=0) + mesh.vertices.max(axis=0)) / 2
            self._scene = rtcore_scene.EmbreeScene()
            vertices = (mesh.vertices - self._centre).astype(np.float32)
            TriangleMesh(scene=self._scene, vertices=vertices, indices=mesh.triangles.astype(np.int32))

    def first_hit(self, origins: Array, directions: ArrayLike) -> Array:
        """The first triangle along each ray, or -1."""
        if self._scene is None or not len(origins):
            return np.full(len(origins), -1)
        return self._scene.run(*self._single(origins, directions))

    def distance(self, origins: Array, directions: ArrayLike) -> Array:
        """The distance to the first triangle along each ray, or infinity."""
        if self._scene is None or not len(origins):
            return np.full(len(origins), np.inf)
        found = self._scene.run(*self._single(origins, directions), query="DISTANCE")
        return np.where(found < 1e30, found, np.inf).astype(float)

    def top(self, direction: Array) -> float:
        return float((self.mesh.vertices @ direction).max(initial=-np.inf))

    def _single(self, origins: Array, directions: ArrayLike) -> tuple[Array, Array]:
        each = np.broadcast_to(np.asarray(directions, np.float32), origins.shape)
        return np.ascontiguousarray(origins - self._centre, np.float32), np.ascontiguousarray(each)
