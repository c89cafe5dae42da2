"""What the engineer has decided. Each `name` gives the file, the line and the wording, for reports of conflicts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from capp.geometry.frames import Vector, same_direction

Resource = Literal["process", "tool", "machine", "direction", "fixture"]


@dataclass(frozen=True)
class Restriction:
    """A pin, or else a ban, of `words` (ids or kinds) or of `directions` (from the cut toward the spindle).

    Without `features` it holds for the whole part.
    """

    name: str
    features: tuple[str, ...]
    resource: Resource
    pinned: bool
    words: tuple[str, ...] = ()
    directions: tuple[Vector, ...] = ()

    def concerns(self, features: Iterable[str]) -> bool:
        return not self.features or not set(self.features).isdisjoint(features)

    def allows(self, used: Iterable[str]) -> bool:
        """`used` is all that one way of making a feature uses of the resource, such as its chain of processes."""
        return any(word.casefold() == name.casefold() for name in used for word in self.words) == self.pinned

    def allows_direction(self, direction: Vector) -> bool:
        return any(same_direction(direction, named) for named in self.directions) == self.pinned


@dataclass(frozen=True)
class Grouping:
    """The features are made in one setup if `together`, and else each in another."""

    name: str
    features: tuple[str, ...]
    together: bool


@dataclass(frozen=True)
class Succession:
    """Each of `before` comes before each of `after`."""

    name: str
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True)
class Marked:
    """Features, and the selected faces of them. Without `features` it is the whole part."""

    name: str
    features: tuple[str, ...]
    faces: tuple[int, ...]


@dataclass(frozen=True)
class Choices:
    """Features are given by id. In `predecessors`, `before` is the one way in that is chosen for `after`."""

    restrictions: tuple[Restriction, ...] = ()
    groupings: tuple[Grouping, ...] = ()
    added_precedences: tuple[Succession, ...] = ()
    removed_precedences: tuple[Succession, ...] = ()
    predecessors: tuple[Succession, ...] = ()
    no_clamps: tuple[Marked, ...] = ()
    skipped: tuple[Marked, ...] = ()
    sharp_corners: tuple[Marked, ...] = ()
    corner_radius: float | None = None

    @property
    def placed_features(self) -> set[str]:
        """Those whose setup or way of making is for the engineer to say."""
        restricted = {feature for choice in self.restrictions for feature in choice.features}
        return restricted | {feature for choice in self.groupings for feature in choice.features}

    @property
    def bound_features(self) -> set[str]:
        """Those that are placed, or that have their place in an order."""
        successions = (*self.added_precedences, *self.predecessors)
        return self.placed_features | {feature for one in successions for feature in (*one.before, *one.after)}
