"""From candidates and items of work to the optimiser's problem, and from its answer back to a schedule."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from capp.geometry.frames import Vector
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.tree import Tree
from capp.setups.demands import Offers, demands_of
from capp.setups.problem import SetupChoice, SetupOption, SetupProblem, Task, Way, forbidden_ways
from capp.strategies.rates import minutes_on
from capp.strategies.work import Item, Method
from capp.workholding.candidate_setup import CandidateSetup, opposite

# Work is best done while the blank is still held by its strip, in the grip that made the faces around it.
_LATER_SETUP_FACTOR = 1.3
# From the side, tools stand out further, and the bulk that the flip takes is still in their way.
_TILTED_FACTOR = 2.0
_MUST_WORTH = 300.0
_TOOLS_FOR_A_CORNER = 1.5
# In setups. An edge of the tree that is waived mostly leaves a burr or an interrupted cut.
_WORTH_OF_AN_EDGE = 0.08
# Of equal choices the earlier wins, so that a new rate or tolerance does not reshuffle a plan for nothing.
_SETUP_NUDGE, _WAY_NUDGE = 2e-3, 3e-5

Ban = tuple[Item, str, Vector, Vector]


@dataclass(frozen=True)
class Overrun:
    """The simulation has found that a cutter of this diameter takes `minutes` more on these features than estimated."""

    features: frozenset[str]
    direction: Vector
    diameter: float
    minutes: float

    def minutes_for(self, item: Item, method: Method) -> float:
        """A larger cutter would meet the same stock, and take it with the square of its size."""
        if method.direction != self.direction or self.features.isdisjoint(item.features) or not method.tools:
            return 0.0
        size = method.final_tool.diameter
        return self.minutes * (self.diameter / size) ** 2 if size else 0.0


def ban_on(item: Item, candidate: CandidateSetup, method: Method) -> Ban:
    """What fails in one setup fails the same way up on a like machine."""
    return item, f"{candidate.role} {candidate.machine.kind} {candidate.headroom}", candidate.mount, method.direction


@dataclass(frozen=True, eq=False)
class Schedule:
    """The candidates in running order, each with its items and their methods."""

    candidates: tuple[tuple[CandidateSetup, tuple[tuple[Item, Method], ...]], ...]
    choice: SetupChoice
    problem: SetupProblem


@dataclass(frozen=True, eq=False)
class Formulation:
    candidates: dict[str, CandidateSetup]
    offers: Offers
    problem: SetupProblem
    setup_unit: float
    overruns: Collection[Overrun] = ()
    # The items for which every way has failed.
    given_up: tuple[Item, ...] = ()

    @cached_property
    def forbidden(self) -> frozenset[tuple[str, int]]:
        """Pairs of an item's id and the place of one of its offers."""
        return forbidden_ways(self.problem.demands)

    def schedule(self, problem: SetupProblem, choice: SetupChoice) -> Schedule:
        done = [(item, *ways[choice.ways[item.id]]) for item, ways in self.offers.items() if item.id in choice.ways]
        work = {name: tuple((item, method) for item, at, method in done if at.id == name) for name in choice.order}
        return Schedule(tuple((self.candidates[name], work[name]) for name in choice.order), choice, problem)


def formulate(
    candidates: list[CandidateSetup],
    items: list[Item],
    tree: Tree,
    brief: Brief,
    bans: Collection[Ban] = (),
    overruns: Collection[Overrun] = (),
) -> Formulation:
    """`bans` are ways that a simulation has shown not to work, and `overruns` those that it found far slower."""
    options = {candidate.id: _option(candidate, candidates, brief) for candidate in candidates}
    offers: Offers = {}
    failed = {item for item, *_ in bans}

    @cache
    def accepting(machine_kind: str, direction: Vector) -> list[CandidateSetup]:
        return [candidate for candidate in candidates if candidate.accepts(machine_kind, direction)]

    for item in items:
        pairs = ((at, method) for method in item.methods for at in accepting(method.machine_kind, method.direction))
        jaws = _Jaws(item, brief)
        ways = [(at, m) for at, m in pairs if m.strategy.suits(at, m) and not jaws.are_in_the_way(at, m)]
        if ways := [way for way in ways if item not in failed or ban_on(item, *way) not in bans]:
            offers[item] = ways
    unit = min((candidate.cost for candidate in candidates if candidate.role != "first"), default=1.0)
    demands, insisted = demands_of(offers, tree, brief, _WORTH_OF_AN_EDGE * unit)
    tasks = [task_of(item, ways, options, unit, brief, overruns) for item, ways in offers.items()]
    tasks = [
        replace(task, penalty=None) if item in insisted else task for item, task in zip(offers, tasks, strict=True)
    ]
    problem = SetupProblem(tuple(options.values()), tuple(tasks), tuple(demands))
    given_up = tuple(item for item in items if item in failed and item not in offers)
    by_id = {candidate.id: candidate for candidate in candidates}
    return Formulation(by_id, offers, _without_idle_sides(problem, candidates), unit, overruns, given_up)


def task_of(
    item: Item,
    offers: list[tuple[CandidateSetup, Method]],
    options: Mapping[str, SetupOption],
    unit: float,
    brief: Brief,
    overruns: Collection[Overrun],
    final: bool = False,
) -> Task:
    """`unit` is the cost of a setup. In the `final` run the setups stand, and only the tools are to be chosen."""

    @cache
    def minutes(method: Method, machine: str) -> float:
        own = (step for step in method.steps if step.machine_kind == method.machine_kind)
        extra = sum(overrun.minutes_for(item, method) for overrun in overruns)
        return extra + sum(minutes_on(machines[machine], step, brief) for step in own)

    machines = {at.machine.id: at.machine for at, _ in offers}
    ways = _without_ties([_way(at, m, minutes(m, at.machine.id), options[at.id], brief, final) for at, m in offers])
    cutting = min(brief.price(candidate.machine, method.minutes, method.money) for candidate, method in offers)
    if final and item.worth is None:
        return Task(item.id, ways, worth_of(item) * unit + 3 * max(way.cost for way in ways))
    if item.in_blind_corner and item.worth is not None:
        # The corner stays whatever is done. Bringing it down to the allowed radius is worth a tool, but not hours.
        tool = max(options[at.id].tool_cost for at, _ in offers) if final else 0.0
        return Task(item.id, ways, item.worth * unit + _TOOLS_FOR_A_CORNER * tool + min(3 * cutting, unit / 10))
    return Task(item.id, ways, worth_of(item) * unit + 3 * cutting)


def worth_of(item: Item) -> float:
    """In setups."""
    return _MUST_WORTH + item.area / 100 if item.worth is None else item.worth


def _option(candidate: CandidateSetup, candidates: list[CandidateSetup], brief: Brief) -> SetupOption:
    machine = candidate.machine
    across = [other for other in candidates if opposite(candidate, other)]
    needs: tuple[frozenset[str], ...] = ()
    if candidate.role == "first" and candidate.blank and candidate.blank.grip and not candidate.blank.used_length:
        flips = (other for other in across if other.role == "flip")
        needs = (frozenset(o.id for o in flips if o.machine.kind == "lathe" or not candidate.flips_on_lathe),)
    elif candidate.role == "flip":
        firsts = (other for other in across if other.role == "first")
        needs = (frozenset(o.id for o in firsts if machine.kind != "lathe" or o.machine.kind == "lathe"),)
    if candidate.follows:
        needs = (frozenset({candidate.follows}),)
    earlier = {"side": ("flip",), "finish": ("flip", "side")}.get(candidate.role, ())
    return SetupOption(
        candidate.id,
        candidate.cost + _SETUP_NUDGE * math.sqrt(candidates.index(candidate)),
        first=candidate.role == "first",
        needs=needs,
        after=frozenset(
            other.id
            for other in candidates
            if other.role in earlier
            or (candidate.role, machine.kind, other.role, other.machine.kind) == ("flip", "mill", "flip", "lathe")
        ),
        magazine=machine.magazine,
        tool_cost=brief.price(machine, brief.tool_minutes(machine)),
    )


def _way(
    candidate: CandidateSetup, method: Method, minutes: float, option: SetupOption, brief: Brief, final: bool
) -> Way:
    if not final:
        minutes *= 1.0 if candidate.role == "first" else _LATER_SETUP_FACTOR
        minutes *= 1.0 if method.direction == candidate.mount or candidate.turns_off_the_bulk else _TILTED_FACTOR
    cost = cost_of_method(candidate, method, minutes, option.tool_cost, brief)
    if not method.provisional:
        return Way(candidate.id, cost, frozenset(method.tools))
    # Until the tools are chosen, each kind of cut from each direction costs one. The bulk's mill is there anyway.
    is_there = candidate.clears_bulk and method.direction == candidate.mount and "rough_mill" in method.processes
    # So are a lathe's turning tools.
    is_there = is_there or (method.machine_kind == "lathe" and candidate.chucking is not None)
    # A lathe indexes the work under one radial tool.
    side = None if candidate.turns_off_the_bulk and method.direction != candidate.mount else method.direction
    return Way(candidate.id, cost, frozenset() if is_there else _kind_of_cut(type(method.strategy).__name__, side))


def cost_of_method(candidate: CandidateSetup, method: Method, minutes: float, tool_cost: float, brief: Brief) -> float:
    """Without its tools. The rules' order of sequences outweighs the saving of a tool."""
    cost = brief.price(candidate.machine, minutes, method.money) * (1 + method.rank) + 3 * method.rank * tool_cost
    return 2 * cost + tool_cost / 4 if method.piecemeal else cost


@lru_cache(maxsize=1024)
def _kind_of_cut(strategy: str, direction: Vector | None) -> frozenset[str]:
    return frozenset({f"{strategy} from {direction}"})


def _without_ties(ways: list[Way]) -> tuple[Way, ...]:
    order = sorted(range(len(ways)), key=lambda index: float(f"{ways[index].cost:.6g}"))
    rank = {index: place for place, index in enumerate(order)}
    return tuple(Way(way.setup, way.cost + _WAY_NUDGE * rank[index], way.tools) for index, way in enumerate(ways))


class _Jaws:
    """Where the work of one item lies against the jaws."""

    def __init__(self, item: Item, brief: Brief):
        self._on_outside = brief.feature_of_face[next(iter(item.faces))].feature_class in ("surface", "profile")
        self._lowest = cache(lambda mount: float((item.points @ mount).min()))
        self._part = brief.part

    def are_in_the_way(self, candidate: CandidateSetup, method: Method) -> bool:
        """A tool from the side cannot work where the jaws are, and none can cut the sides that they grip."""
        mount = candidate.mount
        # A centre stays in the end, and its stub covers the end face.
        has_stub = candidate.end_covered and method.machine_kind != "lathe"
        if has_stub and self._lowest(mount) > (self._part.mesh.vertices @ mount).max() - FIT:
            return True
        free_above = method.strategy.free_above(candidate, method, self._on_outside)
        return free_above > -math.inf and self._lowest(mount) < free_above


def _without_idle_sides(problem: SetupProblem, candidates: list[CandidateSetup]) -> SetupProblem:
    used = {way.setup for task in problem.tasks for way in task.ways}
    kept = used | {candidate.id for candidate in candidates if candidate.role in ("first", "flip")}
    return replace(problem, setups=tuple(replace(o, after=o.after & kept) for o in problem.setups if o.id in kept))
