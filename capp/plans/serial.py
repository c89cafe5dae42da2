"""A plan as the JSON of plan.json."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from capp.drawing.serial import drawing_json
from capp.features.serial import feature_json
from capp.geometry.frames import Vector
from capp.mapping.blank import true_size
from capp.plans.document import FORMAT, VERSION, Json
from capp.plans.plan import FeatureProcess, Operation, Plan, Setup
from capp.processes.costing import Costs
from capp.processes.values import Sequence
from capp.shop.serial import tool_json

_DIGITS = 6


def plan_json(plan: Plan, exact: Mapping[str, bool] | None = None) -> Json:
    """`exact` says by file name which STEP files have true surfaces; without it, there are none."""
    blank, material = plan.blank, plan.material
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": plan.status,
        "part": {
            "name": plan.part.name,
            "mesh": "part.stl",
            "faces": len(plan.part.faces),
            "size": list(true_size(plan.part, blank.frame)),
            "mm3": plan.part.mesh.volume,
        },
        "shop": plan.shop,
        "currency": plan.currency,
        "material": {"id": material.id, "name": material.name},
        "quantity": plan.quantity,
        "blank": {
            "kind": blank.kind,
            "name": blank.name,
            "size": list(blank.size),
            "mm3": blank.volume,
            "used_length": blank.used_length or None,
            **_files("blank", exact),
        },
        "features": [feature_json(feature) for feature in plan.features],
        "requirements": [asdict(requirement) for requirement in plan.requirements.stated],
        "datums": [asdict(datum) for datum in plan.requirements.datums],
        "general_tolerance": plan.requirements.general_class,
        "drawing": plan.drawing and drawing_json(plan.drawing),
        "likely_threads": [likely.as_json() for likely in plan.likely_threads],
        "precedence": [asdict(edge) for edge in plan.precedence],
        "tree": [asdict(edge) for edge in plan.tree],
        "processes": [_process(process) for process in plan.processes],
        "setups": [_setup(setup, exact) for setup in plan.setups],
        "unmachined": [
            {
                "reason": left.reason,
                "message": left.message,
                "faces": left.faces,
                "pieces": left.count,
                "mm3": left.solid.volume,
                "mesh": f"unmachined/{number}.stl",
            }
            for number, left in enumerate(plan.unmachined, 1)
        ],
        "unmet": plan.unmet,
        "unread": plan.requirements.unbound,
        "assumptions": plan.assumptions,
        "warnings": plan.warnings,
        "route": [
            {
                "kind": step.kind,
                "text": step.text,
                "setup": step.setup or None,
                "batch_minutes": step.costs.batch_minutes(plan.quantity),
                "cost_per_piece": step.costs.per_piece(plan.quantity),
                "costs": _costs(step.costs, plan.quantity),
            }
            for step in plan.route.steps
        ],
        "inspection": [
            asdict(check) | {"after_setup": None if check.after_setup is None else plan.setups[check.after_setup].id}
            for check in plan.inspection
        ],
        "tools_to_buy": [tool.id for tool in plan.tools if not tool.owned],
        "library_numbers": plan.library_numbers,
        "optimiser": asdict(plan.optimality) | {"gap": plan.optimality.gap},
        "costs": _costs(plan.route.costs, plan.quantity),
        "totals": asdict(plan.totals),
    }
    return _plain(document)


def _costs(costs: Costs, quantity: int) -> Json:
    return {item: {"minutes": minutes, "cost": cost} for item, (minutes, cost) in costs.breakdown(quantity).items()}


def _files(stem: str, exact: Mapping[str, bool] | None) -> Json:
    step = f"{stem}.step"
    return {"mesh": f"{stem}.stl", "step": None if exact is None else step, "exact": bool(exact and exact.get(step))}


def _setup(setup: Setup, exact: Mapping[str, bool] | None) -> Json:
    hold, zero = setup.hold, setup.work_zero
    return {
        "id": setup.id,
        "machine": setup.machine.id,
        "machine_name": setup.machine.name,
        "machine_kind": setup.machine.kind,
        "magazine": setup.machine.magazine,
        "axes": setup.machine.axes
        if setup.machine.tilt_deg or setup.machine.live_tooling
        else min(setup.machine.axes, 3),
        "reason": setup.reason,
        "rivals": setup.rivals,
        "after_heat_treatment": setup.after_heat_treatment,
        "fixture": {
            "kind": hold.fixture.kind,
            "id": hold.fixture.id,
            "name": hold.fixture.name,
            "note": hold.note,
            "grip": hold.grip,
            "faces": hold.faces,
            "tailstock": hold.tailstock,
            "mesh": f"setups/{setup.id}/fixture.stl",
            **hold.notes,
        },
        "work_zero": {"origin": zero.origin, "x": zero.x, "z": zero.z, "note": setup.work_zero_note},
        "workpiece": _files(f"setups/{setup.id}/workpiece", exact),
        "cycle_minutes": sum(operation.minutes for operation in setup.operations),
        "operations": [_operation(operation, setup, exact) for operation in setup.operations],
    }


def _operation(operation: Operation, setup: Setup, exact: Mapping[str, bool] | None) -> Json:
    volume = operation.volume and _files(f"volumes/{operation.id}", exact) | {"mm3": operation.volume.volume}
    entry = {
        "id": operation.id,
        "process": operation.process,
        "name": operation.name,
        "features": operation.features,
        "faces": operation.faces,
        "direction": operation.direction,
        "tool": tool_json(operation.tool),
        "allowance": operation.allowance,
        "volume": volume,
        "cutting": asdict(operation.cutting),
        "minutes": operation.minutes,
        "cost": operation.cost,
    }
    optional = {
        "turning_origin": operation.turning_origin,
        "holes": [asdict(hole) for hole in operation.holes],
        "tips": operation.tips,
        "oversize": operation.oversize,
        "estimated_minutes": operation.estimated_minutes,
        "heights": _heights(operation, setup.work_zero.origin),
    }
    return entry | {key: value for key, value in optional.items() if value} | dict(operation.notes)


def _heights(operation: Operation, zero: Vector) -> list[float]:
    # A modelled thread's volume is as drawn, and its tool may stop short of that.
    if operation.volume and not operation.volume.is_empty and "thread" not in operation.notes:
        points = operation.volume.mesh.vertices
    elif operation.tips and operation.holes:
        points = np.array([hole.top for hole in operation.holes])
    else:
        return []
    heights = (np.vstack([points, *operation.tips]) - zero) @ operation.direction
    return [heights.min(), heights.max()]


def _process(process: FeatureProcess) -> Json:
    return {
        "feature": process.feature,
        "faces": process.faces,
        "requirements": process.requirements,
        "blank_offset": process.blank_offset,
        "sequences": [_sequence(one, one == process.chosen) for one in process.alternatives.sequences],
        "rejected": [asdict(rejected) for rejected in process.alternatives.rejected],
    }


def _sequence(sequence: Sequence, chosen: bool) -> Json:
    steps = [vars(step) | {"tool": step.tool and step.tool.id} for step in sequence.steps]
    why_not = "" if chosen else sequence.why_not or "the chosen one suits the rest of the plan better"
    fields = {name: value for name, value in vars(sequence).items() if name not in ("objection", "beaten_at")}
    return fields | {"chosen": chosen, "why_not": why_not, "steps": steps, "pin": dict(sequence.pin)}


def _plain(value: Any) -> Any:
    """Lists for tuples, and numbers without noise or negative zeros."""
    if value is None or type(value) in (str, int, bool):
        return value
    if type(value) is float:
        return round(value, _DIGITS) + 0.0
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    value = value.item() if isinstance(value, np.generic) else value
    return round(float(value), _DIGITS) + 0.0 if isinstance(value, float) else value
