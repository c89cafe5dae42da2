"""The optimiser's choice of mills, and the sequences that the plan lists."""

import pytest

from capp.plans.serial import plan_json
from tests.planning.support import operations_on, planned, plate, processes, removed
from tests.shapes import box, cut, cylinder, rounded_box


def pocketed():
    """A pocket 60 x 40 x 8 with corners of R2, which a mill of 4 just makes."""
    return cut(box((80, 60, 14)), rounded_box((60, 40, 8), 2, (10, 10, 6)))


def sequences(plan, feature):
    return next(entry for entry in plan_json(plan)["processes"] if entry["feature"] == feature)["sequences"]


def mills_on(plan, words):
    return [operation.tool.diameter for operation in operations_on(plan, words)]


@pytest.fixture(scope="module")
def plan():
    return planned(pocketed())


def test_a_large_mill_takes_the_pocket_and_a_small_one_its_corners(plan):
    on_pocket = operations_on(plan, "pocket")
    assert processes(on_pocket) == ["rough_mill", "finish_mill", "rest_mill"]
    assert on_pocket[0].tool.diameter >= 10 and on_pocket[-1].tool.diameter == 4
    assert on_pocket[-1].name == "Rest mill: corners of pocket 60 × 40 × 8"


def test_the_chosen_sequence_is_the_operations(plan):
    (chosen,) = (one for one in sequences(plan, "P1") if one["chosen"])
    assert [(step["process"], step["tool"], step["offset"]) for step in chosen["steps"]] == [
        (op.process, op.tool.id, op.allowance) for op in operations_on(plan, "pocket")
    ]


def test_a_face_is_faced_with_a_face_mill_and_says_so(plan):
    (facing,) = operations_on(plan, "top face")
    (chosen,) = (one for one in sequences(plan, facing.features[0]) if one["chosen"])
    assert (facing.tool.type, chosen["steps"][0]["tool"]) == ("face_mill", facing.tool.id)


def test_the_outside_is_one_operation_with_a_short_name(plan):
    assert [op.name for op in operations_on(plan, "left face")] == [
        "Rough mill: outer profile",
        "Finish mill: outer profile",
    ]


def test_pinning_a_losing_sequence_gives_it_at_about_its_cost(plan):
    losing = next(one for one in sequences(plan, "P1") if not one["chosen"] and "tool" in one["pin"])
    pinned = planned(pocketed(), job=f"choices: [{{select: P1, pin: {losing['pin']}}}]")
    (chosen,) = (one for one in sequences(pinned, "P1") if one["chosen"])
    assert {step["tool"] for step in chosen["steps"]} == set(losing["pin"]["tool"])
    assert chosen["cost"] == pytest.approx(losing["cost"], rel=0.25)


def test_one_piece_spares_a_tool_that_a_large_batch_pays_for():
    """A mill of 8 makes the plate's R4 corners and all the rest. Setting a larger one pays only over many pieces."""
    assert set(mills_on(planned(plate()), "pocket")) == {8}
    assert max(mills_on(planned(plate(), quantity=500), "pocket")) > 8


def test_a_deep_slot_of_a_mills_own_width_is_roughed_and_finished_by_a_smaller_one():
    slot = operations_on(planned(cut(box((60, 40, 25)), rounded_box((30, 8, 20), 3.999, (15, 16, 5)))), "30 × 8")
    assert processes(slot) == ["rough_mill", "finish_mill"] and {op.tool.diameter for op in slot} == {6}


@pytest.mark.parametrize(("radius", "smallest"), [(1, 2), (2.5, 5)])
def test_a_sharp_corner_is_cut_down_to_the_radius_that_may_stay(radius, smallest, tmp_path):
    (tmp_path / "shop.yaml").write_text(f"extends: three_axis\ncorner_radius: {radius}")
    plan = planned(cut(box((70, 50, 12)), box((40, 25, 6), (15, 12, 6))), shop=tmp_path / "shop.yaml")
    assert 0.8 * smallest <= min(mills_on(plan, "pocket")) <= smallest


def test_the_order_rules_decide_the_order(tmp_path):
    (tmp_path / "rules.yaml").write_text("order: {drill: 15}")
    (tmp_path / "shop.yaml").write_text("rule_files: [rules.yaml]")
    usual, changed = (
        processes(one.setups[0].operations) for one in (planned(plate()), planned(plate(), shop=tmp_path / "shop.yaml"))
    )
    assert usual.index("drill") > usual.index("finish_mill")
    assert changed.index("face") < changed.index("drill") < changed.index("rough_mill")


def test_a_rule_can_name_a_class_of_feature(tmp_path):
    when = "feature_class == 'pocket' and tool.type == 'end_mill' and tool.diameter > 5"
    rule = {"id": "ours", "when": when, "then": "forbid"}
    (tmp_path / "rules.yaml").write_text(f"tool_choice: [{rule}]")
    (tmp_path / "shop.yaml").write_text("rule_files: [rules.yaml]")
    plan = planned(plate(), shop=tmp_path / "shop.yaml", quantity=100)
    assert plan.status == "complete" and set(mills_on(plan, "pocket")) == {5} and min(mills_on(plan, "left face")) > 5


def test_a_face_is_milled_where_the_job_forbids_facing():
    plan = planned(box((40, 30, 12)), job="choices: [{forbid: {process: face}}]")
    assert plan.status == "complete" and "face" not in processes(plan.operations)


def test_a_direction_for_the_whole_part_that_its_underside_breaks_is_reported():
    plan = planned(box((40, 30, 12)), job="choices: [{pin: {direction: +z}}]")
    assert plan.status == "partial"


def test_a_deep_open_slit_is_sawn_though_a_small_mill_fits():
    slit = cut(box((40, 30, 20)), box((42, 2, 12), (-1, 14, 9)))
    assert {op.tool.type for op in operations_on(planned(slit), "slot")} <= {"t_slot", "slitting_saw"}


def test_a_trough_is_roughed_in_steps_by_a_flat_mill():
    # Half a cylinder of 30 x 40 holds 14,137 mm³.
    trough = cut(box((60, 50, 25)), cylinder(30, 40, (10, 25, 25), (1, 0, 0)))
    flat = [op for op in planned(trough).operations if op.process == "rough_mill" and op.tool.type == "end_mill"]
    assert removed([op for op in flat if "outer profile" not in op.name]) > 0.7 * 14_137
