"""Where a tool misses some of a volume."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capp.geometry.cutter import Approach, Obstacle
from capp.geometry.drop_cutter import Spots
from capp.geometry.mesh import Mesh
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.reach.slopes import with_true_normals
from capp.reach.tool_fit import Action, VolumeSamples, failing
from capp.reach.tool_sizes import cutter_of

# A few points show that all is well, which is the usual case. More are needed to tell where it is not.
_FIRST_LOOK, _MOST_TRIED, _MOST_DRAWN = 600, 4000, 100_000
_SAMPLES_IN_RADIUS, _CLOSE_SAMPLES_IN_RADIUS = 1.5, 5.0


def missed_spots(
    action: Action, pieces: Sequence[Mesh], obstacle: Obstacle, part: Part, noise: float, has_failed: bool = False
) -> Spots | None:
    """None if no more than the share `noise` of the points fail. The obstacle's first body is the part.

    A cut that `has_failed` its check surely misses something. If a quick look shows nothing, the check is repeated.
    """
    area = sum(float(piece.areas.sum()) for piece in pieces)
    close = int(min(area / (action.tool.diameter / 2 / _SAMPLES_IN_RADIUS) ** 2, _MOST_TRIED))
    for count in (_FIRST_LOOK, close) if close > 1.5 * _FIRST_LOOK else (_FIRST_LOOK,):
        samples = VolumeSamples.of(pieces, count)
        normals = with_true_normals(part, obstacle.bodies[0], samples.points, samples.normals)
        failed = failing(action, replace(samples, normals=normals), obstacle, dense=False)
        if has_failed and not failed.any():
            failed = failing(action, samples, obstacle)
        if failed.sum() <= noise * len(failed):
            return None
    return Spots(samples.points[failed], math.sqrt(2 * area / count))


def missed_on_part(action: Action, volume: Solid, spots: Spots, obstacle: Obstacle, part: Part) -> Spots:
    """A closer look at the part's own faces around the spots."""
    from scipy.spatial import cKDTree

    mesh, radius, rays = volume.mesh, action.tool.diameter / 2, obstacle.bodies[0]
    triangles = np.flatnonzero(volume.faces_on(part) >= 0)
    area = float(mesh.areas[triangles].sum())
    if not area:
        return spots
    count = int(min(area / (radius / _CLOSE_SAMPLES_IN_RADIUS) ** 2, _MOST_DRAWN)) + 1
    points, drawn = mesh.sample(count, triangles)
    near = np.flatnonzero(cKDTree(spots.points).query(points)[0] < 2 * spots.spacing + radius)
    every = len(near) // _MOST_TRIED + 1
    points, normals = points[near[::every]], -mesh.normals[drawn[near[::every]]]
    normals = with_true_normals(part, rays, points, normals)
    approach = Approach(Obstacle([rays]), cutter_of(action.tool).bare, np.array(action.direction), FIT)
    is_ball = action.tool.type == "ball_mill"
    touched = approach.touches(points + FIT / 2 * normals, normals, thorough=is_ball)
    snug = Approach(obstacle, cutter_of(action.tool), approach.direction, FIT / 2)
    tips = snug.tips_touching(points[touched], normals[touched])
    return Spots(points[~touched], math.sqrt(every * area / count), tips)
