"""Taking operations that fail the final check out of a plan, so that they do not cost the whole of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from capp.geometry.solid import Solid
from capp.plans.plan import Operation, Plan
from capp.simulation.machining import Machining
from capp.stock.setup_state import Cut


def without_faulty_operations(
    machining: Machining,
    plan: Plan,
    faults: list[str],
    assemble: Callable[[Machining], Plan],
    check: Callable[[Plan], list[str]],
) -> tuple[Plan, list[str]]:
    """The plan that remains, and the faults that it still has.

    Material that now stays may be in the way of a later operation, which then goes too.
    """
    notices: list[str] = []
    while faults:
        cuts = (cut for run in machining.setups for cut in run.cuts)
        faulty = {
            cut: _notice(operation, fault.removeprefix(start))
            for cut, operation in zip(cuts, plan.operations, strict=True)
            for fault in faults
            if fault.startswith(start := f"operation {operation.id}: ")
        }
        if not 0 < len(faulty) < len(plan.operations):
            break
        notices += faulty.values()
        machining = _without(machining, list(faulty))
        plan = assemble(machining)
        plan = replace(plan, unmet=(*plan.unmet, *notices))
        faults = check(plan)
    return plan, faults


def _notice(operation: Operation, fault: str) -> str:
    notice = f"“{operation.name}” with the {operation.tool.name} failed the final check and is left out: {fault}."
    return f"{notice} Its material is listed as unmachined." if operation.volume else notice


def _without(machining: Machining, cuts: list[Cut]) -> Machining:
    workpiece = machining.workpiece.copy()
    workpiece.leave(Solid.side_by_side([workpiece.stock, *(cut.volume for cut in cuts if cut.volume)]))
    runs = (replace(run, cuts=tuple(cut for cut in run.cuts if cut not in cuts)) for run in machining.setups)
    return replace(machining, setups=tuple(run for run in runs if run.cuts), workpiece=workpiece)
