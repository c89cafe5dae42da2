"""T-slots and dovetails."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, unit, vector
from capp.recognition.boundary import LIFT, Boundary, Faces
from capp.recognition.naming import size_text
from capp.recognition.openings import hull_of
from capp.recognition.regions import Region

# A dovetail's flank makes such an angle with its floor.
DOVETAIL_DEGREES = (29.0, 81.0)


def find_t_slots(boundary: Boundary, regions: Sequence[Region]) -> tuple[list[Region], list[Feature]]:
    """A T-slot is a channel with two ceilings of one width, and the two walls of the neck between them."""
    region_at = {face: region for region in regions for face in region.faces}
    taken: set[Region] = set()
    slots = []
    for region in regions:
        for down in _split_ceilings(boundary, region.faces) if region not in taken else ():
            ceilings = [face for face in region.faces if boundary.is_floor(face, down)]
            neck = (
                {
                    region_at[other]
                    for _, other, edge in boundary.rim(ceilings)
                    if other in region_at
                    and edge.convexity == "convex"
                    and _stands_over(boundary, other, ceilings, down)
                }
                - {region}
                - taken
            )
            if neck and (slot := _t_slot(boundary, region, tuple(face for wall in neck for face in wall.faces), -down)):
                slots.append(slot)
                taken |= {region, *neck}
                break
    return [region for region in regions if region not in taken], slots


def _split_ceilings(boundary: Boundary, faces: Faces) -> list[Array]:
    normals = np.reshape(
        [boundary.surfaces[face].axis for face in faces if boundary.surfaces[face].kind == "plane"], (-1, 3)
    )
    if not 5 <= len(normals) <= 30:
        return []
    cosines = normals @ normals.T
    return list(normals[(np.triu(cosines > 0.9999).sum(axis=1) == 2) & (cosines.min(axis=1) < -0.9999)])


def _stands_over(boundary: Boundary, face: int, ceilings: list[int], down: Array) -> bool:
    level = down @ boundary.surfaces[ceilings[0]].origin
    return bool((boundary.points([face]) @ down).max() < level + LIFT)


def _t_slot(boundary: Boundary, channel: Region, neck: Faces, up: Array) -> Feature | None:
    walls = [face for face in neck if boundary.surfaces[face].kind == "plane" and boundary.is_wall(face, up)]
    if not walls or not hull_of(boundary, channel.faces).is_convex:
        return None
    across = np.array(boundary.surfaces[max(walls, key=lambda face: boundary.area([face]))].axis)
    frame = Frame.along(up, hints=np.cross(across, up))
    (low, high), (neck_low, neck_high) = boundary.extent(channel.faces, frame), boundary.extent(neck, frame)
    size, neck_width = high - low, neck_high[1] - neck_low[1]
    centred = abs(low[1] + high[1] - neck_low[1] - neck_high[1]) < 2 * LIFT
    if not centred or not LIFT < neck_width < size[1] - LIFT or neck_high[0] - neck_low[0] < 0.6 * size[0]:
        return None
    centre = frame.to_world([(*((low + high) / 2)[:2], high[2])])
    if np.isfinite(boundary.rays.distance(centre, up)[0]):
        return None
    sizes = {"length": size[0], "width": size[1], "depth": neck_high[2] - low[2]}
    sizes |= {"neck_width": neck_width, "head_height": size[2]}
    faces = channel.faces + neck
    bottom = tuple(face for face in channel.faces if boundary.is_floor(face, up))
    roles = {"side": tuple(face for face in faces if face not in bottom), "bottom": bottom}
    name = f"T-slot {size_text(neck_width)}, head {size_text(size[1], size[2])}"
    at = vector(frame.to_world((*((low + high) / 2)[:2], neck_high[2])))
    through = channel.openings.feature_class in ("hole", "through_slot")
    return Feature(
        "", "through_slot" if through else "blind_slot", name, faces, sizes, roles, (vector(up),), at, "t_slot"
    )


def as_dovetail(boundary: Boundary, feature: Feature) -> Feature:
    """The feature, renamed and entered from above its floor if flanks lean over that floor."""
    planes = [face for face in feature.faces if boundary.surfaces[face].kind == "plane"]
    if feature.feature_class not in ("through_slot", "blind_slot", "step") or not 2 <= len(planes) <= 12:
        return feature
    for floor in planes:
        up = np.array(boundary.surfaces[floor].axis)
        angles = {
            face: float(np.degrees(np.arccos(np.clip(-up @ boundary.surfaces[face].axis, -1, 1)))) for face in planes
        }
        flanks = [face for face, angle in angles.items() if DOVETAIL_DEGREES[0] < angle < DOVETAIL_DEGREES[1]]
        normals = np.reshape([boundary.surfaces[face].axis for face in flanks], (-1, 3))
        both_sides = len(flanks) > 1 and np.ptp(normals, axis=0).max() > 0.5
        if not flanks or not boundary.is_along_own_axis(up) or not (both_sides or feature.feature_class == "step"):
            continue
        frame = Frame.along(up, hints=unit(np.cross(normals[0], up)))
        low, high = boundary.extent(feature.faces, frame)
        length, width, depth = high - low
        sizes = {"length": length, "width": width, "depth": depth, "angle": angles[flanks[0]]}
        bottom = tuple(face for face in planes if boundary.is_floor(face, up))
        return replace(
            feature,
            name=f"dovetail {size_text(width, depth)}, {size_text(sizes['angle'])}°",
            parameters=sizes,
            roles={"side": tuple(face for face in feature.faces if face not in bottom), "bottom": bottom},
            access=(vector(up),),
            position=vector(frame.to_world((*((low + high) / 2)[:2], high[2]))),
            form="dovetail",
        )
    return feature
