"""The Part Manufacturing Tree with like features folded into families, in columns."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from capp.output.index import PlanIndex
from capp.plans.document import Json


@dataclass(frozen=True)
class Family:
    """Features of one name and column that have the same demands, operations and sequences."""

    ids: tuple[str, ...]
    name: str
    column: int
    demands: tuple[str, ...]
    operations: tuple[str, ...]
    processes: list[Json]
    unmachined: bool


def families_of(index: PlanIndex) -> list[Family]:
    """By column, and within one near those that come before them."""
    before: dict[str, list[str]] = defaultdict(list)
    for edge in index.plan["precedence"]:
        before[edge["after"]].append(edge["before"])
    column = _columns(index)
    alike: dict[tuple[object, ...], list[str]] = defaultdict(list)
    for name, feature in index.features.items():
        chosen = [one["name"] for process in index.processes_on[name] for one in process["sequences"] if one["chosen"]]
        work = _demands(name, index), _operations(name, index), tuple(chosen), bool(index.unmachined_on[name])
        alike[feature["name"], column[name], work].append(name)
    running = {operation: place for place, operation in enumerate(index.operations)}
    row: dict[str, int] = {}

    def place(family: Family) -> tuple[float, int]:
        rows = [row[earlier] for name in family.ids for earlier in before[name] if earlier in row]
        return fmean(rows or [0]), running[family.operations[0]] if family.operations else len(running)

    families = [_family(ids, column[ids[0]], index) for ids in alike.values()]
    ordered: list[Family] = []
    for number in sorted(set(column.values())):
        members = sorted((family for family in families if family.column == number), key=place)
        row |= {name: position for position, family in enumerate(members) for name in family.ids}
        ordered += members
    return ordered


def _columns(index: PlanIndex) -> dict[str, int]:
    """The longest chain before each feature. Features begun by one operation may form a loop, which is cut."""
    waiting: dict[str, set[str]] = {name: set() for name in index.features}
    for edge in index.plan["precedence"]:
        waiting[edge["after"]].add(edge["before"])
    column: dict[str, int] = {}
    while waiting:
        ready = [name for name, earlier in waiting.items() if earlier <= column.keys()] or [next(iter(waiting))]
        for name in ready:
            column[name] = max((column[other] + 1 for other in waiting.pop(name) if other in column), default=0)
    return column


def _family(ids: list[str], column: int, index: PlanIndex) -> Family:
    first = ids[0]
    return Family(
        ids=tuple(ids),
        name=index.features[first]["name"],
        column=column,
        demands=_demands(first, index),
        operations=_operations(first, index),
        processes=index.processes_on[first],
        unmachined=bool(index.unmachined_on[first]),
    )


def _demands(name: str, index: PlanIndex) -> tuple[str, ...]:
    datums = (f"datum {datum['letter']}" for datum in index.datums_on[name])
    return tuple(dict.fromkeys((*datums, *(requirement["text"] for requirement in index.requirements_on[name]))))


def _operations(name: str, index: PlanIndex) -> tuple[str, ...]:
    return tuple(operation["id"] for operation in index.operations_on[name])
