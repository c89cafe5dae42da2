"""A candidate setup: a machine with the workpiece one way up."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capp.geometry.frames import Frame, Vector, dot, parallel, same_direction
from capp.mapping.blank import Blank, extent_of
from capp.mapping.removal import Removal
from capp.shop.resources import Machine
from capp.workholding.chucking import Chucking


@dataclass(frozen=True, eq=False)
class CandidateSetup:
    """`mount` points from the fixture toward the spindle.

    The "first" holds the `blank`; the "flip" turns it over and takes off what it was held by. `headroom` is how far
    the first clears below the part, so that a tilted tool gets at its lower edge. `clear_above` is the height
    along `mount` up to which its jaws are likely to come, and `sides_above` that from which the sides can be milled.
    """

    id: str
    machine: Machine
    mount: Vector
    role: Literal["first", "flip", "side", "finish"]
    cost: float = 0.0
    blank: Blank | None = None
    headroom: float = 0.0
    angled: bool = False
    spins: bool = False
    hardened: bool = False
    clear_above: float = -math.inf
    sides_above: float = -math.inf
    chucking: Chucking | None = None
    # A centre stays in the free end throughout, so nothing can be cut from there.
    end_covered: bool = False
    # The id of the one first setup from which this one can take the workpiece.
    follows: str = ""
    # It leaves so much stock to turn off that its flip must be on a lathe too.
    flips_on_lathe: bool = False
    # A chucking that leaves its driven tools little more than details, and nothing in their way from the side.
    turns_off_the_bulk: bool = False

    @property
    def clears_bulk(self) -> bool:
        """The first two setups of a block clear all that they can reach; later ones only what they were given."""
        return self.role in ("first", "flip") and self.machine.kind == "mill"

    def accepts(self, machine_kind: str, direction: Vector) -> bool:
        machine, along = self.machine, dot(direction, self.mount)
        if machine.live_tooling and machine_kind == "mill":
            return along > 0.9999 or (abs(along) < 1e-3 and machine.travel[1] > 0)
        tilt = min(machine.tilt_deg, 90.0) if machine.kind == "mill" else 0.0
        return machine_kind == machine.kind and along > math.cos(math.radians(tilt)) - 1e-5


def fits(machine: Machine, mount: Vector, removal: Removal) -> bool:
    """Whether the part lies within the travels this way up. A lathe's swing and length are checked apart."""
    size = np.ptp(extent_of(removal.part, Frame.along(mount, hints=removal.frame.axes)), axis=0)
    within = size[2] <= machine.travel[2] and (np.sort(size[:2]) <= np.sort(machine.travel[:2])).all()
    return machine.kind == "lathe" or bool(within)


def opposite(a: CandidateSetup, b: CandidateSetup) -> bool:
    return parallel(a.mount, b.mount) and not same_direction(a.mount, b.mount)
