import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere, BRepPrimAPI_MakeTorus

from capp.geometry.cad import tessellation
from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.cad.describe import NotClosedError
from capp.geometry.cad.stitching import Skin, stitched, welded
from capp.geometry.cad.topology import compound, faces_of
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid
from tests.shapes import as_part, as_splines, box, cone, cut, cylinder, fillet, fuse, moved, rounded_box

TETRAHEDRON = (
    np.array([(0, 0, 0), (9, 0, 0), (0, 9, 0), (0, 0, 9.0)]),
    np.array([(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)]),
)


@pytest.mark.parametrize(
    ("shape", "kind", "sizes"),
    [
        (lambda: cylinder(10, 7), "cylinder", (5, 0, 0)),
        (lambda: cone(10, 4, 3), "cone", (0, 0, math.pi / 4)),
        (lambda: BRepPrimAPI_MakeSphere(2).Shape(), "sphere", (2, 0, 0)),
        (lambda: BRepPrimAPI_MakeTorus(3, 1).Shape(), "torus", (3, 1, 0)),
    ],
)
def test_splines_are_known_by_their_shape(shape, kind, sizes):
    part = as_part(as_splines(moved(shape(), (1, 1, 0), 30, (50, 0, 0))))
    surface = part.faces[0].surface
    assert (surface.kind, surface.concave) == (kind, False)
    assert (surface.radius, surface.minor_radius, surface.half_angle_rad) == pytest.approx(sizes, abs=1e-5)
    assert {face.surface.kind for face in part.faces[1:]} <= {"plane"}


def test_edges_know_their_convexity():
    part = as_part(cut(box((30, 30, 10)), rounded_box((10, 10, 4), 2, (5, 5, 6))))
    assert Counter(edge.convexity for edge in part.edges) == {"convex": 12 + 8, "concave": 8, "smooth": 8}


def test_the_mesh_of_a_wide_fillet_stays_near_its_torus():
    part = as_part(
        fillet(fuse(cylinder(60, 2), cylinder(50, 5)), 1, lambda point: point[2] == 2 and abs(point[0]) < 26)
    )
    torus = next(face for face in part.faces if face.surface.kind == "torus")
    offsets, _ = offsets_and_normals(torus.surface, part.mesh.centres[part.triangles_of_face[torus.number]])
    assert torus.surface.concave
    assert np.abs(offsets).max() < 0.01


def test_faces_with_many_holes_are_meshed_wherever_they_lie():
    holes = [cylinder(4, 20, (6 + 8 * count, 6, 0)) for count in range(5)]
    shape = cut(box((50, 12, 20)), *holes, *(moved(hole, (1, 0, 0), 90, (4, 15, 4)) for hole in holes))
    part = as_part(moved(shape, (1, 2, 3), 50, (7, 8, 9)))
    assert Solid.of_part(part).volume == pytest.approx(12_000 - 5 * math.pi * 4 * (20 + 12), rel=1e-3)


def test_a_solid_that_touches_itself_is_still_closed():
    part = as_part(cut(box((20, 20, 5)), box((5, 5, 5), (5, 5, 0)), box((5, 5, 5), (10, 10, 0))))
    assert Solid.of_part(part).volume == pytest.approx(2000 - 250)


def test_a_face_that_the_mesher_skips_is_meshed_another_way(monkeypatch):
    meshed = tessellation.mesh_faces
    monkeypatch.setattr(tessellation, "mesh_faces", lambda *given: [one for one in meshed(*given) if one.number != 0])
    part = as_part(cone(10, 4, 3))
    assert part.faces[0].surface.kind == "cone"
    assert Solid.of_part(part).volume == pytest.approx(math.pi * (25 + 10 + 4), rel=3e-3)


def test_a_missing_face_is_not_papered_over():
    with pytest.raises(NotClosedError, match="gap beside face"):
        as_part(compound(faces_of(box((5, 5, 5)))[1:]))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 99), min_size=1, max_size=5, unique=True), st.floats(-0.004, 0.004))
def test_a_crack_with_junctions_is_stitched(cuts, gap):
    vertices, triangles = TETRAHEDRON
    chain = [0, *range(4, 4 + len(cuts)), 1]
    vertices = np.vstack([vertices, [(0.09 * place, gap, gap) for place in sorted(cuts)]])
    fan = [(start, end, 3) for start, end in zip(chain, chain[1:], strict=False)]
    triangles = np.vstack([triangles[[0, 2, 3]], fan])
    skin = stitched(welded(Skin(vertices, triangles, np.array([0, 2, 3] + [1] * len(fan)))))
    assert Solid.of_mesh(Mesh(skin.vertices, skin.triangles)).volume == pytest.approx(9**3 / 6, rel=0.005)
