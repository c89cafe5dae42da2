"""A workpiece as it is held."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array, Frame
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.mapping.framed_blank import Tab
from capp.shop.resources import Fixture
from capp.workholding.mechanics.bearing import SAMPLES_TO_JUDGE, Bearing
from capp.workholding.mechanics.figures import Clamping, Strength
from capp.workholding.mechanics.grip import BETWEEN_JAWS, Grip

# No round figure, lest a ray run in the very plane of a jaw that is a clean-up allowance away.
_TOOL_ROOM = 0.97
_BESIDE_JAW = 6.0


@dataclass(frozen=True, eq=False)
class Workholding:
    """`frame` has z toward the spindle and x along the jaws' travel, and its origin is the part's own.

    Where the jaws bite on material that is no part of the finished piece, nothing is milled below `floor`.
    """

    fixture: Fixture
    jaws: Solid
    frame: Frame
    grip: float
    note: str
    floor: float = -np.inf
    faces: tuple[int, ...] = ()
    tailstock: bool = False
    in_bore: bool = False
    screws: int = 0
    # Stock that no mill may take, such as a frame, and the tabs on which the part hangs in it.
    spared: Solid = field(default_factory=Solid)
    tabs: tuple[Tab, ...] = ()
    # The price, for each piece, of the lighter cuts that it is expected to need.
    slowdown: float = 0.0
    # The grip on which that price was worked out.
    expected_grip: Grip | None = None
    # Further fields of the fixture in plan.json, and sentences for the plan's warnings.
    notes: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def grip_on(self, workpiece: Solid, part: Rays, strength: Strength, left: Sequence[Solid] = ()) -> Grip:
        """Its grip on the workpiece, or on the pieces of it that are `left` when the setup ends."""
        kind = self.fixture.kind
        bearing = (
            Bearing.of(self.jaws, part, left, SAMPLES_TO_JUDGE) if left else Bearing.of(self.jaws, part, [workpiece])
        )
        axis = self.frame.x if kind in BETWEEN_JAWS else self.frame.z
        grip = Grip.of(kind, axis, bearing, part, Clamping.of(self.fixture, self.screws), strength)
        grip = grip.on_tabs(self.tabs, self.frame.z, strength)
        return grip.with_centre(workpiece.mesh.vertices) if self.tailstock else grip


@dataclass(frozen=True, eq=False)
class Worksites:
    """Where a setup has to cut: points on the part, their normals and the tool directions, each with a weight."""

    points: Array
    normals: Array
    directions: Array
    weights: Array
    part: Obstacle

    def share_blocked_by(self, jaws: Solid, frame: Frame, floor: float) -> float:
        if not len(self.points):
            return 0.0
        rays, origins = jaws.rays, self.points - 0.05 * self.normals
        blocked = rays.distance(origins, self.normals) < _TOOL_ROOM
        blocked |= np.isfinite(rays.distance(self.points + _TOOL_ROOM * self.normals, self.directions))
        # A floor that runs out against a taller jaw would keep a fin along it.
        floors = np.flatnonzero(self.normals @ frame.z > 0.7)
        lifted = self.points[floors] + 0.05 * self.normals[floors]
        for side in (frame.axes[0], -frame.axes[0]):
            room = np.minimum(self.part.distance(lifted, side), _BESIDE_JAW)
            blocked[floors] |= rays.distance(lifted, side) < room
        blocked |= (frame.to_local(self.points)[:, 2] < floor) & self.normals.any(axis=1)
        return float(self.weights[blocked].sum() / max(self.weights.sum(), 1e-9))
