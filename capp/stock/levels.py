"""The sweep of a flat tool: at each level, the space outside the part's shadow, opened by the tool's radius."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.cutter import Cutter
from capp.geometry.footprint import Silhouette
from capp.geometry.frames import Frame
from capp.geometry.planar import EMPTY, Region, grown, merged, mitred
from capp.geometry.solid import Solid
from capp.geometry.tolerances import OVERCUT
from capp.mapping.blank import JAW_CLEARANCE, OVERRUN

_ABOVE_FLOOR = 0.004
_HOLDER_CLEARANCE = 0.05
_NOISE = 0.004
_OVERLAP = 0.03
_MORE_OVERCUT, _LESS_FOR_LENGTH = 0.005, 0.0003


@dataclass(frozen=True, eq=False)
class Plug:
    """A region that milling leaves alone below a height, such as a hole that is drilled later."""

    region: Region
    top: float


@dataclass(frozen=True, eq=False)
class Patch:
    """A region in which there is something to mill, down to a height."""

    region: Region
    low: float


@dataclass(eq=False)
class Levels:
    """The part, its plugs and the `guards` that tools keep clear of, seen along the frame's z."""

    frame: Frame
    part: Solid
    guards: Solid
    plugs: Sequence[Plug]
    heights: Sequence[float]
    bottom: float
    top: float
    window: Region
    _shadows: dict[float, Region] = field(default_factory=dict)

    def shadow(self, height: float) -> Region:
        if height not in self._shadows:
            plugs = [plug.region for plug in self.plugs if plug.top > height + _ABOVE_FLOOR]
            guards = self.guards.shadow(self.frame, height - JAW_CLEARANCE + _ABOVE_FLOOR)
            own = self.part.shadow(self.frame, height + _ABOVE_FLOOR)
            self._shadows[height] = merged([own, *plugs, mitred(guards, JAW_CLEARANCE)])
        return self._shadows[height]

    def sweep(
        self,
        cutter: Cutter,
        standing: Solid,
        allowance: float = 0.0,
        steps: Iterable[float] = (),
        patches: Sequence[Patch] | None = None,
    ) -> Solid:
        """`steps` are further levels. The holder also clears the `standing` stock. `patches` limit the sweep."""
        whole = shapely.box(*self.window.bounds).buffer(cutter.radius + 0.5, join_style="mitre")
        starts = {self.bottom: whole} if patches is None else self._starts(patches, cutter.radius, whole)
        heights = [*starts, *self.heights, *steps, *self._holder_steps(cutter)]
        levels = _distinct(heights, min(starts, default=self.top), self.top)
        descent = _Descent(self, cutter, allowance, standing, starts, levels)
        floors, below, over_stock = [], EMPTY, mitred(self.window, 0.25)
        for height, region in sorted(descent.cleared().items()):
            if region is not below:
                # Each column is one prism from its own floor up, so that no wall is made of two nearly equal ones.
                new = region if below.is_empty else mitred(mitred(region - below, -_NOISE), _OVERLAP) & region
                floor = height + (allowance if allowance and height > self.bottom else -descent.overcut)
                floors.append((merged([new & over_stock]), floor))
                below = region
        return Solid.terraces(self.frame, floors, self.top + 1)

    def _holder_steps(self, cutter: Cutter) -> list[float]:
        """The levels at which the holder comes down on the top, and then on each step that it has left."""
        if not cutter.stages:
            return []
        step = max(cutter.stages[0][0] - 2 * _HOLDER_CLEARANCE, _HOLDER_CLEARANCE)
        stairs = (self.top - step * count for count in range(2, math.ceil((self.top - self.bottom) / step)))
        return [*(top - step for top in (self.top, *sorted(self.heights)[-2:])), *stairs]

    def _starts(self, patches: Sequence[Patch], radius: float, whole: Region) -> dict[float, Region]:
        """Where the tool's axis may stand, by the level from which on up it may. Patches share few levels."""
        levels = _distinct([self.bottom, *self.heights], self.bottom, self.top)
        regions: dict[float, list[Region]] = {}
        for patch in sorted(patches, key=lambda patch: patch.low):
            below = max((level for level in (*levels, *regions) if level <= patch.low + _ABOVE_FLOOR), default=None)
            if below is None or patch.low - below > OVERRUN + 2 * radius:
                below = max(patch.low - min(OVERRUN, radius), self.bottom)
            regions.setdefault(below, []).append(patch.region)
        return {level: whole & mitred(merged(areas), radius) for level, areas in regions.items()}


@dataclass(eq=False)
class _Descent:
    """A tool on its way down through the `levels`. Its holder can follow only where it has cleared the stock above."""

    view: Levels
    cutter: Cutter
    allowance: float
    standing: Solid
    starts: dict[float, Region]
    levels: list[float]
    _cleared: dict[float, Region] = field(default_factory=dict)
    _left: dict[tuple[float, float], Region] = field(default_factory=dict)

    @property
    def overcut(self) -> float:
        """Smaller and longer tools come later. With less overcut they stay inside the walls that others have left."""
        radius, (length, _) = self.cutter.radius, (*self.cutter.stages, (0.0, 0.0))[0]
        more = min(_MORE_OVERCUT * math.log1p(radius), OVERCUT)
        return OVERCUT + max(more - _LESS_FOR_LENGTH * math.log1p(length / radius), 0.0)

    def cleared(self) -> dict[float, Region]:
        """What the tool covers at each level that it gets down to. Levels that are alike share one region."""
        radius, last, region = self.cutter.radius, None, EMPTY
        for window, levels in self._windows():
            near, around = (mitred(window, size + self.allowance + 0.1) for size in (radius, self._widest))
            for height in levels:
                blocking = [(self.view.shadow(height) & near, radius + (self.allowance or -self.overcut))]
                blocking += [(above & around, distance) for above, distance in self._under_holder(height)]
                # Shadows only grow on the way down, so with the same areas this level is like the last.
                if (areas := [round(one.area, 4) for one in (window, *(shadow for shadow, _ in blocking))]) != last:
                    last, region = areas, grown(window - merged(grown(*one) for one in blocking), radius)
                if region.is_empty:
                    return self._cleared
                self._cleared[height] = region
        return self._cleared

    def _windows(self) -> list[tuple[Region, list[float]]]:
        """From the top down: where the tool's axis may stand, and at which levels."""
        found: list[tuple[Region, list[float]]] = []
        waiting, window = dict(self.starts), EMPTY
        for height in self.levels:
            if begun := [waiting.pop(start) for start in sorted(waiting) if start <= height]:
                window = merged([window, *begun])
                found.insert(0, (window, []))
            found[0][1].insert(0, height)
        return found

    def _under_holder(self, height: float) -> Iterator[tuple[Region, float]]:
        """For each stage of the holder, what stands higher than its underside, and how far the axis keeps from that."""
        for length, radius in self.cutter.stages:
            # At the bottom the tip is not raised by the allowance, but the floors under the holder still are.
            underside = height + length - self.allowance * bool(height <= self.view.bottom + _ABOVE_FLOOR)
            if underside < self.view.top:
                # Between two levels, a slope keeps the terrace of the lower one.
                terrace = max(level for level in self.levels if level <= underside)
                above = self._left_above(terrace if self.allowance else underside, terrace)
                yield above, radius + self.allowance + _HOLDER_CLEARANCE

    def _left_above(self, height: float, terrace: float) -> Region:
        if (height, terrace) not in self._left:
            stock = self._stock.above(height + _ABOVE_FLOOR) - self._cleared.get(terrace, EMPTY)
            self._left[height, terrace] = merged([self.view.shadow(height), stock])
        return self._left[height, terrace]

    @property
    def _widest(self) -> float:
        return max([self.cutter.radius, *(radius for _, radius in self.cutter.stages)])

    @cached_property
    def _stock(self) -> Silhouette:
        """As far as the holder can come near it."""
        (x0, y0, x1, y1), margin = shapely.total_bounds(list(self.starts.values())), self._widest + self.allowance + 1
        box = np.array([[x0 - margin, y0 - margin, self.levels[0]], [x1 + margin, y1 + margin, np.inf]])
        return Silhouette(self.standing.mesh, self.view.frame, ~self.standing.lies_on(self.view.part), box)


def _distinct(heights: Iterable[float], low: float, high: float) -> list[float]:
    """From the lowest up. Of heights that nearly agree, the highest stands for all."""
    values = np.array(sorted(height for height in heights if low <= height < high - OVERCUT))
    return values[np.append(np.diff(values) > _ABOVE_FLOOR, True)].tolist() if len(values) else []
