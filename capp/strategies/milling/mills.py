"""The end mills that are offered for some work, and the stock that they leave for finishing."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from capp.geometry.frames import Array
from capp.inputs import Brief
from capp.reach.mills import MillReach
from capp.reach.tool_sizes import Family
from capp.shop.resources import Tool
from capp.strategies.rates import reference_machine

# A mill that is smaller by more than this factor takes some forty times as long, and is not worth pricing.
_SMALLER_AT_MOST = 6.5
# Of each size, the shortest that reaches is offered, and the next, which other work may need.
_LENGTHS = 2
# What doing without a tool saves at most: its cost in the setup, and its share in the whole plan.
_TOOLS_SAVED = 1.25
# A small mill leaves no more than this share of its diameter for finishing.
ALLOWANCE_SHARE = 1 / 15


def offered_families(reach: MillReach, diameter: float) -> list[Family]:
    """From the largest that fits down."""
    fitting = reach.families(diameter)
    return [family for family in fitting if family[0].diameter * _SMALLER_AT_MOST >= fitting[0][0].diameter]


def worth_pricing(
    families: list[Family], gets_there: Callable[[Tool], bool], minutes: Callable[[Tool], float], brief: Brief
) -> dict[Tool, float]:
    """Each tool's minutes. Once a smaller mill loses more time than another tool costs, no optimum can use it."""
    # The survey has shown that the longest of the largest gets there.
    priced = {tool: minutes(tool) for tool in [*filter(gets_there, families[0]), families[0][-1]][:_LENGTHS]}
    most = min(priced.values()) + _TOOLS_SAVED * brief.tool_minutes(reference_machine(brief, "mill"))
    for family in families[1:]:
        own = {tool: minutes(tool) for tool in [*filter(gets_there, family)][:_LENGTHS]}
        priced |= own
        if own and min(own.values()) > most and not (brief.choices.restrictions or brief.shop.rule_files):
            break
    return priced


def pinned_mills(reach: MillReach, rows: Array, feature: str, brief: Brief) -> Iterator[Tool]:
    """The flat end mills that the job pins for a feature and that get at most of these points, of whatever series."""
    for pin in brief.choices.restrictions:
        if pin.resource == "tool" and pin.pinned and pin.concerns((feature,)):
            named = (tool for tool in brief.shop.tools_of("end_mill") if pin.allows((tool.id,)))
            yield from (tool for tool in named if not tool.corner_radius and reach.touches(tool, rows).mean() > 0.5)


def finishing_stock(tool: Tool, brief: Brief) -> float:
    """What this mill leaves on each side when it roughs."""
    return min(brief.rules.allowance("finish_milling", brief.material), ALLOWANCE_SHARE * tool.diameter)
