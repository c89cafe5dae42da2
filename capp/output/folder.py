"""Writing the plan folder, whole or not at all."""

from __future__ import annotations

import json
from pathlib import Path

from capp.files.folder import replacing_folder
from capp.geometry.solid import Solid
from capp.geometry.stl import write_stl
from capp.plans.plan import Plan
from capp.plans.serial import plan_json


def write_plan(plan: Plan, folder: str | Path, *, step: bool = True) -> None:
    """Without `step`, volumes and workpieces are written as meshes alone."""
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
        (scratch / "plan.json").write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", "utf-8", newline="\n")


def _write_steps(solids: dict[str, tuple[Solid, str]], folder: Path) -> dict[str, bool]:
    from capp.geometry.exact.step import write_steps

    exact = write_steps([(solid, folder / f"{stem}.step", name) for stem, (solid, name) in solids.items()])
    return {f"{stem}.step": is_exact for stem, is_exact in zip(solids, exact, strict=True)}
