"""Running a schedule from the blank to the last setup, and finding what it leaves undone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from capp.inputs import Brief
from capp.mapping.blank import JAW_CLEARANCE, Blank
from capp.mapping.removal import Removal
from capp.mapping.tree import Tree
from capp.setups.formulation import Ban, Overrun, ban_on, worth_of
from capp.setups.tool_choice import Decision
from capp.simulation.finishing import finish_elsewhere, reserve_skins
from capp.simulation.setup_run import Progress, SetupRun, run_setup, state_for, worksites
from capp.simulation.timing import overruns_of
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.finishes import Finish
from capp.strategies.turning.stated_threads import cut_threads
from capp.strategies.work import Assignment, Item, Method
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.hold import Workholding

# In triangles that have gone through a boolean: what simulating an ordinary setup takes, and a minute or so.
_EFFORT_OF_A_SETUP = 200_000
_EFFORT_OF_ALL_ROUNDS = 3_000_000
# Lost time is nearly always won back in another round, where undone work often stays undone.
_WEIGHT_OF_LOST_TIME = 3.0
# Stock that is thicker than this over a sample point is a lump, and not a skin that a mesh's error explains.
_LUMP = 0.5
# What it is worth, in setups, to take the stock off all of a part. A patch of it is worth its share.
SETUPS_FOR_WHOLE_SURFACE = 4000


@dataclass(frozen=True, eq=False)
class Machining:
    """`failures` are the ways that left their work undone, and `made` has the method of each item that is done.

    `at_stake` is the worth, in setups, of the `overruns` and of the undone work for which other ways remain. No
    fixture holds the part to the end of the `unheld` candidates.
    """

    decision: Decision
    blank: Blank
    setups: tuple[SetupRun, ...]
    workpiece: Workpiece
    failures: tuple[Ban, ...]
    overruns: tuple[Overrun, ...]
    made: dict[Item, Method]
    cost: float
    at_stake: float
    unheld: tuple[CandidateSetup, ...]

    def is_worth_another_round(self, effort_so_far: int) -> bool:
        """The longer the rounds have taken, the more must be at stake in another.

        Nothing but another round mends a flip that cannot be held, as that takes another first setup.
        """
        if any(candidate.role == "flip" for candidate in self.unheld):
            return self.at_stake > 1
        return effort_so_far < _EFFORT_OF_ALL_ROUNDS and self.at_stake > 1 + (effort_so_far / _EFFORT_OF_A_SETUP) ** 3

    def without_unheld_flips(self, candidates: list[CandidateSetup]) -> list[CandidateSetup]:
        """The mills share their fixtures, so a flip that none holds on one mill is of no use on another."""

        def way_up(one: CandidateSetup) -> tuple[object, ...]:
            return one.role, one.machine.kind, one.mount, one.follows

        unheld = {way_up(one) for one in self.unheld if (one.role, one.machine.kind) == ("flip", "mill")}
        return [one for one in candidates if way_up(one) not in unheld]


def machine(
    decision: Decision,
    removal: Removal,
    tree: Tree,
    finishes: list[Finish],
    brief: Brief,
    progress: Progress,
    scrutiny: int = 1,
) -> Machining:
    setups = decision.schedule.candidates
    blank = setups[0][0].blank
    assert blank is not None
    shop = ShopFloor(decision, Workpiece(removal, blank, scrutiny), tree, finishes, brief)
    skins = reserve_skins(shop.workpiece, finishes)
    for index, (candidate, assigned) in enumerate(setups):
        later = [item for _, others in setups[index + 1 :] for item, _ in others]
        place = f"Simulating setup {index + 1} of {len(setups)}"
        shop.run(candidate, assigned, later, lambda text, place=place: progress(f"{place}: {text}"))  # type: ignore[misc]
    shop.runs += finish_elsewhere(shop.workpiece, list(shop.made.items()), skins, brief)
    return shop.outcome()


@dataclass(eq=False)
class ShopFloor:
    """The workpiece on its way through the setups. Work that a setup fails at is `carried` to the later ones."""

    decision: Decision
    workpiece: Workpiece
    tree: Tree
    finishes: list[Finish]
    brief: Brief
    runs: list[SetupRun] = field(default_factory=list)
    made: dict[Item, Method] = field(default_factory=dict)
    carried: list[Item] = field(default_factory=list)
    failed: list[tuple[Item, CandidateSetup, Method]] = field(default_factory=list)
    unheld: list[CandidateSetup] = field(default_factory=list)

    def run(self, candidate: CandidateSetup, assigned: Assignment, later: list[Item], progress: Progress) -> None:
        left = ((item, self.workpiece.uncut(item.samples)) for item in self.carried)
        fallbacks = ((item, self.decision.fallback(item, candidate, rows)) for item, rows in left)
        offered = [*assigned, *((item, method) for item, method in fallbacks if method)]
        work = [(item, method) for item, method in offered if not self._is_done(item, method)]
        done: Assignment | None = work
        if candidate.role in ("first", "flip") or any(
            not item.only_in or method.machine_kind == "lathe" for item, method in work
        ):
            done = self._simulate(candidate, work, later, progress)
        is_held = done is not None
        for item, method in (dict(offered) | dict(done or ())).items():
            # What roughing leaves is the finishing's to take, and that is judged.
            if (is_held and item.only_in and not len(item.samples)) or self._is_done(item, method):
                self.made[item] = method
            else:
                self.failed.append((item, candidate, method))
        self.carried = list(dict.fromkeys(item for item, _, _ in self.failed if item not in self.made))

    def outcome(self) -> Machining:
        formulation, outline = self.decision.formulation, self.decision.outline
        failures = tuple(
            dict.fromkeys(
                ban_on(whole, other, method)
                for item, candidate, method in self.failed
                if item not in self.made
                for whole in self._wholes_left(item)
                for other in self._failing_alike(whole, candidate, method)
            )
        )
        tried, failed = set(failures), {item for item, *_ in failures}
        undone = (item for item in formulation.offers if item in failed or item.id not in outline.choice.ways)
        loss = {item: worth_of(item) * share_left(item, self.workpiece) for item in (*undone, *formulation.given_up)}
        hopeful = (
            item
            for item in loss
            if any(
                ban_on(item, *way) not in tried and (item.id, index) not in formulation.forbidden
                for index, way in enumerate(formulation.offers.get(item, ()))
            )
        )
        overruns = [(run.candidate.machine, one) for run in self.runs for one in overruns_of(run, self.brief)]
        lost_time = sum(self.brief.price(machine, one.minutes) for machine, one in overruns)
        setups = sum(_planned_cost(run, self.brief) for run in self.runs)
        return Machining(
            decision=self.decision,
            blank=self.workpiece.blank,
            setups=tuple(self.runs),
            workpiece=self.workpiece,
            failures=failures,
            overruns=tuple(overrun for _, overrun in overruns),
            made=self.made,
            cost=setups + lost_time + formulation.setup_unit * sum(loss.values()),
            at_stake=sum(loss[item] for item in hopeful if item in failed)
            + _WEIGHT_OF_LOST_TIME * lost_time / formulation.setup_unit,
            unheld=tuple(self.unheld),
        )

    def _simulate(
        self, candidate: CandidateSetup, work: Assignment, later: list[Item], progress: Progress
    ) -> Assignment | None:
        """The work with its final tools. A setup is taken back whole if no fixture holds the part to its end."""
        trial, features = self.workpiece.copy(), {feature for item, _ in work for feature in item.features}
        if state := state_for(trial, candidate, worksites(trial, work), features, self.brief):
            state.spared = _spared(later, self.tree, self.brief)
            state.semi_finished = frozenset(f for one in self.finishes if one.semi_finished for f in one.faces)
            tooling = run_setup(state, work, self.decision, self._open_edges(), progress)
            cut_threads(state, self.finishes)
            if state.still_holds():
                self.workpiece, cuts, warnings = trial, tuple(state.cuts), tuple(state.warnings)
                if cuts:
                    used = _on_plainest_machine(state, self.decision)
                    chosen = tooling.work, tooling.ordering.waived, tooling.forecast
                    self.runs.append(SetupRun(used, state.hold, state.incoming, cuts, warnings, *chosen))
                return tooling.work
        self.workpiece.effort = trial.effort
        self.unheld.append(candidate)
        return None

    def _open_edges(self) -> Tree:
        """The tree without the edges into features that an earlier setup has begun."""
        cuts, owner = [cut for run in self.runs for cut in run.cuts], self.brief.feature_of_face
        begun = {owner[face].id for cut in cuts for face in cut.faces if owner[face].id in cut.planned_for}
        return replace(self.tree, edges=tuple(edge for edge in self.tree.edges if edge.after not in begun))

    def _is_done(self, item: Item, method: Method) -> bool:
        return method.strategy.is_done(item, method, self.workpiece)

    def _failing_alike(self, item: Item, candidate: CandidateSetup, method: Method) -> list[CandidateSetup]:
        """Work that fails from above, clear of the jaws, would fail from that direction in any setup."""
        hold = next((run.hold for run in self.runs if run.candidate.id == candidate.id), None)
        if hold and method.direction == candidate.mount and method.machine_kind == "mill" and len(item.samples):
            jaws = hold.jaws.rays.top(np.array(candidate.mount))
            if (item.points @ candidate.mount).min() > jaws + 2 * JAW_CLEARANCE:
                offers = self.decision.formulation.offers[item]
                return [candidate, *(at for at, other in offers if other.direction == method.direction)]
        return [candidate]

    def _wholes_left(self, item: Item) -> list[Item]:
        """The items of the optimiser's first run whose work this one leaves undone."""
        offers = self.decision.formulation.offers
        if item in offers:
            return [item]
        left = self.workpiece.uncut(item.samples)
        return [whole for whole in item.wholes or offers if np.isin(whole.samples, left).any()]


def _planned_cost(run: SetupRun, brief: Brief) -> float:
    """Of a setup with its hold, its tools and the estimated time of its work."""
    machine, tools = run.candidate.machine, {cut.action.tool.id for cut in run.cuts}
    minutes = sum(method.minutes for _, method in run.work) + len(tools) * brief.tool_minutes(machine)
    return run.candidate.cost + run.hold.slowdown + brief.price(machine, minutes)


def _on_plainest_machine(state: SetupState, decision: Decision) -> CandidateSetup:
    """A machine that was chosen for its further axes gives way to a cheaper one if no cut came to use them."""
    candidate, actions = state.candidate, [cut.action for cut in state.cuts]
    own = candidate.machine
    plain = all(one.direction == candidate.mount and (one.turning_origin or own.kind != "lathe") for one in actions)
    alike = (
        other
        for other in decision.formulation.candidates.values()
        if plain
        and other.role == candidate.role
        and can_take_over(other, candidate, state.hold, state.cuts, state.workpiece.blank, state.brief)
    )
    cheapest = min([candidate, *alike], key=lambda one: one.cost)
    return replace(candidate, machine=cheapest.machine, cost=cheapest.cost)


def can_take_over(
    other: CandidateSetup, own: CandidateSetup, hold: Workholding, cuts: Sequence[Cut], blank: Blank, brief: Brief
) -> bool:
    """Whether the other's machine can hold the workpiece in the same way, and has room for the tools."""
    return (
        (other.mount, other.machine.kind) == (own.mount, own.machine.kind)
        and not any(one.resource == "machine" for one in brief.choices.restrictions)
        and not (own.machine.sub_spindle or other.machine.sub_spindle)
        and other.machine.tailstock >= hold.tailstock
        and other.machine.magazine >= len({cut.action.tool.id for cut in cuts})
        and (other.machine.bar_capacity >= own.machine.bar_capacity or not blank.used_length)
        and other.machine.max_overhang >= own.machine.max_overhang
    )


def share_left(item: Item, workpiece: Workpiece) -> float:
    """Of a large item, what is left counts for no more than its area, and one sample under a thin skin for none."""
    if not len(item.samples):
        return 1.0
    samples, left = workpiece.removal.survey.samples, workpiece.uncut(item.samples)
    area, lump = samples.area, workpiece.stock.contains(samples[left].lifted(_LUMP)).any()
    left = left[int(len(item.samples) > 10 and not lump) :]
    share = float(area[left].sum() / item.area) if item.area else len(left) / len(item.samples)
    if item.worth is not None or share > 0.3:
        return share
    return SETUPS_FOR_WHOLE_SURFACE * float(area[left].sum() / area.sum()) / worth_of(item)


def _spared(later: list[Item], tree: Tree, brief: Brief) -> frozenset[int]:
    """Skipped faces, and those of features that the engineer or a tolerance has put in a later setup."""
    choices = brief.choices
    placed = choices.placed_features
    placed |= {feature for choice in (*choices.added_precedences, *choices.predecessors) for feature in choice.after}
    waiting = {feature for item in later for feature in item.features}
    placed |= {edge.after for edge in tree.edges if edge.reason == "datum_first" and edge.before in waiting}
    tied = {face for _, faces in brief.ties for face in faces}
    kept = (item for item in later if item.worth is None)
    return brief.skipped_faces | {
        f for item in kept for f in item.faces if f in tied or placed.intersection(item.features)
    }
