"""Minutes for each square or cubic millimetre, by which setups are compared before any volume is known."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.cutting import estimate
from capp.processes.values import Step, Work
from capp.shop.resources import Machine, Tool

_AREA = 10_000.0
_VOLUME = 100_000.0
# Bulk milling is slower on a lathe's driven tools, or in soft jaws, than from a block in a vise.
_AFTER_TURNING = 4.0


def reference_machine(brief: Brief, kind: str) -> Machine:
    """Steps are timed on the cheapest machine of their kind."""
    machines = [machine for machine in brief.shop.machines if machine.kind == kind] or brief.shop.machines
    return min(machines, key=lambda machine: machine.rate_per_hour)


def minutes_on(machine: Machine, step: Step, brief: Brief) -> float:
    """The step's time on a machine whose spindle may be quicker or slower than the one that it was timed on."""
    if step.tool is None or not step.minutes:
        return step.minutes
    key = ("pace", step.process, step.tool.id, step.machine_kind, machine.id, brief.shop, brief.material.id)
    if key not in brief.rules.memo:
        size, reference = step.tool.diameter, reference_machine(brief, step.machine_kind)
        if machine is reference:
            brief.rules.memo[key] = 1.0
            return step.minutes
        is_driven = machine.kind == "lathe" and step.machine_kind == "mill"
        work = Work(20 * size**3, 50 * size**2, 50 * size**2, 0, 3 * size, 1, 20.0 if step.tool.use else size)
        pairs = ((machine, replace(work, off_axis=is_driven)), (reference, work))
        here, there = (estimate(step.process, step.tool, on, brief.material, w, brief.rules) for on, w in pairs)
        is_its_own = step.machine_kind == machine.kind or is_driven
        brief.rules.memo[key] = (
            here.cutting_minutes / there.cutting_minutes if is_its_own and there.cutting_minutes else 1.0
        )
    return float(step.minutes * brief.rules.memo[key])


def approach_minutes(machine: Machine, process: str, tool: Tool, brief: Brief) -> float:
    """What an operation takes however little it cuts."""
    return estimate(process, tool, machine, brief.material, Work(), brief.rules).minutes


def bare_approach_minutes(machine: Machine, process: str, tool: Tool, brief: Brief) -> float:
    """The same without the first entry."""
    key = ("bare approach", process, tool.id, machine.id, brief.shop, brief.material.id)
    if key not in brief.rules.memo:
        one, two = (estimate(process, tool, machine, brief.material, Work(count=n), brief.rules) for n in (1, 2))
        brief.rules.memo[key] = 2 * one.minutes - two.minutes
    return float(brief.rules.memo[key])


class Rates:
    def __init__(self, brief: Brief, removal: Removal):
        self._brief, self._sizes = brief, removal.survey.sizes
        self._turned_diameter = 2 * removal.spun.outline.bounds[2] if removal.spun else 0.0
        self._spun_volume = removal.spun.volume if removal.spun else np.inf
        self._known: dict[tuple[str, str], float] = {}

    def by_area(self, process: str, tool: Tool, machine_kind: str) -> float:
        sloped = process in ("surface_mill", "chamfer")
        work = Work(
            0.5 * _AREA, 0, 0 if sloped else _AREA, _AREA if sloped else 0, tool.diameter, 1, self._turned_diameter
        )
        return self._minutes(process, tool, machine_kind, work) / _AREA

    def step(
        self, process: str, tool: Tool, machine_kind: str, minutes: float, offset: float = 0.0, why: str = ""
    ) -> Step:
        machine = self.machine(machine_kind)
        return Step(process, offset, tool, machine_kind, minutes, minutes * machine.rate_per_hour / 60, why)

    def step_by_area(self, process: str, tool: Tool, machine_kind: str, area: float) -> Step:
        return self.step(process, tool, machine_kind, area * self.by_area(process, tool, machine_kind))

    def machine(self, kind: str) -> Machine:
        return reference_machine(self._brief, kind)

    def roughing(self, machine_kind: str, blank_volume: float, height: float) -> float:
        """A lathe takes the blank down to the spun outline, and leaves the rest to milling.

        The `height` of the blank tells how long, and so how slow, the milling tool is.
        """
        part_volume = self._brief.part.mesh.volume
        turned = max(blank_volume - self._spun_volume, 0.0) if machine_kind == "lathe" else 0.0
        milled = max(blank_volume - turned - part_volume, 0.0) * (_AFTER_TURNING if turned else 1.0)
        return turned * self._by_volume("lathe", height) + milled * self._by_volume("mill", height)

    def _by_volume(self, machine_kind: str, height: float) -> float:
        if machine_kind == "lathe":
            process, tools = "rough_turn", list(self._brief.shop.tools_of("turning", "outside"))
        else:
            family = self._sizes.rougher
            process, tools = "rough_mill", [*(tool for tool in family if tool.reach >= 0.7 * height), *family[-1:]]
        work = Work(volume=_VOLUME, depth=20, count=1, diameter=self._turned_diameter)
        return self._minutes(process, tools[0], machine_kind, work) / _VOLUME if tools else 0.0

    def _minutes(self, process: str, tool: Tool, machine_kind: str, work: Work) -> float:
        if (process, tool.id) not in self._known:
            brief, machine = self._brief, self.machine(machine_kind)
            self._known[process, tool.id] = estimate(process, tool, machine, brief.material, work, brief.rules).minutes
        return self._known[process, tool.id]
