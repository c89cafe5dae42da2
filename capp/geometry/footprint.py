"""The outline of a mesh, or of some of its triangles, seen from above."""

from __future__ import annotations

import manifold3d
import numpy as np

from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh
from capp.geometry.planar import EMPTY, Region, from_contours, loops_of


def rim_edges(triangles: Array, may_be_on_rim: Array | None = None) -> Array:
    """The edges (n, 2) that only one of these triangles has, each running as it does in its triangle.

    It is quicker with a mask of the vertices that other triangles share.
    """
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2).astype(np.int64)
    if may_be_on_rim is not None:
        edges = edges[may_be_on_rim[edges[:, 0]] & may_be_on_rim[edges[:, 1]]]
    count = int(edges.max(initial=0)) + 1
    names, reverses = np.sort(edges[:, 0] * count + edges[:, 1]), edges[:, 1] * count + edges[:, 0]
    return edges[names.take(np.searchsorted(names, reverses), mode="clip") != reverses] if len(edges) else edges


def footprint(mesh: Mesh, chosen: Array, frame: Frame) -> Region:
    """What those of the chosen triangles that face up cover of the frame's xy plane."""
    edges = rim_edges(mesh.triangles[chosen[mesh.normals[chosen] @ frame.z > 0]])
    return _enclosed(edges, frame.to_local(mesh.vertices))


class Silhouette:
    """A closed mesh seen along a frame's z, from which the shadow above any height follows without a boolean.

    With a mask `among`, it is the shadow of those triangles alone; with a box `within`, it is true only inside that.
    """

    def __init__(self, mesh: Mesh, frame: Frame, among: Array | None = None, within: Array | None = None):
        self._points = frame.to_local(mesh.vertices)
        chosen = np.ones(len(mesh.triangles), bool) if among is None else among.copy()
        if within is not None:
            # A bit for each side of the box that a vertex lies beyond.
            beyond = np.hstack([self._points < within[0], self._points > within[1]]) @ (1 << np.arange(6))
            chosen &= np.bitwise_and.reduce(beyond[mesh.triangles.T]) == 0
        triangles = mesh.triangles[chosen]
        (ax, bx, cx), (ay, by, cy), heights = (axis[triangles.T] for axis in self._points.T)
        chosen[chosen] = faces_up = (bx - ax) * (cy - ay) > (by - ay) * (cx - ax)
        self._triangles = triangles[faces_up]
        self._lows, self._highs = heights.min(axis=0)[faces_up], heights.max(axis=0)[faces_up]
        on_others = np.zeros(len(self._points), bool)
        on_others[mesh.triangles[~chosen]] = True
        self._rim = rim_edges(self._triangles, on_others)

    def above(self, height: float) -> Region:
        """Its outline is the rim of what faces up, as far as that is above, and where the level cuts those faces."""
        is_above, count = self._points[:, 2] > height, len(self._points)
        cut = self._triangles[(self._lows <= height) & (self._highs > height)]
        sides = np.stack([cut, np.roll(cut, -1, axis=1)], axis=2).reshape(-1, 2)
        rim = self._rim[is_above[self._rim].any(axis=1)]

        def crossing(edges: Array) -> Array:
            """The place where an edge meets the level is named by its two ends."""
            return np.asarray(edges.min(axis=1) * count + edges.max(axis=1))

        falls, rises = (sides[is_above[sides[:, n]] & ~is_above[sides[:, 1 - n]]] for n in (0, 1))
        on_rim = np.where(is_above[rim], rim * (count + 1), crossing(rim)[:, None])
        names, edges = np.unique(
            np.vstack([on_rim, np.column_stack([crossing(falls), crossing(rises)])]), return_inverse=True
        )
        start, end = (self._points[ends] for ends in np.divmod(names, count))
        rise = end[:, 2:] - start[:, 2:]
        shares = np.divide(height - start[:, 2:], rise, out=np.zeros_like(rise), where=rise != 0)
        return _enclosed(edges.reshape(-1, 2), start + shares * (end - start))


def _enclosed(edges: Array, points: Array) -> Region:
    """What the loops of these edges run round counter-clockwise, in the points' x and y."""
    if not len(edges):
        return EMPTY
    loops = [np.ascontiguousarray(points[loop, :2]) for loop in loops_of(edges)]
    return from_contours(manifold3d.CrossSection(loops).to_polygons())
