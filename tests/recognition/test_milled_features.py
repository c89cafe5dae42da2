from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.recognition.frame import own_frame
from capp.recognition.recognise import recognise
from tests.shapes import (
    as_part,
    as_splines,
    box,
    chamfer,
    cone,
    cut,
    cylinder,
    fillet,
    fuse,
    moved,
    prism,
    rounded_box,
)

BLOCK = (100, 60, 30)


def features_of(shape):
    """All but the sides of the box."""
    part = as_part(shape)
    found = recognise(part)
    assert sorted(face for feature in found for face in feature.faces) == list(range(len(part.faces)))
    return [feature for feature in found if not feature.name.endswith(" face")]


def names(shape):
    return sorted(feature.name for feature in features_of(shape))


def along_y(points_xz, length=60):
    return moved(prism(points_xz, length, (0, 0, -length)), (1, 0, 0), 90)


@pytest.mark.parametrize(
    ("size", "at", "kind", "name", "ways_in"),
    [
        ((20, 30, 8), (10, 10, 22), "pocket", "pocket 30 × 20 × 8", 1),
        ((20, 30, 30), (10, 10, 0), "hole", "window 30 × 20", 2),
        ((20, 30, 8), (10, 0, 22), "blind_slot", "blind slot 30 × 20 × 8", 2),
        ((20, 60, 8), (10, 0, 22), "through_slot", "through slot 60 × 20 × 8", 3),
        ((20, 30, 8), (0, 0, 22), "notch", "notch 30 × 20 × 8", 3),
        ((20, 60, 8), (0, 0, 22), "step", "step 60 × 20 × 8", 4),
    ],
)
def test_the_class_follows_from_the_open_faces(size, at, kind, name, ways_in):
    (feature,) = features_of(cut(box(BLOCK), box(size, at)))
    assert (feature.feature_class, feature.name, len(feature.access)) == (kind, name, ways_in)
    assert abs(feature.access[0][2]) == pytest.approx(1)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(["inside", "one end", "through"]), min_size=3, max_size=3), st.integers(0, 359))
def test_any_box_shaped_cut_in_any_orientation(reaches, degrees):
    spans = [
        {"inside": (9, 11), "one end": (0, 13), "through": (0, side)}[r] for r, side in zip(reaches, BLOCK, strict=True)
    ]
    expected = {
        (0, 1): "pocket", (1, 0): "hole", (0, 2): "blind_slot", (1, 1): "through_slot", (0, 3): "notch", (1, 2): "step"
    }.get((reaches.count("through"), reaches.count("one end")))  # fmt: skip
    if expected:
        at, size = zip(*spans, strict=True)
        shape = moved(cut(box(BLOCK), box(size, at)), (1, 2, 3), degrees, (5, -70, 11))
        assert [feature.feature_class for feature in features_of(shape)] == [expected]


def test_profiles_other_than_rectangles():
    vee = along_y([(40, 30), (50, 20), (60, 30)])
    corner = prism([(0, 0), (20, 0), (0, 15)], 5, (0, 0, 25))
    slanted = prism([(100, 0), (100, 60), (85, 60), (92, 0)], 6)
    found = features_of(cut(box(BLOCK), vee, corner, slanted))
    assert Counter(feature.feature_class for feature in found) == {"through_slot": 1, "notch": 1, "step": 1}


def test_a_pocket_survives_a_slot_that_cuts_it_in_two():
    shape = cut(box(BLOCK), box((50, 20, 8), (20, 20, 22)), box((10, 60, 15), (40, 0, 15)))
    assert names(shape) == ["pocket 50 × 20 × 8", "through slot 60 × 10 × 15"]


def test_nested_floors_open_through_each_other():
    upper, lower = rounded_box((60, 40, 8), 5, (10, 10, 22)), box((20, 15, 6), (20, 20, 16))
    shape = cut(box(BLOCK), upper, lower, cylinder(5, 16, (30, 27, 0)))
    by_name = {feature.name: feature for feature in features_of(shape)}
    outer, inner = by_name["pocket 60 × 40 × 8"], by_name["pocket 20 × 15 × 6"]
    assert outer.parameters["corner_radius"] == 5
    assert outer.position == pytest.approx((40, 30, 30))
    assert inner.roles["entry"] == outer.roles["bottom"]
    assert by_name["through hole ⌀5"].roles["entry"] == inner.roles["bottom"]


def test_floors_that_share_walls_are_two_pockets():
    shape = cut(box(BLOCK), box((60, 30, 5), (20, 15, 25)), box((20, 30, 12), (20, 15, 18)))
    assert [feature.feature_class for feature in features_of(shape)] == ["pocket", "pocket"]


def test_an_island_belongs_to_its_pocket_and_a_boss_stands_alone():
    (pocket,) = features_of(cut(box(BLOCK), cut(box((60, 40, 8), (10, 10, 22)), cylinder(10, 8, (40, 30, 22)))))
    assert (pocket.feature_class, pocket.parameters["islands"], len(pocket.faces)) == ("pocket", 1, 6)
    assert names(fuse(box(BLOCK), cylinder(20, 6, (30, 30, 30)))) == ["boss ⌀20 × 6", "face 100 × 60"]


def test_a_floor_radius_belongs_to_its_pocket():
    cavity = fillet(rounded_box((40, 30, 10), 6, (10, 10, 20)), 2, lambda point: point[2] == 20)
    (pocket,) = features_of(cut(box(BLOCK), cavity))
    assert pocket.parameters == {"length": 40, "width": 30, "depth": 10, "corner_radius": 6, "floor_radius": 2}


def test_a_slot_at_an_angle_is_measured_along_itself():
    slot = moved(box((200, 8, 5), (-100, -4, 25)), degrees=70, shift=(50, 30, 0))
    (feature,) = features_of(cut(box(BLOCK), slot))
    assert (feature.feature_class, feature.parameters["width"]) == ("through_slot", 8)


def test_a_chamfer_runs_round_its_corners():
    shape = chamfer(rounded_box(BLOCK, 5), 1, lambda point: point[2] == 30)
    assert names(shape) == ["chamfer 1 × 45°"] + ["edge radius R5"] * 4


def test_a_rounded_rim_is_not_part_of_its_pocket():
    pocketed = cut(box(BLOCK), rounded_box((40, 30, 10), 6, (10, 10, 20)))
    shape = fillet(pocketed, 1, lambda point: point[2] == 30 and 5 < point[0] < 55 and 5 < point[1] < 55)
    assert names(shape) == ["edge radius R1", "pocket 40 × 30 × 9"]


def test_a_contoured_outline_is_one_profile_and_a_cross_one_window():
    link = fuse(cylinder(40, 8), cylinder(20, 8, (70, 0, 0)), box((70, 12, 8), (0, -6, 0)))
    found = features_of(cut(link, box((20, 6, 8), (-10, -3, 0)), box((6, 20, 8), (-3, -10, 0))))
    assert [feature.name for feature in found] == ["outer profile 100 × 40 × 8", "window 20 × 20"]


def test_t_slot():
    (slot,) = features_of(cut(box(BLOCK), box((10, 60, 8), (45, 0, 22)), box((18, 60, 7), (41, 0, 15))))
    assert (slot.form, slot.feature_class, len(slot.faces)) == ("t_slot", "through_slot", 7)
    assert slot.parameters == {"length": 60, "width": 18, "depth": 15, "neck_width": 10, "head_height": 7}


def test_dovetail():
    flare = 10 / np.tan(np.radians(60))
    (slot,) = features_of(cut(box(BLOCK), along_y([(40, 30), (40 - flare, 20), (60 + flare, 20), (60, 30)])))
    assert (slot.form, slot.feature_class) == ("dovetail", "through_slot")
    assert (slot.parameters["angle"], slot.parameters["depth"], *slot.access[0]) == pytest.approx((60, 10, 0, 0, 1))


def test_engraved_letters_are_one_marking():
    letter_l = [(0, 0), (5, 0), (5, 1), (1, 1), (1, 8), (0, 8)]
    letter_i = [(0, 0), (1, 0), (1, 8), (0, 8)]
    letter_t = [(2.5, 0), (3.5, 0), (3.5, 7), (6, 7), (6, 8), (0, 8), (0, 7), (2.5, 7)]
    letters = [prism(shape, 0.4, (x, 20, 29.6)) for shape, x in ((letter_l, 20), (letter_i, 27), (letter_t, 30))]
    found = features_of(cut(box(BLOCK), *letters, box((20, 20, 0.4), (60, 20, 29.6))))
    assert [(feature.form, feature.name) for feature in found] == [
        ("", "pocket 20 × 20 × 0.4"),
        ("marking", "engraving 16 × 8 × 0.4"),
    ]


def bracket():
    cuts = [rounded_box((30, 20, 8), 4, (10, 10, 22)), box((12, 60, 5), (60, 0, 25)), cylinder(6, 30, (85, 15, 0))]
    cuts += [cone(6, 12, 3, (85, 15, 27)), cylinder(8, 12, (85, 45, 18)), cone(0, 8, 2.4, (85, 45, 15.6))]
    return cut(fillet(box(BLOCK), 2, lambda point: point[2] == 0 and point[0] == 0), *cuts)


def summary(part):
    frame = own_frame(part)
    return [(one.id, one.name, one.faces, *np.round(frame.to_local(one.position), 1) + 0.0) for one in recognise(part)]


def test_splines_give_the_same_features():
    assert summary(as_part(as_splines(bracket()))) == summary(as_part(bracket()))


def test_a_moved_part_gets_the_same_ids_and_the_same_frame_on_itself():
    assert summary(as_part(moved(bracket(), (3, -1, 2), 131, (400, 20, -90)))) == summary(as_part(bracket()))


def test_the_own_frame_lies_along_the_blank_with_pockets_opening_upward():
    frame = own_frame(as_part(cut(box((30, 100, 60)), box((8, 20, 20), (0, 10, 10)))))
    assert (*frame.origin, *frame.z, abs(frame.x[1])) == pytest.approx((15, 50, 30, -1, 0, 0, 1))
