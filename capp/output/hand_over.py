"""The files for CAM and other programs. They need exact geometry, so `--no-step` leaves them out."""

from __future__ import annotations

import colorsys
from pathlib import Path

from capp.geometry.exact.assembly import Item, write_assembly
from capp.output.boundaries import boundaries_of
from capp.output.dxf import write_dxf
from capp.output.graphml import write_graphml
from capp.output.index import PlanIndex
from capp.output.tables import Table
from capp.output.units import Units
from capp.output.work_frames import work_planes
from capp.output.workbook import write_workbook
from capp.plans.document import Json
from capp.plans.plan import Plan, Setup

_WORKPIECE, _PART, _FIXTURE, _UNMACHINED = (0.8, 0.76, 0.64), (0.72, 0.76, 0.8), (0.3, 0.35, 0.42), (0.9, 0.1, 0.2)
# Steps of the golden ratio keep the hues of neighbouring operations far apart.
_HUE_STEP = 0.618034


def write_hand_over(plan: Plan, index: PlanIndex, tables: list[Table], units: Units, folder: Path) -> list[Json]:
    """Returns the files' entries for plan.json."""
    files: list[Json] = [{"kind": "workbook", "path": "plan.xlsx"}, {"kind": "tree", "path": "tree.graphml"}]
    write_workbook(tables, folder / files[0]["path"])
    write_graphml(index, units, folder / files[1]["path"])
    for setup in plan.setups:
        path = f"setups/{setup.id}/setup.step"
        write_assembly(_items(plan, setup, units), setup.work_zero, folder / path, f"setup {setup.id}")
        files.append({"kind": "assembly", "path": path, "setup": setup.id})
        operations = {operation.id: operation for operation in setup.operations}
        for plane in work_planes(index.setups[setup.id]):
            if loops := [loop for op in plane.operations for loop in boundaries_of(operations[op["id"]], plane.frame)]:
                path = f"setups/{setup.id}/boundaries-{plane.number}.dxf"
                write_dxf(loops, units, folder / path)
                axes = {"plane": plane.number, "x": list(plane.x), "z": list(plane.z)}
                files.append({"kind": "boundaries", "path": path, "setup": setup.id, **axes})
    return files


def _items(plan: Plan, setup: Setup, units: Units) -> list[Item]:
    volumes = [
        Item(f"{op.id} {units.sizes(op.name)}", op.volume, colorsys.hsv_to_rgb((0.1 + place * _HUE_STEP) % 1, 0.6, 0.9))
        for place, op in enumerate(setup.operations)
        if op.volume
    ]
    unmachined = [
        Item(f"unmachined {number}: {left.reason}", left.solid, _UNMACHINED)
        for number, left in enumerate(plan.unmachined, 1)
        if left.reason != "speck" and setup is plan.setups[-1]
    ]
    return [
        Item("workpiece", setup.incoming, _WORKPIECE),
        Item("part", plan.part, _PART),
        Item("fixture", setup.hold.jaws, _FIXTURE),
        *volumes,
        *unmachined,
    ]
