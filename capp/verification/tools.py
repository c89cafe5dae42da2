"""Each tool, with its holder, gets at its whole volume."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.drop_cutter import rest_tolerance
from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.reach.surroundings import near_triangles
from capp.reach.tool_fit import NOISE, Action, VolumeSamples, failures, is_noise
from capp.reach.tool_sizes import cutter_of
from capp.verification.evidence import TOOL_SAMPLES, Evidence

STRETCHES = 2


def tool_faults(evidence: Evidence, stretch: int) -> Iterator[str]:
    """Of one of the `STRETCHES` of operations, each of which can be checked on a core of its own."""
    stock, faults = _Stock(evidence), list[str]()
    fixtures = [setup.fixture for setup in evidence.setups for _ in setup.operations]
    volumes = [(done, one.volume.mesh) for done, one in enumerate(evidence.operations, 1) if one.volume]
    volumes = [(done, mesh) for done, mesh in volumes if len(mesh.triangles)]
    start, end = (len(volumes) * number // STRETCHES for number in (stretch, stretch + 1))
    for done, mesh in reversed(volumes[start:end]):
        operation = evidence.operations[done - 1]
        # A plan cannot state a wider tolerance than the planner's own.
        stated = min(operation.action.rest_tolerance, rest_tolerance(cutter_of(operation.action.tool)))
        action = replace(operation.action, rest_tolerance=stated)
        # A few points cannot tell noise from a fault, so a doubtful operation is judged on the full number.
        for count in sorted({evidence.tool_samples, max(evidence.tool_samples, TOOL_SAMPLES)}):
            samples = VolumeSamples.of([mesh], count)
            standing = stock.around(samples.points, action, done, fixtures[done - 1].mesh)
            found = failures(action, samples, Obstacle([evidence.part.rays, *standing]))
            if all(is_noise(failed) for failed in found.values()):
                break
        faults[:0] = (
            f"operation {operation.id}: {failed.mean():.0%} of its surface {problem}"
            for problem, failed in found.items()
            # Other points than the simulation's are drawn, so its noise limit is given room.
            if failed.sum() > max(2 * NOISE * len(failed), 2)
        )
    return iter(faults)


class _Stock:
    """All that is ever cut or left, as one mesh in which each triangle knows until when it stands.

    It is asked from the last operation to the first, so that the stock only grows. Making a mesh ready for rays takes
    most of the time, so the stock of the later operations is made ready once for several earlier ones.
    """

    def __init__(self, evidence: Evidence):
        bodies = [(left, math.inf) for _, left in evidence.unmachined]
        bodies += [(one.volume, number) for number, one in enumerate(evidence.operations, 1) if one.volume]
        self._mesh = Mesh.joined([body.mesh for body, _ in bodies] or [Solid().mesh])
        self._cut_by = np.repeat([number for _, number in bodies], [len(body.mesh.triangles) for body, _ in bodies])
        # Where stock lies on the part, the part's own triangles stop the rays.
        self._is_bare = np.concatenate([np.zeros(0, bool), *(~body.lies_on(evidence.part) for body, _ in bodies)])
        self._shared: list[Rays] = []
        self._is_shared = np.zeros(len(self._cut_by), bool)
        self._made_ready = 0

    def around(self, points: Array, action: Action, done: int, fixture: Mesh) -> list[Rays]:
        """The fixture, and at least that stock which stands after so many operations and is near these points."""
        stands = (self._cut_by > done) & self._is_bare
        rows = near_triangles(self._mesh, np.flatnonzero(stands & ~self._is_shared), points, action)
        self._made_ready += len(rows)
        if self._made_ready > stands.sum():
            self._shared, self._is_shared = [Rays(self._mesh.some(np.flatnonzero(stands)))], stands
            rows, self._made_ready = rows[:0], 0
        return [Rays(Mesh.joined([fixture, self._mesh.some(rows)])), *self._shared]
