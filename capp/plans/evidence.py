"""The meshes that prove a plan, from the plan itself or from its folder."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from capp.errors import GeometryError, InputError
from capp.geometry.frames import unit, vector
from capp.geometry.solid import Solid
from capp.geometry.stl import read_stl
from capp.plans.document import Json, read_plan_json
from capp.plans.plan import Plan
from capp.plans.serial import plan_json
from capp.reach.tool_fit import Action
from capp.shop.serial import tool_from_json
from capp.verification.evidence import Evidence, OperationEvidence, SetupEvidence

# No tap drill is wider than the thread's minor diameter by more, on the radius.
_MOST_OVERSIZE = 0.3


def evidence_of(plan: Plan) -> Evidence:
    """As it will be written."""
    document = plan_json(plan)
    pairs = [(document["part"], Solid.of_part(plan.part)), (document["blank"], plan.blank.solid)]
    pairs += zip(document["unmachined"], (left.solid for left in plan.unmachined), strict=True)
    for entry, setup in zip(document["setups"], plan.setups, strict=True):
        pairs.append((entry["fixture"], setup.hold.jaws))
        operations = zip(entry["operations"], setup.operations, strict=True)
        pairs += [(written["volume"], one.volume) for written, one in operations if one.volume]
    solids = {entry["mesh"]: solid for entry, solid in pairs}
    return _evidence(document, lambda entry: solids[entry["mesh"]])


def evidence_in(folder: Path) -> Evidence:
    document = read_plan_json(folder)

    def body(entry: Json) -> Solid:
        path = folder / entry["mesh"]
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"the mesh {entry['mesh']!r} lies outside the plan's folder", folder / "plan.json")
        try:
            return Solid.of_mesh(read_stl(path))
        except GeometryError:
            raise InputError("this mesh is not closed", path) from None

    try:
        return _evidence(document, body)
    except KeyError as error:
        raise InputError(f"the field {error} is missing", folder / "plan.json") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"a field has the wrong kind of value ({error})", folder / "plan.json") from None


def _evidence(document: Json, body: Callable[[Json], Solid]) -> Evidence:
    setups = tuple(
        SetupEvidence(
            id=setup["id"],
            axes=int(setup["axes"]),
            fixture_kind=setup["fixture"]["kind"],
            fixture=body(setup["fixture"]),
            operations=tuple(_operation(entry, body) for entry in setup["operations"]),
            record=setup,
        )
        for setup in document["setups"]
    )
    return Evidence(
        part=body(document["part"]),
        blank=body(document["blank"]),
        setups=setups,
        unmachined=tuple((entry["reason"], body(entry)) for entry in document["unmachined"]),
        complete=document["status"] == "complete",
        record=document,
    )


def _operation(entry: Json, body: Callable[[Json], Solid]) -> OperationEvidence:
    origin = entry.get("turning_origin")
    action = Action(
        tool_from_json(entry["tool"]),
        vector(unit(entry["direction"])),
        None if origin is None else vector(origin),
        tuple(vector(tip) for tip in entry.get("tips", ())),
        min(float(entry.get("oversize", 0)), _MOST_OVERSIZE),
        float(entry.get("rest_tolerance", 0)),
    )
    volume = body(entry["volume"]) if entry.get("volume") else None
    return OperationEvidence(entry["id"], entry["process"], tuple(entry["features"]), action, volume, entry)
