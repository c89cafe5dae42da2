from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import capp
from capp.features.requirement import Requirement, Requirements
from capp.geometry.frames import Frame
from capp.geometry.mesh import Mesh
from capp.mapping.blank import standard_block, true_size
from capp.mapping.stock_faces import with_stock_faces
from capp.shop.profile import load_shop
from tests.shapes import as_part, box, cut, cylinder, moved, write_step

SHOP = load_shop()
INCH_SHOP = replace(SHOP, preferred_system="inch")
UPRIGHT = Frame()
CUBE = as_part(box((1, 1, 1)))


def block_for(size, shop=SHOP, headroom=0.0):
    part = replace(CUBE, mesh=Mesh(CUBE.mesh.vertices * size, CUBE.mesh.triangles))
    return standard_block(part, UPRIGHT, shop, shop.material(), headroom)


@pytest.mark.parametrize(
    ("size", "headroom", "thickness"),
    # A skim of 0.5 and 1/400 of the length, 1 mm over the jaws, and a grip of 3 mm.
    [((100, 40, 20), 0, 25), ((150, 90, 24), 0, 30), ((100, 40, 20), 5, 30), ((133, 124, 50), 5, 60)],
)
def test_stock_is_the_next_size_up(size, headroom, thickness):
    assert block_for(size, headroom=headroom).stock.thickness == thickness


def test_an_inch_shop_gets_inch_stock():
    assert block_for((76.2, 50.8, 12.7), INCH_SHOP).size / 25.4 == pytest.approx([3.125, 2.125, 0.75])


def test_the_other_system_serves_where_the_shops_own_ends():
    assert block_for((300, 300, 200), INCH_SHOP).stock.system == "metric"


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.tuples(*[st.floats(4, 140)] * 3), st.sampled_from([SHOP, INCH_SHOP]))
def test_a_block_holds_the_part_and_its_strip(size, shop):
    blank = block_for(size, shop)
    assert blank.stock.system == shop.preferred_system
    assert (np.array(blank.high) >= np.add(size, 0.5) - 1e-6).all()
    assert (np.array(blank.low) <= [-1 + 1e-6, -1 + 1e-6, -1 - blank.grip + 1e-6]).all()


def kept(size, requirements=None):
    return with_stock_faces(as_part(box(size)), UPRIGHT, requirements or Requirements(), SHOP, SHOP.material())


def test_a_part_with_the_section_of_a_flat_bar_is_only_cut_to_length():
    assert kept((83, 40, 10)).blank.size == pytest.approx([85, 40, 10])


def test_a_stock_face_goes_if_it_is_not_good_enough():
    assert kept((83, 40, 11)) is None
    # Only plate is this wide. Its ±0.4 is outside class m, ±0.2, and inside class c, ±0.5.
    assert kept((300, 250, 10)) is None
    assert kept((300, 250, 10), Requirements(general_class="ISO 2768-c")).blank.stock.form == "plate"
    finish = Requirement("R1", "roughness", tuple(range(6)), "Ra 0.8", "job", value=0.8)
    assert kept((83, 40, 10), Requirements((finish,))) is None


def test_kept_faces_are_not_machined(tmp_path):
    (tmp_path / "shop.yaml").write_text("keep_stock_faces: true\n", "utf-8")
    part = write_step(cut(box((83, 40, 10)), cylinder(8, 10, (20, 20, 0))), tmp_path / "link.step")
    plan = capp.plan(part, shop=tmp_path / "shop.yaml")
    assert (plan.status, len(plan.setups)) == ("complete", 1)
    removed = sum(operation.volume.volume for operation in plan.operations if operation.volume)
    assert removed == pytest.approx(2 * 40 * 10 + np.pi * 4**2 * 10, rel=0.01)
    assert any("stay as the stock has them" in assumption for assumption in plan.assumptions)


def test_a_round_part_has_its_true_size_wherever_its_mesh_has_corners():
    shaft = as_part(moved(cylinder(32, 120), degrees=1.3))
    assert true_size(shaft, Frame()) == pytest.approx([32, 32, 120], abs=1e-6)
