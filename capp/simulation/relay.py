"""Moving probes to another direction of the schedule, where that spares a small tool.

An item is given to one setup whole. But the strip beside a corner, for which that setup needs a small tool, may be
plain wall to a setup that comes for the corner anyway.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from capp.mapping.access import Access, Mode
from capp.setups.demands import TREE
from capp.setups.formulation import Formulation, Schedule
from capp.setups.work import Item

_MUCH_LARGER = 1.9


def relayed(schedule: Schedule, formulation: Formulation) -> dict[Item, Item]:
    """Each item that gives or takes probes, and what it then is. Items that a tolerance or a choice binds stay."""
    demands = [demand for demand in schedule.problem.demands if not demand.name.startswith(TREE)]
    bound = {task for demand in demands for task in (*demand.tasks, *(task for task, _ in demand.ways))}
    milled = [
        (item, station, method.how)
        for station, assigned in schedule.stations
        for item, method in assigned
        if isinstance(method.how, Access) and item.id not in bound
    ]
    by_feature: dict[tuple[str, ...], dict[tuple[str, Access], Item]] = {}
    for item, station, access in milled:
        by_feature.setdefault(item.features, {}).setdefault((station.id, access), item)
    probes = {item: item.probes for item, _, _ in milled}
    for item, _, own in milled:
        left = item.probes[own.mode[item.probes] == Mode.FLAT]
        offered = {(station.id, method.how) for station, method in formulation.offers[item]}
        for (name, other), taker in by_feature[item.features].items():
            easier = (other.mode[left] == Mode.FLAT) & (other.diameter[left] > _MUCH_LARGER * own.diameter[left])
            if easier.any() and (name, other) in offered:
                probes[item] = np.setdiff1d(probes[item], left[easier])
                probes[taker] = np.union1d(probes[taker], left[easier])
                left = left[~easier]
    return {item: replace(item, probes=rows) for item, rows in probes.items() if rows is not item.probes}
