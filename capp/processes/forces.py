"""The force that a cut puts on the workpiece, after Kienzle.

A chip of width b and thickness h takes the tangential force kc1.1 · b · h^(1 − mc). No cut is deeper or wider than the
stock that it meets.

- Milling: one tooth at its thickest chip, or the mean of all teeth if that is more.
- Turning and boring: the depth of cut and the feed.
- Drilling and reaming: each lip, with a thrust and a torque.
- Tapping: the thread's section, as a torque alone.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from capp.processes import formulas
from capp.processes.values import Cutting
from capp.shop.resources import Tool

# These press too lightly to matter, or into a support of their own.
_WITHOUT_FORCE = ("wire", "electrode", "hone", "grinding", "broach")
_DRILLS = ("drill", "spot_drill", "reamer")
# Shares of the tangential force. The drill's is the catalogues' Ff = 0.7 · D/2 · f · kc; the rest is model-estimated.
_RADIAL_SHARE, _AXIAL_SHARE, _DRILL_THRUST_SHARE = 0.4, 0.4, 0.7
_HELIX = math.radians(30)
_THINNEST_CHIP = 0.005
# Of the pitch: the depth of one pass of a threading insert.
_THREAD_INFEED = 0.15
# A layer's mean thickness understates its thickest place.
_THICKEST_IN_MEANS = 1.5
# Of the usual chip section. Any lighter, and nothing would be cut.
_LIGHTEST = 0.01
# Each try at a lighter cut aims a little low, so that few are needed.
_AIM = 0.95


@dataclass(frozen=True)
class Resistance:
    """A material's specific cutting force in N/mm² on a chip 1 mm thick, and the exponent for thinner ones."""

    kc11: float
    mc: float

    def of_chip(self, width: float, thickness: float) -> float:
        """The tangential force, in N."""
        return width * thickness * formulas.specific_force(self.kc11, self.mc, max(thickness, _THINNEST_CHIP))


@dataclass(frozen=True)
class Layer:
    """The stock that a cut meets. No cut is deeper than its `height`, or both deeper and wider than it is thick."""

    thickness: float = math.inf
    height: float = math.inf

    @staticmethod
    def of_mean(thickness: float, height: float) -> Layer:
        return Layer(_THICKEST_IN_MEANS * thickness, height)


@dataclass(frozen=True)
class CuttingForce:
    """In N, `across` the spindle's axis in any direction, and `along` it. `torque` is about that axis, in N·mm."""

    across: float = 0.0
    along: float = 0.0
    torque: float = 0.0

    @property
    def newtons(self) -> float:
        return math.hypot(self.across, self.along)


def cutting_force(process: str, tool: Tool, cutting: Cutting, resistance: Resistance, layer: Layer) -> CuttingForce:
    """The peak, with a sharp tool."""
    if tool.type in _WITHOUT_FORCE or cutting.rpm <= 0 or cutting.feed_mm_min <= 0:
        return CuttingForce()
    feed = cutting.feed_mm_min / cutting.rpm
    if tool.type == "tap":
        # The thread's section is a quarter of the pitch squared. A tap draws itself in.
        return CuttingForce(torque=resistance.kc11 * feed**2 / 4 * tool.diameter / 2)
    if tool.type in _DRILLS or (tool.type == "chamfer" and not cutting.step_over):
        return _drilling(tool, feed, resistance, layer)
    if process == "thread_turn":
        tangential = resistance.of_chip(feed, _THREAD_INFEED * feed)
    elif tool.type in ("turning", "boring"):
        is_blade = process in ("groove_turn", "part_off")
        depth = cutting.depth_of_cut or tool.width or layer.thickness
        tangential = resistance.of_chip(depth if is_blade else min(depth, layer.thickness), feed)
    else:
        depth, width = min(cutting.depth_of_cut, layer.height), min(cutting.step_over or tool.diameter, tool.diameter)
        on_floor, on_wall = (min(depth, layer.thickness), width), (depth, min(width, layer.thickness))
        tangential = max(_milling(tool, feed, resistance, *engaged) for engaged in (on_floor, on_wall))
    return CuttingForce(tangential * math.hypot(1, _RADIAL_SHARE), tangential * _AXIAL_SHARE)


def lighter_share(allowed: float, force_at: Callable[[float], CuttingForce]) -> float:
    """The share of the usual chip section at which a cut has no more than `allowed` times its usual force."""
    usual, share, ratio = force_at(1.0).newtons, 1.0, 1.0
    while ratio > allowed and share > _LIGHTEST:
        share = max(share * _AIM * allowed / ratio, _LIGHTEST)
        ratio = force_at(share).newtons / usual if usual else 1.0
    return share


def _drilling(tool: Tool, feed: float, resistance: Resistance, layer: Layer) -> CuttingForce:
    """The lips balance each other sideways. A tool that only enlarges a hole cuts at its rim."""
    lips, width = max(tool.flutes, 1), min(tool.diameter / 2, layer.thickness)
    tangential = lips * resistance.of_chip(width, feed / lips)
    return CuttingForce(along=_DRILL_THRUST_SHARE * tangential, torque=tangential * (tool.diameter - width) / 2)


def _milling(tool: Tool, feed: float, resistance: Resistance, depth: float, width: float) -> float:
    """The tangential force on one tooth at its thickest chip, or the mean of all teeth if that is more."""
    per_tooth, arc = feed / max(tool.flutes, 1), math.acos(1 - 2 * width / tool.diameter)
    # Only so much of a helical edge is in a narrow cut at a time.
    engaged = min(depth, tool.diameter / 2 * arc / math.tan(_HELIX))
    one_tooth = resistance.of_chip(engaged, per_tooth * math.sin(min(arc, math.pi / 2)))
    mean_chip = per_tooth * 2 * width / (tool.diameter * arc) if arc else 0.0
    return max(one_tooth, tool.flutes * arc / (2 * math.pi) * resistance.of_chip(depth, mean_chip))
