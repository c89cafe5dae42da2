"""Move the ends of chains to where their true surfaces meet."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from capp.geometry.exact.arrays import dots, lengths, points_along, travelled
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.exact.wireframe import Chain, joined_at
from capp.geometry.frames import Array, unit

_CUSP_COS = 0.93
_CUSP_DEPTH = 0.6
_CUSP_CAUTION = 0.01
_BLUNT_CAUTION = 30.0
_MOST_POLISH = 0.003


def settled_corners(
    chains: list[Chain], vertices: Array, surfaces: Surfaces, tolerance: float, sharp: bool
) -> tuple[list[Chain], Array]:
    """The chains without those that shrink to nothing or turn back, and the moved vertices.

    Unless they are to be `sharp`, corners do not slide along surfaces that nearly touch.
    """
    usual = 1.0 if sharp else _BLUNT_CAUTION
    while chains:
        meeting, numbers = _meetings(chains)
        guesses, moved = vertices.copy(), vertices.copy()
        cusps = _behind_cusps(chains, vertices) if sharp else {}
        # Nothing would bring a corner back to its tip along a surface that yields.
        for corner in np.array(meeting)[(surfaces.yields[numbers] & (numbers >= 0)).any(axis=1)].tolist():
            cusps.pop(corner, None)
        guesses[list(cusps)] = np.reshape(list(cusps.values()), (-1, 3))
        caution = np.array([_CUSP_CAUTION if corner in cusps else usual for corner in meeting])
        moved[meeting], _ = surfaces.settle(guesses[meeting], numbers, caution)
        starts, ends = np.array([(chain.path[0], chain.path[-1]) for chain in chains]).T
        before, after = vertices[ends] - vertices[starts], moved[ends] - moved[starts]
        suspect = np.flatnonzero((lengths(after) < tolerance) | ((before * after).sum(axis=1) <= 0))
        gone = [n for n in suspect.tolist() if is_direct(vertices[chains[n].path], tolerance)]
        if not gone:
            return chains, moved
        chains = joined_at(chains, gone, len(vertices))
    return [], vertices


def polished_corners(chains: list[Chain], vertices: Array, surfaces: Surfaces) -> Array:
    """Corners that are all but on their surfaces go the rest of the way: the kernel sees a crossing beside a cusp."""
    (meeting, numbers), moved = _meetings(chains), vertices.copy()
    found, _ = surfaces.settle(vertices[meeting], np.where(surfaces.yields[numbers], -1, numbers))
    moved[meeting] = np.where(lengths(found - vertices[meeting])[:, None] < _MOST_POLISH, found, vertices[meeting])
    return moved


def _meetings(chains: list[Chain]) -> tuple[list[int], Array]:
    """The corners, and for each a row of the surfaces that meet there, filled up with -1."""
    meeting: dict[int, set[int]] = defaultdict(set)
    for chain in chains:
        meeting[chain.path[0]].update((chain.left, chain.right))
        meeting[chain.path[-1]].update((chain.left, chain.right))
    width = max(map(len, meeting.values()))
    return list(meeting), np.array([sorted(found) + [-1] * (width - len(found)) for found in meeting.values()])


def _behind_cusps(chains: list[Chain], vertices: Array) -> dict[int, Array]:
    """A point inside each cusp. Curves that nearly touch cross twice; from there the nearer crossing is found."""
    paths = [path for chain in chains for path in (chain.path, chain.path[::-1])]
    corner, second = np.array([path[:2] for path in paths]).T
    order = np.argsort(corner, kind="stable")
    corner, direction = corner[order], unit(vertices[second] - vertices[corner])[order]
    found = {}
    for shift in (1, 2, 3):
        narrow = (corner[:-shift] == corner[shift:]) & (dots(direction[:-shift], direction[shift:]) > _CUSP_COS)
        for place in np.flatnonzero(narrow).tolist():
            sides = [vertices[paths[order[at]]] for at in (place, place + shift)]
            depth = min(_CUSP_DEPTH, *(0.4 * travelled(side)[-1] for side in sides))
            found[int(corner[place])] = points_along(sides[0], depth)
    return found


def is_direct(path: Array, tolerance: float) -> bool:
    """Whether a path encloses nothing together with its chord, unlike a ring that is nearly closed."""
    local = path - path[0]
    area = lengths(np.cross(local[:-1], local[1:]).sum(axis=0)) / 2
    return bool(area <= tolerance * travelled(path)[-1])
