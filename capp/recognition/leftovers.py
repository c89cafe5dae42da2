"""Faces that bound no hollow: rounded edges, lone slopes and sculpted surfaces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capp.features.feature import Feature
from capp.geometry.part import Edge
from capp.recognition.axes import COAXIAL
from capp.recognition.boundary import LIFT, Boundary, Faces, edge_length
from capp.recognition.edge_breaks import chamfer, chamfer_legs, fillet, middle, rounding_radius, ways_to
from capp.recognition.faces import flat_face
from capp.recognition.naming import size_text
from capp.recognition.regions import Region

# A larger radius shapes the part, and does not just round an edge.
LARGEST_ROUNDING_SHARE = 0.3
SCULPTED_SHARE = 0.5


def find_leftovers(boundary: Boundary, regions: Sequence[Region]) -> tuple[list[Region], list[Feature]]:
    hollow, features, curved = [], [], set[int]()
    for region in regions:
        faces = region.faces
        if all(map(boundary.bulges, faces)) or _is_sculpted(boundary, region):
            curved.update(faces)
        elif boundary.surfaces[faces[0]].kind == "plane" and all(boundary.same_surface(faces[0], f) for f in faces):
            features.append(_lone_plane(boundary, region))
        else:
            hollow.append(region)
    radius_of = {face: rounding_radius(boundary, face) for face in curved}
    radius_of = {face: r for face, r in radius_of.items() if 0 < r < LARGEST_ROUNDING_SHARE * boundary.size}
    radius_of |= _corner_patches(boundary, curved - set(radius_of), radius_of)

    def alike(edge: Edge) -> bool:
        return abs(radius_of[edge.faces[0]] - radius_of[edge.faces[1]]) < COAXIAL

    features += [fillet(boundary, faces, radius_of[faces[0]]) for faces in boundary.connected(radius_of, alike)]
    features += [_sculpted(boundary, faces) for faces in boundary.connected(curved - set(radius_of))]
    return hollow, features


def absorb_slivers(boundary: Boundary, features: Sequence[Feature]) -> list[Feature]:
    """Faces too narrow to cut, and those that are in no feature for want of any area, join their largest neighbour."""
    kept = [feature for feature in features if not _is_sliver(boundary, feature)] or list(features)
    owner = {face: index for index, feature in enumerate(kept) for face in feature.faces}
    for faces in boundary.connected(face.number for face in boundary.part.faces if face.number not in owner):
        beside = [other for _, other, _ in boundary.rim(faces)] or [min(owner)]
        index = owner[max(beside, key=lambda face: boundary.area([face]))]
        kept[index] = replace(kept[index], faces=kept[index].faces + faces)
    return kept


def _is_sliver(boundary: Boundary, feature: Feature) -> bool:
    area = boundary.area(feature.faces)
    return area < LIFT * boundary.size and area < LIFT * np.linalg.norm(np.ptp(boundary.points(feature.faces), axis=0))


def _is_sculpted(boundary: Boundary, region: Region) -> bool:
    free = [
        face
        for face in region.faces
        if boundary.surfaces[face].kind in ("freeform", "sphere") and not boundary.is_wall(face, region.way_in)
    ]
    return boundary.area(free) > SCULPTED_SHARE * boundary.area(region.faces)


def _lone_plane(boundary: Boundary, region: Region) -> Feature:
    legs = chamfer_legs(boundary, region.faces)
    return chamfer(boundary, region.faces, legs) if legs else flat_face(boundary, region.faces)


def _corner_patches(boundary: Boundary, faces: set[int], radius_of: dict[int, float]) -> dict[int, float]:
    """Freeform faces that carry a rounded edge on, and are no wider than it."""
    patches = {}
    for group in boundary.connected(faces):
        radii = [radius_of[other] for _, other, _ in boundary.rim(group) if other in radius_of]
        outline = sum(edge_length(edge) for _, _, edge in boundary.rim(group))
        if radii and 2 * boundary.area(group) / outline < 2 * max(radii):
            patches.update(dict.fromkeys(group, max(radii)))
    return patches


def _sculpted(boundary: Boundary, faces: Faces) -> Feature:
    low, high = boundary.extent(faces, boundary.frame)
    depth, width, length = np.sort(high - low)
    surface = boundary.surfaces[faces[0]]
    name = f"freeform surface {size_text(length, width)}"
    if surface.kind != "freeform" and all(boundary.same_surface(faces[0], face) for face in faces):
        radius = surface.minor_radius or surface.radius
        noun = "spherical" if surface.kind == "sphere" else "curved"
        name = f"{noun} face R{size_text(radius)}" if radius else f"conical face {size_text(length, width)}"
    sizes = {"length": length, "width": width, "depth": depth, "area": boundary.area(faces)}
    access = ways_to(boundary, faces)
    return Feature("", "freeform", name, faces, sizes, {"bottom": faces}, access, middle(boundary, faces))
