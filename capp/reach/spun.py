"""The axis about which a part could be turned, and the outline that it sweeps when it spins."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector, parallel, vector
from capp.geometry.part import Part, Surface
from capp.geometry.planar import Region, merged, mitred, simplified
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, MESH_SAG
from capp.reach.hexagons import Hexagon, hexagon_of
from capp.reach.overhang import Silhouette

_ON_AXIS = 0.01
_LEAST_ROUND_SHARE = 0.12
_LEAST_TURNED_SHARE = 0.4
# Of the circle around it. An octagon fills 0.9.
_ROUND_ENOUGH = 0.9
_LEAST_JOURNAL_SHARE, _THINNEST_JOURNAL = 0.4, 1.0


@dataclass(frozen=True, eq=False)
class Spun:
    """`outline` is in (radius, z) of the frame, mirrored across the axis. `round_faces` marks the faces about it."""

    frame: Frame
    outline: Region
    round_faces: Array
    hexagon: Hexagon | None = None
    # The same part as it spins about each journal that lies off this axis, such as a crank pin.
    offsets: tuple[Spun, ...] = ()

    def about(self, offset: int) -> Spun:
        """Itself for 0, and else about that one of its offset journals, counted from 1."""
        return self.offsets[offset - 1] if offset else self

    @cached_property
    def silhouette(self) -> Silhouette:
        return Silhouette.of_outline(self.outline)

    @cached_property
    def end_radii(self) -> tuple[float, float]:
        """The greatest radius at the chuck's end, and at the free end."""
        _, low, radius, high = self.outline.bounds
        ends = (self.outline & shapely.box(0, z - FIT / 4, radius, z + FIT / 4) for z in (low, high))
        rear, front = (float(end.bounds[2]) for end in ends)
        return rear, front

    @cached_property
    def rear_shoulder(self) -> float:
        """The height at which the largest diameter begins, seen from the chuck."""
        return float((self.outline & shapely.box(self.outline.bounds[2] - FIT, -1e9, 1e9, 1e9)).bounds[1])

    @property
    def volume(self) -> float:
        half = self.outline & shapely.box(0, -1e9, 1e9, 1e9)
        return float(2 * np.pi * half.centroid.x * half.area)

    def polar(self, points: Array) -> Array:
        local = self.frame.to_local(points)
        return np.column_stack([np.hypot(local[:, 0], local[:, 1]), local[:, 2]])

    def toward(self, direction: Vector) -> Spun:
        """The same, with z toward this end of the axis."""
        return self if np.dot(direction, self.frame.z) > 0 else self._turned_round

    @cached_property
    def _turned_round(self) -> Spun:
        frame = Frame(self.frame.origin, self.frame.x, vector(np.negative(self.frame.z)))
        return replace(self, frame=frame, outline=shapely.transform(self.outline, lambda points: -points))


def spin(part: Part, solid: Solid, hints: Array) -> Spun | None:
    """None unless much of the surface lies about one axis, some of it on the outside, or the part has six flats."""
    axis, hexagon = _best_axis(part), hexagon_of(part)
    if hexagon:
        of_flats = Surface("cylinder", hexagon.frame.origin, hexagon.frame.z)
        axis = axis or of_flats
        hexagon = hexagon if _lies_about(of_flats, axis) else None
    if axis is None:
        return None
    direction = np.array(axis.axis)
    leading = next(along for along in hints[::-1] @ direction if abs(along) > 0.1)
    frame = Frame.along(direction * np.sign(leading), axis.origin, hints)
    offsets = (_spun_about(part, solid, one) for one in _offset_journals(part, solid, frame))
    return replace(_spun_about(part, solid, frame), hexagon=hexagon, offsets=tuple(offsets))


def _offset_journals(part: Part, solid: Solid, frame: Frame) -> list[Frame]:
    """The axes of outside diameters beside which, at their middle, the part has nothing else."""
    found: list[Frame] = []
    for face in part.faces:
        surface = face.surface
        if surface.kind != "cylinder" or surface.concave or not parallel(surface.axis, frame.z):
            continue
        centre = frame.to_local(surface.origin)[:2]
        own = Frame(vector(frame.to_world([*centre, 0])), frame.x, frame.z)
        if surface.radius < _THINNEST_JOURNAL or any(math.dist(own.origin, f.origin) < FIT for f in (frame, *found)):
            continue
        heights = own.to_local(part.points_of(face.number))[:, 2]
        # A whole diameter may come as two halves.
        if face.area > _LEAST_JOURNAL_SHARE * 2 * np.pi * surface.radius * np.ptp(heights):
            corners = shapely.get_coordinates(solid.section(own, float(heights.min() + heights.max()) / 2))
            found += [own] if np.hypot(*corners.T).max(initial=0) < surface.radius + FIT else []
    return found


def _spun_about(part: Part, solid: Solid, frame: Frame) -> Spun:
    axis = Surface("cylinder", frame.origin, frame.z)
    about = np.array([_lies_about(face.surface, axis) for face in part.faces])
    spun = Spun(frame, shapely.Polygon(), about)
    # A cut through the axis gives the round faces; every other face adds what it sweeps.
    across = solid.section(Frame(frame.origin, frame.x, vector(-frame.axes[1])))
    half = merged([across, mirrored(across), *_swept_by(part, spun, ~about[part.face_of_triangle])])
    half = merged([half, _cylinder_strips(part, spun)])
    outline = mitred(mitred(merged([half, mirrored(half)]), 2 * MESH_SAG), -2 * MESH_SAG)
    return Spun(frame, simplified(outline, MESH_SAG / 3), about)


def _best_axis(part: Part) -> Surface | None:
    total = sum(face.area for face in part.faces)
    outside = [f for f in part.faces if f.surface.kind in ("cylinder", "cone", "torus") and not f.surface.concave]
    best, best_area = None, 0.0
    for candidate in sorted(outside, key=lambda face: -face.area)[:4]:
        about = [face for face in part.faces if _lies_about(face.surface, candidate.surface)]
        curved = sum(face.area for face in about if face.surface.kind != "plane")
        area = sum(face.area for face in about)
        if curved > _LEAST_ROUND_SHARE * total and area > best_area + 1e-6:
            is_turned = area > _LEAST_TURNED_SHARE * total or is_a_wheel(
                part, Frame.along(candidate.surface.axis, candidate.surface.origin)
            )
            best, best_area = (candidate.surface, area) if is_turned else (best, best_area)
    return best


def is_a_wheel(part: Part, frame: Frame) -> bool:
    """Whether it is round when seen along z, but for teeth or knurls. These have much of a pulley's surface."""
    points = frame.to_local(part.mesh.vertices)[:, :2]
    return bool(shapely.multipoints(points).convex_hull.area > _ROUND_ENOUGH * np.pi * (points**2).sum(axis=1).max())


def _lies_about(surface: Surface, axis: Surface) -> bool:
    if surface.kind == "freeform" or (surface.kind != "sphere" and not parallel(surface.axis, axis.axis)):
        return False
    off_axis = np.linalg.norm(np.cross(np.subtract(surface.origin, axis.origin), axis.axis))
    return surface.kind == "plane" or bool(off_axis < _ON_AXIS)


def _swept_by(part: Part, spun: Spun, chosen: Array) -> list[Region]:
    """The hull, in (radius, z), of each triangle: its corners, and where each edge passes nearest the axis."""
    corners = spun.frame.to_local(part.mesh.corners[chosen])
    if not len(corners):
        return []
    span = np.roll(corners, -1, axis=1) - corners
    share = -(corners[..., :2] * span[..., :2]).sum(axis=2) / np.maximum((span[..., :2] ** 2).sum(axis=2), 1e-12)
    points = np.concatenate([corners, corners + np.clip(share, 0, 1)[..., None] * span], axis=1)
    polar = np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], axis=2)
    # Patterns repeat the same hull many times.
    _, first = np.unique(np.sort(np.round(polar @ [1, np.pi], 3), axis=1), axis=0, return_index=True)
    hulls = shapely.convex_hull(shapely.multipoints(polar[first]))
    return list(hulls[shapely.area(hulls) > 1e-7])


def _cylinder_strips(part: Part, spun: Spun) -> Region:
    """Round faces that the cut through the axis misses, as thin strips just inside the material."""
    strips = []
    for face in part.faces:
        if spun.round_faces[face.number] and face.surface.kind == "cylinder":
            heights = spun.polar(part.points_of(face.number))[:, 1]
            inward = MESH_SAG * (4 if face.surface.concave else -4)
            radii = sorted([face.surface.radius, face.surface.radius + inward])
            strips.append(shapely.box(radii[0], heights.min(), radii[1], heights.max()))
    return merged(strips)


def mirrored(region: Region) -> Region:
    return shapely.transform(region, lambda points: points * [-1, 1])
