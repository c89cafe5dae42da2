"""Finds room on a part's top for features that now enter from another side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, Vector, same_direction, vector
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.recognition.frame import own_frame
from capp.redesign.suggestions.proposals import Move, faces_of

_WALL = 2.0
_SPOTS_TRIED = 400
_FACES_TRIED = 3
_INSIDE = 0.05
_PROBES = 240


def clusters(part: Part, features: Sequence[Feature], by_origin: bool) -> list[tuple[Feature, ...]]:
    """Features that touch, or that are one entry of a part file, stay together."""
    import networkx

    owner = {face: feature.id for feature in features for face in feature.faces}
    graph = networkx.empty_graph(feature.id for feature in features)
    graph.add_edges_from([owner[face] for face in edge.faces] for edge in part.edges if owner.keys() >= set(edge.faces))
    graph.add_edges_from((feature.id, (feature.origin,)) for feature in features if by_origin)
    return [tuple(each for each in features if each.id in ids) for ids in networkx.connected_components(graph)]


def moves_to(part: Part, top: Vector, entry: Vector, groups: Sequence[tuple[Feature, ...]]) -> tuple[Move, ...]:
    """Each group as near as may be to where it is now. Empty unless there is room for all."""
    rays, moves = Rays(part.mesh), []
    taken: list[tuple[Array, float]] = []
    for group in groups:
        points = np.vstack([part.points_of(face) for face in faces_of(group)])
        old = _entry_frame(part, group, points, entry)
        local = old.to_local(points)
        radius, depth = float(np.hypot(local[:, 0], local[:, 1]).max()) + _WALL, float(-local[:, 2].min())
        is_open = any(feature.feature_class == "hole" for feature in group)
        rooms = (
            (face, frame, thickness)
            for face, frame, thickness in _rooms(part, rays, top, old, radius)
            if all(np.hypot(*frame.to_local(spot)[:2]) > radius + other - _WALL for spot, other in taken)
        )
        # A blind hole that is deeper than the part is thick becomes a through hole.
        is_drilled = any(feature.form == "round" for feature in group)
        fitting = (room for room in rooms if is_drilled or (room[2] <= depth if is_open else room[2] > depth + _WALL))
        if (room := next(fitting, None)) is None:
            return ()
        face, frame, thickness = room
        moves.append(Move(group, old, frame, face, thickness if is_open or thickness < depth + _WALL / 2 else None))
        taken.append((np.array(frame.origin), radius))
    return tuple(moves)


def _entry_frame(part: Part, group: Sequence[Feature], points: Array, entry: Vector) -> Frame:
    """On the group's axis or in its middle, level with its mouth."""
    # A through hole is cut from either end, but its counterbore from one.
    way = next((feature.access[0] for feature in group if len(feature.access) == 1), entry)
    frame = Frame.along(way, hints=own_frame(part).axes)
    local = frame.to_local(points)
    centre = (local.min(axis=0) + local.max(axis=0)) / 2
    rounds = (part.faces[face].surface for face in faces_of(group))
    axes = (frame.to_local(surface.origin) for surface in rounds if surface.kind in ("cylinder", "cone"))
    centre = next((axis for axis in axes if np.hypot(*(axis - centre)[:2]) < _INSIDE), centre)
    return Frame(vector(frame.to_world([*centre[:2], local[:, 2].max()])), frame.x, frame.z)


def _rooms(part: Part, rays: Rays, top: Vector, old: Frame, radius: float) -> Iterator[tuple[int, Frame, float]]:
    """Places at whole millimetres with one open, flat face above and an even thickness below, and that thickness."""
    own, up = own_frame(part), np.array(top)
    grid = Frame.along(top, own.origin, own.axes)
    turns, steps = np.arange(_PROBES) * 2.39996, np.minimum(np.sqrt(np.arange(_PROBES) / (0.8 * _PROBES)), 1)
    disc = radius * np.column_stack([steps * np.cos(turns), steps * np.sin(turns)]) @ grid.axes[:2]
    level = (face for face in part.faces if face.surface.kind == "plane" and same_direction(face.surface.axis, top))
    for face in sorted(level, key=lambda face: -round(face.area, 2))[:_FACES_TRIED]:
        local = grid.to_local(part.mesh.sample(_SPOTS_TRIED, part.triangles_of_face[face.number])[0])
        across = np.unique(local[:, :2].round(), axis=0)
        spots = grid.to_world(np.column_stack([across, np.full(len(across), local[0, 2])]))
        for spot in spots[np.argsort(np.linalg.norm(spots - old.origin, axis=1).round(3), kind="stable")]:
            hits = rays.first_hit(spot + disc + (rays.top(up) + 1 - spot @ up) * up, -up)
            if (hits < 0).any() or (part.face_of_triangle[hits] != face.number).any():
                continue
            below = rays.distance(spot + disc - _INSIDE * up, -up) + _INSIDE
            if np.ptp(below) < _INSIDE and not rays.blocks(spot + disc - (below.max() + _INSIDE) * up, -up).any():
                yield face.number, Frame(vector(spot), grid.x, grid.z), float(below.max())
