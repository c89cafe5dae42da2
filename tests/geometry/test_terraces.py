import numpy as np
import pytest
import shapely

from capp.geometry.frames import Frame
from capp.geometry.solid import Extrusion, Solid

TOP = 6.0


def test_a_stepped_pocket_has_the_volume_of_its_steps():
    floors = [(shapely.box(0, 0, 10, 10), 4.0), (shapely.box(0, 0, 4, 5), 1.0)]
    assert Solid.terraces(Frame(), floors, TOP).volume == pytest.approx(10 * 10 * 2 + 4 * 5 * 3)


def test_floors_at_the_top_or_without_area_add_nothing():
    assert Solid.terraces(Frame(), [(shapely.box(0, 0, 1, 1), TOP), (shapely.Polygon(), 0.0)], TOP).is_empty


def region_on_a_grid(draw):
    """Such regions often share sides, and touch in corners."""
    if draw.random() < 0.6:
        corner = draw.integers(0, 5, 2)
        return shapely.box(*corner, *corner + draw.integers(1, 4, 2))
    return shapely.Point(draw.integers(0, 5, 2)).buffer(2) - shapely.Point(draw.integers(0, 5, 2)).buffer(1)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_the_union_of_its_prisms_and_each_triangle_lies_on_its_own(seed):
    draw = np.random.default_rng(seed)
    frame = Frame.along(draw.normal(size=3))
    floors = [(region_on_a_grid(draw), float(draw.integers(0, 5))) for _ in range(6)]
    solid = Solid.terraces(frame, floors, TOP)
    union = Solid.union(Solid.extrusion(frame, region, low, TOP) for region, low in floors)
    assert (solid - union).volume + (union - solid).volume == pytest.approx(0, abs=1e-6)
    for key, (x, y, z) in zip(solid.source_of_triangle.tolist(), frame.to_local(solid.mesh.centres), strict=True):
        prism = solid.sources[key]
        assert isinstance(prism, Extrusion)
        assert min(abs(z - prism.low), abs(z - TOP), prism.region.boundary.distance(shapely.Point(x, y))) < 1e-6
