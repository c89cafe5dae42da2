"""Timed steps for the strategies that cut slopes, edges and text."""

from __future__ import annotations

from capp.inputs import Brief
from capp.processes.cutting import estimate
from capp.processes.values import Step, Work
from capp.shop.resources import Tool
from capp.strategies.rates import reference_machine

# The cutting data take a face for a wall if its normal rises less than this.
STEEP = 0.15
# So much work that the approach does not count beside it.
_AREA, _VOLUME, _LENGTH, _ENTRIES = 1e5, 1e6, 1e5, 1000


def timed_step(process: str, tool: Tool, work: Work, rule: str, brief: Brief, entries: float = 0.0) -> Step:
    """A step that covers an area, removes a volume and follows a length, whichever takes longest.

    Work that is a part of a larger region has its share of that region's one entry.
    """
    machine, known = reference_machine(brief, "mill"), brief.rules.memo
    is_steep = work.wall_area > work.slope_area
    key = ("slope times", process, tool, machine.id, brief.material.id, is_steep)
    if key not in known:
        surface = Work(wall_area=_AREA) if is_steep else Work(slope_area=_AREA)
        lots = (surface, Work(volume=_VOLUME), Work(length=_LENGTH), Work(count=_ENTRIES))
        known[key] = [estimate(process, tool, machine, brief.material, lot, brief.rules).minutes for lot in lots]
    by_area, by_volume, by_length, by_entries = known[key]
    area = work.wall_area + work.slope_area
    minutes = max(area / _AREA * by_area, work.volume / _VOLUME * by_volume, work.length / _LENGTH * by_length)
    minutes += entries / _ENTRIES * by_entries
    return Step(process, 0.0, tool, "mill", minutes, minutes * machine.rate_per_hour / 60, rule)
