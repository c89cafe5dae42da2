"""The cheapest order of a table of operations."""

from __future__ import annotations

from capp.geometry.frames import Array
from capp.setups.sequencing.arrays import TableArrays, table_arrays
from capp.setups.sequencing.beam import Beam
from capp.setups.sequencing.bound import ChangeBound
from capp.setups.sequencing.improvement import Improver, cheapest_settings
from capp.setups.sequencing.itineraries import machine_itineraries
from capp.setups.sequencing.table import OperationTable, Ordering

_WIDEST_BEAM = 256


def best_order(table: OperationTable, effort: int = 1) -> Ordering:
    """The work grows in step with `effort`: 1 takes some tens of milliseconds. Ties follow the table's order."""
    if not table.operations:
        return Ordering((), 0.0, True)
    arrays = table_arrays(table)
    beam = Beam(arrays, ChangeBound(table, arrays))
    route, optimal = beam.search(min(32 * effort, _WIDEST_BEAM))
    assert route is not None, "precedences without a cycle leave a route"
    if not optimal:
        better, optimal = beam.search(200 * effort, arrays.excess_of(route), must_prove=True)
        route = route if better is None else better
    if not optimal:
        route = _improved(arrays, route, effort)
    ids = (table.operations[operation].id for operation in arrays.operation[route])
    steps = tuple((name, *arrays.settings[setting]) for name, setting in zip(ids, arrays.setting[route], strict=True))
    return Ordering(steps, round(arrays.base_cost + arrays.excess_of(route), 9), optimal)


def _improved(arrays: TableArrays, route: Array, effort: int) -> Array:
    """A short trial of several starts, then a long run from the best."""
    itineraries = machine_itineraries(arrays, route, effort)[: effort // 20]
    starts = [route, *(cheapest_settings(arrays, itinerary) for itinerary in itineraries)]
    best = min((Improver(arrays, start).improved(3 * effort) for start in starts), key=arrays.excess_of)
    return Improver(arrays, best).improved(25 * effort)
