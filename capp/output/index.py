"""Looking things up in plan.json."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

from capp.output.words import in_order
from capp.plans.document import Json


class PlanIndex:
    """The lists of plan.json by id, and by the features that they concern."""

    def __init__(self, plan: Json):
        self.plan = plan
        self.features: dict[str, Json] = {feature["id"]: feature for feature in plan["features"]}
        self.setups: dict[str, Json] = {setup["id"]: setup for setup in plan["setups"]}
        self.operations: dict[str, Json] = {op["id"]: op for setup in plan["setups"] for op in setup["operations"]}
        self.setup_of: dict[str, Json] = {op["id"]: setup for setup in plan["setups"] for op in setup["operations"]}
        self.requirements: dict[str, Json] = {requirement["id"]: requirement for requirement in plan["requirements"]}
        self._owner = {face: feature["id"] for feature in plan["features"] for face in feature["faces"]}
        self.operations_on = _by_feature((op["features"], op) for op in self.operations.values())
        self.processes_on = _by_feature(([process["feature"]], process) for process in plan["processes"])
        self.requirements_on = _by_feature((self.owners(one["faces"]), one) for one in plan["requirements"])
        self.datums_on = _by_feature((self.owners(datum["faces"]), datum) for datum in plan["datums"])
        self.unmachined = [left for left in plan["unmachined"] if left["reason"] != "speck"]
        self.unmachined_on = _by_feature((self.owners(left["faces"]), left) for left in self.unmachined)

    def owners(self, faces: Iterable[int]) -> list[str]:
        """The ids of the features that these faces belong to."""
        return in_order(self._owner[face] for face in faces if face in self._owner)


def tools_of(setup: Json) -> dict[str, Json]:
    return {operation["tool"]["id"]: operation["tool"] for operation in setup["operations"]}


def tool_numbers(plan: Json) -> dict[str, dict[str, int]]:
    """By setup and tool id. A tool keeps the library's number, or its pocket from an earlier setup while all fit."""
    loaded: dict[str, dict[str, int]] = {}
    numbers = {}
    for setup in plan["setups"]:
        tools, pockets = tools_of(setup), loaded.get(setup["machine"], {})
        if len(pockets.keys() | tools.keys()) > setup["magazine"]:
            pockets = {name: number for name, number in pockets.items() if name in tools}
        reserved = {
            tool.get("number")
            for other in plan["setups"]
            if other["machine"] == setup["machine"]
            for tool in tools_of(other).values()
        }.union(plan.get("library_numbers", ()))
        for name, tool in tools.items():
            if name not in pockets:
                own, taken = tool.get("number"), set(pockets.values())
                free = (number for number in count(1) if number not in taken | reserved)
                pockets[name] = own if own and own not in taken else next(free)
        loaded[setup["machine"]] = pockets
        numbers[setup["id"]] = {name: pockets[name] for name in tools}
    return numbers


def _by_feature(pairs: Iterable[tuple[Iterable[str], Json]]) -> dict[str, list[Json]]:
    found: dict[str, list[Json]] = defaultdict(list)
    for features, entry in pairs:
        for feature in features:
            found[feature].append(entry)
    return found
