"""Engraved text and logos."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.frames import Frame, unit, vector
from capp.recognition.boundary import LIFT, Boundary, Faces, edge_length
from capp.recognition.naming import size_text
from capp.recognition.openings import hull_of
from capp.recognition.regions import hollows

DEEPEST, WIDEST_STROKE, TALLEST_LETTER = 1.6, 3.0, 60.0
# Writing has several different shapes drawn in strokes, or one that is very intricate or only scratched in.
LEAST_SHAPES, INTRICATE_FACES, DEEPEST_SIGN = 2, 40, 0.55
# The outline of a stroke is this many times as long as the stroke is wide.
SLENDER = 12


@dataclass(frozen=True)
class Glyph:
    faces: Faces
    floor: Faces
    host: int
    depth: float
    stroke: float
    is_drawn: bool


def find_markings(boundary: Boundary, free: set[int]) -> Iterator[Feature]:
    """All shallow, narrow recesses of one depth in one surface, if they look like writing."""
    texts: list[list[Glyph]] = []
    for faces in hollows(boundary, free):
        if len(faces) > 1 and (glyph := _glyph(boundary, faces)):
            same = next((text for text in texts if _same_text(boundary, text[0], glyph)), None)
            if same is None:
                texts.append([glyph])
            else:
                same.append(glyph)
    for text in texts:
        drawn = [glyph for glyph in text if glyph.is_drawn]
        shapes = {round(float(np.log(boundary.area(glyph.floor))) * 20) for glyph in drawn}
        is_word = len(shapes) >= LEAST_SHAPES and (len(text) > 2 or all(_has_corners(boundary, one) for one in drawn))
        if is_word or any(_is_sign(boundary, glyph) for glyph in drawn):
            widest = 2 * max(glyph.stroke for glyph in drawn)
            yield _marking(boundary, [glyph for glyph in text if glyph.stroke <= widest])


def _has_corners(boundary: Boundary, glyph: Glyph) -> bool:
    """Whether it has sharp inside corners, which nobody draws for an end mill."""
    walls = set(glyph.faces).difference(glyph.floor)
    return any(edge.convexity == "concave" and other in walls for wall in walls for other, edge in boundary.links[wall])


def _is_sign(boundary: Boundary, glyph: Glyph) -> bool:
    return len(glyph.faces) > INTRICATE_FACES or (glyph.depth < DEEPEST_SIGN and _has_corners(boundary, glyph))


def _glyph(boundary: Boundary, faces: Faces) -> Glyph | None:
    around = {other for _, other, _ in boundary.rim(faces)}
    host = max(around, key=lambda face: boundary.area([face]), default=None)
    if host is None or boundary.surfaces[host].kind == "freeform":
        return None
    points = boundary.points(faces)
    depths = -offsets_and_normals(boundary.surfaces[host], points)[0]
    if depths.min() < -LIFT or not LIFT / 2 < depths.max() < DEEPEST or np.ptp(points, axis=0).min() > TALLEST_LETTER:
        return None
    if not all(other == host or boundary.same_surface(host, other) for other in around):
        return None
    floor = tuple(face for face in faces if _rise(boundary, face, host) > 0.5)
    outline = sum(edge_length(edge) for _, _, edge in boundary.rim(faces))
    stroke = 2 * boundary.area(floor) / outline
    if not floor or stroke > WIDEST_STROKE:
        return None
    is_drawn = outline > SLENDER * stroke and not hull_of(boundary, faces).is_convex
    return Glyph(faces, floor, host, float(depths.max()), stroke, is_drawn)


def _rise(boundary: Boundary, face: int, host: int) -> float:
    points, normals = boundary.samples([face])
    return float((normals * boundary.normals_at(host, points)).sum(axis=1).mean())


def _same_text(boundary: Boundary, one: Glyph, other: Glyph) -> bool:
    return abs(one.depth - other.depth) < LIFT and boundary.same_surface(one.host, other.host)


def _marking(boundary: Boundary, text: list[Glyph]) -> Feature:
    faces = tuple(face for glyph in text for face in glyph.faces)
    floor = {face for glyph in text for face in glyph.floor}
    normals = boundary.samples(floor)[1]
    outward = unit(normals.mean(axis=0) + 1e-6 * normals[0])
    frame = Frame.along(outward, hints=boundary.frame.axes)
    low, high = boundary.extent(faces, frame)
    width, length = sorted((high - low)[:2])
    stroke = float(np.median([glyph.stroke for glyph in text]))
    sizes = {"length": length, "width": width, "depth": text[0].depth, "stroke_width": stroke}
    name = f"engraving {size_text(length, width, text[0].depth)}"
    roles = {"side": tuple(face for face in faces if face not in floor), "bottom": tuple(sorted(floor))}
    at = vector(frame.to_world((*((low + high) / 2)[:2], high[2])))
    return Feature("", "pocket", name, faces, sizes, roles, (vector(outward),), at, "marking")
