"""The stacked bars of time and cost, one pair for each step of the route."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from capp.output.words import spaced
from capp.plans.document import Json

GROUPS = {
    "cutting": "cutting",
    "moving": "approach, tool changes, handling",
    "preparing": "setting up, programming",
    "tooling": "tools, jaws",
    "other": "material, other work",
}
_GROUP_OF_ITEM = {
    "cutting": "cutting",
    **dict.fromkeys(("approach", "tool_changes", "handling"), "moving"),
    **dict.fromkeys(("setting_up", "programming"), "preparing"),
    **dict.fromkeys(("tool_wear", "special_jaws", "special_tools"), "tooling"),
}


@dataclass(frozen=True)
class Slice:
    """`share` is of the longest bar."""

    group: str
    amount: float
    share: float


@dataclass(frozen=True)
class Stack:
    slices: list[Slice]
    total: float


@dataclass(frozen=True)
class Bars:
    title: str
    setup: str | None
    minutes: Stack
    cost: Stack


def bars_of(route: list[Json]) -> list[Bars]:
    titles = (f"Setup {step['setup']}" if step["setup"] else spaced(step["kind"]).capitalize() for step in route)
    stacks = zip(titles, route, _stacks(route, "minutes"), _stacks(route, "cost"), strict=True)
    return [Bars(title, step["setup"], minutes, cost) for title, step, minutes, cost in stacks]


def _stacks(route: list[Json], measure: str) -> list[Stack]:
    sums: list[dict[str, float]] = [defaultdict(float) for _ in route]
    for step, amounts in zip(route, sums, strict=True):
        for item, share in step["costs"].items():
            amounts[_GROUP_OF_ITEM.get(item, "other")] += share[measure]
    longest = max(sum(amounts.values()) for amounts in sums)
    return [
        Stack([Slice(name, of[name], of[name] / longest) for name in GROUPS if of[name] > 0], sum(of.values()))
        for of in sums
    ]
