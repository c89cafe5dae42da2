"""The stages of planning, each a function from values to values."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from capp.errors import CappError, InputError
from capp.geometry.frames import Vector
from capp.inputs import Brief
from capp.mapping.removal import Removal, map_removal
from capp.mapping.tree import Precedence, Tree, manufacturing_tree
from capp.pipeline.withdrawal import without_faulty_operations
from capp.plans.assembly import assemble
from capp.plans.evidence import evidence_of
from capp.plans.plan import Plan
from capp.recognition.bores import find_bores
from capp.recognition.frame import own_frame
from capp.setups.candidates.listing import candidates_for
from capp.setups.formulation import Ban, Overrun, formulate
from capp.setups.optimiser.conflict import Conflict
from capp.setups.scheduling import schedule
from capp.setups.tool_choice import choose_tools
from capp.simulation.further_setups import with_further_setups
from capp.simulation.machining import Machining, machine
from capp.simulation.pick_up import with_remnants_cut
from capp.simulation.setup_run import Progress
from capp.simulation.wider_reach import with_wider_reach
from capp.strategies.finishes import Finish, finishes_of
from capp.strategies.holes.finding import find_holes
from capp.strategies.registry import STRATEGIES
from capp.strategies.surface_items import surface_items
from capp.strategies.threads import with_thread_cores
from capp.strategies.work import Item
from capp.verification.findings import findings
from capp.workholding.candidate_setup import CandidateSetup

_ROUNDS, _ROUNDS_IN_VAIN = 6, 2
# Each tool has been tried as it cut, so the final check needs fewer points than `capp verify`.
_FINAL_TOOL_SAMPLES = 120
_CLOSER_LOOK = 5
# In triangles that have gone through a boolean: about two minutes.
_EFFORT_WORTH_A_CLOSER_LOOK = 12_000_000


@dataclass(frozen=True, eq=False)
class Options:
    """All that the optimiser can choose from."""

    items: list[Item]
    finishes: list[Finish]
    candidates: list[CandidateSetup]


def plan_brief(brief: Brief, progress: Progress = lambda stage: None) -> Plan:
    progress("Finding what each tool reaches")
    tree, removal = build_tree(brief), find_removal(brief)
    progress("Working out process sequences")
    options = find_options(removal, brief)
    machining = _best_round(options, removal, tree, brief, progress)
    progress("Verifying")
    return finish_plan(machining, options, tree, brief)


def build_tree(brief: Brief) -> Tree:
    """The Part Manufacturing Tree, with the engineer's changes."""
    tree, choices = manufacturing_tree(brief.part, brief.features, brief.requirements), brief.choices
    added = [(a, b) for choice in choices.added_precedences for a in choice.before for b in choice.after]
    removed = {(a, b) for choice in choices.removed_precedences for a in choice.before for b in choice.after}
    removed |= {*added, *(pair[::-1] for pair in added)}
    kept = (edge for edge in tree.edges if (edge.before, edge.after) not in removed)
    return replace(tree, edges=(*kept, *(Precedence(before, after, "job_file") for before, after in added)))


def find_removal(brief: Brief) -> Removal:
    part = brief.part
    bores = with_thread_cores(find_bores(part), brief.features)
    drilled = partial(find_holes, bores, brief)
    return map_removal(
        part,
        own_frame(part),
        bores,
        brief.shop,
        brief.blank,
        drilled,
        brief.forbidden_mills,
        brief.features,
        brief.corner_radius,
    )


def find_options(removal: Removal, brief: Brief) -> Options:
    items = [item for strategy in STRATEGIES for item in strategy.items(removal, brief)]
    items += surface_items(removal, brief)
    candidates = candidates_for(removal, brief, items)
    if not any(candidate.role == "first" for candidate in candidates):
        size = " × ".join(f"{side:.0f}" for side in sorted(removal.size, reverse=True))
        lacking = f"fixture for the blank ({brief.blank.name}) of" if brief.blank else "stock for"
        advice = "see --shop and --blank, or check its units"
        raise InputError(f"the shop has no machine or no {lacking} a part of {size} mm; {advice}", brief.source)
    return Options(items, finishes_of(removal, brief), candidates)


def optimise(options: Options, removal: Removal, tree: Tree, brief: Brief) -> Machining:
    """Choose the setups and their tools, and simulate them."""
    return _best_round(options, removal, tree, brief, lambda stage: None)


def _best_round(options: Options, removal: Removal, tree: Tree, brief: Brief, progress: Progress) -> Machining:
    """What fails goes back to the optimiser as a ban, and what took far longer goes back with its time."""
    bans: set[Ban] = set()
    overruns: dict[tuple[frozenset[str], Vector], Overrun] = {}
    best: Machining | None = None
    candidates, effort, in_vain = options.candidates, 0, 0
    for _ in range(_ROUNDS):
        progress("Choosing the setups and their tools")
        formulation = formulate(candidates, options.items, tree, brief, bans, tuple(overruns.values()))
        try:
            outline = schedule(formulation, in_a_hurry=best is not None)
        except Conflict:
            # The bans have left a choice of the job no way. The earlier plan stands, and says what it misses.
            if best is None:
                raise
            break
        decision = choose_tools(outline, formulation, removal, brief)
        machining = machine(decision, removal, tree, options.finishes, brief, progress)
        in_vain = 0 if best is None or machining.cost < best.cost else in_vain + 1
        best = best if in_vain else machining
        effort += machining.workpiece.effort
        left = machining.without_unheld_flips(candidates)
        starts_anew = len(left) < len(candidates)
        # Another first setup meets other stock, of which these times say nothing.
        news = {} if starts_anew else {(one.features, one.direction): one for one in machining.overruns}
        is_news = starts_anew or not bans.issuperset(machining.failures) or not news.keys() <= overruns.keys()
        if not is_news or in_vain == _ROUNDS_IN_VAIN or not machining.is_worth_another_round(effort):
            break
        candidates = left
        bans |= set(machining.failures)
        overruns = {**news, **overruns}
    assert best is not None
    return best


def finish_plan(machining: Machining, options: Options, tree: Tree, brief: Brief) -> Plan:
    """Time and cost the operations, and verify the whole."""
    assembled = partial(assemble, tree=tree, finishes=options.finishes, brief=brief)
    whole = _completed(machining, options, tree, brief)
    plan = assembled(whole)
    problems = _faults(plan)
    if problems and machining.workpiece.effort < _EFFORT_WORTH_A_CLOSER_LOOK:
        # The final check draws other points than the simulation did, and may find what that missed.
        removal = machining.workpiece.removal
        again = machine(machining.decision, removal, tree, options.finishes, brief, lambda stage: None, _CLOSER_LOOK)
        whole = _completed(again, options, tree, brief)
        plan = assembled(whole)
        problems = _faults(plan)
    plan, problems = without_faulty_operations(whole, plan, problems, assembled, _faults)
    if problems:
        raise CappError(
            f"the plan for {plan.part.name} failed its own verification, so none is given: {'; '.join(problems[:3])}"
        )
    return plan


def _completed(machining: Machining, options: Options, tree: Tree, brief: Brief) -> Machining:
    """What is left goes to the setups that there are, and only then to further ones."""
    machining = with_remnants_cut(machining, brief, range(len(machining.setups)))
    longer = with_further_setups(machining, tree, options.finishes, brief)
    if longer is not machining:
        longer = with_remnants_cut(longer, brief, range(len(machining.setups), len(longer.setups)))
    return with_wider_reach(longer, brief)


def _faults(plan: Plan) -> list[str]:
    return findings(replace(evidence_of(plan), tool_samples=_FINAL_TOOL_SAMPLES), remembering=True)
