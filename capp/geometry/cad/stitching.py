"""Joins the meshes of faces into one closed mesh, mending cracks between them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import MESH_SAG

WELD = 1e-7
# Two meshes of one curve lie up to two sags apart. Sloppy files need more.
CRACK_WIDTHS = (1e-4, 2.5 * MESH_SAG, 10 * MESH_SAG)
MAX_OPEN_EDGES = 20_000


@dataclass(frozen=True, eq=False)
class Skin:
    """Triangles that know their face. Half-edge 3t + k runs from corner k of triangle t to the next corner."""

    vertices: Array
    triangles: Array
    faces: Array

    @cached_property
    def half_edges(self) -> Array:
        return np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=2).reshape(-1, 2)

    @cached_property
    def twins(self) -> Array:
        """For each half-edge, the one that runs against it, or -1."""
        start, end = self.half_edges.T
        forward = start < end
        keys = np.minimum(start, end) * len(self.vertices) + np.maximum(start, end)
        order = np.argsort(keys * 2 + forward, kind="stable")
        first = np.flatnonzero(np.diff(keys[order], prepend=-1))
        sizes = np.diff(first, append=len(order))
        backward = sizes - np.diff(np.cumsum(forward[order])[first + sizes - 1], prepend=0)
        twins = np.full(len(order), -1)
        pairs = np.minimum(backward, sizes - backward)
        for rank in range(pairs.max(initial=0)):
            paired = pairs > rank
            one, other = order[first[paired] + rank], order[(first + backward)[paired] + rank]
            twins[one], twins[other] = other, one
        return twins

    @cached_property
    def open_edges(self) -> Array:
        return np.flatnonzero(self.twins < 0)

    def with_vertices_merged(self, target: Array) -> Skin:
        triangles = target[self.triangles]
        proper = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
        return Skin(self.vertices, triangles[proper], self.faces[proper])

    def compact(self) -> Skin:
        used = np.zeros(len(self.vertices), bool)
        used[self.triangles] = True
        return Skin(self.vertices[used], (np.cumsum(used) - 1)[self.triangles], self.faces)


def welded(skin: Skin) -> Skin:
    """The kernel gives the two faces of an edge the same points, so equal positions are one vertex."""
    cells = np.round(skin.vertices / WELD + 0.237).astype(np.int64)
    order = np.lexsort(cells.T)
    is_first = np.r_[True, np.diff(cells[order], axis=0).any(axis=1)]
    target = np.empty(len(order), np.int64)
    target[order] = order[is_first][np.cumsum(is_first) - 1]
    return skin.with_vertices_merged(target)


def stitched(skin: Skin) -> Skin:
    """Closes cracks, narrowest first. Openings wider than a crack stay open."""
    for width in CRACK_WIDTHS:
        for mend in (_merge_close_vertices, _split_at_junctions, _fill_slivers):
            if not 0 < len(skin.open_edges) <= MAX_OPEN_EDGES:
                return skin
            skin = mend(skin, width)
    return skin


def _merge_close_vertices(skin: Skin, width: float) -> Skin:
    loose = np.unique(skin.half_edges[skin.open_edges])
    points, target = skin.vertices[loose], np.arange(len(skin.vertices))
    for index, vertex in enumerate(loose):
        if target[vertex] == vertex:
            near = loose[index:][np.linalg.norm(points[index:] - points[index], axis=1) < width / 10]
            target[near[target[near] == near]] = vertex
    return skin.with_vertices_merged(target)


def _split_at_junctions(skin: Skin, width: float) -> Skin:
    """Puts each loose vertex into the nearest open edge that passes it."""
    ends = skin.half_edges[skin.open_edges]
    starts, spans = skin.vertices[ends[:, 0]], skin.vertices[ends[:, 1]] - skin.vertices[ends[:, 0]]
    squares = np.maximum((spans**2).sum(axis=1), 1e-30)
    inserts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for vertex in np.unique(ends).tolist():
        relative = skin.vertices[vertex] - starts
        along = (relative * spans).sum(axis=1) / squares
        gaps = np.linalg.norm(relative - along[:, None] * spans, axis=1)
        gaps[(along <= 0) | (along >= 1) | (skin.triangles[skin.open_edges // 3] == vertex).any(axis=1)] = np.inf
        nearest = int(np.argmin(gaps))
        if gaps[nearest] < width:
            inserts[int(skin.open_edges[nearest])].append((along[nearest], vertex))
    kept = np.ones(len(skin.triangles), bool)
    added = []
    for triangle in sorted({edge // 3 for edge in inserts}):
        kept[triangle] = False
        pieces = [skin.triangles[triangle].tolist()]
        for edge in range(3 * triangle, 3 * triangle + 3):
            start, end = skin.half_edges[edge].tolist()
            chain = [start, *(vertex for _, vertex in sorted(inserts.get(edge, []))), end]
            pieces = [split for piece in pieces for split in _fan(piece, chain)]
        added += [[*piece, skin.faces[triangle]] for piece in pieces]
    return _changed(skin, kept, added)


def _fan(triangle: list[int], chain: list[int]) -> list[list[int]]:
    """The triangle with the chain in place of the side that joins the chain's ends, if it has that side."""
    for corner in range(3):
        if (triangle[corner - 2], triangle[corner - 1]) == (chain[0], chain[-1]):
            return [[start, end, triangle[corner]] for start, end in pairwise(chain)]
    return [triangle]


def _fill_slivers(skin: Skin, width: float) -> Skin:
    added = []
    for loop in _open_loops(skin):
        ring, face = skin.half_edges[loop, 0].tolist(), skin.faces[loop[0] // 3]
        filling = []
        while len(ring) > 2:
            # Cutting the shortest diagonal first zips a crack up from its ends.
            points = skin.vertices[ring]
            ear = int(np.argmin(np.linalg.norm(np.roll(points, 1, axis=0) - np.roll(points, -1, axis=0), axis=1)))
            filling.append([ring[(ear + 1) % len(ring)], ring[ear], ring[ear - 1], face])
            del ring[ear]
        if filling:
            a, b, c = skin.vertices[np.array(filling)[:, :3]].transpose(1, 0, 2)
            perimeter = np.linalg.norm(np.diff(skin.vertices[skin.half_edges[loop]], axis=1), axis=2).sum()
            if np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() < width * perimeter:
                added += filling
    return _changed(skin, np.ones(len(skin.triangles), bool), added)


def _open_loops(skin: Skin) -> list[list[int]]:
    """Rings of open half-edges that pass no vertex twice. As many open edges leave a vertex as reach it."""
    leaving = defaultdict(list)
    for edge in skin.open_edges.tolist():
        leaving[int(skin.half_edges[edge, 0])].append(edge)
    loops = []
    for vertex in list(leaving):
        path: list[int] = []
        place: dict[int, int] = {}
        while leaving[vertex]:
            place[vertex] = len(path)
            path.append(leaving[vertex].pop())
            vertex = int(skin.half_edges[path[-1], 1])
            if vertex in place:
                loops.append(path[place[vertex] :])
                del path[place[vertex] :]
                for edge in loops[-1]:
                    del place[int(skin.half_edges[edge, 0])]
    return loops


def _changed(skin: Skin, kept: Array, added: list[list[int]]) -> Skin:
    if not added:
        return skin
    rows = np.array(added, np.int64)
    return Skin(skin.vertices, np.vstack([skin.triangles[kept], rows[:, :3]]), np.r_[skin.faces[kept], rows[:, 3]])
