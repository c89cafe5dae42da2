"""What each kind of fixture on a mill must be able to do: estimate its hold on a part, and solve it on a workpiece."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from capp.geometry.frames import Array, Frame, Vector, vector
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.inputs import Brief
from capp.mapping.blank import Blank, extent_of
from capp.mapping.removal import Removal
from capp.shop.resources import Fixture, Machine
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.hold import Workholding, Worksites
from capp.workholding.mechanics.figures import Strength

_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Lie:
    """The finished part one way up, as sample `points` (n, 3) with `normals` (n, 3), each standing for `area_each`.

    They are measured in the `frame`, from the lowest corner of its box and with z toward the spindle.
    """

    frame: Frame
    points: Array
    normals: Array
    area_each: float
    size: Array
    machine: Machine
    brief: Brief

    @staticmethod
    def of(removal: Removal, mount: Vector, machine: Machine, brief: Brief) -> Lie:
        mesh, axes = removal.part.mesh, Frame.along(mount, hints=removal.frame.axes)
        low, high = extent_of(removal.part, axes)
        frame = replace(axes, origin=vector(axes.to_world(low)))
        points, triangles = mesh.sample(_SAMPLES)
        normals, area_each = mesh.normals[triangles] @ frame.axes.T, float(mesh.areas.sum()) / _SAMPLES
        return Lie(frame, frame.to_local(points), normals, area_each, high - low, machine, brief)

    @property
    def strength(self) -> Strength:
        return Strength.of(self.brief.material)

    def limit_load(self, contact: Array, sliding: float) -> float:
        """Roughly, in N at the worst corner, where the marked samples together slide under `sliding`."""
        touched = self.points[contact]
        centre = touched.mean(axis=0)
        radius = math.sqrt(touched.var(axis=0).sum() + self.area_each)
        lever = float(np.linalg.norm(np.maximum(centre, self.size - centre)))
        return sliding / math.hypot(1, lever / radius)


@dataclass(frozen=True, eq=False)
class Loading:
    """The workpiece as it comes to a setup. Nothing may press on the faces to `keep_off`."""

    workpiece: Solid
    blank: Blank
    removal: Removal
    candidate: CandidateSetup
    sites: Worksites
    # The depth that a blank offers for gripping.
    strip: float
    keep_off: frozenset[int]
    brief: Brief

    @property
    def part(self) -> Part:
        return self.removal.part

    @property
    def up(self) -> Array:
        return np.array(self.candidate.mount)

    @property
    def is_indexed(self) -> bool:
        """Whether the machine tilts the workpiece for some of the work."""
        return bool(self.candidate.machine.tilt_deg and (self.sites.directions @ self.up < 0.999).any())

    @cached_property
    def frame(self) -> Frame:
        return Frame.along(self.up, hints=self.removal.frame.axes)

    @cached_property
    def extent(self) -> Array:
        return self.workpiece.extent(self.frame)


class Estimate(NamedTuple):
    """`drawback` is a factor on the fixture's price, for how far the hold is from the usual. The limit is in N."""

    fixture: Fixture
    drawback: float
    limit_load: float


class Attempt(NamedTuple):
    """A hold that is not worked out until `solve` is called, which gives None if it does not grip."""

    drawback: float
    solve: Callable[[], Workholding | None]


class Kind(ABC):
    kind: ClassVar[str]

    def owns(self, fixture: Fixture) -> bool:
        return fixture.kind == self.kind

    @abstractmethod
    def estimates(self, lie: Lie, fixtures: Sequence[Fixture]) -> Iterator[Estimate]:
        """The likely holds on the finished part, found without a boolean, by which the optimiser prices a setup."""

    @abstractmethod
    def attempts(self, loading: Loading, fixtures: Sequence[Fixture]) -> Iterator[Attempt]:
        """The holds that are worth trying with these fixtures, which are all its own."""
