"""What becomes of a plan in which a cut was missed, a setup failed, or an operation fails the final check."""

import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from capp.geometry.solid import Solid
from capp.pipeline.intake import prepare
from capp.pipeline.stages import build_tree, find_options, find_removal, finish_plan, optimise
from capp.pipeline.withdrawal import without_faulty_operations
from capp.plans.assembly import assemble
from capp.plans.evidence import evidence_of
from capp.simulation.machining import Machining
from capp.verification.findings import findings
from capp.workholding.candidate_setup import CandidateSetup
from tests.shapes import box, cut, cylinder, rounded_box, write_step


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    """40 x 30 x 20, with a pocket 16 x 14 x 4 from above and a blind hole of 6 x 8 from one end."""
    shape = cut(box((40, 30, 20)), rounded_box((16, 14, 4), 5, (18, 8, 16)), cylinder(6, 8, (0, 15, 10), (1, 0, 0)))
    brief = prepare(write_step(shape, tmp_path_factory.mktemp("part") / "block.step"), shop="three_axis")
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)
    return SimpleNamespace(
        machining=optimise(options, removal, tree, brief),
        assembled=lambda machining: assemble(machining, tree, options.finishes, brief),
        finished=lambda machining: finish_plan(machining, options, tree, brief),
    )


def check(plan):
    return findings(evidence_of(plan))


def undone(machining, is_undone):
    """As if these cuts had failed."""
    volumes = [one.volume for run in machining.setups for one in run.cuts if is_undone(one) and one.volume]
    workpiece = machining.workpiece.copy()
    workpiece.leave(Solid.side_by_side([workpiece.stock, *volumes]))
    runs = (replace(run, cuts=tuple(one for one in run.cuts if not is_undone(one))) for run in machining.setups)
    return replace(machining, workpiece=workpiece, setups=tuple(run for run in runs if run.cuts))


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
