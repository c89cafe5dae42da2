"""The alternative process sequences for a target."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import TYPE_CHECKING

from capp.processes.backward import Backward, Chain
from capp.processes.facts import Facts
from capp.processes.need import Refusal
from capp.processes.rule_values import cited
from capp.processes.rules import Rules
from capp.processes.values import Alternatives, Rejected, Sequence, Target
from capp.shop.resources import Material, Tool

if TYPE_CHECKING:
    from capp.shop.shop import Shop

_SEQUENCES_RETOOLED = 2

# A chain, the one that it came from, and the tools that were put in.
_Retooled = tuple[Chain, Chain, tuple[Tool, ...]]


def alternatives(target: Target, shop: Shop, material: Material, rules: Rules) -> Alternatives:
    """Every process that can finish the target, each with the best chain behind each of its predecessors."""
    return _searched(target, shop, material, rules).found


def with_other_tools(
    target: Target,
    tools: Iterable[Tool],
    shop: Shop,
    material: Material,
    rules: Rules,
    most: int | None = None,
    besides: Iterable[Tool] = (),
) -> list[Sequence]:
    """The sequences that the rules like best, again with each of these tools in the steps that it can do.

    It gives the `most` first of those, and then all again with each tool `besides`.
    """
    searched = _searched(target, shop, material, rules)
    best = [chain for chain in searched.chains if chain.rank[0] == searched.chains[0].rank[0]][:_SEQUENCES_RETOOLED]
    known = {_tool_ids(chain) for chain in searched.chains}

    def retooled(pairs: Iterable[tuple[Tool, _Retooled]]) -> Iterator[_Retooled]:
        for tool, (chain, origin, swapped) in pairs:
            if any(step.tool and step.tool.type == tool.type and step.tool != tool for step in chain.steps):
                other = searched.search.retooled(chain, tool)
                if _tool_ids(other) not in known and other.rank[0] <= origin.rank[0]:
                    known.add(_tool_ids(other))
                    yield other, origin, (*(one for one in swapped if one.id in _tool_ids(other)), tool)

    plain: list[_Retooled] = [(chain, chain, ()) for chain in best]
    once = list(islice(retooled(product(tools, plain)), most))
    found = []
    for chain, origin, swapped in (*once, *retooled(product(besides, [*plain, *once]))):
        sequence, names = _sequence(chain, origin, searched.search.facts), " and the ".join(t.name for t in swapped)
        objection = f"the {names} would have to be set for it, which does not pay"
        found.append(replace(sequence, name=f"{sequence.name}, with the {names}", objection=objection))
    return found


@dataclass(frozen=True, eq=False)
class _Searched:
    search: Backward
    chains: list[Chain]
    found: Alternatives


def _searched(target: Target, shop: Shop, material: Material, rules: Rules) -> _Searched:
    key = (target, shop, repr(material))
    if key not in rules.memo:
        rules.memo[key] = _search(Backward(target, shop, material, rules))
    return rules.memo[key]


def _search(search: Backward) -> _Searched:
    chains: list[Chain] = []
    refused: dict[str, Rejected] = {}
    for process in search.finishing_processes():
        found = search.chains(process, search.finished_state())
        if isinstance(found, Refusal):
            refused[process.name] = Rejected(process.label, found.reason, found.rule)
        else:
            chains += found
    chains.sort(key=lambda chain: chain.rank)
    rejected = (refused[name] for name in sorted(refused, key=lambda name: search.miss(search.rules.process(name))))
    penalties = sorted({chain.rank[0] for chain in chains})
    sequences = (_sequence(chain, chains[0], search.facts, penalties.index(chain.rank[0])) for chain in chains)
    return _Searched(search, chains, Alternatives(tuple(sequences), tuple(rejected)))


def _tool_ids(chain: Chain) -> tuple[str, ...]:
    return tuple(step.tool.id for step in chain.steps if step.tool)


def _sequence(chain: Chain, best: Chain, facts: Facts, rank: int = 0) -> Sequence:
    *earlier, last = (process.label for process in chain.processes)
    is_liked_as_well = chain.rank[0] == best.rank[0]
    return Sequence(
        name=f"{', '.join(earlier)} and {last}" if earlier else last,
        steps=chain.steps,
        minutes=sum(step.minutes for step in chain.steps),
        cost=chain.rank[1],
        grade=int(chain.processes[-1].grade.number(facts)),
        ra=chain.processes[-1].ra.number(facts),
        rule="; ".join(step.rule for step in reversed(chain.steps)),
        objection="" if is_liked_as_well else _objection(chain, best),
        beaten_at=best.rank[1] if is_liked_as_well and chain is not best else None,
        rank=rank,
    )


def _objection(chain: Chain, best: Chain) -> str:
    against = [rule for rule in chain.opinions if rule.then == "avoid" and rule not in best.opinions]
    missed = [rule for rule in best.opinions if rule.then == "prefer" and rule not in chain.opinions]
    return cited([*against, *missed])
