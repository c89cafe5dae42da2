"""Signs that a solid is not what a machine shop should be given."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.geometry.part import Face, Part
from capp.geometry.rays import Rays
from capp.geometry.tolerances import MESH_SAG

SMALLEST_PART, LARGEST_PART = 1.0, 3000.0
THICKEST_SHEET = 6.5
# In thicknesses: the largest inside radius of a bend, and the least size of a sheet.
WIDEST_BEND, LEAST_SHEET_SIZE = 6, 12
# Of the area, the share that lies one thickness from the other side; the rest is cut edges.
LIKELY_SHARE, CERTAIN_SHARE = 0.7, 0.85
MOST_CROSSED_SHARE = 0.04


@dataclass(frozen=True)
class BentSheet:
    thickness: float
    bends: int
    is_certain: bool

    def __str__(self) -> str:
        return f"bent sheet metal, {self.thickness:.3g} mm thick with {self.bends} bend{'s' * (self.bends > 1)}"

    def refusal(self, option: str) -> str:
        advice = f"To machine it from solid all the same, give {option}"
        return f"this is {self}. It is cut flat and folded, not machined. {advice}"


def size_warnings(part: Part) -> list[str]:
    size = float(np.ptp(part.mesh.vertices, axis=0).max())
    if size < SMALLEST_PART:
        meant = f"{size * 25.4:.4g} mm if its numbers are inches, {size * 1000:.4g} mm if metres"
    elif size > LARGEST_PART:
        meant = f"{size / 25.4:.4g} mm if millimetres were labelled as inches, {size / 1000:.4g} mm if as metres"
    else:
        return []
    return [f"The part is {size:.4g} mm long. Check the file's units: it would be {meant}."]


def crossed_faces(part: Part) -> list[int]:
    """The faces, largest first, that have material on both sides or on neither, if they are more than noise."""
    mesh, rays = part.mesh, Rays(part.mesh)
    points, triangles = mesh.sample(400)
    step = MESH_SAG / 2 * mesh.normals[triangles]
    wrong = rays.contains(points + step) | ~rays.contains(points - step)
    faces, counts = np.unique(part.face_of_triangle[triangles[wrong]], return_counts=True)
    return faces[np.argsort(-counts, kind="stable")].tolist() if wrong.mean() > MOST_CROSSED_SHARE else []


def bent_sheet(part: Part) -> BentSheet | None:
    """A wall of one thickness throughout, with bends: inner and outer cylinders about one axis that join flats."""
    mesh = part.mesh
    mean_thickness = 2 * mesh.volume / mesh.areas.sum()
    if mean_thickness > THICKEST_SHEET or np.ptp(mesh.vertices, axis=0).max() < LEAST_SHEET_SIZE * mean_thickness:
        return None
    flat = {face.number for face in part.faces if face.surface.kind == "plane"}
    smooth = [edge.faces for edge in part.edges if edge.convexity == "smooth"]
    joining = {face for pair in smooth if flat.intersection(pair) for face in pair}
    curved = [part.faces[face] for face in sorted(joining) if part.faces[face].surface.kind == "cylinder"]
    if not any(face.surface.concave for face in curved):
        return None
    rays = Rays(mesh)
    points, triangles = mesh.sample(1000)
    inward = -mesh.normals[triangles]
    depths = rays.distance(points + inward * MESH_SAG, inward) + MESH_SAG
    thickness = float(np.median(depths))
    share = float((np.abs(depths - thickness) < 0.02 * thickness + 2 * MESH_SAG).mean())
    if share < LIKELY_SHARE or thickness > THICKEST_SHEET:
        return None
    bends = [face for face in curved if _is_inside_of_bend(part, face, curved, thickness)]
    if not bends:
        return None
    # A sheet unfolds flat: it has no doubly curved faces, no sharp corners between walls, and is no closed tube.
    doubly_curved = any(face.surface.kind in ("sphere", "torus") for face in part.faces)
    corners = [edge for edge in part.edges if edge.convexity == "concave" and flat.issuperset(edge.faces)]
    sharp = any(
        min(part.faces[face].area for face in edge.faces) > 2 * thickness * length
        for edge in corners
        if (length := np.linalg.norm(np.ptp(edge.points, axis=0))) > 3 * thickness
    )
    folds = {face.number for face in bends}
    closed = _has_ring([pair for pair in smooth if folds.intersection(pair)])
    return BentSheet(thickness, len(bends), share > CERTAIN_SHARE and not (doubly_curved or sharp or closed))


def _is_inside_of_bend(part: Part, face: Face, curved: list[Face], thickness: float) -> bool:
    inner = face.surface
    if not inner.concave or inner.radius > WIDEST_BEND * thickness:
        return False
    if np.ptp(part.points_of(face.number) @ inner.axis) < 3 * thickness:
        return False
    return any(
        not outer.concave
        and abs(outer.radius - inner.radius - thickness) < 0.03 * thickness
        and abs(np.dot(outer.axis, inner.axis)) > 0.999
        and np.linalg.norm(np.cross(np.subtract(outer.origin, inner.origin), inner.axis)) < 0.03 * thickness
        for outer in (other.surface for other in curved)
    )


def _has_ring(links: list[tuple[int, int]]) -> bool:
    groups: dict[int, set[int]] = {}
    for one, other in set(links):
        first, second = groups.get(one, {one}), groups.get(other, {other})
        if first is second:
            return True
        groups.update(dict.fromkeys(first | second, first | second))
    return False
