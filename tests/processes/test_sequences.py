import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.processes.sequences import with_other_tools
from capp.processes.values import Target

H7 = {"grade": 7, "lower": 0, "upper": 0.015}
POCKET = Target("milled", area=3000, volume=20000, depth=10, size=40)
SHAFT = Target("turned_outside", "lathe", diameter=40, depth=50, volume=20000)


def hole(diameter, depth=20, **more):
    return Target("hole", diameter=diameter, depth=depth, **{"reach": depth, **more})


def processes(found):
    return [step.process for step in found.sequences[0].steps if step.process != "spot_drill"]


def diameters(found):
    return [step.tool.diameter for step in found.sequences[0].steps if step.process != "spot_drill"]


def reasons(found):
    return {rejected.name: rejected.reason for rejected in found.rejected}


@pytest.mark.parametrize("material", ["aluminium", "steel", "stainless"])
def test_a_plain_hole_is_drilled_and_the_other_ways_are_kept(ways, material):
    found = ways(hole(8), material)
    assert (processes(found), diameters(found)) == (["drill"], [8])
    others = {sequence.name: sequence for sequence in found.sequences[1:]}
    assert {"drill and ream", "drill and bore", "helical mill"} <= others.keys()
    assert all(other.cost > 0 and other.why_not for other in others.values())


def test_the_reason_for_losing_follows_a_sequence_onto_another_scale_of_cost(ways):
    best = replace(ways(hole(8)).sequences[0], cost=2.0)
    dearer = replace(best, cost=3.5, beaten_at=2.0)
    assert (best.why_not, dearer.why_not) == ("", "it costs more than another sequence (3.50 against 2.00)")
    assert dearer.priced_beside(best, 10.0).why_not == "it costs more than another sequence (11.50 against 10.00)"
    # A rule's own words stay as they are, whatever figures they hold.
    avoided = replace(best, cost=1.0, objection="our-rule: too rough (3.2 against 1.6)").priced_beside(best, 10.0)
    assert (avoided.cost, avoided.why_not) == (9.0, "our-rule: too rough (3.2 against 1.6)")


def test_a_fit_is_drilled_under_size_and_reamed(ways):
    found = ways(hole(8, **H7))
    assert (processes(found), diameters(found)) == (["drill", "ream"], [7.8, 8])
    assert reasons(found)["drill"] == "it holds IT11, and IT7 is needed"
    assert "reaming-stock" in found.sequences[0].rule


def test_a_standard_reamer_is_not_used_outside_its_zone(ways):
    found = ways(hole(10, lower=0.040, upper=0.062))
    assert processes(found) == ["drill", "bore"]
    reamers = {sequence.steps[-1].tool for sequence in found.sequences if sequence.steps[-1].process == "ream"}
    assert [(tool.diameter, tool.owned) for tool in reamers] == [(10.05, False)]


def test_a_reamer_does_not_mend_a_position(ways):
    assert processes(ways(hole(8, **H7, position_tolerance=0.02))) in (["drill", "bore"], ["drill", "bore", "ream"])


def test_a_very_fine_bore_ends_in_grinding_or_honing(ways):
    found = ways(hole(40, 30, grade=6, ra=0.2), "steel")
    assert {sequence.steps[-1].process for sequence in found.sequences} == {"grind", "hone"}


def test_a_shop_without_the_machine_says_so(ways, shop):
    mills = replace(shop, machines=tuple(machine for machine in shop.machines if machine.kind == "mill"))
    found = ways(hole(40, 30, grade=6, ra=0.2), "steel", shop=mills)
    assert not found.sequences
    assert "has no hone" in reasons(found)["hone"] and "Ra 0.2 is needed" in reasons(found)["bore"]


@pytest.mark.parametrize("modelled", [4.917, 5, 6])
def test_m6_is_drilled_5_and_tapped(ways, modelled):
    found = ways(hole(modelled, 12, thread="M6"))
    assert (processes(found), diameters(found)) == (["drill", "tap"], [5, 6])
    assert found.sequences[0].steps[-2].offset == pytest.approx((modelled - 5) / 2)


def test_large_and_left_hand_threads_are_milled_or_turned(ways):
    assert processes(ways(hole(38.5, thread="M40x1.5"))) == ["helical_mill", "thread_mill"]
    assert processes(ways(hole(6.8, 12, thread="M8 LH")))[-1] == "thread_mill"
    assert processes(ways(replace(SHAFT, thread="M40x1.5"))) == ["rough_turn", "finish_turn", "thread_turn"]


def test_a_thread_that_cannot_be_in_the_hole_is_rejected(ways):
    found = ways(hole(10, thread="M6"))
    assert not found.sequences and "M6x1" in reasons(found)["tap"]


@pytest.mark.parametrize(
    ("depth", "tool", "tip"), [(15, "TAP-M6", 12 + 2.5), (14, "TAP-M6-B", 12 + 1.5), (13, "TM4.6", 12 + 0.5)]
)
def test_a_blind_thread_takes_the_tool_whose_lead_leaves_half_a_pitch_for_chips(ways, depth, tool, tip):
    last = ways(hole(5, depth, bottom="flat", thread="M6", thread_length=12)).sequences[0].steps[-1]
    assert (last.tool.id, last.depth) == (tool, tip)


def test_a_thread_to_the_very_floor_is_refused_with_the_depth_that_it_needs(ways):
    found = ways(hole(5, 12, bottom="flat", thread="M6", thread_length=12))
    assert not found.sequences and "the hole must be 15 mm deep" in reasons(found)["tap"]


def test_a_through_hole_is_drilled_far_enough_for_the_tap_to_pass(ways):
    *_, drill, tap = ways(hole(6.8, 10, thread="M8")).sequences[0].steps
    assert (tap.depth, drill.depth) == (10 + 2.5 * 1.25, 10 + 3 * 1.25)


@pytest.mark.parametrize(
    ("modelled", "thread", "drill", "tool"),
    [
        (11.11, "1/4 NPT", 11.1125, "TAP-1/4-18NPT"),
        (11.8, "G1/4", 11.8, "TAP-G1/4"),
        (13.157, "Rc1/4", 10.9, "TAP-Rc1/4"),
        (6.3, "M6 STI", 6.3, "TAP-M6-STI"),
        (6, "M7", 6, "TAP-M7x1"),
        (5.15, "M6", 5.159, "TAP-M6"),
    ],
)
def test_each_family_of_thread_has_its_own_drill_and_tap(ways, modelled, thread, drill, tool):
    found = ways(hole(modelled, 18, thread=thread))
    assert (diameters(found)[0], found.sequences[0].steps[-1].tool.id) == (pytest.approx(drill, abs=0.002), tool)


def test_a_taper_tap_goes_no_deeper_than_its_standard_length(ways):
    through = ways(hole(11.11, 18, thread="1/4 NPT", thread_length=18)).sequences[0].steps[-1]
    assert (through.process, through.depth) == ("tap", pytest.approx((0.4018 + 2.5 / 18) * 25.4, abs=0.01))
    assert "oversize" in reasons(ways(hole(11.11, 18, thread="1/4 NPT", thread_length=14)))["tap"]


def test_an_odd_thread_is_milled_with_a_stock_tool(ways):
    last = ways(hole(25.65, 8, thread="1.035-40")).sequences[0].steps[-1]
    assert (last.process, last.tool.owned, last.tool.tip_angle) == ("thread_mill", True, 60)
    assert ways(hole(21.285, 10, thread="M22x0.5")).sequences[0].steps[-1].process == "thread_mill"
    assert ways(hole(30.75, 20, thread="G1")).sequences[0].steps[-1].tool.tip_angle == 55


def test_a_drill_on_a_slope_gets_a_flat_and_in_half_a_hole_no_point(ways):
    def drilled(drop):
        return next(one for one in ways(hole(8, entry_drop=drop)).sequences if one.steps[-1].tool.type == "drill").steps

    assert [(step.process, step.depth) for step in drilled(4)] == [("start_flat", 4.1), ("drill", 20.3)]
    assert [step.tool.tip_angle for step in drilled(20)] == [180]


def test_another_tool_is_offered_only_where_it_fits(shop, rules):
    tools = [tool for tool in shop.tools if tool.id in ("EM8", "EM12", "D6.6-L", "DC6.5")]

    def offered(target):
        others = with_other_tools(target, tools, shop, shop.material("aluminium"), rules)
        return {step.tool.id for sequence in others for step in sequence.steps}

    assert offered(hole(11, 6, bottom="flat", pilot_diameter=6.6)) == {"EM8"}
    assert offered(hole(6.6)) == {"SD6", "D6.6-L"}


def test_counterbores_and_large_holes_are_milled_with_a_common_tool(ways):
    counterbore, large = ways(hole(11, 6, bottom="flat", pilot_diameter=6.6)), ways(hole(50, 10))
    assert processes(counterbore) == processes(large) == ["helical_mill"]
    assert diameters(counterbore) + diameters(large) == [6, 16]


def test_the_point_suits_the_bottom(ways):
    def drill(**bottom):
        tool = ways(hole(6, 10, **bottom)).sequences[0].steps[-1].tool
        return tool.tip_angle, tool.owned

    assert drill(bottom="cone", tip_angle=118) == (118, True)
    assert drill(bottom="cone", tip_angle=100) == (100, False)
    assert drill(bottom="flat") == drill(tip_room=0.2) == (180, True)


def test_deep_holes_are_spotted_or_piloted_and_too_deep_ones_refused(ways):
    assert [step.process for step in ways(hole(3, 30)).sequences[0].steps] == ["spot_drill", "peck_drill"]
    pilot, drill = ways(hole(3, 60)).sequences[0].steps
    assert (pilot.process, pilot.tool.diameter, pilot.depth, drill.depth) == ("pilot_drill", 3, 7.5, 60.3)
    too_deep = ways(hole(1, 60))
    assert not too_deep.sequences and "reaches 60.3 mm" in reasons(too_deep)["peck drill"]


def test_a_boring_bar_enters_the_drilled_hole(ways):
    found = ways(hole(45, 40, machine_kind="lathe"))
    assert processes(found) == ["drill", "rough_bore_turn", "finish_bore_turn"]
    assert diameters(found)[1] <= diameters(found)[0]


def test_the_blanks_offset_decides_on_roughing(ways):
    assert processes(ways(replace(POCKET, blank_offset=3))) == ["rough_mill", "finish_mill"]
    assert processes(ways(replace(POCKET, blank_offset=0.3))) == ["finish_mill"]
    assert processes(ways(replace(SHAFT, blank_offset=0.4))) == ["finish_turn"]


@pytest.mark.parametrize("machine", ["mill", "lathe"])
def test_a_cored_hole_is_never_drilled(ways, machine):
    found = ways(hole(30, blank_offset=3, machine_kind=machine), "cast_iron")
    assert found.sequences
    assert not any("drill" in step.process for sequence in found.sequences for step in sequence.steps)


def test_demands_add_and_remove_cuts(ways):
    assert processes(ways(replace(POCKET, ra=12.5))) == ["rough_mill"]
    assert processes(ways(POCKET)) == ["rough_mill", "finish_mill"]
    assert processes(ways(replace(POCKET, grade=7))) == ["rough_mill", "semi_finish_mill", "finish_mill"]


def test_only_what_hardening_spoils_is_finished_after_it(ways):
    fit = ways(replace(SHAFT, grade=6, hardness_hrc=60), "alloy_steel").sequences[0]
    assert [step.process for step in fit.steps if step.after_heat_treatment] == ["grind"]
    plain = ways(hole(8, hardness_hrc=60), "alloy_steel").sequences[0]
    assert not any(step.after_heat_treatment for step in plain.steps)


def test_spark_erosion_is_for_demanded_corners_in_metal(ways, shop):
    assert not any("EDM" in sequence.name for sequence in ways(POCKET).sequences)
    sharp = replace(POCKET, sharp_corners=True)
    assert processes(ways(sharp))[-1] == "wire_edm"
    assert processes(ways(replace(sharp, bottom="flat")))[-1] == "sinker_edm"
    plastic = next(material for material in shop.materials if not material.conductive)
    assert not ways(sharp, plastic.id).sequences


def test_equal_targets_are_searched_once(ways):
    assert ways(hole(9)) is ways(hole(9))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.builds(
        hole,
        st.one_of(st.floats(0.1, 120), st.integers(2, 60).map(lambda half: half / 2)),
        st.floats(0.2, 150),
        machine_kind=st.sampled_from(["mill", "lathe"]),
        bottom=st.sampled_from(["through", "flat", "cone"]),
        tip_angle=st.sampled_from([90, 118, 140]),
        tip_room=st.sampled_from([math.inf, 0, 2]),
        grade=st.sampled_from([None, 5, 7, 9]),
        ra=st.sampled_from([None, 0.2, 1.6]),
        hardness_hrc=st.sampled_from([None, None, 58]),
        blank_offset=st.sampled_from([None, None, None, 0.04, 0.3]),
    )
)
def test_every_chain_adds_up_and_every_tool_fits(ways, target):
    found = ways(target, "alloy_steel")
    assert found.sequences or all(rejected.reason for rejected in found.rejected)
    for sequence in found.sequences:
        steps = [step for step in sequence.steps if step.process not in ("spot_drill", "pilot_drill")]
        start = target.diameter / 2 if target.blank_offset is None else target.blank_offset
        offsets = [start, *(step.offset for step in steps)]
        taken = [before - after for before, after in zip(offsets, offsets[1:], strict=False)]
        assert min(taken) > 0 and sum(taken) == pytest.approx(start)
        assert [step.after_heat_treatment for step in steps] == sorted(step.after_heat_treatment for step in steps)
        assert sequence.grade <= (target.grade or 18) and sequence.ra <= (target.ra or 3.2)
        for step in steps:
            tool, made = step.tool, target.diameter - 2 * step.offset
            assert tool.reach >= min(target.reach, step.depth) - 1e-6
            assert tool.reach <= {"end_mill": 12, "reamer": 20, "drill": 40}.get(tool.type, 1e9) * tool.diameter + 1e-6
            if tool.type in ("drill", "reamer", "boring", "hone"):
                assert tool.diameter == pytest.approx(made, abs=0.06001)
            else:
                assert tool.diameter < made


def test_the_rejected_process_that_comes_closest_is_the_first(ways):
    found = ways(hole(8, grade=2, ra=0.02))
    names = [rejected.name for rejected in found.rejected]
    assert not found.sequences
    assert names.index("hone") < names.index("ream") < names.index("drill")


@pytest.mark.parametrize(("rim", "overrun"), [(0.6, 0.3), (0.3, 0.2)])
def test_a_drill_runs_on_no_further_than_its_rim_and_its_own_point_have_room(ways, rim, overrun):
    # Under the middle there is room for any point. A drill breaks through by 0.3, and stays 0.1 from the wall.
    found = ways(hole(8, tip_room=5, ring_rooms=((1.0, rim), (0.0, 5))))
    assert found.sequences[0].steps[-1].depth == pytest.approx(20 + overrun)


def test_another_drill_is_offered_with_another_spot_drill_too(shop, rules):
    tools = {tool.id: tool for tool in shop.tools}
    target, material = hole(5, 12, bottom="cone", tip_angle=118), shop.material("aluminium")
    found = with_other_tools(target, [tools["D5-L"]], shop, material, rules, besides=[tools["SD10-L"]])
    assert {("SD10-L", "D5"), ("SD10-L", "D5-L")} <= {tuple(step.tool.id for step in one.steps) for one in found}
