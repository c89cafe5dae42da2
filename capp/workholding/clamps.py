"""Edge clamps on the table, for a workpiece that is too large for a vise."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.planar import Region, merged
from capp.shop.resources import Fixture
from capp.workholding.jaws import BetweenJaws

_SHORTEST_WORKPIECE = 150.0
_SPACING = 100.0


class Clamps(BetweenJaws):
    kind = "clamps"

    def fits(self, fixture: Fixture, opening: float, length: float, grip: float) -> bool:
        return max(opening, length) >= _SHORTEST_WORKPIECE and length > 4 * fixture.jaw_width

    def width(self, fixture: Fixture, length: float) -> float:
        return length

    def trimmed(self, jaw: Region, contact: Array, fixture: Fixture) -> Region:
        """A row of clamps, each where there is something to bear on."""
        places = np.linspace(0.1, 0.9, max(round(np.ptp(contact) / _SPACING), 2))
        half, (left, _, right, _) = fixture.jaw_width / 2, jaw.bounds
        centres = np.quantile(contact, places, method="nearest")
        return jaw & merged(shapely.box(left - 1, centre - half, right + 1, centre + half) for centre in centres)
