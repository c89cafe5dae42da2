"""The last step on floors and walls: which mills can finish them from one direction, and in what time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, parallel
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.values import Step, Work
from capp.reach.access import Mode
from capp.reach.mills import MillReach
from capp.shop.resources import Tool
from capp.strategies.facing import facing_rate
from capp.strategies.milling.mills import finishing_stock, offered_families, pinned_mills, worth_pricing
from capp.strategies.milling.times import mill_times
from capp.strategies.rates import Rates
from capp.strategies.selections import is_outside
from capp.strategies.strategy import Strategy
from capp.strategies.work import Cover, Method

# A size of mill with less wall than this many of its diameters squared is no choice of its own.
_LITTLE_WORK = 12
# The crescent that a larger mill leaves in a square corner is this thick on average, as a share of the step in size.
_CRESCENT = 0.055
# A diameter that is milled from the side is neither as round nor as smooth as a turned one.
_RANK_BEHIND_TURNING = 3


@dataclass(frozen=True, eq=False)
class FloorsAndWalls(Cover):
    strategy: Strategy
    reach: MillReach
    removal: Removal
    brief: Brief
    rates: Rates

    def estimate(self, rows: Array) -> Method:
        smallest = rows[self.reach.access.diameter[rows].argmin()]
        tool, (roughing, finishing) = self._quickest_mill(smallest), self._minutes[:, rows].sum(axis=1)
        steps = (
            self.rates.step("rough_mill", tool, "mill", float(roughing), finishing_stock(tool, self.brief)),
            self.rates.step("finish_mill", tool, "mill", float(finishing)),
        )
        return self._method(rows, steps, provisional=True)

    def size_classes(self, rows: Array) -> Array:
        """The largest mill for each point. A size with little to do joins the next smaller, if that is as long."""
        sizes, area = self.reach.diameter[rows].copy(), self.removal.survey.samples.area[rows]
        present = np.unique(sizes)[::-1]
        for size, smaller in zip(present, present[1:], strict=False):
            own = sizes == size
            is_rest = size < self._largest[self.reach.owner[rows[0]]]
            is_little = area[own].sum() < _LITTLE_WORK * smaller**2
            if is_rest and is_little and self.reach.lengths_for(rows[own])(self.reach.families(smaller)[0][-1]):
                sizes[own] = smaller
        return np.asarray(sizes)

    def methods(self, rows: Array) -> list[Method]:
        reach, size = self.reach, float(self.reach.diameter[rows].min())
        owner = reach.owner[rows[0]]
        feature = self.brief.features[owner]
        # A rounded inside corner is a feature of its own, in which the largest mill has been too.
        before = self.removal.survey.sizes.rough_diameter if feature.feature_class == "fillet" else self._largest[owner]
        is_rest = size < before and not (reach.in_slot & (reach.owner == owner) & (reach.diameter <= 1.5 * size)).any()
        process, work = "rest_mill" if is_rest else "finish_mill", self._work(rows, is_rest)

        # A cavity is entered once, however many items it has. The faces of the outside are one pass around it.
        whole = sum(self.removal.part.faces[face].area for face in feature.faces)
        entries = 0.0 if is_rest or is_outside(feature) else (work.floor_area + work.wall_area) / whole

        def minutes(tool: Tool) -> float:
            stock = max(_CRESCENT * (before - tool.diameter), 0) if is_rest else 0.0
            volume = stock * (work.floor_area + work.wall_area)
            times = mill_times(process, tool, self.brief)
            return times.minutes(replace(work, volume=volume)) + (entries and entries * times.entering(work.depth))

        priced = worth_pricing(offered_families(reach, size), reach.lengths_for(rows), minutes, self.brief)
        priced |= {tool: minutes(tool) for tool in pinned_mills(reach, rows, feature.id, self.brief)}
        why = f"the corners take a mill of at most ⌀{size:g}" if is_rest else f"no mill over ⌀{size:g} fits"
        if size >= self.removal.survey.sizes.rough_diameter:
            why = "the faces are open, so any mill fits"
        return [self._method(rows, (self.rates.step(process, t, "mill", time, why=why),)) for t, time in priced.items()]

    def _work(self, rows: Array, is_rest: bool) -> Work:
        samples, wall = self.removal.survey.samples[rows], self.reach.is_wall[rows]
        # A sample point against a corner stands for the strip that its neighbours cover too.
        area = samples.area * (samples.edge < 0)
        floors, walls, depth = float(area[~wall].sum()), float(area[wall].sum()), self.reach.depth(rows)
        corners = self._corner_sides(rows[wall]) if is_rest else []
        if not corners:
            return Work(0, floors, walls, depth=depth)
        # Each side of a corner is a strip as wide as the tool's radius, and two sides are one entry.
        sides, height = sum(share for share, _ in corners), sum(share * min(tall, depth) for share, tall in corners)
        walls = max(walls, height * self.reach.diameter[rows].min() / 2)
        return Work(0, floors, walls, depth=height / sides, count=max(round(sides / 2), 1))

    def _corner_sides(self, rows: Array) -> list[tuple[float, float]]:
        """For each wall, the share of its points for mills of these sizes that are among these, and its height."""
        samples, part, reach = self.removal.survey.samples, self.removal.part, self.reach
        alike = samples.face[self.reaches & reach.is_wall & np.isin(reach.diameter, reach.diameter[rows])]
        found = []
        for face, count in zip(*np.unique(samples.face[rows], return_counts=True), strict=True):
            own = rows[samples.face[rows] == face]
            # Points without area mark a sharp corner of flat walls.
            if self._is_plane(face) or (samples.area[own] * (samples.edge[own] < 0)).any():
                height = float(np.ptp(part.points_of(face) @ reach.access.direction))
                found.append((count / max((alike == face).sum(), count), height))
        return found

    def _is_plane(self, face: int) -> bool:
        return self.removal.part.faces[face].surface.kind == "plane"

    def _method(self, rows: Array, steps: tuple[Step, ...], provisional: bool = False) -> Method:
        spun, direction = self.removal.spun, self.reach.access.direction
        is_turnable = spun is not None and not parallel(spun.frame.z, direction) and self.removal.turnable[rows].all()
        rank = _RANK_BEHIND_TURNING if is_turnable else 0
        return Method(self.strategy, "mill", direction, steps, self.reach, rank=rank, provisional=provisional)

    def _quickest_mill(self, row: int) -> Tool:
        return self.reach.families(self.reach.access.diameter[row])[0][int(self._lengths[row])]

    @cached_property
    def _lengths(self) -> Array:
        """By sample point, which mill of its family. One small mill cuts a wall from top to foot."""
        access, samples = self.reach.access, self.removal.survey.samples
        walls, heights = np.flatnonzero(self.reaches & self.reach.is_wall), samples.points @ access.direction
        top, foot = np.full((2, len(self.removal.part.faces)), [[-np.inf], [np.inf]])
        np.maximum.at(top, samples.face[walls], heights[walls])
        np.minimum.at(foot, samples.face[walls], heights[walls])
        lengths, sizes = np.zeros(len(samples), int), np.unique(access.diameter[walls])
        for size in sizes[sizes < self.removal.survey.sizes.rough_diameter]:
            rows, family = walls[access.diameter[walls] == size], self.reach.families(size)[0]
            lengths[rows] = np.searchsorted([tool.reach for tool in family[:-1]], (top - foot)[samples.face[rows]])
        return np.where(access.slender, -1, lengths)

    @cached_property
    def _largest(self) -> Array:
        """By feature, the largest mill that has work in it."""
        largest, rows = np.zeros(len(self.brief.features)), self.reach.access.mode == Mode.FLAT
        np.maximum.at(largest, self.reach.owner[rows], self.reach.diameter[rows])
        return largest

    @cached_property
    def _minutes(self) -> Array:
        """(2, n): roughing and finishing, by the quickest mill. The price of the blank has all but the slots."""
        reach, area = self.reach, self.removal.survey.samples.area
        access, minutes = reach.access, np.zeros((2, len(area)))
        in_slot = reach.in_slot & (access.diameter < self.removal.survey.sizes.rough_diameter)
        volume = area * np.where(in_slot, reach.gap / 2, 0)
        for size in np.unique(access.diameter[self.reaches]):
            family, of_size = reach.families(size)[0], self.reaches & (access.diameter == size)
            for length in np.unique(self._lengths[of_size]):
                rows, tool = np.flatnonzero(of_size & (self._lengths == length)), family[length]
                times = mill_times("finish_mill", tool, self.brief)
                minutes[1, rows] = area[rows] * np.where(reach.is_wall[rows], times.wall, times.floor)
                if volume[rows].any():
                    minutes[0, rows] = volume[rows] * mill_times("rough_mill", tool, self.brief).volume
        heights = self.removal.survey.samples.points @ access.direction
        on_top = ~reach.is_wall & (heights > self.removal.survey.obstacle.top(np.array(access.direction)) - FIT)
        minutes[1, on_top] = np.minimum(minutes[1, on_top], area[on_top] * facing_rate(self.removal, self.brief))
        return minutes
