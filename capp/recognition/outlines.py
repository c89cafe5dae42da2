"""Walls that run right through the part: windows of any shape, and the outer profile."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, vector
from capp.recognition.boundary import LIFT, Boundary, Faces
from capp.recognition.edge_breaks import chamfer_legs, rounding_radius
from capp.recognition.naming import size_text
from capp.recognition.regions import Region, region_of

SEEN_THROUGH = 0.9


def join_outlines(
    boundary: Boundary, regions: Sequence[Region], on_box: set[int]
) -> tuple[list[Region], list[Feature]]:
    """The regions with each window in one piece and the outer profile taken out, and that profile."""
    rest, profiles = list(regions), []
    for axis in boundary.frame.axes[::-1]:
        walls = [region for region in rest if _runs_through(boundary, region.faces, axis)]
        region_at = {face: region for region in walls for face in region.faces}
        outer: list[Region] = []
        corners = [region for region in walls if all(_rounds_box_corner(boundary, face) for face in region.faces)]
        for faces in boundary.connected(region_at):
            chain = list({id(region_at[face]): region_at[face] for face in faces}.values())
            if not _is_window(boundary, chain, faces, axis, on_box):
                if _is_contoured(boundary, chain):
                    outer += [region for region in chain if not _is_slot(boundary, region, axis)]
            elif len(chain) > 1 and all(region in rest for region in chain):
                rest = [region for region in rest if region not in chain]
                rest.append(region_of(boundary, (face for region in chain for face in region.faces), axis))
        if outer:
            outer += corners
            faces = tuple(face for region in rest if region in outer for face in region.faces)
            rest = [region for region in rest if region not in outer]
            profiles += [_profile(boundary, faces, axis)] if faces else []
    return rest, profiles


def _runs_through(boundary: Boundary, faces: Faces, axis: Array) -> bool:
    if not all(boundary.is_wall(face, axis) for face in faces):
        return False
    points, normals = boundary.samples(faces)
    origins = points + LIFT * normals
    return all((boundary.rays.first_hit(origins, end * axis) < 0).mean() > SEEN_THROUGH for end in (1, -1))


def _is_window(boundary: Boundary, chain: list[Region], faces: Faces, axis: Array, on_box: set[int]) -> bool:
    if all(region.openings.feature_class == "hole" for region in chain):
        return not any(other in on_box and boundary.is_wall(other, axis) for _, other, _ in boundary.rim(faces))
    if len(chain) < 3 or not _is_contoured(boundary, chain):
        return False
    # A tool may come in from the side through a gap, and the walls still be those of a hole in the part's shadow.
    frame = Frame.along(axis)
    points, normals = boundary.samples(faces)
    places = frame.to_local(points + LIFT * normals)
    filled = shapely.union_all(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(boundary.solid.shadow(frame))))
    )
    return bool(shapely.contains_xy(filled, places[:, 0], places[:, 1]).mean() > SEEN_THROUGH)


def _is_contoured(boundary: Boundary, chain: list[Region]) -> bool:
    """Whether the walls are more than steps, slots, and corners of the box that are chamfered or rounded."""
    faces = [face for region in chain for face in region.faces]
    if any(boundary.bulges(face) and not _rounds_box_corner(boundary, face) for face in faces):
        is_one_corner = len(faces) == 1 and rounding_radius(boundary, faces[0])
        return not is_one_corner or np.ptp(boundary.samples(faces)[1], axis=0).max() > 1.45
    lone = [region.faces for region in chain if all(boundary.same_surface(region.faces[0], f) for f in region.faces)]
    return sum(not boundary.bulges(faces[0]) and not chamfer_legs(boundary, faces) for faces in lone) > 1


def _rounds_box_corner(boundary: Boundary, face: int) -> bool:
    surface = boundary.surfaces[face]
    if surface.kind != "cylinder" or surface.concave:
        return False
    centre = np.abs(boundary.frame.to_local(surface.origin))
    touches = (np.abs(boundary.half_size - centre - surface.radius) < LIFT) & (centre > LIFT)
    return bool(touches.sum() >= 2)


def _is_slot(boundary: Boundary, region: Region, axis: Array) -> bool:
    """Whether a bay in the outline has parallel walls that are longer than they are apart."""
    if region.openings.feature_class != "through_slot":
        return False
    planes = [face for face in region.faces if boundary.surfaces[face].kind == "plane"]
    for face in planes:
        normal = np.array(boundary.surfaces[face].axis)
        if any(boundary.is_floor(other, -normal) for other in planes):
            points = boundary.points(region.faces)
            return bool(np.ptp(points @ np.cross(normal, axis)) > np.ptp(points @ normal))
    return False


def _profile(boundary: Boundary, faces: Faces, axis: Array) -> Feature:
    frame = Frame.along(axis, hints=boundary.frame.axes)
    low, high = boundary.extent(faces, frame)
    width, length = sorted((high - low)[:2])
    sizes = {"length": length, "width": width, "depth": high[2] - low[2]}
    inside = [surface.radius for surface in (boundary.surfaces[face] for face in faces) if surface.concave]
    if any(inside):
        sizes["corner_radius"] = min(filter(None, inside))
    at = vector(frame.to_world((*((low + high) / 2)[:2], high[2])))
    name = f"outer profile {size_text(length, width, sizes['depth'])}"
    return Feature("", "profile", name, faces, sizes, {"side": faces}, (vector(axis), vector(-axis)), at)
