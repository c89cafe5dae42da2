import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from capp.cli.main import build_app
from capp.errors import InputError
from capp.geometry.cad.motion import moved as moved_part
from capp.geometry.frames import Frame
from capp.recognition.recognise import recognise
from capp.redesign.alignment import Revision, common_frames
from capp.redesign.comparison import BreakEven, break_evens
from capp.redesign.variants import plan_variants
from tests.redesign import parts
from tests.shapes import as_part, cut, cylinder, moved, write_step

FIGURES = ("setups", "cycle_minutes", "cost_per_piece")


def compare(*arguments):
    result = CliRunner().invoke(build_app(), ["compare", *map(str, arguments), "--json"], catch_exceptions=False)
    found = json.loads(result.stdout)
    by_name = {variant["name"]: variant for variant in found["variants"]}
    for old, new in {(change["from"], change["to"]) for change in found["changes"]}:
        for figure in FIGURES:
            shares = sum(change[figure] for change in found["changes"] if (change["from"], change["to"]) == (old, new))
            assert shares == pytest.approx(by_name[new][figure] - by_name[old][figure], abs=2e-3)
    return found


def of_features(found, name):
    return [change for change in found["changes"] if change["to"] == name and (change["before"] or change["after"])]


def test_moving_a_side_hole_to_the_top_saves_one_setup_and_the_hole_gets_the_credit(tmp_path):
    shapes = {
        "side": parts.with_side_hole(),
        "top": parts.with_top_hole(),
        "turned": moved(parts.with_top_hole(), (1, 2, 3), 50, (100, 5, -7)),
        "other": cut(parts.tray(6), cylinder(8, 20, (48, 9, 0))),
    }
    page = tmp_path / "page.html"
    found = compare(*(write_step(shape, tmp_path / f"{name}.step") for name, shape in shapes.items()), "-o", page)
    assert [variant["setups"] for variant in found["variants"]] == [3, 2, 2, 2]
    for name in ("top", "turned"):
        (change,) = of_features(found, name)
        assert (change["kind"], change["before"], change["setups"]) == ("changed", "H1", -1)
        saving = found["variants"][0]["cost_per_piece"] - found["variants"][1]["cost_per_piece"]
        assert change["cost_per_piece"] == pytest.approx(-saving, rel=0.05)
    kinds = {(change["kind"], change["before"], change["setups"]) for change in of_features(found, "other")}
    assert kinds == {("removed", "H1", -1), ("added", None, 0), ("changed", "P1", 0)}
    assert page.read_text("utf-8").count("<polyline") == 4


def test_a_part_file_in_two_quantities_against_its_revision(tmp_path):
    (tmp_path / "a.yaml").write_text(parts.TRAY_FILE)
    (tmp_path / "b.yaml").write_text(parts.TRAY_FILE.replace("depth: 8", "depth: 10"))
    found = compare(tmp_path / "a.yaml", tmp_path / "b.yaml", "--quantity", 1, "--quantity", 50)
    assert [variant["name"] for variant in found["variants"]] == ["a, 1 off", "b, 1 off", "a, 50 off", "b, 50 off"]
    (change,) = of_features(found, "b, 50 off")
    assert (change["from"], change["before"]) == ("a, 50 off", "well")
    assert "depth 8 to 10" in change["description"]
    assert {change["kind"] for change in found["changes"] if change["to"] == "a, 50 off"} == {"quantity"}


def test_one_part_alone_gives_its_distinct_plans(tmp_path):
    found = compare(write_step(parts.with_side_hole(), tmp_path / "side.step"))
    assert [variant["machines"] for variant in found["variants"]] == [["vmc"] * 3, ["five_axis"] * 2]
    assert {variant["status"] for variant in found["variants"]} == {"complete"}


def test_break_even_is_the_first_quantity_that_pays():
    # 100 + 10 q against 160 + 7 q: equal at 20 pieces. The third costs more at every quantity.
    assert break_evens({"a": (100, 10), "b": (160, 7), "c": (170, 11)}) == [BreakEven(21, "b", "a")]


def test_too_many_variants_are_refused_before_any_is_planned():
    with pytest.raises(InputError, match="25 variants"):
        plan_variants({"part": ["missing.step"], "quantity": range(1, 26)}, {}, print)


@cache
def flanges():
    """The second has a further, larger hole, by which its own frame is turned."""
    holes = [cylinder(5, 8, (20 * np.cos(angle), 20 * np.sin(angle), 0)) for angle in (0.0, 1.1, 2.9)]
    plain = cut(cylinder(60, 8), *holes)
    revised = as_part(cut(plain, cylinder(9, 8, (20 * np.cos(4.5), 20 * np.sin(4.5), 0))))
    return Revision(part := as_part(plain), recognise(part)), Revision(revised, recognise(revised))


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.tuples(*[st.floats(0.1, 1)] * 3), st.tuples(*[st.floats(-500, 500)] * 3))
def test_a_round_part_is_found_again_wherever_it_lies(axis, origin):
    old, new = flanges()
    place = Frame.along(axis, origin)
    features = [replace(feature, position=tuple(place.to_world(feature.position))) for feature in new.features]
    before, after = common_frames(old, Revision(moved_part(new.part, place.matrix), features))
    points = old.part.mesh.vertices
    assert after.to_local(place.to_world(points)) == pytest.approx(before.to_local(points), abs=0.05)
