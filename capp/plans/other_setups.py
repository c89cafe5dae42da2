"""The candidate setups that a chosen one beat, and why."""

from __future__ import annotations

import numpy as np

from capp.geometry.frames import Vector
from capp.inputs import Brief
from capp.setups.formulation import Formulation, Schedule
from capp.workholding.candidate_setup import CandidateSetup

_LISTED = 5


def rivals_of(candidate: CandidateSetup, schedule: Schedule, formulation: Formulation, brief: Brief) -> tuple[str, ...]:
    """Those that could do most of its work, nearest first."""
    work = [item for chosen, assigned in schedule.candidates if chosen.id == candidate.id for item, _ in assigned]
    offered = {item: {at.id for at, _ in formulation.offers[item]} for item in work}
    scored = []
    for other in formulation.candidates.values():
        is_used = other.id in schedule.choice.order or (other.machine, other.mount) == (
            candidate.machine,
            candidate.mount,
        )
        if other.role == candidate.role and not is_used and work:
            missed = [item for item in work if other.id not in offered[item]]
            scored.append((sum(item.area for item in missed), round(other.cost, 6), other, missed))
    lines = []
    for _, _, other, missed in sorted(scored, key=lambda entry: entry[:2])[:_LISTED]:
        features = list(
            dict.fromkeys(feature for item in sorted(missed, key=lambda i: -i.area) for feature in item.features)
        )
        unit, more = "min" if brief.objective == "time" else brief.shop.currency, other.cost - candidate.cost
        reasons = [f"it does not reach all of {', '.join(features[:4])}{' and others' * (len(features) > 4)}"] * bool(
            missed
        )
        reasons += [f"it adds about {more:.2f} {unit} a piece, not counting the finishing cuts"] * bool(more > 0.005)
        why = ", and ".join(reasons) or "the plan as a whole would be no cheaper with it"
        lines.append(f"{other.machine.name}, with the part's {side_name(other.mount)} side to the spindle: {why}")
    return tuple(lines)


def side_name(direction: Vector) -> str:
    axis = int(np.abs(direction).argmax())
    if abs(direction[axis]) > 0.9999:
        return f"{'+' if direction[axis] > 0 else '-'}{'xyz'[axis]}"
    return f"({', '.join(f'{value:.2f}' for value in direction)})"
