from dataclasses import replace

import pytest

from capp.features.requirement import Datum, Requirement, Requirements
from capp.processes.demands import faces_without_steps, quality_of, tied_faces
from capp.processes.inspection import inspection_plan


def size(name, faces, characteristic, nominal, lower=None, upper=None, fit=""):
    return Requirement(name, "size", faces, name, "job", characteristic, None, nominal, lower, upper, fit)


def geometric(name, faces, characteristic, value, *datums):
    return Requirement(name, "geometric", faces, name, "job", characteristic, value, datums=datums)


DRAWING = Requirements(
    (
        size("bore", (1, 2), "diameter", 8, fit="H7"),
        size("shaft", (3,), "diameter", 25, fit="g6"),
        size("spacing", (4, 5), "distance", 10, -0.02, 0.02),
        size("length", (6, 7), "distance", 80, -0.5, 0.5),
        size("slope", (6, 8), "angle", 30, -0.01, 0.01),
        geometric("coaxial", (1, 2), "coaxiality", 0.02, "A-B"),
        geometric("flat", (6,), "flatness", 0.05),
        geometric("loose", (9,), "position", 0.5, "A"),
        Requirement("smooth", "roughness", (2,), "Ra 0.8", "job", value=0.8),
        Requirement("tapped", "thread", (9,), "M6", "job", value=12, thread="M6x1"),
    ),
    (Datum("A", (3,)), Datum("B", (10,))),
)


def test_the_tightest_demands_on_a_hole():
    quality = quality_of([1, 2], DRAWING, 8)
    assert (quality.grade, quality.lower, quality.upper) == (7, 0, 0.015)
    assert (quality.ra, quality.position_tolerance, quality.requirements) == (0.8, 0.02, ("bore", "coaxial", "smooth"))


def test_faces_without_demands_get_the_general_class():
    quality = quality_of([20], DRAWING, 8)
    assert (quality.grade, quality.lower, quality.upper, quality.requirements) == (14, -0.2, 0.2, ())
    assert quality_of([20], replace(DRAWING, general_class="ISO 2768-f"), 8).grade == 12


def test_form_becomes_a_grade_and_position_does_not():
    assert quality_of([6], DRAWING, 60).grade == 8
    tapped = quality_of([9], DRAWING, 5)
    assert (tapped.grade, tapped.position_tolerance, tapped.thread, tapped.thread_length) == (13, 0.5, "M6x1", 12)


def test_a_distance_is_a_size_within_a_feature_and_a_position_between_two():
    assert (quality_of([4, 5], DRAWING, 10).grade, quality_of([4, 5], DRAWING, 10).position_tolerance) == (9, None)
    assert (quality_of([4], DRAWING, 10).grade, quality_of([4], DRAWING, 10).position_tolerance) == (14, 0.04)


def test_a_slots_fit_is_a_grade_of_each_wall_and_no_position():
    quality = quality_of([1], Requirements((size("slot", (1, 2), "distance", 8, fit="H7"),)), 40)
    assert (quality.grade, quality.position_tolerance) == (7, None)


def test_only_tight_relations_tie_faces():
    tied = {requirement.id: faces for requirement, faces in tied_faces(DRAWING, 0.02)}
    assert tied == {"spacing": (4, 5), "coaxial": (1, 2, 3, 10)}
    assert not tied_faces(DRAWING, 0.004)


@pytest.mark.parametrize(
    ("name", "limits", "gauge", "after_setup"),
    [
        ("bore", "8 to 8.015 mm", "plug gauge", 0),
        ("shaft", "24.98 to 24.993 mm", "micrometer", 1),
        ("length", "79.5 to 80.5 mm", "calliper", None),
        ("slope", "29.99 to 30.01°", "coordinate", None),
        ("coaxial", "at most 0.02 mm", "coordinate", 1),
        ("flat", "at most 0.05 mm", "surface plate", None),
        ("smooth", "at most 0.8 µm Ra", "stylus", 0),
        ("tapped", "M6x1", "thread plug", 0),
    ],
)
def test_inspection_plan(shop, rules, name, limits, gauge, after_setup):
    checks = inspection_plan(DRAWING, {1: 0, 2: 0, 3: 1, 9: 0}, shop.material(), rules, hole_faces={1, 2, 9})
    (check,) = (check for check in checks if check.requirement == name)
    assert (check.limits, check.after_setup, check.note) == (limits, after_setup, "")
    assert gauge in check.gauge


def test_a_tolerance_finer_than_any_gauge_is_noted(shop, rules):
    drawing = Requirements((geometric("fine", (1,), "position", 0.001),))
    (check,) = inspection_plan(drawing, {}, shop.material(), rules)
    assert "coordinate" in check.gauge and "uncertain" in check.note


def test_cuts_from_two_setups_may_meet_only_on_a_face_with_room_for_the_step():
    """Clamping to 0.02 either way takes 0.04, which is half of a zone of 0.08."""
    stated = (geometric("close", (1,), "flatness", 0.07), geometric("wide", (2, 3), "surface_profile", 0.09))
    assert faces_without_steps(Requirements(stated, (Datum("A", (3,)),)), 0.02) == {1, 3}
