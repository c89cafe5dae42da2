"""A setup's stock as points, from which operations take their share in milliseconds and without a boolean."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector, parallel, unit
from capp.geometry.rays import Rays
from capp.geometry.tolerances import FIT
from capp.mapping.blank import OVERRUN
from capp.mapping.removal import Removal
from capp.reach.access import Survey
from capp.stock.setup_state import SetupState
from capp.strategies.forecast.corners import InsideCorners
from capp.strategies.forecast.curtains import Curtains
from capp.strategies.forecast.lots import Kind, Lots
from capp.strategies.milling.waste import Waste
from capp.strategies.slope_steps import STEEP
from capp.strategies.work import Assignment, samples_of

_LEVEL = 0.99
# Square to nothing that a designer would draw.
_SKEW = unit([0.53, 0.31, 0.79])
# With this share of its area in a cut, a face is cut from end to end.
_WHOLE_FACE = 0.6
# In their spacing, how far around it a point of the waste stands for stock.
_BULK_REACH = 0.7


class Shape:
    """What all sketches of one part share."""

    def __init__(self, survey: Survey):
        part, samples = survey.part, survey.samples
        self._part, self._boxes = part, dict[Frame, Array]()
        self.corners = InsideCorners.of(survey)
        # A sample point against a corner stands for a strip that its neighbours cover too.
        self.area = samples.area * (samples.edge < 0)
        self.face_area = np.bincount(samples.face, self.area, len(part.faces))
        self.neighbours = np.eye(len(part.faces), dtype=bool)
        first, second = np.array([edge.faces for edge in part.edges], int).reshape(-1, 2).T
        self.neighbours[first, second] = self.neighbours[second, first] = True

    def boxes(self, frame: Frame) -> Array:
        """(2, faces, 3): the least and the greatest coordinates of each face."""
        if frame not in self._boxes:
            part = self._part
            corners = frame.to_local(part.mesh.vertices)[part.mesh.triangles[self._by_face]]
            faces, starts = np.unique(part.face_of_triangle[self._by_face], return_index=True)
            boxes = np.zeros((2, len(part.faces), 3))
            boxes[0, faces] = np.minimum.reduceat(corners.reshape(-1, 3), 3 * starts)
            boxes[1, faces] = np.maximum.reduceat(corners.reshape(-1, 3), 3 * starts)
            self._boxes[frame] = boxes
        return self._boxes[frame]

    @cached_property
    def _by_face(self) -> Array:
        return np.argsort(self._part.face_of_triangle, kind="stable")


_SHAPES: WeakKeyDictionary[Removal, Shape] = WeakKeyDictionary()


@dataclass(eq=False)
class Sketch:
    """The stock on the workpiece in one setup. Operations change it as they are foreseen.

    - By sample point: the `thickness` of the stock over it; whether a mill has `opened` it, so that this is all the
      stock there; the corner in whose `crescent` it lies, or -1; and by direction the smallest mill that `passed` it.
    - By point of the waste: whether it `stands`.
    - By inside corner: the radius that it is `roughed` and `finished` to, and the section of the `skin` on it.
    - By curtain: the thickness that is `hanging` there.

    `top` is the height of the stock along the mount.
    """

    state: SetupState
    shape: Shape
    waste: Waste
    curtains: Curtains
    thickness: Array
    opened: Array
    passed: dict[Vector, Array]
    crescent: Array
    stands: Array
    roughed: Array
    finished: Array
    skin: Array
    hanging: Array
    top: float

    @staticmethod
    def of(state: SetupState, waste: Waste, work: Assignment) -> Sketch:
        """Of the workpiece as it comes into the setup, and after the turning among the setup's `work`."""
        removal, stock = state.workpiece.removal, state.workpiece.stock.rays
        if removal not in _SHAPES:
            _SHAPES[removal] = Shape(removal.survey)
        shape, samples, up = _SHAPES[removal], removal.survey.samples, np.array(state.candidate.mount)
        corners, count = shape.corners, len(samples)

        depth = partial(_depth_in, stock)
        radius = corners.radius_under(depth(corners.middle + FIT * corners.outward, corners.outward))
        thickness = depth(samples.lifted(FIT), samples.normals)
        is_begun = np.bincount(samples.face, thickness == 0, len(shape.face_area)) > 0
        is_crescent = is_begun[corners.walls].all(axis=1) & (radius < removal.survey.sizes.rough_diameter / 2 + OVERRUN)
        radius[~is_crescent & (radius > corners.radius)] = np.inf
        underside = float((removal.part.mesh.vertices @ up).min())
        floor = state.hold.floor + float(np.dot(state.hold.frame.origin, up))
        bottom = max(underside - OVERRUN - state.candidate.headroom, floor)
        curtains = Curtains.of(removal.part, removal.survey.obstacle.bodies[0], up, bottom)
        sketch = Sketch(
            state,
            shape,
            waste,
            curtains,
            thickness=thickness,
            opened=np.zeros(count, bool),
            passed={},
            crescent=np.full(count, -1),
            stands=(depth(waste.points, _SKEW) > 0) & (waste.points @ up > floor),
            roughed=radius,
            finished=radius.copy(),
            skin=np.zeros(len(corners)),
            hanging=np.where(depth(curtains.points, _SKEW) > 0, np.inf, 0.0),
            top=stock.top(up),
        )
        if removal.spun and any(method.machine_kind == "lathe" for _, method in work):
            places = removal.spun.polar(samples.lifted(2 * FIT))
            sketch.thickness[~shapely.contains_xy(removal.spun.outline, *places.T)] = 0
            sketch.thickness[samples_of([(item, way) for item, way in work if way.machine_kind == "lathe"])] = 0
        sketch.hand_to_corners(np.flatnonzero(np.isfinite(radius) & (radius > corners.radius)))
        return sketch

    def copy(self) -> Sketch:
        changing: dict[str, Any] = {name: one.copy() for name, one in vars(self).items() if isinstance(one, np.ndarray)}
        return replace(self, passed=dict(self.passed), **changing)

    @property
    def survey(self) -> Survey:
        return self.state.workpiece.removal.survey

    def uncut(self, rows: Array) -> Array:
        return np.asarray(rows[self.thickness[rows] > 0])

    def hand_to_corners(self, numbers: Array) -> None:
        """From now on the stock in these corners is known by its radius, and not by the few points that lie in it."""
        if not len(numbers):
            return
        corners, samples = self.shape.corners, self.survey.samples
        rows, points = np.flatnonzero(self.thickness > 0), np.flatnonzero(self.stands)
        places = np.vstack([samples.points[rows], self.waste.points[points]])
        faces = np.concatenate([samples.face[rows], samples.face[self.waste.nearest[points]]])
        sides = corners.side(np.where(np.isfinite(self.roughed), self.roughed, 0.0))
        for number in numbers.tolist():
            near = np.flatnonzero(self.shape.neighbours[corners.face[number], faces])
            offsets = places[near] - corners.middle[number]
            along = offsets @ corners.axis[number]
            is_in = (offsets**2).sum(axis=1) - along**2 < (sides[number] + FIT) ** 2
            near = near[is_in & (np.abs(along) < corners.length[number] / 2 + FIT)]
            self.crescent[rows[near[near < len(rows)]]] = number
            self.stands[points[near[near >= len(rows)] - len(rows)]] = False

    def skin_lots(self, rows: Array, thickness: Array, direction: Vector, area: Array | None = None) -> Lots:
        """For stock of this thickness on these sample points, which may stand for less than their `area`."""
        shape, samples, frame = self.shape, self.survey.samples[rows], self.state.frame(direction)
        area = shape.area[rows] if area is None else area
        rising, boxes = np.abs(samples.normals @ direction), shape.boxes(frame)
        is_whole = np.bincount(samples.face, area, len(shape.face_area)) > _WHOLE_FACE * shape.face_area
        points, half = frame.to_local(samples.lifted(2 * FIT)), np.sqrt(area)[:, None] / 2
        half[is_whole[samples.face]] = np.inf
        low = np.minimum(np.maximum(points - half, boxes[0, samples.face]), points)
        high = np.maximum(np.minimum(points + half, boxes[1, samples.face]), points)
        classes = np.column_stack([rising > _LEVEL, rising < STEEP, (rising <= _LEVEL) & (rising >= STEEP)])
        kinds, areas = np.full(len(rows), Kind.SKIN), area[:, None] * classes
        return Lots(kinds, rows, samples.face, points, np.stack([low, high], 1), area * thickness, areas)

    def bulk_lots(self, points: Array, direction: Vector) -> Lots:
        places, each = self.state.frame(direction).to_local(self.waste.points[points]), self.waste.volume_each
        faces = self.survey.samples.face[self.waste.nearest[points]]
        return Lots.around(
            Kind.BULK, points, faces, places, _BULK_REACH * each ** (1 / 3), np.full(len(points), each), None
        )

    def passed_by(self, rows: Array, along: Vector | None = None) -> Array:
        """The smallest mill that has passed these sample points by, along this line or any. Infinite if none has."""
        sizes = (one[rows] for way, one in self.passed.items() if along is None or parallel(way, along))
        return np.asarray(np.min([np.full(len(rows), np.inf), *sizes], axis=0))

    def marked_faces(self, faces: Array | list[int]) -> Array:
        marked = np.zeros(len(self.shape.face_area), bool)
        marked[faces] = True
        return marked

    def share_of_corners(self, marked: Array) -> Array:
        """Of each inside corner's length, the share whose sample points have stock and are marked."""
        corners = self.shape.corners
        rows = np.flatnonzero(corners.of_sample >= 0)
        area = self.survey.samples.area[rows]
        weights = (area * (marked[rows] & (self.thickness[rows] > 0)), area)
        own, whole = (np.bincount(corners.of_sample[rows], one, len(corners)) for one in weights)
        return np.asarray(own / np.maximum(whole, 1e-12))

    def face_down_to(self, height: float) -> None:
        """Takes all that stands above this height along the mount."""
        samples, up = self.survey.samples, np.array(self.state.candidate.mount)
        rising, room = samples.normals @ up, np.maximum(height - samples.points @ up, 0)
        rows = np.flatnonzero(rising > STEEP)
        self.thickness[rows] = np.minimum(self.thickness[rows], np.where(room > FIT, room, 0)[rows] / rising[rows])
        self.stands &= self.waste.points @ up < height
        self.top = height


def _depth_in(stock: Rays, points: Array, directions: Array) -> Array:
    """How far the stock goes on from each point; 0 for a point outside it. The points lie `FIT` off the part."""
    hits, mesh = stock.first_hit(points, directions), stock.mesh
    rows, found = np.flatnonzero(hits >= 0), np.zeros(len(points))
    normals = mesh.normals[hits[rows]]
    outward = (normals * np.broadcast_to(directions, points.shape)[rows]).sum(axis=1)
    gaps = ((mesh.vertices[mesh.triangles[hits[rows], 0]] - points[rows]) * normals).sum(axis=1)
    found[rows] = np.where(outward > 0, np.maximum(gaps, 0) / np.maximum(outward, 1e-6) + FIT, 0.0)
    return found
