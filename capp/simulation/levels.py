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
from capp.mapping.blank import JAW_CLEARANCE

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
        near: Region | None = None,
    ) -> Solid:
        """`steps` are further levels. The holder also clears the `standing` excess. `near` limits the area."""
        window = shapely.box(*self.window.bounds).buffer(cutter.radius + 0.5, join_style="mitre")
        window = window if near is None else window & mitred(near, cutter.radius)
        around = mitred(window, max([cutter.radius, *(radius for _, radius in cutter.stages)]) + allowance + 1)
        reach = cutter.stages[0][0] if cutter.stages else math.inf
        deepest = [top - reach + 2 * _HOLDER_CLEARANCE for top in {self.top, *sorted(self.heights)[-2:]}]
        # Smaller tools come later. With less overcut they stay inside the larger ones' walls, and shave no sheets.
        overcut = OVERCUT + min(_MORE_OVERCUT * math.log1p(cutter.radius), OVERCUT)
        cleared, prisms = EMPTY, []
        for height in _distinct([self.bottom, *self.heights, *steps, *deepest], self.bottom, self.top):
            blocked = [grown(self.shadow(height) & around, cutter.radius + (allowance or -overcut))]
            for length, radius in cutter.stages:
                # At the bottom the tip is not raised by the allowance, but the floors under the holder still are.
                stage = length - allowance * bool(height <= self.bottom + _ABOVE_FLOOR)
                if height + stage < self.top:
                    above = self._standing_above(height + stage, standing, cutter.radius + allowance, window, around)
                    blocked.append(grown(above, radius + allowance + _HOLDER_CLEARANCE))
            region = grown(window - merged(blocked), cutter.radius)
            # Each column is one prism from its own floor up, so that no wall is made of two nearly equal ones.
            new = region if cleared.is_empty else mitred(mitred(region - cleared, -_NOISE), _OVERLAP) & region
            floor = height + (allowance if allowance and height > self.bottom else -overcut)
            prisms.append(Solid.extrusion(self.frame, merged([new]), floor, self.top + 1))
            cleared = merged([cleared, region])
        return Solid.union(prisms)

    def _standing_above(self, height: float, standing: Solid, radius: float, window: Region, around: Region) -> Region:
        """The part's shadow, with the excess that a tool of this radius does not clear on its way down."""
        shadow = self.shadow(height) & around
        cleared = grown(window - grown(shadow, radius), radius)
        return merged([shadow, (standing.shadow(self.frame, height) & around) - cleared])


def _distinct(heights: Iterable[float], low: float, high: float) -> list[float]:
    """From the lowest up. Of heights that nearly agree, the highest stands for all."""
    values = np.array(sorted(height for height in heights if low <= height < high - OVERCUT))
    return values[np.append(np.diff(values) > _ABOVE_FLOOR, True)].tolist() if len(values) else []
