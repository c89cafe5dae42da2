"""The sweep of a flat tool: at each level, the space outside the part's shadow, opened by the tool's radius."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from capp.geometry.cutter import Cutter
from capp.geometry.frames import Frame
from capp.geometry.planar import EMPTY, Region, grown, merged, mitred
from capp.geometry.solid import Solid
from capp.geometry.tolerances import OVERCUT
from capp.mapping.blank import JAW_CLEARANCE, OVERRUN

_ABOVE_FLOOR = 0.004
_HOLDER_CLEARANCE = 0.05
_NOISE = 0.004
_OVERLAP = 0.03
_MORE_OVERCUT = 0.005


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
        reach = cutter.stages[0][0] if cutter.stages else math.inf
        deepest = [top - reach + 2 * _HOLDER_CLEARANCE for top in {self.top, *sorted(self.heights)[-2:]}]
        # Smaller tools come later. With less overcut they stay inside the larger ones' walls, and shave no sheets.
        overcut = OVERCUT + min(_MORE_OVERCUT * math.log1p(cutter.radius), OVERCUT)
        over_stock, widest = mitred(self.window, 0.25), max([cutter.radius, *(radius for _, radius in cutter.stages)])
        window = near = around = cleared = EMPTY
        floors, last = [], None
        levels = _distinct([*starts, *self.heights, *steps, *deepest], min(starts, default=self.top), self.top)
        for height in levels:
            if begun := [starts.pop(start) for start in sorted(starts) if start <= height]:
                window, last = merged([window, *begun]), None
                near, around = (mitred(window, radius + allowance + 0.1) for radius in (cutter.radius, widest))
            blocking = [(self.shadow(height) & near, cutter.radius + (allowance or -overcut))]
            for length, radius in cutter.stages:
                # At the bottom the tip is not raised by the allowance, but the floors under the holder still are.
                stage = length - allowance * bool(height <= self.bottom + _ABOVE_FLOOR)
                if height + stage < self.top:
                    # Between two levels, a slope keeps the terrace of the lower one.
                    terrace = max(level for level in levels if level <= height + stage)
                    swept = self._cleared_at(terrace, cutter.radius + allowance, window, around)
                    left = (standing.shadow(self.frame, height + stage) & around) - swept
                    above = merged([self.shadow(height + stage) & around, left])
                    blocking.append((above, radius + allowance + _HOLDER_CLEARANCE))
            # Shadows only shrink on the way up, so with the same areas this level adds nothing.
            areas = [round(region.area, 4) for region, _ in blocking]
            if areas == last:
                continue
            last, region = areas, grown(window - merged(grown(*one) for one in blocking), cutter.radius)
            # Each column is one prism from its own floor up, so that no wall is made of two nearly equal ones.
            new = region if cleared.is_empty else mitred(mitred(region - cleared, -_NOISE), _OVERLAP) & region
            floor = height + (allowance if allowance and height > self.bottom else -overcut)
            floors.append((merged([new & over_stock]), floor))
            cleared = region
        return Solid.terraces(self.frame, floors, self.top + 1)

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

    def _cleared_at(self, level: float, radius: float, window: Region, around: Region) -> Region:
        """What a tool of this radius clears on its way down, and so is out of its holder's way."""
        return grown(window - grown(self.shadow(level) & around, radius), radius)


def _distinct(heights: Iterable[float], low: float, high: float) -> list[float]:
    """From the lowest up. Of heights that nearly agree, the highest stands for all."""
    values = np.array(sorted(height for height in heights if low <= height < high - OVERCUT))
    return values[np.append(np.diff(values) > _ABOVE_FLOOR, True)].tolist() if len(values) else []
