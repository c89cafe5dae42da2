"""The alternative process sequences for a target."""

from __future__ import annotations

from typing import TYPE_CHECKING

from capp.processes.backward import Backward, Chain
from capp.processes.facts import Facts
from capp.processes.need import Refusal
from capp.processes.rule_values import cited
from capp.processes.rules import Rules
from capp.processes.values import Alternatives, Rejected, Sequence, Target
from capp.shop.resources import Material

if TYPE_CHECKING:
    from capp.shop.shop import Shop


def alternatives(target: Target, shop: Shop, material: Material, rules: Rules) -> Alternatives:
    """Every process that can finish the target, each with the best chain behind each of its predecessors."""
    key = (target, shop, repr(material))
    if key not in rules.memo:
        rules.memo[key] = _search(Backward(target, shop, material, rules))
    return rules.memo[key]


def _search(search: Backward) -> Alternatives:
    chains: list[Chain] = []
    rejected = []
    for process in search.finishing_processes():
        found = search.chains(process, search.finished_state())
        if isinstance(found, Refusal):
            rejected.append(Rejected(process.label, found.reason, found.rule))
        else:
            chains += found
    chains.sort(key=lambda chain: chain.rank)
    return Alternatives(tuple(_sequence(chain, chains[0], search.facts) for chain in chains), tuple(rejected))


def _sequence(chain: Chain, best: Chain, facts: Facts) -> Sequence:
    *earlier, last = (process.label for process in chain.processes)
    return Sequence(
        name=f"{', '.join(earlier)} and {last}" if earlier else last,
        steps=chain.steps,
        minutes=sum(step.minutes for step in chain.steps),
        cost=chain.rank[1],
        grade=int(chain.processes[-1].grade.number(facts)),
        ra=chain.processes[-1].ra.number(facts),
        rule="; ".join(step.rule for step in reversed(chain.steps)),
        why_not="" if chain is best else _why_not(chain, best),
    )


def _why_not(chain: Chain, best: Chain) -> str:
    if chain.rank[0] == best.rank[0]:
        return f"it costs {chain.rank[1]:.2f} against {best.rank[1]:.2f}"
    against = [rule for rule in chain.opinions if rule.then == "avoid" and rule not in best.opinions]
    missed = [rule for rule in best.opinions if rule.then == "prefer" and rule not in chain.opinions]
    return cited([*against, *missed])
