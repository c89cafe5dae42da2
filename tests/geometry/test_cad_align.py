import numpy as np
import pytest
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from capp.geometry.cad.align import align
from capp.geometry.cad.motion import moved
from capp.geometry.solid import Solid
from tests import shapes
from tests.shapes import as_part, box, cut, cylinder, fuse


def elsewhere(shape):
    return as_part(shapes.moved(shape, (1, 2, 3), 77, (300, -40, 90)))


def placed(blank, part):
    return moved(blank, align(blank, part))


def bounds(part):
    return np.array([part.mesh.vertices.min(axis=0), part.mesh.vertices.max(axis=0)])


def test_a_blank_that_holds_the_part_stays_where_it_is():
    assert np.array_equal(align(as_part(box((50, 40, 30), (-1, -2, -7))), as_part(box((40, 30, 20)))), np.eye(4))


def test_a_plain_block_leaves_an_even_allowance():
    part = as_part(cut(box((40, 30, 20)), box((10, 30, 5), (0, 0, 15))))
    blank = placed(elsewhere(box((34, 26, 44))), part)
    assert bounds(blank) == pytest.approx(np.array([(-2, -2, -3), (42, 32, 23)]), abs=0.02)


def test_faces_that_stay_as_cast_coincide():
    casting = fuse(box((60, 40, 10)), box((10, 40, 33)))
    part = as_part(cut(casting, box((10, 40, 3), (0, 0, 30)), cylinder(8, 10, (40, 12, 0))))
    blank = placed(elsewhere(casting), part)
    assert bounds(blank) == pytest.approx(np.array([(0, 0, 0), (60, 40, 33)]), abs=1e-6)
    assert (Solid.of_part(part) - Solid.of_part(blank)).volume < 1e-3


def test_a_core_ends_up_inside_its_bore():
    part = as_part(cut(box((80, 50, 20)), cylinder(24, 20, (20, 18, 0))))
    blank = placed(elsewhere(cut(box((92, 56, 26), (-3, -3, -3)), cylinder(20, 26, (20, 18, -3)))), part)
    core = next(face.surface for face in blank.faces if face.surface.kind == "cylinder")
    assert core.origin[:2] == pytest.approx((20, 18), abs=0.05)


def test_a_bar_is_laid_along_the_shaft():
    blank = placed(elsewhere(cylinder(24, 64)), as_part(fuse(cylinder(20, 20), cylinder(12, 60))))
    assert bounds(blank) == pytest.approx(np.array([(-12, -12, -2), (12, 12, 62)]), abs=0.05)


def test_a_short_blank_gets_the_position_that_lacks_least():
    part = as_part(box((40, 30, 20)))
    missing = Solid.of_part(part) - Solid.of_part(placed(elsewhere(box((38, 34, 24))), part))
    assert missing.volume == pytest.approx(2 * 30 * 20, rel=0.02)
    assert align(elsewhere(box((5, 5, 5))), part) is None


def test_moving_carries_the_kernel_shape_and_the_surfaces():
    matrix = np.array([(0, -1, 0, 5), (1, 0, 0, 0), (0, 0, 1, 7), (0, 0, 0, 1.0)])
    part = moved(as_part(cylinder(4, 10, (3, 0, 0))), matrix)
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(part.shape, properties)
    assert properties.CentreOfMass().Coord() == pytest.approx((5, 3, 12))
    assert part.faces[0].surface.origin[:2] == pytest.approx((5, 3))
