"""The milling tools that are sensible for a part, by size."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from capp.geometry.cutter import Cutter
from capp.geometry.frames import Array
from capp.shop.resources import Tool
from capp.shop.shop import Shop

_SAME_RADIUS = 0.03
# A pointed tool that is slimmer than this is a taper mill or, with a tip finer than this, an engraver.
_TAPER_ANGLE, _ENGRAVER_TIP = 45.0, 0.6

# Tools of one shape and diameter, from the shortest to the longest.
Family = tuple[Tool, ...]


@lru_cache(maxsize=4096)
def cutter_of(tool: Tool) -> Cutter:
    stages = [(tool.reach, tool.holder_diameter / 2)]
    if tool.stick_out and tool.chuck_diameter and tool.chuck_diameter > tool.holder_diameter:
        stages.append((max(tool.stick_out, tool.reach), tool.chuck_diameter / 2))
    if tool.type == "corner_round":
        pilot = tool.tip_diameter / 2 or tool.diameter / 2 - tool.corner_radius
        return Cutter(tool.diameter / 2, tip_radius=pilot, stages=tuple(stages), cove_radius=tool.corner_radius)
    pointed = tool.tip_angle is not None and tool.tip_angle < 179.9
    slope = 1 / math.tan(math.radians(tool.tip_angle / 2)) if tool.tip_angle and pointed else 0.0
    corner = 0.0 if pointed else min(tool.corner_radius, tool.diameter / 2)
    return Cutter(tool.diameter / 2, corner, slope, tool.tip_diameter / 2, tuple(stages))


@dataclass(frozen=True)
class ToolSizes:
    """Families from the largest down. No tool below `corner_diameter` is used only to sharpen a corner."""

    flat: tuple[Family, ...]
    ball: tuple[Family, ...]
    pointed: tuple[Family, ...]
    rough_diameter: float
    corner_diameter: float

    @property
    def rougher(self) -> Family:
        """Empty in a shop without flat end mills."""
        return next((family for family in self.flat if family[0].diameter <= self.rough_diameter), ())

    def pointed_at(self, angle: float) -> list[Family]:
        """A taper for a drafted wall is long, so its angle must agree more closely than a chamfer mill's."""
        off_by = 1.0 if angle >= _TAPER_ANGLE else 0.1
        return [family for family in self.pointed if abs((family[0].tip_angle or 0) - round(angle, 1)) < off_by]


def tool_sizes(shop: Shop, extents: Array, volume: float, forbidden: frozenset[str] = frozenset()) -> ToolSizes:
    """For a part of these extents and this volume."""
    thinnest, middle, longest = sorted(extents)
    span = math.sqrt(middle * longest)
    mills = [tool for tool in shop.tools_of("end_mill") if not tool.corner_radius]
    chamfer_mills = [tool for tool in shop.tools_of("chamfer") if not _is_engraver(tool)]
    flat, ball, pointed = (
        families((tool for tool in tools if tool.id not in forbidden), shop.preferred_system)
        for tools in (mills, shop.tools_of("ball_mill"), chamfer_mills)
    )
    waste = max(float(extents.prod()) - volume, 0.0)
    wished = min(max(1.3 * math.sqrt(span), thinnest / 4, 0.28 * waste ** (1 / 3)), 25.0)
    rough = min((family[0].diameter for family in flat), key=lambda size: abs(math.log(size / wished)), default=0.0)
    return ToolSizes(flat, ball, pointed, rough, corner_diameter=min(max(span / 30, 1.0), 3.0))


def engraver_within(angle: float, shop: Shop, forbidden: frozenset[str]) -> Tool | None:
    """For a groove that opens by so many degrees: of those with the finest tip, the stoutest."""
    tools = (tool for tool in shop.tools_of("chamfer") if _is_engraver(tool) and tool.id not in forbidden)
    slim = (tool for tool in tools if tool.tip_angle and tool.tip_angle <= angle)
    return min(slim, key=lambda tool: (not tool.owned, tool.tip_diameter, -(tool.tip_angle or 0)), default=None)


def _is_engraver(tool: Tool) -> bool:
    return (tool.tip_angle or 0) < _TAPER_ANGLE and tool.tip_diameter < _ENGRAVER_TIP


def families(tools: Iterable[Tool], system: str) -> tuple[Family, ...]:
    """One family a size: the shop's own tools first, then those of its usual system where it has nothing near."""
    groups: dict[tuple[float, float], list[Tool]] = {}
    for tool in sorted(tools, key=lambda tool: (not tool.owned, tool.reach)):
        groups.setdefault((round(tool.diameter, 3), tool.tip_angle or 0), []).append(tool)

    def rank(key: tuple[float, float]) -> int:
        tools = groups[key]
        usual = any(tool.system == system for tool in tools)
        return 0 if any(tool.number is not None for tool in tools) else 1 if usual else 2

    kept: list[tuple[float, float]] = []
    for key in sorted(groups, key=rank):
        better = [size for size, angle in kept if angle == key[1] and rank((size, angle)) < rank(key)]
        if not any(0.7 < size / key[0] < 1.3 for size in better):
            kept.append(key)
    return tuple(_ever_longer(groups[key]) for key in sorted(kept, reverse=True))


def stout_one(family: Family) -> Tool:
    """The longest that still cuts about as fast as the shortest."""
    return family[max(len(family) // 2 - 1, 0)]


def suits_fillet(tool: Tool, radius: float) -> bool:
    """A bull nose may be a little smaller than the fillet, and takes a pass or two more."""
    least = 0.8 * radius if tool.type == "end_mill" else radius - _SAME_RADIUS
    return least < tool.corner_radius < radius + _SAME_RADIUS and tool.corner_radius > 0


def with_radius(radius: float, tool_type: str, shop: Shop, forbidden: frozenset[str]) -> tuple[Family, ...]:
    """The bull-nose mills, ball mills or corner rounders that make a blend of this radius in one pass."""
    tools = shop.tools_of(tool_type)
    near = [t for t in tools if t.id not in forbidden and suits_fillet(t, radius)]
    best = max((tool.corner_radius for tool in near), default=0.0)
    matching = (tool for tool in near if tool.corner_radius == best)
    return families(matching, shop.preferred_system)


def longer_versions(tool: Tool, shop: Shop) -> Family:
    """The tool, then those that cut the same and reach further."""
    shape = (tool.diameter, tool.tip_angle, tool.corner_radius, tool.pitch, tool.min_pitch, tool.max_pitch)
    alike = [
        t
        for t in shop.tools_of(tool.type, tool.use)
        if (t.diameter, t.tip_angle, t.corner_radius, t.pitch, t.min_pitch, t.max_pitch) == shape
    ]
    return _ever_longer([tool, *alike])


def _ever_longer(tools: list[Tool]) -> Family:
    kept = [tools[0]]
    for tool in tools[1:]:
        if tool.reach > kept[-1].reach:
            kept.append(tool)
    return tuple(kept)
