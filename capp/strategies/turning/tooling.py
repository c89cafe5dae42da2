"""The tools that a shop puts in the turret for a part, and the time of a step with one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from capp.inputs import Brief
from capp.mapping.bar import parting_blade
from capp.mapping.blank import Blank
from capp.processes.cutting import estimate
from capp.processes.values import Step, Work
from capp.reach.lathe_zones import LARGEST_PILOT, Zone, outside_tools
from capp.reach.spun import Spun
from capp.shop.resources import Machine, Tool
from capp.strategies.turning.passes import Pass

# The nose radius that suits: a share of the work's radius, up to a limit.
_ROUGHING_NOSE, _FINISHING_NOSE = (1 / 12, 0.8), (1 / 40, 0.2)
_SHARP = 0.01
_LEAST_MINUTES = 0.001
# A small part takes a small finishing cut.
_MOST_ALLOWANCE_IN_RADII = 0.05
# A centre drill is about this wide, up to a limit.
_CENTRE_IN_RADII, _WIDEST_CENTRE = 0.6, 6.0


@dataclass(frozen=True, eq=False)
class Turret:
    brief: Brief
    spun: Spun
    machine: Machine

    @cached_property
    def radius(self) -> float:
        return float(self.spun.outline.bounds[2])

    @cached_property
    def allowance(self) -> float:
        """What roughing leaves for the finishing cut."""
        return round(min(self.rule("finish_turning"), _MOST_ALLOWANCE_IN_RADII * self.radius), 3)

    @cached_property
    def plain(self) -> Zone:
        return Zone(outside_tools(self.brief.shop)[0])

    @cached_property
    def dipping(self) -> Zone:
        return Zone(outside_tools(self.brief.shop, dips=True)[0], dips=True)

    def rule(self, allowance: str) -> float:
        return self.brief.rules.allowance(allowance, self.brief.material)

    def tool_for(self, zone: Zone, rough: bool) -> Tool:
        """An outside tool is chosen by its nose. Any other is the one for which the zone was worked out."""
        if zone.tool.use != "outside":
            return zone.tool
        share, limit = _ROUGHING_NOSE if rough else _FINISHING_NOSE
        wished = min(share * self.radius, limit)
        # One finishing tool follows the whole profile, if the shop has one that can.
        tools = outside_tools(self.brief.shop, zone.dips or not rough, zone.backward) or outside_tools(self.brief.shop)

        def unsuited(tool: Tool) -> tuple[bool, bool, float]:
            forbidden = not self.brief.allows("tool", (tool.id,))
            return forbidden, not tool.owned, abs(math.log(max(tool.corner_radius, _SHARP) / wished))

        return min(tools, key=unsuited)

    def pilot_drill(self, room: float, depth: float, bar: Tool) -> Tool | None:
        """The largest drill that leaves stock in a bore of `room`. A whole size serves other holes too."""
        drills = [
            tool
            for tool in self.brief.shop.tools_of("drill")
            if tool.diameter <= min(max(room - 1, 0.8 * room), LARGEST_PILOT)
            and tool.reach >= depth + tool.diameter / 2
            and self.brief.allows("tool", (tool.id,))
        ]
        whole = [one for one in drills if one.diameter == round(one.diameter) >= bar.diameter and one.tip_angle != 180]
        return max(whole or drills, key=lambda tool: (tool.diameter, tool.owned, -tool.reach), default=None)

    def boring_bar(self, bore: float, depth: float) -> Tool | None:
        """The stoutest that enters this bore and a pilot hole, and reaches."""
        bars = self.brief.shop.tools_of("turning", "inside")
        fitting = (tool for tool in bars if tool.diameter <= min(bore, LARGEST_PILOT) and tool.reach > depth + 1)
        return max(fitting, key=lambda tool: (tool.diameter, -tool.reach), default=None)

    def centre_drill(self) -> Tool | None:
        wished = min(_CENTRE_IN_RADII * self.radius, _WIDEST_CENTRE)
        tools = self.brief.shop.tools_of("spot_drill")
        return min(tools, key=lambda tool: (not tool.owned, abs(tool.diameter - wished), tool.reach), default=None)

    def step(self, process: str, tool: Tool, work: Work, rule: str, offset: float = 0.0, lighter: float = 1.0) -> Step:
        """Its minutes leave out the approach, which an operation makes once for all its features.

        Work with no `count` is a face along the way, and leaves out the lead-in at feed too.
        """
        brief, machine = self.brief, self.machine
        timed = estimate(process, tool, machine, brief.material, work, brief.rules, lighter)
        idle = Work() if work.count else Work(diameter=work.diameter, ra=work.ra)
        left_out = estimate(process, tool, machine, brief.material, idle, brief.rules).minutes
        minutes = max(timed.minutes - left_out, _LEAST_MINUTES)
        return Step(process, offset, tool, "lathe", minutes, minutes * machine.rate_per_hour / 60, rule)

    def parting_pass(self, bar: Blank, offset: float, reason: str) -> Pass:
        diameter = float(bar.size[0])
        blade = parting_blade(diameter, bar.bore, self.brief.shop)
        assert blade, "only a bar that a blade reaches through is parted off"
        work = Work(count=1, diameter=diameter)
        return Pass(self.step("part_off", blade, work, reason, offset), work, "bar_end")
