"""What a tool cannot get at from above, as a solid under a grid of heights."""

from __future__ import annotations

import math

import numpy as np

from capp.geometry.cutter import Cutter, Obstacle
from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT

_CELLS_IN_RADIUS = (5, 9)
_MOST_CELLS = 80_000


def out_of_reach(obstacle: Obstacle, cutter: Cutter, frame: Frame, spots: Array, spread: float, bottom: float) -> Solid:
    """The space from `bottom` up to the lowest that the tool's edge gets, as far as `spread` around the spots."""
    spots = frame.to_local(spots)[:, :2]
    margin = spread + 2 * cutter.radius
    low, size = spots.min(axis=0) - margin, np.ptp(spots, axis=0) + 2 * margin
    pitch = float(np.clip(0.1, cutter.radius / _CELLS_IN_RADIUS[1], cutter.radius / _CELLS_IN_RADIUS[0]))
    if size.prod() / pitch**2 > _MOST_CELLS and len(spots) > 1 and np.ptp(spots, axis=0).max() > 2 * margin:
        longer = int(size.argmax())
        first = spots[:, longer] < low[longer] + size[longer] / 2
        halves = (frame.to_world(np.column_stack([spots[half], np.zeros(half.sum())])) for half in (first, ~first))
        return Solid.union(out_of_reach(obstacle, cutter, frame, half, spread, bottom) for half in halves)
    pitch = max(pitch, math.sqrt(size.prod() / _MOST_CELLS))
    shape = tuple(np.ceil(size / pitch).astype(int) + 1)
    nodes = low + pitch * np.indices(shape).reshape(2, -1).T
    top = obstacle.height(frame.to_world(np.column_stack([nodes, np.zeros(len(nodes))])), np.array(frame.z))
    top = np.maximum(top, bottom - 4 * cutter.radius).reshape(shape)
    lowest = -_highest(-_highest(_with_walls_widened(top, pitch), cutter, pitch), cutter, pitch)
    # On a slope the grid's own error shows as a gap.
    steepness = np.minimum(np.hypot(*np.gradient(top, pitch)), 4)
    marked = (
        lowest
        > np.maximum(top, bottom) + FIT / 2 * np.hypot(1, steepness) + pitch**2 / cutter.radius * steepness**2 / 4
    )
    rim = math.ceil(2 * cutter.radius / pitch)
    marked[:rim], marked[-rim:], marked[:, :rim], marked[:, -rim:] = False, False, False, False
    cells = marked[:-1, :-1] | marked[1:, :-1] | marked[:-1, 1:] | marked[1:, 1:]
    heights = np.maximum(np.where(marked, lowest, lowest - FIT), bottom - 0.5).ravel()
    return Solid.of_mesh(_under(frame, nodes, heights, cells, bottom - 1))


def _with_walls_widened(top: Array, pitch: float) -> Array:
    """A wall stands somewhere between two nodes, so it is taken to reach the lower one."""
    padded = np.pad(top, 1, mode="edge")
    beside = np.max([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]], axis=0)
    return np.where(beside > top + 5 * pitch, beside, top)


def _highest(heights: Array, cutter: Cutter, pitch: float) -> Array:
    """Grey dilation by the tool's underside."""
    cells = int(cutter.radius / pitch + 1e-9)
    padded, result = np.pad(heights, cells, mode="edge"), heights.copy()
    for i, j in np.ndindex(2 * cells + 1, 2 * cells + 1):
        distance = pitch * math.hypot(i - cells, j - cells)
        if distance <= cutter.radius + 1e-9:
            shifted = padded[i : i + heights.shape[0], j : j + heights.shape[1]]
            np.maximum(result, shifted - float(cutter.rise(distance)), out=result)
    return result


def _under(frame: Frame, nodes: Array, heights: Array, cells: Array, bottom: float) -> Mesh:
    cells = cells.copy()
    # Cells that meet only at a corner would not make a solid.
    while (
        pinched := (cells[:-1, :-1] == cells[1:, 1:])
        & (cells[1:, :-1] == cells[:-1, 1:])
        & (cells[:-1, :-1] != cells[1:, :-1])
    ).any():
        cells[:-1, :-1] |= pinched
        cells[1:, :-1] |= pinched
    i, j = np.nonzero(cells)
    row, count = cells.shape[1] + 1, len(nodes)
    corners = np.column_stack([i * row + j, (i + 1) * row + j, (i + 1) * row + j + 1, i * row + j + 1])
    upper = np.vstack([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]])
    triangles, around = [upper, upper[:, ::-1] + count], np.pad(cells, 1)
    for side, (di, dj) in enumerate(((0, -1), (1, 0), (0, 1), (-1, 0))):
        a, b = corners[~around[i + 1 + di, j + 1 + dj]][:, [side, (side + 1) % 4]].T
        triangles += [np.column_stack([b, a, a + count]), np.column_stack([b, a + count, b + count])]
    vertices = np.vstack([np.column_stack([nodes, heights]), np.column_stack([nodes, np.full(count, bottom)])])
    used, renumbered = np.unique(np.vstack(triangles), return_inverse=True)
    return Mesh(frame.to_world(vertices[used]), renumbered.reshape(-1, 3))
