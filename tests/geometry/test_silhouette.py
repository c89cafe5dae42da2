import math

import numpy as np
import pytest
import shapely

from capp.geometry.frames import Frame
from capp.geometry.solid import Solid

# A cone of radius 10 and height 10, with a bore of radius 2.
CONE = Solid.revolution(Frame(), shapely.Polygon([(2, 0), (10, 0), (2, 8)]))


@pytest.mark.parametrize("height", [1, 4.5, 7])
def test_the_shadow_of_a_cone_above_a_height_is_its_section_there(height):
    assert CONE.shadow(Frame(), height).area == pytest.approx(math.pi * ((10 - height) ** 2 - 2**2), rel=0.003)


def test_an_overhang_shades_what_is_below_it():
    assert CONE.shadow(Frame(z=(0, 0, -1)), -4).area == pytest.approx(math.pi * (10**2 - 2**2), rel=0.003)


@pytest.mark.parametrize("seed", range(8))
def test_from_any_side_it_is_the_shadow_of_the_solid_cut_off_there(seed):
    draw = np.random.default_rng(seed)
    frame = Frame.along(draw.normal(size=3))
    height = draw.uniform(*CONE.extent(frame)[:, 2])
    upper = CONE & Solid.box(frame, np.array([-20, -20, height]), np.full(3, 20))
    assert (CONE.shadow(frame, height) ^ upper.shadow(frame)).area < 0.01


def test_a_tilted_sweep_splits_the_stock_where_it_stands():
    stock = Solid.box(Frame(), np.array([-20.0, -20, 0]), np.array([20.0, 20, 10]))
    tilted = Frame.along((1, 0, 1), origin=(0, 0, 5))
    inside, outside = stock.split(Solid.union([Solid.box(tilted, np.array([-1, -1, -30]), np.array([1, 1, 30]))]))
    assert (inside.volume, outside.volume) == pytest.approx((40 * math.sqrt(2), 16000 - 40 * math.sqrt(2)))
    assert inside.bounds.mean(axis=0) == pytest.approx([0, 0, 5])


def test_an_empty_piece_of_a_tilted_sweep_changes_nothing():
    tilted = Frame.along((1, 0, 1))
    one, two = (Solid.box(tilted, np.array([x, 0, 0]), np.array([x + 2, 2, 2])) for x in (0, 5))
    nothing = one & two
    assert Solid.union([one, nothing, Solid(), two]).volume == pytest.approx(16)
    assert (one - nothing).volume == pytest.approx(8) and (nothing & one).is_empty
    assert [piece.volume for piece in one.split(nothing)] == pytest.approx([0, 8])
