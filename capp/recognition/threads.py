"""Threads that are modelled as helical faces."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, parallel, unit, vector
from capp.geometry.part import Edge
from capp.recognition.boundary import LIFT, Boundary
from capp.recognition.naming import size_text

LEAST_POINTS, LEAST_ARC_RAD = 6, 1.2
# A thread goes round more than once, and climbs less than this for each unit of its radius.
LEAST_TURNS, STEEPEST_PITCH = 1.2, 2.0


@dataclass(frozen=True, eq=False)
class Helix:
    """`pitch` is negative for a left-hand one."""

    edge: Edge
    frame: Frame
    radius: float
    pitch: float
    turns: float


def find_threads(boundary: Boundary, free: set[int]) -> list[Feature]:
    screws: list[list[Helix]] = []
    for edge in boundary.part.edges:
        if any(boundary.surfaces[face].kind == "freeform" for face in edge.faces) and (helix := _helix(edge)):
            same = next((screw for screw in screws if _same_screw(screw[0], helix)), None)
            if same is None:
                screws.append([helix])
            else:
                same.append(helix)
    features = []
    for screw in screws:
        touched = {face for helix in screw for face in helix.edge.faces} & free
        for faces in boundary.connected(touched):
            feature = _thread(boundary, [helix for helix in screw if helix.edge.faces[0] in faces], free)
            if feature:
                features.append(feature)
                free = free - set(feature.faces)
    return features


def _helix(edge: Edge) -> Helix | None:
    points = edge.points
    if len(points) < LEAST_POINTS or np.array_equal(points[0], points[-1]):
        return None
    # The tangents of a helix all climb alike along its axis.
    tangents = unit(np.diff(points, axis=0))
    frame = Frame.along(np.linalg.eigh(np.cov(tangents.T))[1][:, 0], points.mean(axis=0))
    for _ in range(3):
        local = frame.to_local(points)
        terms = np.column_stack([2 * local[:, :2], np.ones(len(local))])
        centre = np.linalg.lstsq(terms, (local[:, :2] ** 2).sum(axis=1), rcond=None)[0][:2]
        around = (local[:, :2] - centre) @ (1, 1j)
        angles = np.unwrap(np.angle(around))
        # What is left of the heights after a steady climb shows how far the axis is off.
        climb = np.column_stack([angles, np.ones(len(local)), around.real, around.imag])
        rise, _, *tilt = np.linalg.lstsq(climb, local[:, 2], rcond=None)[0]
        frame = Frame.along(np.array([-tilt[0], -tilt[1], 1]) @ frame.axes, frame.to_world((*centre, 0)))
    radius, pitch = float(np.abs(around).mean()), float(2 * np.pi * rise)
    error = max(np.ptp(np.abs(around)), np.ptp(local[:, 2] - rise * angles))
    if error > LIFT or np.ptp(angles) < LEAST_ARC_RAD or not 5 * LIFT < abs(pitch) < STEEPEST_PITCH * radius:
        return None
    return Helix(edge, frame, radius, pitch, float(np.ptp(angles) / (2 * np.pi)))


def _same_screw(one: Helix, other: Helix) -> bool:
    aside = np.hypot(*one.frame.to_local(other.frame.origin)[:2])
    aligned = abs(np.dot(one.frame.z, other.frame.z)) > 0.999
    return bool(aligned and aside < 0.1 * one.radius and abs(one.pitch - other.pitch) < 0.05 * abs(one.pitch))


def _thread(boundary: Boundary, helices: list[Helix], free: set[int]) -> Feature | None:
    if not helices:
        return None
    longest = max(helices, key=lambda helix: helix.turns)
    frame, pitch = _true_axis(boundary, helices, longest.frame), abs(longest.pitch)
    minor, major = (pick(helix.radius for helix in helices) for pick in (min, max))
    heights = frame.to_local(np.vstack([helix.edge.points for helix in helices]))[:, 2]
    if major - minor < 0.1 * pitch or np.ptp(heights) < LEAST_TURNS * pitch:
        return None
    touched = {face for helix in helices for face in helix.edge.faces}
    flanks = [face for face in touched & free if boundary.surfaces[face].kind == "freeform"]
    if not flanks:
        return None
    (_, _, low), (_, _, high) = boundary.extent(flanks, frame)

    def is_within(face: int) -> bool:
        local = frame.to_local(boundary.points([face]))
        radii = np.linalg.norm(local[:, :2], axis=1)
        is_end_face = boundary.surfaces[face].kind in ("plane", "cone") and boundary.is_revolved(face, frame)
        along = low - pitch < local[:, 2].min() and local[:, 2].max() < high + pitch
        return along and not is_end_face and minor - 0.2 * pitch < radii.min() and radii.max() < major + 0.2 * pitch

    beside = touched | {other for _, other, _ in boundary.rim(touched)}
    faces = tuple(sorted({*flanks, *filter(is_within, beside & free)}))
    points, normals = boundary.samples(flanks)
    internal = (frame.to_local(points)[:, :2] * (normals @ frame.axes[:2].T)).sum() < 0
    ends = _open_ends(boundary, frame, (low, high), 0.8 * minor if internal else major + LIFT)
    sizes = {"diameter": 2 * major, "minor_diameter": 2 * minor, "pitch": pitch, "depth": high - low}
    sizes |= {"internal": float(internal), "left_hand": float(longest.pitch < 0)}
    hand = " left-hand" if longest.pitch < 0 else ""
    name = f"{'internal' if internal else 'external'} thread ⌀{size_text(2 * major, pitch)}{hand}"
    access = tuple(vector(end * np.array(frame.z)) for end in ends)
    at = vector(frame.to_world((0, 0, high if ends[0] > 0 else low)))
    return Feature("", "hole" if internal else "turned", name, faces, sizes, {"side": faces}, access, at, "thread")


def _true_axis(boundary: Boundary, helices: list[Helix], fitted: Frame) -> Frame:
    """The axis of a crest or root cylinder is exact, where a fitted one is only near."""
    axis, origin = np.array(fitted.z), np.array(fitted.origin)
    for surface in (boundary.surfaces[face] for helix in helices for face in helix.edge.faces):
        if surface.kind == "cylinder" and abs(axis @ surface.axis) > 0.999:
            axis, origin = np.array(surface.axis), np.array(surface.origin)
            break
    axis = next((own for own in boundary.frame.axes if parallel(own, axis)), axis)
    return Frame.along(axis if boundary.frame.axes @ axis @ (0.01, 0.1, 1.0) > 0 else -axis, origin)


def _open_ends(boundary: Boundary, frame: Frame, span: tuple[float, float], radius: float) -> list[int]:
    """The ends from which a tool comes, the roomier first."""
    ring: Array = radius * np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)]) + (0, 0, np.mean(span))
    room = {end: boundary.rays.distance(frame.to_world(ring), end * np.array(frame.z)).min() for end in (1, -1)}
    ends = sorted(room, key=lambda end: -room[end])
    return ends if np.isinf(room[ends[1]]) else ends[:1]
