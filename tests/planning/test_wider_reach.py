"""Stock that the chosen setups leave, and that none of them gets at as it stands."""

import math
from dataclasses import replace

import pytest

from capp.pipeline.intake import prepare
from capp.pipeline.stages import build_tree, find_options, find_removal, finish_plan, optimise
from tests.planning.support import removed, undone
from tests.shapes import box, cut, moved, rounded_box, write_step


def without_its_side_pocket(folder, **job):
    """The plan of a block, finished from two setups on three axes that have missed the pocket in its end."""
    pocket = moved(rounded_box((12, 14, 3), 5, (-26, 8, 0)), (0, 1, 0), 90)
    brief = prepare(write_step(cut(box((40, 30, 30)), pocket), folder / "block.step"), **job)
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)
    upright = [one for one in options.candidates if abs(one.mount[2]) == 1 or one.role == "side"]
    machining = optimise(replace(options, candidates=upright), removal, tree, brief)
    missed = undone(machining, lambda one: one.action.direction == (-1, 0, 0))
    mill = next(one for one in brief.shop.machines if one.id == "vmc")
    runs = tuple(replace(run, candidate=replace(run.candidate, machine=mill)) for run in missed.setups)
    assert len(runs) == 2
    return finish_plan(replace(missed, setups=runs), options, tree, brief)


def test_a_setup_moves_to_five_axes_and_says_why(tmp_path):
    plan = without_its_side_pocket(tmp_path, objective="time")
    (tilting,) = (setup for setup in plan.setups if setup.machine.axes == 5)
    assert (plan.status, len(plan.setups)) == ("complete", 2)
    assert f"It takes the {tilting.machine.name} to reach all of P1." in tilting.reason


def test_a_three_axis_shop_adds_a_setup(tmp_path):
    plan = without_its_side_pocket(tmp_path, shop="three_axis")
    assert (plan.status, len(plan.setups)) == ("complete", 3)
    assert removed(plan.setups[-1].operations) == pytest.approx((12 * 14 - (4 - math.pi) * 5**2) * 3, rel=0.01)
