"""Small lots of stock, and what an operation that takes some of them has to do."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from enum import IntEnum

import numpy as np

from capp.geometry.frames import Array, Frame, unit
from capp.geometry.rays import Rays
from capp.processes.values import Work
from capp.shop.resources import Tool
from capp.stock.entries import STAYS_DOWN

# Lots are gathered into no more than so many cells each way before they are compared.
_CELLS = 8
_TOUCHING = 0.2


class Kind(IntEnum):
    SKIN = 0
    BULK = 1
    CORNER = 2
    CURTAIN = 3


@dataclass(frozen=True, eq=False)
class Lots:
    """A row for each. It is the `index`th of its `kind`. `points` and `boxes` (n, 2, 3) are in the tool's frame.

    `areas` (n, 3) are the floor, wall and slope of the part under it. `face` is the nearest.
    """

    kind: Array
    index: Array
    face: Array
    points: Array
    boxes: Array
    volume: Array
    areas: Array

    @staticmethod
    def around(
        kind: Kind, index: Array, face: Array, points: Array, half: Array | float, volume: Array, areas: Array | None
    ) -> Lots:
        """Each reaches `half` to either side of its point."""
        boxes, areas = (
            np.stack([points - half, points + half], 1),
            np.zeros((len(index), 3)) if areas is None else areas,
        )
        return Lots(np.full(len(index), kind), index, face, points, boxes, volume, areas)

    @staticmethod
    def joined(*several: Lots) -> Lots:
        return Lots(*(np.concatenate([getattr(one, column.name) for one in several]) for column in fields(Lots)))

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, chosen: Array) -> Lots:
        return Lots(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def indices(self, kind: Kind) -> Array:
        return np.asarray(self.index[self.kind == kind])

    def connected(self, frame: Frame, diameter: float, neighbours: Array, part: Rays) -> tuple[Array, Array]:
        """For each lot, the number of its piece of stock, and that of the pieces which a mill takes without coming up.

        `neighbours` (faces, faces) marks the faces that meet.
        """
        reach, middles = STAYS_DOWN * diameter, self.boxes.mean(axis=1)[:, :2]
        size = max(reach, float(np.ptp(middles, axis=0).max()) / _CELLS)
        cells = ((middles - middles.min(axis=0)) // size).astype(int)
        keys = (self.face * (_CELLS + 1) + cells[:, 0]) * (_CELLS + 1) + cells[:, 1]
        order = np.argsort(keys, kind="stable")
        _, starts, cell_of = np.unique(keys[order], return_index=True, return_inverse=True)
        low, high = np.minimum.reduceat(self.boxes[order, 0], starts), np.maximum.reduceat(self.boxes[order, 1], starts)
        gaps = np.zeros((len(starts), len(starts)), np.float32)
        for least, most in zip(low.T.astype(np.float32), high.T.astype(np.float32), strict=True):
            gaps += np.maximum(least[:, None] - most, 0) ** 2
        gaps, faces = gaps + gaps.T, self.face[order[starts]]
        meet = neighbours[faces][:, faces]
        links, on_part = meet & (gaps < _TOUCHING**2), np.add.reduceat(self.areas[order].sum(axis=1), starts) > 0
        pieces = _components(links)
        # Stock hangs on the part, so what seems to lie apart from it belongs to the nearest piece that does not.
        is_held = np.isin(pieces, pieces[on_part])
        if is_held.any():
            pieces[~is_held] = pieces[is_held][gaps[~is_held][:, is_held].argmin(axis=1)]
        first, second = np.nonzero((gaps < reach**2) & (pieces[:, None] < pieces))
        links = pieces[:, None] == pieces
        if len(first):
            start, end = (low + high)[first] / 2, (low + high)[second] / 2
            start[:, 2] = end[:, 2] = np.maximum(start[:, 2], end[:, 2])
            start, end = frame.to_world(start), frame.to_world(end)
            span = np.linalg.norm(end - start, axis=1)
            is_open = (span < diameter / 2) | (part.distance(start, unit(end - start)) > span)
            links[first, second] = links[second, first] = is_open
        found = np.empty((2, len(self)), int)
        found[:, order] = pieces[cell_of], (_components(links) if len(first) else pieces)[cell_of]
        return found[0], found[1]


def mean_thickness(volume: Array | float, area: Array | float) -> Array:
    """Twice the volume over the surface, for stock that lies on this area of the part. With none, it is a cube."""
    return np.asarray(volume / np.maximum(np.hypot(area, 3 * np.cbrt(volume) ** 2), 1e-9))


def _components(links: Array) -> Array:
    """For each row of a symmetric table, the lowest row that it is joined to."""
    labels = np.arange(len(links))
    while not np.array_equal(lower := np.where(links, labels, labels[:, None]).min(axis=1), labels):
        labels = lower[lower]
    return labels


@dataclass(frozen=True, eq=False)
class Take:
    """What one cut is expected to do. The force acts at `points`, in a layer of this mean `thickness` and `height`.

    `table` has a row for each of its `faces`, with the volume, floor, wall, slope and entries there.
    """

    process: str
    tool: Tool
    offset: float
    work: Work
    faces: tuple[int, ...]
    table: Array
    points: Array
    thickness: float
    height: float

    @staticmethod
    def of(process: str, tool: Tool, offset: float, lots: Lots, groups: Array, frame: Frame) -> Take:
        """The mill enters each of the `groups` once. Roughing finishes no area."""
        _, groups = np.unique(groups, return_inverse=True)
        count, size = int(groups.max()) + 1, lots.volume + 1e-9
        tops, feet = np.full((2, count), [[-np.inf], [np.inf]])
        np.maximum.at(tops, groups, lots.boxes[:, 1, 2])
        np.minimum.at(feet, groups, lots.boxes[:, 0, 2])
        entries = size / np.bincount(groups, size)[groups]
        columns = np.column_stack([lots.volume, lots.areas, entries])
        faces, own = np.unique(lots.face, return_inverse=True)
        by_face = np.column_stack([np.bincount(own, column) for column in columns.T])
        volume, floor, wall, slope, _ = by_face.sum(axis=0).tolist()
        work = Work(volume=volume, depth=float((tops - feet).mean()), count=count)
        if process != "rough_mill":
            work = replace(work, floor_area=floor, wall_area=wall, slope_area=slope)
        thickness = float(mean_thickness(volume, lots.areas.sum()))
        points = frame.to_world(lots.points)
        height = float(tops.max() - feet.min())
        return Take(process, tool, offset, work, tuple(faces.tolist()), by_face, points, thickness, height)
