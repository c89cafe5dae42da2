"""Finds groups of coaxial concave cylinders and cones."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from capp.features.bore import Bore, BoreStep
from capp.geometry.frames import Frame, parallel, vector
from capp.geometry.part import Face, Part, kept_with_part
from capp.geometry.tolerances import FIT
from capp.recognition.axes import COAXIAL, coaxial_groups, turn_coverage
from capp.recognition.frame import own_frame
from capp.recognition.spline_circles import spline_circles

# More than half a turn: a pocket's corner and a slot's end are not bores.
LEAST_COVERAGE = 0.55


@kept_with_part
def find_bores(part: Part) -> tuple[Bore, ...]:
    """In the order of their places in the part's own frame. Each starts at its origin."""
    own = own_frame(part)
    neighbours = defaultdict(set)
    for edge in part.edges:
        if edge.convexity != "convex":
            neighbours[edge.faces[0]].add(edge.faces[1])
            neighbours[edge.faces[1]].add(edge.faces[0])
    bores = []
    walls = [face for face in part.faces if face.surface.concave and face.surface.kind in ("cylinder", "cone")]
    nearly_round = spline_circles(part)
    strays = {face.number: stray for face, stray in nearly_round}
    for group in coaxial_groups([*walls, *(face for face, _ in nearly_round)]):
        surface = next((face for face in group if face.surface.kind == "cylinder"), group[0]).surface
        upward = own.axes @ surface.axis @ (0.01, 0.1, 1.0) > 0
        frame = Frame.along(surface.axis if upward else np.negative(surface.axis), surface.origin)
        steps = [
            replace(step, out_of_round=max(strays.get(face, 0.0) for face in step.faces))
            for step in _steps(part, group, frame)
        ]
        if max(step.coverage for step in steps) > LEAST_COVERAGE:
            start = steps[0].low
            shifted = tuple(replace(step, low=step.low - start, high=step.high - start) for step in steps)
            flats = _flats(part, steps, frame, neighbours)
            bores.append(Bore(vector(frame.to_world((0, 0, start))), frame.z, shifted, flats))
    return tuple(sorted(bores, key=lambda bore: np.round(own.to_local(bore.origin) + 1e-4, 2).tolist()))


def _steps(part: Part, faces: list[Face], frame: Frame) -> list[BoreStep]:
    corners = {face.number: frame.to_local(part.mesh.corners[part.triangles_of_face[face.number]]) for face in faces}
    pieces = [_piece(face, frame, corners[face.number][..., 2]) for face in faces]
    steps: list[BoreStep] = []
    for piece in sorted(pieces, key=lambda piece: (piece.low, piece.high)):
        index = next((index for index, step in enumerate(steps) if _continues(step, piece)), None)
        if index is None:
            steps.append(piece)
            continue
        step = steps[index]
        high = max(step.high, piece.high)
        steps[index] = replace(step, high=high, high_radius=_radius_at(step, high), faces=step.faces + piece.faces)
    return [
        replace(
            step,
            faces=tuple(sorted(step.faces)),
            coverage=turn_coverage(np.vstack([corners[face] for face in step.faces])),
        )
        for step in steps
    ]


def _piece(face: Face, frame: Frame, heights: np.ndarray) -> BoreStep:
    low, high, surface = float(heights.min()), float(heights.max()), face.surface
    if surface.kind == "cylinder":
        return BoreStep(low, high, surface.radius, surface.radius, (face.number,))
    apex, slope = float(frame.to_local(surface.origin)[2]), float(np.tan(surface.half_angle_rad))
    return BoreStep(low, high, abs(low - apex) * slope, abs(high - apex) * slope, (face.number,))


def _radius_at(step: BoreStep, height: float) -> float:
    return step.low_radius + (step.high_radius - step.low_radius) * (height - step.low) / max(
        step.high - step.low, 1e-9
    )


def _continues(step: BoreStep, piece: BoreStep) -> bool:
    gaps = _radius_at(step, piece.low) - piece.low_radius, _radius_at(step, piece.high) - piece.high_radius
    return piece.low < step.high + COAXIAL and max(map(abs, gaps)) < COAXIAL / 2


def _flats(part: Part, steps: list[BoreStep], frame: Frame, neighbours: dict[int, set[int]]) -> tuple[int, ...]:
    flats = set()
    for step in steps:
        beside = {other for face in step.faces for other in neighbours[face]}
        beside |= {far for face in beside if part.faces[face].surface.kind == "torus" for far in neighbours[face]}
        for face in beside:
            surface = part.faces[face].surface
            if not len(points := frame.to_local(part.points_of(face))):
                continue
            # A floor that is offset from a large diameter is as good as flat.
            if parallel(surface.axis, frame.z) if surface.kind == "plane" else np.ptp(points[:, 2]) < FIT:
                reach = np.linalg.norm(points[:, :2], axis=1).max()
                if reach < max(step.low_radius, step.high_radius) + 2 * COAXIAL:
                    flats.add(face)
    return tuple(sorted(flats))
