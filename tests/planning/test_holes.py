"""Holes as a machinist would make them, and the faults that verification finds in them."""

import math
from dataclasses import replace

import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.collections import HArray1_gp_Pnt
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Pnt, gp_Vec

import capp
from capp.plans.evidence import evidence_of
from capp.verification.holes import hole_faults
from tests.planning.support import operations_on, planned
from tests.shapes import box, cut, cylinder, moved, prism, revolved, write_step

# The height of a 118° point for each millimetre of radius.
POINT = math.tan(math.radians(31))
TOP = 25


def hole(x, y, *profile):
    """`profile` has (diameter, depth) from the top down, and ends on the axis or at a flat floor."""
    corners = [(0, TOP), *((diameter / 2, TOP - depth) for diameter, depth in profile)]
    closed = corners if not profile[-1][0] else [*corners, (0, corners[-1][1])]
    return moved(revolved(closed), shift=(x, y, 0))


def drilled(diameter, depth, start=0):
    return (diameter, start), (diameter, depth), (0, depth + diameter / 2 * POINT)


def spline_circle(x, y):
    """Through ten points of a ⌀6 circle, which leaves it some hundredths off round."""
    points = HArray1_gp_Pnt(1, 10)
    for n in range(10):
        points.SetValue(n + 1, gp_Pnt(x + 3 * math.cos(n * math.pi / 5), y + 3 * math.sin(n * math.pi / 5), 0))
    curve = GeomAPI_Interpolate(points, True, 1e-6)
    curve.Perform()
    face = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve.Curve()).Edge()).Wire())
    return BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, TOP)).Shape()


def at(plan, x, y):
    """The operations in the hole there, each with that hole's place in its lists."""
    return [
        (operation, index)
        for operation in plan.operations
        for index, one in enumerate(operation.holes)
        if math.dist(one.top[:2], (x, y)) < 0.1 and operation.process != "spot_drill"
    ]


def tools_at(plan, x, y):
    return [operation.tool.id for operation, _ in at(plan, x, y)]


def faults(plan, operation, record=(), without=None, **action):
    """What the check of holes finds once this operation is changed, or another is left out."""
    evidence = evidence_of(plan)

    def changed(one):
        if one.id != operation.id:
            return one
        entries = {key: value for key, value in {**one.record, **dict(record)}.items() if value is not None}
        return replace(one, action=replace(one.action, **action), record=entries, process=entries["process"])

    setups = tuple(
        replace(setup, operations=tuple(changed(one) for one in setup.operations if one.id != without))
        for setup in evidence.setups
    )
    return "\n".join(hole_faults(replace(evidence, setups=setups)))


def deeper(operation, by):
    return tuple(tuple(p - by * d for p, d in zip(tip, operation.direction, strict=True)) for tip in operation.tips)


@pytest.fixture(scope="module")
def tapped():
    holes = (
        hole(10, 10, *drilled(5, 15)),
        hole(25, 10, *drilled(6, 15)),
        hole(40, 10, *drilled(4.917, 15)),
        hole(55, 10, (6, 0), (6, 12), *drilled(5, 17, start=12)),
        hole(70, 10, (6.5, 0), *drilled(5, 15, start=0.75)),
        hole(10, 30, (6, 0), (6, 15)),
        hole(25, 30, (6.8, 0), (6.8, TOP)),
        hole(55, 30, (11.85, 0), *drilled(11.1, 20, start=12)),
    )
    walls = ((12.5, 10), (28, 10), (42.46, 10), (58, 10), (72.5, 10), (13, 30))
    job = "requirements:\n" + "".join(
        f"- {{select: {{at: [{x}, {y}, 20]}}, thread: M6, thread_length: 12}}\n" for x, y in walls
    )
    job += "- {select: holes of 6.8 mm, thread: M8}\n- {select: holes of 11.1 mm, thread: 1/4-18 NPT}\n"
    return planned(cut(box((80, 42, TOP)), *holes), job=job)


@pytest.fixture(scope="module")
def awkward():
    holes = (
        box((20, 70, 8), (100, 0, TOP - 8)),
        hole(100, 15, (8, 0), (8, TOP)),
        hole(10, 10, *drilled(7, 12)),
        hole(25, 10, (7, 0), (7, 12)),
        hole(40, 10, (7, 0), (7, TOP)),
        spline_circle(55, 10),
        hole(75, 12, (13, 0), (6.6, 3.2), (6.6, TOP)),
        hole(25, 45, (38, 0), (36, 1), (36, 5)),
        cut(cylinder(21, 3, (70, 35, TOP - 3)), cylinder(13, 3, (70, 35, TOP - 3))),
        hole(70, 35, (9, 0), (9, TOP)),
    )
    return planned(cut(box((120, 70, TOP)), *holes), job="requirements: [{select: holes of 7 mm, fit: H7}]")


@pytest.fixture(scope="module")
def manifold():
    along_x = (1, 0, 0)
    holes = (
        cylinder(10, 105, (0, 15, 12), along_x),
        cylinder(10, 24, (40, 15, 0)),
        cylinder(4, 120, (0, 40, 12), along_x),
        cylinder(8, 24, (70, 44, 0)),
        prism([(0, 50), (8, 66), (0, 66)], 24),
        cylinder(6, 20, (0, 58, 12), along_x),
    )
    return planned(cut(box((120, 66, 24)), *holes), shop="three_axis")


def test_m6_gets_one_drill_and_one_tap_however_it_is_modelled(tapped):
    assert tapped.status == "complete"
    ways = [at(tapped, x, 10) for x in (10, 25, 40, 55, 70)]
    assert {tuple((operation.id, operation.tool.id) for operation, _ in way) for way in ways} == {
        ((ways[0][0][0].id, "D5"), (ways[0][1][0].id, "TAP-M6"))
    }


@pytest.mark.parametrize("place", [(10, 10), (25, 10), (55, 10), (70, 10), (10, 30)])
def test_a_tap_stops_at_the_thread_and_its_lead(tapped, place):
    tap, index = at(tapped, *place)[-1]
    assert tap.tips[index][2] == pytest.approx(TOP - 12 - 2.5, abs=1e-3)
    assert (tap.notes["depths"][index], tap.notes["thread_lengths"][index]) == (14.5, 12)


def test_a_thread_that_is_drawn_at_its_major_diameter_is_the_taps_volume(tapped):
    rings = math.pi * (3**2 - 2.5**2) * (15 + 12 + 15)
    assert at(tapped, 25, 10)[-1][0].volume.volume == pytest.approx(rings, rel=0.02)
    assert any("stays ⌀5" in line for line in tapped.assumptions)


def test_a_through_tap_passes_out_and_its_drill_further(tapped):
    (drill, _), (tap, _) = at(tapped, 25, 30)
    point = 3.4 / math.tan(math.radians(drill.tool.tip_angle / 2))
    assert tap.notes["depths"] == [TOP + 2.5 * 1.25]
    assert drill.notes["depths"] == [pytest.approx(TOP + 3 * 1.25 + point, abs=0.01)]


def test_a_tap_drill_stops_where_its_rim_would_strike_a_cross_hole():
    crossing = cylinder(4.2, 17.5, (0, 15, 12), (1, 0, 0)), hole(17.5, 15, *drilled(4.2, 18))
    plan = planned(cut(box((40, 30, TOP)), *crossing), tap_likely=True)
    assert plan.status == "complete"
    assert [operation.tool.id for operation in plan.operations if operation.process == "tap"] == ["TAP-M5"] * 2


def test_a_tapered_port_is_drilled_and_thread_milled_to_its_standard_length(tapped):
    (drill, _), (mill, _) = at(tapped, 55, 30)
    assert (drill.tool.diameter, mill.process) == (pytest.approx(7 / 16 * 25.4), "thread_mill")
    assert mill.notes["thread_lengths"] == [pytest.approx(0.4018 * 25.4, abs=0.01)]


def test_verification_finds_the_faults_of_tapping(tapped):
    (drill, _), (tap, _) = at(tapped, 10, 30)
    assert faults(tapped, tap) == ""
    assert "runs onto the floor" in faults(tapped, tap, tips=deeper(tap, 0.5))
    assert "stops too soon for 12 mm" in faults(tapped, tap, {"depths": [12] * 6}, tips=deeper(tap, -2.5))
    assert "too little to cut" in faults(tapped, drill, tool=replace(drill.tool, diameter=5.8))
    assert "cut too short" in faults(tapped, tap, {"thread_lengths": [9] * 6})
    opened = [{"feature": "H9", "top": (0, 0, 0), "diameter": 6, "depth": 12, "through": True}]
    assert "H9 is open to its thread's major" in faults(
        tapped, at(tapped, 25, 30)[-1][0], {"thread": "M6", "holes": opened}
    )
    assert "no operation cuts the thread M6, 12 long" in faults(tapped, tap, without=tap.id)


def test_a_hole_across_a_step_is_drilled_before_the_step_is_milled(awkward):
    assert awkward.status == "complete"
    ((drill, _),) = at(awkward, 100, 15)
    step = next(feature.id for feature in awkward.features if feature.feature_class == "step")
    milling = next(operation for operation in awkward.operations if step in operation.features)
    assert awkward.operations.index(drill) < awkward.operations.index(milling)
    assert drill.volume.volume >= math.pi * 4**2 * TOP * 0.99 and not awkward.warnings


def test_a_fit_is_reamed_clear_of_its_floor_or_else_bored(awkward):
    (coned, first), (flat, _), (through, second) = (at(awkward, x, 10)[-1] for x in (10, 25, 40))
    assert (coned.process, flat.process, through.process) == ("ream", "bore", "ream")
    assert (coned.notes["depths"][first], through.notes["depths"][second]) == (12, TOP + 0.15 * 7)
    assert any("full size for 10.95 mm" in line for line in awkward.assumptions)
    assert "the reamer runs onto the floor" in faults(awkward, coned, tips=deeper(coned, 0.7))


def test_a_spline_circle_is_drilled(awkward):
    assert tools_at(awkward, 55, 10) == ["DC6"]
    assert any("off round" in line for line in awkward.assumptions)


def test_three_counterbores_share_one_end_mill():
    sizes = {12: 10, 32: 12, 54: 14.5}
    holes = (hole(x, 15, (size, 0), (size, 3), (5.5, 3), (5.5, TOP)) for x, size in sizes.items())
    plan = planned(cut(box((70, 30, TOP)), *holes))
    assert len({one.tool.id for one in plan.operations if one.process == "helical_mill"}) == 1
    assert [len(one.holes) for one in plan.operations if one.holes] == [3, 3]


def test_a_ring_groove_round_a_hole_is_milled(awkward):
    assert tools_at(awkward, 70, 35) == ["DC9"]
    groove = next(feature.id for feature in awkward.features if "ring groove" in feature.name)
    assert {operation.tool.type for operation in awkward.operations if groove in operation.features} == {"end_mill"}


def test_a_cone_is_plunged_with_a_wider_tool_or_timed_round_its_path(awkward):
    sink, chamfer = (next(f.id for f in awkward.features if words in f.name) for words in ("countersink", "chamfer"))
    for feature, diameter in ((sink, 13), (chamfer, 38)):
        (operation,) = (one for one in awkward.operations if feature in one.features)
        path = operation.cutting.cutting_minutes * operation.cutting.feed_mm_min
        assert operation.tool.diameter > diameter or path > math.pi * (diameter - operation.tool.diameter)
    cutting = {"cutting_minutes": 0.03, "feed_mm_min": 190}
    assert "too short for the tool to go round" in faults(awkward, operation, {"cutting": cutting})
    assert "is plunged for a cone of ⌀38" in faults(awkward, operation, {"cutting": cutting, "process": "countersink"})


def on(plan, words):
    (feature,) = (one.id for one in plan.features if words in one.name)
    return [one for one in plan.operations if feature in one.features and one.process != "spot_drill"]


def test_a_deep_hole_is_started_with_a_short_drill(manifold):
    pilot, drill = on(manifold, "through hole ⌀4")
    assert (pilot.process, pilot.tool.diameter, drill.tool.diameter) == ("pilot_drill", 4, 4)
    assert pilot.volume.volume == pytest.approx(math.pi * 2**2 * (10 + 2 * math.tan(math.radians(20)) / 3), rel=0.02)
    assert "with no pilot" in faults(manifold, drill, without=pilot.id)


def test_a_drill_halves_its_feed_where_it_crosses_a_hole_off_centre(manifold):
    drill = on(manifold, "through hole ⌀4")[-1]
    (((first, last),),) = drill.notes["half_feed"]
    # The ⌀8 hole takes the side of the wall over a chord of 2 √(4² - 2²), of which the ends are too slight to matter.
    assert (first + last) / 2 in (pytest.approx(70, abs=0.5), pytest.approx(50, abs=0.5))
    assert 4 < last - first < 2 * math.sqrt(12)
    assert "at its full feed" in faults(manifold, drill, {"half_feed": None})


def test_a_long_flat_bottomed_gallery_gets_a_stock_drill_and_a_cone(manifold):
    (drill,) = on(manifold, "blind hole ⌀10")
    assert (drill.tool.diameter, drill.tool.tip_angle, drill.tool.owned) == (10, 118, True)
    (left,) = (one for one in manifold.unmachined if one.reason != "speck")
    assert (left.reason, left.solid.volume) == ("drill_point", pytest.approx(2 / 3 * math.pi * 5**3 * POINT, rel=0.02))
    assert any("118° cone" in line and "102 mm deep" in line for line in manifold.assumptions)
    assert "made to order" in faults(manifold, drill, tool=replace(drill.tool, owned=False))
    assert "too small" in faults(manifold, drill, oversize=-0.2)


def test_no_drill_point_starts_on_a_slope(manifold):
    operations = on(manifold, "blind hole ⌀6")
    opening = operations[0]
    assert opening.tool.type == "end_mill" or opening.tool.tip_angle == 180
    pointed = replace(opening.tool, type="drill", diameter=6, tip_angle=118)
    assert "on a slope or an edge" in faults(manifold, opening, tool=pointed, tips=((20, 58, 12),))


def test_each_hole_runs_its_chosen_steps_in_about_their_time(tapped, awkward, manifold):
    for plan in (tapped, awkward, manifold):
        for process in plan.processes:
            own = [one for one in plan.operations if one.holes and process.feature in one.features]
            if own and process.chosen:
                assert [(step.process, step.tool.id) for step in process.chosen.steps] == [
                    (one.process, one.tool.id) for one in own
                ]
        assert all(1 / 1.5 < one.estimated_minutes / one.minutes < 1.5 for one in plan.operations if one.holes)


def holes_in(shape, folder, job=None):
    options = {}
    if job:
        options["job"] = folder / "job.yaml"
        options["job"].write_text(job, "utf-8")
    return capp.find_removal(capp.prepare(write_step(shape, folder / "part.step"), **options)).holes


def test_a_hole_too_long_for_any_drill_is_drilled_from_both_ends(tmp_path):
    holes = holes_in(cut(box((10, 10, 120)), cylinder(2, 120, (5, 5, 0))), tmp_path)
    assert [one.entries[0].depth for one in holes] == [60, 60]


def test_a_hole_that_is_threaded_from_both_ends_is_two_tapped_holes(tmp_path):
    shape = cut(box((20, 20, TOP)), hole(10, 10, (6, 0), (6, 8), (5, 8), (5, 17), (6, 17), (6, TOP)))
    holes = holes_in(shape, tmp_path, "requirements: [{select: counterbores, thread: M6}]")
    assert sorted((one.diameter, one.widest, len(one.entries), one.entries[0].direction[2]) for one in holes) == [
        (5, 6, 1, -1),
        (5, 6, 1, 1),
    ]


def test_taps_and_a_modelled_thread_are_named_after_the_thread(tapped):
    names = {operation.name for operation in tapped.operations if "thread" in operation.notes}
    assert {"Tap: 6 × M6x1", "Tap: M8x1.25"} <= names
    features = {feature.name for feature in tapped.features}
    assert {"thread M6x1, 12 deep", "blind hole ⌀5 × 17", "thread 1/4-18 NPT, 12 deep"} <= features
    assert not any("counterbore" in one.name for one in (*tapped.features, *tapped.operations))


def test_each_pin_asks_for_one_sequence_of_a_hole(awkward):
    holes = [one for one in awkward.processes if one.chosen and one.chosen.pin]
    assert max(len(one.alternatives.sequences) for one in holes) > 4
    for process in holes:
        pinned = [sequence for sequence in process.alternatives.sequences if sequence.pin]
        assert len({sequence.pin for sequence in pinned}) == len(pinned)
        for sequence in pinned:
            used = {name for step in sequence.steps for name in (step.process, step.tool.id)}
            assert sequence is process.chosen or {word for _, (word,) in sequence.pin} <= used


def test_an_inch_shop_does_not_take_a_metric_drill_to_save_the_spotting(tmp_path):
    shop = tmp_path / "shop.yaml"
    shop.write_text("preferred_system: inch\n", "utf-8")
    plan = planned(cut(box((30, 20, 10)), cylinder(0.201 * 25.4, 10, (15, 10, 0))), shop=shop)
    assert tools_at(plan, 15, 10) == ["D-#7"]


def test_a_hole_in_a_ring_is_drilled_from_outside_and_not_through_the_one_opposite():
    ring = cut(cylinder(90, 20), cylinder(80, 20), cylinder(4, 100, (-50, 0, 10), (1, 0, 0)))
    drills = [op for op in planned(ring, shop="large").operations if op.tool.type == "drill" and op.tool.diameter == 4]
    assert len(drills) == 2 and all(op.tool.reach < 60 for op in drills)


def test_a_floor_that_follows_a_large_diameter_is_drilled_with_its_hole():
    """Across ⌀3, a radius of 76 falls by 0.015 mm."""
    pocket = cut(cylinder(3, 10, (15, 10, 5)), cylinder(152, 20, (15, 0, 7 - 76), (0, 1, 0)))
    plan = planned(cut(box((30, 20, 10)), pocket))
    processes = {operation.process for operation in operations_on(plan, "hole")}
    assert processes and "surface_mill" not in {operation.process for operation in plan.operations}
    assert plan.status == "complete"
