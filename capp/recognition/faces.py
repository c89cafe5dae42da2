"""Flat faces: the sides of the enclosing box, and any other that is open all round."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Frame, vector
from capp.recognition.axes import COAXIAL
from capp.recognition.boundary import Boundary, Faces
from capp.recognition.naming import size_text

SIDE_NAMES = ("right face", "back face", "top face", "left face", "front face", "bottom face")


def box_faces(boundary: Boundary) -> list[Feature]:
    """One feature for all that lies on each side of the box."""
    outward = np.vstack([boundary.frame.axes, -boundary.frame.axes])
    on_side = defaultdict(list)
    for face in boundary.part.faces:
        side = int(np.argmax(outward @ face.surface.axis))
        if face.area and boundary.is_floor(face.number, outward[side]):
            heights = (boundary.points([face.number]) - boundary.frame.origin) @ outward[side]
            if heights.min() > boundary.half_size[side % 3] - COAXIAL:
                on_side[side].append(face.number)
    return [flat_face(boundary, tuple(faces), SIDE_NAMES[side]) for side, faces in on_side.items()]


def flat_face(boundary: Boundary, faces: Faces, name: str = "") -> Feature:
    normal = boundary.surfaces[max(faces, key=lambda face: boundary.area([face]))].axis
    frame = Frame.along(normal, hints=boundary.frame.axes)
    low, high = boundary.extent(faces, frame)
    width, length = sorted((high - low)[:2])
    name = name or f"{'face' if boundary.is_along_own_axis(normal) else 'angled face'} {size_text(length, width)}"
    centre = vector(frame.to_world((low + high) / 2))
    return Feature("", "surface", name, faces, {"length": length, "width": width}, {"bottom": faces}, (normal,), centre)
