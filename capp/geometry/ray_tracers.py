"""The two libraries that can trace rays. Embree is the faster, but has no wheels for Linux on ARM."""

from __future__ import annotations

from importlib.util import find_spec

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh

_NEAR_ORIGIN = 200.0
# A ray in the very plane of a triangle can seem to hit it kilometres away. So rays end this far beyond the mesh's size.
_RANGE = 10_000.0


class EmbreeTracer:
    def __init__(self, mesh: Mesh):
        from embreex import rtcore_scene
        from embreex.mesh_construction import TriangleMesh

        # Embree works in single precision, so a part far from its origin is brought near.
        middle = mesh.bounds.mean(axis=0)
        self._is_far = bool(np.abs(middle).max() > _NEAR_ORIGIN)
        self._centre = middle * self._is_far
        self._range = float(np.float32(_RANGE + 2 * np.ptp(mesh.bounds, axis=0).sum()))
        self._scene = rtcore_scene.EmbreeScene()
        TriangleMesh(scene=self._scene, vertices=mesh.vertices - self._centre, indices=mesh.triangles)

    def first_hit(self, origins: Array, directions: Array) -> Array:
        return self._scene.run(*self._single(origins, directions), dists=self._range)

    def blocks(self, origins: Array, directions: Array) -> Array:
        return self._scene.run(*self._single(origins, directions), dists=self._range, query="OCCLUDED") >= 0

    def distance(self, origins: Array, directions: Array) -> Array:
        found = self._scene.run(*self._single(origins, directions), dists=self._range, query="DISTANCE")
        return np.where(found < self._range, found, np.inf).astype(float)

    def _single(self, origins: Array, directions: Array) -> tuple[Array, Array]:
        near = origins - self._centre if self._is_far else origins
        return near.astype(np.float32, copy=False), directions.astype(np.float32, copy=False).reshape(-1, 3)


class IglTracer:
    def __init__(self, mesh: Mesh):
        import igl

        self._mesh = np.ascontiguousarray(mesh.vertices, float), np.ascontiguousarray(mesh.triangles, np.int64)
        self._tree = igl.AABB()
        self._tree.init(*self._mesh)

    def first_hit(self, origins: Array, directions: Array) -> Array:
        return self._traced(origins, directions)[0]

    def blocks(self, origins: Array, directions: Array) -> Array:
        return self.first_hit(origins, directions) >= 0

    def distance(self, origins: Array, directions: Array) -> Array:
        triangles, distances = self._traced(origins, directions)
        return np.where(triangles >= 0, distances, np.inf)

    def _traced(self, origins: Array, directions: Array) -> tuple[Array, Array]:
        rays = (np.array(each, float, order="C") for each in (origins, np.broadcast_to(directions, origins.shape)))
        triangles, distances, _ = self._tree.intersect_ray_first(*self._mesh, *rays)
        return triangles, distances


Tracer: type[EmbreeTracer | IglTracer] = EmbreeTracer if find_spec("embreex") else IglTracer
