"""How far a boundary's vertices and edges lie off their faces, measured on the geometry that is written."""

from __future__ import annotations

import numpy as np

from capp.geometry.exact.arrays import lengths
from capp.geometry.exact.curves import Circle
from capp.geometry.exact.edges import Edge
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.frames import Array

# Other kernels sew faces that meet within a micron, and ask for healing beyond it.
ACCURACY = 1e-3


def widest_gap(edges: list[Edge], vertices: Array, surfaces: Surfaces) -> float:
    return float(gaps_of(edges, vertices, surfaces).max(initial=0))


def gaps_of(edges: list[Edge], vertices: Array, surfaces: Surfaces) -> Array:
    """For each edge, the widest gap between its curve, its two vertices and its two surfaces."""
    if not edges:
        return np.zeros(0)
    probes = [np.concatenate([vertices[[edge.start, edge.end]], edge.curve.probes]) for edge in edges]
    counts, points = np.array(list(map(len, probes))), np.concatenate(probes)
    sides = np.repeat([(edge.left, edge.right) for edge in edges], counts, axis=0)
    off = np.maximum(*(surfaces.misses(numbers, points) for numbers in sides.T))
    gaps = np.maximum.reduceat(off, np.cumsum(counts) - counts)
    for number, edge in enumerate(edges):
        # Lines and splines are drawn through their vertices.
        if isinstance(edge.curve, Circle):
            gaps[number] = max(gaps[number], lengths(probes[number][:2] - edge.curve.points[[0, -1]]).max())
    return gaps
