"""What the checks look at: a plan as it is written, with its meshes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from capp.files.digests import digest
from capp.geometry.frames import Array
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.reach.tool_fit import Action

Record = Mapping[str, Any]

SAMPLES = 300
TOOL_SAMPLES = 600
SKIN_SAMPLES = 6000
_TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / np.sqrt(2)


@dataclass(frozen=True, eq=False)
class OperationEvidence:
    id: str
    process: str
    features: tuple[str, ...]
    action: Action
    volume: Solid | None
    record: Record


@dataclass(frozen=True, eq=False)
class SetupEvidence:
    id: str
    axes: int
    fixture_kind: str
    fixture: Solid
    operations: tuple[OperationEvidence, ...]
    record: Record


@dataclass(frozen=True, eq=False)
class Evidence:
    """`unmachined` pairs each leftover with its reason. Each `record` is the matching object of plan.json."""

    part: Solid
    blank: Solid
    setups: tuple[SetupEvidence, ...]
    unmachined: tuple[tuple[str, Solid], ...]
    complete: bool
    record: Record
    # The points on each volume at which its tool is tried first.
    tool_samples: int = TOOL_SAMPLES

    @property
    def operations(self) -> list[OperationEvidence]:
        return [operation for setup in self.setups for operation in setup.operations]

    @property
    def geometry(self) -> Evidence:
        """Without the records, and so without times and prices."""
        setups = tuple(
            replace(setup, operations=tuple(replace(one, record={}) for one in setup.operations), record={})
            for setup in self.setups
        )
        return replace(self, setups=setups, record={})

    @cached_property
    def key(self) -> str:
        """A digest of every field, and so of all that a check can look at."""
        return digest(_content(self))

    @cached_property
    def part_skin(self) -> Array:
        """Points (n, 3) just inside the part."""
        return skin(self.part, SKIN_SAMPLES)

    def standing_after(self, count: int) -> list[Solid]:
        """The workpiece, in pieces, once so many operations have run."""
        later = (operation.volume for operation in self.operations[count:] if operation.volume)
        return [self.part, *(left for _, left in self.unmachined), *later]


def _content(value: object) -> object:
    if isinstance(value, Evidence | SetupEvidence | OperationEvidence):
        return [_content(getattr(value, one.name)) for one in fields(value)]
    if isinstance(value, tuple):
        return list(map(_content, value))
    return value.mesh if isinstance(value, Solid) else value


def skin(body: Solid, count: int) -> Array:
    """Points inside the body by more than the meshes' error."""
    if not len(body.mesh.triangles):
        return np.zeros((0, 3))
    points, triangles = body.mesh.sample(count)
    points = points - 1.5 * FIT * body.mesh.normals[triangles]
    for side in _TETRAHEDRON:
        points = points[body.contains(points + FIT * side)]
    return points
