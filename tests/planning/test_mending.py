"""What becomes of a plan in which a cut was missed, a setup failed, or an operation fails the final check."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.pipeline.intake import prepare
from capp.pipeline.stages import build_tree, find_options, find_removal, finish_plan, optimise
from capp.pipeline.withdrawal import without_faulty_operations
from capp.plans.assembly import assemble
from capp.plans.evidence import evidence_of
from capp.reach.tool_fit import Action
from capp.simulation.machining import Machining
from capp.stock.setup_state import Cut, SetupState
from capp.verification.findings import findings
from capp.workholding.candidate_setup import CandidateSetup
from tests.planning.support import undone
from tests.shapes import box, cut, cylinder, rounded_box, write_step


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    """40 x 30 x 20, with a pocket 16 x 14 x 4 from above and a blind hole of 6 x 8 from one end."""
    shape = cut(box((40, 30, 20)), rounded_box((16, 14, 4), 5, (18, 8, 16)), cylinder(6, 8, (0, 15, 10), (1, 0, 0)))
    brief = prepare(write_step(shape, tmp_path_factory.mktemp("part") / "block.step"), shop="three_axis")
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)
    return SimpleNamespace(
        brief=brief,
        machining=optimise(options, removal, tree, brief),
        assembled=lambda machining: assemble(machining, tree, options.finishes, brief),
        finished=lambda machining: finish_plan(machining, options, tree, brief),
    )


def check(plan):
    return findings(evidence_of(plan))


def test_stock_that_was_missed_is_cut_in_the_setup_that_faces_it(block):
    def finishes_pocket(one):
        return one.process == "finish_mill" and one.volume.bounds[0, 2] > 15

    missed = undone(block.machining, finishes_pocket)
    assert block.assembled(missed).status == "partial"
    plan = block.finished(missed)
    (added,) = (one for one in plan.operations if one.process == "rest_mill")
    assert (plan.status, len(plan.setups), added.direction) == ("complete", 3, (0, 0, 1))
    assert added.tool.diameter <= 10 and added.estimated_minutes


def test_a_hole_that_failed_gets_a_further_setup(block):
    made = {item: way for item, way in block.machining.made.items() if len(item.samples)}
    failed = replace(undone(block.machining, lambda one: one.holes), made=made, at_stake=50.0)
    assert (len(failed.setups), block.assembled(failed).status) == (2, "partial")
    plan = block.finished(failed)
    assert (plan.status, len(plan.setups)) == ("complete", 3)
    assert {one.direction for one in plan.setups[-1].operations} == {(-1, 0, 0)}


def test_a_tool_whose_holder_strikes_costs_its_hole_and_not_the_plan(block):
    def too_short(one):
        tool = replace(one.action.tool, reach=3.0)
        return replace(one, action=replace(one.action, tool=tool)) if one.holes and one.volume else one

    runs = tuple(replace(run, cuts=tuple(map(too_short, run.cuts))) for run in block.machining.setups)
    machining = replace(block.machining, setups=runs)
    spoilt = block.assembled(machining)
    plan, faults = without_faulty_operations(machining, spoilt, check(spoilt), block.assembled, check)
    assert (faults, plan.status) == ([], "partial")
    assert sum(left.solid.volume for left in plan.unmachined) == pytest.approx(math.pi * 3**2 * 8, rel=0.02)
    assert any("failed the final check" in line and "listed as unmachined" in line for line in plan.unmet)


def test_a_flip_that_cannot_be_held_is_worth_another_round_however_long_the_first_took():
    def after(*unheld_roles):
        unheld = [SimpleNamespace(role=role) for role in unheld_roles]
        return Machining.is_worth_another_round(SimpleNamespace(at_stake=50, unheld=unheld), effort_so_far=10**8)

    assert (after("flip"), after("side"), after()) == (True, False, False)


def test_a_flip_that_cannot_be_held_is_not_tried_again_on_another_mill():
    def setup(role, machine, up):
        return CandidateSetup(f"{role} {machine} {up}", SimpleNamespace(id=machine, kind="mill"), (0, 0, up), role)

    kept = [setup("first", "small", -1), setup("flip", "small", 1), setup("side", "large", -1)]
    flips = [setup("flip", "small", -1), setup("flip", "large", -1)]
    assert Machining.without_unheld_flips(SimpleNamespace(unheld=flips[:1]), [*kept, *flips]) == kept


@pytest.mark.parametrize("clears_its_way", [False, True])
def test_a_mill_takes_the_stock_that_it_cannot_get_past_only_if_it_may(block, clears_its_way):
    """Three ribs stand on the block. The middle one is wanted, but no mill of 6 fits between the other two."""
    run = next(run for run in block.machining.setups if run.candidate.mount == (0, 0, 1))
    workpiece, frame = block.machining.workpiece.copy(), Frame()
    ribs = [Solid.box(frame, np.array([x, 5, 20]), np.array([x + 1, 25, 24])) for x in (4, 6, 8)]
    workpiece.leave(Solid.side_by_side(ribs))
    state = SetupState(workpiece, run.candidate, run.hold, block.brief, run.incoming)
    mill = next(tool for tool in block.brief.shop.tools if tool.id == "EM6")
    sweep, milling = Solid.box(frame, np.array([0, 0, 19.99]), np.full(3, 30)), Cut("rough_mill", Action(mill, frame.z))
    done = state.cut(sweep, milling, [mill], lambda one: 5 < one.solid.bounds[0, 0] < 7, clears_its_way=clears_its_way)
    assert (done, workpiece.stock.volume) == (clears_its_way, pytest.approx(0 if clears_its_way else 3 * 20 * 4))
