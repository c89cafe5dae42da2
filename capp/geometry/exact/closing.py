"""Close the gaps that are left where a boundary's faces do not quite meet."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

import numpy as np

from capp.errors import GeometryError
from capp.geometry.exact.arrays import dots, lengths
from capp.geometry.exact.charts import Chart
from capp.geometry.exact.corners import is_direct, polished_corners
from capp.geometry.exact.curves import Spline
from capp.geometry.exact.cusps import Cusps, cusps_of
from capp.geometry.exact.easing import eased
from capp.geometry.exact.edges import Edge, edges_of, meet_along_axis, retraced
from capp.geometry.exact.faces import Face, faces_on, loops_on, uses_by_surface
from capp.geometry.exact.gaps import ACCURACY, gaps_of
from capp.geometry.exact.labels import PART
from capp.geometry.exact.shells import Boundary, as_chains, connected
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.exact.wireframe import Chain, joined_at
from capp.geometry.frames import Array

_ROUNDS = 4
_SHORTEST_EDGE = 2 * ACCURACY


def closed(boundary: Boundary, ranks: Array) -> Boundary | None:
    """Each face gets a surface of its own, which gives way unless it is the part's. `ranks` is by label.

    None if it has no gap, and no cusp whose edges cross.
    """
    once, ranks = _closed(boundary, ranks)
    # Where an edge has shrunk to nothing, its neighbours can meet in a new cusp.
    if once and once.gap <= ACCURACY:
        with suppress(GeometryError):
            twice, _ = _closed(once, ranks)
            return twice if twice and twice.gap <= ACCURACY else once
    return once


def _closed(boundary: Boundary, ranks: Array) -> tuple[Boundary | None, Array]:
    """Also gives the ranks by the new labels."""
    faces = [face for shell in boundary.shells for face in shell]
    if not faces:
        return None, ranks
    labels = [edge.left if forward else edge.right for edge, forward in (face.loops[0][0] for face in faces)]
    fitted, is_free = Surfaces([face.chart.surface for face in faces]), ranks[labels] != PART
    edges = _between_faces(faces)
    cusps = cusps_of(edges, boundary.vertices, fitted)
    if boundary.gap <= ACCURACY and (cusps.angles(boundary.vertices, fitted) >= 0).all():
        return None, ranks
    chains, vertices = as_chains(edges, boundary.vertices)
    on_splines = {
        (vertex, side)
        for chain, edge in zip(chains, edges, strict=True)
        if isinstance(edge.curve, Spline)
        for vertex in chain.path[1:-1]
        for side in (chain.left, chain.right)
    }
    for _ in range(_ROUNDS):
        moved, surfaces = _eased(chains, vertices, on_splines, cusps, fitted, is_free)
        overturned = _overturned(chains, vertices, moved)
        if len(overturned) in (0, len(chains)):
            break
        chains = joined_at(chains, overturned, len(vertices))
    moved = polished_corners(chains, moved, surfaces)
    edges = edges_of(chains, moved, surfaces, 2 * _SHORTEST_EDGE)
    gaps = gaps_of(edges, moved, surfaces)
    if (astray := np.flatnonzero(gaps > ACCURACY)).size:
        for place, edge in zip(astray, retraced([edges[n] for n in astray], moved, surfaces), strict=True):
            edges[place] = edge
        gaps[astray] = gaps_of([edges[n] for n in astray], moved, surfaces)
    found = []
    for number, uses in uses_by_surface(edges).items():
        chart = Chart(surfaces.items[number], faces[number].chart.inside)
        found += faces_on(chart, loops_on(chart, uses))
    return Boundary(connected(found), moved, float(gaps.max(initial=0))), ranks[labels]


def _between_faces(faces: list[Face]) -> list[Edge]:
    """The edges, with the numbers of their faces for those of their surfaces."""
    sides: dict[Edge, dict[bool, int]] = defaultdict(dict)
    for number, face in enumerate(faces):
        for edge, forward in (use for loop in face.loops for use in loop):
            sides[edge][forward] = number
    return [Edge(edge.start, edge.end, side[True], side[False], edge.curve) for edge, side in sides.items()]


def _eased(
    chains: list[Chain],
    vertices: Array,
    on_splines: set[tuple[int, int]],
    cusps: Cusps,
    fitted: Surfaces,
    is_free: Array,
) -> tuple[Array, Surfaces]:
    corners = {(chain.path[end], side) for chain in chains for end in (0, -1) for side in (chain.left, chain.right)}
    contacts = np.array(sorted(corners | on_splines))
    vertex, surface = contacts[~fitted.yields[contacts[:, 1]]].T
    used, point = np.unique(vertex, return_inverse=True)
    rulings = _rulings(chains, fitted)
    rulings[:, :2] = np.searchsorted(used, rulings[:, :2])
    moved, kept = vertices.copy(), np.isin(cusps.corners, used)
    cusps = Cusps(
        np.searchsorted(used, cusps.corners[kept]), cusps.inward[kept], cusps.surfaces[kept], cusps.factors[kept]
    )
    moved[used], surfaces = eased(vertices[used], np.column_stack([point, surface]), rulings, cusps, fitted, is_free)
    return moved, surfaces


def _rulings(chains: list[Chain], surfaces: Surfaces) -> Array:
    """The two ends and the cylinder of each edge that runs along a cylinder's axis."""
    rows = []
    for chain in chains:
        a, b = sorted((chain.left, chain.right), key=lambda number: surfaces.kinds[number] != "cylinder")
        if meet_along_axis(surfaces, a, b):
            rows.append((chain.path[0], chain.path[-1], a))
    return np.array(rows, np.int64).reshape(-1, 3)


def _overturned(chains: list[Chain], before: Array, after: Array) -> list[int]:
    """The chains whose ends have met or passed each other."""
    starts, ends = np.array([(chain.path[0], chain.path[-1]) for chain in chains]).T
    old, new = before[ends] - before[starts], after[ends] - after[starts]
    suspect = np.flatnonzero((lengths(new) < _SHORTEST_EDGE) | (dots(old, new) <= 0))
    return [n for n in suspect.tolist() if is_direct(before[chains[n].path], 5 * _SHORTEST_EDGE)]
