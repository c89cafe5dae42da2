"""What a turning method hands on to its operations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from capp.geometry.frames import Array
from capp.processes.values import Step, Work
from capp.reach.lathe_zones import Zone
from capp.workholding.candidate_setup import CandidateSetup

Place = Literal["profile", "end", "bar_end", "centre", "pilot", "thread"]


@dataclass(frozen=True, eq=False)
class Pass:
    """A step, and where it cuts: along the profile in a `zone`, across the free end, behind the part, and so on.

    `faces` are those of a thread. `tip` is the height at which a drill stops, and `floor` the lowest that a bar
    or a blade has to go.
    """

    step: Step
    work: Work
    place: Place
    zone: Zone | None = None
    faces: tuple[int, ...] = ()
    tip: float = 0.0
    floor: float = -math.inf

    @property
    def needs_free_end(self) -> bool:
        """Whether a tailstock is in its way."""
        inside = self.zone is not None and self.zone.tool.use not in ("outside", "groove")
        return inside or self.place in ("end", "pilot")


@dataclass(frozen=True, eq=False)
class Turned:
    """The `how` of a turning method. `points` are (n, 2) places on the profile, as radius and height.

    `suits` tells in which candidate setups it can be done. Work without sample points is done once no stock is left
    at its `witnesses`, which are (n, 3) points in the part's coordinates.
    """

    passes: tuple[Pass, ...]
    points: Array
    suits: Callable[[CandidateSetup], bool] = lambda candidate: True
    witnesses: Array = field(default_factory=lambda: np.zeros((0, 3)))
