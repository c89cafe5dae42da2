"""Each change is checked against the volume that it should add or take, worked out by hand."""

import math
from dataclasses import replace

import pytest

from capp.errors import GeometryError
from capp.features.requirement import Requirement, Requirements
from capp.geometry import alter
from capp.geometry.frames import Frame
from capp.pipeline.intake import prepare
from capp.redesign.suggestions.corners import corners_of
from capp.redesign.suggestions.placing import moves_to
from capp.redesign.suggestions.proposals import Dropped, Moved, Proposal, Rebored, Rounded, Shallower, Trimmed
from capp.redesign.suggestions.solid_edits import with_changed_solid
from tests.redesign import parts
from tests.shapes import as_part, box, cone, cut, cylinder, moved, rounded_box, write_step

UP, HOLE = (0.0, 0.0, 1.0), math.pi * 3**2


@pytest.fixture
def read(tmp_path):
    return lambda shape: prepare(write_step(shape, tmp_path / "part.step"))


def feature(brief, name):
    return next(each for each in brief.features if each.id == name)


def gain(brief, name, change):
    changed = with_changed_solid(brief, Proposal("", (feature(brief, name),), change))
    return pytest.approx(changed.part.mesh.volume - brief.part.mesh.volume, rel=0.03, abs=2)


@pytest.mark.parametrize("radius", [0, 1])
def test_corners_are_rounded(read, radius):
    brief = read(parts.tray(radius))
    corners = tuple(corners_of(brief.part, feature(brief, "P1"), UP))
    assert [corner.room for corner in corners] == pytest.approx([0.96 * 12] * 4)
    assert gain(brief, "P1", Rounded(corners, 4)) == (4 - math.pi) * (4**2 - radius**2) * 8


def test_holes_and_floors_change_size(read):
    brief = read(cut(parts.with_top_hole(), cone(0, 6, 1.8, (48, 20, 8.2))))
    assert gain(brief, "H1", Dropped()) == HOLE * 10.6
    assert gain(brief, "H1", Shallower(4)) == HOLE * 4
    assert gain(brief, "H1", Rebored(5)) == HOLE * 10.6 - math.pi * 2.5**2 * 10.5
    assert gain(brief, "P1", Shallower(2)) == (24**2 - (4 - math.pi) * 25) * 2


def test_outer_faces_are_trimmed(read):
    for shape, kind, lost in (
        (box((30, 30, 30)), "plane", 900 * 0.5),
        (cylinder(20, 30), "cylinder", math.pi * 9.75 * 30),
    ):
        brief = read(shape)
        face = next(face.number for face in brief.part.faces if face.surface.kind == kind)
        assert gain(brief, brief.feature_of_face[face].id, Trimmed(face, 0.5)) == -lost


def test_a_through_hole_takes_its_counterbore_and_its_fit_along(read):
    across = (cylinder(6, 40, (48, 0, 10), (0, 1, 0)), cylinder(10, 4, (48, 0, 10), (0, 1, 0)))
    brief = read(cut(parts.tray(), *across))
    group = feature(brief, "H1"), feature(brief, "CB1")
    fit = Requirement("fit", "size", group[0].roles["side"], "⌀6 H7", "", "diameter", nominal=6, fit="H7")
    brief = replace(brief, requirements=Requirements((fit,)))
    changed = with_changed_solid(brief, Proposal("", group, Moved(moves_to(brief.part, UP, (0, 1, 0), [group]))))
    assert changed.part.mesh.volume - brief.part.mesh.volume == pytest.approx(HOLE * 20, rel=0.02)
    assert feature(changed, "CB1").access[0] == pytest.approx(UP)
    assert changed.requirements.stated[0].faces == feature(changed, "H1").roles["side"]


def test_a_side_pocket_keeps_its_shape_on_the_top(read):
    brief = read(cut(box((60, 40, 20)), moved(rounded_box((10, 14, 5), 3, (-15, 10, 0)), (0, 1, 0), 90)))
    pocket = feature(brief, "P1")
    changed = with_changed_solid(
        brief, Proposal("", (pocket,), Moved(moves_to(brief.part, UP, (-1, 0, 0), [(pocket,)])))
    )
    assert (feature(changed, "P1").name, feature(changed, "P1").access[0]) == (pocket.name, pytest.approx(UP))


def test_a_cut_that_parts_the_solid_is_refused():
    with pytest.raises(GeometryError, match="2 solids"):
        alter.altered(as_part(box((60, 10, 10))), cut=[alter.frustum(Frame((30, 5, 0)), -1, 11, 8, 8)])
