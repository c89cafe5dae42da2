"""Where in the sketch of the stock the sweep of a flat end mill gets to."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, Frame
from capp.geometry.tolerances import FIT
from capp.mapping.blank import JAW_CLEARANCE, OVERRUN
from capp.reach.access import Mode
from capp.reach.mills import MillReach
from capp.stock.patches import MOST_OF_A_FACE, margin_for
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.operations import FinishMilling, RoughMilling

_PARALLEL = 0.999
# A corner is tried this share of its length above its middle.
_NEAR_THE_TOP = 0.4


@dataclass(frozen=True, eq=False)
class Footprint:
    """It holds for the sketch as it is before the operation takes its stock."""

    operation: RoughMilling | FinishMilling
    reach: MillReach
    sketch: Sketch

    @property
    def size(self) -> float:
        return self.operation.tool.diameter

    @cached_property
    def frame(self) -> Frame:
        return self.sketch.state.frame(self.operation.direction)

    @cached_property
    def own_faces(self) -> Array:
        """Marks the faces that it is there for, and that still have stock."""
        sketch = self.sketch
        own = sketch.marked_faces(sketch.survey.samples.face[sketch.uncut(self.operation.rows)])
        return np.asarray(own & ~sketch.marked_faces(list(sketch.state.spared)))

    @cached_property
    def touched(self) -> Array:
        """Marks the sample points that the mill gets at, wherever on the part they lie."""
        access, longest = self.reach.access, self.operation.tools(self.sketch.state)[-1]
        fits = (access.mode == Mode.FLAT) & (access.diameter >= self._size_surveyed) & self._has_play
        # The survey has tried the largest mill that fits, with its holder. A smaller one may be too short.
        gets_down = self.reach.within_length(longest) | (access.diameter <= self.size)
        gets_down[self.operation.rows] |= self.reach.depths[self.operation.rows] < longest.reach
        return np.asarray(fits & gets_down & self._is_allowed)

    @cached_property
    def touched_faces(self) -> Array:
        return self.sketch.marked_faces(self.sketch.survey.samples.face[self.touched])

    @cached_property
    def in_region(self) -> Array:
        """Marks the sample points over which it sweeps."""
        samples = self.sketch.survey.samples
        return self.holds(samples.lifted(FIT), self.reach.access.visible & (self.sketch.thickness > 0))

    @cached_property
    def bulk(self) -> Array:
        """The points of the waste that it takes, but for those in the skin on the part."""
        sketch, waste, operation = self.sketch, self.sketch.waste, self.operation
        if not len(points := np.flatnonzero(sketch.stands)):
            return points
        nearest, above, mills = waste.nearest[points], waste.height[points], waste.mills_from(self.reach)[points]
        levels = waste.points[points] @ operation.direction
        # The height map is coarse, so between walls the nearest sample point knows better.
        is_sunk = levels - sketch.survey.samples.points[nearest] @ operation.direction < self.reach.depths[nearest]
        among = (mills > 0) & ((mills >= self._size_surveyed) | self.touched[nearest]) & self._is_allowed[nearest]
        among &= ~is_sunk | self._has_play[nearest]
        among &= above > np.where(sketch.opened[nearest], sketch.thickness[nearest], operation.offset)
        # Over a slope that it does not terrace, a sweep stops at the next level up.
        faces, lowest = waste.levels_under(self.reach, sketch.shape.boxes(self.frame)[1, :, 2])
        terraced = sketch.marked_faces(list(operation.slopes) if isinstance(operation, RoughMilling) else [])
        among &= (levels > lowest[points]) | terraced[faces[points]]
        if not operation.may_lengthen:
            among &= levels > sketch.survey.obstacle.top(np.array(operation.direction)) - operation.tool.reach
        return np.asarray(points[self.holds(waste.points[points], among)])

    @cached_property
    def along_corners(self) -> Array:
        """Marks the inside corners that run along the mill's axis, and into which it gets."""
        corners, direction = self.sketch.shape.corners, self.operation.direction
        is_open = self.touched_faces[corners.walls].all(axis=1)
        is_open |= self.touched_faces[corners.face] & (corners.radius > 0)
        high = corners.middle + FIT * corners.outward + _NEAR_THE_TOP * np.outer(corners.length, direction)
        return self.holds(high, is_open & (np.abs(corners.axis @ direction) > _PARALLEL) & (self.seen_of_corners > 0))

    @cached_property
    def seen_of_corners(self) -> Array:
        return self.sketch.share_of_corners(self.reach.access.visible)

    def holds(self, points: Array, among: Array) -> Array:
        """Marks those of the points that lie in the sweep's region, and clear of the jaws."""
        candidate, direction = self.sketch.state.candidate, np.array(self.operation.direction)
        rows, holds = np.flatnonzero(among), np.zeros(len(points), bool)
        if len(rows) and not self.operation.everywhere:
            x, y, z = self.frame.to_local(points[rows]).T[:, :, None]
            (west, south, low), (east, north, _) = self._patches
            rows = rows[((x > west) & (x < east) & (y > south) & (y < north) & (z > low)).any(axis=1)]
        if self.operation.direction != candidate.mount and candidate.role == "first":
            rows = rows[points[rows] @ candidate.mount > candidate.clear_above - self.size / 2]
        holds[rows] = ~self.sketch.state.hold.jaws.rays.blocks(points[rows] - JAW_CLEARANCE * direction, direction)
        return holds

    @property
    def _size_surveyed(self) -> float:
        """The survey tries no mill above the roughing size where that one fits."""
        return min(self.size, self.sketch.survey.sizes.rough_diameter) - 1e-6

    @cached_property
    def _has_play(self) -> Array:
        return np.asarray(self.reach.gap > self.size + 2 * self.operation.offset - FIT)

    @cached_property
    def _is_allowed(self) -> Array:
        kept_off = self.sketch.marked_faces(list(self.sketch.state.spared | self.operation.kept_off))
        return np.asarray(~kept_off[self.sketch.survey.samples.face])

    @cached_property
    def _patches(self) -> Array:
        """(2, 3, n): the boxes in which a mill works that is there for some faces, as `stock.patches` has them."""
        sketch, samples, size = self.sketch, self.sketch.survey.samples, self.size
        rows, boxes = sketch.uncut(self.operation.rows), sketch.shape.boxes(self.frame)
        is_most = np.bincount(samples.face[rows], samples.area[rows], boxes.shape[1]) > (
            MOST_OF_A_FACE * sketch.shape.face_area
        )
        most, rows = np.flatnonzero(is_most), rows[~is_most[samples.face[rows]]]
        owners = sketch.state.brief.feature_number_of_face[most]
        features = (most[owners == number] for number in set(owners.tolist()))
        patches = [np.array([boxes[0, own].min(axis=0), boxes[1, own].max(axis=0)]) for own in features]
        spots = np.round(self.frame.to_local(samples.points[rows]) / size) * size
        spots[:, 2] = boxes[0, samples.face[rows], 2]
        around = np.array([[-size, -size, 0], [size, size, 0]])
        patches += (spot + around for spot in set(map(tuple, spots.tolist())))
        margin = margin_for(samples, size) + size
        widened = np.array(patches).reshape(-1, 2, 3) + np.array([[-margin, -margin, -OVERRUN], [margin, margin, 0]])
        return np.asarray(widened.transpose(1, 2, 0))
