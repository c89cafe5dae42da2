"""How deep each tool goes in a hole. Depths count from where the cut begins."""

from __future__ import annotations

from capp.processes.facts import Facts
from capp.processes.formulas import point_length
from capp.processes.rule_values import Process
from capp.processes.values import Target
from capp.shop.resources import Tool
from capp.standards.threads import thread

# The longest point that a stock drill has.
_JOBBER_POINT_DEG = 118.0
# A tool that breaks out of a hole stays this far from the wall beyond.
_CLEAR_OF_FAR_WALL = 0.1


def lead_of(process: Process, tool: Tool | None, facts: Facts) -> float:
    """The length at the tool's tip that does not cut to size."""
    return process.lead.number(facts) if tool is None or tool.lead is None else tool.lead


def asked_thread_length(target: Target) -> float | None:
    """None for a thread that may go as deep as its tool does."""
    usual, length = thread(target.thread).usual_length, target.thread_length
    # A tapered thread cannot run right through.
    if usual and (length is None or length >= target.depth - target.recess):
        length = usual
    return min(length, target.depth - target.recess) if length and target.bottom == "through" else length


def depth_of(process: Process, tool: Tool | None, overrun: float, target: Target, facts: Facts) -> float:
    """To a drill's shoulder, or any other tool's tip. `overrun` is how far it should pass a through hole's end."""
    lead, chip_room = lead_of(process, tool, facts), facts["chip_room"]
    if process.threads:
        length = asked_thread_length(target) or target.depth - target.recess
        return max(min(target.recess + length + lead, _drilled_depth(target) - chip_room), 0.0)
    if target.bottom == "through":
        point = point_length(tool.diameter, tool.tip_angle) if tool and tool.type == "drill" else 0.0
        room = _drilled_depth(target) if lead else target.depth + _run_on(point, target)
        return max(min(target.depth + max(overrun, lead), room - chip_room * bool(lead)), target.depth)
    # A drill's point is room enough for a reamer's chips.
    return max(_drilled_depth(target) - chip_room * (target.bottom == "flat"), 0.0) if lead else target.depth


def full_thread_length(depth: float, lead: float, target: Target) -> float:
    """From the surface, for a tool whose tip goes to this depth."""
    return min(depth - lead, target.depth) - target.recess


def _run_on(point: float, target: Target) -> float:
    """How far a drill with a point this long takes its shoulder past a through hole's end.

    Against a flat wall the tip strikes first, and in a cross hole the rim may.
    """
    rooms = (room - (1 - share) * point for share, room in target.ring_rooms)
    return min([target.tip_room - point, *rooms]) - _CLEAR_OF_FAR_WALL


def _drilled_depth(target: Target) -> float:
    """The deepest that the full diameter can be."""
    point = point_length(target.diameter, _JOBBER_POINT_DEG)
    if target.bottom == "through":
        return target.depth + max(_run_on(point, target), 0.0)
    modelled = point_length(target.diameter, target.tip_angle)
    return target.depth - max(point - modelled, 0.0) * target.nearest_drill
