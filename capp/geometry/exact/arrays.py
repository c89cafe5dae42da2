"""Searches and groupings over arrays of points and indices."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame

# Seen from this direction, hardly any two edges of a machined part hide each other.
_SKEW_VIEW = Frame.along((0.53, 0.61, 0.59)).axes[:2].T


def dots(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def lengths(vectors: Array) -> Array:
    return np.sqrt(dots(vectors, vectors))


def travelled(path: Array) -> Array:
    """The length of a path up to each of its points."""
    distances = np.zeros(len(path))
    np.cumsum(lengths(path[1:] - path[:-1]), out=distances[1:])
    return distances


def points_along(path: Array, distances: Array | float) -> Array:
    stations = travelled(path)
    return np.array([np.interp(distances, stations, column) for column in path.T]).T


def cross(a: Array, b: Array) -> Array:
    """Of two single vectors, for which numpy's own is ten times slower."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def across(axis: Array) -> Array:
    """A unit vector across an axis: the same for every axis along it, so that seams and circles start together."""
    hint = np.array([1.0, 0.0, 0.0] if abs(axis[0]) < 0.8 else [0.0, 1.0, 0.0])
    x = hint - (hint @ axis) * axis
    return x / np.sqrt(x @ x)


def components(count: int, first: Array, second: Array) -> Array:
    """For each of `count` nodes, the lowest node that the links join it to."""
    root = np.arange(count)
    while (apart := root[first] != root[second]).any():
        first, second = first[apart], second[apart]
        np.minimum.at(root, np.maximum(root[first], root[second]), np.minimum(root[first], root[second]))
        while (root != (higher := root[root])).any():
            root = higher
    return root


def groups(keys: Array) -> list[Array]:
    """The indices of equal keys, by rising key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def opposite_sides(triangles: Array) -> Array:
    """Side 3t + k runs from corner k of triangle t to the next. For each, the side that runs back along it."""
    start, end, count = triangles.ravel(), triangles[:, [1, 2, 0]].ravel(), triangles.max() + 1
    opposite = np.empty(len(start), np.int64)
    opposite[np.argsort(start * count + end, kind="stable")] = np.argsort(end * count + start, kind="stable")
    return opposite


class SegmentIndex:
    """Straight segments in two or three dimensions."""

    def __init__(self, starts: Array, ends: Array):
        self._starts, self._spans = starts, ends - starts
        self._tree = shapely.STRtree(shapely.linestrings(np.stack([_flat(starts), _flat(ends)], axis=1)))

    def near(self, points: Array, reach: float) -> tuple[Array, Array, Array, Array]:
        """Each point and segment within reach of each other, how far along (0 to 1), and the distance."""
        flat = _flat(points)
        point, segment = self._tree.query(shapely.linestrings(np.stack([flat - reach, flat + reach], axis=1)))
        span, offset = self._spans[segment], points[point] - self._starts[segment]
        along = np.clip(dots(offset, span) / np.maximum(dots(span, span), 1e-300), 0, 1)
        distance = lengths(offset - along[:, None] * span)
        close = distance <= reach
        return point[close], segment[close], along[close], distance[close]

    def nearest(self, points: Array, reach: float) -> Array:
        """For each point the nearest segment, or -1 if none is within reach."""
        point, segment, _, distance = self.near(points, reach)
        order = np.lexsort((segment, distance, point))
        found, first = np.unique(point[order], return_index=True)
        nearest = np.full(len(points), -1)
        nearest[found] = segment[order[first]]
        return nearest


def _flat(points: Array) -> Array:
    return points @ _SKEW_VIEW if points.shape[1] == 3 else points
