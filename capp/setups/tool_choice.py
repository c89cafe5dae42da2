"""The optimiser's second run: for the chosen setups, the tools, of which each different one is paid for once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.frames import Array
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.setups.demands import DATUM, TREE, Offers, permitted
from capp.setups.formulation import Formulation, Schedule, task_of
from capp.setups.optimiser.solve import choose_setups
from capp.setups.problem import Demand, SetupProblem
from capp.shop.resources import Tool
from capp.strategies.registry import STRATEGIES
from capp.strategies.surface_items import surface_item
from capp.strategies.work import Cover, Item, Method, mask_of, samples_of
from capp.workholding.candidate_setup import CandidateSetup

# Sample points may go to another chosen setup or direction if a tool this much larger gets at them from there.
_MUCH_LARGER = 1.5
# Of choices that are nearly equal, a tool that another setup has built already wins, by this share of a tool's cost.
NEW_TOOL_SHARE = 0.25

Place = tuple[CandidateSetup, Cover]


@dataclass(frozen=True, eq=False)
class Decision:
    """`outline` has the setups with provisional tools, and `schedule` the final ones, chosen among the `offers`."""

    formulation: Formulation
    outline: Schedule
    schedule: Schedule
    offers: Offers
    brief: Brief

    def fallback(self, item: Item, candidate: CandidateSetup, left: Array) -> Method | None:
        """The cheapest way in this setup for an item that an earlier one failed at. `left` are its uncut points."""
        ways = _open_ways(self.formulation, item.wholes or (item,), candidate)
        if item.wholes:
            covers = dict.fromkeys(cover for _, cover in ways if cover and len(left) and cover.reaches[left].all())
            methods = [method for cover in covers for method in cover.methods(left)]
        else:
            methods = [method for method, _ in ways]
        loaded = {at: {tool for _, method in work for tool in method.tools} for at, work in self.schedule.candidates}
        each, built = self.brief.tool_minutes(candidate.machine), set().union(*loaded.values())

        def minutes(method: Method) -> float:
            tools = set(method.tools)
            return method.minutes + each * (
                len(tools - loaded.get(candidate, set())) + NEW_TOOL_SHARE * len(tools - built)
            )

        return min(permitted(methods, item, self.brief), key=lambda one: (one.rank, minutes(one)), default=None)


def choose_tools(outline: Schedule, formulation: Formulation, removal: Removal, brief: Brief) -> Decision:
    by_id = {candidate.id: candidate for candidate, _ in outline.candidates}
    of_stock = [item for strategy in STRATEGIES for item in strategy.stock_items(outline.candidates, removal, brief)]
    offers: Offers = {item: [(by_id[item.only_in], method) for method in item.methods] for item in of_stock}
    offers |= _own_work(outline, formulation)
    offers |= _surface_work(outline, formulation, of_stock, removal, brief)
    offers = _pruned(_permitted(offers, brief), brief)
    # The setups and their order stand, and with them all that the first run had to keep.
    order, options = outline.choice.order, {option.id: option for option in outline.problem.setups}
    needs = tuple(frozenset({name}) for name in order)
    setups = {name: replace(options[name], needs=needs, after=frozenset(order[:n])) for n, name in enumerate(order)}
    tasks = tuple(
        task_of(item, ways, setups, formulation.setup_unit, brief, formulation.overruns, final=True)
        for item, ways in offers.items()
    )
    new_tool = NEW_TOOL_SHARE * min(setup.tool_cost for setup in setups.values())
    problem = SetupProblem(tuple(setups.values()), tasks, tool_price=new_tool)
    schedule = replace(formulation, offers=offers).schedule(problem, choose_setups(problem))
    return Decision(formulation, outline, schedule, offers, brief)


def _open_ways(
    formulation: Formulation, items: tuple[Item, ...], candidate: CandidateSetup
) -> list[tuple[Method, Cover | None]]:
    """The methods that these items have in a setup and that no choice forbids, each with its cover."""
    found = []
    for item in items:
        for index, (at, method) in enumerate(formulation.offers.get(item, ())):
            if at is candidate and (item.id, index) not in formulation.forbidden:
                found.append((method, item.covers[item.methods.index(method)] if item.covers else None))
    return found


def _own_work(outline: Schedule, formulation: Formulation) -> Offers:
    """Holes and the like stay where they are, and choose among their sequences there."""
    offers: Offers = {}
    for candidate, work in outline.candidates:
        for item, chosen in work:
            if not item.covers:
                methods = (method for method, _ in _open_ways(formulation, (item,), candidate))
                offers[item] = [(candidate, method) for method in methods if method.direction == chosen.direction]
    return offers


def _surface_work(
    outline: Schedule, formulation: Formulation, of_stock: list[Item], removal: Removal, brief: Brief
) -> Offers:
    """Each feature's sample points in each setup, split by the size of tool that they need."""
    demands = (one for one in outline.problem.demands if one.kind != "forbid" and not _is_loose(one))
    bound = {task for demand in demands for task in demand.tasks}
    stock_work = [(item, item.methods[0]) for item in of_stock if item.methods]
    roughed = {(item.features, item.only_in, method.direction) for item, method in stock_work}
    is_free = ~mask_of(samples_of(stock_work), len(removal.needed))
    offers: Offers = {}
    for (features, blind, candidate, cover), wholes in _by_cover(outline).items():
        chosen = wholes[0].methods[wholes[0].covers.index(cover)]
        others = _other_places([item for item in wholes if item.id not in bound], cover, outline, formulation)
        alike = {place: rows for place, (rows, method) in others.items() if method.strategy is chosen.strategy}
        # Light work off the main directions may go to any way of cutting whose tools another place has loaded.
        is_main = candidate.role in ("first", "flip") and chosen.direction == candidate.mount
        is_light = not is_main and (features, candidate.id, chosen.direction) not in roughed
        rows = np.concatenate([item.samples for item in wholes])
        for members, places in _split(rows[is_free[rows]], (candidate, cover), alike):
            if is_light:
                places += [one for one, (own, _) in others.items() if one not in places and np.isin(members, own).all()]
            ways = [(at, method) for at, own in places for method in own.methods(members)]
            item = surface_item(f"part {len(offers)}", members, blind, removal, brief)
            sources = tuple(whole for whole in wholes if len(wholes) == 1 or np.isin(whole.samples, members).any())
            offers[replace(item, methods=tuple(method for _, method in ways), wholes=sources)] = ways
    return offers


def _by_cover(outline: Schedule) -> dict[tuple[tuple[str, ...], bool, CandidateSetup, Cover], list[Item]]:
    """The items of one feature that are cut the same way in one setup. Those in blind corners are apart."""
    groups: dict[tuple[tuple[str, ...], bool, CandidateSetup, Cover], list[Item]] = {}
    for candidate, work in outline.candidates:
        for item, method in work:
            if item.covers:
                cover = item.covers[item.methods.index(method)]
                groups.setdefault((item.features, item.in_blind_corner, candidate, cover), []).append(item)
    return groups


def _other_places(
    items: list[Item], cover: Cover, outline: Schedule, formulation: Formulation
) -> dict[Place, tuple[Array, Method]]:
    """Where else in the chosen setups and directions these items could be cut: which points, and by what method."""
    found: dict[Place, list[tuple[Item, Method]]] = {}
    for other, work in outline.candidates:
        used = {method.direction for _, method in work}
        for item in items:
            for method, own in _open_ways(formulation, (item,), other):
                if own and own is not cover and method.direction in used:
                    found.setdefault((other, own), []).append((item, method))
    return {place: (samples_of(work), work[0][1]) for place, work in found.items()}


def _is_loose(demand: Demand) -> bool:
    """A strip of a feature may be cut early for a larger tool's sake, unless a datum or the job places the feature."""
    return demand.name.startswith(TREE) and not demand.name.startswith(DATUM)


def _split(rows: Array, place: Place, others: dict[Place, Array]) -> Iterator[tuple[Array, list[Place]]]:
    """By size class. A strip that needs a small tool here may be plain wall to a setup that comes anyway."""
    if not len(rows):
        return
    sizes = place[1].size_classes(rows)
    best, elsewhere = _MUCH_LARGER * sizes, np.full(len(rows), -1)
    for number, ((_, cover), offered) in enumerate(others.items()):
        own = np.flatnonzero(np.isin(rows, offered) & (sizes > 0))
        if len(own):
            there = cover.size_classes(rows[own])
            easier = there > best[own]
            best[own[easier]], elsewhere[own[easier]] = there[easier], number
    for size, number in np.unique(np.column_stack([sizes, elsewhere]), axis=0):
        places = [place] if number < 0 else [place, list(others)[int(number)]]
        yield rows[(sizes == size) & (elsewhere == number)], places


def _permitted(offers: Offers, brief: Brief) -> Offers:
    kept = {}
    for item, ways in offers.items():
        allowed = set(permitted([method for _, method in ways], item, brief))
        if own := [(at, method) for at, method in ways if method in allowed]:
            kept[item] = own
    return kept


def _pruned(offers: Offers, brief: Brief) -> Offers:
    """A cutter that is nowhere the quickest could give way to one that is, so no optimum needs it."""

    def cutters(method: Method) -> set[object]:
        return {_cutter(step.tool) for step in method.steps if step.tool}

    wanted: set[object] = set()
    for ways in offers.values():
        for place in {(at, method.direction) for at, method in ways}:
            here = (method for at, method in ways if (at, method.direction) == place)
            wanted |= cutters(min(here, key=lambda method: (method.rank, method.minutes)))
    return {
        item: [(at, way) for at, way in ways if not (item.wholes or item.only_in) or cutters(way) <= wanted]
        for item, ways in offers.items()
    }


def _cutter(tool: Tool) -> tuple[object, ...]:
    return tool.type, tool.use, tool.diameter, tool.corner_radius, tool.tip_angle
