"""The straight inside corners of a part, in which each mill leaves a crescent for the next smaller one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from capp.geometry.frames import Array, unit
from capp.geometry.part import Part
from capp.reach.access import Survey
from capp.reach.samples import sharp_edges

# Walls that turn further than this are the end of a slot, which a mill either enters or does not.
_MOST_TURN_RAD = 2.4
_STRAIGHT = 0.999


class _Corner(NamedTuple):
    middle: Array
    axis: Array
    outward: Array
    length: float
    turn: float
    radius: float
    face: int
    walls: tuple[int, int]


@dataclass(frozen=True, eq=False)
class InsideCorners:
    """A row for each sharp or rounded corner, whose two `walls` differ by the angle `turn`.

    `middle` lies on the part, and `outward` halves the angle. `of_sample` has the corner that each sample point lies
    on, or -1.
    """

    middle: Array
    axis: Array
    outward: Array
    length: Array
    turn: Array
    radius: Array
    face: Array
    walls: Array
    of_sample: Array

    @staticmethod
    def of(survey: Survey) -> InsideCorners:
        part, samples = survey.part, survey.samples
        of_sample, found = np.full(len(samples), -1), list[_Corner]()
        for corner, rows in (*_sharp(survey), *_rounded(part, samples.face, samples.edge)):
            if corner.turn < _MOST_TURN_RAD:
                of_sample[rows] = len(found)
                found.append(corner)
        shapes = ((3,), (3,), (3,), (), (), (), (), (2,))
        middle, axis, outward, length, turn, radius, face, walls = (
            np.array([one[n] for one in found]).reshape(-1, *shape) for n, shape in enumerate(shapes)
        )
        return InsideCorners(
            middle, axis, outward, length, turn, radius, face.astype(int), walls.astype(int), of_sample
        )

    def __len__(self) -> int:
        return len(self.turn)

    def side(self, radius: Array | float) -> Array:
        """From where the walls would meet to where a mill of this radius leaves them."""
        return np.asarray(np.maximum(radius, self.radius) * np.tan(self.turn / 2))

    def crescent(self, radius: Array | float) -> Array:
        """The section of the stock that a mill of this radius leaves."""
        per_square = np.tan(self.turn / 2) - self.turn / 2
        return np.asarray(per_square * (np.maximum(radius, self.radius) ** 2 - self.radius**2))

    def girth(self, radius: Array | float) -> Array:
        """The length of wall, across the corner, that lies under that stock."""
        straight = 2 * (self.side(radius) - self.side(0.0))
        return np.asarray(np.where(radius > self.radius, straight + self.radius * self.turn, 0.0))

    def radius_under(self, thickness: Array) -> Array:
        """The radius of the mill that leaves stock this thick in the middle."""
        return np.asarray(self.radius + thickness / (1 / np.cos(self.turn / 2) - 1))


def _sharp(survey: Survey) -> Iterator[tuple[_Corner, Array]]:
    samples, against = survey.samples, np.flatnonzero(survey.samples.edge >= 0)
    for number in sharp_edges(survey.part):
        edge, rows = survey.part.edges[number], against[samples.edge[against] == number]
        span = edge.points[-1] - edge.points[0]
        length = float(np.linalg.norm(span))
        if len(set(samples.face[rows].tolist())) == 2 and length > _STRAIGHT * edge.length:
            outward = unit(sum(unit(samples.normals[rows[samples.face[rows] == f]].sum(axis=0)) for f in edge.faces))
            middle, smaller = edge.points[0] + span / 2, min(edge.faces, key=lambda f: survey.part.faces[f].area)
            yield _Corner(middle, span / length, outward, length, edge.angle_rad, 0.0, smaller, edge.faces), rows


def _rounded(part: Part, face_of_sample: Array, edge_of_sample: Array) -> Iterator[tuple[_Corner, Array]]:
    beside: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for edge in (edge for edge in part.edges if edge.convexity == "smooth"):
        for own, other in (edge.faces, edge.faces[::-1]):
            if part.faces[own].surface.kind == "cylinder" and part.faces[own].surface.concave:
                beside[own].append((abs((edge.points[-1] - edge.points[0]) @ part.faces[own].surface.axis), other))
    for number, neighbours in beside.items():
        face, triangles = part.faces[number], part.triangles_of_face[number]
        if len(neighbours) < 2 or not len(triangles):
            continue
        axis, radius = np.array(face.surface.axis), face.surface.radius
        along = (part.points_of(number) - face.surface.origin) @ axis
        length, outward = float(np.ptp(along)), unit(part.mesh.areas[triangles] @ part.mesh.normals[triangles])
        middle = face.surface.origin + (along.min() + length / 2) * axis - radius * outward
        (_, first), (_, second) = sorted(neighbours)[-2:]
        corner = _Corner(middle, axis, outward, length, face.area / (radius * length), radius, number, (first, second))
        yield corner, np.flatnonzero((face_of_sample == number) & (edge_of_sample < 0))
