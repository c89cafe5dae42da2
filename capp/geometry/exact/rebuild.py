"""Rebuild a solid piece by piece: with true surfaces where that can be proved, else with flat facets.

A piece is exact only if it has true surfaces and they meet within `ACCURACY`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from capp.errors import GeometryError
from capp.geometry.cad.kernel import kernel_failures
from capp.geometry.exact.arrays import dots
from capp.geometry.exact.attempts import Attempt, attempts_for
from capp.geometry.exact.copies import likeness
from capp.geometry.exact.entities import Body, Entities, references
from capp.geometry.exact.facets import faceted_boundary
from capp.geometry.exact.fairing import drafted, faired
from capp.geometry.exact.gaps import ACCURACY
from capp.geometry.exact.labels import ENVELOPE, FACET, Skin, flat_skin, shells_of, skins_of
from capp.geometry.exact.merging import merged_labels
from capp.geometry.exact.readback import valid_volume
from capp.geometry.exact.shells import Boundary, boundary_of, write_shell
from capp.geometry.frames import Array, unit
from capp.geometry.mesh import Mesh
from capp.geometry.part import Surface
from capp.geometry.sourced import SourcedMesh
from capp.geometry.tolerances import MESH_ANGLE, MESH_SAG

# A wider gap comes of borders that were wrongly drawn together, and easing the faces does not mend that.
_WIDEST_CLOSABLE = 0.037

# How far a piece's volume may differ from its mesh's: a share of it, and a mean offset of its surface.
_VOLUME_SHARE = 0.005
_VOLUME_OFFSET = 0.008

# With more free facets than this, a piece is a meshed curve without further search.
_MOST_FACETS = 500
# Making an envelope's facet smooth takes as long as this many other triangles.
_WEIGHT_OF_AN_ENVELOPE = 10
# A larger piece with an envelope takes many seconds, and seldom comes out valid.
_LARGEST_WITH_AN_ENVELOPE = 15_000

_FAILED_ATTEMPT: tuple[type[Exception], ...] = (GeometryError, np.linalg.LinAlgError, *kernel_failures())


def rebuilt(solid: SourcedMesh) -> Body:
    try:
        pieces = _pieces(skins_of(solid))
    except kernel_failures():
        return faceted(solid.mesh)
    body = _body_of(pieces, may_vanish=True)
    # A solid that is all film has closed up to nothing.
    return body if body.solids else _body_of(pieces, may_vanish=False)


def faceted(mesh: Mesh) -> Body:
    """It asks nothing of the CAD kernel."""
    pieces = _pieces([flat_skin(shell) for _, shell in shells_of(mesh)])
    return _joined([_faceted_body(piece) for piece in pieces])


def _body_of(pieces: list[list[Skin]], may_vanish: bool) -> Body:
    bodies = []
    proved: dict[bytes, tuple[Body, Array]] = {}
    may_be_exact = not any(map(_is_hopeless, pieces))
    for piece in pieces:
        key, anchor = likeness(piece[0]) if len(piece) == 1 < len(pieces) else (None, np.zeros(3))
        if key and key in proved:
            bodies.append(proved[key][0].shifted(anchor - proved[key][1]))
            continue
        # Once one piece is not exact, nor is the solid, and the others are not worth much trying.
        attempts = attempts_for(
            len(piece[0].ranks), _size_of(piece), _count(piece, ENVELOPE) > 0, is_hasty=not may_be_exact
        )
        bodies.append(_true_body(piece, may_vanish, attempts) or _faceted_body(piece))
        may_be_exact &= bodies[-1].exact or not bodies[-1].solids
        if key and bodies[-1].exact:
            proved[key] = bodies[-1], anchor
    return _joined(bodies)


def _is_hopeless(piece: list[Skin]) -> bool:
    too_large = _count(piece, ENVELOPE) > 0 and _size_of(piece) > _LARGEST_WITH_AN_ENVELOPE
    return too_large or _count(piece, FACET) > _MOST_FACETS


def _size_of(piece: list[Skin]) -> int:
    return sum(len(skin.mesh.triangles) for skin in piece) + _WEIGHT_OF_AN_ENVELOPE * _count(piece, ENVELOPE)


def _count(piece: list[Skin], rank: int) -> int:
    return sum(int((skin.ranks == rank).sum()) for skin in piece)


def _joined(bodies: Sequence[Body]) -> Body:
    out = Entities()
    solids = [solid for body in bodies for solid in out.include(body)]
    exact = bool(solids) and all(body.exact for body in bodies)
    return out.body(solids, exact, max((body.gap for body in bodies), default=0.0))


def _pieces(skins: list[Skin]) -> list[list[Skin]]:
    """Each outer skin with those of its cavities, which are turned inside out."""
    hollow = [skin for skin in skins if skin.mesh.volume < -MESH_SAG * skin.mesh.areas.sum()]
    pieces = [[skin] for skin in skins if skin.mesh.volume > 1e-5 * skin.mesh.areas.sum()]
    for cavity in hollow:
        around = [piece for piece in pieces if _encloses(piece[0].mesh, cavity.mesh.centres[0])]
        turned = Mesh(cavity.mesh.vertices, cavity.mesh.triangles[:, ::-1])
        if around:
            smallest = min(around, key=lambda piece: piece[0].mesh.volume)
            smallest.append(Skin(turned, cavity.labels, cavity.surfaces, cavity.ranks))
    return pieces


def _encloses(mesh: Mesh, point: np.ndarray) -> bool:
    """By the solid angle that the mesh fills around the point."""
    a, b, c = unit(mesh.corners - point).transpose(1, 0, 2)
    halves = np.arctan2(dots(a, np.cross(b, c)), 1 + dots(a, b) + dots(b, c) + dots(c, a))
    return bool(halves.sum() > np.pi)


def _true_body(piece: list[Skin], may_vanish: bool, attempts: Sequence[Attempt]) -> Body | None:
    if _is_hopeless(piece):
        return None
    volume = 2 * piece[0].mesh.volume - sum(skin.mesh.volume for skin in piece)
    allowed = _VOLUME_SHARE * volume + _VOLUME_OFFSET * sum(skin.mesh.areas.sum() for skin in piece)
    is_curved = any(kind != "plane" for skin in piece for kind in skin.surfaces.kinds)

    def proved(boundaries: list[Boundary]) -> Body | None:
        with suppress(*_FAILED_ATTEMPT):
            body = _written(list(map(faired, boundaries)), has_true_surfaces=True)
            found = valid_volume(body) if body.solids else 0.0
            if found is not None and abs(found - volume) <= allowed and (may_vanish or body.solids):
                return body
        return None

    flattened: list[list[Boundary]] = []
    gaping: list[list[Boundary]] = []
    flat_at: set[float] = set()
    for attempt in attempts:
        if attempt.tolerance in flat_at:
            continue
        labels = [merged_labels(skin, attempt.tolerance) for skin in piece]
        if any(map(_is_faceted, piece, labels)):
            break
        for boundaries in _candidates(piece, labels, attempt):
            if _gap_of(boundaries) > ACCURACY:
                gaping.append(boundaries)
            # With no curved face left, it could not be told from facets of its mesh: keep the detail if possible.
            elif is_curved and boundaries[0].shells and all(map(_is_flat, boundaries)):
                flattened.append(boundaries)
                flat_at.add(attempt.tolerance)
            elif body := proved(boundaries):
                return body
    # True surfaces with a gap that the file owns up to are of more use than facets.
    return next(filter(None, map(proved, (*flattened, *sorted(gaping, key=_gap_of)))), None)


def _gap_of(boundaries: list[Boundary]) -> float:
    return max(boundary.gap for boundary in boundaries)


def _candidates(piece: list[Skin], labels: list[Array], attempt: Attempt) -> Iterator[list[Boundary]]:
    """A boundary for each skin as it is fitted, and then with its gaps closed and its cusps opened."""
    with suppress(*_FAILED_ATTEMPT):
        drafts = [drafted(*each, attempt.tolerance) for each in zip(piece, labels, strict=True)]
        piece = [skin for skin, _ in drafts]
        fitted = [boundary_of(*each, attempt) for each in drafts]
        yield fitted
        if _gap_of(fitted) > _WIDEST_CLOSABLE:
            return
        from capp.geometry.exact.closing import closed  # Late, as scipy is slow to import.

        mended = [closed(boundary, skin.ranks) for boundary, skin in zip(fitted, piece, strict=True)]
        if any(mended):
            yield [new or old for new, old in zip(mended, fitted, strict=True)]


def _is_flat(boundary: Boundary) -> bool:
    surfaces = (face.chart.surface for faces in boundary.shells for face in faces)
    return all(isinstance(surface, Surface) and surface.kind == "plane" for surface in surfaces)


def _is_faceted(skin: Skin, labels: np.ndarray) -> bool:
    """Whether free facets meet at the shallow angles of a meshed curve."""
    free = skin.ranks[labels] == FACET
    if not free.any():
        return False
    first, second = np.arange(len(skin.opposite)) // 3, skin.opposite // 3
    shallow = dots(skin.mesh.normals[first], skin.mesh.normals[second]) > np.cos(1.5 * MESH_ANGLE)
    return bool((free[first] & shallow & (labels[first] != labels[second])).any())


def _faceted_body(piece: list[Skin]) -> Body:
    return _written([faceted_boundary(skin.mesh) for skin in piece], has_true_surfaces=False)


def _written(boundaries: list[Boundary], has_true_surfaces: bool) -> Body:
    out = Entities()
    outer, *inner = ([write_shell(out, faces, each.vertices) for faces in each.shells] for each in boundaries)
    voids = [out.add(f"ORIENTED_CLOSED_SHELL('',*,#{shell},.F.)") for shells in inner for shell in shells]
    records = [f"MANIFOLD_SOLID_BREP('',#{shell})" for shell in outer]
    if voids and outer:
        host = int(np.argmax([len(faces) for faces in boundaries[0].shells]))
        records[host] = f"BREP_WITH_VOIDS('',#{outer[host]},{references(voids)})"
    gap = _gap_of(boundaries)
    return out.body([out.add(record) for record in records], has_true_surfaces and gap <= ACCURACY, gap)
