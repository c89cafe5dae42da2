import numpy as np
import pytest
import shapely

from capp.geometry.cutter import Cutter
from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.stock.levels import Levels


def block(low, high):
    return Solid.box(Frame(), np.array(low, float), np.array(high, float))


@pytest.mark.parametrize(("depth", "width"), [(5, 40), (15, 33.9), (25, 27.8), (35, 21.7)])
def test_a_short_mill_steps_in_by_its_holder_for_each_of_its_lengths(depth, width):
    """The mill of 6 stands 10 out of a holder of 12, which keeps 0.05 clear: each step is 3.05 a side."""
    pocket = block((10, 10, 5), (50, 50, 50))
    part = block((0, 0, 0), (60, 60, 50)) - pocket
    levels = Levels(Frame(), part, Solid(), [], [5.0, 50.0], 5.0, 50.0, shapely.box(10, 10, 50, 50))
    left, _, right, _ = levels.sweep(Cutter(3, stages=((10, 6),)), pocket).section(Frame(), 50 - depth).bounds
    assert right - left == pytest.approx(width, abs=0.05)
