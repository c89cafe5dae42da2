"""The largest flat mill that clears each point of the waste, from a height map of the part."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array, Frame

_CELLS = 140
# A mill that is narrower than this many cells is lost in the map.
_LEAST_CELLS = 3
# An octagon is a square and a diamond added together. It is regular if the diamond has this share of its radius.
_DIAMOND = 0.293


def largest_mills(points: Array, frame: Frame, part: Obstacle, diameters: Array) -> tuple[Array, float]:
    """For each point (n, 3), the largest of the diameters that gets there along z, or 0; and the least one tried."""
    local, direction = frame.to_local(points), np.array(frame.z)
    margin = diameters.max()
    low, high = local[:, :2].min(axis=0) - margin, local[:, :2].max(axis=0) + margin
    pitch = float(np.sqrt((high - low).prod())) / _CELLS
    xs, ys = (np.arange(start, end + pitch, pitch) for start, end in zip(low, high, strict=True))
    grid = np.stack([*np.meshgrid(xs, ys, indexing="ij"), np.zeros((len(xs), len(ys)))], axis=-1)
    heights = part.height(frame.to_world(grid.reshape(-1, 3)), direction).reshape(grid.shape[:2]).astype(np.float32)
    cells = tuple(np.round((local[:, :2] - low) / pitch).astype(int).T)
    tried = sorted(size for size in diameters if size >= _LEAST_CELLS * pitch)
    largest = np.zeros(len(points))
    for size in tried:
        radius = size / 2 / pitch
        # A cell and a half more, as a point beside a wall may share the wall's cell.
        floor = _spread(_spread(heights, radius, np.maximum), radius + 1.5, np.minimum)
        largest[local[:, 2] > floor[cells]] = size
    return largest, min(tried, default=np.inf)


def _spread(heights: Array, radius: float, extreme: Callable[[Array, Array], Array]) -> Array:
    """The highest or lowest value in an octagon around each cell. The map's border is empty, so it may wrap round."""
    slanted = int(_DIAMOND * radius + 0.3)
    straight = round(radius) - 2 * slanted
    for step, reach in (((1, 0), straight), ((0, 1), straight), ((1, 1), slanted), ((1, -1), slanted)):
        done = 0
        while done < reach:
            move = min(done + 1, reach - done)
            ahead, behind = (np.roll(heights, np.multiply(step, sign * move), (0, 1)) for sign in (1, -1))
            heights, done = extreme(heights, extreme(ahead, behind)), done + move
    return heights
