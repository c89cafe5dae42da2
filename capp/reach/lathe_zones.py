"""The regions of (radius, z) that each kind of turning tool clears. The chuck is toward minus z."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.affinity import translate

from capp.geometry.frames import Array
from capp.geometry.planar import Region, merged, mitred, swept
from capp.geometry.tolerances import FIT, OVERCUT
from capp.shop.resources import Tool
from capp.shop.shop import Shop

# The steepest descent of an insert with a nose of up to 55 degrees, as radius over length.
RAMP, _WIDEST_RAMPING_NOSE = math.tan(math.radians(30)), 55.0
_BLADE_HOLDER = 4.0  # how far a grooving holder stands out beside its blade
LARGEST_PILOT = 25.0
_OVERCUT = 1.6 * OVERCUT  # turned radii are doubly curved, and meshed less closely


@dataclass(frozen=True)
class Zone:
    """A way to turn. `dips` lets an outside tool follow the outline down behind a larger diameter.

    A `backward` one is left-handed: it ramps in on the chuck's side, and cuts away from the chuck up to a shoulder.
    """

    tool: Tool
    dips: bool = False
    backward: bool = False


def outside_tools(shop: Shop, dips: bool = False, backward: bool = False) -> list[Tool]:
    """A shop whose tools are all of one hand cuts toward the chuck with them."""
    tools = shop.tools_of("turning", "outside")
    usual = [tool for tool in tools if tool.hand != "left"] or list(tools)
    handed = [tool for tool in tools if tool not in usual] if backward else usual
    return [tool for tool in handed if not dips or (tool.tip_angle or 0) <= _WIDEST_RAMPING_NOSE]


class Lathe:
    """The outline, grown by `allowance`. Tools work above `floor`, on stock out to `outer_radius` and up to `top`."""

    def __init__(
        self, outline: Region, floor: float, outer_radius: float, allowance: float = 0.0, top: float = -np.inf
    ):
        _, low, radius, self.top = outline.bounds
        end = max(self.top, top) + 10
        self.outer, self.span = max(outer_radius, radius) + 5, end - min(low, floor) + 10
        self.window = shapely.box(0, floor, self.outer, end)
        half = shapely.box(0, low - 10, self.outer, self.top + 10)
        self.kept = merged([mitred(outline, allowance or -_OVERCUT) & half])

    def region(self, zone: Zone) -> Region:
        tool = zone.tool
        if tool.use == "outside":
            along = self.span if zone.backward else -self.span
            return self.window - swept(self._inward, (-RAMP * self.span * zone.dips, along))
        if tool.use == "inside":
            return self._entered_by(tool) - self.bore_walls
        width, depth = tool.width or 0.0, tool.depth or 0.0
        if tool.use == "groove":
            holder = swept(translate(self._inward, -depth, _BLADE_HOLDER), (0, -2 * _BLADE_HOLDER))
            return self._plunged(self.window, merged([self._inward, holder]), (0, width))
        if tool.use == "inside_groove":
            bar = translate(self.bore_walls, depth)
            return self._plunged(self._entered_by(tool), merged([self._outward, bar, self._stock_behind]), (0, width))
        holder = swept(translate(self._behind, _BLADE_HOLDER, -depth), (-2 * _BLADE_HOLDER, 0))
        window = self.window & shapely.box(max(tool.diameter / 2 - width, 0), -1e9, 1e9, 1e9)
        return self._plunged(window, merged([self._behind, holder]), (width, 0))

    def depth_open_to(self, diameter: float) -> float:
        """The lowest z that a round tool on the axis comes down to."""
        core = self.kept & shapely.box(0, -1e9, diameter / 2 - _OVERCUT, 1e9)
        return -math.inf if core.is_empty else float(core.bounds[3])

    def _entered_by(self, tool: Tool) -> Region:
        lowest = max(self.depth_open_to(tool.diameter), self.top - tool.reach + 1)
        return self.window & shapely.box(0, lowest, 1e9, 1e9)

    @staticmethod
    def _plunged(window: Region, obstacle: Region, blade: tuple[float, float]) -> Region:
        corners = merged([window - swept(obstacle, np.negative(blade))])
        return merged([swept(corners, blade) & window])

    @cached_property
    def _inward(self) -> Region:
        return swept(self.kept, (-2 * self.outer, 0))

    @cached_property
    def _outward(self) -> Region:
        return swept(self.kept, (2 * self.outer, 0))

    @cached_property
    def _stock_behind(self) -> Region:
        """What joins the wall to its bar. An inside blade that ran on behind the part would part it off."""
        rear = shapely.box(0, -1e9, 1e9, self.kept.bounds[1] + FIT)
        return swept(merged([self._outward & rear]), (0, -2 * self.span))

    @cached_property
    def _behind(self) -> Region:
        return swept(self.kept, (0, -2 * self.span))

    @cached_property
    def bore_walls(self) -> Region:
        """All that a boring bar cannot get at from the free end."""
        return swept(self._outward, (0, -2 * self.span))

    def zones_for(self, points: Array, faces: Array, shop: Shop) -> list[tuple[Zone, Array]]:
        """Few zones that cover the points, each with the rows that it takes. A face stays in one zone if it can.

        What a left-hand tool takes is in another zone too, as not every chucking has room for that tool. A bar or a
        blade also gets the faces of a stouter one that it reaches, as that may save a tool.
        """
        chosen: list[tuple[Zone, Array]] = []
        pending = np.ones(len(points), bool)
        covers: list[tuple[Zone, Array]] = []
        for zone in self._candidates(points, pending, shop):
            region = self.region(zone)
            inside = shapely.contains_xy(region, points[:, 0], points[:, 1])
            if zone.backward:
                # A right-hand tool has opened the recess, and cuts the end of it that is nearer the chuck.
                inside |= covers[-1][1]
            whole = pending & ~np.isin(faces, faces[pending & ~inside])
            if whole.any():
                chosen.append((zone, whole))
            if not zone.backward:
                covers.append((zone, inside))
                pending &= ~whole
        while covers and (best := max(covers, key=lambda cover: (cover[1] & pending).sum()))[1][pending].any():
            chosen.append((best[0], best[1] & pending))
            pending &= ~best[1]
        for zone, inside in (cover for cover in covers if cover[0].tool.use != "outside"):
            alike = [(other, rows) for other, rows in chosen if other.tool.use == zone.tool.use]
            own = [rows for other, rows in alike if other == zone]
            if own and len(own) < len(alike):
                theirs = np.any([rows for _, rows in alike], axis=0) & ~np.any(own, axis=0)
                own[0] |= theirs & ~np.isin(faces, faces[theirs & ~inside])
        return chosen

    def _candidates(self, points: Array, pending: Array, shop: Shop) -> Iterator[Zone]:
        """From the most usual on. `pending` shrinks as the caller goes, and spares the kinds that nothing needs."""

        def wanted(hidden: Region) -> Array:
            return pending & ~shapely.contains_xy(hidden, points[:, 0], points[:, 1])

        for dips, backward in ((False, False), (True, False), (True, True)):
            if not (suited := outside_tools(shop, dips, backward)):
                break
            yield Zone(suited[0], dips, backward)
        bars = [
            tool for tool in shop.tools_of("turning", "inside") if tool.diameter <= LARGEST_PILOT or tool.reach > 200
        ]
        for use, tools, hidden in (
            ("inside", bars, self.bore_walls),
            ("groove", shop.tools_of("turning", "groove"), self._inward),
            ("inside_groove", shop.tools_of("turning", "inside_groove"), self._outward),
            ("face_groove", shop.tools_of("turning", "face_groove"), self._behind),
        ):
            largest_first = sorted(tools, key=lambda t: (t.reach > 200, -min(t.width or 0, 3), -t.diameter, t.reach))
            for tool in largest_first:
                rows = wanted(hidden)
                if rows.any() and (use == "groove" or tool.diameter < 2 * points[rows, 0].max() + 0.1):
                    yield Zone(tool)
