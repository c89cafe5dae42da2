"""From what was simulated to numbered, timed and named setups and operations."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from capp.geometry.frames import Frame, vector
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.plans.light_cuts import within_grip
from capp.plans.naming import operation_name
from capp.plans.plan import HoleAt, Operation, Setup
from capp.processes.costing import OperationWork, SetupWork, operation_costs
from capp.simulation.setup_run import SetupRun
from capp.simulation.timing import cutting_of
from capp.stock.setup_state import Cut


def setups_of(
    runs: Sequence[SetupRun],
    served: Sequence[tuple[str, ...]],
    estimates: Sequence[float | None],
    unmachined: Sequence[Solid],
    removal: Removal,
    brief: Brief,
) -> tuple[Setup, ...]:
    """`served` and `estimates` have the features and the optimiser's minutes for each cut of the plan."""
    setups, decided = [], zip(served, estimates, strict=True)
    for index, run in enumerate(runs):
        later = (cut.volume for other in runs[index + 1 :] for cut in other.cuts if cut.volume)
        standing = [removal.solid, *unmachined, *later]
        run, cuttings = within_grip(run, standing, partial(cutting_of, run, brief), removal, brief)
        name, cuts = str(10 * (index + 1)), run.cuts
        work = [OperationWork(cut.action.tool, cutting) for cut, cutting in zip(cuts, cuttings, strict=True)]
        costs = operation_costs(SetupWork(run.candidate.machine, run.hold.fixture, tuple(work)))
        operations = tuple(
            _operation(f"{name}.{number}", cut, timed, cost.cycle_minutes, cost.variable, *next(decided), brief)
            for number, (cut, timed, cost) in enumerate(zip(cuts, work, costs, strict=True), 1)
        )
        zero, note = _work_zero(run, removal)
        note += _datums_used(run, brief)
        reason = _reason(run, operations)
        if run.moved_for:
            reason += f" It takes the {run.candidate.machine.name} to reach all of {_listed(run.moved_for)}."
        setups.append(
            Setup(
                name,
                run.candidate.machine,
                run.hold,
                zero,
                note,
                reason,
                run.incoming,
                operations,
                run.candidate.hardened,
            )
        )
    return tuple(setups)


def _operation(
    name: str,
    cut: Cut,
    timed: OperationWork,
    minutes: float,
    cost: float,
    features: tuple[str, ...],
    estimate: float | None,
    brief: Brief,
) -> Operation:
    holes = tuple(
        HoleAt(
            brief.feature_of_face[hole.faces[0]].id,
            vector(np.add(entry.bottom_point, np.multiply(entry.direction, entry.depth))),
            hole.diameter,
            entry.depth,
            entry.bottom == "through",
        )
        for hole, entry in cut.holes
    )
    action = cut.action
    return Operation(
        id=name,
        process=cut.process,
        name=operation_name(cut, [brief.feature_named[feature] for feature in features], brief.requirements.stated),
        features=features,
        faces=tuple(sorted(cut.faces)),
        direction=action.direction,
        tool=timed.tool,
        volume=cut.volume,
        allowance=cut.allowance if cut.volume else 0.0,
        cutting=timed.cutting,
        minutes=minutes,
        cost=cost,
        turning_origin=action.turning_origin,
        holes=holes,
        tips=action.tips,
        oversize=action.oversize,
        notes=cut.notes,
        # The optimiser pays for the tool change too.
        estimated_minutes=estimate and estimate + minutes - timed.cutting.minutes,
    )


def _work_zero(run: SetupRun, removal: Removal) -> tuple[Frame, str]:
    held = run.hold.frame
    low, high = run.incoming.extent(held)
    if run.hold.fixture.kind in ("chuck", "collet"):
        front = held.to_local(removal.part.mesh.vertices)[:, 2].max()
        note = f"X0 on the spindle axis. Z0 on the finished front face, {high[2] - front:.2f} mm in from the end."
        return Frame(vector(held.to_world([0, 0, front])), held.x, held.z), note
    along_jaws = vector(-held.axes[1])
    if run.candidate.role == "first":
        origin = [*(low + high)[:2] / 2, high[2]]
        note = "X0 Y0 at the centre of the blank, from its four sides. Z0 on its top."
    else:
        top = held.to_world([0, 0, low[2] + max(run.hold.grip, 0.1)]) @ held.z
        band = held.to_local(run.incoming.mesh.corners_below(np.array(held.z), top))[:, :2]
        underside = held.to_local(removal.part.mesh.vertices)[:, 2].min()
        origin = [
            *(band.min(axis=0) + band.max(axis=0)) / 2,
            underside if abs(underside - low[2]) < FIT else low[2],
        ]
        note = "X0 Y0 at the centre of the clamped outline, from its sides. Z0 on the face that the workpiece rests on."
    if run.candidate.angled:
        tilt = np.degrees(np.arccos(np.abs(removal.frame.axes @ held.z).max()))
        note += f" The workpiece is tilted {tilt:.1f}° on an angle plate or angled jaws; pick up from a tooling ball."
    return Frame(vector(held.to_world(origin)), along_jaws, held.z), note


def _datums_used(run: SetupRun, brief: Brief) -> str:
    """The finished datums on which the workpiece rests, or against which it is clamped."""
    mesh, up = run.incoming.mesh, run.hold.frame.z
    heights = mesh.centres @ up
    resting = run.incoming.faces_on(brief.part)[(mesh.normals @ up < -0.9999) & (heights < heights.min() + FIT)]
    uses = (("Seat on", set(resting.tolist())), ("Locate against", set(run.hold.faces)))
    datums = brief.requirements.datums
    return "".join(f" {verb} datum {d.letter}." for verb, faces in uses for d in datums if faces.intersection(d.faces))


def _reason(run: SetupRun, operations: tuple[Operation, ...]) -> str:
    if operations[-1].process == "part_off" and run.candidate.role == "first":
        return "Holds the bar, and ends by parting off."
    if run.candidate.role == "first":
        return "Holds the blank, and makes the first cuts."
    if run.candidate.role == "flip":
        return "Turns the workpiece over, to cut the side that was in the jaws."
    listed = _listed(list(dict.fromkeys(feature for operation in operations for feature in operation.features)))
    if run.candidate.role == "finish":
        return f"The {run.candidate.machine.name} is needed for {listed}."
    if run.candidate.machine.kind == "lathe" and all(one.process in ("face_turn", "part_off") for one in operations):
        return "A short chucking, to face the end."
    return f"Finishes what the earlier setups cannot: {listed}."


def _listed(features: Sequence[str]) -> str:
    return ", ".join(features[:8]) + " and others" * (len(features) > 8)
