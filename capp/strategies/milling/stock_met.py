"""The lots of stock in the footprint of a flat end mill, and what the sketch is like once they are taken."""

from __future__ import annotations

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT
from capp.strategies.forecast.lots import Kind, Lots
from capp.strategies.milling.footprint import Footprint
from capp.strategies.milling.waste import ENOUGH_POINTS

# The crescent that a mill leaves in a square corner is about this share of its diameter thick.
_LEFT_BESIDE = 0.045
# A crescent thins out to its tips, so a roughing mill leaves its skin on about this share of the wall under it.
_SKINNED = 0.7
# Walls less than this many of its diameters apart have kept a mill out.
_SLOT_IN_DIAMETERS = 1.2
# A few points of the waste say nothing about a mill's work if each is more than this many of its diameters cubed.
_COARSE_POINT = 0.25
# Stock as large as this many points of the waste may well have none in it.
_HIDDEN_POINTS = 2


def lots_in(footprint: Footprint) -> Lots:
    sketch, offset, direction = footprint.sketch, footprint.operation.offset, footprint.operation.direction
    is_free = (sketch.crescent < 0) | (sketch.shape.area == 0)
    rows = np.flatnonzero(footprint.touched & footprint.in_region & (sketch.thickness > offset + FIT / 2) & is_free)
    thickness, area, buried = sketch.thickness[rows] - offset, _area_left(rows, footprint), ~sketch.opened[rows]
    thickness[buried], bulk = _over_buried(rows[buried], area[buried], footprint)
    skin = sketch.skin_lots(rows, thickness, direction, area)
    return Lots.joined(skin, sketch.bulk_lots(bulk, direction), _corners(footprint), _curtains(footprint))


def remove(lots: Lots, footprint: Footprint) -> None:
    """Takes them from the sketch, after which the footprint no longer holds."""
    sketch, offset, radius = footprint.sketch, footprint.operation.offset, footprint.size / 2
    corners, faces, rows = sketch.shape.corners, sketch.marked_faces(lots.face), lots.indices(Kind.SKIN)
    along = footprint.along_corners & (faces[corners.face] | faces[corners.walls].any(axis=1))
    along &= sketch.finished > radius
    first = np.flatnonzero(along & np.isinf(sketch.roughed) & (corners.radius < radius - FIT))
    bulk, passed = footprint.bulk, footprint.in_region
    sketch.skin[along] = _skin_left(footprint)[along]
    sketch.roughed[along] = np.minimum(sketch.roughed[along], radius)
    skin = np.full(len(sketch.thickness), -np.inf)
    skin[rows] = np.where(sketch.opened[rows], sketch.thickness[rows], offset) + FIT
    sketch.thickness[rows], sketch.opened[rows] = offset, True
    before = sketch.passed.get(footprint.operation.direction, np.inf)
    sketch.passed[footprint.operation.direction] = np.minimum(before, np.where(passed, footprint.size, np.inf))
    sketch.stands[bulk[faces[sketch.survey.samples.face[sketch.waste.nearest[bulk]]]]] = False
    # The sample points stand for the skin on them, so the points of the waste in it go too.
    sketch.stands[sketch.waste.height < skin[sketch.waste.nearest]] = False
    sketch.hanging[lots.indices(Kind.CURTAIN)] = offset
    if not offset:
        sketch.finished[along] = radius
        cleared = [*np.flatnonzero(along), *lots.indices(Kind.CORNER)]
        sketch.thickness[footprint.touched & np.isin(sketch.crescent, cleared)] = 0
    sketch.hand_to_corners(first)


def _area_left(rows: Array, footprint: Footprint) -> Array:
    """On a face that a larger mill has cut, a point that it passed by lies in a spot, which may be smaller."""
    sketch, reach = footprint.sketch, footprint.reach
    area, faces, passed = (
        sketch.shape.area,
        sketch.survey.samples.face,
        sketch.passed_by(rows, footprint.operation.direction),
    )
    done = np.bincount(faces, area * (sketch.opened | (sketch.thickness == 0)), len(sketch.shape.face_area))
    low, high = sketch.shape.boxes(footprint.frame)[:, faces[rows], 2]
    spot = np.where(reach.is_wall[rows], high - low + FIT, passed / 4) * passed / 2
    is_spot = (done > sketch.shape.face_area / 2)[faces[rows]] & ~sketch.opened[rows] & (reach.gap[rows] > passed)
    return np.where(is_spot, np.minimum(area[rows], spot), area[rows])


def _over_buried(rows: Array, area: Array, footprint: Footprint) -> tuple[Array, Array]:
    """The thickness to take over sample points that no mill has opened, and the points of the waste that count.

    Where a feature has too few points of the waste, its walls tell the volume.
    """
    sketch, reach, bulk, each = footprint.sketch, footprint.reach, footprint.bulk, footprint.sketch.waste.volume_each
    owners, of_bulk = reach.owner[rows], reach.owner[sketch.waste.nearest[bulk]]
    counts = np.bincount(of_bulk, minlength=len(sketch.state.brief.features))
    # So few points do not measure the volume, but they bound it.
    has_few, most = counts < ENOUGH_POINTS, (counts + np.sqrt(counts) + _HIDDEN_POINTS) * each
    gap, passed = reach.gap[rows], sketch.passed_by(rows, footprint.operation.direction)
    deep = np.where(gap < _SLOT_IN_DIAMETERS * passed, gap / 2, _LEFT_BESIDE * passed)
    deep = np.maximum(np.minimum(deep, sketch.thickness[rows]) - footprint.operation.offset, 0)
    thickness, by_walls = np.zeros(len(rows)), has_few & (each > _COARSE_POINT * footprint.size**3)
    for number in set(owners[has_few[owners]].tolist()):
        own = np.flatnonzero(owners == number)
        own = own[reach.is_wall[rows[own]]] if reach.is_wall[rows[own]].any() else own
        volumes, normals = deep[own] * area[own], sketch.survey.samples.normals[rows[own]]
        if volumes.sum() > 0:
            # Walls at right angles see the same stock, so only what is seen along one line counts.
            volume = min(np.linalg.eigvalsh((normals.T * volumes) @ normals)[-1], most[number])
            thickness[own], by_walls[number] = deep[own] * volume / volumes.sum(), True
    return thickness, bulk[~by_walls[of_bulk]]


def _skin_left(footprint: Footprint) -> Array:
    """By corner, the section that a roughing mill leaves on the walls there, besides its own crescent."""
    sketch, corners, radius = footprint.sketch, footprint.sketch.shape.corners, footprint.size / 2
    skin = (
        _SKINNED
        * footprint.operation.offset
        * corners.girth(np.where(np.isinf(sketch.finished), radius, sketch.finished))
    )
    stock = corners.crescent(sketch.roughed) + sketch.skin - corners.crescent(radius)
    return np.asarray(np.clip(stock, 0, skin))


def _corners(footprint: Footprint) -> Lots:
    """The crescents that larger mills have left. From across a corner, a finishing mill takes one whole."""
    sketch, corners, along = footprint.sketch, footprint.sketch.shape.corners, footprint.along_corners
    share = footprint.seen_of_corners * along
    if not footprint.operation.offset:
        share = np.where(along, share, sketch.share_of_corners(footprint.touched & footprint.in_region))
    radius, length = (footprint.size - FIT) / 2 * along, corners.length * share
    roughed = np.where(np.isfinite(sketch.roughed), sketch.roughed, 0.0)
    before = np.where(np.isfinite(sketch.finished), sketch.finished, roughed)
    section = corners.crescent(roughed) + sketch.skin - corners.crescent(radius) - _skin_left(footprint) * along
    own = np.flatnonzero((share > 0) & (before > radius + FIT) & (section > 0))
    floor, wall = corners.crescent(before) - corners.crescent(radius), corners.girth(before) - corners.girth(radius)
    areas = np.column_stack([floor * along, wall * length, np.zeros(len(corners))])
    middles = footprint.frame.to_local(corners.middle + 2 * FIT * corners.outward)
    half = np.abs(corners.axis @ footprint.frame.axes.T) * length[:, None] / 2
    half[:, :2] += corners.side(before)[:, None] / 2
    return Lots.around(
        Kind.CORNER, own, corners.face[own], middles[own], half[own], (section * length)[own], areas[own]
    )


def _curtains(footprint: Footprint) -> Lots:
    sketch, curtains, operation = footprint.sketch, footprint.sketch.curtains, footprint.operation
    among = (sketch.hanging > operation.offset) & (operation.direction == sketch.state.candidate.mount)
    among &= footprint.touched_faces[curtains.face] | operation.everywhere
    own = np.flatnonzero(footprint.holds(curtains.points, among))
    # What no mill has opened is among the points of the waste.
    thickness = np.where(np.isinf(sketch.hanging[own]), 0.0, sketch.hanging[own] - operation.offset)
    points, half = footprint.frame.to_local(curtains.points[own]), np.outer(curtains.drop[own] / 2, [0, 0, 1])
    return Lots.around(Kind.CURTAIN, own, curtains.face[own], points, half, thickness * curtains.area[own], None)
