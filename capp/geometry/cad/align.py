"""Brings a blank that is given in another frame around its part."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from capp.geometry.cad.motion import moved
from capp.geometry.cad.placements import Placement, placements
from capp.geometry.frames import Array
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT

COARSE_SAMPLES, FINE_SAMPLES, FINALISTS = 200, 2000, 8


class Gauge:
    """Measures the allowance at points on the part."""

    def __init__(self, part: Part, blank: Rays, count: int):
        self._blank = blank
        self._points, triangles = part.mesh.sample(count)
        self._normals = part.mesh.normals[triangles]
        self.size = float(np.linalg.norm(np.ptp(self._points, axis=0)))

    def allowances(self, matrix: Array) -> Array:
        """Negative where the part sticks out."""
        normals = self._normals @ matrix[:3, :3].T
        origins = self._points @ matrix[:3, :3].T + matrix[:3, 3] - FIT * normals
        hits = self._blank.first_hit(origins, normals)
        inside = (hits >= 0) & ((self._blank.mesh.normals[hits] * normals).sum(axis=1) > 0)
        signs = np.where(inside, 1.0, -1.0)
        return signs * np.minimum(self._blank.distance(origins, signs[:, None] * normals), self.size) - FIT

    def cost(self, placement: Placement) -> tuple[float, float, float]:
        """To be made least, in this order: what sticks out, what does not coincide, and the unevenness."""
        allowances = self.allowances(placement.matrix)
        is_held = (np.abs(self._normals @ placement.part_axes[~placement.locked].T) < 0.02).all(axis=1)
        coincides = is_held & (np.abs(allowances) < FIT / 2)
        rest = np.append(allowances[~coincides], self.size if coincides.all() else [])
        outside = np.minimum(allowances + FIT / 2, 0)
        return -float(outside.mean()), -round(float(coincides.mean()), 2), float(0.01 * rest.std() - rest.min())


def align(blank: Part, part: Part) -> Array | None:
    """The rigid 4 x 4 motion of the blank: none if it holds the part already, else the one that holds it best.

    That is where most faces coincide, else where the allowance is evenest; the blank may still not hold all of the
    part. None means that the blank has not even half the part's volume.
    """
    if _holds(blank, part):
        return np.eye(4)
    if blank.mesh.volume < 0.5 * part.mesh.volume:
        return None
    rays = Rays(blank.mesh)
    coarse, fine = Gauge(part, rays, COARSE_SAMPLES), Gauge(part, rays, FINE_SAMPLES)
    best = sorted(placements(part, blank), key=coarse.cost)[: 8 * FINALISTS]
    settled = sorted((_settled(one, fine) for one in sorted(best, key=fine.cost)[:FINALISTS]), key=fine.cost)
    motions = [np.linalg.inv(placement.matrix) for placement in settled]
    holding = next((motion for motion in motions if _holds(moved(blank, motion), part)), None)
    if holding is not None:
        return holding
    # Where nothing fits, the position that the user gave is the one to report on, unless another is clearly better.
    return (
        motions[0]
        if _outside(moved(blank, motions[0]), part).volume < 0.8 * _outside(blank, part).volume
        else np.eye(4)
    )


def _settled(placement: Placement, gauge: Gauge) -> Placement:
    """Slides the part along the axes that are not locked, for as long as that helps."""
    cost, step = gauge.cost(placement), gauge.size / 32
    moves = [sign * move for move in np.eye(3)[~placement.locked] for sign in (1, -1)]
    while step > FIT / 4 and moves:
        trials = [replace(placement, shift=placement.shift + step * move) for move in moves]
        best_cost, best = min(((gauge.cost(trial), trial) for trial in trials), key=lambda pair: pair[0])
        if best_cost < (cost[0], cost[1], cost[2] - step / 10):
            cost, placement = best_cost, best
        else:
            step /= 2
    return placement


def _holds(blank: Part, part: Part) -> bool:
    """Two meshes of one curved face leave only thin sheets between them."""
    return all(piece.thickness < OVERCUT for piece in _outside(blank, part).pieces())


def _outside(blank: Part, part: Part) -> Solid:
    return Solid.of_part(part) - Solid.of_part(blank)
