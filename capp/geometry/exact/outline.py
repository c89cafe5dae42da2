"""Recover the lines and arcs that a polygon follows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.planar import Region, to_contours
from capp.geometry.tolerances import MESH_ANGLE, MESH_SAG

Point = tuple[float, float]

# An offset of a meshed arc carries the error of the mesh and that of the offset.
_ARC_ERROR = 2 * MESH_SAG
_LINE_ERROR = 5e-4
_CORNER_RAD = 1.15 * MESH_ANGLE


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point


@dataclass(frozen=True)
class Arc:
    """`sweep_rad` is positive counter-clockwise. A whole circle ends where it starts."""

    start: Point
    end: Point
    centre: Point
    radius: float
    sweep_rad: float

    @property
    def bulge(self) -> float:
        """As in a DXF polyline. A whole circle has none: draw it as a circle."""
        return math.tan(self.sweep_rad / 4)


def fit_outline(region: Region) -> list[list[Line | Arc]]:
    """A region's closed loops: outlines run counter-clockwise and holes clockwise."""
    runs = (smooth_runs(contour) for contour in to_contours(region))
    return [[curve for run in ring for curve, _ in fit_run(run)] for ring in runs]


def smooth_runs(contour: Array) -> list[Array]:
    """A ring as polylines of complex points, cut at its corners and around the sides too long to be chords."""
    points = contour[:, 0] + 1j * contour[:, 1]
    apart = np.abs(points - np.roll(points, 1)) > 1e-6
    points = points[apart] if apart.sum() > 2 else points
    sides = np.roll(points, -1) - points
    turns = np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    straight = np.abs(sides) * np.minimum(turns, np.roll(turns, -1)) / 8 > _ARC_ERROR
    cuts = np.flatnonzero((turns > _CORNER_RAD) | straight | np.roll(straight, 1)).tolist()
    cuts = cuts or [int(np.argmax(np.abs(sides)))]
    twice = np.concatenate([points, points])
    return [twice[start : end + 1] for start, end in zip(cuts, [*cuts[1:], cuts[0] + len(points)], strict=True)]


def fit_run(run: Array) -> Iterator[tuple[Line | Arc, int]]:
    """Curves along a run, each as long as it can be, with the number of sides that it replaces."""
    while len(run) > 1:
        curve, good, bad = _fit(run), len(run) - 1, len(run)
        if curve is None:
            curve, good, bad = Line(_pair(run[0]), _pair(run[1])), 1, good
        while bad - good > 1:
            trial = min(2 * good + 2, (good + bad) // 2)
            if longer := _fit(run[: trial + 1]):
                curve, good = longer, trial
            else:
                bad = trial
        yield curve, good
        run = run[good:]


def _fit(run: Array) -> Line | Arc | None:
    start, end = run[0], run[-1]
    if start == end:
        return _checked_arc(run, _centre_of_ring(run[:-1])) if len(run) > 8 else None
    half = abs(end - start) / 2
    along = (end - start) / (2 * half)
    local = (run - (start + end) / 2) / along
    if np.abs(local.imag).max() <= _LINE_ERROR and np.abs(local.real).max() <= half + _LINE_ERROR:
        return Line(_pair(start), _pair(end))
    # The centre lies on the chord's bisector, at the height that fits best.
    height = ((np.abs(local) ** 2 - half**2) @ local.imag) / (2 * local.imag @ local.imag + 1e-300)
    return _checked_arc(run, (start + end) / 2 + 1j * height * along)


def _centre_of_ring(points: Array) -> complex:
    local = points - points.mean()
    terms = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(local) ** 2)[0]
    return complex(points.mean() + x + 1j * y)


def _checked_arc(run: Array, centre: complex) -> Arc | None:
    spokes = run - centre
    radii = np.abs(spokes)
    radius = float(radii.mean() if run[0] == run[-1] else radii[0])
    if max(np.abs(radii - radius).max(), radius - np.abs(spokes[1:] + spokes[:-1]).min() / 2) > _ARC_ERROR:
        return None
    steps = np.angle(spokes[1:] * spokes[:-1].conj())
    sweep = float(steps.sum())
    # One long side with a stub is a line and the start of something else.
    if np.abs(steps).max() > 0.8 * abs(sweep):
        return None
    if run[0] == run[-1]:
        start = _pair(centre + radius * spokes[0] / radii[0])
        return Arc(start, start, _pair(centre), radius, math.copysign(math.tau, sweep))
    return Arc(_pair(run[0]), _pair(run[-1]), _pair(centre), radius, sweep)


def _pair(point: complex) -> Point:
    return float(point.real), float(point.imag)
