"""Move the ends of chains to where their true surfaces meet."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from capp.geometry.exact.arrays import components, lengths
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.exact.wireframe import Chain
from capp.geometry.frames import Array


def settled_corners(
    chains: list[Chain], vertices: Array, surfaces: Surfaces, tolerance: float
) -> tuple[list[Chain], Array, float]:
    """The chains without those that shrink to nothing or turn back, the moved vertices, and the worst gap."""
    while chains:
        meeting = defaultdict(set)
        for chain in chains:
            meeting[chain.path[0]].update((chain.left, chain.right))
            meeting[chain.path[-1]].update((chain.left, chain.right))
        width = max(map(len, meeting.values()))
        numbers = np.array([sorted(found) + [-1] * (width - len(found)) for found in meeting.values()])
        moved = vertices.copy()
        moved[list(meeting)], errors = surfaces.settle(vertices[list(meeting)], numbers)
        starts, ends = np.array([(chain.path[0], chain.path[-1]) for chain in chains]).T
        before, after = vertices[ends] - vertices[starts], moved[ends] - moved[starts]
        suspect = np.flatnonzero((lengths(after) < tolerance) | ((before * after).sum(axis=1) <= 0))
        gone = [n for n in suspect.tolist() if _is_direct(vertices[chains[n].path], tolerance)]
        if not gone:
            return chains, moved, float(errors.max())
        leader = components(len(vertices), starts[gone], ends[gone])
        kept = (chain for n, chain in enumerate(chains) if n not in gone)
        chains = [
            Chain([int(leader[chain.path[0]]), *chain.path[1:-1], int(leader[chain.path[-1]])], chain.left, chain.right)
            for chain in kept
        ]
    return [], vertices, 0.0


def _is_direct(path: Array, tolerance: float) -> bool:
    """Whether a path encloses nothing together with its chord, unlike a ring that is nearly closed."""
    local = path - path[0]
    area = lengths(np.cross(local[:-1], local[1:]).sum(axis=0)) / 2
    return bool(area <= tolerance * lengths(np.diff(path, axis=0)).sum())
