"""A removed volume's open faces, and the class that follows from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.features.feature import FeatureClass
from capp.geometry.frames import Array, Frame, unit
from capp.recognition.boundary import LIFT, SQUARE, Boundary, Faces

MAX_SAMPLES, RIM_SAMPLES, STRIPS = 600, 200, 16
# Past a wall that stands this squarely in the way, a side is open only if most of it is.
SQUARELY = 0.7
STRAY_SHARE = 0.02

# By the number of axes that are open at both ends, and at one end.
CLASS_OF_OPENINGS: dict[tuple[int, int], FeatureClass] = {
    (0, 0): "pocket", (0, 1): "pocket", (0, 2): "blind_slot", (0, 3): "notch",
    (1, 0): "hole", (1, 1): "through_slot", (1, 2): "step",
    (2, 0): "through_slot", (2, 1): "surface", (3, 0): "surface",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Hull:
    """The space in front of some faces: points on them, and those of their tangent planes that have all in front."""

    points: Array
    normals: Array
    plane_normals: Array
    plane_offsets: Array
    is_convex: bool

    def clearances(self, points: Array) -> Array:
        return points @ self.plane_normals.T - self.plane_offsets

    def inner_points(self) -> Array:
        lifted = self.points + LIFT * self.normals
        inside = self.clearances(lifted).min(axis=1, initial=np.inf) > LIFT / 4
        return lifted[inside] if inside.any() else lifted


@dataclass(frozen=True, eq=False)
class Openings:
    """Flags for the sides +x, +y, +z, -x, -y, -z of a frame whose z is the way in.

    `reached` sides are open to the outside, and `clear` ones are so for every point of the faces.
    `unwalled` sides are not closed by the faces themselves. `facing` are the other faces that close such a side.
    """

    frame: Frame
    reached: Array
    clear: Array
    unwalled: Array
    facing: Faces

    @property
    def sides(self) -> Array:
        # A tube with no floor goes through, even if it comes out inside the part.
        is_tube = self.unwalled.tolist() == [False, False, True] * 2 and not self.reached[[0, 1, 3, 4]].any()
        return self.reached if self.reached.any() and not is_tube else self.unwalled

    @property
    def feature_class(self) -> FeatureClass:
        ahead, behind = self.sides.reshape(2, 3)
        return CLASS_OF_OPENINGS[int((ahead & behind).sum()), int((ahead ^ behind).sum())]

    @property
    def access(self) -> Array:
        order = [2, 5, 0, 3, 1, 4]
        return np.vstack([self.frame.axes, -self.frame.axes])[order][self.clear[order]]


def hull_of(boundary: Boundary, faces: Faces) -> Hull:
    points, normals = boundary.samples(faces)
    stride = len(points) // MAX_SAMPLES + 1
    points, normals = points[::stride], normals[::stride]
    offsets = (points * normals).sum(axis=1)
    supporting = (points @ normals.T).min(axis=0) > offsets - LIFT
    return Hull(points, normals, normals[supporting], offsets[supporting], bool(supporting.all()))


def find_openings(boundary: Boundary, faces: Faces, way_in: Array) -> Openings:
    """The volume grows from its faces to the enclosing box, so a side stays closed where another feature breaks it."""
    frame, hull = _frame_of(boundary, faces, way_in), hull_of(boundary, faces)
    origins = hull.inner_points()
    on_faces = len(origins)
    if not hull.is_convex:
        origins = np.vstack([origins, _floor_rim(boundary, faces, way_in)])
    clearances = np.maximum(hull.clearances(origins), 0)
    reached, clear, unwalled = np.zeros((3, 6), bool)
    facing: set[int] = set()
    for side, direction in enumerate(np.vstack([frame.axes, -frame.axes])):
        closing = -hull.plane_normals @ direction
        if closing.max(initial=0) > 1 - SQUARE:
            continue
        ahead = closing > SQUARE
        to_hull = (clearances[:, ahead] / closing[ahead]).min(axis=1, initial=np.inf)
        triangles = boundary.rays.first_hit(origins, direction)
        hit_faces = boundary.part.face_of_triangle[triangles]
        free = (triangles < 0) & (_distance_to_box(boundary, origins, direction) < to_hull)
        foreign = (triangles >= 0) & (boundary.part.mesh.normals[triangles] @ direction < 0)
        if foreign.any():
            foreign &= ~np.isin(hit_faces, faces)
            foreign[foreign] = boundary.rays.distance(origins[foreign], direction) < to_hull[foreign] + LIFT
        opposition = (-hull.normals @ direction).max()
        reached[side] = free.any() and foreign.sum() <= STRAY_SHARE * free.sum()
        if not hull.is_convex and side % 3 < 2:
            mostly = _open_share(origins @ frame.axes[1 - side % 3], free) > 0.5
            reached[side] = mostly or (reached[side] and opposition < SQUARELY)
        elif not hull.is_convex:
            reached[side] = free.mean() > 0.5
        clear[side] = opposition < SQUARE and free[:on_faces].mean() >= 1 - STRAY_SHARE
        unwalled[side] = opposition < SQUARE
        facing.update(hit_faces[foreign].tolist())
    return Openings(frame, reached, clear, unwalled, tuple(sorted(facing)))


def _floor_rim(boundary: Boundary, faces: Faces, way_in: Array) -> Array:
    """Points just above the edges where the floor falls away."""
    floors = [face for face in faces if boundary.is_floor(face, way_in)]
    rims = [edge.points for _, other, edge in boundary.rim(floors) if other not in faces]
    if not rims:
        return np.zeros((0, 3))
    starts, ends = np.vstack([points[:-1] for points in rims]), np.vstack([points[1:] for points in rims])
    lengths = np.linalg.norm(ends - starts, axis=1)
    running = np.cumsum(lengths)
    places = (np.arange(RIM_SAMPLES) + 0.5) * running[-1] / RIM_SAMPLES
    rows = np.searchsorted(running, places)
    return ends[rows] + unit(starts - ends)[rows] * (running[rows] - places)[:, None] + LIFT * way_in


def _open_share(places: Array, free: Array) -> float:
    """The share of a side's width through which some ray gets out."""
    strips = ((places - places.min()) / (np.ptp(places) + LIFT) * STRIPS).astype(int)
    return len(set(strips[free].tolist())) / len(set(strips.tolist()))


def _distance_to_box(boundary: Boundary, origins: Array, direction: Array) -> Array:
    heading = boundary.frame.axes @ direction
    moving = np.abs(heading) > 1e-6
    gaps = np.sign(heading) * boundary.half_size - boundary.frame.to_local(origins)
    return (gaps[:, moving] / heading[moving]).min(axis=1)


def _frame_of(boundary: Boundary, faces: Faces, way_in: Array) -> Frame:
    """Square to the part, unless the volume is tilted or has two parallel walls that set its own direction."""
    walls = [face for face in faces if boundary.surfaces[face].kind == "plane" and boundary.is_wall(face, way_in)]
    walls.sort(key=lambda face: -round(boundary.area([face]), 2))
    normals = np.reshape([boundary.surfaces[face].axis for face in walls[:40]], (-1, 3))
    if boundary.is_along_own_axis(way_in):
        normals = normals[(normals @ normals.T).min(axis=1, initial=0) < SQUARE**2 - 1]
    if len(normals) and not boundary.is_along_own_axis(normals[0]):
        return Frame.along(way_in, hints=unit(np.cross(normals[0], way_in)))
    return Frame.along(way_in, hints=boundary.frame.axes)
