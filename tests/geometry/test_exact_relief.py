"""The spline of heights that stands for a tool's envelope."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.geometry.exact.relief import Knots, Relief

GRID = np.indices((25, 25)).reshape(2, -1).T / 12 - 1


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.lists(st.floats(-1, 1), max_size=4), st.floats(-0.5, 0.5), st.floats(-0.5, 0.5))
def test_a_cubic_is_met_whatever_the_knots(halved, a, b):
    (x, y), even = GRID.T, Knots.even(GRID[:, 0], 0.7, 0.0)
    points = np.column_stack([x, y, a * x**3 + b * x * y])
    knots = even.halved_at(np.array(halved), 0.1), even
    distances, normals = Relief.fitted(np.eye(3), knots, points, np.ones(len(x)), 1e-3).offsets(points)
    assert distances == pytest.approx(0, abs=1e-6)
    assert -normals[:, 0] / normals[:, 2] == pytest.approx(3 * a * x**2 + b * y, abs=1e-5)
    assert -normals[:, 1] / normals[:, 2] == pytest.approx(b * x, abs=1e-5)


def test_three_points_give_their_plane():
    corners, even = np.array([[0.0, 0, 0], [1, 0, 1], [0, 1, 0]]), Knots.even(np.array([0.0, 1]), 0.3, 0.1)
    relief = Relief.fitted(np.eye(3), (even.halved_at(np.array([0.5]), 0), even), corners, np.ones(3), 0.1)
    assert relief.offsets(np.array([[1.0, 1, 3]]))[0] == pytest.approx(np.sqrt(2), abs=1e-6)
