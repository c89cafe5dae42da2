"""The union of prisms that share their top, meshed from its plan view.

Booleans would take twenty times as long, as the boxes of tall walls and long floor triangles all overlap.
"""

from __future__ import annotations

from collections.abc import Sequence

import manifold3d
import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.geometry.planar import Region, loops_of, planar_errors


def terraces(regions: Sequence[Region], heights: Sequence[float]) -> tuple[Mesh, Array]:
    """The mesh, and for each triangle the prism that it belongs to.

    `heights` rise: the floor of each region, and then the top.
    """
    points, edges, floors, beyond = _steps(regions)
    count, top = len(heights), len(regions)
    # A vertex is a point at one level. Those of one point follow each other, from the lowest up.
    names = np.unique(edges[:, :, None] * count + np.column_stack([floors, beyond])[:, None])
    low, high = (np.searchsorted(names, edges * count + level[:, None]) for level in (floors, beyond))
    vertices = np.column_stack([points[names // count], np.asarray(heights)[names % count]])
    triangles, wall = _walls(low, high)
    parts, prisms = [triangles], [floors[wall]]
    for level in range(count):
        # A floor faces down, and the top up.
        rim = high[beyond == top] if level == top else np.vstack([low[floors == level], high[beyond == level, ::-1]])
        parts.append(_filled(rim, vertices)[:, :: 1 if level == top else -1])
        prisms.append(np.full(len(parts[-1]), min(level, top - 1)))
    return Mesh(vertices, np.vstack(parts)), np.concatenate(prisms)


@planar_errors()
def _steps(regions: Sequence[Region]) -> tuple[Array, Array, Array, Array]:
    """Points (n, 2); the edges (m, 2) between them at which the floor rises; and the levels on their left and right."""
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.boundary(regions))]))
    inside, levels = shapely.point_on_surface(cells), np.full(len(cells), len(regions))
    x, y = shapely.get_x(inside), shapely.get_y(inside)
    for level, region in reversed(list(enumerate(regions))):
        levels[shapely.intersects_xy(region, x, y)] = level
    rings, cell_of_ring = shapely.get_rings(shapely.orient_polygons(cells), return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    places, numbers = np.unique(corners.view(complex)[:, 0], return_inverse=True)
    starts = np.flatnonzero((ring[:-1] == ring[1:]) & (numbers[:-1] != numbers[1:]))
    edges, left = np.column_stack([numbers[starts], numbers[starts + 1]]), levels[cell_of_ring[ring[starts]]]
    names, reverses = edges @ [len(places), 1], edges @ [1, len(places)]
    order = np.argsort(names)
    twins = order[np.minimum(np.searchsorted(names, reverses, sorter=order), len(order) - 1)]
    right = np.where(names[twins] == reverses, left[twins], len(regions))
    rises = right > left
    return places.view(float).reshape(-1, 2), edges[rises], left[rises], right[rises]


def _walls(low: Array, high: Array) -> tuple[Array, Array]:
    """Triangles, and the wall of each, between the vertices (m, 2) at the feet and at the heads of the walls.

    Where other floors meet the end of a wall, it takes in their vertices.
    """
    triangles, walls = [], []
    for end, apex in ((0, low[:, 1]), (1, high[:, 0])):
        counts = high[:, end] - low[:, end]
        wall = np.repeat(np.arange(len(low)), counts)
        lower = high[wall, end] - np.cumsum(counts)[wall] + np.arange(len(wall))
        triangles.append(np.column_stack([apex[wall], lower + 1 - end, lower + end]))
        walls.append(wall)
    return np.vstack(triangles), np.concatenate(walls)


def _filled(edges: Array, vertices: Array) -> Array:
    """Triangles over what these edges run round counter-clockwise."""
    if not len(edges):
        return np.zeros((0, 3), int)
    loops = loops_of(edges)
    return np.asarray(np.concatenate(loops)[manifold3d.triangulate([vertices[loop, :2] for loop in loops])])
