"""Vectors and right-handed frames."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from capp.geometry.tolerances import SAME_ANGLE

Vector = tuple[float, float, float]
Array = np.ndarray

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def vector(values: ArrayLike) -> Vector:
    x, y, z = np.asarray(values, float) + 0.0
    return float(x), float(y), float(z)


def unit(values: ArrayLike) -> Array:
    """The vector, or each row, scaled to length 1. Zero stays zero."""
    array = np.asarray(values, float)
    return array / np.maximum(np.sqrt(np.einsum("...i,...i", array, array)), 1e-300)[..., None]


def cross(a: ArrayLike, b: ArrayLike) -> Array:
    """As `numpy.cross`, whose overhead is many times the work for a few vectors."""
    a, b = np.asarray(a, float), np.asarray(b, float)
    return a[..., _NEXT] * b[..., _LAST] - a[..., _LAST] * b[..., _NEXT]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def same_direction(a: ArrayLike, b: ArrayLike) -> bool:
    return bool(np.dot(a, b) > 1 - SAME_ANGLE**2 / 2)


def parallel(a: ArrayLike, b: ArrayLike) -> bool:
    return bool(abs(np.dot(a, b)) > 1 - SAME_ANGLE**2 / 2)


@dataclass(frozen=True)
class Frame:
    origin: Vector = (0.0, 0.0, 0.0)
    x: Vector = (1.0, 0.0, 0.0)
    z: Vector = (0.0, 0.0, 1.0)

    @staticmethod
    def along(z: ArrayLike, origin: ArrayLike = (0, 0, 0), hints: ArrayLike | None = None) -> Frame:
        """A frame with this z. Its x is the first of the hints that lies most nearly across z."""
        candidates = b"" if hints is None else np.asarray(hints, float).tobytes()
        return _frame_along(np.asarray(z, float).tobytes(), np.asarray(origin, float).tobytes(), candidates)

    @cached_property
    def axes(self) -> Array:
        """The rows are x, y and z."""
        return np.array([self.x, cross(self.z, self.x), self.z])

    @property
    def matrix(self) -> Array:
        """The 3 x 4 transform from this frame to the world."""
        return np.column_stack([self.axes.T, self.origin])

    @property
    def inverse_matrix(self) -> Array:
        return np.column_stack([self.axes, -self.axes @ self.origin])

    def to_local(self, points: ArrayLike) -> Array:
        return (np.asarray(points, float) - self.origin) @ self.axes.T

    def to_world(self, points: ArrayLike) -> Array:
        return np.asarray(points, float) @ self.axes + self.origin


@lru_cache(maxsize=4096)
def _frame_along(z: bytes, origin: bytes, hints: bytes) -> Frame:
    """A plan asks for the same few frames many thousand times."""
    axis, candidates = unit(np.frombuffer(z)), np.frombuffer(hints).reshape(-1, 3) if hints else np.eye(3)
    hint = candidates[np.argmin(np.round(np.abs(candidates @ axis), 6))]
    return Frame(vector(np.frombuffer(origin)), vector(unit(hint - (hint @ axis) * axis)), vector(axis))
