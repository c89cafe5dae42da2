"""The order of a setup's operations: the tree first, then the order rules, then the fewest tool changes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx

from capp.geometry.frames import same_direction
from capp.mapping.tree import Precedence
from capp.sequencing.operations import AFTER_TAILSTOCK, PlannedOperation
from capp.sequencing.order import best_order
from capp.sequencing.table import OperationTable, TableOperation

_INDEX_SECONDS = 3.0
_AFTER_THE_CHAMFER = ("tap", "thread_mill", "reamer", "hone")

_SHARED = "Other links, or operations that the two share, need the opposite order."
_BULK_FIRST = "The second feature is cut during the bulk milling, and the first only after that."
_PHASES = "A lathe turns first, then mills. Work on the tailstock end and parting off come last."

Split = Callable[[PlannedOperation, Collection[str]], Sequence[PlannedOperation]]


@dataclass(frozen=True)
class Ordering:
    """`waived` says why, for each edge of the tree that the order does not keep."""

    operations: list[PlannedOperation]
    waived: dict[Precedence, str]


def in_order(
    operations: Sequence[PlannedOperation], edges: Sequence[Precedence], tool_change_s: float, split: Split
) -> Ordering:
    """`split` gives some features of an operation one of their own, which an edge that must hold may call for."""
    graph = _Precedences(operations, edges, firm_first=False)
    # A hole between two features that share a sweep can keep both its edges only if the later one is cut apart.
    caught = {edge.after for edge in graph.waived}
    if apart := graph.needing_their_own() | {edge.after for edge in edges if edge.is_firm and edge.before in caught}:
        graph = _Precedences([part for one in operations for part in split(one, apart)], edges, firm_first=False)
    if graph.needing_their_own() or graph.has_late_datum:
        graph = _Precedences(graph.operations, edges, firm_first=True)
    return Ordering(graph.with_fewest_tool_changes(tool_change_s), graph.waived)


class _Precedences:
    """The operations as nodes, numbered by their stages, with an edge wherever one must precede another."""

    def __init__(self, operations: Sequence[PlannedOperation], edges: Sequence[Precedence], firm_first: bool):
        self.operations = sorted(operations, key=lambda one: (one.phase, one.stage))
        self.waived: dict[Precedence, str] = {}
        self._graph, self._unfinished = networkx.DiGraph(), set[str]()
        self._graph.add_nodes_from(range(len(self.operations)))
        self._on: dict[str, list[int]] = {}
        for number, operation in enumerate(self.operations):
            for feature in operation.features:
                self._on.setdefault(feature, []).append(number)
        self._graph.add_edges_from(pair for numbers in self._on.values() for pair in pairwise(numbers))

        def turn(edge: Precedence) -> int:
            """What the stages keep anyway goes in first, so that an operation which moves up takes it along."""
            if edge.is_firm:
                return 0 if firm_first else 2
            return 1 if self._on[edge.before][0] <= self._on[edge.after][0] else 3

        applying = sorted(filter(self._applies, edges), key=turn)
        early = sum(turn(edge) == 0 for edge in applying) if firm_first else len(applying)
        for edge in applying[:early]:
            self._keep(edge)
        self.has_late_datum = not self._begin_datums(edges)
        for edge in applying[early:]:
            self._keep(edge)

    def needing_their_own(self) -> set[str]:
        return {edge.after for edge in self.waived if edge.is_firm} | self._unfinished

    def with_fewest_tool_changes(self, tool_change_s: float) -> list[PlannedOperation]:
        # An operation that another waits for moves up to that one's stage.
        due = {number: (one.phase, one.stage) for number, one in enumerate(self.operations)}
        for number in reversed(list(networkx.topological_sort(self._graph))):
            due[number] = min([due[number], *(due[later] for later in self._graph.successors(number))])
        ranked = list(networkx.lexicographical_topological_sort(self._graph, key=lambda number: (due[number], number)))
        table = [
            TableOperation(
                str(number),
                {("", self.operations[number].tool.id): 0.0},
                (str(self.operations[number].direction),),
                tuple(str(n) for n in ranked[:place] if due[n] < due[number] or self._graph.has_edge(n, number)),
            )
            for place, number in enumerate(ranked)
        ]
        best = best_order(OperationTable(tuple(table), tool_change=tool_change_s, setup_change=_INDEX_SECONDS))
        return [self.operations[int(step[0])] for step in best.steps]

    def _begin_datums(self, edges: Sequence[Precedence]) -> bool:
        """A finishing sweep may take a toleranced face in passing, so every datum is begun before it, if it can be."""
        datums = dict.fromkeys(one.before for one in edges if one.reason == "datum_first" and one.before in self._on)
        starts = [self._on[datum][0] for datum in datums]
        finishing = [n for n, one in enumerate(self.operations) if one.takes_bulk and not one.offset]
        sweeps = [n for n in finishing if self.operations[n].process != "face"]
        refused = [n for start in starts for n in sweeps if self._add(start, n, is_firm=True)]
        return set(refused) <= set(starts)

    def _applies(self, edge: Precedence) -> bool:
        if edge.before not in self._on or edge.after not in self._on:
            return False
        entered = self.operations[self._on[edge.after][0]].direction
        return edge.direction is None or same_direction(edge.direction, entered)

    def _keep(self, edge: Precedence) -> None:
        earlier, later = self._on[edge.before], self._on[edge.after]
        if refusal := self._add(earlier[0], later[0], edge.is_firm):
            self.waived[edge] = refusal
        elif edge.reason == "datum_first":
            self._add(earlier[-1], later[-1], is_firm=False)
        elif edge.direction is None:
            # Without a way in to open, the point of an edge is that the earlier feature is finished.
            if edge.reason == "good_practice":
                # A hole is chamfered before it is tapped or reamed, so that no burr is turned into it.
                earlier = [n for n in earlier if self.operations[n].tool.type not in _AFTER_THE_CHAMFER] or earlier[:1]
            refusal = self._add(earlier[-1], later[0], edge.must_hold)
            is_shared = edge.reason == "job_file" and earlier[-1] == later[0]
            if edge.is_firm and (refusal or is_shared):
                self._unfinished.add(edge.after)

    def _add(self, earlier: int, later: int, is_firm: bool) -> str:
        """Returns why it cannot be, or nothing."""
        first, second = self.operations[earlier], self.operations[later]
        if earlier == later or self._graph.has_edge(earlier, later):
            return ""
        if earlier > later:
            if first.phase > second.phase or second.stage < AFTER_TAILSTOCK <= first.stage:
                return _PHASES
            # Only an operation that can wait and try again is safe ahead of the bulk.
            if second.takes_bulk and not first.tried_again and not is_firm:
                return _BULK_FIRST
        if networkx.has_path(self._graph, later, earlier):
            return _SHARED
        self._graph.add_edge(earlier, later)
        return ""
