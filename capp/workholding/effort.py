"""What a hold will have to take, before its setup's operations are known, and what its weakness will cost."""

from __future__ import annotations

import math
from dataclasses import dataclass

from capp.geometry.frames import Array, Vector
from capp.inputs import Brief
from capp.processes.cutting import estimate
from capp.processes.forces import CuttingForce, Layer, cutting_force
from capp.processes.values import Work
from capp.shop.resources import Machine
from capp.workholding.mechanics.figures import SAFETY_FACTOR, Strength
from capp.workholding.mechanics.grip import Grip, Load, extremes

# The roughing mill is about this share of the part's middle side, and no larger than the second figure.
_MILL_PER_SIDE, _LARGEST_MILL = 1 / 3, 12.0
_DETAIL_MILL_SHARE = 0.5
# What a grinder, a hone or an EDM machine asks of a hold, in N: little more than handling.
_LIGHT_FORCE = 20.0
# Under this share of the usual cut, the workpiece is apt to chatter or to shift at a hard spot.
_TRUSTED_SHARE = 1 / 3
# So dear that soft jaws win at about a quarter of the usual cut, and adhesive at about a seventh.
_DISTRUST = 9.0
# In mm. An end mill this deep presses about as hard as a face mill does.
_FACING_DEPTH = 3.5
_LEAST_SHARE = 1e-3


@dataclass(frozen=True)
class Effort:
    """The force of a setup's roughing, and what that costs for each piece at the usual cutting data."""

    force: CuttingForce
    cost: float

    @staticmethod
    def of(
        brief: Brief, machine: Machine, size: Array, volume: float, takes_bulk: bool = True, layer: Layer | None = None
    ) -> Effort:
        """For taking `volume` from a part of this `size` (3). Work on details is done with a smaller mill."""
        mills, wanted = brief.shop.tools_of("end_mill"), min(_MILL_PER_SIDE * sorted(size.tolist())[1], _LARGEST_MILL)
        wanted *= 1.0 if takes_bulk else _DETAIL_MILL_SHARE
        if machine.kind not in ("mill", "lathe") or not mills:
            return Effort(CuttingForce(_LIGHT_FORCE), 0.0)
        tool = min(mills, key=lambda tool: (abs(tool.diameter - wanted), tool.reach))
        work = Work(volume=max(volume, 0.0), count=1)
        cutting = estimate("rough_mill", tool, machine, brief.material, work, brief.rules)
        force = cutting_force("rough_mill", tool, cutting, Strength.of(brief.material).resistance, layer or Layer())
        return Effort(force, brief.price(machine, cutting.cutting_minutes))

    @staticmethod
    def of_facing(brief: Brief, machine: Machine, size: Array, volume: float) -> Effort:
        """For a setup that does nothing else."""
        return Effort.of(brief, machine, size, volume, layer=Layer(_FACING_DEPTH, _FACING_DEPTH))

    @staticmethod
    def of_drilling(brief: Brief, machine: Machine, diameter: float, depth: float) -> Effort:
        """For one hole in solid stock, with the nearest drill."""
        if not (drills := brief.shop.tools_of("drill")):
            return Effort(CuttingForce(_LIGHT_FORCE), 0.0)
        tool = min(drills, key=lambda tool: abs(tool.diameter - diameter))
        cutting = estimate("drill", tool, machine, brief.material, Work(depth=depth, count=1), brief.rules)
        force = cutting_force("drill", tool, cutting, Strength.of(brief.material).resistance, Layer())
        return Effort(force, brief.price(machine, cutting.cutting_minutes))

    def margin(self, grip: Grip, points: Array, direction: Vector) -> float:
        """With the force at the worst of these points (n, 3)."""
        return float(grip.margins([Load(self.force, extremes(points), direction)])[0])

    def cost_of_margin(self, margin: float, setup_price: float) -> float:
        """The time that lighter cuts add. Each halving below a trusted share also counts as many `setup_price`s."""
        share = min(max(margin / SAFETY_FACTOR, _LEAST_SHARE), 1.0)
        return self.cost * (1 / share - 1) + _DISTRUST * setup_price * max(math.log2(_TRUSTED_SHARE / share), 0.0)
