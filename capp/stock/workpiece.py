"""The workpiece as it changes: the part, and the stock that is still on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, SLIVER
from capp.mapping.blank import Blank
from capp.mapping.removal import Removal
from capp.reach.surroundings import near_triangles
from capp.reach.tool_fit import Action

# The part is swollen by this before it is joined to its stock, so that no crack stays between them.
_WELD = 0.003
_NEAR = 1.0
# In triangles.
_WORTH_SETTING_ASIDE, _WORTH_THINNING = 3000, 1000
_BARE: WeakKeyDictionary[Solid, Rays] = WeakKeyDictionary()
_THICKNESSES: WeakKeyDictionary[Solid, float] = WeakKeyDictionary()


class Workpiece:
    """Cuts only ever split the stock, so the volumes add up to the blank minus the part and never overlap.

    `reserved` holds skins that are kept back for a later process, such as grinding.
    """

    def __init__(self, removal: Removal, blank: Blank, scrutiny: int = 1):
        self.removal, self.part, self.blank = removal, removal.part, blank
        self.stock = (blank.machinable or blank.solid) - removal.solid
        # How many times the usual number of points each cut is checked at.
        self.scrutiny = scrutiny
        self.reserved: list[Solid] = []
        # Triangles that have gone through a boolean: a measure of effort that is the same on every machine.
        self.effort = 0
        self._untouched = True
        self._aside = Solid()

    def copy(self) -> Workpiece:
        """Cutting the one leaves the other as it is."""
        other = copy(self)
        other.reserved = list(self.reserved)
        return other

    def leave(self, stock: Solid) -> None:
        self.stock, self._untouched = stock, False

    @contextmanager
    def only_on(self, faces: set[int]) -> Iterator[None]:
        """Meanwhile the stock is only its lumps on these faces, so that each boolean has less to go through."""
        near: list[Solid] = []
        far: list[Solid] = []
        for lump in self.stock.pieces() if self.stock.triangle_count > _WORTH_SETTING_ASIDE else ():
            (far if faces.isdisjoint(self.faces_below(lump)) else near).append(lump)
        if sum(lump.triangle_count for lump in far) < self.stock.triangle_count / 4 + 1:
            yield
            return
        self.stock, self._aside = Solid.side_by_side(near), Solid.side_by_side(far)
        try:
            yield
        finally:
            self.stock, self._aside = Solid.side_by_side([*self.stock.pieces(), *far]), Solid()

    def faces_below(self, stock: Solid) -> set[int]:
        """All that it lies on, however little."""
        return set(np.flatnonzero(np.bincount(stock.faces_on(self.part) + 1)[1:]).tolist())

    @property
    def solid(self) -> Solid:
        if self._untouched:
            return self.blank.solid
        return Solid.union([self._swollen_part, *solid_pieces(self.stock), *self.reserved])

    @cached_property
    def _swollen_part(self) -> Solid:
        return Solid.of_part(self.part, self.part.mesh.nudged(_WELD))

    def obstacle(self, *others: Solid, near: tuple[Array, Action] | None = None) -> Obstacle:
        """The part, what is reserved on it, and these. With `near`, it is only for that tool at those points."""
        bare = (self._bare(solid) for solid in (*others, self._aside, *self.reserved))
        bodies = (_thinned(body, *near) if near else body for body in bare)
        return Obstacle([*self.removal.survey.obstacle.bodies, *(one for one in bodies if len(one.mesh.triangles))])

    def _bare(self, solid: Solid) -> Rays:
        """Without the triangles on the part, where the part's own stop the rays."""
        if solid not in _BARE:
            is_bare = solid.faces_on(self.part) < 0
            _BARE[solid] = solid.rays if is_bare.all() else Rays(solid.mesh.some(np.flatnonzero(is_bare)))
        return _BARE[solid]

    def uncut(self, samples: Array) -> Array:
        """Those of these samples that still have stock on them."""
        if not len(samples):
            return samples
        return np.asarray(samples[self.stock.contains(self.removal.survey.samples[samples].lifted(FIT))])

    def faces_under(self, piece: Solid) -> dict[int, float]:
        """The area of each face that the piece lies on. A thin strip left by a sweep's overcut does not count."""
        faces = piece.faces_on(self.part)
        touched = np.flatnonzero(faces >= 0)
        areas = np.bincount(faces[touched], piece.mesh.areas[touched])
        found = {}
        for face in np.flatnonzero(areas > 1e-4):
            corners = piece.mesh.corners[faces == face]
            longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
            if (
                areas[face] > 0.3 * self.part.faces[face].area
                or (2 * piece.mesh.areas[faces == face] / (longest + 1e-12)).max() > FIT
            ):
                found[int(face)] = float(areas[face])
        return found

    def faces_near(self, piece: Solid) -> dict[int, float]:
        """The same for a roughing volume, which stays an allowance away from the faces."""
        count = int(min(max(piece.area / 4, 40), 1500))
        points, triangles = piece.mesh.sample(count)
        normals, rays = piece.mesh.normals[triangles], self.removal.survey.obstacle.bodies[0]
        origins = points - 0.01 * normals
        near = rays.distance(origins, normals) < _NEAR
        hits = np.bincount(self.part.face_of_triangle[rays.first_hit(origins[near], normals[near])])
        return {int(face): float(hits[face] * piece.area / count) for face in np.flatnonzero(hits)}


def _thinned(body: Rays, points: Array, action: Action) -> Rays:
    rows = np.arange(len(body.mesh.triangles))
    if body.is_ready or len(rows) < _WORTH_THINNING:
        return body
    rows = near_triangles(body.mesh, rows, points, action)
    return body if 2 * len(rows) > len(body.mesh.triangles) else Rays(body.mesh.some(rows))


def solid_pieces(solid: Solid) -> list[Solid]:
    """The pieces that are more than a by-product of meshing, in a fixed order."""
    pieces = [piece for piece in solid.pieces() if piece.volume > 1e-5 and not _is_sliver(piece)]
    return sorted(pieces, key=lambda piece: (-round(piece.volume, 3), *np.round(piece.bounds[0], 3)))


def is_film(piece: Solid) -> bool:
    """Too thin to be worth a cut."""
    return piece.thickness < FIT / 2 and greatest_thickness(piece) < FIT


def _is_sliver(piece: Solid) -> bool:
    return piece.thickness < SLIVER and greatest_thickness(piece) < FIT


def greatest_thickness(piece: Solid) -> float:
    """The diameter of the largest ball in the piece, roughly: a mean would let a wide fin hide a lump."""
    if piece not in _THICKNESSES:
        _THICKNESSES[piece] = _largest_ball(piece) if piece.volume >= 1e-4 else 0.0
    return _THICKNESSES[piece]


def _largest_ball(piece: Solid) -> float:
    points, triangles = piece.mesh.sample(200)
    inward, rays = -piece.mesh.normals[triangles], Rays(piece.mesh)
    across = rays.distance(points + 1e-3 * inward, inward)
    middles = points + np.minimum(across, 1e3)[:, None] / 2 * inward
    # A ray from a very thin sheet starts beyond it, and measures the air.
    inside, sides = piece.contains(middles), np.vstack([np.eye(3), -np.eye(3)])
    around = rays.distance(np.repeat(middles[inside], 6, axis=0), np.tile(sides, (inside.sum(), 1)))
    room = np.minimum(across[inside] / 2, around.reshape(-1, 6).min(axis=1))
    return float(2 * room.max(initial=0.0))
