"""Parts the faces into regions, each the boundary of one removed volume."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Array, unit
from capp.geometry.part import Edge
from capp.recognition.axes import COAXIAL, main_directions
from capp.recognition.boundary import LIFT, SQUARE, Boundary, Faces
from capp.recognition.openings import Openings, find_openings, hull_of

TILTED_CANDIDATES = 4
# What a face is worth to a direction: if a tool sees it, can cut it with its end or flank, and is faced by it.
SEEN, SEEN_AND_SQUARE, FACING = 0.6, 0.4, 0.3
OWN_AXIS_BONUS, DEPTH_PENALTY, UPWARD_BONUS = 0.05, 0.02, 1e-4


@dataclass(frozen=True, eq=False)
class Region:
    faces: Faces
    openings: Openings

    @property
    def way_in(self) -> Array:
        return np.array(self.openings.frame.z)


def region_of(boundary: Boundary, faces: Iterable[int], way_in: Array | None = None) -> Region:
    ordered = tuple(sorted(faces))
    return Region(
        ordered, find_openings(boundary, ordered, best_way_in(boundary, ordered) if way_in is None else way_in)
    )


def hollows(boundary: Boundary, faces: Iterable[int]) -> list[Faces]:
    """Groups that hang together by inside edges. Where two cuts meet, the edge is always an outside one."""
    return boundary.connected(faces, lambda edge: _is_inside_edge(boundary, edge))


def _is_inside_edge(boundary: Boundary, edge: Edge) -> bool:
    if edge.convexity != "smooth":
        return edge.convexity == "concave"
    rest = [face for face in edge.faces if not boundary.bulges(face)]
    if len(rest) == 1:
        # A floor's fillet that runs round an outside corner.
        return boundary.surfaces[rest[0]].kind in ("torus", "freeform")
    return len(rest) == 2 or boundary.same_surface(*edge.faces)


def split_by_floors(boundary: Boundary, hollow: Faces) -> Iterator[Region]:
    """Each floor takes the walls that rise from it, the lowest floor first."""
    pending = [hollow]
    while pending:
        faces = pending.pop()
        way_in = best_way_in(boundary, faces)
        floors = [face for face in faces if boundary.is_floor(face, way_in)]
        if not floors or hull_of(boundary, faces).is_convex:
            yield region_of(boundary, faces, way_in)
            continue
        rest = set(faces) - set(floors)
        for level in _levels(boundary, floors, way_in):
            claimed = _rising_from(boundary, level, rest, way_in)
            rest -= claimed
            for group in hollows(boundary, claimed.union(level)):
                yield region_of(boundary, group, way_in)
        pending += hollows(boundary, rest)


def _levels(boundary: Boundary, floors: list[int], way_in: Array) -> list[list[int]]:
    heights = np.array([way_in @ boundary.surfaces[face].origin for face in floors])
    order = np.argsort(heights, kind="stable")
    breaks = np.flatnonzero(np.diff(heights[order]) > COAXIAL) + 1
    return [level.tolist() for level in np.split(np.array(floors)[order], breaks)]


def _rising_from(boundary: Boundary, floors: list[int], free: set[int], way_in: Array) -> set[int]:
    claimed: set[int] = set()
    front = list(floors)
    for face in front:
        for other, edge in boundary.links[face]:
            if other not in free or other in claimed or not _is_inside_edge(boundary, edge):
                continue
            # Fillets and ramps lead on to the wall above them. A wall leads only to more of itself, or to a ceiling.
            if boundary.is_wall(face, way_in) and not (
                boundary.same_surface(face, other) or boundary.is_floor(other, -way_in)
            ):
                continue
            claimed.add(other)
            if not boundary.is_floor(other, -way_in):
                front.append(other)
    return claimed


def best_way_in(boundary: Boundary, faces: Faces) -> Array:
    """The direction from which most of the faces can be cut; of equals, the one with the least depth."""
    points, normals = boundary.samples(faces)
    areas = np.array([boundary.part.faces[face].area for face in faces])
    directions = _candidates(boundary, faces, areas)
    slopes = (directions @ normals.T).reshape(len(directions), len(faces), -1)
    facing = slopes.min(axis=2) > -SQUARE
    square = (slopes.max(axis=2) < SQUARE) | (slopes.min(axis=2) > 1 - SQUARE**2)
    origins = (points + LIFT * normals).reshape(len(faces), -1, 3)[:, :6]
    direction_rows, face_rows = np.nonzero(facing)
    hits = boundary.rays.first_hit(origins[face_rows].reshape(-1, 3), np.repeat(directions[direction_rows], 6, axis=0))
    seen = np.zeros(facing.shape)
    seen[facing] = (hits < 0).reshape(-1, 6).mean(axis=1)
    scores = (seen * (SEEN + SEEN_AND_SQUARE * square) + FACING * facing) @ areas / max(areas.sum(), 1e-12)
    local = directions @ boundary.frame.axes.T
    scores += OWN_AXIS_BONUS * (np.abs(local).max(axis=1) > 1 - SQUARE**2) + UPWARD_BONUS * local @ (0.2, 0.1, 1.0)
    scores -= DEPTH_PENALTY * np.ptp(directions @ boundary.points(faces).T, axis=1) / boundary.size
    return directions[np.argmax(scores)]


def _candidates(boundary: Boundary, faces: Faces, areas: Array) -> Array:
    surfaces = [boundary.surfaces[face] for face in faces]
    axes = np.array([surface.axis for surface in surfaces])
    directed = np.array([surface.kind not in ("freeform", "sphere") for surface in surfaces])
    tilted = directed & (np.abs(axes @ boundary.frame.axes.T).max(axis=1) < 1 - SQUARE**2 / 2)
    found = [boundary.frame.axes]
    if tilted.any():
        found.append(main_directions(axes[tilted], areas[tilted])[0][:TILTED_CANDIDATES])
        planes = np.array([surface.kind == "plane" for surface in surfaces])
        largest = main_directions(axes[planes], areas[planes])[0][:2]
        if len(largest) == 2:
            found.append(unit(np.cross(largest[:1], largest[1:])))
    return np.vstack([*found, -np.vstack(found)])
