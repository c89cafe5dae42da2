"""The 2D boundaries from which a CAM system mills each operation."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np
import shapely

from capp.geometry.exact.outline import Arc, fit_outline
from capp.geometry.frames import Array, Frame
from capp.geometry.planar import Region, merged, polygons, without_slivers
from capp.geometry.solid import Solid
from capp.output.dxf import Loop
from capp.plans.plan import Operation

_ABOVE_FLOOR = 0.004
_SLIVER = 0.01
# Where there is only air under a floor, a sweep runs a little past it.
_SAME_FLOOR = 0.03
_LEAST_FLOOR_MM2 = 0.01
# A volume with more floors than this is terraced along a slope, and is given by its whole outline.
_MOST_FLOORS = 12
_SLOPED = ("chamfer", "countersink", "round_edge", "surface_mill")


def boundaries_of(operation: Operation, frame: Frame) -> list[Loop]:
    """A hole is a circle at its top: of the size that the operation leaves, or its own for a spot or a thread."""
    layer = re.sub(r"[^A-Z0-9_-]", "-", f"OP{operation.id}_{operation.process}".upper())[:31]
    if operation.turning_origin is not None:
        return []
    if operation.holes:
        left = operation.allowance if operation.volume else 0.0
        circles = ((frame.to_local(hole.top), hole.diameter / 2 - left) for hole in operation.holes)
        return [Loop(layer, z, [_circle(x, y, radius)]) for (x, y, z), radius in circles]
    if operation.volume is None or operation.volume.is_empty:
        return []
    levels = _levels(operation.volume, frame, operation.process in _SLOPED)
    return [Loop(layer, z, loop) for z, region in levels for loop in fit_outline(_cleaned(region)) if loop]


def _levels(volume: Solid, frame: Frame, sloped: bool) -> Iterator[tuple[float, Region]]:
    """Each floor with the outline of the cut just above it; and each piece without floors with its whole outline."""
    for piece in volume.pieces():
        mesh = piece.mesh
        flat = (mesh.normals @ frame.z < -0.9999) & (mesh.areas > 0)
        centres = frame.to_local(mesh.centres[flat])
        heights, floor = _floor_heights(centres[:, 2])
        floors = np.flatnonzero(np.bincount(floor, mesh.areas[flat]) > _LEAST_FLOOR_MM2)[::-1]
        bottom = float(piece.extent(frame)[0, 2])
        if sloped or not 0 < len(floors) <= _MOST_FLOORS or heights[floors[-1]] > bottom + _SAME_FLOOR:
            yield bottom, piece.shadow(frame)
        if sloped or len(floors) > _MOST_FLOORS:
            continue
        for number in floors:
            standing = shapely.multipoints(centres[floor == number, :2])
            areas = polygons(piece.section(frame, heights[number] + _ABOVE_FLOOR))
            yield float(heights[number]), merged(area for area in areas if area.intersects(standing))


def _floor_heights(heights: Array) -> tuple[Array, Array]:
    """The top of each run of nearly equal heights, rising, and the run of each height."""
    rising = np.sort(heights)
    tops = rising[np.diff(rising, append=np.inf) > _SAME_FLOOR]
    return tops, np.searchsorted(tops, heights)


def _cleaned(region: Region) -> Region:
    return region if region.is_empty else without_slivers(region, _SLIVER)


def _circle(x: float, y: float, radius: float) -> Arc:
    return Arc((x + radius, y), (x + radius, y), (x, y), radius, math.tau)
