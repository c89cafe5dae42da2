"""The kernel widens its tolerances as it reads, so these tests read the text."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.geometry.exact import closing
from capp.geometry.exact.attempts import Attempt
from capp.geometry.exact.document import single_product
from capp.geometry.exact.original import original
from capp.geometry.exact.readback import valid_volume
from capp.geometry.exact.rebuild import rebuilt
from capp.geometry.frames import Frame
from capp.geometry.planar import disc, grown
from capp.geometry.solid import Solid
from capp.geometry.sourced import SourcedMesh
from capp.recognition.pmi.entities import StepFile
from tests import shapes
from tests.geometry.step_text import broken_rules, declared_accuracy, widest_vertex_gap


def text_of(body):
    return StepFile(single_product(body, "volume").decode())


def corners_left_by(radius, short_of_wall, frame=Frame()):  # noqa: B008 (it is frozen)
    """What a mill leaves in a 30 x 20 x 5 pocket if its corners stop just short of the walls."""
    reached = grown(grown(shapely.box(0, 0, 30, 20), -radius - short_of_wall), radius)
    solid = Solid.box(frame, np.zeros(3), np.array([30, 20, 5])) - Solid.extrusion(frame, reached, -1, 9)
    return rebuilt(SourcedMesh.of(solid))


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.floats(1, 6), st.floats(0.003, 0.012), st.tuples(*[st.floats(-1, 1)] * 2))
def test_a_tool_radius_that_just_misses_a_wall_is_brought_to_it(radius, short_of_wall, lean):
    body = corners_left_by(radius, short_of_wall, Frame.along((*lean, 1)))
    file = text_of(body)
    assert body.exact and not broken_rules(file)
    assert widest_vertex_gap(file) <= declared_accuracy(file) <= 0.001
    film = 5 * 100 * (short_of_wall + 0.002)
    assert valid_volume(body) == pytest.approx(5 * (4 - math.pi) * radius**2, abs=film)


def test_a_gap_that_cannot_be_closed_is_declared_and_the_solid_is_not_exact(monkeypatch):
    monkeypatch.setattr(closing, "closed", lambda boundary, *_: boundary)
    monkeypatch.setattr("capp.geometry.exact.rebuild.attempts_for", lambda *_, **__: [Attempt(0.02)])
    body = corners_left_by(3, 0.01)
    file = text_of(body)
    assert not body.exact and file.of_type("CYLINDRICAL_SURFACE")
    assert 0.001 < widest_vertex_gap(file) <= declared_accuracy(file) <= 0.02


@pytest.mark.parametrize(
    ("centre", "kind"), [(5, "TOROIDAL_SURFACE"), (1, "DEGENERATE_TOROIDAL_SURFACE"), (-1, "SURFACE_OF_REVOLUTION")]
)
def test_a_barrel_is_written_by_where_the_centre_of_its_arc_lies(centre, kind):
    section = (disc((centre, 0), 4) | shapely.box(0, -2, max(centre, 0.5), 2)) & shapely.box(0, -2, 10, 2)
    body = rebuilt(SourcedMesh.of(Solid.revolution(Frame(), section)))
    file = text_of(body)
    assert body.exact and len(file.of_type(kind)) == 1 and not broken_rules(file)
    heights = (np.arange(1000) + 0.5) / 250 - 2
    assert valid_volume(body) == pytest.approx(math.pi * ((centre + np.sqrt(16 - heights**2)) ** 2).sum() / 250, 2e-3)


def test_the_outer_bound_of_a_face_is_its_outline_and_a_band_has_none():
    plate = shapes.as_part(shapes.cut(shapes.box((40, 30, 10)), shapes.cylinder(8, 10, (20, 15, 0))))
    for body in (original(plate), rebuilt(SourcedMesh.of(Solid.of_part(plate)))):
        file = text_of(body)
        assert not broken_rules(file)
        flat = [face for face in file.of_type("ADVANCED_FACE") if face.one(2).is_a("PLANE")]
        sides = [len(bound.one(1).all(1)) for face in flat for bound in face.all(1) if bound.is_a("FACE_OUTER_BOUND")]
        assert sides == [4] * 6
    assert len(file.of_type("FACE_OUTER_BOUND")) == 6
