"""The cheapest order of a table of operations."""

from __future__ import annotations

from capp.setups.sequencing.arrays import table_arrays
from capp.setups.sequencing.beam import Beam
from capp.setups.sequencing.bound import ChangeBound
from capp.setups.sequencing.improvement import Improver
from capp.setups.sequencing.table import OperationTable, Ordering


def best_order(table: OperationTable, effort: int = 1) -> Ordering:
    """The work grows in step with `effort`: 1 takes some tens of milliseconds. Ties follow the table's order."""
    if not table.operations:
        return Ordering((), 0.0, True)
    arrays = table_arrays(table)
    beam = Beam(arrays, ChangeBound(table, arrays))
    route, optimal = beam.search(min(32 * effort, 1000))
    assert route is not None, "precedences without a cycle leave a route"
    if not optimal:
        better, optimal = beam.search(200 * effort, arrays.excess_of(route), must_prove=True)
        route = route if better is None else better
    if not optimal:
        route = Improver(arrays, route, seed=1).improved(50 * effort)
    steps = tuple(
        (table.operations[arrays.operation[option]].id, *arrays.settings[arrays.setting[option]]) for option in route
    )
    return Ordering(steps, round(arrays.base_cost + arrays.excess_of(route), 9), optimal)
