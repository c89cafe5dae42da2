"""Which end mills suit the floors and walls that are reached from one direction."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.cutter import Approach, ring
from capp.geometry.frames import Array, Frame
from capp.geometry.tolerances import FIT
from capp.reach.access import SLACK, Access, Mode, Survey, squared_up
from capp.reach.slopes import slope_classes
from capp.reach.tool_sizes import Family, cutter_of
from capp.shop.resources import Tool

# Around each sample point the part's height is measured at these radii, which span shanks and holders.
_RINGS = (2.0, 3.2, 5.0, 8.0, 12.0, 18.0)
_SPOKES = 8
# A wall's foot lies about this far below its lowest sample point, with the tool's overrun.
_BELOW_SAMPLES = 1.0
# A mill needs this share of its diameter as play in a slot, to leave stock on both sides for finishing.
_PLAY = 0.14
# Walls less than this many diameters apart make a slot, which no larger mill has been through.
_SLOT_WIDTH_IN_DIAMETERS = 1.7
_UPRIGHT = 0.02


@dataclass(frozen=True, eq=False)
class MillReach:
    """Arrays have a row for each sample point. `owner` holds the number of each point's feature.

    `toleranced` marks the points on faces with a stated requirement.
    """

    survey: Survey
    access: Access
    owner: Array
    toleranced: Array

    @cached_property
    def is_wall(self) -> Array:
        return np.asarray(np.abs(self.survey.samples.normals @ self.access.direction) < _UPRIGHT)

    @cached_property
    def gap(self) -> Array:
        """From a wall to the one that faces it; infinite elsewhere."""
        samples, rows = self.survey.samples, self.is_wall & (self.access.mode == Mode.FLAT)
        gap = np.full(len(samples), np.inf)
        # Beside a corner the ray would run along the neighbouring face.
        rows &= (samples.edge < 0) & (samples.area > 0)
        gap[rows] = self.survey.obstacle.distance(samples.lifted(FIT)[rows], samples.normals[rows]) + FIT
        return gap

    @cached_property
    def in_slot(self) -> Array:
        return np.asarray(self.gap < _SLOT_WIDTH_IN_DIAMETERS * self.access.diameter)

    @cached_property
    def diameter(self) -> Array:
        """The largest mill that should cut each point. In a slot of a mill's own width it is the next smaller."""
        diameter, area = self.access.diameter.copy(), self.survey.samples.area
        tight = self.gap < (1 + _PLAY) * diameter
        for feature, size in np.unique(np.column_stack([self.owner, diameter])[tight], axis=0):
            own = (self.owner == feature) & (self.access.diameter == size) & (self.access.mode == Mode.FLAT)
            rows, smaller = np.flatnonzero(own), self.families(size / (1 + _PLAY))[:1]
            is_slot = area[own & tight].sum() > 0.4 * area[own & self.is_wall].sum()
            # A full-width cut does for a shallow slot, unless its width or its finish matters.
            needs_play = self.depth(rows) > size / 2 or self.toleranced[rows].any()
            if is_slot and smaller and needs_play and self.lengths_for(rows)(smaller[0][-1]):
                diameter[rows] = smaller[0][0].diameter
        return diameter

    def families(self, diameter: float) -> list[Family]:
        """Those up to this diameter, from the largest down."""
        return [family for family in self.survey.sizes.flat if family[0].diameter <= diameter + 1e-6]

    def depth(self, rows: Array) -> float:
        """How far the deepest of these points lies below the material right beside it."""
        return float(self.depths[rows].max())

    @property
    def depths(self) -> Array:
        return self._depths[:, 0]

    def lengths_for(self, rows: Array) -> Callable[[Tool], bool]:
        """Says whether a tool is long enough for these points, by the part alone. Stock and jaws may call for more."""
        depths = self._depths[rows]
        # The sample points on the small walls of a tiny mill lie close together.
        of_tiny, of_others = depths.max(axis=0), (depths + _BELOW_SAMPLES * self.is_wall[rows, None]).max(axis=0)

        def is_long_enough(tool: Tool) -> bool:
            deepest = of_others if tool.diameter > 2 * _BELOW_SAMPLES else of_tiny
            return all(deepest[ring] <= length for length, ring in _stages(tool))

        return is_long_enough

    def within_length(self, tool: Tool) -> Array:
        """Marks the points at which the part is not in the way of the tool's shank or holder."""
        return np.asarray(np.all([self._depths[:, ring] <= length for length, ring in _stages(tool)], axis=0))

    def touches(self, tool: Tool, rows: Array) -> Array:
        """Which of these points the tool gets at, whatever its size."""
        samples, direction = self.survey.samples[rows], np.array(self.access.direction)
        normals = squared_up(samples.normals, slope_classes(self.survey.part, direction)[samples.face], direction)
        return Approach(self.survey.obstacle, cutter_of(tool), direction, SLACK).touches(samples.points, normals)

    @cached_property
    def _depths(self) -> Array:
        """(n, rings): how far the part rises above each point within each ring."""
        direction, rows = np.array(self.access.direction), np.flatnonzero(self.access.mode != Mode.NONE)
        samples, radii = self.survey.samples[rows], np.repeat(_RINGS, _SPOKES)[:, None]
        around = radii * np.tile(ring(1.0, _SPOKES), (len(_RINGS), 1)) @ Frame.along(direction).axes[:2]
        # The last point lies just inside the wall itself, which may be thinner than the first ring.
        points = np.concatenate([samples.points[:, None] + around, samples.lifted(-FIT)[:, None]], axis=1)
        heights = self.survey.obstacle.height(points.reshape(-1, 3), direction).reshape(len(rows), len(around) + 1)
        by_ring = np.maximum(heights[:, :-1].reshape(len(rows), len(_RINGS), _SPOKES).max(axis=2), heights[:, -1:])
        depths = np.zeros((len(self.owner), len(_RINGS)))
        depths[rows] = np.maximum.accumulate(np.maximum(by_ring, 0), axis=1)
        return depths


def _stages(tool: Tool) -> list[tuple[float, int]]:
    """For each wider part of the tool, its height and the ring that it spans."""
    rings = ((length, bisect_left(_RINGS, radius - tool.diameter / 4)) for length, radius in cutter_of(tool).stages)
    return [(length, min(ring, len(_RINGS) - 1)) for length, ring in rings]
