"""The inside corners of a feature that set the size of its milling tool."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Vector, parallel, unit
from capp.geometry.part import Part
from capp.redesign.suggestions.proposals import Corner

# Of half a wall; the rest stays flat between two corners.
_ROUNDED_SHARE = 0.96


def corners_of(part: Part, feature: Feature, direction: Vector) -> Iterator[Corner]:
    """Those between two plane walls, sharp or rounded, that run along the tool."""
    own, axis = set(feature.faces), np.array(direction)

    def is_wall(face: int) -> bool:
        return part.faces[face].surface.kind == "plane" and abs(axis @ part.faces[face].surface.axis) < 1e-4

    for edge in part.edges:
        if edge.convexity == "concave" and own.issuperset(edge.faces) and all(map(is_wall, edge.faces)):
            yield from _corner(part, sorted(edge.faces), edge.points, axis, 0.0)
    for face in feature.faces:
        surface = part.faces[face].surface
        if surface.kind == "cylinder" and surface.concave and parallel(surface.axis, axis):
            smooth = (edge.faces for edge in part.edges if edge.convexity == "smooth" and face in edge.faces)
            if len(walls := sorted({other for pair in smooth for other in pair if is_wall(other)})) == 2:
                yield from _corner(part, walls, part.points_of(face), axis, surface.radius)


def _corner(part: Part, walls: list[int], points: Array, axis: Array, radius: float) -> Iterator[Corner]:
    normals = np.array([part.faces[wall].surface.axis for wall in walls])
    cosine, heights = float(normals[0] @ normals[1]), points @ axis
    if abs(cosine) > 0.95:
        return
    offsets = [normal @ part.faces[wall].surface.origin for normal, wall in zip(normals, walls, strict=True)]
    apex = np.linalg.solve(np.vstack([normals, axis]), [*offsets, heights.min()])
    tangent = np.tan(np.arccos(cosine) / 2)
    outward = unit(normals[::-1] - cosine * normals)
    shorter = min(((part.points_of(wall) - apex) @ way).max() for wall, way in zip(walls, outward, strict=True))
    yield Corner(apex, np.ptp(heights) * axis, normals, radius, _ROUNDED_SHARE * (shorter / tangent + radius) / 2)
