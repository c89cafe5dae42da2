"""The triangles that a tool could meet while it cuts at some points. Only those need be made ready for rays."""

from __future__ import annotations

import numpy as np

from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh
from capp.reach.tool_fit import Action

# In tool diameters: a tool's tip may stand this far below the point that it cuts, and its far side this far beside it.
_AROUND_THE_CUT = 1.3
_CELLS = 48


def near_triangles(mesh: Mesh, rows: Array, points: Array, action: Action) -> Array:
    """Those of the triangles `rows` that the tool or its holder could meet at these points (n, 3)."""
    if action.turning_origin is not None or not len(points) or not len(rows):
        return rows
    axes, tool = Frame.along(action.direction).axes, action.tool
    places = axes @ np.vstack([points, *action.tips]).T
    corners = np.ascontiguousarray(mesh.triangles[rows].T)
    x, y, z = (axis[corners] for axis in axes @ mesh.vertices.T)
    beside = _AROUND_THE_CUT * tool.diameter + 1
    above_tip = z.max(axis=0) - (places[2].min() - beside)
    margin = beside + (above_tip > tool.reach) * max(tool.holder_diameter, tool.chuck_diameter or 0) / 2
    # A grid counts the points, so that any box's count is a sum of four of its running totals.
    cells, spans = [], []
    for at, across in ((places[0], x), (places[1], y)):
        start, pitch = at.min(), np.ptp(at) / (_CELLS - 1) + 1e-6
        cells.append(((at - start) / pitch).astype(int) + 1)
        ends = (across.min(axis=0) - margin - start) / pitch, (across.max(axis=0) + margin - start) / pitch + 1
        spans.append([np.clip(end, 0, _CELLS).astype(int) for end in ends])
    counts = np.zeros((_CELLS + 1, _CELLS + 1), int)
    counts[tuple(cells)] = 1
    totals, ((i, k), (j, m)) = counts.cumsum(axis=0).cumsum(axis=1), spans
    return np.asarray(rows[(above_tip > 0) & (totals[k, m] - totals[i, m] - totals[k, j] + totals[i, j] > 0)])
