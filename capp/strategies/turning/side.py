"""The part as a lathe sees it from one end."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, Vector
from capp.geometry.tolerances import FIT
from capp.mapping.bar import standard_bar
from capp.mapping.blank import Blank
from capp.mapping.removal import Removal
from capp.reach.spun import Spun
from capp.strategies.finishes import Finish
from capp.strategies.strategy import Strategy
from capp.strategies.turning.passes import Turned
from capp.strategies.turning.regions import Chucked
from capp.strategies.turning.tooling import Turret
from capp.strategies.work import Method
from capp.workholding.candidate_setup import CandidateSetup


@dataclass(eq=False)
class Side:
    """The part with one end toward the tools, and its main axis or an `offset` journal running true."""

    strategy: Strategy
    removal: Removal
    turret: Turret
    direction: Vector
    finishes: dict[int, Finish]
    offset: int = 0
    _chucked: dict[object, Chucked] = field(default_factory=dict)

    @property
    def spun(self) -> Spun:
        return self.turret.spun

    @cached_property
    def bar(self) -> Blank | None:
        brief = self.turret.brief
        return brief.blank or standard_bar(self.spun, brief.shop, brief.material, self.turret.machine)

    @cached_property
    def points(self) -> Array:
        return self.spun.polar(self.removal.survey.samples.lifted(FIT / 2))

    def on_end(self, height: float) -> Array:
        samples = self.removal.survey.samples
        square = np.abs(samples.normals @ self.direction) > 0.9999
        return np.asarray(self.removal.needed & self.spun.round_faces[samples.face] & square) & (
            np.abs(self.points[:, 1] - height) < FIT
        )

    def chucked(self, candidate: CandidateSetup) -> Chucked:
        """Chuckings that differ only in their machine or their price share one."""
        assert candidate.chucking
        first, chucking, blank = candidate.role == "first", candidate.chucking, candidate.blank
        key = (first, chucking, blank and (blank.name, blank.low, blank.high))
        if key not in self._chucked:
            self._chucked[key] = Chucked(self.spun, chucking.jaws, blank, first, chucking.support, chucking.in_bore)
        return self._chucked[key]

    def method(self, how: Turned, money: float = 0.0) -> Method:
        steps = tuple(one.step for one in how.passes)
        return Method(self.strategy, "lathe", self.direction, steps, how, money)

    def ra(self, face: int) -> float | None:
        return self.finishes[face].quality.ra if face in self.finishes else None

    def left_for_later(self, face: int) -> float:
        """The stock that stays for a grinder or a hone."""
        finish = self.finishes.get(face)
        steps = finish.sequence.steps if finish and finish.sequence and finish.steps_elsewhere else ()
        return next((step.offset for step in steps[::-1] if step.machine_kind == "lathe"), 0.0)
