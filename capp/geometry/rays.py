"""Ray queries against a mesh."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.frames import Array, unit
from capp.geometry.mesh import Mesh, in_box
from capp.geometry.ray_tracers import EmbreeTracer, IglTracer, Tracer

# Skew to everything that a designer would draw.
_VOTING_RAYS = unit([[0.53, 0.31, 0.79], [-0.67, 0.61, -0.42], [0.23, -0.83, -0.51]])


class Rays:
    """Directions are unit vectors: one for all rays, or one each."""

    def __init__(self, mesh: Mesh):
        self.mesh = mesh
        self._tops: dict[bytes, float] = {}

    @cached_property
    def _tracer(self) -> EmbreeTracer | IglTracer | None:
        return Tracer(self.mesh) if len(self.mesh.triangles) else None

    @property
    def is_ready(self) -> bool:
        """The first query sorts the triangles, which takes as long as ten rays for each."""
        return "_tracer" in vars(self)

    def first_hit(self, origins: Array, directions: ArrayLike) -> Array:
        """The first triangle along each ray, or -1."""
        if not len(origins) or self._tracer is None:
            return np.full(len(origins), -1)
        return self._tracer.first_hit(origins, np.asarray(directions))

    def blocks(self, origins: Array, directions: ArrayLike) -> Array:
        """Whether each ray meets any triangle."""
        if not len(origins) or self._tracer is None:
            return np.zeros(len(origins), bool)
        return self._tracer.blocks(origins, np.asarray(directions))

    def distance(self, origins: Array, directions: ArrayLike) -> Array:
        """The distance to the first triangle along each ray, or infinity."""
        if not len(origins) or self._tracer is None:
            return np.full(len(origins), np.inf)
        return self._tracer.distance(origins, np.asarray(directions))

    def contains(self, points: Array) -> Array:
        """Inside where most of three rays first meet a triangle from behind."""
        inside = np.zeros(len(points), bool)
        if self._tracer is not None:
            near = np.flatnonzero(in_box(points, self.mesh.bounds))
            hits = ((self.first_hit(points[near], ray), ray) for ray in _VOTING_RAYS)
            inside[near] = sum((hit >= 0) & (self.mesh.normals[hit] @ ray > 0) for hit, ray in hits) >= 2
        return inside

    def top(self, direction: Array) -> float:
        key = direction.tobytes()
        if key not in self._tops:
            self._tops[key] = float((self.mesh.vertices @ direction).max(initial=-np.inf))
        return self._tops[key]
