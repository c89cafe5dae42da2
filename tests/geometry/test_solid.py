import numpy as np
import pytest

from capp.errors import GeometryError
from capp.geometry.frames import Frame
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid


def block(low, high, frame=Frame()):  # noqa: B008
    return Solid.box(frame, np.array(low, float), np.array(high, float))


@pytest.mark.parametrize("frame", [Frame(), Frame.along((0.6, 0, 0.8))])
def test_the_halves_of_a_split_can_be_had_alone(frame):
    stock, cutter = block((0, 0, 0), (10, 10, 10), frame), block((8, 7, 5), (20, 20, 20), frame)
    halves = [*stock.split(cutter), stock.within(cutter), stock.beyond(cutter)]
    assert [half.volume for half in halves] == pytest.approx([30, 970, 30, 970])


def test_solids_side_by_side_are_measured_and_cut_like_their_union():
    small, large = block((0, 0, 0), (1, 2, 3)), block((5, 0, 0), (9, 4, 4))
    both = Solid.side_by_side([small, Solid(), large])
    assert (both.volume, both.area) == pytest.approx((6 + 64, 22 + 96))
    assert both.bounds.tolist() == [[0, 0, 0], [9, 4, 4]]
    assert both.pieces() == [small, large]
    assert both.contains(np.array([[0.5, 1, 1], [3, 1, 1], [7, 3, 3]])).tolist() == [True, False, True]
    assert (both - block((-1, -1, 2), (10, 5, 5))).volume == pytest.approx(4 + 32)


def test_an_open_mesh_is_refused_at_once():
    mesh = block((0, 0, 0), (1, 1, 1)).mesh
    with pytest.raises(GeometryError, match="not a closed solid"):
        Solid.of_mesh(Mesh(mesh.vertices, mesh.triangles[1:]))
