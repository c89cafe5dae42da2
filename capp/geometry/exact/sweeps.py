"""The true surfaces of extrusions and revolutions."""

from __future__ import annotations

import math

import numpy as np

from capp.geometry.exact.arrays import SegmentIndex
from capp.geometry.exact.outline import Arc, Line, fit_run, smooth_runs
from capp.geometry.frames import Array, Frame, unit, vector
from capp.geometry.part import Surface
from capp.geometry.planar import to_contours
from capp.geometry.solid import Extrusion, Revolution
from capp.geometry.tolerances import MESH_SAG, SAME_LENGTH


class SweepSurfaces:
    """Fits only those stretches of the profile that are asked for, and each once."""

    def __init__(self, sweep: Extrusion | Revolution):
        self._frame = sweep.frame
        self._caps = (sweep.low, sweep.high) if isinstance(sweep, Extrusion) else ()
        self.surfaces = [_plane_at(sweep.frame, height) for height in self._caps]
        self._runs = [run for contour in to_contours(sweep.region) for run in smooth_runs(contour)]
        flat = [run.view(float).reshape(-1, 2) for run in self._runs]
        starts, ends = np.concatenate([run[:-1] for run in flat]), np.concatenate([run[1:] for run in flat])
        self._sides = SegmentIndex(starts, ends, 2 * MESH_SAG)
        self._first_side = np.cumsum([0] + [len(run) - 1 for run in self._runs])
        self._surface_of_side = np.full(len(starts), -1)

    def label(self, corners: Array) -> Array:
        """For each triangle, its place in `surfaces`, or -1 if it does not lie on the sweep."""
        local = self._frame.to_local(corners)
        labels = np.full(len(corners), -1)
        for number, height in enumerate(self._caps):
            labels[np.abs(local[..., 2] - height).max(axis=1) < SAME_LENGTH / 10] = number
        walls = np.flatnonzero(labels < 0)
        x, y, z = local[walls].mean(axis=1).T
        sides = self._sides.nearest(np.column_stack([x, y] if self._caps else [np.hypot(x, y), z]))
        walls, sides = walls[sides >= 0], sides[sides >= 0]
        unfitted = sides[self._surface_of_side[sides] < 0]
        for run in np.unique(np.searchsorted(self._first_side, unfitted, side="right") - 1):
            self._fit(run)
        labels[walls] = self._surface_of_side[sides]
        return labels

    def _fit(self, run: int) -> None:
        side = self._first_side[run]
        for curve, count in fit_run(self._runs[run]):
            surface = (_extruded if self._caps else _revolved)(self._frame, curve)
            if surface:
                self._surface_of_side[side : side + count] = len(self.surfaces)
                self.surfaces.append(surface)
            side += count


def _plane_at(frame: Frame, height: float) -> Surface:
    return Surface("plane", vector(frame.to_world((0, 0, height))), frame.z)


def _extruded(frame: Frame, curve: Line | Arc) -> Surface:
    if isinstance(curve, Arc):
        return Surface("cylinder", vector(frame.to_world((*curve.centre, 0))), frame.z, curve.radius)
    normal = unit((curve.end[1] - curve.start[1], curve.start[0] - curve.end[0], 0)) @ frame.axes
    return Surface("plane", vector(frame.to_world((*curve.start, 0))), vector(normal))


def _revolved(frame: Frame, curve: Line | Arc) -> Surface:
    if isinstance(curve, Arc):
        centre = vector(frame.to_world((0, 0, curve.centre[1])))
        if abs(curve.centre[0]) < MESH_SAG:
            return Surface("sphere", centre, frame.z, curve.radius)
        return Surface("torus", centre, frame.z, curve.centre[0], curve.radius)
    (radius, height), (widening, rise) = curve.start, np.subtract(curve.end, curve.start).tolist()
    if abs(rise) < SAME_LENGTH:
        return _plane_at(frame, height + rise / 2)
    if abs(widening) < SAME_LENGTH:
        return Surface("cylinder", frame.origin, frame.z, radius + widening / 2)
    apex = vector(frame.to_world((0, 0, height - radius * rise / widening)))
    axis = vector(math.copysign(1, widening * rise) * np.array(frame.z))
    return Surface("cone", apex, axis, half_angle_rad=math.atan(abs(widening / rise)))
