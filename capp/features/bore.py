"""Coaxial round cavities: what drills, reamers, countersinks and boring bars make."""

from __future__ import annotations

from dataclasses import dataclass

from capp.geometry.frames import Vector


@dataclass(frozen=True)
class BoreStep:
    """A concave cylinder or cone, from `low` to `high` along the bore's axis, however many faces it is split into.

    `coverage` is the share of a full turn that its faces span.
    """

    low: float
    high: float
    low_radius: float
    high_radius: float
    faces: tuple[int, ...]
    coverage: float = 1.0

    @property
    def is_cylinder(self) -> bool:
        return abs(self.low_radius - self.high_radius) < 1e-6


@dataclass(frozen=True)
class Bore:
    """The steps about one line, from low to high. `flats` are the plane floors and shoulders inside them."""

    origin: Vector
    axis: Vector
    steps: tuple[BoreStep, ...]
    flats: tuple[int, ...] = ()
