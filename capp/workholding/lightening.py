"""How much of a cut's usual force a grip and thin walls take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from capp.geometry.frames import Vector
from capp.processes.forces import CuttingForce
from capp.workholding.mechanics.figures import PLANNED_MARGIN, Strength
from capp.workholding.thin_walls import Web

# Of the usual force. A wall that still bends is helped by support and by the order of passes, not by a lighter cut.
_LIGHTEST_FOR_A_WALL = 0.25
# The tools whose force bends a wall.
MILLS = ("face_mill", "end_mill", "ball_mill")


@dataclass(frozen=True)
class Borne:
    """Shares of the usual force. The `bending` webs take less than all of it."""

    by_grip: float
    by_walls: float
    bending: tuple[Web, ...]

    @staticmethod
    def of(
        force: CuttingForce, margin: float, webs: Sequence[Web], direction: Vector, allowance: float, strength: Strength
    ) -> Borne:
        """`margin` is the grip's against this force, and `webs` are those that the cut mills with nothing behind."""
        shares = {web: web.share_borne(force, direction, allowance, strength) for web in webs}
        by_walls = max(min([1.0, *shares.values()]), _LIGHTEST_FOR_A_WALL)
        return Borne(margin / PLANNED_MARGIN, by_walls, tuple(web for web in webs if shares[web] < 1))

    @property
    def share(self) -> float:
        return min(self.by_grip, self.by_walls)
