"""Sweeps as meshes for booleans, each triangle knowing the feature and the role that it came from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from capp.geometry.frames import Array, unit
from capp.geometry.mesh import Mesh
from capp.geometry.modelling.shapes import shape_of
from capp.geometry.modelling.sweep import Form, Sweep
from capp.geometry.part import Part
from capp.geometry.solid import Solid

# A feature's id and the role of one of its faces.
FaceName = tuple[str, str]

_LONGEST_MITRE = 3.0


@dataclass(frozen=True, eq=False)
class _Named(Part):
    roles: tuple[str, ...] = ()


def meshed(sweep: Sweep, feature: str, growth: float = 0.0) -> Solid:
    """`growth` moves every face outward, which settles which of two coincident faces wins a boolean."""
    frame, form = sweep.right_handed()
    shape = shape_of(form)
    vertices = shape.mesh.vertices + growth * _mitres(form) if growth else shape.mesh.vertices
    mesh = Mesh(frame.to_world(vertices), shape.mesh.triangles)
    return Solid.of_part(_Named(feature, (), (), mesh, shape.face_of_triangle, roles=shape.roles))


def named_faces(solid: Solid) -> tuple[list[FaceName], Array]:
    """The faces on the boundary of a solid made from `meshed` ones, and for each triangle its place in that list."""
    keys, inverse = np.unique(solid.source_of_triangle << 20 | solid.face_in_source, return_inverse=True)
    names: dict[FaceName, int] = {}
    numbers = []
    for key in keys.tolist():
        source = solid.sources[key >> 20]
        assert isinstance(source, _Named)
        numbers.append(names.setdefault((source.name, source.roles[key & 0xFFFFF]), len(names)))
    return list(names), np.array(numbers, dtype=np.int64)[inverse]


def gap(a: Solid, b: Solid, within: float) -> float:
    """The least distance between two solids, or `within` if they are farther apart."""
    return float(a.kernel.min_gap(b.kernel, within))


@lru_cache(maxsize=4096)
def _mitres(form: Form) -> Array:
    """For each vertex, the move that takes all faces around it outward by 1."""
    mesh = shape_of(form).mesh
    ahead = unit(np.roll(mesh.corners, -1, axis=1) - mesh.corners)
    angles = np.arccos(np.clip(-(ahead * np.roll(ahead, 1, axis=1)).sum(axis=2), -1, 1))
    weighted = angles[:, :, None] * mesh.normals[:, None, :]
    squares, sums = np.zeros((len(mesh.vertices), 3, 3)), np.zeros((len(mesh.vertices), 3))
    np.add.at(squares, mesh.triangles, weighted[:, :, :, None] * mesh.normals[:, None, None, :])
    np.add.at(sums, mesh.triangles, weighted)
    moves = np.linalg.solve(squares + 1e-9 * np.eye(3), sums[:, :, None])[:, :, 0]
    return moves / np.maximum(np.linalg.norm(moves, axis=1, keepdims=True) / _LONGEST_MITRE, 1)
