"""Groups of parallel directions and of faces about one line."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from capp.geometry.frames import Array, Frame
from capp.geometry.part import Face
from capp.geometry.tolerances import SAME_ANGLE

# Files round their coordinates, and fitted axes are no better.
COAXIAL = 0.01


def parallel_groups(directions: Array) -> list[Array]:
    """The indices of the directions, grouped without regard to sign."""
    groups, rest = [], np.arange(len(directions))
    while len(rest):
        alike = np.abs(directions[rest] @ directions[rest[0]]) > np.cos(2 * SAME_ANGLE)
        alike[0] = True
        groups.append(rest[alike])
        rest = rest[~alike]
    return groups


def main_directions(directions: Array, weights: Array) -> tuple[Array, Array]:
    """The distinct directions and the weight of each, heaviest first."""
    order = np.argsort(-weights, kind="stable")
    groups = [order[group] for group in parallel_groups(directions[order])]
    totals = np.array([weights[group].sum() for group in groups])
    ranking = np.argsort(-totals, kind="stable")
    return directions[[groups[index][0] for index in ranking]].reshape(-1, 3), totals[ranking]


def coaxial_groups(faces: Sequence[Face]) -> list[list[Face]]:
    """Cylinders, cones and tori by their axis, the largest face of each group first."""
    faces = sorted(faces, key=lambda face: -face.area)
    origins = np.array([face.surface.origin for face in faces])
    groups = []
    for members in parallel_groups(np.array([face.surface.axis for face in faces])):
        across = Frame.along(faces[members[0]].surface.axis).to_local(origins[members])
        feet = across[:, 0] + 1j * across[:, 1]
        while len(members):
            alike = np.abs(feet - feet[0]) < COAXIAL
            groups.append([faces[index] for index in members[alike]])
            members, feet = members[~alike], feet[~alike]
    return groups


def turn_coverage(corners: Array) -> float:
    """The share of a full turn about z that triangles span."""
    around = corners[..., 0] + 1j * corners[..., 1]
    outermost = np.take_along_axis(around, np.abs(around).argmax(axis=1)[:, None], axis=1)
    # A corner at a cone's apex has no angle of its own.
    swing = np.where(np.abs(around) > COAXIAL, np.angle(around * outermost.conj()), 0.0)
    starts = (np.angle(outermost[:, 0]) + swing.min(axis=1)) / (2 * np.pi) % 1
    ends = starts + np.ptp(swing, axis=1) / (2 * np.pi)
    order = np.argsort(starts)
    starts, ends = starts[order], np.maximum.accumulate(np.maximum(ends[order], ends.max() - 1))
    gaps = np.append(starts[1:], starts[0] + 1) - ends
    return round(1 - float(gaps[gaps > 0].sum()), 4)
