import numpy as np
import pytest
import shapely

from capp.geometry.cutter import Approach, Cutter, Obstacle
from capp.geometry.frames import Frame
from capp.geometry.planar import disc
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT

UP = np.array([0.0, 0.0, 1.0])


@pytest.mark.parametrize(("bore_radius", "share"), [(12.5, 1), (12.51, 1), (12.4, 0)])
def test_a_mill_cuts_all_the_wall_of_a_bend_of_its_own_radius_and_none_of_a_tighter_one(bore_radius, share):
    bores = disc((0, 0), bore_radius) | disc((9, 0), bore_radius)
    plate = Solid.extrusion(Frame(), shapely.box(-30, -30, 30, 30) - bores, 0, 10)
    mesh = plate.mesh
    wall = np.flatnonzero(np.hypot(*mesh.corners[..., :2].T).max(axis=0) < 12.6)
    points, triangles = mesh.sample(300, wall)
    low = (points[:, 2] < 9) & (points[:, 0] < 3)
    approach = Approach(Obstacle([plate.rays]), Cutter(12.5), UP, FIT, dense=True)
    assert approach.touches(points[low], mesh.normals[triangles[low]], thorough=True).mean() == share
