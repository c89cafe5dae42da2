"""The order in which chosen setups run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping

import networkx

from capp.setups.problem import Demand, SetupProblem


def running_order(problem: SetupProblem, chosen: Collection[str], ways: Mapping[str, int]) -> tuple[str, ...] | None:
    """The first order, by the problem's own, that honours `first`, `after` and `before`. None if they form a cycle.

    Of the demands with a price it keeps what it can, the dearest first.
    """
    setups = [setup for setup in problem.setups if setup.id in chosen]
    first, places = {one.id for one in setups if one.first}, {one.id: place for place, one in enumerate(setups)}
    pairs = [(earlier, one.id) for one in setups for earlier in first | one.after.intersection(chosen)]
    wished: Counter[tuple[str, str]] = Counter()
    for demand, pair in setup_pairs(problem, (one for one in problem.demands if one.kind == "before"), ways):
        if demand.price:
            wished[pair] += demand.price  # type: ignore[assignment]
        else:
            pairs.append(pair)
    graph = networkx.DiGraph((earlier, later) for earlier, later in pairs if earlier != later)
    graph.add_nodes_from(places)
    if not networkx.is_directed_acyclic_graph(graph):
        return None
    for (earlier, later), _ in wished.most_common():
        if not networkx.has_path(graph, later, earlier):
            graph.add_edge(earlier, later)
    return tuple(networkx.lexicographical_topological_sort(graph, key=places.get))


def setup_pairs(
    problem: SetupProblem, demands: Iterable[Demand], ways: Mapping[str, int]
) -> Iterator[tuple[Demand, tuple[str, str]]]:
    """Those of these `before` demands that apply, each with the setups of its earlier and its later task."""
    place = {task.id: task.ways[ways[task.id]].setup for task in problem.tasks if task.id in ways}
    for demand in demands:
        earlier, later = demand.tasks
        if earlier in place and later in place and (not demand.ways or (later, ways[later]) in demand.ways):
            yield demand, (place[earlier], place[later])
