"""The edges between faces, read from the closed mesh so that they survive any repair."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.cad.patches import Patch
from capp.geometry.cad.stitching import Skin
from capp.geometry.frames import Array, unit
from capp.geometry.part import Edge, Face

TANGENT_RAD = 0.03


def find_edges(skin: Skin, faces: Sequence[Face], patches: Mapping[int, Sequence[Patch]]) -> tuple[Edge, ...]:
    """Each edge runs with its first face on the left, seen from outside."""
    own = np.repeat(skin.faces, 3)
    other = own[skin.twins]
    between = np.flatnonzero(own < other)
    steps: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for left, right, start, end in np.column_stack([own, other, skin.half_edges])[between].tolist():
        steps[left, right][start].append(end)
    runs = [(pair, skin.vertices[chain]) for pair in sorted(steps) for chain in _chains(steps[pair])]
    if not runs:
        return ()
    probes = np.array([_probe(points) for _, points in runs])
    pairs = np.array([pair for pair, _ in runs])
    normals = _normals(pairs.ravel(), np.repeat(probes[:, 0], 2, axis=0), faces, patches).reshape(-1, 2, 3)
    turns = np.cross(normals[:, 0], normals[:, 1])
    angles = np.arctan2(np.linalg.norm(turns, axis=1), (normals[:, 0] * normals[:, 1]).sum(axis=1))
    senses = (turns * unit(probes[:, 1])).sum(axis=1)
    return tuple(
        Edge(pair, points, _convexity(angle, sense), angle)
        for (pair, points), angle, sense in zip(runs, angles.tolist(), senses.tolist(), strict=True)
    )


def _convexity(angle: float, sense: float) -> Literal["convex", "concave", "smooth"]:
    if angle < TANGENT_RAD:
        return "smooth"
    return "convex" if sense > 0 else "concave"


def _chains(following: dict[int, list[int]]) -> Iterator[list[int]]:
    reached = {end for ends in following.values() for end in ends}
    for start in sorted(following, key=lambda vertex: vertex in reached):
        while following[start]:
            chain = [start]
            while following.get(chain[-1]):
                chain.append(following[chain[-1]].pop())
            yield chain


def _probe(points: Array) -> tuple[Array, Array]:
    """A point on the edge away from its ends, and the edge's direction there."""
    if len(points) == 2:
        return (points[0] + points[1]) / 2, points[1] - points[0]
    # Off the middle, where two crossing cylinders of one size are tangent.
    index = max(1, int(0.41 * len(points)))
    return points[index], points[index + 1] - points[index - 1]


def _normals(numbers: Array, points: Array, faces: Sequence[Face], patches: Mapping[int, Sequence[Patch]]) -> Array:
    normals = np.zeros_like(points)
    order = np.argsort(numbers, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        face = faces[numbers[rows[0]]]
        if face.surface.kind != "freeform":
            normals[rows] = offsets_and_normals(face.surface, points[rows])[1]
            continue
        for row in rows:
            near = min(patches[face.number], key=lambda patch: np.abs(patch.mesh.vertices - points[row]).sum(1).min())
            normals[row] = near.normal_near(points[row])
    return normals
