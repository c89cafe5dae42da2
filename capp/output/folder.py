"""Writing the plan folder, whole or not at all."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Literal

from capp.files.folder import replacing_folder
from capp.geometry.solid import Solid
from capp.geometry.stl import write_stl
from capp.output.index import PlanIndex
from capp.output.job_seed import job_seed
from capp.output.report import report_html
from capp.output.scene import scene_of
from capp.output.tables import tables_of, write_csv
from capp.output.units import Units
from capp.plans.document import Json
from capp.plans.plan import Plan
from capp.plans.serial import plan_json


def write_plan(
    plan: Plan,
    folder: str | Path,
    *,
    step: bool = True,
    units: Literal["mm", "inch"] = "mm",
    job: str | Path | None = None,
) -> None:
    """Without `step`, volumes and workpieces are meshes alone, and of the hand-over files only the CSVs are written.

    `units` are those of the report, the tables and the DXF files. `job` is the job file that the plan was made with:
    the job file that the report offers keeps its entries.
    """
    shown = Units.named(units)
    seed = job_seed(plan, None if job is None else Path(job), shown)
    solids = {"blank": (plan.blank.solid, "blank")}
    for setup in plan.setups:
        solids[f"setups/{setup.id}/workpiece"] = setup.incoming, f"workpiece for setup {setup.id}"
        solids |= {f"volumes/{op.id}": (op.volume, f"{op.id} {op.name}") for op in setup.operations if op.volume}
    with replacing_folder(Path(folder)) as scratch:
        write_stl(plan.part.mesh, scratch / "part.stl")
        for stem, (solid, _) in solids.items():
            write_stl(solid.mesh, scratch / f"{stem}.stl")
        for setup in plan.setups:
            write_stl(setup.hold.jaws.mesh, scratch / "setups" / setup.id / "fixture.stl")
        for number, left in enumerate(plan.unmachined, 1):
            write_stl(left.solid.mesh, scratch / "unmachined" / f"{number}.stl")
        document = plan_json(plan, _write_steps(solids, scratch) if step else None)
        document["files"] = _write_hand_over(plan, PlanIndex(document), shown, scratch, step)
        texts = {
            "plan.json": json.dumps(document, indent=1, ensure_ascii=False),
            "report.html": report_html(document, scene_of(plan), seed, shown),
        }
        for name, text in texts.items():
            (scratch / name).write_text(text + "\n", "utf-8", errors="replace", newline="\n")


def _write_hand_over(plan: Plan, index: PlanIndex, units: Units, folder: Path, step: bool) -> list[Json]:
    tables, files = tables_of(index, units), []
    if step:
        from capp.output.hand_over import write_hand_over

        files = write_hand_over(plan, index, tables, units, folder)
    for table in tables:
        files.append({"kind": "table", "path": f"tables/{table.name}.csv"})
        write_csv(table, folder / files[-1]["path"])
    return files


def _write_steps(solids: dict[str, tuple[Solid, str]], folder: Path) -> dict[str, bool]:
    from capp.geometry.exact.step import write_steps

    exact = write_steps([(solid, folder / f"{stem}.step", name) for stem, (solid, name) in solids.items()])
    return {f"{stem}.step": is_exact for stem, is_exact in zip(solids, exact, strict=True)}
