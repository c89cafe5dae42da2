"""Ray queries against a mesh."""

from __future__ import annotations

import numpy as np
from embreex import rtcore_scene
from embreex.mesh_construction import TriangleMesh
from numpy.typing import ArrayLike

from capp.geometry.frames import Array, unit
from capp.geometry.mesh import Mesh, in_box

# Skew to everything that a designer would draw.
_VOTING_RAYS = unit([[0.53, 0.31, 0.79], [-0.67, 0.61, -0.42], [0.23, -0.83, -0.51]])
_NEAR_ORIGIN = 200.0


class Rays:
    """Directions are unit vectors: one for all rays, or one each."""

    def __init__(self, mesh: Mesh):
        self.mesh = mesh
        self._scene = None
        self._tops: dict[bytes, float] = {}
        if len(mesh.triangles):
            # Embree works in single precision, so a part far from its origin is brought near.
            middle = mesh.bounds.mean(axis=0)
            self._is_far = bool(np.abs(middle).max() > _NEAR_ORIGIN)
            self._centre = middle * self._is_far
            self._scene = rtcore_scene.EmbreeScene()
            vertices = (mesh.vertices - self._centre).astype(np.float32)
            TriangleMesh(scene=self._scene, vertices=vertices, indices=mesh.triangles.astype(np.int32))

    def first_hit(self, origins: Array, directions: ArrayLike) -> Array:
        """The first triangle along each ray, or -1."""
        if self._scene is None or not len(origins):
            return np.full(len(origins), -1)
        return self._scene.run(*self._single(origins, directions))

    def blocks(self, origins: Array, directions: ArrayLike) -> Array:
        """Whether each ray meets any triangle."""
        if self._scene is None or not len(origins):
            return np.zeros(len(origins), bool)
        return self._scene.run(*self._single(origins, directions), query="OCCLUDED") >= 0

    def distance(self, origins: Array, directions: ArrayLike) -> Array:
        """The distance to the first triangle along each ray, or infinity."""
        if self._scene is None or not len(origins):
            return np.full(len(origins), np.inf)
        found = self._scene.run(*self._single(origins, directions), query="DISTANCE")
        return np.where(found < 1e30, found, np.inf).astype(float)

    def contains(self, points: Array) -> Array:
        """Inside where most of three rays first meet a triangle from behind."""
        inside = np.zeros(len(points), bool)
        if self._scene is not None:
            near = np.flatnonzero(in_box(points, self.mesh.bounds))
            hits = ((self.first_hit(points[near], ray), ray) for ray in _VOTING_RAYS)
            inside[near] = sum((hit >= 0) & (self.mesh.normals[hit] @ ray > 0) for hit, ray in hits) >= 2
        return inside

    def top(self, direction: Array) -> float:
        key = direction.tobytes()
        if key not in self._tops:
            self._tops[key] = float((self.mesh.vertices @ direction).max(initial=-np.inf))
        return self._tops[key]

    def _single(self, origins: Array, directions: ArrayLike) -> tuple[Array, Array]:
        near = origins - self._centre if self._is_far else origins
        return near.astype(np.float32, copy=False), np.asarray(directions, np.float32).reshape(-1, 3)
