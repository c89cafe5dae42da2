"""The holds that whole plans get."""

from dataclasses import replace

import pytest

import capp
from capp.plans.evidence import evidence_in
from capp.plans.light_cuts import weak_holds
from capp.verification.forces import weak_grips
from tests.planning.support import planned
from tests.shapes import box, cut, cylinder, fuse, prism, rounded_box


def clamping(setup):
    return setup.hold.notes["clamping"]


@pytest.fixture(scope="module")
def tower():
    return planned(fuse(box((90, 60, 4)), box((10, 10, 14), (4, 25, 4))))


def test_a_plate_with_a_post_is_held_by_the_plate(tower):
    assert tower.status == "complete"
    assert clamping(tower.setups[1])["contact_mm2"] > 2 * 60 * 2
    assert all(operation.notes["hold_margin"] >= 2 for operation in tower.operations)
    assert not any("grip" in operation.cutting.limited_by for operation in tower.operations)


def test_a_weak_grip_gets_light_cuts_and_they_take_longer(tower):
    job = "choices: [{no_clamps: {at: [45, 0, 2]}}, {no_clamps: {at: [0, 30, 2]}}, {pin: {fixture: vise}}]"
    plan = planned(fuse(box((90, 60, 4)), box((10, 10, 14), (4, 25, 4))), job=job)
    light = [operation for operation in plan.operations if "grip" in operation.cutting.limited_by]
    assert light and all(2 <= operation.notes["hold_margin"] < 3 for operation in light)
    assert plan.totals.cycle_minutes > tower.totals.cycle_minutes


def test_a_thin_box_is_plugged_cut_lightly_and_warned_of():
    plan = planned(cut(rounded_box((80, 50, 25), 4.5), rounded_box((79, 49, 25), 4, (0.5, 0.5, 0.4))))
    assert (plan.setups[1].hold.fixture.kind, "Fill the cavity" in plan.setups[1].hold.note) == ("adhesive", True)
    assert all(any("thin wall" in one.cutting.limited_by for one in setup.operations) for setup in plan.setups)
    assert [any(f"thin {web}" in warning for warning in plan.warnings) for web in ("wall", "floor")] == [True, True]
    # The tools were chosen on the lighter cuts.
    lightened = [one for one in plan.operations if "thin wall" in one.cutting.limited_by]
    assert 1 / 1.5 < sum(one.estimated_minutes for one in lightened) / sum(one.minutes for one in lightened) < 1.5


def test_a_plate_is_bolted_on_by_its_tapped_holes():
    holes = (cylinder(5, 12, (x, y, 0)) for x in (10, 70) for y in (10, 40))
    job = "requirements: [{select: holes of 5 mm, thread: M6}]\nchoices: [{pin: {fixture: [bolted, vise_centring]}}]"
    flip = planned(cut(box((80, 50, 12)), *holes), job=job).setups[1]
    assert (flip.hold.fixture.kind, flip.hold.screws, "tapped holes" in flip.hold.note) == ("bolted", 4, True)


def test_a_part_hangs_on_tabs_until_a_last_pass_cuts_it_from_its_frame():
    plan = planned(prism([(0, 0), (40, 0), (50, 12), (30, 25), (0, 18)], 6), job="choices: [{pin: {fixture: tabs}}]")
    flip, last = plan.setups[1], plan.operations[-1]
    assert (plan.status, len(plan.setups), len(flip.hold.tabs), flip.hold.faces) == ("complete", 2, 4, ())
    assert (last.process, last.tool.type) == ("part_off", "end_mill")
    # The frame is at least 8 wide and as thick as the part, and is not turned into chips.
    assert last.volume.volume > 2 * (50 + 25) * 8 * 6 and last.minutes < 1


def test_steel_is_ground_on_a_magnet():
    job = "requirements: [{select: {at: [30, 20, 10]}, ra: 0.2}]"
    last = planned(box((60, 40, 10)), job=job, material="steel").setups[-1]
    assert (last.machine.kind, last.hold.fixture.kind) == ("grinder", "magnet")


def test_a_blank_for_3_plus_2_stands_in_a_self_centring_vise():
    holes = cylinder(6, 10, (0, 15, 20), (1, 0, 0)), cylinder(6, 10, (20, 0, 20), (0, 1, 0))
    plan = planned(cut(box((40, 30, 30)), *holes), job="choices: [{pin: {machine: five_axis}}]")
    first = plan.setups[0]
    assert first.hold.fixture.self_centring and "riser" not in first.hold.note
    assert {(-1, 0, 0), (0, -1, 0)} <= {operation.direction for operation in first.operations}


@pytest.fixture(scope="module")
def folder(tower, tmp_path_factory):
    path = tmp_path_factory.mktemp("tower")
    capp.write_plan(tower, path, step=False)
    return path


def faults_with(folder, change):
    evidence = evidence_in(folder)
    change(evidence.setups[1].record)
    return " ".join(weak_grips(evidence))


def test_verification_rejects_a_cut_that_is_too_heavy(folder):
    def heavier(setup):
        setup["operations"][0]["cutting"]["feed_mm_min"] *= 30

    assert faults_with(folder, lambda setup: None) == ""
    assert "times the force of operation 20.1" in faults_with(folder, heavier)


def test_verification_rejects_a_vise_that_is_too_loose_or_too_tight(folder):
    assert "the grip takes only" in faults_with(folder, lambda setup: setup["fixture"]["clamping"].update(force_n=500))
    assert "would dent" in faults_with(folder, lambda setup: setup["fixture"]["clamping"].update(force_n=90_000))


def test_verification_works_the_grip_out_for_a_plan_that_states_none(folder):
    def unstated(setup, factor):
        del setup["fixture"]["clamping"]
        setup["operations"][0]["cutting"]["feed_mm_min"] *= factor

    assert faults_with(folder, lambda setup: unstated(setup, 1)) == ""
    assert "the grip takes only" in faults_with(folder, lambda setup: unstated(setup, 30))


def test_a_grip_that_no_cut_is_light_enough_for_is_unmet(tower):
    first = tower.setups[0]
    weak = replace(first, hold=replace(first.hold, notes={"clamping": {"margin": 0.7}}))
    assert weak_holds(tower.setups) == []
    assert "Setup 10 does not hold" in weak_holds([weak])[0]


def test_the_setup_sheet_gives_the_clamping_force_and_the_margin(tower, folder):
    page, figures = (folder / "report.html").read_text("utf-8"), clamping(tower.setups[1])
    assert f"Tighten to <b>{figures['force_n'] / 1000:.1f} kN</b>" in page
    assert f"The grip holds <b>{figures['margin']:.1f}</b>" in page


def test_verification_asks_for_the_full_margin_of_two(folder):
    def loosened(margin):
        def change(setup):
            # Friction is all that holds, so the margin goes with the clamping force.
            figures = setup["fixture"]["clamping"]
            figures["force_n"] *= margin / figures["margin"]

        return change

    assert "and 2 is needed" in faults_with(folder, loosened(1.85))
    assert faults_with(folder, loosened(2.15)) == ""
