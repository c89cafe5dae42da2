"""Chamfers and rounded edges."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Vector, unit, vector
from capp.geometry.part import Edge
from capp.recognition.boundary import LIFT, SQUARE, Boundary, Faces, edge_length
from capp.recognition.naming import size_text

# A wider strip is a face in its own right, unless it stands alone between two sides of the part.
WIDEST_CHAMFER, WIDEST_CHAMFER_SHARE = 5.0, 0.06
LEAST_TURN_RAD, TURN_ERROR_RAD = np.radians(14), np.radians(2)


def find_chamfers(boundary: Boundary, free: set[int]) -> list[Feature]:
    """Narrow strips across a square outside edge, joined where they run on round a corner."""
    widest = min(WIDEST_CHAMFER, WIDEST_CHAMFER_SHARE * boundary.size)
    legs_of = {}
    for faces in boundary.connected(
        free, lambda edge: edge.convexity == "smooth" and boundary.same_surface(*edge.faces)
    ):
        legs = chamfer_legs(boundary, faces)
        if legs and np.hypot(*legs) < widest and not _is_wall(boundary, faces):
            legs_of.update(dict.fromkeys(faces, legs))

    for face in (corners := sorted(legs_of)):
        for other, edge in boundary.links[face]:
            if other in free and other not in legs_of and _turns_corner(boundary, other, edge, legs_of[face]):
                legs_of[other] = legs_of[face]
                corners.append(other)

    def alike(edge: Edge) -> bool:
        one, other = (legs_of[face][0] for face in edge.faces)
        return abs(one - other) < 0.15 * max(one, other)

    largest_first = (sorted(run, key=lambda face: -boundary.area([face])) for run in boundary.connected(legs_of, alike))
    return [chamfer(boundary, tuple(run), legs_of[run[0]]) for run in largest_first]


def _turns_corner(boundary: Boundary, face: int, edge: Edge, legs: tuple[float, float]) -> bool:
    """Whether a face carries a chamfer on, although it has no two long edges of its own."""
    surface = boundary.surfaces[face]
    if surface.kind == "cone" and edge.convexity == "smooth":
        return True
    is_slanted = surface.kind in ("cone", "freeform") or (
        surface.kind == "plane" and not boundary.is_along_own_axis(surface.axis)
    )
    size = np.linalg.norm(np.ptp(boundary.points([face]), axis=0))
    return bool(is_slanted and size < 2.5 * np.hypot(*legs) and not _is_wall(boundary, (face,)))


def chamfer_legs(boundary: Boundary, faces: Faces) -> tuple[float, float] | None:
    """The longer and the shorter leg, if the faces, all on one surface, cut off a square edge."""
    surface = boundary.surfaces[faces[0]]
    if surface.kind != "cone" and (surface.kind != "plane" or boundary.is_along_own_axis(surface.axis)):
        return None
    outside = [
        (other, edge)
        for _, other, edge in boundary.rim(faces)
        if edge.convexity == "convex" and LEAST_TURN_RAD < edge.angle_rad < np.pi / 2 - LEAST_TURN_RAD
    ]
    outside.sort(key=lambda link: -edge_length(link[1]))
    for (one, first), (other, second) in combinations(outside[:6], 2):
        if one != other and abs(first.angle_rad + second.angle_rad - np.pi / 2) < TURN_ERROR_RAD:
            width = _width(boundary, faces, first, second)
            if width:
                return width * np.cos(min(first.angle_rad, second.angle_rad)), width * np.cos(
                    max(first.angle_rad, second.angle_rad)
                )
    return None


def _width(boundary: Boundary, faces: Faces, first: Edge, second: Edge) -> float:
    """The distance between two edges that run side by side, or 0 if they do not."""
    surface = boundary.surfaces[faces[0]]
    if surface.kind == "cone":
        slants = [np.linalg.norm(edge.points - surface.origin, axis=1) for edge in (first, second)]
        level = max(np.ptp(slant) for slant in slants) < LIFT
        return float(abs(slants[0].mean() - slants[1].mean())) if level else 0.0
    across = np.cross(surface.axis, unit(first.points[-1] - first.points[0]))
    places = [edge.points @ across for edge in (first, second)]
    return float(abs(places[0].mean() - places[1].mean())) if max(map(np.ptp, places)) < LIFT else 0.0


def _is_wall(boundary: Boundary, faces: Faces) -> bool:
    """Whether a strip that ends against other faces is rather a side of their pocket or boss."""
    inside = [other for _, other, edge in boundary.rim(faces) if edge.convexity == "concave"]
    if not any(
        boundary.surfaces[other].kind == "plane" and boundary.is_along_own_axis(boundary.surfaces[other].axis)
        for other in inside
    ):
        return False
    return boundary.is_wall(faces[0], np.array(boundary.frame.z))


def chamfer(boundary: Boundary, faces: Faces, legs: tuple[float, float]) -> Feature:
    angle = float(np.degrees(np.arctan2(legs[1], legs[0])))
    name = f"chamfer {size_text(legs[0], round(angle, 1))}°"
    sizes = {"size": legs[0], "angle": angle}
    return Feature(
        "", "chamfer", name, faces, sizes, {"side": faces}, ways_to(boundary, faces), middle(boundary, faces)
    )


def rounding_radius(boundary: Boundary, face: int) -> float:
    """The radius of a face that rounds an outside edge or corner, or 0."""
    surface = boundary.surfaces[face]
    if surface.kind not in ("cylinder", "torus", "sphere") or surface.concave:
        return 0.0
    tangent = {other for other, edge in boundary.links[face] if edge.convexity == "smooth"}
    if not any(not boundary.same_surface(face, other) for other in tangent):
        return 0.0
    return surface.minor_radius if surface.kind == "torus" else surface.radius


def fillet(boundary: Boundary, faces: Faces, radius: float, name: str = "edge radius") -> Feature:
    name = f"{name} R{size_text(radius)}"
    access = ways_to(boundary, faces)
    return Feature("", "fillet", name, faces, {"radius": radius}, {"side": faces}, access, middle(boundary, faces))


def ways_to(boundary: Boundary, faces: Faces) -> tuple[Vector, ...]:
    """The directions from which all of the faces are in view, those that face them most first; else the best one."""
    points, normals = boundary.samples(faces)
    stride = len(points) // 100 + 1
    origins, normals = (points + LIFT * normals)[::stride], normals[::stride]
    directions = [boundary.frame.axes[::-1]]
    surface = boundary.surfaces[faces[0]]
    if surface.kind in ("cone", "torus") and not boundary.is_along_own_axis(surface.axis):
        directions.insert(0, np.array([surface.axis]))
    candidates = np.vstack([*directions, -np.vstack(directions)])
    hits = boundary.rays.first_hit(np.tile(origins, (len(candidates), 1)), np.repeat(candidates, len(origins), axis=0))
    slopes = candidates @ normals.T
    seen = ((hits < 0).reshape(slopes.shape) & (slopes > -SQUARE)).mean(axis=1)
    order = np.argsort(slopes.max(axis=1) < SQUARE, kind="stable")
    return tuple(vector(candidates[index]) for index in order if seen[index] >= max(seen.max() - 0.02, 0.3))


def middle(boundary: Boundary, faces: Faces) -> Vector:
    return vector(boundary.frame.to_world(np.mean(boundary.extent(faces, boundary.frame), axis=0)))
