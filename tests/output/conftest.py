"""One small plate, planned once, with a hostile name and a hostile tool."""

import json
from dataclasses import replace

import pytest

import capp
from tests.planning.support import plate
from tests.shapes import write_step

PART_NAME = '</script><img src=x onerror="window.injected=1">&amp;'
TOOL_NAME = '=HYPERLINK("x","<b>y</b>")'
JOB = "material: aluminium\nquantity: 5\nrequirements:\n  - {select: holes of 6 mm, fit: H7}\n"


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    write_step(plate(), folder / "plate.step")
    (folder / "job.yaml").write_text(JOB, "utf-8")
    return folder


@pytest.fixture(scope="session")
def plan(inputs):
    made = capp.plan(inputs / "plate.step", job=inputs / "job.yaml", shop="three_axis")

    def renamed(operation):
        return (
            replace(operation, tool=replace(operation.tool, name=TOOL_NAME))
            if operation.process == "ream"
            else operation
        )

    setups = tuple(replace(setup, operations=tuple(map(renamed, setup.operations))) for setup in made.setups)
    return replace(made, part=replace(made.part, name=PART_NAME), setups=setups)


@pytest.fixture(scope="session")
def folder(plan, inputs, tmp_path_factory):
    path = tmp_path_factory.mktemp("plan")
    capp.write_plan(plan, path, job=inputs / "job.yaml")
    return path


@pytest.fixture(scope="session")
def document(folder):
    return json.loads((folder / "plan.json").read_text("utf-8"))


@pytest.fixture(scope="session")
def partial_folder(inputs, tmp_path_factory):
    """In inches, with the pocket left unmachined and a hardness that aluminium cannot take."""
    path = tmp_path_factory.mktemp("partial")
    job = inputs / "partial.yaml"
    job.write_text("hardness: 58 HRC\nchoices:\n  - {skip: pockets}\n", "utf-8")
    made = capp.plan(inputs / "plate.step", job=job, shop="three_axis")
    unread = replace(made, requirements=replace(made.requirements, unbound=("the note BREAK ALL EDGES",)))
    capp.write_plan(unread, path, step=False, units="inch")
    return path
