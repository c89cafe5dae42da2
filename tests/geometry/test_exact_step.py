import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from OCP.Standard import Standard_ConstructionError

from capp.geometry.exact import rebuild
from capp.geometry.exact.attempts import Attempt
from capp.geometry.exact.closing import closed
from capp.geometry.exact.labels import skins_of
from capp.geometry.exact.shells import boundary_of
from capp.geometry.frames import Frame
from capp.geometry.planar import disc, grown
from capp.geometry.solid import Envelope, Solid
from capp.geometry.sourced import SourcedMesh
from capp.geometry.tolerances import OVERCUT
from tests import shapes
from tests.geometry.exact_reading import read_back, write_step

WORLD = Frame()
SKEW = Frame.along((1, 2, 3), origin=(40, -7, 12))


def block(x, y, z, at=(0, 0, 0), frame=WORLD):
    return Solid.box(frame, np.array(at, float), np.add(at, (x, y, z)))


def turned(points, frame=WORLD):
    return Solid.revolution(frame, shapely.Polygon(points))


@pytest.fixture
def exported(tmp_path):
    def export(solid, exact=True):
        assert write_step(solid, tmp_path / "volume.step", "volume") is exact
        return read_back(tmp_path / "volume.step")

    return export


@pytest.mark.parametrize("frame", [WORLD, SKEW])
def test_a_pocket_has_planes_and_corner_cylinders(exported, frame):
    sweep = Solid.extrusion(frame, grown(shapely.box(10, 10, 30, 20), 4), 5, 30)
    found = exported(block(40, 30, 12, frame=frame) & sweep)
    assert found.kinds == {"Plane": 6, "Cylinder": 4}
    assert found.volume == pytest.approx(7 * (28 * 18 - (4 - math.pi) * 16), rel=1e-6)


@pytest.mark.parametrize("frame", [WORLD, SKEW])
def test_a_drilled_hole_keeps_its_point(exported, frame):
    found = exported(turned([(0, 0), (3, 2), (3, 30), (0, 30)], frame) & block(20, 20, 20, (-10, -10, -8), frame))
    assert found.kinds == {"Plane": 1, "Cylinder": 1, "Cone": 1}
    assert found.volume == pytest.approx(9 * math.pi * (10 + 2 / 3), rel=1e-6)


def test_a_round_groove_and_a_ball_end(exported):
    groove = exported(Solid.revolution(WORLD, disc((10, 0), 2)) & block(40, 40, 5, (-20, -20, -5)))
    assert groove.kinds == {"Plane": 1, "Torus": 1}
    assert groove.volume == pytest.approx(2 * math.pi * 10 * math.pi * 4 / 2, rel=1e-4)
    ball = exported(Solid.revolution(WORLD, disc((0, 0), 3) & shapely.box(0, -3, 3, 0)))
    assert ball.kinds == {"Plane": 1, "Sphere": 1}
    assert ball.volume == pytest.approx(2 / 3 * math.pi * 27, rel=1e-4)


def test_crossing_holes(exported):
    cross_hole = Solid.extrusion(Frame.along((1, 0, 0)), disc((0, 0), 2), -10, 10)
    found = exported(Solid.extrusion(WORLD, disc((0, 0), 5), -6, 6) - cross_hole)
    y = (np.arange(2000) + 0.5) / 500 - 2
    common = (4 * np.sqrt(4 - y**2) * np.sqrt(25 - y**2)).sum() / 500
    assert found.kinds == {"Plane": 2, "Cylinder": 2}
    assert found.volume == pytest.approx(25 * math.pi * 12 - common, rel=1e-3)


def test_the_overcut_leaves_no_strips_on_a_finished_pocket(exported):
    part = shapes.as_part(shapes.cut(shapes.box((40, 30, 12)), shapes.rounded_box((20, 14, 9), 3, at=(10, 8, 5))))
    excess = block(40, 30, 13) - Solid.of_part(part)
    sweep = Solid.extrusion(WORLD, grown(shapely.box(13, 11, 27, 19), 3 + OVERCUT), 5 - OVERCUT, 20)
    found = exported(excess & sweep)
    assert found.kinds == {"Plane": 6, "Cylinder": 4}
    assert found.volume == pytest.approx(8 * (20 * 14 - (4 - math.pi) * 9), rel=1e-6)


def test_a_film_between_two_lumps_goes_and_the_lumps_stay(exported):
    found = exported(block(30, 10, 5) - block(10, 20, 9, (10, -5, 0.003)))
    assert (found.solids, found.kinds) == (2, {"Plane": 12})
    assert found.volume == pytest.approx(1000)


def test_a_volume_that_is_only_a_film_is_kept(exported):
    found = exported(Solid.extrusion(WORLD, disc((0, 0), 5), 0, 0.01))
    assert found.kinds == {"Plane": 2, "Cylinder": 1}
    assert found.volume == pytest.approx(0.25 * math.pi)


def test_a_faced_slab_keeps_its_only_curved_wall(exported):
    found = exported(Solid.union([block(20, 20, 1), Solid.extrusion(WORLD, disc((10, 10), 5), -OVERCUT, 0.5)]))
    assert found.kinds == {"Plane": 7, "Cylinder": 1}
    assert found.volume == pytest.approx(400 + 25 * math.pi * OVERCUT)


def test_a_cavity_stays_hollow(exported):
    found = exported(block(10, 10, 10) - Solid.extrusion(WORLD, disc((5, 5), 2), 3, 6))
    assert found.solids == 1
    assert found.volume == pytest.approx(1000 - 12 * math.pi)


def test_a_freeform_wall_is_the_parts_own_surface(exported):
    from OCP.BRepBuilderAPI import BRepBuilderAPI_GTransform
    from OCP.gp import gp_GTrsf

    stretch = gp_GTrsf()
    stretch.SetValue(1, 1, 2.0)
    oval = BRepBuilderAPI_GTransform(shapes.cylinder(10, 8), stretch, True).Shape()
    found = exported(block(30, 20, 4, (-15, -10, 2)) - Solid.of_part(shapes.as_part(oval)))
    assert found.kinds == {"Plane": 6, "BSplineSurface": 1}
    assert found.volume == pytest.approx(4 * (600 - math.pi * 10 * 5), rel=2e-3)


def test_free_facets_of_a_curve_are_not_exact_but_those_of_a_block_are(exported):
    rod = Solid.extrusion(WORLD, shapely.Point(0, 0).buffer(5, quad_segs=8), 0, 4)
    found = exported(Solid.of_mesh(rod.mesh), exact=False)
    assert found.kinds == {"Plane": 34}
    assert found.volume == pytest.approx(4 * 16 * 25 * math.sin(math.pi / 16))
    assert exported(Solid.of_mesh(block(3, 4, 5).mesh)).kinds == {"Plane": 6}


@pytest.mark.parametrize("frame", [WORLD, SKEW])
def test_a_tools_envelope_becomes_smooth_faces_among_true_ones(exported, frame):
    ball = Solid.revolution(frame, disc((0, 0), 4) & shapely.box(0, -4, 4, 4))
    found = exported(block(10, 10, 5, (-5, -5, 3), frame) & Solid.of_facets(ball.mesh, 0.015))
    assert found.kinds["Plane"] == 1 and 1 <= found.kinds["BSplineSurface"] <= 2
    # A cap of height 1, less the sag of its facets over its area of 8π.
    assert found.volume == pytest.approx(math.pi * (4 - 1 / 3), abs=0.015 * 8 * math.pi)


def test_an_envelope_that_runs_right_round_is_cut_into_a_few_faces(exported):
    rod = Solid.extrusion(WORLD, shapely.Point(0, 0).buffer(5, quad_segs=16), -1, 5)
    found = exported(block(20, 20, 4, (-10, -10, 0)) - Solid.of_mesh(rod.mesh, Envelope()))
    assert found.kinds["Plane"] == 6 and 3 <= found.kinds["BSplineSurface"] <= 5
    assert found.volume == pytest.approx(4 * (400 - 25 * math.pi), abs=0.01 * 40 * math.pi)


def test_an_empty_solid_gives_a_file_and_is_not_exact(tmp_path):
    assert write_step(Solid(), tmp_path / "none.step", "none") is False
    assert (tmp_path / "none.step").read_text().endswith("END-ISO-10303-21;\n")


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.floats(1.5, 6), st.floats(0.2, 0.7), st.floats(0, 0.02), st.tuples(*[st.floats(-1, 1)] * 2))
def test_rest_milling_leaves_four_exact_corners(tmp_path_factory, radius, share, overcut, lean):
    frame, pocket = Frame.along((*lean, 1)), shapely.box(0, 0, 30, 20)
    first, second = (
        Solid.extrusion(frame, grown(grown(pocket, overcut - tool), tool), -1, 9) for tool in (radius, share * radius)
    )
    path = tmp_path_factory.mktemp("rest") / "rest.step"
    assert write_step((block(30, 20, 5, frame=frame) - first) & second, path, "rest")
    found = read_back(path)
    assert found.solids == 4
    # The overcut takes a strip of at most its own width from each arc.
    expected = 5 * (4 - math.pi) * radius**2 * (1 - share**2)
    assert found.volume == pytest.approx(expected, abs=5 * 8 * radius * (overcut + 0.003))


@pytest.mark.parametrize("lens", [0.0005, 0.002])
def test_a_cusp_whose_corner_is_at_the_farther_crossing_is_opened(lens):
    # A crescent between circles of R5 and R4, of which the smaller pokes through the larger by `lens`.
    ring = Solid.extrusion(WORLD, disc((0, 0), 5) - disc((1 + lens, 0), 4), 0, 2) & block(20, 10, 2, (-10, 0, 0))
    (skin,) = skins_of(SourcedMesh.of(max(ring.pieces(), key=lambda piece: piece.volume)))
    boundary = boundary_of(skin, skin.labels, Attempt(0.007, passes=1))
    tips = {end for face in boundary.shells[0] for edge, _ in face.loops[0] for end in (edge.start, edge.end)}
    tips = [tip for tip in tips if boundary.vertices[tip, 0] > 4]
    assert len(tips) == 2 and closed(boundary, skin.ranks) is None
    boundary.vertices[tips, 1] *= -1
    opened = closed(boundary, skin.ranks)
    radii = sorted(face.chart.surface.radius for face in opened.shells[0])[-2:]
    centres = [face.chart.surface.origin for face in opened.shells[0] if face.chart.surface.radius]
    assert opened.gap < 1e-3 and radii == pytest.approx([4, 5], abs=0.01)
    # The corner lies on the crescent's side of the line through the two centres.
    (ax, ay, _), (bx, by, _) = sorted(centres)
    assert all((bx - ax) * (y - ay) > (by - ay) * (x - ax) for x, y, _ in opened.vertices[tips])


def test_like_pieces_are_proved_once_and_each_stands_in_its_place(exported, monkeypatch):
    proofs, prove = [], rebuild.valid_volume
    monkeypatch.setattr(rebuild, "valid_volume", lambda body: proofs.append(body) or prove(body))
    holes = [(0, 0, 4), (10, 0, 4), (0, 30, 4), (10, 30, 4.001)]
    found = exported(Solid.union(Solid.extrusion(WORLD, disc((x, y), 2), 0, depth) for x, y, depth in holes))
    assert (len(proofs), found.solids) == (2, 4)
    assert found.volume == pytest.approx(4 * math.pi * 16.001)
    assert found.centre[:2] == pytest.approx((10 * 8.001 / 16.001, 30 * 8.001 / 16.001))


def test_a_turned_or_mirrored_piece_is_no_copy(exported):
    corners = [[(0, 0), (3, 0), (0, 3)], [(10, 0), (13, 0), (13, 3)], [(23, 3), (20, 3), (23, 0)]]
    found = exported(Solid.union(Solid.extrusion(WORLD, shapely.Polygon(one), 0, 1) for one in corners))
    assert found.centre == pytest.approx(((1 + 12 + 22) / 3, (1 + 1 + 2) / 3, 0.5))


def test_facets_keep_the_holes_in_a_flat_face(exported):
    rod = shapely.Point(5, 5).buffer(2, quad_segs=8)
    found = exported(Solid.of_mesh((block(10, 10, 2) - Solid.extrusion(WORLD, rod, -1, 3)).mesh), exact=False)
    assert found.kinds == {"Plane": 6 + 32}
    assert found.volume == pytest.approx(2 * (100 - 16 * 4 * math.sin(math.pi / 16)))


def test_a_kernel_exception_falls_back_to_facets(exported, monkeypatch):
    def failing(*_):
        raise Standard_ConstructionError("no curve")

    monkeypatch.setattr(rebuild, "boundary_of", lambda skin, *rest, build=rebuild.boundary_of: (
        failing() if "cylinder" in skin.surfaces.kinds else build(skin, *rest)
    ))  # fmt: skip
    found = exported(Solid.extrusion(WORLD, disc((0, 0), 2), 0, 1), exact=False)
    assert set(found.kinds) == {"Plane"}
    assert found.volume == pytest.approx(4 * math.pi, rel=3e-3)
