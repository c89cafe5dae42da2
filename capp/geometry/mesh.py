"""A triangle mesh as plain arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, cross, unit


def scattered(count: int) -> Array:
    """Numbers from 0 to 1, of which any run is spread evenly: steps of the golden ratio."""
    return (np.arange(count) + 0.5) * 0.6180339887498949 % 1


def in_box(points: Array, bounds: Array) -> Array:
    return ((points >= bounds[0]) & (points <= bounds[1])).all(axis=1)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles wind counter-clockwise seen from outside."""

    vertices: Array
    triangles: Array

    @staticmethod
    def joined(meshes: Sequence[Mesh]) -> Mesh:
        starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
        triangles = [mesh.triangles + start for mesh, start in zip(meshes, starts, strict=False)]
        return Mesh(np.vstack([mesh.vertices for mesh in meshes]), np.vstack(triangles))

    def some(self, rows: Array) -> Mesh:
        """These triangles, with their vertices alone."""
        triangles = self.triangles[rows]
        used = np.zeros(len(self.vertices), bool)
        used[triangles] = True
        return Mesh(self.vertices[used], (np.cumsum(used) - 1)[triangles])

    @cached_property
    def bounds(self) -> Array:
        columns = np.ascontiguousarray(self.vertices.T)
        return np.array([columns.min(axis=1), columns.max(axis=1)])

    @cached_property
    def corners(self) -> Array:
        return self.vertices[self.triangles]

    @cached_property
    def _doubled_areas(self) -> Array:
        corners = self.corners
        return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])

    @cached_property
    def normals(self) -> Array:
        return unit(self._doubled_areas)

    @cached_property
    def areas(self) -> Array:
        return np.linalg.norm(self._doubled_areas, axis=1) / 2

    @cached_property
    def centres(self) -> Array:
        return self.corners.mean(axis=1)

    @property
    def volume(self) -> float:
        if not len(self.triangles):
            return 0.0
        return float(((self.corners[:, 0] - self.vertices[0]) * self._doubled_areas).sum() / 6)

    def nudged(self, distance: float, among: Array | None = None) -> Mesh:
        """The mesh with these triangles, or all, moved outward by a distance that is small against their size."""
        chosen = np.arange(len(self.triangles)) if among is None else among
        corners, normals = self.corners[chosen], self.normals[chosen]
        ahead, behind = unit(np.roll(corners, -1, axis=1) - corners), unit(np.roll(corners, 1, axis=1) - corners)
        weights = np.arccos(np.clip((ahead * behind).sum(axis=2), -1, 1))
        # Each vertex takes the least-squares move that shifts all its triangles by the distance.
        numbers, count = self.triangles[chosen].ravel(), len(self.vertices)

        def summed(columns: Array) -> Array:
            return np.column_stack([np.bincount(numbers, (weights * one[:, None]).ravel(), count) for one in columns.T])

        matrices = summed((normals[:, :, None] * normals[:, None, :]).reshape(-1, 9)).reshape(-1, 3, 3)
        targets = summed(normals)
        moves = np.linalg.solve(matrices + 0.02 * np.eye(3), targets[:, :, None])[:, :, 0]
        return Mesh(self.vertices + distance * moves, self.triangles)

    def corners_below(self, up: Array, level: float) -> Array:
        """The corners (n, 3) of what lies no higher than the level: vertices, and the places where edges cross it."""
        heights = self.vertices @ up - level
        is_below = heights <= 0
        starts, ends = self.triangles.ravel(), self.triangles[:, [1, 2, 0]].ravel()
        # In a closed mesh each edge runs once each way.
        rising = is_below[starts] & ~is_below[ends]
        low, high = starts[rising], ends[rising]
        shares = (heights[low] / (heights[low] - heights[high]))[:, None]
        return np.vstack([self.vertices[is_below], self.vertices[low] * (1 - shares) + self.vertices[high] * shares])

    def sample_edges(self, count: int, inset: float) -> tuple[Array, Array]:
        """Points along the triangles' edges, set in from the edge and from the surface, and the triangle of each."""
        spans = np.roll(self.corners, -1, axis=1) - self.corners
        # An edge of a narrow triangle is most often a diagonal, and stands for little.
        running = np.cumsum(np.linalg.norm(spans, axis=2) * np.minimum(self.areas, 1)[:, None])
        steps = np.arange(count) + 0.5
        triangle, side = np.divmod(
            np.minimum(np.searchsorted(running, steps * running[-1] / count), len(running) - 1), 3
        )
        span, normals = spans[triangle, side], self.normals[triangle]
        along = self.corners[triangle, side] + scattered(count)[:, None] * span
        return along + inset * (unit(cross(normals, span)) - normals), triangle

    def sample(self, count: int, among: Array | None = None) -> tuple[Array, Array]:
        """Points spread evenly by area, the same on every call, and the triangle of each."""
        chosen = np.arange(len(self.triangles)) if among is None else among
        running = np.cumsum(self.areas[chosen])
        steps = np.arange(count) + 0.5
        triangle = chosen[np.minimum(np.searchsorted(running, steps * running[-1] / count), len(chosen) - 1)]
        # The R2 low-discrepancy sequence, folded into the triangle.
        weights = (steps[:, None] * [0.7548776662466927, 0.5698402909980532]) % 1
        weights = np.where(weights.sum(axis=1, keepdims=True) > 1, 1 - weights, weights)
        a, b, c = self.corners[triangle].transpose(1, 0, 2)
        return a + weights[:, :1] * (b - a) + weights[:, 1:] * (c - a), triangle
