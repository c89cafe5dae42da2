"""Cut the mesh of a tool's envelope into patches that each can be a relief."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.exact.arrays import across, components, cross, groups, lengths
from capp.geometry.exact.labels import Skin
from capp.geometry.frames import Array, unit

# No facet of a patch is steeper than this against the patch's plane.
_LEAST_COS = 0.5
# A relief covers the rectangle around its patch. That may have room for this many of its facets.
_MOST_FACETS_IN_BOX = 500
_CONE_STEPS = 12


@dataclass(frozen=True, eq=False)
class Patch:
    """Connected triangles, by number. Only those that `count` have a say in its direction; the others are slivers."""

    skin: Skin
    rows: Array
    counts: Array

    @cached_property
    def _normals(self) -> Array:
        areas = self.skin.mesh.areas[self.rows]
        return self.skin.mesh.normals[self.rows[self.counts[self.rows] | (areas == areas.max())]]

    @cached_property
    def axes(self) -> Array:
        """Along the patch, across it, and up. Up is near the axis of the narrowest cone around its normals."""
        up = unit(self._normals.mean(axis=0) + 1e-9)
        for step in range(_CONE_STEPS):
            cosines = self._normals @ up
            if cosines.min() > 0.8:
                break
            up = unit(up + (self._normals[cosines.argmin()] - up) / (step + 4))
        plane = np.array([across(up), cross(up, across(up))])
        flat = self.skin.mesh.corners[self.rows].reshape(-1, 3) @ plane.T
        flat -= flat.mean(axis=0)
        along = np.linalg.eigh(flat.T @ flat)[1][:, 1] @ plane
        return np.array([along, cross(up, along), up])

    @cached_property
    def size(self) -> Array:
        return np.ptp(self.skin.mesh.corners[self.rows].reshape(-1, 3) @ self.axes[:2].T, axis=0)

    @cached_property
    def area(self) -> float:
        return float(self.skin.mesh.areas[self.rows].sum())

    @property
    def is_steep(self) -> bool:
        return bool((self._normals @ self.axes[2]).min() < _LEAST_COS)

    @property
    def is_large(self) -> bool:
        return bool(self.size.prod() * len(self.rows) > _MOST_FACETS_IN_BOX * self.area)

    def halved(self) -> Array:
        """Marks the triangles on one side of a cut, by their normals or else by their places."""
        mesh = self.skin.mesh
        if not self.is_steep:
            along = mesh.centres[self.rows] @ self.axes[0]
            return along > (along.min() + along.max()) / 2
        normals, areas = mesh.normals[self.rows], mesh.areas[self.rows, None]
        one = self._normals[(self._normals @ self.axes[2]).argmin()]
        side = normals @ (one - self._normals[(self._normals @ one).argmin()]) > 0
        for _ in range(3):
            again = normals @ (unit((normals * areas)[side].sum(0)) - unit((normals * areas)[~side].sum(0))) > 0
            side = again if 0 < again.sum() < len(again) else side
        return side


def patches_of(skin: Skin, among: Array, tolerance: float) -> list[Patch]:
    """Few patches that hold the marked triangles. They are halved until each will do, and then joined again."""
    mesh = skin.mesh
    longest = lengths(mesh.corners - np.roll(mesh.corners, 1, axis=1)).max(axis=1)
    counts = 2 * mesh.areas > tolerance * longest
    neighbours = (skin.opposite // 3).reshape(-1, 3)
    done, pending = [], _connected(np.flatnonzero(among), neighbours)
    while pending:
        patch = Patch(skin, pending.pop(), counts)
        side = patch.halved() if patch.is_steep or patch.is_large else np.zeros(0, bool)
        if 0 < side.sum() < len(side):
            pending += _connected(patch.rows[side], neighbours) + _connected(patch.rows[~side], neighbours)
        else:
            done.append(patch)
    return _joined(done, neighbours)


def _connected(rows: Array, neighbours: Array) -> list[Array]:
    """`rows` rise."""
    beside = neighbours[rows].ravel()
    place = np.minimum(np.searchsorted(rows, beside), len(rows) - 1)
    inner = np.flatnonzero(rows[place] == beside)
    return [rows[group] for group in groups(components(len(rows), inner // 3, place[inner]))]


def _joined(patches: list[Patch], neighbours: Array) -> list[Patch]:
    """From the smallest up, each joins the neighbour that it shares most sides with, if the two are still a patch."""
    owner = np.full(len(neighbours), -1)
    for number, patch in enumerate(patches):
        owner[patch.rows] = number
    kept = dict(enumerate(patches))
    for number in sorted(kept, key=lambda number: kept[number].area):
        patch, shared = kept[number], defaultdict[int, int](int)
        for other in owner[neighbours[patch.rows]].ravel().tolist():
            shared[other] += 1
        for other in sorted(shared.keys() - {number, -1}, key=lambda other: (-shared[other], other)):
            both = Patch(patch.skin, np.union1d(patch.rows, kept[other].rows), patch.counts)
            if not both.is_steep and not both.is_large:
                kept[other], owner[patch.rows] = both, other
                del kept[number]
                break
    return list(kept.values())
