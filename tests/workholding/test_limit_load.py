"""The limit load of a grip, against hand calculation."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.mapping.framed_blank import Tab
from capp.processes.forces import CuttingForce
from capp.workholding.mechanics.bearing import Bearing
from capp.workholding.mechanics.figures import Clamping, Strength
from capp.workholding.mechanics.grip import Grip, Load
from capp.workholding.mechanics.limit_load import Contacts

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
ALUMINIUM = Strength(800, 0.25, yield_mpa=200, modulus_gpa=70)


def block(low, high):
    return Solid.box(Frame(), np.array(low, float), np.array(high, float))


def vise(width, depth, length=100):
    return Solid.union([block((-10, 0, 0), (0, length, depth)), block((width, 0, 0), (width + 10, length, depth))])


def grip(kind, axis, fixture, part, stock=(), **clamping):
    bearing = Bearing.of(fixture, part.rays, [part, *stock])
    return Grip.of(
        kind, axis, bearing, part.rays, Clamping(**{"friction": 0.2, "raw_friction": 0.5} | clamping), ALUMINIUM
    )


def limit(contacts, point, force=(0, 0, 0), torque=(0, 0, 0)):
    return contacts.limit_factors(contacts.wrenches(np.array([point]), np.array([force]), np.array(torque)))[0]


BLOCK = block((0, 0, 0), (40, 100, 60))


def test_a_block_slides_out_of_a_vise_at_twice_the_friction_of_a_jaw():
    held = grip("vise", X, vise(40, 4), BLOCK, force_n=10_000)
    assert (held.force_n, held.limited_by, held.area) == (10_000, "fixture", pytest.approx(800, rel=0.02))
    assert limit(held.contacts, (20, 50, 2), Y) == pytest.approx(2 * 0.2 * 10_000, rel=0.02)


def test_a_push_along_the_jaws_from_above_tips_it_over_their_length():
    # Each jaw is a line 100 long with 2000 N of friction. For a force at the height h it turns about a point e below
    # the line, and with u = 50 / e the line's friction gives F = 2000 · asinh(u) / u and, about that point,
    # F · (h + e) = 1000 · e · (sqrt(1 + u²) + asinh(u) / u). For e = 25: F = 1443.6 N and h = 26.22.
    held = grip("vise", X, vise(40, 0.5), BLOCK, force_n=5000, friction=0.4)
    assert limit(held.contacts, (20, 50, 0.25 + 26.22), Y) == pytest.approx(2 * 1443.6, rel=0.03)


def test_a_couple_lifts_it_from_one_jaw_and_pushes_it_down_the_other():
    # The friction of one jaw times the opening. The shallow grip's own resistance to rocking adds under 1%.
    held = grip("vise", X, vise(40, 1), BLOCK, force_n=10_000)
    assert limit(held.contacts, (0, 0, 0), torque=Y) == pytest.approx(0.2 * 10_000 * 40, rel=0.03)


def test_a_bar_turns_in_a_collet_at_friction_times_force_times_radius():
    bar = Solid.revolution(Frame(), shapely.box(0, 0, 10, 80))
    held = grip("collet", Z, Solid.revolution(Frame(), shapely.box(10.01, 0, 15, 20)), bar, force_n=20_000)
    assert limit(held.contacts, (0, 0, 0), torque=Z) == pytest.approx(0.2 * 20_000 * 10, rel=0.02)
    sideways = [Load(CuttingForce(across=100), np.array([[0, 0, 80.0]]), Z)]
    # The centre at the very place of the force adds its own 3000 N.
    gain = held.with_centre(bar.mesh.vertices).margins(sideways) - held.margins(sideways)
    assert 100 * gain == pytest.approx([3000], rel=0.05)


def test_a_vacuum_holds_by_its_area():
    held = grip("vacuum", Z, block((-5, -5, -10), (50, 110, 0)), BLOCK, pull_mpa=0.08)
    assert limit(held.contacts, (20, 50, 0), X) == pytest.approx(0.2 * 0.08 * 40 * 100, rel=0.02)


def test_a_small_contact_may_be_pressed_only_until_it_would_dent():
    held = grip("vise", X, vise(40, 2, length=10), BLOCK, force_n=10_000)
    assert (held.force_n, held.limited_by) == (pytest.approx(0.55 * 200 * 2 * 10, rel=0.05), "denting")


def test_the_jaw_with_the_smaller_contact_sets_the_force():
    jaws = Solid.union([block((-10, 30, 0), (0, 70, 2)), block((40, 45, 0), (50, 55, 2))])
    assert grip("vise", X, jaws, BLOCK, force_n=10_000).force_n == pytest.approx(0.55 * 200 * 2 * 10, rel=0.1)


def test_a_sheet_may_be_pressed_only_until_it_would_buckle():
    held = grip("vise", X, vise(100, 1), block((0, 0, 0), (100, 100, 1)), force_n=10_000)
    euler = math.pi**2 * 70_000 * (100 * 1**3 / 12) / 100**2
    assert (held.force_n, held.limited_by) == (pytest.approx(euler, rel=0.1), "crushing")


def test_teeth_bite_into_stock_until_it_is_cut_away():
    part, strip = block((1, 1, 5), (39, 99, 20)), block((0, 0, 0), (40, 100, 5))
    held = grip("vise", X, vise(40, 3), part, [strip], force_n=10_000)
    assert limit(held.contacts, (20, 50, 1.5), Y) == pytest.approx(2 * 0.5 * 10_000, rel=0.02)
    loose = grip("vise", X, vise(40, 3), part, force_n=10_000)
    assert loose.margins([Load(CuttingForce(across=1), np.zeros((1, 3)), Z)]) == [0]


def test_tabs_give_way_before_the_vise_does():
    # A beam 6 wide, 2 high and 10 long, built in at both ends, yields at 200 · (6 · 2² / 6) / (10 / 2) = 160 N.
    tabs = [Tab((x, y, 60), 6, 2, 10) for x, y in ((0, 50), (40, 50), (20, 0), (20, 100))]
    held = grip("vise", X, vise(40, 4), BLOCK, force_n=10_000).on_tabs(tabs, Z, ALUMINIUM)
    thrust = Load(CuttingForce(along=100), np.array([[20, 50, 60.0]]), Z)
    assert held.margins([thrust]) == pytest.approx([4 * 160 / 100], rel=0.01)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10_000))
def test_no_grip_takes_more_than_all_its_contacts_together_and_more_preload_never_harms(seed):
    random = np.random.default_rng(seed)
    points, normals, force = random.normal(size=(12, 3)) * 20, random.normal(size=(12, 3)), random.normal(size=3)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    preload, friction = random.uniform(10, 100, 12), np.full(12, 0.3)
    weak, strong = (Contacts(points, normals, one, friction) for one in (preload, preload + random.uniform(5, 50, 12)))
    assert 0 < limit(weak, (0, 0, 50), force) * np.linalg.norm(force) <= preload.sum()
    assert limit(strong, (0, 0, 50), force) > limit(weak, (0, 0, 50), force)


def test_jaws_in_a_bore_may_press_only_until_they_would_stretch_the_ring():
    # A hoop 2 thick on a bore of 60 yields at a pressure of 200 · 2 / 60, here on 60π × 10.
    ring = Solid.revolution(Frame(), shapely.box(30, 0, 32, 10))
    held = grip("chuck", Z, Solid.revolution(Frame(), shapely.box(20, 0, 29.99, 10)), ring, force_n=40_000)
    assert (held.force_n, held.limited_by) == (pytest.approx(200 * 2 / 60 * 60 * math.pi * 10, rel=0.05), "crushing")
