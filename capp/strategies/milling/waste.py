"""The waste between blank and part as a cloud of points, by which roughing is priced before it is simulated."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame
from capp.mapping.blank import OVERRUN, extent_of
from capp.mapping.removal import Removal
from capp.workholding.candidate_setup import CandidateSetup

_POINTS = 5000
# So many points at a time keep the table of distances in the processor's cache.
_BLOCK = 64
# The steps of an additive sequence that spreads points evenly in a cube (Roberts, 2018).
_STEPS = 1.2207440846057595 ** -np.arange(1.0, 4.0)


@dataclass(frozen=True, eq=False)
class Waste:
    """Each point stands for `volume_each`. It lies `height` over its `nearest` sample point of the part."""

    points: Array
    nearest: Array
    height: Array
    volume_each: float


def waste_of(first: CandidateSetup, removal: Removal, turned: bool) -> Waste:
    """Without what is faced off, or lies in drilled holes. If the blank is `turned`, only what the lathe leaves."""
    blank, frame = first.blank, Frame.along(first.mount, hints=removal.frame.axes)
    assert blank is not None
    (low, high), (underside, top) = blank.solid.extent(frame), extent_of(removal.part, frame)[:, 2]
    low[2], high[2] = max(low[2], underside - OVERRUN - first.headroom), min(high[2], top)
    points = frame.to_world(low + (high - low) * ((0.5 + np.outer(np.arange(_POINTS), _STEPS)) % 1))
    if turned and removal.spun:
        points = points[shapely.contains_xy(removal.spun.outline, *removal.spun.polar(points).T)]
    points = points[~removal.survey.obstacle.bodies[0].contains(points)]
    points = points[blank.solid.rays.contains(points)]
    samples = removal.survey.samples
    rows = np.flatnonzero((samples.edge < 0) & (samples.area > 0))
    nearest = rows[_nearest(points, samples.points[rows])]
    height = np.einsum("ij,ij->i", points - samples.points[nearest], samples.normals[nearest])
    kept = removal.needed[nearest]
    return Waste(points[kept], nearest[kept], height[kept], float((high - low).prod()) / _POINTS)


def _nearest(points: Array, targets: Array) -> Array:
    middle = targets.mean(axis=0)
    points, targets = (points - middle).astype(np.float32), (targets - middle).astype(np.float32)
    lifted, half_squares = np.ascontiguousarray(targets.T), (targets**2).sum(axis=1) / 2
    blocks = (points[start : start + _BLOCK] for start in range(0, len(points), _BLOCK))
    return np.concatenate([np.zeros(0, int), *((half_squares - block @ lifted).argmin(axis=1) for block in blocks)])
