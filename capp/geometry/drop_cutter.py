"""What a tool cannot get at from above, found by dropping it onto a height map of all that stands."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from capp.geometry.cutter import Cutter, Obstacle
from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid
from capp.geometry.surface_net import surface_net
from capp.geometry.tolerances import FIT, OVERCUT

# The tool is dropped at so many places across its radius; fewer will do for one under a millimetre.
_DROPS_IN_RADIUS, _DROPS_IN_SMALL_RADIUS = 12, 9
_HOLDER_CELLS_IN_RADIUS = 8
# In corner radii.
_WIDEST_CELL = 0.42
_MOST_COLUMNS = 300_000
_VALUES_AT_ONCE = 400_000
# Between two nodes, a rise of more than this many times their distance is a wall.
_WALL = 3.0
# In pitches.
_GRID_ERROR = 1.3
_RAMP_CELLS = 3
_NEAREST_TIPS = 24
_NOTHING = np.float32(-1e5)


def rest_tolerance(cutter: Cutter) -> float:
    """How far the mesh of the rest may stray from the tool's true path."""
    return max(cutter.radius / 8, FIT)


@dataclass(frozen=True, eq=False)
class Spots:
    """Points (n, 3) that a tool misses, out of a set that lay `spacing` apart; and `tips` (m, 3) at which it cuts."""

    points: Array
    spacing: float
    tips: Array = field(default_factory=lambda: np.zeros((0, 3)))


def rest_material(
    volume: Solid, spots: Spots, on_part: Spots, cutter: Cutter, obstacle: Obstacle, frame: Frame
) -> Solid:
    """A solid that holds what the tool leaves of the volume around the spots. It runs on into the obstacle.

    A thin rest is kept only near the closer spots `on_part`, as the grid cannot tell it from its own error.
    """
    points = frame.to_local(np.vstack([spots.points, on_part.points]))
    return _Rest(volume, spots.spacing, on_part.spacing, frame.to_local(on_part.tips), cutter, obstacle, frame).around(
        points
    )


@dataclass(frozen=True, eq=False)
class _Rest:
    """The tool is dropped on a fine grid. The rest is meshed on a coarser one, whose upright rows are `columns`."""

    volume: Solid
    spacing: float
    close_spacing: float
    known_tips: Array
    cutter: Cutter
    obstacle: Obstacle
    frame: Frame

    @cached_property
    def pitch(self) -> float:
        return self.cutter.radius / (_DROPS_IN_RADIUS if self.cutter.radius > 1 else _DROPS_IN_SMALL_RADIUS)

    @cached_property
    def drops_in_cell(self) -> int:
        """As many as keep the chords of the mesh within a fit of the tool's round. A sharp rim needs the fewest."""
        chord = min(math.sqrt(8 * self.cutter.corner_radius * FIT), _WIDEST_CELL * self.cutter.corner_radius)
        return max(round(chord / self.pitch), 2)

    @property
    def cell(self) -> float:
        return self.pitch * self.drops_in_cell

    def around(self, spots: Array) -> Solid:
        from scipy import ndimage

        cell, reach = self.cell, 2 * self.spacing + self.cutter.radius
        margin = math.ceil((reach + 2.5 * self.cutter.radius) / cell) + 3
        at = np.round(spots[:, :2] / cell).astype(int)
        first, shape = at.min(axis=0) - margin, np.ptp(at, axis=0) + 2 * margin + 1
        if shape.prod() > _MOST_COLUMNS and shape.max() > 4 * margin:
            lower = at[:, shape.argmax()] < (first + shape / 2)[shape.argmax()]
            return Solid.union([self.around(spots[lower]), self.around(spots[~lower])])
        has_spot, at = np.zeros(shape, bool), at - first
        has_spot[tuple(at.T)] = True
        near = ndimage.distance_transform_edt(~has_spot) * cell <= reach
        low, high = self._extent_of_volume(near, first)
        with_volume = np.argwhere(low <= high)
        undersides = np.column_stack([with_volume, low[low <= high]])
        # A skin on a steep wall can slip between the columns, so the spots tell its heights.
        beside = 2 * math.ceil(self.spacing / cell) + 1
        spot_low, spot_high = np.full(shape, np.inf), np.full(shape, -np.inf)
        np.minimum.at(spot_low, tuple(at.T), spots[:, 2] - min(self.spacing, 2 * cell))
        np.maximum.at(spot_high, tuple(at.T), spots[:, 2] + self.spacing)
        low = ndimage.minimum_filter(np.minimum(low, ndimage.minimum_filter(spot_low, beside)), 5)
        high = ndimage.maximum_filter(np.maximum(high, ndimage.maximum_filter(spot_high, beside)), 5)
        drops = _Drops(self, first * self.drops_in_cell, near & (low <= high), spot_high - self.spacing)
        is_left = has_spot.copy()
        is_left[tuple(with_volume[drops.clearance(with_volume, undersides[:, 2]) > FIT / 2].T)] = True
        columns = np.argwhere(ndimage.maximum_filter(is_left, 5) & near & (low <= high))
        nodes, values = self._sampled(drops, columns, low[tuple(columns.T)], high[tuple(columns.T)])
        if not (values > 0).any():
            return Solid()
        net = surface_net(nodes + [*first, 0], values)
        return Solid.of_facets(Mesh(self.frame.to_world(net.vertices * cell), net.triangles), min(cell / 20, FIT / 2))

    def _extent_of_volume(self, near: Array, first: Array) -> tuple[Array, Array]:
        """Its lowest and its highest point in each of these columns."""
        low, high = np.full(near.shape, np.inf), np.full(near.shape, -np.inf)
        points = self.frame.to_world(np.column_stack([(np.argwhere(near) + first) * self.cell, np.zeros(near.sum())]))
        body, up = Obstacle([self.volume.rays]), np.array(self.frame.z)
        low[near], high[near] = -body.height(points, -up), body.height(points, up)
        return low, high

    def _sampled(self, drops: _Drops, columns: Array, low: Array, high: Array) -> tuple[Array, Array]:
        """The nodes of the columns, and how far each lies from the tool. Only those near its path are measured."""
        cell = self.cell
        bottom, top = np.floor(low / cell).astype(int) - 1, np.ceil(high / cell).astype(int) + 1
        # The first level in each column that the tool gets to, by bisection.
        reached, missed = top + 1, bottom - 1
        while len(rows := np.flatnonzero(reached - missed > 1)):
            middle = (reached[rows] + missed[rows]) // 2
            is_missed = drops.clearance(columns[rows], middle * cell) > 0
            missed[rows[is_missed]], reached[rows[~is_missed]] = middle[is_missed], middle[~is_missed]
        lowest, highest = _of_neighbours(columns, reached)
        counts = np.minimum(highest, top) - bottom + 1
        column = np.repeat(np.arange(len(columns)), counts)
        level = bottom[column] + np.arange(len(column)) - np.repeat(np.cumsum(counts) - counts, counts)
        values, at_border = np.full(len(column), cell), level >= lowest[column] - 1
        values[at_border] = drops.clearance(columns[column[at_border]], level[at_border] * cell)
        return np.column_stack([columns[column], level]), values


def _of_neighbours(columns: Array, levels: Array) -> tuple[Array, Array]:
    """The least and the greatest level among each column and the four beside it."""
    grid = np.full(columns.max(axis=0) + 2, np.nan)
    grid[tuple(columns.T)] = levels
    around = [grid[tuple((columns + step).T)] for step in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))]
    return np.nanmin(around, axis=0).astype(int), np.nanmax(around, axis=0).astype(int)


class _Drops:
    """How low the tool's tip gets at each node of the fine grid, within a radius of the `wanted` columns."""

    def __init__(self, rest: _Rest, first: Array, wanted: Array, spot_tops: Array):
        from scipy import ndimage, spatial

        self._rest, self._first = rest, first
        step, cutter, close = rest.drops_in_cell, rest.cutter, round(rest.close_spacing / rest.cell)
        self._spot_tops = [ndimage.maximum_filter(spot_tops, 2 * (close + ring) + 1) for ring in range(_RAMP_CELLS)]
        self._shape = (wanted.shape[0] * step, wanted.shape[1] * step)
        away = ndimage.distance_transform_edt(~wanted) * rest.cell
        within = cutter.radius + 2 * rest.pitch
        centres, under = (
            np.flatnonzero(np.kron(away <= distance + 1.5 * rest.cell, np.ones((step, step), bool)))
            for distance in (within, within + cutter.radius)
        )
        heights = self._with_walls_widened(self._heights(under), under)
        tips = self._holder_limit(centres)
        # The rim may brush a node, as walls are widened to the node before them.
        for offset, distance in zip(*self._disc(cutter.radius - rest.pitch / 100), strict=True):
            np.maximum(tips, heights.take(centres + offset, mode="clip") - np.float32(cutter.rise(distance)), out=tips)
        self._tips = np.full(len(heights), -_NOTHING)
        self._tips[centres] = tips
        self._wedged = self._wedged_tips()
        self._wedged_axes = spatial.cKDTree(self._wedged[:, :2])
        self._offsets, self._distances = self._disc(within)

    def clearance(self, columns: Array, heights: Array) -> Array:
        """How far each point lies outside the tool, wherever that stands. It is negative where the tool gets."""
        rest = self._rest
        nodes = columns * rest.drops_in_cell
        trust = self._trust(columns, heights)
        widening = (_GRID_ERROR * rest.pitch * trust).astype(np.float32)
        found, size = np.empty(len(nodes)), max(_VALUES_AT_ONCE // len(self._offsets), 1)
        for row in range(0, len(nodes), size):
            rows = slice(row, row + size)
            tips = self._tips.take((nodes[rows] @ [self._shape[1], 1])[:, None] + self._offsets, mode="clip")
            above_tip = heights[rows, None].astype(np.float32) - tips
            found[rows] = rest.cutter.distance(self._distances - widening[rows, None], above_tip).min(axis=1)
        if count := min(len(self._wedged), _NEAREST_TIPS):
            off_axis, nearest = self._wedged_axes.query((nodes + self._first) * rest.pitch, list(range(1, count + 1)))
            found = np.minimum(
                found, rest.cutter.distance(off_axis, heights[:, None] - self._wedged[nearest, 2]).min(axis=1)
            )
        # The mesh's chords cut across the tool's round by about this much.
        sag = min(rest.cell**2 / (8 * rest.cutter.radius), FIT / 2)
        return np.asarray(np.minimum(found, rest.cell) - OVERCUT - sag - FIT / 2 * trust)

    def _wedged_tips(self) -> Array:
        """A tool in a groove of its own width stands between the nodes, so no drop finds that place."""
        known, row = self._rest.known_tips, self._shape[1]
        at = np.floor(known[:, :2] / self._rest.pitch).astype(int) - self._first
        within = ((at >= 1) & (at < np.subtract(self._shape, 2))).all(axis=1)
        nodes, heights = at[within] @ [row, 1], known[within, 2]
        around = (np.indices((4, 4)).reshape(2, -1).T - 1) @ [row, 1]
        return np.asarray(known[within][self._tips[nodes[:, None] + around].min(axis=1) > heights + FIT])

    def _trust(self, columns: Array, heights: Array) -> Array:
        """The grid keeps the tool about a pitch off a steep wall, but away from the spots it is known to get there.

        This rises from 0 at the spots to 1. It never falls on the way up, or the rest would overhang.
        """
        start, ramp = self._rest.close_spacing, _RAMP_CELLS * self._rest.cell
        above = [(heights - tops[tuple(columns.T)] - start) / ramp for tops in self._spot_tops]
        return np.asarray(np.min([np.clip(rise, ring / _RAMP_CELLS, 1) for ring, rise in enumerate(above)], axis=0))

    def _disc(self, radius: float) -> tuple[Array, Array]:
        """The nodes within a radius of any one, as offsets in the flattened grid and as distances."""
        count = int(radius / self._rest.pitch + 1e-6)
        steps = np.indices((2 * count + 1,) * 2).reshape(2, -1).T - count
        distances = (np.hypot(*steps.T) * self._rest.pitch).astype(np.float32)
        inside = distances <= radius + 1e-5
        return steps[inside] @ [self._shape[1], 1], distances[inside]

    def _places(self, nodes: Array) -> Array:
        return (np.column_stack(np.divmod(nodes, self._shape[1])) + self._first) * self._rest.pitch

    def _top_at(self, places: Array) -> Array:
        frame = self._rest.frame
        points = frame.to_world(np.column_stack([places, np.zeros(len(places))]))
        return np.maximum(self._rest.obstacle.height(points, np.array(frame.z)), _NOTHING).astype(np.float32)

    def _heights(self, nodes: Array) -> Array:
        heights = np.full(math.prod(self._shape), _NOTHING)
        heights[nodes] = self._top_at(self._places(nodes))
        return heights

    def _with_walls_widened(self, heights: Array, nodes: Array) -> Array:
        """A wall stands somewhere between two nodes, so it is taken to reach the lower one."""
        row = self._shape[1]
        beside = np.max([heights.take(nodes + offset, mode="clip") for offset in (1, -1, row, -row)], axis=0)
        at_wall = beside > heights[nodes] + _WALL * self._rest.pitch
        heights[nodes[at_wall]] = beside[at_wall]
        return heights

    def _holder_limit(self, centres: Array) -> Array:
        """How low the shank and the holder let the tip go, from coarser maps that err on the safe side."""
        from scipy import ndimage

        rest, places, limit = self._rest, self._places(centres), np.full(len(centres), _NOTHING)
        deepest = rest.volume.extent(rest.frame)[0, 2] - float(rest.cutter.rise(rest.cutter.radius))
        for length, radius in rest.cutter.stages:
            if deepest + length > rest.obstacle.top(np.array(rest.frame.z)):
                continue
            pitch, cells = radius / _HOLDER_CELLS_IN_RADIUS, _HOLDER_CELLS_IN_RADIUS + 2
            at = np.round(places / pitch).astype(int)
            first, shape = at.min(axis=0) - cells, np.ptp(at, axis=0) + 2 * cells + 1
            tops = self._top_at((np.indices(shape).reshape(2, -1).T + first) * pitch).reshape(shape)
            disc = np.hypot(*(np.indices((2 * cells + 1,) * 2) - cells)) <= _HOLDER_CELLS_IN_RADIUS + 1.5
            limit = np.maximum(
                limit, ndimage.maximum_filter(tops, footprint=disc)[tuple((at - first).T)] - length + FIT
            )
        return limit.astype(np.float32)
