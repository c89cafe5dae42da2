"""A pocket that the job has eroded cannot come before the milling machine's work."""

import capp

PART = """
part: die
material: steel
features:
  - {id: base, type: block, size: [50, 40, 25]}
  - {id: cavity, type: pocket, face: base.top, size: [20, 20], depth: 8, corner_radius: 5}
  - {id: seat, type: blind_hole, face: cavity.bottom, diameter: 6, depth: 8}
"""


def test_a_hole_in_the_floor_of_an_eroded_pocket_is_drilled_through_its_stock(tmp_path):
    (tmp_path / "die.yaml").write_text(PART)
    (tmp_path / "job.yaml").write_text("choices: [{select: cavity, pin: {process: sinker_edm}}]")
    plan = capp.plan(tmp_path / "die.yaml", job=tmp_path / "job.yaml")
    processes = [operation.process for operation in plan.operations]
    assert plan.status == "complete"
    assert processes.index("drill") < processes.index("sinker_edm")
