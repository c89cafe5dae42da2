"""What a milling tool has to mind from one direction in one setup: levels, plugs and guards."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.frames import Frame, Vector, parallel, same_direction
from capp.geometry.planar import disc, mitred
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.mapping.blank import JAW_CLEARANCE, OVERRUN
from capp.reach.access import Access, Mode
from capp.reach.holes import WIDE_HOLE, Entry, Hole
from capp.reach.slopes import SlopeClass, slope_classes
from capp.stock.levels import Levels, Plug
from capp.stock.setup_state import SetupState

_MOST_SLOPE_LEVELS = 10
_RING_IN_WIDE_HOLE = 0.5
# A mill that sees less of a hole than this share meets only its mouth.
_OPEN_HOLE, _POINTS_IN_HOLE = 0.1, 60


def levels_for(state: SetupState, direction: Vector, access: Access | None, spared: frozenset[int]) -> Levels:
    """`spared` are faces that must keep their stock in this setup."""
    workpiece, hold, frame = state.workpiece, state.hold, state.frame(direction)
    low, high = workpiece.blank.solid.extent(frame)
    heights = workpiece.part.mesh.vertices @ direction
    bottom, guards = float(heights.min()) - OVERRUN, [hold.jaws, hold.spared]
    jaw_top = hold.jaws.extent(frame)[1, 2] + JAW_CLEARANCE
    if same_direction(direction, state.candidate.mount):
        bottom = max(bottom - state.candidate.headroom, hold.floor + float(np.dot(hold.frame.origin, direction)))
    elif np.isfinite(hold.floor):
        corner, far_corner = workpiece.blank.solid.extent(hold.frame)
        guards.append(Solid.box(hold.frame, corner, np.array([*far_corner[:2], hold.floor - JAW_CLEARANCE])))
        guards.append(state.neck)
        if state.candidate.end_covered:
            # The stub under the tailstock's centre stays.
            end = workpiece.removal.solid.extent(hold.frame)[1, 2] + JAW_CLEARANCE
            guards.append(Solid.box(hold.frame, np.array([*corner[:2], end]), far_corner))
    top = max(float(heights.max()), workpiece.stock.rays.top(np.array(direction)), jaw_top)
    plugs = [*_hole_plugs(state, frame), *_spared_plugs(state, frame, spared)]
    floors = [jaw_top, *(_floor_heights(state, access) if access else ())]
    window = shapely.box(*low[:2], *high[:2])
    return Levels(frame, workpiece.removal.solid, Solid.union(guards), plugs, floors, bottom, top, window)


def _floor_heights(state: SetupState, access: Access) -> list[float]:
    """Floors that a tool reaches, and the tops of slopes, down to which the walls above them are cut."""
    removal, direction = state.workpiece.removal, np.array(access.direction)
    part, samples = removal.part, removal.survey.samples
    slope_class = slope_classes(part, direction)
    seen = np.unique(samples.face[access.visible & (access.mode != Mode.NONE)])
    slopes = [face for face in seen if slope_class[face] == SlopeClass.SLOPE and face not in removal.bore_faces]
    slopes.sort(key=lambda face: -part.faces[face].area)
    tops = dict.fromkeys(round(float((part.points_of(face) @ direction).max()), 3) for face in slopes)
    floors = [float((part.points_of(face) @ direction).max()) for face in seen if slope_class[face] == SlopeClass.FLOOR]
    return floors + [top for top in tops if all(abs(top - floor) > FIT for floor in floors)][:_MOST_SLOPE_LEVELS]


def _hole_plugs(state: SetupState, frame: Frame) -> list[Plug]:
    """Holes are left to their own tools. A wide one is milled out, but for a ring."""
    plugs = []
    for hole in state.workpiece.removal.holes:
        entry = max(hole.entries, key=lambda entry: np.dot(entry.direction, frame.z))
        if (
            parallel(entry.direction, frame.z)
            and np.dot(entry.direction, frame.z) > 0
            and (closed := _closed_height(hole, entry, state)) > FIT
        ):
            *centre, bottom = frame.to_local(entry.bottom_point)
            region = disc(centre, hole.widest / 2 + hole.out_of_round + FIT / 2)
            if hole.diameter > WIDE_HOLE:
                region -= disc(centre, hole.core / 2 - _RING_IN_WIDE_HOLE)
            plugs.append(Plug(region, bottom + min(closed, entry.depth)))
    return plugs


def _closed_height(hole: Hole, entry: Entry, state: SetupState) -> float:
    """A hole that is made before its keyway keeps its stock all the way up until then."""
    is_first = state.brief.feature_of_face[hole.faces[0]].id in state.made_first
    return entry.depth if is_first and state.workpiece.stock.contains(entry.middle[None])[0] else entry.closed_height


def _spared_plugs(state: SetupState, frame: Frame, spared: frozenset[int]) -> list[Plug]:
    plugs = []
    for feature in state.brief.features:
        faces = [face for face in feature.faces if face in spared]
        if faces and feature.feature_class not in ("surface", "profile", "turned", "boss"):
            # A plug over a hole across the tool would be a wall through any pocket between its ends.
            if feature.feature_class == "hole" and _share_seen(state, faces, frame) < _OPEN_HOLE:
                continue
            points = frame.to_local(np.vstack([state.workpiece.part.points_of(face) for face in faces]))
            outline = shapely.multipoints(points[:, :2]).convex_hull
            plugs.append(Plug(mitred(outline, FIT / 2), float(points[:, 2].max())))
    return plugs


def _share_seen(state: SetupState, faces: list[int], frame: Frame) -> float:
    points = state.workpiece.part.points_over(faces, _POINTS_IN_HOLE, FIT)
    return 1 - float(state.workpiece.removal.survey.obstacle.blocks(points, frame.z).mean())
