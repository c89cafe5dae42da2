"""Plans a part, and sums the plan up for lists and for telling what changed."""

from __future__ import annotations

import json
from contextlib import ExitStack, nullcontext
from pathlib import Path
from typing import Any

from capp.geometry.exact.store import building_ahead
from capp.output.folder import write_plan
from capp.pipeline.intake import prepare
from capp.pipeline.stages import plan_brief
from capp.plans.plan import Plan
from capp.server.work.job_changes import change_job, naming_the_entry
from capp.server.work.orders import Outcome, Stage, files_in
from capp.server.work.variants import Variant
from capp.sharing import on_all_cores

_FOLDER = Path("plan")
_FIRST_FILES = ("report.html", "plan.json")


def plan(stage: Stage, variants: list[Variant], job_change: dict[str, Any] | None = None) -> Outcome:
    """With a `job_change`, the result has the changed job's text as `job`."""
    (variant,) = variants
    stage("Reading the part and finding its features")
    changed = {"job": change_job(variant, **job_change)} if job_change else {}
    with naming_the_entry(variant) if job_change else nullcontext():
        brief = prepare(variant.part, **variant.options)
    with ExitStack() as stack:
        if variant.settings["step"]:
            stack.enter_context(building_ahead(brief.part))
        with on_all_cores():
            planned = plan_brief(brief, stage)
        files = _written(planned, variant, stage, step=False)
        summary = summary_of(json.loads(files["plan.json"])) | changed
        if not variant.settings["step"]:
            return Outcome(summary, files)
        building = stack.pop_all()

    def with_cam_files() -> dict[str, bytes]:
        with building:
            return _written(planned, variant, stage, step=True)

    # The STEP solids can take longer than the planning did, and nobody needs them to read the report.
    return Outcome(summary, {name: files[name] for name in _FIRST_FILES}, with_cam_files)


def _written(planned: Plan, variant: Variant, stage: Stage, step: bool) -> dict[str, bytes]:
    stage("Writing the files for CAM" if step else "Writing the report")
    write_plan(planned, _FOLDER, step=step, units=variant.settings["units"], job=variant.job)
    return files_in(_FOLDER)


def summary_of(plan: dict[str, Any]) -> dict[str, Any]:
    """`plan` is plan.json."""
    operations = [operation for setup in plan["setups"] for operation in setup["operations"]]
    return {
        **{key: plan[key] for key in ("status", "totals", "currency", "quantity")},
        "material": plan["material"]["name"],
        "blank": plan["blank"]["name"],
        "setups": [f"{setup['machine_name']}, {setup['fixture']['name']}" for setup in plan["setups"]],
        "operations": [operation["name"] for operation in operations],
        "tools": list(dict.fromkeys(operation["tool"]["name"] for operation in operations)),
    }
