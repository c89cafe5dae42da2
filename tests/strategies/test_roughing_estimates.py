"""The largest mill for each point of the waste, and how often a mill goes down."""

import numpy as np
import pytest

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.reach.clearing import largest_mills
from capp.stock.entries import entry_depths


def block(low, high):
    return Solid.box(Frame(), np.array(low, float), np.array(high, float))


def test_each_point_gets_the_largest_mill_that_covers_it():
    part = block((0, 0, 0), (100, 60, 20)) - block((10, 10, 10), (50, 50, 30)) - block((70, -1, 10), (77, 61, 30))
    in_pocket, in_slot_of_7, above, in_part = (30, 30, 15), (73.5, 30, 15), (60, 30, 25), (60, 30, 15)
    # A mill of 20 stays 4.1 from a square corner.
    in_corner = (10.5, 10.5, 15)
    points, sizes = np.array([in_pocket, in_slot_of_7, above, in_part, in_corner]), np.array([0, 1, 6, 20.0])
    found, finest = largest_mills(points, Frame(), Obstacle([part.rays]), sizes)
    assert found[:4].tolist() == [20, 6, 20, 0]
    assert found[4] < 20 and finest == 6


@pytest.mark.parametrize(
    ("wall_height", "gap", "depths"),
    [(0.5, 4, [3.0]), (10, 4, [2.0, 3.0]), (0.5, 20, [2.0, 3.0])],
    ids=["near and open", "behind a wall", "far apart"],
)
def test_a_mill_stays_down_only_between_near_pieces_with_nothing_between(wall_height, gap, depths):
    part = block((3, -10, 0), (4, 10, wall_height))
    pieces = [block((0, 0, 1), (2, 2, 3)), block((2 + gap, 0, 1), (4 + gap, 2, 4))]
    assert sorted(entry_depths(pieces, Frame(), 6, part.rays)) == pytest.approx(depths)
