"""Vises with flat jaws: the plain one, and the self-centring one for 3+2 work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from capp.shop.resources import Fixture
from capp.workholding.jaws import BetweenJaws
from capp.workholding.kind import Attempt, Estimate, Lie, Loading

# A plain vise is low and wide, so a tilted spindle needs long tools to clear it and the table.
_IN_THE_WAY_OF_TILTING = 1.5


class Vise(BetweenJaws):
    kind = "vise"

    def owns(self, fixture: Fixture) -> bool:
        return fixture.kind == self.kind and not (fixture.self_centring or fixture.tabs)

    def drawback(self, loading: Loading) -> float:
        return _IN_THE_WAY_OF_TILTING if loading.strip and loading.is_indexed else 1.0


class CentringVise(BetweenJaws):
    """It stands tall and narrow in the middle of a rotary table. Its teeth bite, so it holds only a blank's strip."""

    kind = "vise"

    def owns(self, fixture: Fixture) -> bool:
        return fixture.kind == self.kind and fixture.self_centring

    def estimates(self, lie: Lie, fixtures: Sequence[Fixture]) -> Iterator[Estimate]:
        """None, as a finished part has no strip."""
        return iter(())

    def attempts(self, loading: Loading, fixtures: Sequence[Fixture]) -> Iterator[Attempt]:
        return super().attempts(loading, fixtures) if loading.strip else iter(())
