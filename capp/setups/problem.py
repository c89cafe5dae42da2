"""The choice of setups as a problem without geometry. All costs are for one piece."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class SetupOption:
    """One machine with the workpiece held one way.

    Exactly one chosen setup is `first`: it holds the blank, and runs before the others. `needs` lists groups of
    setups: choosing this one means choosing at least one of each group. `after` lists setups that run earlier
    if they are chosen.
    """

    id: str
    cost: float
    first: bool = False
    needs: tuple[frozenset[str], ...] = ()
    after: frozenset[str] = frozenset()
    magazine: int = 1000
    tool_cost: float = 0.0

    @property
    def stage(self) -> int:
        """0 for the first setup, 1 for one that can follow it at once, and 2 for one that waits for those."""
        return 0 if self.first else 1 + bool(self.after)


@dataclass(frozen=True)
class Way:
    """One way to do a task. Each distinct entry of `tools` in a setup costs that setup's `tool_cost` once."""

    setup: str
    cost: float
    tools: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Task:
    """Work that is done in exactly one way. With a `penalty` it may be left undone at that cost."""

    id: str
    ways: tuple[Way, ...]
    penalty: float | None = None


@dataclass(frozen=True)
class Demand:
    """A named side constraint. When no plan exists, the smallest set of names in conflict is reported.

    same_setup, different_setups: of the `tasks` that are done.
    before: the setup of `tasks[0]` is not later than that of `tasks[1]`; with `ways`, only if `tasks[1]` is done
        in one of these.
    forbid: none of `ways` is used. A pin forbids all other ways.
    `ways` holds pairs of a task's id and an index into its ways. A `before` with a `price` may be broken at that cost.
    """

    name: str
    kind: str
    tasks: tuple[str, ...] = ()
    ways: frozenset[tuple[str, int]] = frozenset()
    price: float = 0.0


@dataclass(frozen=True)
class SetupProblem:
    """Each different tool of the whole plan costs `tool_price` once, on top of its cost in each setup."""

    setups: tuple[SetupOption, ...]
    tasks: tuple[Task, ...]
    demands: tuple[Demand, ...] = ()
    tool_price: float = 0.0


@dataclass(frozen=True)
class SetupChoice:
    """`order` holds the chosen setups as they run, and `ways` the index of the chosen way of each task that is done."""

    order: tuple[str, ...]
    ways: dict[str, int]
    cost: float
    bound: float
    optimal: bool


def forbidden_ways(demands: Iterable[Demand]) -> frozenset[tuple[str, int]]:
    """Pairs of a task's id and an index into its ways."""
    return frozenset(way for demand in demands if demand.kind == "forbid" for way in demand.ways)
