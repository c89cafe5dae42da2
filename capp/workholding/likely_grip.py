"""The grip that a chucking is likely to have, found without a boolean. Setups and roughing are priced on it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from capp.geometry.cutter import ring
from capp.geometry.frames import Frame
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.shop.resources import Fixture
from capp.workholding.mechanics.bearing import TOUCH, Bearing
from capp.workholding.mechanics.figures import Clamping, Strength
from capp.workholding.mechanics.grip import Grip
from capp.workholding.seats import HALF_GAP_IN_RADII, Seat, chuck_for

_AROUND, _ALONG = 12, (1 / 6, 1 / 2, 5 / 6)
_SEATS_COMPARED = 2


def likely_grip(
    seats: Iterable[Seat], frame: Frame, chucks: Sequence[Fixture], removal: Removal, brief: Brief, raw: bool = False
) -> Grip | None:
    """The firmest on the longest of these seats, which are on stock if `raw`. None if no chuck takes any."""
    plain = sorted((seat for seat in seats if seat.is_plain), key=lambda seat: seat.low - seat.high)
    part, strength = removal.survey.obstacle.bodies[0], Strength.of(brief.material)
    grips = [
        Grip.of(chuck.kind, frame.z, _bearing(seat, frame, chuck, raw), part, Clamping.of(chuck), strength)
        for seat in plain[:_SEATS_COMPARED]
        if (chuck := chuck_for(seat, chucks))
    ]
    return max(grips, key=lambda grip: grip.force_n, default=None)


def _bearing(seat: Seat, frame: Frame, chuck: Fixture, raw: bool) -> Bearing:
    length, radius, side = min(seat.high - seat.low, chuck.jaw_height), seat.radii[0], 1 if seat.bore else -1
    spokes = np.tile(ring(1, _AROUND), (len(_ALONG), 1))
    heights = np.repeat(seat.high - length * np.array(_ALONG), _AROUND)
    points = frame.to_world(np.column_stack([(radius + side * TOUCH) * spokes, heights]))
    # There is a gap after each of the three jaws.
    area = (2 * np.pi - 6 * HALF_GAP_IN_RADII[chuck.kind]) * radius * length
    return Bearing(points, side * spokes @ frame.axes[:2], area / len(points), np.full(len(points), raw))
