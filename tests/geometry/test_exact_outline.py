import math

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.geometry.exact.outline import Arc, Line, fit_outline
from capp.geometry.planar import EMPTY, disc, grown


def area_of(loop):
    """The polygon of the ends, and the circular segment on each arc's chord."""
    polygon = sum(c.start[0] * c.end[1] - c.end[0] * c.start[1] for c in loop) / 2
    return polygon + sum(c.radius**2 * (c.sweep_rad - math.sin(c.sweep_rad)) / 2 for c in loop if isinstance(c, Arc))


def test_a_rounded_plate_with_a_hole():
    outer, (hole,) = fit_outline(grown(shapely.box(0, 0, 30, 20), 4) - disc((10, 8), 2.5))
    arcs = [curve for curve in outer if isinstance(curve, Arc)]
    assert len(outer) == 8
    assert sorted((round(arc.centre[0], 6), round(arc.centre[1], 6)) for arc in arcs) == [
        (0, 0),
        (0, 20),
        (30, 0),
        (30, 20),
    ]
    assert [arc.bulge for arc in arcs] == pytest.approx([math.sqrt(2) - 1] * 4)
    assert hole.start == hole.end
    assert (*hole.centre, hole.radius, hole.sweep_rad) == pytest.approx((10, 8, 2.5, -math.tau))


def test_a_true_polygon_keeps_its_sides():
    (loop,) = fit_outline(shapely.Point(0, 0).buffer(20, quad_segs=6))
    assert [type(curve) for curve in loop] == [Line] * 24


def test_nothing_has_no_loops():
    assert fit_outline(EMPTY) == []


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(st.floats(0, 30), st.floats(0, 30), st.floats(0.5, 12)), min_size=1, max_size=5),
    st.floats(0.2, 4),
)
def test_loops_are_closed_and_keep_the_area(discs, radius):
    region = grown(grown(shapely.union_all([disc((x, y), r) for x, y, r in discs]), radius), -radius)
    loops = fit_outline(region)
    for loop in loops:
        assert [curve.start for curve in loop] == [curve.end for curve in (loop[-1], *loop[:-1])]
    assert sum(map(area_of, loops)) == pytest.approx(region.area, abs=0.01 * region.length)
