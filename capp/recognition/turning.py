"""Features that a lathe makes on the outside of a part."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, vector
from capp.recognition.axes import COAXIAL, coaxial_groups, turn_coverage
from capp.recognition.bores import LEAST_COVERAGE
from capp.recognition.boundary import LIFT, SQUARE, Boundary, Faces
from capp.recognition.edge_breaks import rounding_radius
from capp.recognition.naming import size_text
from capp.recognition.regions import hollows

# Of the outside that is not square to the axis, at least this share is round on a turned part.
ROUND_SHARE = 0.35
# The round faces reach at least this share of the way out: a hexagon's or a flange's corners may lie beyond.
ROUND_REACH = 0.55
# Flats and slots may leave as little as this share of a turned diameter.
LEAST_RING = 0.3


def turning_frame(boundary: Boundary) -> Frame | None:
    """A frame whose z is the axis about which the part's outside is mostly round, if there is one."""
    outer = [face for face in boundary.part.faces if face.surface.kind in ("cylinder", "cone", "torus")]
    groups = coaxial_groups([face for face in outer if not face.surface.concave])
    if not groups:
        return None
    group = max(groups, key=lambda faces: sum(face.area for face in faces))
    faces, surface = [face.number for face in group], group[0].surface
    upward = boundary.frame.axes @ surface.axis @ (0.01, 0.1, 1.0) > 0
    frame = Frame.along(surface.axis if upward else np.negative(surface.axis), surface.origin)
    if turn_coverage(frame.to_local(boundary.corners(faces))) <= LEAST_COVERAGE:
        return None
    mesh = boundary.part.mesh
    centres = frame.to_local(mesh.centres)[:, :2]
    radii = np.linalg.norm(centres, axis=1)
    hollow = np.array([surface.concave for surface in boundary.surfaces])[boundary.part.face_of_triangle]
    outward = ((mesh.normals @ frame.axes[:2].T * centres).sum(axis=1) > 0.3 * radii) & ~hollow
    reach = _radii(boundary, faces, frame).max() / radii.max()
    mostly_round = boundary.area(faces) > ROUND_SHARE * mesh.areas[outward].sum()
    return frame if mostly_round and reach > ROUND_REACH else None


def find_turned(boundary: Boundary, free: set[int], frame: Frame) -> Iterator[Feature]:
    """Round faces, unless a lug beside them would hit the tool."""
    lows, highs, reaches = _swept_by_lugs(boundary, free, frame)
    for faces in _whole_rings(boundary, free, frame):
        curved = [face for face in faces if boundary.surfaces[face].kind != "plane"]
        is_rounded_edge = all(
            boundary.surfaces[face].kind == "torus" and rounding_radius(boundary, face) for face in faces
        )
        if not curved or is_rounded_edge or turn_coverage(frame.to_local(boundary.corners(curved))) < LEAST_RING:
            continue
        (_, _, low), (_, _, high) = boundary.extent(curved, frame)
        passing = reaches[(lows < high - LIFT) & (highs > low + LIFT)]
        if (
            not any(map(boundary.bulges, curved))
            or passing.max(initial=0) < _radii(boundary, faces, frame).max() + LIFT
        ):
            yield _turned(boundary, faces, curved, frame)


def _swept_by_lugs(boundary: Boundary, free: set[int], frame: Frame) -> tuple[Array, Array, Array]:
    """The lowest and highest place along the axis, and the largest radius, of each triangle that is not round."""
    lugs = [face for face in free if not boundary.surfaces[face].concave and not boundary.is_revolved(face, frame)]
    corners = frame.to_local(boundary.corners(lugs)) if lugs else np.zeros((0, 3, 3))
    heights, radii = corners[..., 2], np.linalg.norm(corners[..., :2], axis=2)
    return heights.min(axis=1), heights.max(axis=1), radii.max(axis=1)


def _whole_rings(boundary: Boundary, free: set[int], frame: Frame) -> list[Faces]:
    """The round hollows, with those joined that flats or slots have parted."""
    rings: list[tuple[Array, Faces]] = []
    for faces in hollows(boundary, _round_faces(boundary, free, frame)):
        heights = frame.to_local(boundary.points(faces))[:, 2]
        span = np.array([heights.min(), heights.max()])
        for index, (other_span, other) in enumerate(rings):
            overlap = min(span[1], other_span[1]) - max(span[0], other_span[0]) > COAXIAL
            if overlap and any(boundary.same_surface(a, b) for a in other[:8] for b in faces):
                rings[index] = other_span, other + faces
                break
        else:
            rings.append((span, faces))
    return [faces for _, faces in rings]


def _round_faces(boundary: Boundary, free: set[int], frame: Frame) -> set[int]:
    """Of a hollow that has milled faces too, only what goes most of the way round and carries none of them."""
    kept: set[int] = set()
    for faces in hollows(boundary, free):
        revolved = [face for face in faces if boundary.is_revolved(face, frame)]
        if len(revolved) == len(faces):
            kept.update(faces)
            continue
        curved = [face for face in revolved if boundary.surfaces[face].kind != "plane"]
        flats = set(revolved).difference(curved)
        while curved:
            ring = [curved[0], *(face for face in curved[1:] if boundary.same_surface(curved[0], face))]
            curved = [face for face in curved if face not in ring]
            if turn_coverage(frame.to_local(boundary.corners(ring))) > LEAST_COVERAGE:
                kept.update(ring)
        for flat in flats:
            if all(other in kept for other, edge in boundary.links[flat] if edge.convexity != "convex"):
                kept.add(flat)
    return kept


def _turned(boundary: Boundary, faces: Faces, curved: list[int], frame: Frame) -> Feature:
    axis = np.array(frame.z)
    points, normals = boundary.samples(faces)
    slopes, local = normals @ axis, frame.to_local(points)
    outward = (normals @ frame.axes[:2].T * local[:, :2]).sum(axis=1) / np.linalg.norm(local[:, :2] + 1e-9, axis=1)
    (_, _, low), (_, _, high) = boundary.extent(faces, frame)
    radii = _radii(boundary, faces, frame)
    ends = [end for end in (1, -1) if (end * slopes).min() > -SQUARE]
    access = tuple(vector(end * axis) for end in ends or (1, -1))
    at = vector(frame.to_world((0, 0, (low + high) / 2 if not ends else high if ends[0] > 0 else low)))
    flats = tuple(face for face in faces if face not in curved)
    roles = {"side": tuple(curved), "bottom": flats}
    internal = outward.max() < SQUARE
    if not ends and not _is_crowned(local[:, 2], slopes):
        diameter = 2 * (radii.max() if internal else radii.min())
        sizes = {"diameter": diameter, "width": high - low, "depth": np.ptp(radii), "internal": float(internal)}
        name = f"{'internal groove' if internal else 'groove'} ⌀{size_text(diameter, high - low)}"
        return Feature("", "groove", name, faces, sizes, {"side": flats, "bottom": tuple(curved)}, access, at)
    if outward.min() < -SQUARE and not internal:
        sizes = {"diameter": 2 * radii.max(), "width": np.ptp(radii), "depth": high - low}
        name = f"face groove ⌀{size_text(2 * radii.max(), np.ptp(radii), high - low)}"
        return Feature("", "groove", name, faces, sizes, roles, access, at)
    main = boundary.surfaces[max(curved, key=lambda face: boundary.area([face]))]
    diameter = 2 * (main.radius if main.kind == "cylinder" else _radii(boundary, curved, frame).max())
    sizes = {"diameter": diameter, "length": high - low}
    noun = {"cylinder": "diameter", "cone": "taper"}.get(main.kind, "contour")
    if main.kind == "cone":
        sizes["angle"] = np.degrees(2 * main.half_angle_rad)
    name = f"{'bored' if internal else 'turned'} {noun} ⌀{size_text(diameter, high - low)}"
    return Feature("", "turned", name, faces, sizes, roles, access, at)


def _is_crowned(heights: Array, slopes: Array) -> bool:
    """Whether the flanks look away from each other, as on a bead, and not at each other, as in a groove."""
    return bool((heights - heights.mean()) @ slopes > 0)


def _radii(boundary: Boundary, faces: Faces | list[int], frame: Frame) -> Array:
    return np.linalg.norm(frame.to_local(boundary.points(faces))[:, :2], axis=1)
