"""The forecast of a setup's milling, and the last choice of its mills."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from capp.geometry.frames import Frame
from capp.pipeline.intake import prepare
from capp.pipeline.stages import build_tree, find_options, find_removal, optimise
from capp.plans.assembly import assemble
from capp.simulation.machining import machine
from capp.strategies.forecast.corners import InsideCorners
from capp.strategies.forecast.curtains import Curtains
from capp.strategies.forecast.lots import Kind, Lots, mean_thickness
from tests.shapes import box, cut, rounded_box, write_step

UP = np.array([0.0, 0.0, 1.0])


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    """60 x 40 x 12. From above, a pocket 30 x 20 x 6 with corners of R2. From below, a step 10 wide and 4 high."""
    shape = cut(box((60, 40, 12)), rounded_box((30, 20, 6), 2, (8, 10, 6)), box((10, 40, 4), (50, 0, 0)))
    brief = prepare(write_step(shape, tmp_path_factory.mktemp("part") / "block.step"), shop="three_axis", quantity=500)
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)
    machining = optimise(options, removal, tree, brief)
    return SimpleNamespace(
        survey=removal.survey,
        machining=machining,
        plan=assemble(machining, tree, options.finishes, brief),
        simulated=lambda decision: machine(decision, removal, tree, options.finishes, brief, lambda stage: None),
    )


def test_a_mill_leaves_the_difference_of_two_quarter_circles_in_a_rounded_corner(block):
    corners = InsideCorners.of(block.survey)
    upright = np.abs(corners.axis @ UP) > 0.99
    assert (corners.radius[upright], corners.length[upright]) == (pytest.approx([2] * 4), pytest.approx([6] * 4))
    assert corners.crescent(5.0)[upright] == pytest.approx((1 - math.pi / 4) * (5**2 - 2**2), rel=0.01)
    assert corners.girth(5.0)[upright] == pytest.approx(2 * (5 - 2) + math.pi / 2 * 2, rel=0.01)
    assert not corners.crescent(1.5)[upright].any()
    assert corners.radius_under((5 - 2) * (math.sqrt(2) - 1))[upright] == pytest.approx(5, rel=0.01)


def test_curtains_hang_from_the_outline_down_to_the_bottom_of_the_cut(block):
    curtains = Curtains.of(block.survey.part, block.survey.obstacle.bodies[0], UP, bottom=-1.0)
    # 1 mm below the whole outline, and 4 more on the three open sides of the step.
    assert curtains.area.sum() == pytest.approx(200 * 1 + (40 + 2 * 10) * 4, rel=0.01)


def test_the_mean_thickness_is_that_of_a_skin_and_a_third_of_a_cube():
    assert mean_thickness(0.3 * 1e4, 1e4) == pytest.approx(0.3, rel=0.01)
    assert mean_thickness(6.0**3, 0.0) == pytest.approx(2)


def test_a_mill_stays_down_between_near_pieces_unless_a_wall_parts_them(block):
    # Two in the pocket, one beyond its wall of 8 mm, and one far off.
    points = np.array([[10.0, 20, 9], [16, 20, 9], [-2, 20, 9], [100, 20, 9]])
    numbers = np.arange(4)
    lots = Lots.around(Kind.SKIN, numbers, numbers, points, 0.5, np.ones(4), np.ones((4, 3)))
    pieces, groups = lots.connected(Frame(), 8.0, np.eye(4, dtype=bool), block.survey.obstacle.bodies[0])
    assert (pieces.tolist(), groups.tolist()) == ([0, 1, 2, 3], [0, 0, 2, 3])


def test_the_small_mill_is_priced_on_the_corners_that_the_large_one_leaves(block):
    run = next(run for run in block.machining.setups if run.candidate.mount == (0, 0, 1))
    takes = {cut.take for shares in run.forecast.shares.values() for cut, _ in shares}
    large, small = (size(take.tool.diameter for take in takes if take.tool.type == "end_mill") for size in (max, min))
    own = [take for take in takes if take.tool.diameter == small]
    assert small <= 4 < large
    left = 4 * 6 * (1 - math.pi / 4) * ((large / 2) ** 2 - 2**2)
    assert sum(take.work.volume for take in own) == pytest.approx(left, rel=0.1)
    assert {take.work.count for take in own} == {4}


def test_each_operation_takes_about_the_time_on_which_it_was_chosen(block):
    ratios = [one.minutes / one.estimated_minutes for one in block.plan.operations]
    assert len(ratios) > 6
    assert 1 / 1.25 < min(ratios) < max(ratios) < 1.25


def test_a_mill_that_is_forecast_to_be_slow_gives_way_to_a_quicker_one(block):
    decision = block.machining.decision

    def slowest(item, at, method):
        ways = (way for other, way in decision.offers[item] if other is at and way.how is method.how)
        return max(ways, key=lambda way: way.minutes) if method.processes == ("rough_mill",) else method

    def roughing(work):
        return sum(method.minutes for _, method in work if method.processes == ("rough_mill",))

    at, work = decision.schedule.candidates[0]
    spoilt = tuple((item, slowest(item, at, method)) for item, method in work)
    assert roughing(spoilt) > 2 * roughing(work)
    (run,) = block.simulated(replace(decision, schedule=replace(decision.schedule, candidates=((at, spoilt),)))).setups
    assert roughing(run.work) < 1.2 * roughing(work)
    assert {one.action.tool for one in run.cuts} <= {one.action.tool for one in block.machining.setups[0].cuts}
