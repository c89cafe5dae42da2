"""For stock that no setup gets at: a setup moves to a machine with more axes, or one is added at the end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.frames import Vector
from capp.inputs import Brief
from capp.reach.remnants import Remnant
from capp.simulation.machining import SETUPS_FOR_WHOLE_SURFACE, Machining, can_take_over
from capp.simulation.pick_up import free_remnants, may_cut, with_remnants_cut
from capp.simulation.remnant_tools import RemnantTools
from capp.simulation.setup_run import SetupRun, state_for
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.hold import Worksites

_TRIES, _TRIES_IN_VAIN = 5, 2
_MOST_PIECES = 16


@dataclass(frozen=True, eq=False)
class _Change:
    """Setup `number`, which may be the next free one, becomes this candidate. `price` is in setups."""

    number: int
    candidate: CandidateSetup
    price: float


def with_wider_reach(machining: Machining, brief: Brief) -> Machining:
    """Each change is kept if what it cuts is worth its price."""
    tried: set[tuple[int, str]] = set()
    views: dict[tuple[float, frozenset[int]], list[Vector]] = {}
    in_vain, remnants = 0, _worth_a_setup(machining, brief)
    for _ in range(_TRIES):
        if in_vain == _TRIES_IN_VAIN or _worth(remnants, brief) <= 1:
            break
        tools = RemnantTools(machining, machining.workpiece.obstacle(), brief)
        for one in remnants[:_MOST_PIECES]:
            if one.key not in views:
                views[one.key] = tools.open_directions(one)
        open_from = {one: views[one.key] for one in remnants[:_MOST_PIECES]}
        seen = {
            change: _opened_by(change, open_from, machining, brief)
            for change in (*_moves(machining, brief), *_additions(machining, brief))
            if (change.number, change.candidate.id) not in tried
        }
        best = max(seen, key=lambda change: _worth(list(seen[change]), brief) - change.price, default=None)
        if best is None or _worth(list(seen[best]), brief) <= max(best.price, 1):
            break
        tried.add((best.number, best.candidate.id))
        changed = _changed(machining, best, seen[best], brief)
        left = _worth_a_setup(changed, brief)
        if _worth(remnants, brief) - _worth(left, brief) > max(best.price, 1):
            machining, remnants = changed, left
        else:
            in_vain += 1
    return machining


def _worth_a_setup(machining: Machining, brief: Brief) -> list[Remnant]:
    """A skin that hides no whole face is only a blemish."""
    return [one for one in free_remnants(machining, brief) if one.hidden_faces or one.is_lump]


def _worth(remnants: list[Remnant], brief: Brief) -> float:
    """In setups."""
    return SETUPS_FOR_WHOLE_SURFACE * sum(one.area for one in remnants) / float(brief.part.mesh.areas.sum())


def _opened_by(
    change: _Change, views: dict[Remnant, list[Vector]], machining: Machining, brief: Brief
) -> dict[Remnant, Vector]:
    """The pieces that it would get at, each with the first direction that does."""
    others = [run for number, run in enumerate(machining.setups) if number != change.number]
    allowed = (one for one in views if may_cut(one, change.candidate, others, brief))
    return {one: way for one in allowed for way in reversed(views[one]) if _adds(change, way, machining)}


def _adds(change: _Change, direction: Vector, machining: Machining) -> bool:
    had = machining.setups[change.number : change.number + 1]
    return change.candidate.accepts("mill", direction) and not any(
        run.candidate.accepts("mill", direction) for run in had
    )


def _moves(machining: Machining, brief: Brief) -> Iterator[_Change]:
    """From the last setup to the first, as a later one has less stock in its way."""
    formulation = machining.decision.formulation
    for number, run in reversed(list(enumerate(machining.setups))):
        own = run.candidate
        minutes = sum(method.minutes for _, method in run.work)
        for other in formulation.candidates.values():
            is_abler = other.machine.tilt_deg > own.machine.tilt_deg
            is_abler |= other.machine.live_tooling > own.machine.live_tooling
            is_alike = other.role == ("first" if own.role == "first" else "flip")
            if is_abler and is_alike and can_take_over(other, own, run.hold, run.cuts, machining.blank, brief):
                before, after = (
                    brief.price(one, one.setup_minutes / brief.quantity + minutes)
                    for one in (own.machine, other.machine)
                )
                moved = replace(own, id=f"{own.id} on {other.machine.id}", machine=other.machine)
                yield _Change(number, moved, (after - before) / formulation.setup_unit)


def _additions(machining: Machining, brief: Brief) -> Iterator[_Change]:
    formulation = machining.decision.formulation
    is_free = not any(one.resource == "machine" for one in brief.choices.restrictions)
    if is_free and all(run.candidate.role != "finish" for run in machining.setups):
        for one in formulation.candidates.values():
            if one.role in ("flip", "side") and one.machine.kind == "mill" and not one.follows:
                added = replace(one, id=f"added {one.id}", role="side")
                yield _Change(len(machining.setups), added, one.cost / formulation.setup_unit)


def _changed(machining: Machining, change: _Change, views: dict[Remnant, Vector], brief: Brief) -> Machining:
    """With the cuts that the change allows; or as it was, if there are none."""
    number, runs = change.number, list(machining.setups)
    features = tuple(sorted({brief.feature_of_face[one.chief_face].id for one in views}))
    if number < len(runs):
        runs[number] = replace(runs[number], candidate=change.candidate)
    elif state := state_for(machining.workpiece, change.candidate, _sites(views, machining), set(features), brief):
        runs.append(SetupRun(change.candidate, state.hold, state.incoming, ()))
    else:
        return machining
    changed = with_remnants_cut(replace(machining, setups=tuple(runs)), brief, [number])
    new = (cut for cut in changed.setups[number].cuts if cut not in runs[number].cuts)
    needing = [cut for cut in new if _adds(change, cut.action.direction, machining)]
    if not needing:
        return machining
    if number < len(machining.setups):
        runs = list(changed.setups)
        runs[number] = replace(runs[number], moved_for=tuple(sorted({f for cut in needing for f in cut.planned_for})))
        changed = replace(changed, setups=tuple(runs))
    return changed


def _sites(views: dict[Remnant, Vector], machining: Machining) -> Worksites:
    rows = [
        (one.points, one.normals, np.tile(way, (len(one.points), 1)), np.full(len(one.points), one.area))
        for one, way in views.items()
    ]
    points, normals, directions, weights = (np.concatenate(column) for column in zip(*rows, strict=True))
    return Worksites(points, normals, directions, weights, machining.workpiece.removal.survey.obstacle)
