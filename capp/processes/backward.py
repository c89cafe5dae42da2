"""Chains of steps, found backward from the finished surface to the blank."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from capp.errors import InputError
from capp.processes.facts import NO_LIMIT, Facts, step_facts, tool_facts
from capp.processes.hole_depths import depth_of, lead_of
from capp.processes.need import HAIR, SAME_DIAMETER, Need, Refusal
from capp.processes.rule_values import Process, Rule, cited
from capp.processes.rules import Rules
from capp.processes.step_cost import StepPricer
from capp.processes.tool_choice import ToolChooser, penalty
from capp.processes.tool_fit import SIZED_BY_TOOL
from capp.processes.values import Step, Target
from capp.shop.resources import Machine, Material, Tool
from capp.standards.threads import thread

if TYPE_CHECKING:
    from capp.shop.shop import Shop

_MOST_ATTEMPTS = 5000
_CUTTING_MACHINES = ("mill", "lathe")


@dataclass(frozen=True)
class Chain:
    """`cuts` leaves out the steps that only prepare another, such as spotting."""

    steps: tuple[Step, ...] = ()
    cuts: tuple[_Cut, ...] = ()
    opinions: tuple[Rule, ...] = ()

    @property
    def processes(self) -> tuple[Process, ...]:
        return tuple(cut.process for cut in self.cuts)

    @property
    def rank(self) -> tuple[float, float]:
        return penalty(self.opinions), sum(step.cost for step in self.steps)


@dataclass(frozen=True)
class _Cut:
    """A step as far as it is known before its predecessor."""

    process: Process
    need: Need
    machine: Machine
    tool: Tool
    offset: float
    hard: bool
    opinions: tuple[Rule, ...]
    depth: float
    lead: float


class Backward:
    def __init__(self, target: Target, shop: Shop, material: Material, rules: Rules):
        self.target, self.shop, self.material, self.rules = target, shop, material, rules
        self.facts, self.allowance_rules = rules.facts(target, material)
        rates = rules.cost_rates(material)
        self.tools = ToolChooser(target, shop, rules, material, rates["special_tool_price"])
        self.pricer = StepPricer(target, material, rules, rates, self.facts["ra"], self.facts["pitch"])
        self.attempts = 0

    def finishing_processes(self) -> list[Process]:
        suited = (process for process in self.rules.processes.values() if self._applies(process))
        return [p for p in suited if p.threads == bool(self.target.thread) and p.finishes.holds(self.facts)]

    def finished_state(self) -> Need:
        facts, slack = self.facts, SAME_DIAMETER / 2
        demands = facts["grade"], facts["ra"], facts["position_tolerance"]
        return Need(0.0, -slack, slack, *demands, self.target.bottom, overrun=facts["breakthrough"])

    def chains(self, process: Process, need: Need) -> list[Chain] | Refusal:
        """The ways in which a process can produce a need: from the blank, and one for each process before it."""
        self.attempts += 1
        if self.attempts > _MOST_ATTEMPTS:
            raise InputError(f"the rules allow more than {_MOST_ATTEMPTS} sequences; shorten the `follows` lists")
        cut = self._cut(process, need)
        if isinstance(cut, Refusal):
            return cut
        from_blank = self._starts_from_blank(cut)
        if from_blank and (self.target.blank_offset is not None or not process.follows):
            return [self._extended(Chain(), cut)]
        found = [self._extended(Chain(), cut)] if from_blank else []
        earlier, refusals = self._incoming(cut), []
        for before in self.rules.predecessors(process):
            if not self._applies(before) or before.threads or before in earlier.later:
                continue
            ways = self.chains(before, earlier)
            if isinstance(ways, Refusal):
                refusals.append((before, ways))
            else:
                found.append(self._extended(min(ways, key=lambda chain: chain.rank), cut))
        return found or self._no_way_in(process, need, refusals)

    def miss(self, process: Process) -> float:
        """How far a process falls short of the target: in IT grades, plus doublings of roughness and of position."""
        if process.threads:
            return 0.0
        facts, need = self.facts, self.finished_state()
        position = process.position.number(facts) if process.position else 0.0
        ratios = (process.ra.number(facts) / max(need.ra, HAIR), position / max(need.position, HAIR))
        return max(process.grade.number(facts) - need.grade, 0) + sum(math.log2(max(ratio, 1)) for ratio in ratios)

    def retooled(self, chain: Chain, tool: Tool) -> Chain:
        """The chain with this tool in each step that it can do, as the rules allow."""
        found = Chain()
        for cut in chain.cuts:
            # Another drill may have to peck where this one need not.
            kin = (p for p in self.rules.processes.values() if (p.tool, p.motion) == (tool.type, cut.process.motion))
            processes = dict.fromkeys((cut.process, *filter(self._applies, kin)))
            trials = (self._cut(process, cut.need, tool) for process in processes if cut.tool.type == tool.type)
            fitting = (one for one in trials if isinstance(one, _Cut) and one.tool == tool)
            # A step of another size would need other steps before it.
            found = self._extended(
                found, next((c for c in fitting if not found.cuts or c.offset == cut.offset), cut), tool
            )
        return found

    def _applies(self, process: Process) -> bool:
        return self.target.kind in process.targets and self._machine_kind(process) is not None

    def _machine_kind(self, process: Process) -> str | None:
        own = "lathe" if self.target.kind.startswith("turned") else self.target.machine_kind
        if own in process.machines:
            return own
        return next((kind for kind in process.machines if kind not in _CUTTING_MACHINES), None)

    def _cut(self, process: Process, need: Need, loaded: Tool | None = None) -> _Cut | Refusal:
        hard = self._is_after_hardening(need)
        facts = self.facts | step_facts(need.later[0].name if need.later else "", hard)
        rules = self.rules.of("process_choice", process)
        opinions = [rule for rule in rules if not rule.is_about_tool and rule.when.holds(facts)]
        if refusal := self._shortfall(process, need, hard) or _forbidden(opinions):
            return refusal
        kind = self._machine_kind(process)
        machines = [machine for machine in self.shop.machines if machine.kind == kind]
        if not machines:
            return Refusal(f"the shop has no {(kind or 'machine for it').replace('_', ' ')}", "machines")
        tool = self.tools.choose(process, need, facts, loaded)
        if isinstance(tool, Refusal):
            return tool
        with_tool = facts | tool_facts(tool)
        opinions += [rule for rule in rules if rule.is_about_tool and rule.when.holds(with_tool)]
        offset = max(need.offset, 0.0)
        if need.later and tool.type in SIZED_BY_TOOL and self.target.kind == "hole":
            offset = (self.target.diameter - tool.diameter) / 2
        machine = min(machines, key=lambda machine: machine.rate_per_hour)
        depth, lead = 0.0, 0.0
        if self.target.kind == "hole":
            depth, lead = depth_of(process, tool, need.overrun, self.target, facts), lead_of(process, tool, facts)
        cut = _Cut(process, need, machine, tool, round(offset, 6), hard, tuple(opinions), round(depth, 4), lead)
        return _forbidden(opinions) or cut

    def _is_after_hardening(self, need: Need) -> bool:
        """Only what hardening would spoil waits for it. Threads, and so all before them, are cut soft."""
        facts = self.facts
        if not facts["hardness_hrc"] or self.target.thread:
            return False
        # A process that finds its own position also mends the distortion, so what comes before it is cut soft.
        if any(later.position for later in need.later):
            return False
        tight = need.grade < facts["hardened_grade"] or need.position < facts["hardened_position"]
        return tight or need.ra < facts["hardened_ra"]

    def _shortfall(self, process: Process, need: Need, hard: bool) -> Refusal | None:
        facts, blank = self.facts, self.target.blank_offset
        grade, ra = process.grade.number(facts), process.ra.number(facts)
        position = process.position.number(facts) if process.position else 0.0
        reason = ""
        if process.threads:
            reason = self._thread_mismatch()
        elif grade > need.grade:
            reason = f"it holds IT{grade:g}, and IT{need.grade:g} is needed"
        elif ra > need.ra + HAIR:
            reason = f"it leaves Ra {ra:g}, and Ra {need.ra:g} is needed"
        elif position > need.position + HAIR:
            reason = f"it holds a position within {position:g} mm, and {need.position:g} mm is needed"
        elif hard and facts["hardness_hrc"] > process.max_hrc.number(facts):
            reason = f"it cuts up to {process.max_hrc.number(facts):g} HRC, and the part has {facts['hardness_hrc']:g}"
        elif blank is not None and need.later and need.offset >= blank - HAIR and need.offset > 0:
            reason = f"it must leave {need.offset:g} mm, and the blank has only {blank:g} mm"
        elif self.target.kind == "hole" and need.diameter(self.target) <= self.target.pilot_diameter:
            reason = "it would have nothing to cut"
        return Refusal(reason, process.name) if reason else None

    def _thread_mismatch(self) -> str:
        wanted, diameter = thread(self.target.thread), self.target.diameter
        if self.target.kind == "hole" and not wanted.fits_hole(diameter):
            return f"⌀{diameter:.4g} is not between the minor and the major diameter of {wanted.designation}"
        return ""

    def _starts_from_blank(self, cut: _Cut) -> bool:
        process, blank = cut.process, self.target.blank_offset
        if blank is None:
            return process.from_solid.holds(self.facts) and cut.need.bottom in ("through", "short", *process.forms)
        takes = process.from_stock.number(self.facts)
        return takes > 0 and blank <= min(cut.offset + takes, self._room_to_enter(cut)) + HAIR

    def _room_to_enter(self, cut: _Cut) -> float:
        """The most stock that a hole may have for a boring bar to get in."""
        is_bar = cut.tool.type == "turning" and self.target.kind == "hole"
        return (self.target.diameter - cut.tool.diameter) / 2 if is_bar else NO_LIMIT

    def _incoming(self, cut: _Cut) -> Need:
        """The predecessor feature: this one, grown back by the process's offset."""
        process, need, facts = cut.process, cut.need, self.facts
        if process.threads:
            offset, least, most = self._core_offsets()
        else:
            stock = process.offset.number(facts)
            least = cut.offset + (process.least_offset.number(facts) if process.least_offset else stock / 2)
            most = cut.offset + (process.most_offset.number(facts) if process.most_offset else stock * 2)
            most = min(most, self._room_to_enter(cut))
            offset = min(max(cut.offset + stock, least), most)
        return Need(
            offset=round(offset, 6),
            least=least,
            most=most,
            grade=process.needs_grade.number(facts),
            ra=process.needs_ra.number(facts),
            position=NO_LIMIT if process.position else need.position,
            bottom="short" if need.bottom in process.forms else need.bottom,
            later=(process, *need.later),
            # A tap or reamer that passes through may find stock beyond the hole, which must be drilled too.
            overrun=round(max(need.overrun, (cut.depth + facts["chip_room"] - self.target.depth) * bool(cut.lead)), 4),
        )

    def _core_offsets(self) -> tuple[float, float, float]:
        """The stock that a thread is cut from, then its least and most. A hole that can be tapped as modelled is."""
        target, slack = self.target, SAME_DIAMETER / 2
        if target.kind not in ("hole", "turned_inside") or target.diameter <= 0:
            return 0.0, -slack, slack
        wanted = thread(target.thread)
        smallest, largest = wanted.core_range
        core = target.diameter if wanted.tap_drill < target.diameter <= largest else wanted.tap_drill
        sizes = core, max(largest, core + SAME_DIAMETER), min(smallest, core - SAME_DIAMETER)
        offset, least, most = ((target.diameter - size) / 2 for size in sizes)
        return offset, least, most

    def _no_way_in(self, process: Process, need: Need, refusals: list[tuple[Process, Refusal]]) -> Refusal:
        reasons: dict[str, str] = {}
        for before, refusal in refusals:
            reasons.setdefault(refusal.reason, before.label)
        blocked = "; ".join(f"{label}: {reason}" for reason, label in reasons.items())
        if self.target.blank_offset is None and process.from_solid.holds(self.facts):
            return Refusal(f"it cannot form a {need.bottom} bottom", process.name)
        if not blocked:
            return Refusal("it cannot start from the blank, and no process comes before it", process.name)
        return Refusal(
            f"no process can prepare the surface for it ({blocked})", cited(refusal.rule for _, refusal in refusals)
        )

    def _extended(self, chain: Chain, cut: _Cut, loaded: Tool | None = None) -> Chain:
        before = chain.steps[-1].offset if chain.steps else self.target.blank_offset
        preceding = (rule for rule in cut.opinions if rule.then == "precede")
        lead_ins = {step.process: step for rule in preceding for step in self._lead_in(rule, cut, before, loaded)}
        steps = sorted(lead_ins.values(), key=lambda step: self.rules.stage(step.process))
        minutes, cost = self.pricer.price(cut.process, cut.tool, cut.machine, before, cut.offset, cut.hard, cut.depth)
        by_geometry = self.target.kind != "hole" and cut.machine.kind in _CUTTING_MACHINES and not cut.process.threads
        tool = None if by_geometry else cut.tool
        why = self._why(cut, from_blank=not chain.steps)
        steps.append(
            Step(
                cut.process.name, cut.offset, tool, cut.machine.kind, minutes, cost, why, cut.hard, cut.depth, cut.lead
            )
        )
        new_opinions = tuple(rule for rule in cut.opinions if rule not in chain.opinions)
        return Chain((*chain.steps, *steps), (*chain.cuts, cut), chain.opinions + new_opinions)

    def _lead_in(self, rule: Rule, cut: _Cut, before: float | None, loaded: Tool | None) -> list[Step]:
        """What prepares the cut. Without a tool that gets there, the cut goes without it."""
        process = self.rules.processes[rule.by]
        if process.depth and self.target.kind == "hole":
            return self._start_of_hole(rule, cut, process.depth.number(self.facts), loaded)
        facts: Facts = self.facts | step_facts(cut.process.name, cut.hard)
        tool = self.tools.choose(process, replace(cut.need, later=(cut.process,)), facts, loaded)
        if isinstance(tool, Refusal):
            return []
        minutes, cost = self.pricer.price(process, tool, cut.machine, cut.offset, cut.offset, cut.hard)
        offset = self.target.diameter / 2 if before is None else before
        return [Step(process.name, offset, tool, cut.machine.kind, minutes, cost, str(rule), cut.hard)]

    def _start_of_hole(self, rule: Rule, cut: _Cut, depth: float, loaded: Tool | None) -> list[Step]:
        """A pilot or a flat is a short plain hole of the cut's own diameter, and may need a spot in turn."""
        whole, depth = self.target, round(min(depth, self.target.depth), 3)
        short = Target(
            "hole",
            whole.machine_kind,
            diameter=round(whole.diameter - 2 * cut.offset, 4) if cut.need.later else cut.tool.diameter,
            depth=depth,
            reach=max(whole.reach, whole.depth) - whole.depth + depth,
            elbow_room=whole.elbow_room,
            count=whole.count,
        )
        if depth >= whole.depth:
            return []
        search = Backward(short, self.shop, self.material, self.rules)
        process = self.rules.processes[rule.by]
        need = replace(search.finished_state(), overrun=0.0)
        start = search._cut(process, need, None if loaded == cut.tool else loaded)
        if isinstance(start, Refusal) or start.tool == cut.tool or not start.tool.owned:
            return []
        *earlier, last = search._extended(Chain(), start, loaded).steps
        return [*earlier, replace(last, offset=cut.offset, rule=str(rule))]

    def _why(self, cut: _Cut, from_blank: bool) -> str:
        process, need, facts = cut.process, cut.need, self.facts
        reached = f"{process.name}: holds IT{process.grade.number(facts):g} and Ra {process.ra.number(facts):g}"
        notes: list[object] = [f"{process.name}: cuts {self.target.thread}" if process.threads else reached]
        if need.later and not need.later[0].threads:
            notes[0] = f"{reached}, and leaves {cut.offset:g} mm for {need.later[0].label}"
            notes += [self.allowance_rules.get(name) for name in sorted(need.later[0].offset.names)]
        if from_blank and self.target.blank_offset is not None:
            notes.append(f"blank: its {self.target.blank_offset:g} mm of stock need no earlier cut")
        if cut.hard:
            notes.append(self.allowance_rules.get("hardened_grade"))
        return cited([*notes, *(rule for rule in cut.opinions if rule.then != "precede")])


def _forbidden(opinions: list[Rule]) -> Refusal | None:
    rule = next((rule for rule in opinions if rule.then == "forbid"), None)
    return Refusal(rule.reason or "a rule forbids it", rule.id) if rule else None
