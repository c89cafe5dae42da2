"""The process rules in force: the packaged layers, then the shop's own files."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capp.errors import InputError
from capp.files.cache import cached
from capp.files.data import data_folder
from capp.files.digests import digest
from capp.files.documents import read_yaml
from capp.files.nearest import unknown
from capp.processes.facts import ALLOWANCES, COSTS, Facts, material_facts, target_facts
from capp.processes.rule_files import RuleBook
from capp.processes.rule_values import Process, Rule
from capp.processes.values import Target
from capp.shop.resources import Material

if TYPE_CHECKING:
    from capp.shop.shop import Shop

# A file may name only what those before it define.
_PACKAGED = ("motions", "processes", "order", "process_choice", "allowances", "tool_choice", "cutting_data", "costs",
             "gauges")  # fmt: skip
_ANY_MATERIAL = Material("", "", "", 0, 0, 0, 0)


class Rules:
    def __init__(self, shop_files: Iterable[Path] = ()):
        documents = [read_yaml(Path(path)) for path in shop_files]
        # A shop's files change the book that they are read into.
        book = _new_book() if documents else _packaged_book()
        for document in documents:
            book.read(document, from_shop=True)
        self.key = digest(repr([document.data for document in documents]))
        self.processes, self.motions, self.gauges = book.processes, book.motions, tuple(book.gauges.values())
        self._layers = book.layers
        # Answers that follow from these rules, kept here so that they go when the rules go.
        self.memo: dict[Any, Any] = {}

    def process(self, name: str) -> Process:
        if name not in self.processes:
            raise InputError(unknown("process", name, self.processes))
        return self.processes[name]

    def stage(self, process: str) -> int:
        """Within a setup, lower stages run first; operations of one stage may run in any order."""
        return self.process(process).stage

    def predecessors(self, process: Process) -> list[Process]:
        """The processes that it follows, and those that are like them."""
        known = self.processes.values()
        return [other for name in process.follows for other in known if name in other.family and other.targets]

    def allowance(self, name: str, material: Material) -> float:
        """An allowance on each side, for a surface with no special demands."""
        if name not in ALLOWANCES:
            raise InputError(unknown("allowance", name, ALLOWANCES))
        return self.facts(Target("milled"), material)[0][name]

    def scallop(self, ra: float | None) -> float:
        """The height of the ridges that a ball mill may leave."""
        if ("scallop", ra) not in self.memo:
            self.memo["scallop", ra] = self.facts(Target("milled", ra=ra), _ANY_MATERIAL)[0]["scallop"]
        return self.memo["scallop", ra]

    def cost_rates(self, material: Material) -> dict[str, float]:
        facts = material_facts(material) | dict.fromkeys(COSTS, 0.0)
        self.apply("costs", facts)
        return {name: facts[name] for name in COSTS}

    def facts(self, target: Target, material: Material) -> tuple[Facts, dict[str, Rule]]:
        """The names of a target with its allowances, and the rule that set each allowance."""
        key = (target, *material_facts(material).values())
        if key not in self.memo:
            facts = target_facts(target) | material_facts(material) | dict.fromkeys(ALLOWANCES, 0.0)
            setters = self.apply("allowances", facts)
            self.memo[key] = facts | {"ra": facts["ra"] or facts["default_ra"]}, setters
        return self.memo[key]

    def of(self, layer: str, process: Process | None = None) -> tuple[Rule, ...]:
        """A layer's rules for a process, in the order in which they were read."""
        family = process.family if process else ()
        if (layer, family) not in self.memo:
            rules = self._layers[layer].values()
            self.memo[layer, family] = tuple(r for r in rules if not r.process or set(family) & set(r.process))
        return self.memo[layer, family]

    def apply(self, layer: str, facts: Facts, process: Process | None = None) -> dict[str, Rule]:
        """Lets each rule that holds set its values in `facts`. Gives the last rule to set each."""
        setters = {}
        for rule in self.of(layer, process):
            if rule.when.holds(facts):
                for name, formula in rule.set.items():
                    facts[name], setters[name] = formula.number(facts), rule
        return setters


def _new_book() -> RuleBook:
    book, folder = RuleBook(), data_folder("configs") / "rules"
    paths = [folder / f"{name}.yaml" for name in _PACKAGED]
    for document in cached("packaged rules", str(folder), lambda: [*map(read_yaml, paths)]):
        book.read(document, from_shop=False)
    return book


_packaged_book = cache(_new_book)


def load_rules(shop: Shop) -> Rules:
    return Rules(shop.rule_files)
