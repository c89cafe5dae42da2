"""Where the stock on some samples can lie, so that a tool which is there for them leaves the rest alone."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame
from capp.geometry.planar import Region, merged
from capp.reach.samples import SurfaceSamples
from capp.stock.levels import Patch
from capp.stock.setup_state import SetupState

_FAR = 1e6
MOST_OF_A_FACE = 0.3


def patches_for(state: SetupState, frame: Frame, rows: Array, size: float) -> list[Patch]:
    """For a tool of this size: a feature's box where most of a face is left, and spots where little is."""
    part, samples = state.workpiece.part, state.workpiece.removal.survey.samples
    left = np.bincount(samples.face[rows], samples.area[rows], len(part.faces))
    margin = margin_for(samples, size)
    boxes: dict[float, list[Region]] = {}
    by_feature: dict[str, list[Array]] = {}
    for face in np.unique(samples.face[rows]).tolist():
        points = frame.to_local(part.points_of(face))
        if left[face] > MOST_OF_A_FACE * part.faces[face].area:
            by_feature.setdefault(state.brief.feature_of_face[face].id, []).append(points)
        else:
            spots = frame.to_local(samples.points[rows[samples.face[rows] == face]])[:, :2]
            spots = np.unique(np.round(spots / size), axis=0) * size
            around = shapely.box(*(spots - margin - size).T, *(spots + margin + size).T)
            boxes.setdefault(round(float(points[:, 2].min()), 3), []).extend(around)
    for points in map(np.vstack, by_feature.values()):
        low, high = points.min(axis=0), points.max(axis=0)
        boxes.setdefault(round(float(low[2]), 3), []).append(shapely.box(*low[:2] - margin, *high[:2] + margin))
    allowed = _above_underside(state, frame, size)
    return [Patch(merged([merged(areas) & allowed]), low) for low, areas in boxes.items()]


def margin_for(samples: SurfaceSamples, size: float) -> float:
    """Stock may lie this far from the nearest sample point that has some."""
    return size + 1.5 * float(np.sqrt(samples.area.max()))


def _above_underside(state: SetupState, frame: Frame, size: float) -> Region:
    """From the side, a tool would burrow under the part into the strip, which the flip faces off far quicker."""
    candidate = state.candidate
    up = frame.axes @ candidate.mount
    if candidate.role != "first" or abs(up[2]) > 1e-3 or not np.isfinite(candidate.clear_above):
        return shapely.box(-_FAR, -_FAR, _FAR, _FAR)
    start, across = (candidate.clear_above + 0.4 * size) * up[:2], _FAR * np.array([up[1], -up[0]])
    return shapely.Polygon([start - across, start + across, start + _FAR * up[:2]])
