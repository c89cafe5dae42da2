"""A region as a pocket, slot, step, notch or window, with its sizes and its name."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from capp.features.feature import Feature, FeatureClass
from capp.geometry.frames import Array, Frame, vector
from capp.recognition.axes import COAXIAL
from capp.recognition.boundary import SQUARE, Boundary, Faces
from capp.recognition.faces import flat_face
from capp.recognition.naming import size_text
from capp.recognition.regions import Region, region_of
from capp.recognition.undercuts import as_dovetail

NOUNS = {
    "pocket": "pocket", "hole": "window", "through_slot": "through slot", "blind_slot": "blind slot",
    "notch": "notch", "step": "step",
}  # fmt: skip


def milled_features(boundary: Boundary, region: Region) -> Iterator[Feature]:
    """Islands belong to a floor that is walled in. On an open floor they are bosses."""
    floors = {face for face in region.faces if boundary.is_floor(face, region.way_in)}
    islands = boundary.connected(set(region.faces) - floors) if floors else []
    if region.openings.feature_class != "surface":
        islands = [walls for walls in islands if _is_island(boundary, walls, floors, region.way_in)]
    if islands and region.openings.feature_class in ("step", "notch", "surface"):
        yield from (_boss(boundary, island, region.way_in) for island in islands)
        region, islands = region_of(boundary, set(region.faces).difference(*islands), region.way_in), []
    if all(boundary.is_floor(face, region.way_in) for face in region.faces):
        yield flat_face(boundary, region.faces)
    else:
        yield as_dovetail(boundary, _cavity(boundary, region, islands))


def _is_island(boundary: Boundary, walls: Faces, floors: set[int], way_in: Array) -> bool:
    """Whether the floor runs right round the walls."""
    # An edge has its first face on the left, so this leaves the floor on the left throughout.
    feet = [
        edge.points if edge.faces[0] == other else edge.points[::-1]
        for _, other, edge in boundary.rim(walls)
        if other in floors
    ]
    if not feet or sorted(foot[0].tobytes() for foot in feet) != sorted(foot[-1].tobytes() for foot in feet):
        return False
    turning = sum(np.cross(foot[:-1] - feet[0][0], foot[1:] - feet[0][0]).sum(axis=0) for foot in feet)
    return bool(turning @ way_in < 0)


def _boss(boundary: Boundary, faces: Faces, way_in: Array) -> Feature:
    frame = Frame.along(way_in, hints=boundary.frame.axes)
    low, high = boundary.extent(faces, frame)
    width, length = sorted((high - low)[:2])
    height, diameter = high[2] - low[2], _diameters(boundary, faces, way_in)
    sizes = {"diameter": diameter[0]} if len(diameter) == 1 else {"length": length, "width": width}
    name = f"boss {'⌀' if len(diameter) == 1 else ''}{size_text(*sizes.values(), height)}"
    at = vector(frame.to_world((*((low + high) / 2)[:2], low[2])))
    return Feature("", "boss", name, faces, {**sizes, "height": height}, {"side": faces}, (vector(way_in),), at)


def _diameters(boundary: Boundary, faces: Faces, way_in: Array) -> list[float]:
    """The walls' diameters, largest first, if they are all round about one axis."""
    walls = [face for face in faces if boundary.is_wall(face, way_in)]
    surfaces = [boundary.surfaces[face] for face in walls]
    if not walls or any(surface.kind != "cylinder" for surface in surfaces):
        return []
    frame = Frame.along(way_in, surfaces[0].origin)
    if not all(boundary.is_revolved(face, frame) for face in walls):
        return []
    return sorted({round(2 * surface.radius, 3) for surface in surfaces}, reverse=True)


def _cavity(boundary: Boundary, region: Region, islands: list[Faces]) -> Feature:
    openings, way_in = region.openings, region.way_in
    kind: FeatureClass = "step" if openings.feature_class == "surface" else openings.feature_class
    low, high = boundary.extent(region.faces, openings.frame)
    size = high - low
    along = _run_axis(openings.sides, size) if kind.endswith("slot") else int(size[1] > size[0])
    sizes = {"length": size[along], "width": size[1 - along], "depth": size[2]}
    name = _name(boundary, region, kind, sizes)
    sizes |= _radii(boundary, region)
    if islands:
        sizes["islands"] = len(islands)
    bottom = tuple(face for face in region.faces if boundary.slopes(face, way_in).min() > 0.7)
    roles = {"side": tuple(face for face in region.faces if face not in bottom), "bottom": bottom}
    access = tuple(map(vector, openings.access)) or (vector(way_in),)
    at = vector(openings.frame.to_world((*((low + high) / 2)[:2], high[2])))
    return Feature("", kind, name, region.faces, sizes, roles, access, at)


def _run_axis(open_sides: Array, size: Array) -> int:
    """Whether a slot runs along x or y: where it is more open, else where it is longer."""
    ends = open_sides.reshape(2, 3).sum(axis=0)
    return int((ends[1], size[1]) > (ends[0], size[0]))


def _name(boundary: Boundary, region: Region, kind: str, sizes: dict[str, float]) -> str:
    length, width, depth = sizes.values()
    diameters = _diameters(boundary, region.faces, region.way_in)
    if kind == "pocket" and len(diameters) == 2:
        return f"ring groove ⌀{size_text(diameters[0], (diameters[0] - diameters[1]) / 2, depth)}"
    if len(diameters) == 1:
        return f"round {NOUNS[kind]} ⌀{size_text(diameters[0], depth)}"
    corner = _radii(boundary, region).get("corner_radius", 0.0)
    is_slotted = abs(2 * corner - width) < 3 * COAXIAL
    if kind == "hole":
        return f"{'slotted hole' if is_slotted else 'window'} {size_text(length, width)}"
    return f"{'closed slot' if is_slotted and kind == 'pocket' else NOUNS[kind]} {size_text(length, width, depth)}"


def _radii(boundary: Boundary, region: Region) -> dict[str, float]:
    """The smallest inside radius between walls, and between a wall and the floor."""
    radii: dict[str, float] = {}
    for face in region.faces:
        surface = boundary.surfaces[face]
        if surface.concave and surface.kind in ("cylinder", "torus"):
            is_corner = surface.kind == "cylinder" and abs(region.way_in @ surface.axis) > 1 - SQUARE
            name = "corner_radius" if is_corner else "floor_radius"
            radii[name] = min(radii.get(name, np.inf), surface.minor_radius or surface.radius)
    return radii
