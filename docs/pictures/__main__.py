"""Remakes the manual's pictures: python -m docs.pictures"""

import json
import tempfile
from pathlib import Path

import capp
from docs.pictures import screenshots, sections

ROOT = Path(__file__).parents[2]
IMAGES, PART = ROOT / "docs" / "images", ROOT / "examples" / "motor_plate.step"
QUANTITY, REAMED_HOLE, ITS_DIAMETER = 50, "H2", 5


def draw(folder, volumes):
    plan = json.loads((folder / "plan.json").read_bytes())
    listed = json.loads((volumes / "volumes.json").read_bytes())["volumes"]
    sequences = (one for entry in plan["processes"] if entry["feature"] == REAMED_HOLE for one in entry["sequences"])
    chosen = next(one for one in sequences if one["chosen"])
    sections.features(plan, folder).write(IMAGES / "features.svg")
    sections.cutting_volumes(listed, volumes).write(IMAGES / "volumes.svg")
    sections.backward_sequence(chosen["steps"], ITS_DIAMETER).write(IMAGES / "sequence.svg")
    sections.setups(plan, folder).write(IMAGES / "setups.svg")
    screenshots.of_report(plan, folder, IMAGES)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder, volumes = Path(scratch) / "plan", Path(scratch) / "volumes"
        capp.write_plan(capp.plan(PART, quantity=QUANTITY), folder, step=False)
        capp.volumes(PART, volumes, step=False)
        draw(folder, volumes)
        screenshots.of_app(Path(scratch), IMAGES)


if __name__ == "__main__":
    main()
