import json
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import capp
from capp.plans.serial import plan_json
from tests.planning.support import PLATE_VOLUME, operations_on, planned, plate, processes, removed
from tests.shapes import box, cone, cut, cylinder, fuse, moved, rounded_box, write_step


@pytest.fixture(scope="module")
def plan():
    return planned(plate())


def test_a_plate_is_finished_in_two_setups_with_few_tools(plan):
    assert (plan.status, len(plan.setups), plan.optimality.least_setups) == ("complete", 2, 2)
    assert len(plan.tools) <= 6


def test_the_volumes_add_up_to_blank_minus_part_without_overlap(plan):
    assert removed(plan.operations) == pytest.approx(math.prod(plan.blank.size) - PLATE_VOLUME, rel=5e-4)
    volumes = [operation.volume for operation in plan.operations if operation.volume]
    assert max((first & second).volume for first, second in combinations(volumes, 2)) < 0.01


def test_like_holes_are_drilled_in_one_operation(plan):
    (drilling,) = [operation for operation in operations_on(plan, "through hole") if operation.volume]
    assert (drilling.process, drilling.tool.diameter, len(drilling.features), len(drilling.holes)) == ("drill", 6, 4, 4)


def test_the_pocket_is_roughed_and_its_corners_get_a_tool_that_fits(plan):
    operations = [op for op in operations_on(plan, "pocket") if op.process != "face"]
    assert processes(operations)[:2] == ["rough_mill", "finish_mill"]
    assert 4 <= operations[-1].tool.diameter <= 8
    area = 30 * 20 - (4 - math.pi) * 16
    assert removed(operations) == pytest.approx(area * 5, abs=area * 0.02)


def test_the_blank_is_held_first_and_finished_faces_later(plan):
    first, second = plan.setups
    assert (first.hold.fixture.kind, first.hold.faces) == ("vise", ())
    assert second.hold.faces
    assert np.dot(first.work_zero.z, second.work_zero.z) == pytest.approx(-1)
    assert second.incoming.volume == pytest.approx(plan.blank.volume - removed(first.operations), rel=2e-3)


def test_the_tree_has_reasons_and_the_losing_sequences_keep_their_cost(plan):
    document = plan_json(plan)
    assert {edge["reason"] for edge in document["precedence"]} == {"opens_access"}
    sequences = next(entry for entry in document["processes"] if entry["feature"] == "H1")["sequences"]
    assert [one["name"] for one in sequences if one["chosen"]] == ["drill"]
    assert any(one["cost"] > 0 and one["why_not"] for one in sequences if not one["chosen"])


def test_a_setup_says_why_its_rivals_lost(plan):
    rivals = plan.setups[0].rivals
    assert any("5-axis" in line and "a piece" in line for line in rivals)


def test_a_part_turned_and_moved_in_space_gets_the_same_plan(plan):
    other = planned(moved(plate(), (1, 2, 3), 57, (310, -45, 1200)))
    assert other.blank.name == plan.blank.name
    assert [(op.id, op.process, op.tool.id) for op in other.operations] == [
        (op.id, op.process, op.tool.id) for op in plan.operations
    ]
    assert [removed([op]) for op in other.operations] == pytest.approx(
        [removed([op]) for op in plan.operations], rel=5e-3
    )
    assert other.totals.cost_per_piece == pytest.approx(plan.totals.cost_per_piece, rel=1e-3)


def test_the_stages_called_one_by_one_give_the_same_plan_again(plan, tmp_path):
    brief = capp.prepare(write_step(plate(), tmp_path / "part.step"))
    tree, removal = capp.build_tree(brief), capp.find_removal(brief)
    options = capp.find_options(removal, brief)
    again = capp.finish_plan(capp.optimise(options, removal, tree, brief), options, tree, brief)
    assert json.dumps(plan_json(again)) == json.dumps(plan_json(plan))
    assert set(tree.graph().nodes) == {feature.id for feature in plan.features}


def test_a_sharp_corner_keeps_the_tools_radius_and_says_so():
    plan = planned(cut(box((90, 60, 15)), box((40, 30, 6), (25, 15, 9))))
    (left,) = [left for left in plan.unmachined if left.reason != "speck"]
    radius = min(op.tool.diameter for op in operations_on(plan, "pocket")) / 2
    assert (plan.status, len(plan.setups), left.reason, left.count) == ("partial", 2, "sharp_corner", 4)
    assert radius >= 1
    assert left.solid.volume == pytest.approx((4 - math.pi) * radius**2 * 6, rel=0.15)
    assert f"radius of {radius:g} mm" in left.message


def test_a_corner_that_is_sharp_from_above_is_milled_from_the_side():
    plan = planned(cut(box((60, 40, 20)), box((15, 10, 20), (45, 30, 0))))
    assert plan.status == "complete"
    assert any(abs(operation.direction[2]) < 1e-6 for operation in plan.operations)


def test_a_side_hole_takes_a_third_setup_which_is_the_least_on_three_axes():
    plan = planned(
        cut(
            box((60, 40, 20)),
            cylinder(6, 15, (0, 20, 10), (1, 0, 0)),
            cylinder(6, 8, (40, 20, 0)),
            cylinder(6, 8, (30, 20, 12)),
        )
    )
    assert (len(plan.setups), plan.optimality.least_on_its_machines, plan.optimality.least_setups) == (3, 3, 2)


def test_a_closed_cavity_is_listed_and_not_cut():
    plan = planned(cut(box((40, 30, 20)), cylinder(8, 6, (20, 15, 7))))
    (left,) = [left for left in plan.unmachined if left.reason != "speck"]
    assert (plan.status, left.reason) == ("partial", "undercut")
    assert left.solid.volume == pytest.approx(math.pi * 16 * 6, rel=0.01)


@pytest.mark.parametrize(
    ("size", "volume"), [("100x60x25", 150_000), ("4x2.5x1in", 10 * 25.4**3), ("82x52x13", 82 * 52 * 13)]
)
def test_a_blank_of_a_given_size(size, volume):
    plan = planned(plate(), blank=size)
    assert plan.status == "complete"
    assert removed(plan.operations) == pytest.approx(volume - PLATE_VOLUME, rel=1e-3)


def test_a_blank_that_is_too_small_is_refused():
    with pytest.raises(capp.InputError, match=r"80 × 50 × 12 mm: it has 10 mm where the part needs 12"):
        planned(plate(), blank="100x60x10")


def test_the_examples_plan_completely():
    plan = capp.plan(Path(__file__).parents[2] / "examples" / "bracket.step")
    assert (plan.status, len(plan.setups)) == ("complete", 2)


def test_a_block_with_stock_on_two_sides_only_is_cut_on_those_alone():
    plan = planned(box((40, 30, 12)), blank="40x30x20")
    assert plan.status == "complete" and len({face for op in plan.operations for face in op.faces}) == 2
    assert removed(plan.operations) == pytest.approx(40 * 30 * 8, rel=1e-3)


def test_jaws_stay_below_a_thin_flange_that_is_milled_from_above():
    plan = planned(fuse(box((100, 70, 5)), box((70, 40, 30), (15, 15, 5))), shop="three_axis")
    assert plan.status == "complete"


def test_shallow_pockets_are_cleaned_out_by_one_tool_of_their_corner_radius():
    pockets = (rounded_box((13, 9 + n % 3, 2), 2, (3 + 17 * (n % 4), 3 + 15 * (n // 4), 8)) for n in range(12))
    plan = planned(cut(box((70, 48, 10)), *pockets))
    sizes = sorted({op.tool.diameter for op in operations_on(plan, "pocket") if op.tool.type == "end_mill"})
    assert plan.status == "complete" and sizes[0] == 4 and not {5, 6} & set(sizes)


def test_a_setup_that_no_fixture_holds_is_named(tmp_path):
    shop = tmp_path / "shop.yaml"
    shop.write_text(
        "extends: three_axis\nreplace: [fixtures]\nfixtures: [{id: v, name: vise, kind: vise, max_opening: 200,"
        " jaw_width: 150, jaw_height: 40, min_grip: 3, setup_minutes: 8, load_minutes: 1}]"
    )
    # A cone has no two faces for the jaws, whichever way up it is.
    plan = planned(cone(16, 0, 3), shop=shop)
    assert plan.status == "partial" and any("No fixture of the shop holds" in text for text in plan.unmet)
