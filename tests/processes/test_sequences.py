import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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
    assert "no machine" in reasons(found)["hone"] and "Ra 0.2 is needed" in reasons(found)["bore"]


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


def test_deep_holes_are_spotted_and_pecked_and_too_deep_ones_refused(ways):
    assert [step.process for step in ways(hole(3, 60)).sequences[0].steps] == ["spot_drill", "peck_drill"]
    too_deep = ways(hole(1, 60))
    assert not too_deep.sequences and "reaches 60 mm" in reasons(too_deep)["peck drill"]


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
        steps = [step for step in sequence.steps if step.process != "spot_drill"]
        start = target.diameter / 2 if target.blank_offset is None else target.blank_offset
        offsets = [start, *(step.offset for step in steps)]
        taken = [before - after for before, after in zip(offsets, offsets[1:], strict=False)]
        assert min(taken) > 0 and sum(taken) == pytest.approx(start)
        assert [step.after_heat_treatment for step in steps] == sorted(step.after_heat_treatment for step in steps)
        assert sequence.grade <= (target.grade or 18) and sequence.ra <= (target.ra or 3.2)
        for step in steps:
            tool, made = step.tool, target.diameter - 2 * step.offset
            assert tool.reach >= target.reach - 1e-6
            assert tool.reach <= {"end_mill": 12, "reamer": 20, "drill": 40}.get(tool.type, 1e9) * tool.diameter + 1e-6
            if tool.type in ("drill", "reamer", "boring", "hone"):
                assert tool.diameter == pytest.approx(made, abs=0.06001)
            else:
                assert tool.diameter < made
