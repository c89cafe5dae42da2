"""Tabs in a frame: a vise grips the frame on both sides of the job, and the part is cut free last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from capp.mapping.framed_blank import FramedBlank
from capp.shop.resources import Fixture
from capp.workholding.hold import Workholding
from capp.workholding.jaws import BetweenJaws
from capp.workholding.kind import Attempt, Estimate, Lie, Loading


class Tabs(BetweenJaws):
    kind = "vise"

    def owns(self, fixture: Fixture) -> bool:
        return fixture.kind == self.kind and fixture.tabs

    def estimates(self, lie: Lie, fixtures: Sequence[Fixture]) -> Iterator[Estimate]:
        """None, as it needs a blank of its own, and so has its own candidate setups."""
        return iter(())

    def attempts(self, loading: Loading, fixtures: Sequence[Fixture]) -> Iterator[Attempt]:
        if isinstance(loading.blank, FramedBlank) and (loading.strip or loading.candidate.follows):
            for attempt in super().attempts(loading, fixtures):
                yield attempt if loading.strip else attempt._replace(solve=partial(_by_frame, attempt, loading.blank))


def sparing_the_frame(hold: Workholding, blank: FramedBlank) -> Workholding:
    """The first setup's hold, which leaves the frame and its tabs standing."""
    tabs = f"{len(blank.tabs)} tabs {round(blank.tabs[0].width, 1):g} mm wide"
    return replace(hold, spared=blank.kept, note=f"{hold.note} Leave a frame around the part, joined to it by {tabs}.")


def _by_frame(attempt: Attempt, blank: FramedBlank) -> Workholding | None:
    if (hold := attempt.solve()) is None:
        return None
    note = (
        f"Grip the frame {round(hold.grip, 1):g} mm deep, on parallels. The part hangs on {len(blank.tabs)} tabs. "
        "Before the last operation, stop and tape or wax it to the frame, so that it cannot fall into the cutter."
    )
    # The frame keeps the tools off the jaws, so they may go as deep as they like inside it.
    return replace(hold, note=note, floor=-np.inf, spared=blank.kept, tabs=blank.tabs)
