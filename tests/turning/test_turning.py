import math
from dataclasses import replace

import pytest

from capp.plans.evidence import evidence_of
from capp.verification.fixtures import fixture_faults
from capp.verification.turning import turning_faults
from tests.planning.support import operations_on, planned, processes, removed
from tests.shapes import box, cut, cylinder, fuse, prism, revolved

K6 = "material: steel\nrequirements: [{select: {class: turned, diameter: 20}, fit: k6}]\n"
NO_MILLS = "remove: {machines: [vmc, vmc_large, five_axis, mill_turn]}\n"


def shop(folder, text):
    path = folder / "shop.yaml"
    path.write_text(f"version: 1\n{text}", "utf-8")
    return path


def journals():
    return revolved([(0, 0), (10, 0), (10, 30), (12.5, 30), (12.5, 70), (10, 70), (10, 110), (0, 110)])


def bush():
    outside = [(20, 0), (20, 10), (15, 10), (15, 30), (13, 30), (13, 33), (15, 33), (15, 49), (14, 50)]
    return revolved([*outside, (6, 50), (6, 24), (7.5, 24), (7.5, 20), (6, 20), (6, 1), (7, 0)])


def with_operations(evidence, number, operations, **fixture):
    """The evidence with other operations in one setup, or other fields in its fixture."""
    setups = list(evidence.setups)
    record = {**setups[number].record, "fixture": {**setups[number].record["fixture"], **fixture}}
    setups[number] = replace(setups[number], operations=tuple(operations), record=record)
    return replace(evidence, setups=tuple(setups))


@pytest.fixture(scope="module")
def spacer():
    return planned(cut(cylinder(30, 20), cylinder(12, 20)), material="steel", quantity=100)


@pytest.fixture(scope="module")
def slender_pin():
    return planned(revolved([(0, 0), (5, 0), (5, 10), (3, 10), (3, 140), (0, 140)]), material="steel")


@pytest.fixture(scope="module")
def shaft():
    return planned(journals(), job=K6 + "choices: [{same_setup: {class: turned, diameter: 20}}]")


def test_a_spacer_is_parted_off_its_bar_and_charged_for_the_length_used(spacer):
    (setup,) = spacer.setups
    assert (spacer.status, setup.operations[-1].process, setup.operations[-1].tool.width) == ("complete", "part_off", 3)
    # 0.5 to face the front, 20 of part, 0.5 in case the back is faced, and the blade.
    assert spacer.blank.used_length == pytest.approx(24)
    kilograms = math.pi * 16**2 * 24 * spacer.material.density_g_cm3 / 1e6
    costs = spacer.route.costs.breakdown(100)
    assert costs["material"][1] == pytest.approx(kilograms * spacer.material.price_per_kg)
    assert "sawing" not in costs


def test_verification_refuses_a_bar_that_is_not_paid_for_or_not_parted_off(spacer):
    evidence = evidence_of(spacer)
    cheap = replace(evidence, record={**evidence.record, "blank": {**evidence.record["blank"], "used_length": 21}})
    assert list(turning_faults(cheap)) == [
        "each piece is charged 21 mm of bar, but its front and the blade take 23.5 mm"
    ]
    *before, parting = evidence.setups[0].operations
    late = replace(
        evidence,
        setups=(
            *with_operations(evidence, 0, before).setups,
            replace(evidence.setups[0], id="20", operations=(parting,)),
        ),
    )
    first, second = turning_faults(late)
    assert "does not part it off" in first and "wastes a bar end" in second


def test_verification_refuses_a_cut_after_the_part_has_dropped(spacer):
    evidence = evidence_of(spacer)
    *before, finishing, parting = evidence.setups[0].operations
    assert "no longer touches" in next(fixture_faults(with_operations(evidence, 0, [*before, parting, finishing])))


def test_a_slender_pin_is_turned_on_a_centre_and_faced_in_a_short_chucking(slender_pin):
    long, short = slender_pin.setups
    assert (slender_pin.status, long.hold.tailstock, short.hold.tailstock) == ("complete", True, False)
    assert [op.process for op in long.operations] == ["spot_drill", "rough_turn", "finish_turn", "part_off"]
    assert processes(short.operations) == ["rough_turn", "face_turn"]
    assert short.hold.notes["overhang"] < 2
    assert any("follow rest" in warning for warning in slender_pin.warnings)


def test_verification_refuses_slender_turning_without_its_centre(slender_pin):
    evidence = evidence_of(slender_pin)
    (*turning, parting), facing = (setup.operations for setup in evidence.setups)
    assert "with no tailstock" in next(
        turning_faults(with_operations(evidence, 0, [*turning, parting], tailstock=False))
    )
    in_one = with_operations(evidence, 0, [*turning, *facing, parting])
    assert "after the tailstock has gone" in next(turning_faults(replace(in_one, setups=in_one.setups[:1])))


def test_two_journals_in_one_chucking_take_a_tool_of_each_hand(shaft):
    finishing = [op for op in shaft.setups[0].operations if op.process == "finish_turn"]
    assert (shaft.status, sorted(op.tool.hand for op in finishing)) == ("complete", ["left", "right"])
    assert "groove_turn" not in processes(shaft.operations)
    # The tool ramps down from ⌀28 to ⌀20 at 30° behind the part, and its 20 mm holder clears the jaws.
    behind = 4 / math.tan(math.radians(30)) + 0.5
    assert shaft.blank.used_length == pytest.approx(5.5 + 110 + behind, abs=0.02)
    assert shaft.blank.size[2] - shaft.blank.grip == pytest.approx(shaft.blank.used_length + 21)


def test_every_cut_serves_a_feature_and_finishing_takes_only_its_allowance(shaft):
    assert all(op.features for op in shaft.operations)
    assert all(op.volume.thickness < 0.5 for op in shaft.operations if op.process in ("finish_turn", "face_turn"))


def test_verification_refuses_a_fit_that_a_blade_cuts(shaft):
    evidence = evidence_of(shaft)
    operations = evidence.setups[0].operations
    bladed = [replace(op, process="groove_turn") if op.process == "finish_turn" else op for op in operations]
    assert all(
        "a blade does not hold ⌀20 k6" in fault for fault in turning_faults(with_operations(evidence, 0, bladed))
    )
    assert list(turning_faults(with_operations(evidence, 0, bladed)))


def test_without_left_hand_tools_or_a_tailstock_the_far_journal_waits_for_the_second_chucking(tmp_path):
    lacking = "machines: [{id: lathe, tailstock: false}]\n" + NO_MILLS.replace(
        "}", ", tools: [OD-F0.4-LH, OD-F0.2-LH, OD-F0.05-LH]}"
    )
    plan = planned(journals(), job=K6, shop=shop(tmp_path, lacking))
    assert (plan.status, [setup.hold.tailstock for setup in plan.setups]) == ("complete", [False, False])
    assert all("finish_turn" in processes(setup.operations) for setup in plan.setups)
    assert "groove_turn" not in processes(plan.operations)


def test_a_shaft_runs_between_centres_and_loses_its_stubs_afterwards():
    plan = planned(journals(), job=K6 + "choices: [{select: {class: turned, diameter: 25}, pin: {fixture: centres}}]")
    first, *later = plan.setups
    assert (plan.status, first.hold.fixture.id, first.hold.tailstock) == ("complete", "centres", True)
    assert (plan.blank.used_length, [setup.hold.tailstock for setup in later]) == (0, [False, False])
    assert all("face_turn" in processes(setup.operations) for setup in later)


def test_a_standoff_comes_from_hexagon_bar_with_its_flats_as_drawn():
    corners = [
        (10 / math.sqrt(3) * math.cos(n * math.pi / 3), 10 / math.sqrt(3) * math.sin(n * math.pi / 3)) for n in range(6)
    ]
    plan = planned(cut(prism(corners, 30), cylinder(4.2, 30)), material="brass", quantity=200)
    assert (plan.status, plan.blank.stock.form, [s.machine.kind for s in plan.setups]) == (
        "complete",
        "hexagon_bar",
        ["lathe"],
    )
    assert not any(op.tool.type == "end_mill" for op in plan.operations)
    assert plan.blank.used_volume == pytest.approx(math.sqrt(3) / 2 * 10**2 * (0.5 + 30 + 0.5 + 1.5), rel=1e-3)


def test_a_grooved_bush_goes_from_the_bar_to_a_sub_spindle(tmp_path):
    twin = shop(tmp_path, "machines: [{id: lathe, sub_spindle: true}]\n" + NO_MILLS)
    plan = planned(bush(), shop=twin, quantity=50)
    first, second = plan.setups
    assert (plan.status, first.operations[-1].process, second.machine.id) == ("complete", "part_off", "lathe")
    assert (
        "sub-spindle" in second.hold.fixture.name and second.hold.fixture.load_minutes < first.hold.fixture.load_minutes
    )
    assert {operation.tool.use for operation in plan.operations} >= {"groove", "inside_groove"}
    solid = math.pi * (20**2 * 10 + 15**2 * 36 + 13**2 * 3 + (15**2 + 15 * 14 + 14**2) / 3)
    hollow = math.pi * (6**2 * 45 + 7.5**2 * 4 + (6**2 + 6 * 7 + 7**2) / 3)
    assert removed(plan.operations) == pytest.approx(plan.blank.volume - solid + hollow, rel=2e-3)


def test_a_ring_too_large_for_the_spindle_is_sawn_from_tube():
    ring = revolved([(47, 0), (58, 0), (58, 15), (55, 15), (55, 12), (51, 12), (51, 15), (47, 15)])
    plan = planned(ring, material="304")
    assert (plan.status, plan.blank.kind, plan.blank.used_length) == ("complete", "tube", 0)
    assert "face_groove" in {operation.tool.use for operation in plan.operations}
    assert not {"drill", "part_off"} & set(processes(plan.operations))


def test_a_blind_bore_gets_a_pilot_and_is_roughed_before_it_is_finished():
    plan = planned(cut(cylinder(60, 40), cylinder(40, 30, (0, 0, 10))))
    inside = [op for op in plan.operations if op.tool.type == "drill" or op.tool.use == "inside"]
    assert processes(inside) == ["drill", "rough_bore_turn", "finish_bore_turn"]
    assert inside[0].tool.diameter == 25 and all(op.features for op in inside)
    # The wall and the floor, 0.3 thick.
    assert inside[2].volume.volume == pytest.approx(math.pi * (20**2 * 30 - 19.7**2 * 29.7), rel=0.05)


def test_a_supported_shaft_keeps_to_its_bar_while_it_is_milled_from_the_side():
    rod = cut(cylinder(6, 54), box((2, 10, 28), (2, -5, 8)), cylinder(2, 5, (0, 0, 49)), cylinder(2, 5))
    plan = planned(rod, job="choices: [{pin: {machine: mill_turn}}]")
    assert (plan.status, plan.setups[0].hold.tailstock, len(plan.setups[1].incoming.pieces())) == ("complete", True, 1)
    drilled = [setup for setup in plan.setups if "drill" in processes(setup.operations)]
    assert len(drilled) == 2 and not any(setup.hold.tailstock for setup in drilled)


def test_a_shop_without_a_lathe_mills_a_disc():
    plan = planned(cut(cylinder(60, 10), cylinder(10, 10)), job="choices: [{forbid: {machine: lathe}}]")
    assert (plan.status, plan.blank.kind, plan.setups[0].hold.fixture.kind) == ("complete", "block", "vise")


def test_a_flat_along_the_whole_of_a_disc_is_not_milled_between_the_jaws():
    disc = cut(cylinder(100, 25), cylinder(40, 25), box((20, 100, 25), (35, -50, 0)))
    plan = planned(disc, job="choices: [{pin: {machine: mill_turn}}]")
    assert (plan.status, len(plan.setups)) == ("complete", 2)
    assert operations_on(plan, "turned")[0] in plan.setups[0].operations


def test_a_crank_pin_is_turned_off_centre_between_its_webs():
    webs = cylinder(50, 10, (0, 0, 30)), cylinder(16, 18, (14, 0, 40)), cylinder(50, 10, (0, 0, 58))
    plan = planned(fuse(cylinder(20, 30), *webs, cylinder(20, 30, (0, 0, 68))))
    (pin,) = [op for op in plan.operations if op.turning_origin and op.turning_origin[0] > 1]
    assert (plan.status, pin.process, pin.turning_origin[:2]) == ("complete", "groove_turn", pytest.approx((14, 0)))
    # The far side of a web is 25 + 14 from the pin's axis, and the pin's radius is 8.
    assert pin.tool.depth >= 31 and "14.00 mm off centre" in plan.setups[-1].hold.note


def test_a_mill_leaves_the_stub_alone_while_the_centre_is_in_it():
    plan = planned(cut(cylinder(6, 54), box((2, 10, 6), (2, -5, 48)), box((2, 10, 6), (2, -5, 0))))
    supported = [op for setup in plan.setups if setup.hold.tailstock for op in setup.operations]
    assert plan.status == "complete" and supported and all(op.turning_origin for op in supported)


def test_verification_refuses_turning_on_a_centre_that_is_not_yet_drilled(slender_pin):
    evidence = evidence_of(slender_pin)
    centre, rough, *rest = evidence.setups[0].operations
    assert "the centre is drilled later" in " ".join(
        turning_faults(with_operations(evidence, 0, [rough, centre, *rest]))
    )


def test_a_datum_does_not_put_turning_before_the_centre_drill():
    job = "datums: {A: {at: [3, 0, 100]}}\nrequirements: [{select: {at: [5, 0, 5]}, runout: 0.05, datums: [A]}]"
    plan = planned(revolved([(0, 0), (5, 0), (5, 10), (3, 10), (3, 140), (0, 140)]), job=job)
    assert plan.operations[0].name == "Centre drill the end"


@pytest.fixture(scope="module")
def flange():
    return planned(revolved([(20, 0), (60, 0), (60, 16), (32, 16), (32, 40), (20, 40)]), material="steel")


def test_a_flange_is_held_by_the_stock_of_its_neck_and_turned_from_both_ends(flange):
    # 1 mm to face on each end.
    assert (flange.status, flange.blank.size[2]) == ("complete", pytest.approx(42))
    assert [setup.machine.kind for setup in flange.setups] == ["lathe", "lathe"]


def test_the_optimiser_knows_the_time_of_each_turning_cut(flange, spacer, slender_pin):
    for operation in (*flange.operations, *spacer.operations, *slender_pin.operations):
        assert 1 / 1.5 < operation.minutes / operation.estimated_minutes < 1.5, operation.name


def test_a_ring_with_no_seat_outside_is_gripped_in_its_bore():
    plan = planned(revolved([(20, 0), (34, 0), (40, 10), (34, 20), (20, 20)]))
    hold = plan.setups[1].hold
    assert (plan.status, hold.in_bore, hold.fixture.kind) == ("complete", True, "chuck")
    assert "⌀40 bore from inside" in hold.note


def test_an_inside_blade_does_not_part_a_ring_off_its_bar():
    wall = [(16, 0), (18.5, 0), (18.5, 9), (16, 9), (16, 6), (17, 6), (17, 3), (16, 3)]
    plan = planned(revolved(wall))
    assert (plan.status, plan.setups[0].machine.kind) == ("complete", "lathe")
    # The groove is 1 deep and 3 wide, and may keep the 0.3 that boring leaves.
    assert (
        removed(one for one in plan.operations if one.tool.use == "inside_groove") < math.pi * (17**2 - 15.7**2) * 3.7
    )


def test_a_blade_takes_nothing_beyond_its_own_groove():
    outline = [(0, 0), (6, 0), (6, 20), (5, 20), (5, 23), (8, 23), (8, 30), (10, 30), (10, 40), (0, 40)]
    plan = planned(revolved(outline), job="choices: [{same_setup: {class: turned}}]")
    blades = [one for one in plan.operations if one.process == "groove_turn"]
    # No further from the groove at 20 to 23 than a blade's width and its run-out.
    assert blades and all(one.volume.bounds[0, 2] > 15 and one.volume.bounds[1, 2] < 35 for one in blades)
