import numpy as np
import pytest

from capp.geometry.frames import Frame
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid

# It stands on its point, and at the height z its section is the triangle (0, 0), (z, 0), (0, 2z).
WEDGE = Mesh(
    np.array([[0.0, 0, 0], [0, 0, 10], [10, 0, 10], [0, 20, 10]]),
    np.array([[0, 2, 1], [0, 3, 2], [0, 1, 3], [1, 2, 3]]),
)


def test_the_corners_below_a_level_are_its_vertices_there_and_where_its_edges_cross():
    corners = WEDGE.corners_below(np.array([0, 0, 1.0]), 3.0)
    assert sorted(corners.round(9).tolist()) == [[0, 0, 0], [0, 0, 3], [0, 6, 3], [3, 0, 3]]


def test_the_shadow_below_a_level_is_not_mirrored():
    shadow = Solid.of_mesh(WEDGE).shadow(Frame(origin=(1.0, 1.0, 1.0)), high=2.0)
    assert shadow.bounds == pytest.approx((-1, -1, 2, 5)) and shadow.area == pytest.approx(9)
