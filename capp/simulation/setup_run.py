"""Running one setup: hold the workpiece as it is, then make the passes that its work calls for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from capp.geometry.exact.store import build_ahead
from capp.geometry.frames import Array
from capp.geometry.solid import Solid
from capp.inputs import Brief
from capp.mapping.tree import Precedence, Tree
from capp.sequencing.operations import PlannedOperation
from capp.sequencing.within_setup import Ordering, in_order
from capp.setups.forecast import Forecast
from capp.setups.retooling import Tooling, final_tooling
from capp.setups.tool_choice import Decision
from capp.simulation.operation_cache import run_operations
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.registry import STRATEGIES
from capp.strategies.work import Assignment
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.choice import hold_for
from capp.workholding.hold import Workholding, Worksites

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class SetupRun:
    """`moved_for` names the features for whose left stock it runs on a machine with more axes than was chosen."""

    candidate: CandidateSetup
    hold: Workholding
    incoming: Solid
    cuts: tuple[Cut, ...]
    warnings: tuple[str, ...] = ()
    work: Assignment = ()
    waived: Mapping[Precedence, str] = field(default_factory=dict)
    forecast: Forecast = field(default_factory=Forecast)
    moved_for: tuple[str, ...] = ()

    @property
    def all_warnings(self) -> list[str]:
        return [*self.hold.warnings, *(warning for cut in self.cuts for warning in cut.warnings), *self.warnings]


def state_for(
    workpiece: Workpiece, candidate: CandidateSetup, sites: Worksites, features: set[str], brief: Brief
) -> SetupState | None:
    """None if no fixture holds the workpiece this way up."""
    solid = workpiece.solid
    hold = hold_for(solid, workpiece.blank, workpiece.removal, candidate, sites, features, brief)
    return SetupState(workpiece, candidate, hold, brief, solid) if hold else None


def worksites(workpiece: Workpiece, work: Assignment) -> Worksites:
    rows: list[tuple[Array, Array, Array, Array]] = [(np.zeros((0, 3)),) * 3 + (np.zeros(0),)]
    for item, method in work:
        points, normals, weights = method.strategy.worksites(item, method, workpiece)
        rows.append((points, normals, np.tile(method.direction, (len(points), 1)), weights))
    points, normals, directions, weights = (np.concatenate(column) for column in zip(*rows, strict=True))
    return Worksites(points, normals, directions, weights, workpiece.removal.survey.obstacle)


def run_setup(state: SetupState, work: Assignment, decision: Decision, tree: Tree, progress: Progress) -> Tooling:
    """Settles the tools for the work, and then runs its operations."""
    build_ahead(state.hold.jaws, state.incoming)
    state.made_first = frozenset(edge.before for edge in tree.edges if edge.is_firm and not edge.must_hold)
    tooling = final_tooling(state, work, decision, partial(_ordered, state, tree))
    state.work = tooling.work
    run_operations(state, tooling.ordering.operations, progress)
    return tooling


def _ordered(state: SetupState, tree: Tree, work: Assignment) -> Ordering:
    state.work = work
    operations: list[PlannedOperation] = []
    for strategy in STRATEGIES:
        operations += strategy.operations(state, [(item, way) for item, way in work if way.strategy is strategy])
    seconds = state.candidate.machine.tool_change_s
    return in_order(operations, tree.edges, seconds, lambda one, features: one.split(features, state))
