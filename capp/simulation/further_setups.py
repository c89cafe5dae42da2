"""Setups added at the end, for work that failed and that no further round of the optimiser has placed."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from capp.inputs import Brief
from capp.mapping.tree import Tree
from capp.setups.formulation import worth_of
from capp.simulation.machining import Machining, ShopFloor, share_left
from capp.stock.workpiece import Workpiece
from capp.strategies.finishes import Finish
from capp.strategies.work import Item, Method
from capp.workholding.candidate_setup import CandidateSetup

_TRIES, _TRIES_IN_VAIN = 5, 2
# In triangles that have gone through a boolean: about a minute.
_MOST_EFFORT = 5_000_000


def with_further_setups(machining: Machining, tree: Tree, finishes: list[Finish], brief: Brief) -> Machining:
    """Each is kept if what it makes is worth a setup. The earlier ones stand, so only it is simulated."""
    if machining.at_stake <= 1 or any(run.candidate.role == "finish" for run in machining.setups):
        return machining
    tried, in_vain, effort = {run.candidate.id for run in machining.setups}, 0, 0
    for _ in range(_TRIES):
        undone = _undone(machining, brief)
        worth = {item: _worth_left(item, method, machining.workpiece) for item, method in undone.items()}
        offers = _offers(machining, [item for item in undone if worth[item]])
        gains = {at: sum(worth[item] for item in items) for at, items in offers.items() if at.id not in tried}
        best = max(gains, key=lambda at: gains[at] - at.cost / machining.decision.formulation.setup_unit, default=None)
        if best is None or gains[best] <= 1 or in_vain == _TRIES_IN_VAIN or effort > _MOST_EFFORT:
            break
        tried.add(best.id)
        floor = ShopFloor(machining.decision, machining.workpiece.copy(), tree, finishes, brief)
        floor.runs, floor.made, floor.carried = list(machining.setups), dict(machining.made), offers[best]
        floor.run(best, [], [], lambda text: None)
        effort += floor.workpiece.effort - machining.workpiece.effort
        left = sum(_worth_left(item, undone[item], floor.workpiece) for item in offers[best])
        if len(floor.runs) == len(machining.setups) or gains[best] - left <= 1:
            in_vain += 1
            continue
        added = replace(floor.runs[-1], candidate=replace(floor.runs[-1].candidate, role="side"))
        machining = replace(machining, setups=(*machining.setups, added), workpiece=floor.workpiece, made=floor.made)
    return machining


def _undone(machining: Machining, brief: Brief) -> dict[Item, Method]:
    """Without the work whose setup or order the job has settled."""
    work = (one for _, assigned in machining.decision.schedule.candidates for one in assigned)
    return {
        item: method
        for item, method in work
        if item not in machining.made and not item.only_in and brief.choices.bound_features.isdisjoint(item.features)
    }


def _worth_left(item: Item, method: Method, workpiece: Workpiece) -> float:
    return 0.0 if method.strategy.is_done(item, method, workpiece) else worth_of(item) * share_left(item, workpiece)


def _offers(machining: Machining, items: list[Item]) -> dict[CandidateSetup, list[Item]]:
    """For each later setup on a mill, the items that it could do in a way that has not failed."""
    formulation, found = machining.decision.formulation, defaultdict[CandidateSetup, list[Item]](list)
    failed = {(item, mount, direction) for item, _, mount, direction in machining.failures}
    for item in items:
        ways = (
            at
            for whole in item.wholes or (item,)
            for index, (at, method) in enumerate(formulation.offers.get(whole, ()))
            if (whole.id, index) not in formulation.forbidden and (whole, at.mount, method.direction) not in failed
        )
        for at in dict.fromkeys(ways):
            if at.role in ("flip", "side") and at.machine.kind == "mill" and not at.follows:
                found[at].append(item)
    return found
