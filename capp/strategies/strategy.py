"""What a way of cutting provides. A new process is one subclass, listed in `registry.py`."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from capp.geometry.frames import Array, dot
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.work import Assignment, Cover, Item, Method
from capp.workholding.candidate_setup import CandidateSetup

# A jaw in the way of an optional corner counts for this much of one in the way of a face.
_OPTIONAL_WEIGHT = 0.1


class Strategy(ABC):
    """It offers methods before the optimiser runs, and makes operations of those that are chosen."""

    def items(self, removal: Removal, brief: Brief) -> Iterable[Item]:
        """Work that is its own, such as holes."""
        return ()

    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterable[Cover]:
        """Its ways of cutting the surface. `uncut` marks the sample points that no earlier strategy reaches."""
        return ()

    def stock_items(
        self, setups: Sequence[tuple[CandidateSetup, Assignment]], removal: Removal, brief: Brief
    ) -> Iterable[Item]:
        """Work that follows from the chosen setups and their blank, such as roughing."""
        return ()

    @abstractmethod
    def operations(self, state: SetupState, work: Assignment) -> Iterable[PlannedOperation]:
        """The operations for the items of a setup whose chosen method is this strategy's. There may be none."""

    def foresees(self, method: Method) -> bool:
        """Whether the method is priced again, with the rest of its setup's work, before its tool is settled."""
        return False

    def work_of(self, operation: PlannedOperation, work: Assignment) -> Assignment:
        """Of foreseen work with the operation's tool and direction, that which the operation carries out."""
        return ()

    def foresee(self, operation: PlannedOperation, work: Assignment, sketch: Sketch) -> Sequence[Take]:
        """The cuts that the operation will make for this work. It takes their stock from the sketch."""
        return ()

    def settled(self, operation: PlannedOperation, takes: Sequence[Take]) -> PlannedOperation:
        """The operation with any decision that was made in foreseeing these cuts, for the simulation to follow."""
        return operation

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        return not len(workpiece.uncut(item.samples))

    def worksites(self, item: Item, method: Method, workpiece: Workpiece) -> tuple[Array, Array, Array]:
        """What the jaws must leave free: points (n, 3), their normals (n, 3) and their weights (n,)."""
        uncut = workpiece.removal.survey.samples[workpiece.uncut(item.samples)]
        return uncut.points, uncut.normals, uncut.area * (1.0 if item.worth is None else _OPTIONAL_WEIGHT)

    def suits(self, candidate: CandidateSetup, method: Method) -> bool:
        """Whether the method may be offered in a setup whose machine can run it."""
        return True

    def free_above(self, candidate: CandidateSetup, method: Method, on_outside: bool) -> float:
        """The height along the mount below which the jaws are likely to keep this method from working."""
        if candidate.end_covered and dot(method.direction, candidate.mount) > 0.5:
            return math.inf
        if dot(method.direction, candidate.mount) < 0.5:
            return max(candidate.clear_above, candidate.sides_above)
        return candidate.sides_above if method.machine_kind == "mill" and on_outside else -math.inf


def uncut_faces(workpiece: Workpiece, rows: Array) -> set[int]:
    return set(np.unique(workpiece.removal.survey.samples.face[workpiece.uncut(rows)]).tolist())
