"""The work on a part as items, each with the methods by which it could be done."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from capp.geometry.frames import Array, Vector
from capp.mapping.access import Access
from capp.mapping.holes import Entry, Hole
from capp.mapping.lathe_zones import Zone
from capp.mapping.undercuts import Undercut
from capp.processes.values import Alternatives, Sequence, Target
from capp.shop.resources import Tool


@dataclass(frozen=True, eq=False)
class Drilling:
    """Like holes, entered from one side, and the sequence that makes them."""

    entries: tuple[tuple[Hole, Entry], ...]
    target: Target
    alternatives: Alternatives
    sequence: Sequence


@dataclass(frozen=True, eq=False)
class Eroding:
    tool: Tool
    process: str


@dataclass(frozen=True, eq=False)
class Threading:
    """A modelled thread, milled out of the cylinder that is left on it."""

    tool: Tool
    origin: Vector
    radii: tuple[float, float]
    length: float
    pitch: float


@dataclass(frozen=True, eq=False)
class Method:
    """`rank` counts the methods that the rules put before this one.

    A `piecemeal` method cuts only some of a face that another method cuts whole.
    """

    machine_kind: Literal["mill", "lathe", "wire_edm", "sinker_edm"]
    direction: Vector
    minutes: float
    processes: tuple[str, ...]
    tools: tuple[str, ...]
    how: Access | Zone | Undercut | Drilling | Eroding | Threading
    money: float = 0.0
    rank: int = 0
    piecemeal: bool = False


@dataclass(frozen=True, eq=False)
class Item:
    """Probes or holes that share their methods. `points` are where the tool must get to; `faces` holds areas.

    `worth` is how many extra setups it justifies; None means that it must be done if it can be.
    """

    id: str
    features: tuple[str, ...]
    methods: tuple[Method, ...]
    points: Array
    faces: Mapping[int, float]
    probes: Array = field(default_factory=lambda: np.zeros(0, int))
    worth: float | None = None

    @cached_property
    def area(self) -> float:
        return sum(self.faces.values())
