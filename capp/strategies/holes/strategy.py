"""Holes as a strategy."""

from __future__ import annotations

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.reach.drilled import circle
from capp.reach.holes import Entry, Hole
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.holes.items import hole_items
from capp.strategies.holes.operations import hole_operations
from capp.strategies.holes.steps import hole_steps, is_cut_here
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Item, Method
from capp.workholding.candidate_setup import CandidateSetup


class Holes(Strategy):
    def items(self, removal: Removal, brief: Brief) -> list[Item]:
        return hole_items(self, removal, brief)

    def operations(self, state: SetupState, work: Assignment) -> list[PlannedOperation]:
        steps = (one for _, method in work for one in hole_steps(method.how, method.direction, state.brief))
        return hole_operations([one for one in steps if is_cut_here(one.step)], state)

    def suits(self, candidate: CandidateSetup, method: Method) -> bool:
        """Only the blank's top and its underside are sure to be raw and flat.

        No drill runs on into jaws in a bore, and a lathe's driven tools make no hole that it can turn.
        """
        if candidate.chucking and candidate.chucking.in_bore and method.machine_kind == "lathe":
            return bool(method.how.target.bottom != "through")
        if candidate.chucking and method.machine_kind == "mill" and method.how.can_be_turned:
            return bool(candidate.chucking.offset or candidate.chucking.in_bore)
        on_raw_face = candidate.role in ("first", "flip") and method.direction == candidate.mount
        return method.how.when != "first" or (on_raw_face and candidate.machine.kind == "mill")

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        here, target = [step for step in method.steps if is_cut_here(step)], method.how.target
        left = max(here[-1].offset, 0.0) if here else 0.0
        # A stock drill's point, or a reamer that stops short, leaves a little at the floor by design.
        short = target.diameter / 2 * target.nearest_drill + max(s.lead for s in method.steps)
        points = np.vstack([_inside(hole, entry, left, short) for hole, entry in method.how.entries])
        return not workpiece.stock.contains(points).any()

    def worksites(self, item: Item, method: Method, workpiece: Workpiece) -> tuple[Array, Array, Array]:
        points = np.array([entry.bottom_point for _, entry in method.how.entries]) + 0.1 * np.array(method.direction)
        return points, np.zeros_like(points), np.full(len(points), item.area / len(points))


def _inside(hole: Hole, entry: Entry, left: float, short: float) -> Array:
    """Points just inside the wall that leaves this much stock, from `short` above the bottom."""
    radius = max(hole.diameter / 2 - left - hole.out_of_round - FIT, 0.0)
    heights = (min(max(share * entry.depth, short), 0.95 * entry.depth) for share in (0.05, 0.5, 0.95))
    return np.vstack([circle(entry.frame, radius, height, 6) for height in heights])
