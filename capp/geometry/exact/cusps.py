"""The places where two edges of a face run out into a point, and whether they cross just before it.

Two curves that nearly touch cross twice. If the corner is at the farther crossing, the face's border is tangled.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.geometry.exact.arrays import dots, lengths, points_along, travelled
from capp.geometry.exact.edges import Edge
from capp.geometry.exact.faces import cycles_of, uses_by_surface
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.frames import Array, unit

# A side that meets the face at a flatter angle than this does not say where its edge runs.
_LEAST_SINE = 0.2
# A cusp is followed inward by these steps, until it is so wide that its sides cannot be mistaken for each other.
_DEPTHS, _CLEARLY_OPEN = 0.04 * 1.5 ** np.arange(14), 0.03
# The first chords of two curves that touch may be this far from parallel.
_CHORDS_COS = 0.85


@dataclass(frozen=True, eq=False)
class Cusps:
    """For each: its corner, the way into it, and its face with the two sides.

    The slopes of those three surfaces along the way in, times `factors`, add up to the angle at which it opens.
    """

    corners: Array
    inward: Array
    surfaces: Array
    factors: Array

    def angles(self, vertices: Array, surfaces: Surfaces) -> Array:
        """Negative where the edges cross."""
        normals = surfaces.offsets(self.surfaces.ravel(), np.repeat(vertices[self.corners], 3, axis=0))[1]
        return dots(self.factors, dots(normals.reshape(-1, 3, 3), self.inward[:, None]))


def cusps_of(edges: list[Edge], vertices: Array, surfaces: Surfaces) -> Cusps:
    found = []
    for face, uses in uses_by_surface(edges).items():
        for loop in cycles_of(uses) if not surfaces.yields[face] else ():
            paths = [edge.curve.points if forward else edge.curve.points[::-1] for edge, forward in loop]
            ends = np.array([(path[1] - path[0], path[-2] - path[-1]) for path in paths])
            onward, back = unit(ends[:, 0]), unit(np.roll(ends[:, 1], 1, axis=0))
            for place in np.flatnonzero(dots(onward, back) > _CHORDS_COS).tolist():
                sides = [edge.right if forward else edge.left for edge, forward in (loop[place - 1], loop[place])]
                if sides[0] != sides[1] and not surfaces.yields[sides].any():
                    edge, forward = loop[place]
                    opening = _opening(paths[place:] + paths[:place])
                    found.append(([edge.start if forward else edge.end, face, *sides], onward[place], opening))
    numbers = np.array([one[0] for one in found], np.int64).reshape(-1, 4)
    rough_way, opening = (np.reshape([one[column] for one in found], (-1, 3)) for column in (1, 2))
    normals = surfaces.offsets(numbers[:, 1:].ravel(), np.repeat(vertices[numbers[:, 0]], 3, axis=0))[1]
    up, before, after = normals.reshape(-1, 3, 3).transpose(1, 0, 2)
    inward = unit(np.cross(up, after))
    inward *= np.sign(dots(inward, rough_way))[:, None]
    aside = np.cross(up, inward)
    aside *= np.sign(dots(aside, opening))[:, None]
    sines = np.column_stack([dots(before, aside), -dots(after, aside)])
    clear = np.abs(sines).min(axis=1) > _LEAST_SINE
    of_sides = 1 / sines[clear]
    of_face = -dots(of_sides, np.column_stack([dots(before, up), dots(after, up)])[clear])
    return Cusps(numbers[clear, 0], inward[clear], numbers[clear, 1:], np.column_stack([of_face, of_sides]))


def _opening(paths: list[Array]) -> Array:
    """Across the cusp at the start of this loop, from its last edge to its first, where it is clearly open."""
    ring = np.concatenate(paths)
    whole = travelled(ring)[-1]
    depths = np.minimum(_DEPTHS, whole / 3)
    spans = points_along(ring, depths) - points_along(ring, whole - depths)
    return np.asarray(spans[np.minimum(lengths(spans), _CLEARLY_OPEN).argmax()])
