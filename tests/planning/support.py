"""Planning a shape, and reading a plan."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path

import capp
from capp.geometry.solid import Solid
from capp.plans.evidence import evidence_of
from capp.verification.findings import findings
from tests.shapes import box, cut, cylinder, rounded_box, write_step

PLATE_VOLUME = 80 * 50 * 12 - (30 * 20 - (4 - math.pi) * 4**2) * 5 - 4 * math.pi * 3**2 * 12


def plate():
    """80 x 50 x 12, with a pocket 30 x 20 x 5 whose corners have a radius of 4, and four through holes of 6."""
    holes = (cylinder(6, 12, (x, y, 0)) for x in (8, 72) for y in (8, 42))
    return cut(box((80, 50, 12)), rounded_box((30, 20, 5), 4, (25, 15, 7)), *holes)


def planned(shape, job=None, blank=None, **options):
    """The plan of a shape, which has passed every check. `job` is a job file's text; `blank` may be a shape."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if job:
            options["job"] = folder / "job.yaml"
            options["job"].write_text(job, "utf-8")
        if blank is not None:
            options["blank"] = blank if isinstance(blank, str) else write_step(blank, folder / "blank.step")
        plan = capp.plan(write_step(shape, folder / "part.step"), **options)
    assert findings(evidence_of(plan)) == []
    return plan


def operations_on(plan, words):
    """The operations on the features that have these words in their name."""
    ids = {feature.id for feature in plan.features if words in feature.name}
    assert ids, [feature.name for feature in plan.features]
    return [operation for operation in plan.operations if ids & set(operation.features)]


def processes(operations):
    return [operation.process for operation in operations if operation.process != "spot_drill"]


def removed(operations):
    return sum(operation.volume.volume for operation in operations if operation.volume)


def setup_finishing(plan, words):
    last = operations_on(plan, words)[-1]
    return next(setup for setup in plan.setups if last in setup.operations)


def undone(machining, is_undone):
    """As if these cuts had failed."""
    volumes = [one.volume for run in machining.setups for one in run.cuts if is_undone(one) and one.volume]
    workpiece = machining.workpiece.copy()
    workpiece.leave(Solid.side_by_side([workpiece.stock, *volumes]))
    runs = (replace(run, cuts=tuple(one for one in run.cuts if not is_undone(one))) for run in machining.setups)
    return replace(machining, workpiece=workpiece, setups=tuple(run for run in runs if run.cuts))
