import math

import pytest

from tests.planning.support import operations_on, planned, processes, removed
from tests.recognition.test_round_features import ridge
from tests.shapes import box, cut, cylinder, moved, prism, rounded_box


def angled_holes():
    axes = [(math.sin(0.6) * x, math.sin(0.6) * y, math.cos(0.6)) for x, y in ((1, 0), (0, 1), (-1, 0))]
    return cut(box((60, 60, 30)), *(cylinder(6, 30, (30 + 20 * x, 30 + 20 * y, 18), (x, y, z)) for x, y, z in axes))


def test_angled_holes_are_indexed_on_a_five_axis_machine():
    plan = planned(angled_holes())
    assert (plan.status, len(plan.setups), max(setup.machine.axes for setup in plan.setups)) == ("complete", 2, 5)


def test_a_three_axis_shop_tilts_the_workpiece_for_each():
    plan = planned(angled_holes(), shop="three_axis")
    assert (plan.status, len(plan.setups)) == ("complete", 5)
    assert sum("tilted 34.4°" in setup.work_zero_note for setup in plan.setups) == 3


def test_a_t_slot_is_opened_and_then_undercut():
    plan = planned(cut(box((120, 60, 30)), box((120, 10, 8), (0, 25, 22)), box((120, 18, 6), (0, 21, 16))))
    (undercut,) = [operation for operation in plan.operations if operation.process == "undercut_mill"]
    assert (plan.status, len(plan.setups), undercut.tool.type) == ("complete", 2, "t_slot")
    assert undercut.volume.volume == pytest.approx(2 * 4 * 6 * 120, rel=0.02)


def test_a_dovetail():
    flare = 4 / math.tan(math.radians(60))
    groove = prism([(-10 - flare, 0), (10 + flare, 0), (10, 4), (-10, 4)], 150, (0, 16, 0))
    plan = planned(moved(cut(box((60, 20, 150), (-30, 0, 0)), groove), (1, 0, 0), 90))
    (undercut,) = [operation for operation in plan.operations if operation.process == "undercut_mill"]
    assert (plan.status, undercut.tool.type) == ("complete", "dovetail")
    assert undercut.volume.volume == pytest.approx(flare * 4 * 150, rel=0.03)


def test_a_deep_narrow_slit_is_sawn():
    plan = planned(cut(box((40, 30, 20)), box((14, 30, 0.6), (26, 0, 10))))
    assert plan.status == "complete"
    assert "slitting_saw" in {operation.tool.type for operation in plan.operations}


def test_edm_cuts_a_corner_only_on_demand():
    window = cut(box((60, 50, 30)), box((20, 14, 30), (20, 18, 0)))
    assert "wire_edm" not in processes(planned(window).operations)
    plan = planned(window, job="choices: [{sharp_corners: {at: [20, 25, 15]}}]")
    assert (plan.operations[-1].process, plan.setups[-1].machine.kind) == ("wire_edm", "wire_edm")
    assert sum(left.solid.volume for left in plan.unmachined) < (4 - math.pi) * 0.13**2 * 30


def test_a_modelled_thread_is_drilled_and_thread_milled():
    plan = planned(cut(box((30, 24, 3), (-15, -12, 1.3)), cylinder(8.2, 8), ridge(4.1, 5, 1.5, 4)))
    assert plan.status == "complete"
    on_thread = [process for process in processes(operations_on(plan, "internal thread")) if process != "face"]
    assert on_thread[-2:] == ["drill", "thread_mill"]


def test_a_long_plate_is_clamped_and_a_thin_one_held_from_below():
    assert {setup.hold.fixture.kind for setup in planned(box((600, 300, 20))).setups} <= {"clamps", "bolted"}
    thin = planned(cut(box((200, 150, 2)), cylinder(10, 2, (100, 75, 0))))
    assert (thin.status, thin.setups[1].hold.fixture.kind) == ("complete", "vacuum")
    assert removed(thin.operations) == pytest.approx(thin.blank.volume - 200 * 150 * 2 + math.pi * 25 * 2, rel=1e-3)


def test_deep_narrow_slots_are_sawn():
    plan = planned(cut(box((60, 17, 25)), *(box((60, 3, 20), (0, 1 + 4 * n, 5)) for n in range(4))))
    sawing = [op for op in plan.operations if op.tool.type == "slitting_saw"]
    assert plan.status == "complete" and removed(sawing) == pytest.approx(4 * 60 * 3 * 20, rel=0.01)


def test_a_fine_v_groove_is_engraved_down_to_the_width_of_the_tip():
    """It is 0.4 wide and 0.4 deep, so a tip of 0.1 leaves a sixteenth of its section. Facing takes 0.012 of it."""
    groove = moved(prism([(9.8, 8), (10, 7.6), (10.2, 8)], 20, (0, 0, -20)), (1, 0, 0), 90)
    plan = planned(cut(box((30, 20, 8)), groove))
    (engraving,) = (one for one in plan.operations if one.process == "engrave")
    assert (engraving.tool.tip_diameter, len(plan.setups)) == (0.1, 2)
    assert engraving.volume.volume == pytest.approx((0.4 * 0.4 / 2 * 15 / 16 - 0.4 * 0.012) * 20, rel=0.03)


def test_a_skipped_hole_through_two_walls_leaves_the_pocket_between_them_open():
    tub = cut(box((40, 30, 16)), rounded_box((30, 20, 12), 5, (5, 5, 4)), cylinder(4, 40, (0, 15, 10), (1, 0, 0)))
    plan = planned(tub, job="choices: [{skip: {class: hole}}]", shop="three_axis")
    assert sum(left.solid.volume for left in plan.unmachined) == pytest.approx(math.pi * 2**2 * 10, rel=0.05)


def test_a_skipped_wide_hole_keeps_its_core():
    plan = planned(cut(box((70, 60, 8)), cylinder(40, 8, (35, 30, 0))), job="choices: [{skip: {class: hole}}]")
    assert sum(left.solid.volume for left in plan.unmachined) == pytest.approx(math.pi * 20**2 * 8, rel=0.02)
