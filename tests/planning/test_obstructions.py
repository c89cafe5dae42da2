from types import SimpleNamespace

import numpy as np
import pytest

from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.pipeline.intake import prepare
from capp.pipeline.stages import find_removal
from capp.simulation.obstructions import obstruction_of
from capp.workholding.candidate_setup import CandidateSetup
from tests.planning.support import planned
from tests.shapes import box, cut, write_step


def block(low, high):
    return Solid.box(Frame(), np.array(low, float), np.array(high, float))


@pytest.fixture(scope="module")
def brief_and_removal(tmp_path_factory):
    brief = prepare(write_step(box((40, 30, 20)), tmp_path_factory.mktemp("part") / "block.step"), shop="three_axis")
    return brief, find_removal(brief)


def why_a_skin_stays(brief_and_removal, jaw_top, later_stock=None):
    """The skin is on the block's +X side, from 5 to 15 up. The tool comes from above."""
    brief, removal = brief_and_removal
    mill = next(machine for machine in brief.shop.machines if machine.kind == "mill")
    jaws = Solid.union([block((-10, 0, -5), (0, 30, jaw_top)), block((40.3, 0, -5), (50, 30, jaw_top))])
    hold = SimpleNamespace(jaws=jaws, frame=Frame(), fixture=SimpleNamespace(kind="vise", name="vise"))
    upright = SimpleNamespace(candidate=CandidateSetup("up", mill, (0, 0, 1), "first"), hold=hold, cuts=[])
    lying = CandidateSetup("lying", mill, (-1, 0, 0), "side")
    later = [SimpleNamespace(candidate=lying, hold=hold, cuts=[SimpleNamespace(volume=later_stock)])] * bool(
        later_stock
    )
    machining = SimpleNamespace(workpiece=SimpleNamespace(removal=removal), setups=[upright, *later], unheld=[])
    return obstruction_of(block((39, 5, 5), (40.3, 25, 15)) - removal.solid, [], machining)


def test_the_jaw_in_the_way_is_named(brief_and_removal):
    assert "setup 10 it is blocked by the jaw on the +X side" in why_a_skin_stays(brief_and_removal, jaw_top=18)


def test_stock_that_goes_later_is_named(brief_and_removal):
    overhang = block((40, -5, 16), (46, 35, 20))
    assert "the stock that setup 20 takes off" in why_a_skin_stays(brief_and_removal, 2, overhang)


def test_nothing_is_blamed_that_is_not_in_the_way(brief_and_removal):
    assert why_a_skin_stays(brief_and_removal, jaw_top=2) == ""


def test_a_crack_is_too_narrow_wherever_it_lies():
    plan = planned(cut(box((30, 20, 10)), box((0.08, 8, 6), (15, 6, 4))), shop="three_axis")
    assert [left.reason for left in plan.unmachined] == ["too_narrow"]
