"""The side constraints of the setup choice: the tree, tight tolerances, and what the engineer has decided."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from capp.features.choices import Restriction
from capp.geometry.frames import same_direction
from capp.inputs import Brief
from capp.mapping.tree import Precedence, Tree
from capp.processes.tool_choice import permitted_tools
from capp.setups.problem import Demand, forbidden_ways
from capp.strategies.finishes import is_about_finishing, target_of_feature
from capp.strategies.holes.items import Drilling
from capp.strategies.work import Item, Method
from capp.workholding.candidate_setup import CandidateSetup

Offers = dict[Item, list[tuple[CandidateSetup, Method]]]

TIE = "one setup for "
TREE = "the tree: "
DATUM = f"{TREE}datum "


def demands_of(offers: Offers, tree: Tree, brief: Brief, waiver_price: float) -> tuple[list[Demand], set[Item]]:
    """The demands, and the items that may not be left undone to get round one."""
    by_feature = _by_feature(offers)

    def main(features: tuple[str, ...]) -> tuple[Item, ...]:
        return tuple(dict.fromkeys(by_feature[feature][0] for feature in features if feature in by_feature))

    choices, demands, insisted = brief.choices, [], set()
    for restriction in choices.restrictions:
        concerned = [item for item in offers if restriction.concerns(item.features)]
        demands.append(Demand(restriction.name, "forbid", ways=_against(restriction, concerned, offers)))
        insisted |= set(main(restriction.features))
    for grouping in choices.groupings:
        kind = "same_setup" if grouping.together else "different_setups"
        demands.append(Demand(grouping.name, kind, tuple(item.id for item in main(grouping.features))))
        insisted |= set(main(grouping.features))
    for succession in (*choices.added_precedences, *choices.predecessors):
        for before, after in product(main(succession.before), main(succession.after)):
            demands += [Demand(succession.name, "before", (before.id, after.id))] * (before is not after)
            insisted |= {before, after}
    demands += _chosen_ways_in(offers, tree, brief, by_feature)
    for requirement, faces in brief.ties:
        tied = _making(faces, offers)
        demands += [Demand(TIE + requirement.id, "same_setup", tuple(item.id for item in tied))] * (len(tied) > 1)
        insisted |= set(tied)
    forbidden = forbidden_ways(demands)
    return [*demands, *_tree_demands(offers, tree, by_feature, forbidden, waiver_price)], insisted


def _against(restriction: Restriction, items: list[Item], offers: Offers) -> frozenset[tuple[str, int]]:
    def allowed(candidate: CandidateSetup, method: Method) -> bool:
        if restriction.resource == "direction":
            return restriction.allows_direction(method.direction)
        used = {
            "process": method.processes,
            "tool": method.tools,
            "machine": (candidate.machine.id, candidate.machine.kind),
            "fixture": None,
        }[restriction.resource]
        # Fixtures and milling tools are chosen on the workpiece as it is, where these choices are applied.
        by_size = restriction.resource == "tool" and method.provisional
        # So are the steps that follow milling and turning, in the faces' sequences.
        follows = (
            restriction.resource == "process"
            and not isinstance(method.how, Drilling)
            and is_about_finishing(restriction)
        )
        return used is None or by_size or follows or restriction.allows(used)

    against = []
    for item in items:
        banned = [index for index, way in enumerate(offers[item]) if not allowed(*way)]
        # A tool or process pinned for the whole part is used where it can be.
        optional = restriction.pinned and not restriction.features and restriction.resource in ("tool", "process")
        if not (optional and len(banned) == len(offers[item])):
            against += [(item.id, index) for index in banned]
    return frozenset(against)


def _chosen_ways_in(offers: Offers, tree: Tree, brief: Brief, by_feature: dict[str, list[Item]]) -> Iterator[Demand]:
    for choice in brief.choices.predecessors:
        for edge in tree.edges:
            if edge.direction and edge.before in choice.before and edge.after in choice.after:
                for item in by_feature.get(edge.after, [])[:1]:
                    others = (
                        n for n, (_, m) in enumerate(offers[item]) if not same_direction(m.direction, edge.direction)
                    )
                    yield Demand(choice.name, "forbid", ways=frozenset((item.id, index) for index in others))


def _making(faces: tuple[int, ...], offers: Offers) -> list[Item]:
    """For each face, the item that makes most of it."""
    found = (max(offers, key=lambda item: item.faces.get(face, 0.0), default=None) for face in faces)
    return list(dict.fromkeys(item for item, face in zip(found, faces, strict=True) if item and face in item.faces))


def tree_demand_name(edge: Precedence) -> str:
    return f"{DATUM if edge.reason == 'datum_first' else TREE}{edge.before} before {edge.after}"


def _tree_demands(
    offers: Offers, tree: Tree, by_feature: dict[str, list[Item]], forbidden: frozenset[tuple[str, int]], price: float
) -> Iterator[Demand]:
    """A predecessor that cannot be made along with its successor may cost a setup. Only a datum is worth that.

    There any other edge may be broken, at a price.
    """
    for edge, before, after in _between_items(tree, by_feature):
        together = {at for index, (at, _) in enumerate(offers[before]) if (before.id, index) not in forbidden}
        tasks = before.id, after.id
        binding = {
            (after.id, index): at in together or edge.reason == "datum_first"
            for index, at in _binding(edge, offers[after])
        }
        if firm := frozenset(way for way, is_firm in binding.items() if is_firm):
            yield Demand(tree_demand_name(edge), "before", tasks, firm)
        if others := frozenset(binding.keys() - firm):
            yield Demand(f"{TREE}preferably {edge.before} before {edge.after}", "before", tasks, others, price)


def _between_items(tree: Tree, by_feature: dict[str, list[Item]]) -> Iterator[tuple[Precedence, Item, Item]]:
    """The edges, each with the main items of its two features."""
    seen = set()
    for edge in tree.without_implied_datums():
        if edge.before in by_feature and edge.after in by_feature:
            before, after = by_feature[edge.before][0], by_feature[edge.after][0]
            if before is not after and (before, after, edge.direction) not in seen:
                seen.add((before, after, edge.direction))
                yield edge, before, after


def _binding(edge: Precedence, ways: list[tuple[CandidateSetup, Method]]) -> Iterator[tuple[int, CandidateSetup]]:
    """The places and setups of those ways of the edge's second feature to which it applies."""
    directions = {method.direction for _, method in ways}
    along = {one for one in directions if edge.direction is None or same_direction(one, edge.direction)}
    return ((index, candidate) for index, (candidate, method) in enumerate(ways) if method.direction in along)


def _by_feature(offers: Offers) -> dict[str, list[Item]]:
    """Each feature's items, from the largest down."""
    found: dict[str, list[Item]] = {}
    for item in sorted(offers, key=lambda item: -item.area):
        for feature in item.features:
            found.setdefault(feature, []).append(item)
    return found


def permitted(methods: list[Method], item: Item, brief: Brief) -> list[Method]:
    """Those with tools that the job and the shop's rules allow. A process is pinned only where there is a choice."""
    if brief.shop.rule_files and len(item.features) == 1 and (item.wholes or item.only_in):
        target = target_of_feature(brief.feature_named[item.features[0]])
        methods = [
            method
            for method in methods
            if all(
                permitted_tools(s.process, [s.tool], target, brief.material, brief.rules)
                for s in method.steps
                if s.tool
            )
        ]
    for choice in brief.choices.restrictions:
        if choice.resource in ("tool", "process") and choice.concerns(item.features):
            used = (method.tools if choice.resource == "tool" else method.processes for method in methods)
            allowed = [method for method, names in zip(methods, used, strict=True) if choice.allows(names)]
            is_binding = choice.resource == "tool" and (choice.features or not choice.pinned)
            methods = allowed if allowed or is_binding else methods
    return methods
