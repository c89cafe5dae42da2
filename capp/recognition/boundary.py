"""The questions that recognition asks of a part's faces."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from itertools import product

import numpy as np

from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.frames import Array, Frame, parallel, unit
from capp.geometry.part import Edge, Part, Surface
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import MESH_SAG
from capp.recognition.axes import COAXIAL
from capp.recognition.frame import own_frame

Faces = tuple[int, ...]

# Rays start this far off a face, clear of its mesh.
LIFT = 4 * MESH_SAG
# A normal whose component along a direction is smaller lies across that direction.
SQUARE = 0.02
SPREAD_SAMPLES = 8
# Slightly askew, so that one corner of a box-like face is the farthest along each.
CORNER_DIRECTIONS = np.array(
    [*product((1, -1), (0.93, -0.93), (0.87, -0.87)), *(np.eye(3) + 0.03), *(0.02 - np.eye(3))]
)


class Boundary:
    def __init__(self, part: Part):
        self.part = part
        self.frame = own_frame(part)
        self.half_size = np.abs(self.frame.to_local(part.mesh.vertices)).max(axis=0)
        self.size = 2 * float(np.linalg.norm(self.half_size))
        self.surfaces = [face.surface for face in part.faces]
        self.links: list[list[tuple[int, Edge]]] = [[] for _ in part.faces]
        for edge in part.edges:
            self.links[edge.faces[0]].append((edge.faces[1], edge))
            self.links[edge.faces[1]].append((edge.faces[0], edge))
        self._samples: dict[int, tuple[Array, Array]] = {}
        self._points: dict[int, Array] = {}

    @cached_property
    def rays(self) -> Rays:
        return Rays(self.part.mesh)

    @cached_property
    def solid(self) -> Solid:
        return Solid.of_part(self.part)

    def area(self, faces: Iterable[int]) -> float:
        return sum(self.part.faces[face].area for face in faces)

    def points(self, faces: Collection[int]) -> Array:
        for face in faces:
            if face not in self._points:
                self._points[face] = self.part.points_of(face)
        return np.concatenate([self._points[face] for face in faces])

    def extent(self, faces: Collection[int], frame: Frame) -> tuple[Array, Array]:
        local = frame.to_local(self.points(faces))
        low, high = local.min(axis=0), local.max(axis=0)
        # A cylinder bulges a little beyond its mesh.
        for surface in (self.surfaces[face] for face in faces if self.surfaces[face].kind == "cylinder"):
            across, centre = np.abs(frame.axes @ surface.axis) < 1e-6, frame.to_local(surface.origin)
            for bound, sign in ((low, -1), (high, 1)):
                beyond = sign * (centre + sign * surface.radius - bound)
                bound += sign * beyond * (across & (beyond > 0) & (beyond < LIFT / 2))
        return low, high

    def corners(self, faces: Iterable[int]) -> Array:
        return self.part.mesh.corners[np.concatenate([self.part.triangles_of_face[face] for face in faces])]

    def samples(self, faces: Collection[int]) -> tuple[Array, Array]:
        """Points spread over each face and near its corners, as many for each face, and their outward normals."""
        for face in faces:
            if face not in self._samples:
                self._samples[face] = self._sample(face)
        points, normals = zip(*(self._samples[face] for face in faces), strict=True)
        return np.concatenate(points), np.concatenate(normals)

    def _sample(self, face: int) -> tuple[Array, Array]:
        mesh, rows = self.part.mesh, self.part.triangles_of_face[face]
        spread, spread_rows = mesh.sample(SPREAD_SAMPLES, rows)
        corners = mesh.corners[rows].reshape(-1, 3)
        # Of the triangles at a corner the largest wins, as it leads away from the face's edges.
        reach = CORNER_DIRECTIONS @ self.frame.axes @ corners.T + np.repeat(mesh.areas[rows] ** 0.5, 3) * 1e-7
        farthest = reach.argmax(axis=1)
        inward = mesh.centres[rows[farthest // 3]] - corners[farthest]
        steps = np.minimum(np.linalg.norm(inward, axis=1, keepdims=True), 6 * LIFT)
        points = np.concatenate([spread, corners[farthest] + unit(inward) * steps])
        if self.surfaces[face].kind == "freeform":
            return points, mesh.normals[np.concatenate([spread_rows, rows[farthest // 3]])]
        offsets, normals = offsets_and_normals(self.surfaces[face], points)
        return points - offsets[:, None] * normals, normals

    def normals_at(self, face: int, points: Array) -> Array:
        if self.surfaces[face].kind != "freeform":
            return offsets_and_normals(self.surfaces[face], points)[1]
        known, normals = self.samples([face])
        return normals[np.linalg.norm(points[:, None] - known, axis=2).argmin(axis=1)]

    def slopes(self, face: int, direction: Array) -> Array:
        """The components of the face's normals along a direction."""
        return self.samples([face])[1] @ direction

    def is_floor(self, face: int, direction: Array) -> bool:
        surface = self.surfaces[face]
        return surface.kind == "plane" and float(direction @ surface.axis) > 1 - SQUARE**2 / 2

    def is_wall(self, face: int, direction: Array) -> bool:
        return bool(np.abs(self.slopes(face, direction)).max() < SQUARE)

    def is_along_own_axis(self, direction: Array | tuple[float, ...]) -> bool:
        return bool(np.abs(self.frame.axes @ direction).max() > 1 - SQUARE**2 / 2)

    def bulges(self, face: int) -> bool:
        """Whether the face is curved with the material inside, as on a rounded edge."""
        surface = self.surfaces[face]
        if surface.kind != "freeform":
            return surface.kind != "plane" and not surface.concave
        points, normals = self.samples([face])
        return bool(((points - points.mean(axis=0)) * normals).sum() > 0)

    def same_surface(self, one: int, other: int) -> bool:
        a, b = self.surfaces[one], self.surfaces[other]
        if a.kind != b.kind or a.kind == "freeform" or a.concave != b.concave or abs(a.radius - b.radius) > COAXIAL:
            return False
        points, normals = self.samples([other])
        offsets, expected = offsets_and_normals(a, points)
        return bool(np.abs(offsets).max() < COAXIAL / 2 and (expected * normals).sum(axis=1).min() > 1 - SQUARE**2)

    def is_revolved(self, face: int, frame: Frame) -> bool:
        """Whether the face is a surface of revolution about the frame's z."""
        surface = self.surfaces[face]
        if surface.kind == "plane":
            return parallel(surface.axis, frame.z)
        if surface.kind != "freeform":
            return _is_on_axis(surface, frame)
        points, normals = self.samples([face])
        around = unit(np.cross(frame.z, points - frame.origin))
        return bool(np.abs((around * normals).sum(axis=1)).mean() < 2 * SQUARE)

    def connected(self, faces: Iterable[int], joins: Callable[[Edge], bool] = lambda edge: True) -> list[Faces]:
        """The faces, in groups that hang together by the edges that `joins` accepts."""
        rest = set(faces)
        groups = []
        for seed in sorted(rest):
            if seed in rest:
                rest.remove(seed)
                group = [seed]
                for face in group:
                    for other, edge in self.links[face]:
                        if other in rest and joins(edge):
                            rest.remove(other)
                            group.append(other)
                groups.append(tuple(sorted(group)))
        return groups

    def rim(self, faces: Collection[int]) -> list[tuple[int, int, Edge]]:
        """Each edge that leaves the faces, as (own face, other face, edge)."""
        own = set(faces)
        return [(face, other, edge) for face in faces for other, edge in self.links[face] if other not in own]


def edge_length(edge: Edge) -> float:
    return float(np.linalg.norm(edge.points[1:] - edge.points[:-1], axis=1).sum())


def _is_on_axis(surface: Surface, frame: Frame) -> bool:
    aligned = surface.kind == "sphere" or parallel(surface.axis, frame.z)
    return aligned and float(np.hypot(*frame.to_local(surface.origin)[:2])) < COAXIAL
