"""The waste between blank and part as a cloud of points, by which roughing is priced before it is simulated."""

from __future__ import annotations

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector
from capp.mapping.blank import OVERRUN, extent_of
from capp.mapping.removal import Removal
from capp.reach.access import Mode
from capp.reach.clearing import largest_mills
from capp.reach.mills import MillReach
from capp.reach.slopes import SlopeClass, slope_classes
from capp.strategies.work import Assignment
from capp.workholding.candidate_setup import CandidateSetup

_POINTS = 5000
# A turned part may fill little of its box, so up to this many times the points are drawn to find that many in it.
_DENSER_IN_A_RING = 8
# With fewer points than this, the volume of a slot is worked out from its walls.
ENOUGH_POINTS = 12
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
    _mills: dict[Vector, Array] = field(default_factory=dict)
    _levels: dict[Vector, tuple[Array, Array]] = field(default_factory=dict)

    def mills_from(self, reach: MillReach) -> Array:
        """For each point, the largest mill that gets there from this direction, or 0."""
        access, survey = reach.access, reach.survey
        if access.direction not in self._mills:
            largest, direction = survey.sizes.rough_diameter, np.array(access.direction)
            ladder = np.array([0.0, *sorted(family[0].diameter for family in reach.families(largest))])
            # Whatever the mill for the nearest face, one gets in that is no wider than twice the distance to it.
            room = ladder[np.searchsorted(ladder, np.maximum(2 * self.height, 0), side="right") - 1]
            on_face = np.minimum(reach.diameter, np.where(access.mode == Mode.FLAT, np.inf, largest))
            size = np.maximum(on_face[self.nearest], room)
            if len(size) and len(ladder) > 1:
                mapped, finest = largest_mills(self.points, Frame.along(direction), survey.obstacle, ladder)
                size = np.where(mapped > 0, mapped, np.minimum(size, ladder[np.searchsorted(ladder, finest) - 1]))
            self._mills[access.direction] = size * ~survey.obstacle.blocks(self.points, direction)
        return self._mills[access.direction]

    def levels_under(self, reach: MillReach, tops: Array) -> tuple[Array, Array]:
        """For each point, the face below it or -1, and the lowest floor or top of a slope that is no lower than that.

        `tops` has the height of each face.
        """
        access, survey = reach.access, reach.survey
        if access.direction not in self._levels:
            direction, rays = np.array(access.direction), survey.obstacle.bodies[0]
            hits = rays.first_hit(self.points, -direction)
            faces = np.where(hits >= 0, survey.part.face_of_triangle[hits], -1)
            classes, levels = slope_classes(survey.part, direction), np.full(len(faces), -np.inf)
            seen = np.unique(survey.samples.face[access.mode != Mode.NONE])
            heights = np.append(np.sort(tops[seen[classes[seen] != SlopeClass.WALL]]), np.inf)
            over_slope = np.flatnonzero((faces >= 0) & (classes[faces] == SlopeClass.SLOPE))
            ground = self.points[over_slope] @ direction - rays.distance(self.points[over_slope], -direction)
            levels[over_slope] = np.minimum(heights[np.searchsorted(heights, ground)], tops[faces[over_slope]])
            self._levels[access.direction] = faces, levels
        return self._levels[access.direction]


_KNOWN: WeakKeyDictionary[Removal, dict[tuple[CandidateSetup, bool, int], Waste]] = WeakKeyDictionary()


def waste_of(first: CandidateSetup, work: Assignment, removal: Removal, finely: bool = False) -> Waste:
    """Without what is faced off, lies in drilled holes, or is turned off in the `first` setup, which has this work.

    `finely`, a turned part gets as many points as a block does.
    """
    turned = removal.spun is not None and any(method.machine_kind == "lathe" for _, method in work)
    key, known = (
        (first, turned, _POINTS * (_DENSER_IN_A_RING if turned and finely else 1)),
        _KNOWN.setdefault(removal, {}),
    )
    if key not in known:
        known[key] = _waste(*key, removal)
    return known[key]


def _waste(first: CandidateSetup, turned: bool, drawn: int, removal: Removal) -> Waste:
    blank, frame = first.blank, Frame.along(first.mount, hints=removal.frame.axes)
    assert blank is not None
    (low, high), (underside, top) = blank.solid.extent(frame), extent_of(removal.part, frame)[:, 2]
    low[2], high[2] = max(low[2], underside - OVERRUN - first.headroom), min(high[2], top)
    points = frame.to_world(low + (high - low) * ((0.5 + np.outer(np.arange(drawn), _STEPS)) % 1))
    if turned and removal.spun:
        inside = np.flatnonzero(shapely.contains_xy(removal.spun.outline, *removal.spun.polar(points).T))
        points, drawn = points[inside[:_POINTS]], int(inside[_POINTS]) if len(inside) > _POINTS else drawn
    points = points[~removal.survey.obstacle.bodies[0].contains(points)]
    points = points[blank.solid.rays.contains(points)]
    samples = removal.survey.samples
    rows = np.flatnonzero((samples.edge < 0) & (samples.area > 0))
    nearest = rows[_nearest(points, samples.points[rows])]
    height = np.einsum("ij,ij->i", points - samples.points[nearest], samples.normals[nearest])
    kept = removal.needed[nearest]
    return Waste(points[kept], nearest[kept], height[kept], float((high - low).prod()) / drawn)


def _nearest(points: Array, targets: Array) -> Array:
    middle = targets.mean(axis=0)
    points, targets = (points - middle).astype(np.float32), (targets - middle).astype(np.float32)
    lifted, half_squares = np.ascontiguousarray(targets.T), (targets**2).sum(axis=1) / 2
    blocks = (points[start : start + _BLOCK] for start in range(0, len(points), _BLOCK))
    return np.concatenate([np.zeros(0, int), *((half_squares - block @ lifted).argmin(axis=1) for block in blocks)])
