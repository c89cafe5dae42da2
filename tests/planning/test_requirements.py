import math

import pytest

import capp
from tests.planning.support import operations_on, planned, plate, processes, removed, setup_finishing
from tests.shapes import box, cut, cylinder, revolved


@pytest.fixture(scope="module")
def plan():
    holes = [cylinder(size, 20, (x, 35, 0)) for size, x in ((8, 10), (7, 24), (40, 60), (5, 95))]
    job = """
material: steel
requirements:
  - {select: holes of 8 mm, fit: H7}
  - {select: holes of 40 mm, fit: H6, ra: 0.2}
  - {select: holes of 5 mm, thread: M6}
"""
    return planned(cut(box((110, 70, 20)), *holes), job=job)


def test_each_hole_gets_the_processes_of_its_requirement(plan):
    assert plan.status == "complete"
    assert processes(operations_on(plan, "⌀7")) == ["drill"]
    drill, reamer = [op for op in operations_on(plan, "⌀8") if op.volume]
    assert (drill.tool.diameter < 8, reamer.process, reamer.tool.diameter) == (True, "ream", 8)
    assert processes(operations_on(plan, "⌀40"))[-1] in ("grind", "hone")
    tapping = [op for op in operations_on(plan, "⌀5") if op.process != "spot_drill"]
    assert [(op.process, op.tool.diameter) for op in tapping] == [("drill", 5), ("tap", 6)]


def test_the_reamers_volume_is_the_hole_less_its_predecessor(plan):
    drill, reamer = [op for op in operations_on(plan, "⌀8") if op.volume]
    length = reamer.volume.bounds[1, 2] - reamer.volume.bounds[0, 2]
    assert removed([reamer]) == pytest.approx(math.pi / 4 * (8**2 - drill.tool.diameter**2) * length, rel=0.05)


def test_each_requirement_has_a_gauge_and_a_setup_after_which_to_use_it(plan):
    assert len(plan.inspection) == 4
    assert all(check.gauge and check.after_setup is not None for check in plan.inspection)


def test_a_hardened_plate_is_ground_after_heat_treatment():
    job = (
        "material: tool steel\nhardness: 58 HRC\nrequirements: [{select: {at: [20, 20, 10]}, ra: 0.4, flatness: 0.02}]"
    )
    plan = planned(box((60, 40, 10)), job=job)
    grinding = plan.operations[-1]
    assert (plan.status, grinding.process) == ("complete", "grind")
    assert 0.05 < grinding.volume.volume / (60 * 40) < 0.3
    assert [step.kind for step in plan.route.steps][-3:] == ["heat_treatment", "setup", "inspection"]


def test_a_requirement_beyond_the_shop_makes_the_plan_partial():
    plan = planned(plate(), job="requirements: [{select: H1, tolerance: ±0.0002}]")
    assert (plan.status, [left for left in plan.unmachined if left.reason != "speck"]) == ("partial", [])
    assert "H1" in plan.unmet[0]


def test_a_tight_coaxiality_puts_two_bores_in_one_setup():
    holes = (cylinder(size, 14, (x, 20, 20), (1, 0, 0)) for size, x in ((12, 0), (16, 46)))
    part = cut(box((60, 40, 30)), *holes)
    job = "datums: {A: holes of 12 mm}\nrequirements: [{select: holes of 16 mm, coaxiality: ⌀0.03, datums: A}]"
    free, tied = planned(part), planned(part, job=job)
    assert setup_finishing(free, "⌀12") is not setup_finishing(free, "⌀16")
    assert (tied.status, setup_finishing(tied, "⌀12")) == ("complete", setup_finishing(tied, "⌀16"))


def test_coarse_and_fine_threads_of_one_size_get_their_own_taps():
    part = cut(box((50, 30, 12)), cylinder(6.8, 12, (12, 15, 0)), cylinder(7, 12, (36, 15, 0)))
    job = "requirements: [{select: holes of 6.8 mm, thread: M8}, {select: holes of 7 mm, thread: M8x1}]"
    plan = planned(part, job=job)
    assert plan.status == "complete"
    assert sorted(op.tool.pitch for op in plan.operations if op.process == "tap") == [1, 1.25]


def test_a_finish_that_a_counterbores_floor_or_a_sawn_face_cannot_have_is_unmet():
    part = cut(box((50, 30, 12)), cylinder(6, 12, (25, 15, 0)), cylinder(12, 5, (25, 15, 7)))
    job = "requirements: [{select: {at: [29.5, 15, 7]}, ra: 0.1}, {select: {at: [0, 15, 6]}, ra: 1.6}]"
    plan = planned(part, job=job, blank="50x30x12")
    assert (plan.status, len(plan.unmet)) == ("partial", 2)
    assert "no stock there" in plan.unmet[1]


def test_a_chuck_keeps_off_a_protected_diameter():
    shaft = revolved([(0, 0), (10, 0), (10, 20), (15, 20), (15, 40), (0, 40)])
    plan = planned(shaft, job="choices: [{no_clamps: {at: [15, 0, 30]}}]", blank="D35x44")
    assert plan.status == "complete" and not any("of the ⌀30" in setup.hold.note for setup in plan.setups)
    assert [setup.machine.kind for setup in plan.setups] == ["lathe", "lathe"]
    assert "of the ⌀20" in plan.setups[1].hold.note


def test_a_datum_face_is_made_first_and_seated_on():
    job = "datums: {A: {at: [40, 5, 0]}}\nrequirements: [{select: bottom of P1, parallelism: 0.03, datums: A}]"
    plan = planned(plate(), job=job)
    first, second = plan.setups
    assert (plan.status, first.work_zero.z, setup_finishing(plan, "pocket")) == ("complete", (0, 0, -1), second)
    assert "Seat on datum A" in second.work_zero_note


def test_a_journal_is_ground_and_a_stated_thread_turned():
    job = """
material: steel
requirements: [{select: {at: [10, 0, 10]}, fit: h5, ra: 0.2}, {select: {at: [6, 0, 40]}, thread: M12}]
"""
    plan = planned(revolved([(0, 0), (10, 0), (10, 20), (14, 20), (14, 30), (6, 30), (6, 50), (0, 50)]), job=job)
    assert plan.status == "complete"
    assert {"grind", "thread_turn"} <= set(processes(plan.operations))


def test_pins_and_bans_are_followed():
    job = """
choices:
  - {select: H1, pin: {direction: -z}}
  - {select: H2, forbid: {process: drill}}
  - {select: P1, pin: {tool: EM6}}
  - {skip: H3}
"""
    plan = planned(plate(), job=job)
    by_feature = {
        name: [op for op in plan.operations if name in op.features and op.process != "face"]
        for name in ("H1", "H2", "H3", "P1")
    }
    assert {op.direction for op in by_feature["H1"]} == {(0, 0, -1)}
    assert "drill" not in processes(by_feature["H2"])
    assert {op.tool.id for op in by_feature["P1"]} == {"EM6"}
    assert (by_feature["H3"], plan.unmet) == ([], ())
    assert [left.reason for left in plan.unmachined if left.reason != "speck"] == ["skipped"]


def test_an_added_precedence_and_a_face_kept_free_of_clamps():
    plan = planned(plate(), job="choices: [{select: H2, before: H1}, {no_clamps: {at: [40, 0, 6]}}]")
    starts = [next(n for n, op in enumerate(plan.operations) if name in op.features) for name in ("H2", "H1")]
    assert (plan.status, starts[0] < starts[1]) == ("complete", True)
    assert {abs(plan.part.faces[face].surface.axis[0]) for face in plan.setups[1].hold.faces} == {1}


def test_two_contradictory_pins_are_both_named():
    job = """choices:
  - {select: H1, pin: {direction: +z}}
  - {select: H1, pin: {direction: -z}}
  - {select: H2, pin: {direction: +z}}
"""
    with pytest.raises(capp.InputError) as refusal:
        planned(plate(), job=job)
    assert ["line 2" in str(refusal.value), "line 3" in str(refusal.value), "line 4" in str(refusal.value)] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize(("select", "status"), [("holes of 8 mm", "complete"), ("{at: [20, 15, 8]}", "partial")])
def test_a_finish_on_a_blind_hole_means_its_wall_unless_it_names_the_floor(select, status):
    part = cut(box((40, 30, 20)), cylinder(8, 12, (20, 15, 8)))
    plan = planned(part, job=f"requirements: [{{select: {select}, ra: 0.8}}]")
    assert plan.status == status
    assert any("floor stays" in text for text in plan.assumptions) == (status == "complete")
