"""Faces that the engineer declares to be a feature, with the sizes and the way in measured from them."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

import numpy as np

from capp.errors import InputError
from capp.features.feature import Feature, FeatureClass
from capp.geometry.frames import Array, Frame, Vector, parallel, same_direction, unit, vector
from capp.geometry.part import Part
from capp.job.job import Declaration
from capp.job.measuring import cylinders_by_diameter
from capp.job.query import SAME_SIZE
from capp.job.selection import Selecting, faces_of

# The cosine by which a mesh triangle of an upright wall may seem to lean.
_LEAN = 0.05
_TURNED_CLASSES = ("turned", "groove")
_SIZE_ALONG_AXIS = {"boss": "height", "turned": "length", "groove": "width"}


def declare(declaration: Declaration, selecting: Selecting) -> None:
    """Puts the feature among those of `selecting`, and takes its faces from the others."""
    faces = faces_of(selecting.select(declaration.select))
    if not faces:
        return
    kept = {}
    for name, feature in selecting.features.items():
        rest = tuple(face for face in feature.faces if face not in faces)
        if rest == feature.faces:
            kept[name] = feature
        elif rest:
            roles = {
                role: tuple(f for f in held if f not in faces or f not in feature.faces)
                for role, held in feature.roles.items()
            }
            kept[name] = replace(feature, faces=rest, roles=roles)
            selecting.notes.append(
                f"{declaration.entry.label}: {declaration.id} takes only some of the faces of {name}"
            )
    with declaration.entry.blamed():
        if declaration.id.casefold() in map(str.casefold, kept):
            raise InputError(f"another feature has the id {declaration.id!r}")
        selecting.features = {**kept, declaration.id: _measured(declaration, selecting.part, faces)}


def _measured(declaration: Declaration, part: Part, faces: tuple[int, ...]) -> Feature:
    rounds = [part.faces[face].surface for face in faces if part.faces[face].surface.kind == "cylinder"]
    if declaration.direction:
        access: tuple[Vector, ...] = (declaration.direction,)
    elif rounds and declaration.feature_class in _TURNED_CLASSES:
        access = (rounds[0].axis, vector(np.negative(rounds[0].axis)))
    else:
        access = _ways_in(part, faces)
    if not access:
        raise InputError("no one direction faces all these faces; give `direction`")
    axis = np.array(access[0])
    sides = tuple(face for face in faces if np.abs(_slopes(part, face, axis)).max(initial=0) < _LEAN)
    walls = [part.faces[face] for face in sides if part.faces[face].surface.kind == "plane"]
    frame = Frame.along(axis, hints=max(walls, key=lambda wall: wall.area).surface.axis if walls else None)
    points = frame.to_local(np.vstack([part.points_of(face) for face in faces]))
    low, high = points.min(axis=0), points.max(axis=0)
    width, length = sorted(high[:2] - low[:2])
    diameters = cylinders_by_diameter(part, sides)
    centres = [frame.to_local(surface.origin)[:2] for surface in rounds]
    is_round = bool(diameters) and not walls and bool(np.ptp(centres, axis=0).max() < SAME_SIZE)
    if declaration.feature_class == "turned" and not is_round:
        raise InputError("a turned feature needs round walls about one axis, and no flat ones")
    sizes = {"diameter": min(diameters)} if is_round else {"length": length, "width": width}
    corners = [size / 2 for size, group in diameters.items() if part.faces[group[0]].surface.concave]
    if corners and not is_round:
        sizes["corner_radius"] = min(corners)
    # The depth of a drilled hole ends where its tip begins.
    heights = np.vstack([part.points_of(face) for face in sides]) @ axis if is_round else points[:, 2]
    along = _SIZE_ALONG_AXIS.get(declaration.feature_class, "depth")
    sizes["depth" if along in sizes else along] = np.ptp(heights)
    sizes = {name: round(float(size), 4) for name, size in sizes.items()}
    roles = _roles(part, faces, sides, axis)
    shown = f"⌀{sizes['diameter']:g}" if is_round else f"{sizes['length']:g} x {sizes['width']:g}"
    name = declaration.name or f"{declaration.feature_class.replace('_', ' ')} {shown}"
    mouth = vector(frame.to_world([*(low[:2] + high[:2]) / 2, high[2]]))
    feature_class = cast(FeatureClass, declaration.feature_class)
    return Feature(declaration.id, feature_class, name, faces, sizes, roles, access, mouth, "round" * is_round)


def _roles(part: Part, faces: tuple[int, ...], sides: tuple[int, ...], axis: Array) -> dict[str, tuple[int, ...]]:
    neighbours = sorted(
        {face for edge in part.edges if not set(edge.faces).isdisjoint(faces) for face in edge.faces} - {*faces}
    )
    return {
        "side": sides,
        "bottom": tuple(face for face in faces if face not in sides),
        "entry": tuple(face for face in neighbours if _slopes(part, face, axis).min(initial=1) > _LEAN),
        "exit": tuple(face for face in neighbours if _slopes(part, face, axis).max(initial=-1) < -_LEAN),
    }


def _ways_in(part: Part, faces: tuple[int, ...]) -> tuple[Vector, ...]:
    """The directions that no face turns away from, first those that meet the largest floor."""
    surfaces = [part.faces[face].surface for face in faces]
    axes = [surface.axis for surface in surfaces if surface.kind not in ("freeform", "sphere")]
    along_walls = [np.cross(axes[0], axis) for axis in axes if not parallel(axes[0], axis)][:1]
    candidates: list[Vector] = []
    for line in np.array([*axes, *along_walls, *np.eye(3)]):
        for sign in (1, -1):
            candidate = vector(sign * unit(line))
            if not any(same_direction(candidate, known) for known in candidates):
                candidates.append(candidate)

    def floor_area(direction: Vector) -> float:
        planes = (face for face in faces if part.faces[face].surface.kind == "plane")
        return sum(part.faces[face].area for face in planes if same_direction(part.faces[face].surface.axis, direction))

    open_ways = [way for way in candidates if all(_slopes(part, face, way).min(initial=0) > -_LEAN for face in faces)]
    return tuple(sorted(open_ways, key=lambda way: -floor_area(way)))


def _slopes(part: Part, face: int, direction: Array | Vector) -> Array:
    """The cosine between each triangle's normal and the direction. Slivers, whose normals are noise, are left out."""
    rows = part.triangles_of_face[face]
    areas = part.mesh.areas[rows]
    return part.mesh.normals[rows[areas > 0.01 * areas.max(initial=0)]] @ np.asarray(direction)
