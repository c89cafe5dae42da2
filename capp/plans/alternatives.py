"""The sequences that a feature could have had: other tools in its setup, or another direction or machine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from capp.features.feature import Feature
from capp.geometry.frames import Vector
from capp.inputs import Brief
from capp.plans.other_setups import side_name
from capp.processes.values import Sequence as Steps
from capp.processes.values import Step, Target
from capp.setups.demands import Offers
from capp.shop.resources import Tool
from capp.simulation.machining import Machining
from capp.strategies.rates import minutes_on
from capp.strategies.work import Item, Method
from capp.workholding.candidate_setup import CandidateSetup

_OTHER_TOOLS, _OTHER_WAYS = 3, 2

Way = tuple[CandidateSetup, Method]


@dataclass(frozen=True, eq=False)
class FeatureChoice:
    """The items of one feature that the plan does."""

    machining: Machining
    feature: Feature
    items: Sequence[Item]
    brief: Brief

    def cost_of(self, steps: Sequence[Step]) -> float:
        """Cutting, and changing to each tool. Setting a tool is shared with other features, and is left out."""
        machine, tools = self.machining.decision.schedule.candidates[0][0].machine, {step.tool for step in steps}
        return sum(step.cost for step in steps) + len(tools) * machine.tool_change_s / 3600 * machine.rate_per_hour

    def steps_of(self, ways: Sequence[Way]) -> tuple[Step, ...]:
        return self._merged((candidate, step) for candidate, method in ways for step in method.steps)

    def foreseen_steps(self, ways: Mapping[Item, Way]) -> tuple[Step, ...]:
        """On the times on which the chosen tools were settled, so that the two compare."""
        steps: list[tuple[CandidateSetup, Step]] = []
        for item, (candidate, method) in ways.items():
            forecast = next((run.forecast for run in self.machining.setups if run.candidate.id == candidate.id), None)
            if forecast and forecast.covers(item, method):
                steps += ((candidate, one.on(self.feature.faces)) for one in forecast.steps(item, method))
            else:
                steps += ((candidate, step) for step in method.steps)
        return self._merged(steps)

    def _merged(self, steps: Iterable[tuple[CandidateSetup, Step]]) -> tuple[Step, ...]:
        """Steps with the same tool are one. Roughing comes first, and larger tools before smaller."""
        merged: dict[tuple[str, Tool | None, float], Step] = {}
        for candidate, step in steps:
            minutes, key = minutes_on(candidate.machine, step, self.brief), (step.process, step.tool, step.offset)
            minutes += merged[key].minutes if key in merged else 0.0
            merged[key] = replace(step, minutes=minutes, cost=minutes * candidate.machine.rate_per_hour / 60)
        return tuple(sorted(merged.values(), key=self._turn))

    def _turn(self, step: Step) -> tuple[float, float]:
        return self.brief.rules.stage(step.process), -(step.tool.diameter if step.tool else 0) - step.offset


def sequence_of(steps: tuple[Step, ...], brief: Brief) -> Steps:
    processes = [brief.rules.process(step.process) for step in steps]
    facts = brief.rules.facts(Target("milled"), brief.material)[0]
    words = (f"{process.label}{_size(step.tool)}" for process, step in zip(processes, steps, strict=True))
    *earlier, last = dict.fromkeys(words)
    finishing = [process for process, step in zip(processes, steps, strict=True) if step.offset <= 0] or processes
    return Steps(
        name=f"{', '.join(earlier)} and {last}" if earlier else last,
        steps=steps,
        minutes=sum(step.minutes for step in steps),
        cost=sum(step.cost for step in steps),
        grade=min(int(process.grade.number(facts)) for process in finishing),
        ra=min(process.ra.number(facts) for process in finishing),
        rule="; ".join(dict.fromkeys(step.rule for step in reversed(steps) if step.rule)),
    )


def losing_sequences(chosen: Steps, choice: FeatureChoice) -> list[Steps]:
    with_tools = sorted(_with_other_tools(chosen, choice), key=lambda one: one.cost)
    return [*with_tools, *sorted(_from_elsewhere(choice), key=lambda one: one.cost)[:_OTHER_WAYS]]


def _with_other_tools(chosen: Steps, choice: FeatureChoice) -> Iterator[Steps]:
    """The cheapest few. Pinning its tools gives the sequence."""
    offers, made = choice.machining.decision.offers, choice.machining.made
    taken = {item: next((way for way in offers.get(item, ()) if way[1] is made[item]), None) for item in choice.items}
    ways = {item: way for item, way in taken.items() if way and way[1].steps}
    trials = sorted(_retooled(ways, offers), key=lambda trial: choice.cost_of(choice.steps_of(list(trial.values()))))
    for trial in trials[:_OTHER_TOOLS]:
        steps, tools = choice.foreseen_steps(trial), _tools_of(trial.values())
        cost, why = choice.cost_of(steps), ""
        if sum(method.rank for _, method in trial.values()) > sum(method.rank for _, method in ways.values()):
            why = "shop practice prefers the chosen kind of tool"
        elif cost <= chosen.cost:
            loaded = {tool for method in made.values() for tool in method.tools}
            why = "the chosen tools are in this setup anyway, and setting another costs more than it saves"
            if lacking := sorted(tools - loaded):
                why = f"it needs {' and '.join(lacking)}, and setting another tool costs more than it saves"
        lost = replace(sequence_of(steps, choice.brief), cost=cost, pin=(("tool", tuple(sorted(tools))),))
        yield replace(lost, objection=why) if why else replace(lost, beaten_at=chosen.cost)


def _retooled(ways: Mapping[Item, Way], offers: Offers) -> Iterator[dict[Item, Way]]:
    """Each tool wherever it can work, and the chosen ones for the rest."""
    here = {
        item: {other.final_tool: (at, other) for at, other in offers[item] if at is candidate and other.steps}
        for item, (candidate, _) in ways.items()
    }
    seen = {_tools_of(ways.values())}
    for tool in dict.fromkeys(tool for own in here.values() for tool in own):
        pinned = _tools_of(here[item].get(tool, way) for item, way in ways.items())
        # With these tools pinned, each item would take the quickest of them.
        trial = {
            item: min((way for way in own.values() if pinned.issuperset(way[1].tools)), key=lambda way: way[1].minutes)
            for item, own in here.items()
        }
        if (tools := _tools_of(trial.values())) not in seen:
            seen.add(tools)
            yield trial


def _tools_of(ways: Iterable[Way]) -> frozenset[str]:
    return frozenset(name for _, method in ways for name in method.tools)


def _from_elsewhere(choice: FeatureChoice) -> Iterator[Steps]:
    """Other directions and kinds of machine that make the whole feature, each with its quickest tools."""
    decision, made = choice.machining.decision, choice.machining.made
    wholes = list(dict.fromkeys(whole for item in choice.items for whole in item.wholes))
    taken = {(made[item].machine_kind, made[item].direction) for item in choice.items}
    found: dict[tuple[str, Vector], dict[Item, Way]] = {}
    in_plan = decision.outline.choice.order
    for whole in wholes:
        offers = enumerate(decision.formulation.offers[whole])
        allowed = (way for index, way in offers if (whole.id, index) not in decision.formulation.forbidden)
        ways = sorted(allowed, key=lambda way: (way[0].id not in in_plan, way[1].minutes))
        for candidate, method in ways:
            found.setdefault((method.machine_kind, method.direction), {}).setdefault(whole, (candidate, method))
    for (kind, direction), own in found.items():
        steps = tuple(step for step in choice.steps_of(list(own.values())) if step.minutes)
        if (kind, direction) not in taken and len(own) == len(wholes) and steps:
            sequence, candidate = sequence_of(steps, choice.brief), next(iter(own.values()))[0]
            why = "the chosen one suits the rest of the plan better"
            if candidate.id not in in_plan:
                why = f"it needs another setup, on the {candidate.machine.name}"
            name, pin = (
                f"{sequence.name}, from {side_name(direction)}",
                (("direction", direction), ("machine", (kind,))),
            )
            cost = choice.cost_of(steps)
            yield replace(sequence, name=name, cost=cost, objection=why, pin=pin[: 1 + (kind != "mill")])


def _size(tool: Tool | None) -> str:
    return f" ⌀{tool.diameter:.4g}" if tool and tool.type not in ("turning", "electrode", "wire", "broach") else ""
