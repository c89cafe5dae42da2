import math
from dataclasses import replace

from capp.pipeline.intake import prepare
from capp.pipeline.stages import build_tree, find_options, find_removal, optimise
from capp.pipeline.withdrawal import without_faulty_operations
from capp.plans.assembly import assemble
from capp.plans.evidence import evidence_of
from capp.verification.findings import findings
from tests.shapes import box, cut, cylinder, write_step


def test_a_drill_whose_holder_strikes_costs_its_hole_and_not_the_plan(tmp_path):
    brief = prepare(write_step(cut(box((40, 30, 12)), cylinder(6, 12, (20, 15, 0))), tmp_path / "part.step"))
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)
    machining = optimise(options, removal, tree, brief)

    def too_short(one):
        tool = replace(one.action.tool, reach=3.0)
        return replace(one, action=replace(one.action, tool=tool)) if one.holes and one.volume else one

    def assembled(machining):
        return assemble(machining, tree, options.finishes, brief)

    def check(plan):
        return findings(evidence_of(plan))

    runs = tuple(replace(run, cuts=tuple(map(too_short, run.cuts))) for run in machining.setups)
    machining = replace(machining, setups=runs)
    spoilt = assembled(machining)
    plan, faults = without_faulty_operations(machining, spoilt, check(spoilt), assembled, check)
    assert (faults, plan.status) == ([], "partial")
    assert len(plan.operations) == len(spoilt.operations) - 1
    # The drill would also have run a little way through.
    assert 12 < sum(left.solid.volume for left in plan.unmachined) / (math.pi * 3**2) < 15
    assert ["failed the final check" in line and "listed as unmachined" in line for line in plan.unmet] == [True]
