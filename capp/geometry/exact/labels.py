"""Find the true surface under each triangle of a solid."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from capp.geometry.exact.arrays import components, dots, groups, opposite_sides
from capp.geometry.exact.freeform import Freeform
from capp.geometry.exact.surfaces import Surfaces, TrueSurface
from capp.geometry.exact.sweeps import SweepSurfaces
from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.geometry.part import Part, Surface
from capp.geometry.solid import Envelope, Extrusion, Revolution
from capp.geometry.sourced import SourcedMesh, in_order_of_use
from capp.geometry.tolerances import SLIVER

_SWEEPS: WeakKeyDictionary[Extrusion | Revolution, SweepSurfaces] = WeakKeyDictionary()
_FREEFORMS: WeakKeyDictionary[Part, dict[int, Freeform]] = WeakKeyDictionary()

_CRUMB_MM3 = 0.02

# Of two surfaces that are nearly the same, the one of lower rank is kept.
PART, SWEEP, FACET, ENVELOPE = range(4)


@dataclass(frozen=True, eq=False)
class Skin:
    """One connected, closed mesh. `labels` numbers each triangle's surface, and `ranks` is by surface."""

    mesh: Mesh
    labels: Array
    surfaces: Surfaces
    ranks: Array

    @cached_property
    def opposite(self) -> Array:
        return opposite_sides(self.mesh.triangles)


def skins_of(solid: SourcedMesh) -> list[Skin]:
    mesh = solid.mesh
    labels = np.full(len(mesh.triangles), -1)
    items: list[TrueSurface] = []
    ranks: list[int] = []
    for rows, source in zip(groups(solid.source), solid.sources, strict=True):
        if isinstance(source, Part):
            used, local = np.unique(solid.face[rows], return_inverse=True)
            found, rank = [_surface_of_face(source, face) for face in used.tolist()], PART
        elif isinstance(source, Extrusion | Revolution):
            if source not in _SWEEPS:
                _SWEEPS[source] = SweepSurfaces(source)
            numbers = _SWEEPS[source].label(mesh.corners[rows])
            rows = rows[numbers >= 0]
            # The numbers depend on which volumes had their surfaces fitted before.
            used, local = in_order_of_use(numbers[numbers >= 0])
            found, rank = [_SWEEPS[source].surfaces[number] for number in used], SWEEP
        else:
            continue
        labels[rows] = len(items) + local
        items += found
        ranks += [rank] * len(found)
    enveloping = np.array([isinstance(source, Envelope) for source in solid.sources], bool)[solid.source]
    for free, rank in (((labels < 0) & ~enveloping, FACET), (enveloping, ENVELOPE)):
        if free.any():
            local, planes = flat_patches(mesh, free)
            labels[free] = len(items) + local
            items += planes
            ranks += [rank] * len(planes)
    skins, rank_of = [], np.array(ranks)
    for rows, shell in shells_of(mesh):
        used, local = np.unique(labels[rows], return_inverse=True)
        skins.append(Skin(shell, local, Surfaces([items[number] for number in used]), rank_of[used]))
    return skins


def flat_skin(mesh: Mesh) -> Skin:
    labels, planes = flat_patches(mesh, np.ones(len(mesh.triangles), bool))
    return Skin(mesh, labels, Surfaces(planes), np.full(len(planes), FACET))


def shells_of(mesh: Mesh) -> list[tuple[Array, Mesh]]:
    """Each connected set of triangles: their numbers, and as a mesh of its own. Slivers are left out."""
    triangles, shells = mesh.triangles, []
    if not len(triangles):
        return []
    root = components(len(mesh.vertices), triangles[:, :2].ravel(), triangles[:, 1:].ravel())[triangles[:, 0]]
    volumes = np.bincount(root, dots(mesh.centres - mesh.vertices[root], mesh.normals) * mesh.areas / 3)
    thickness = 2 * np.abs(volumes) / np.maximum(np.bincount(root, mesh.areas), 1e-300)
    # A wide fin can hide a lump in the mean, so a sliver is also small.
    sliver = (thickness < min(SLIVER, thickness.max() / 2)) & (np.abs(volumes) < _CRUMB_MM3)
    solid = np.flatnonzero(~sliver[root])
    for rows in (solid[group] for group in groups(root[solid])):
        used, local = np.unique(triangles[rows], return_inverse=True)
        shells.append((rows, Mesh(mesh.vertices[used], local.reshape(-1, 3))))
    return shells


def flat_patches(mesh: Mesh, among: Array) -> tuple[Array, list[Surface]]:
    """For the chosen triangles, the number of the flat patch that each is in; and the patches' planes."""
    first, second = np.arange(3 * len(among)) // 3, opposite_sides(mesh.triangles) // 3
    flat = among[first] & among[second] & (dots(mesh.normals[first], mesh.normals[second]) > 1 - 1e-12)
    rows = np.flatnonzero(among)
    _, local = np.unique(components(len(among), first[flat], second[flat])[rows], return_inverse=True)
    order = np.lexsort((-mesh.areas[rows], local))
    leaders = rows[order[np.diff(local[order], prepend=-1) != 0]]
    normals = np.where(mesh.areas[leaders, None] > 0, mesh.normals[leaders], (0, 0, 1))
    planes = zip(mesh.centres[leaders].tolist(), normals.tolist(), strict=True)
    return local, [Surface("plane", tuple(at), tuple(normal)) for at, normal in planes]


def _surface_of_face(part: Part, face: int) -> TrueSurface:
    surface = part.faces[face].surface
    if surface.kind != "freeform":
        return surface
    known = _FREEFORMS.setdefault(part, {})
    if face not in known:
        known[face] = Freeform(part.kernel_faces[face])
    return known[face]
