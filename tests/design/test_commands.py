"""The commands, and the way on to the plan."""

import json

import pytest
from typer.testing import CliRunner

import capp
from capp.cli.main import build_app
from capp.design.edits.changes import Set
from capp.design.edits.editing import edit
from capp.errors import InputError
from capp.geometry.cad.topology import compound
from capp.pipeline.stages import plan_brief
from capp.redesign.edit_effect import effect_of
from tests.design.models import EXAMPLES, hole, model_of, slot, text_of
from tests.design.random_models import random_text
from tests.shapes import box, cylinder, write_step

APP = build_app()


def run(*arguments):
    return CliRunner().invoke(APP, list(map(str, arguments)), catch_exceptions=False)


def written(folder, text, encoding="utf-8"):
    path = folder / "part.yaml"
    path.write_bytes(text.encode(encoding))
    return path


def test_check_prints_json_and_fails_only_for_an_error(tmp_path):
    warned = run("check", written(tmp_path, text_of(slot(20, 40))), "--json")
    report = json.loads(warned.stdout)
    assert warned.exit_code == 0
    assert report["features"][1] == {
        "id": "slot",
        "declared": "through_slot",
        "class": "step",
        "status": "active",
        "size": [20, 60, 10],
    }
    assert report["findings"][0].keys() >= {"kind", "features", "message", "hint"}
    assert report["relations"][0].keys() >= {"kind", "features"}
    assert run("check", EXAMPLES / "invalid.yaml").exit_code == 1


def test_fix_writes_the_mended_file(tmp_path):
    path = written(tmp_path, text_of(hole("[0, 0, -5]")))
    assert run("check", path, "--fix").exit_code == 0
    assert path.read_text() == text_of(hole())


@pytest.mark.parametrize("seed", range(3))
def test_a_refused_edit_and_a_dry_run_leave_the_file_byte_for_byte(tmp_path, seed):
    path = written(tmp_path, random_text(seed, 3).replace("\n", "\r\n"))
    before = path.read_bytes()
    stray = "{id: stray, type: through_hole, face: base.top, at: [900, 0], diameter: 5}"
    assert run("edit", path, "--set", "base.size[2]+=1", "--add", stray).exit_code == 1
    assert run("edit", path, "--set", "base.size[0]+=1", "--dry-run", "--no-plan").exit_code == 0
    with pytest.raises(InputError):
        run("edit", path, "--set", "base.size[2]=-1")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_an_accepted_edit_keeps_the_encoding_and_the_line_ends(tmp_path, encoding):
    text = f"# pièce\n{text_of(slot())}".replace("\n", "\r\n")
    path = written(tmp_path, text, encoding)
    report = json.loads(run("edit", path, "--set", "slot.width=24", "--no-plan", "--json").stdout)
    assert report["changes"] == [{"subject": "slot", "what": "width 20 to 24", "because": []}]
    assert path.read_bytes() == text.replace("width: 20", "width: 24").encode(encoding)


def test_a_refused_deletion_names_the_options(tmp_path):
    path = written(tmp_path, text_of(slot(), hole(face="slot.bottom")))
    assert "--cascade" in run("edit", path, "--delete", "slot").stdout


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_refused_edit_of_a_random_model_leaves_it_byte_for_byte(tmp_path, seed):
    path = written(tmp_path, random_text(seed, 3))
    before, stray = path.read_bytes(), "{id: v, type: pocket, face: base.top, at: [0, 900], size: [2, 2], depth: 2}"
    result = run("edit", path, "--set", "base.size[2]+=1", "--move", "f0=1,0", "--add", stray)
    assert (result.exit_code, path.read_bytes(), list(tmp_path.iterdir())) == (1, before, [path])


def test_the_manufacturing_view_lists_its_sizes():
    assert (
        "around_boss: length 40, width 30"
        in run("edit", EXAMPLES / "boss_block.yaml", "--view", "manufacturing").stdout
    )


def test_the_library_is_listed_shown_and_extended(tmp_path):
    assert all(name in run("library", "list").stdout for name in ("counterbore", "o_ring_groove", "circular_pattern"))
    assert "sink_angle: any number" in run("library", "show", "countersink").stdout
    run("library", "new", "keyed", written(tmp_path, text_of(slot())), "slot", "-o", tmp_path / "types" / "keyed.yaml")
    (tmp_path / "shop.yaml").write_text("feature_folders: [types]")
    assert "slot_width" in run("library", "show", "keyed", "--shop", tmp_path / "shop.yaml").stdout


def test_export_and_convert_go_there_and_back_and_keep_an_existing_part_file(tmp_path):
    run("export", written(tmp_path, text_of(slot())))
    with pytest.raises(InputError, match="may hold edits"):
        run("convert", tmp_path / "part.step")
    assert "every face" in run("convert", tmp_path / "part.step", "-o", tmp_path / "again.yaml").stdout
    assert "along: y, width: 20, depth: 10" in (tmp_path / "again.yaml").read_text()


def test_planning_refuses_an_invalid_model():
    with pytest.raises(InputError, match="not valid: .*saw_cut parts the solid"):
        capp.plan(EXAMPLES / "invalid.yaml")


@pytest.mark.parametrize("seed", [0, 3])
def test_a_part_file_and_its_step_give_the_same_removal_and_setups(tmp_path, seed):
    path = written(tmp_path, random_text(seed, 2))
    run("export", path)
    designed, imported = capp.plan(path), capp.plan(path.with_suffix(".step"))
    removed = [sum(each.volume.volume for each in plan.operations if each.volume) for plan in (designed, imported)]
    assert removed[0] == pytest.approx(removed[1], rel=1e-3)
    assert len(designed.setups) == len(imported.setups)


def test_the_plan_says_what_became_of_each_declared_area(tmp_path):
    areas = [("jaw", "clamping", "front"), ("lid", "clamping", "top"), ("seat", "locating", "top")]
    features = [f"id: {name}, type: {kind}_area, face: base.{face}, size: [5, 5]" for name, kind, face in areas]
    (tmp_path / "job.yaml").write_text("choices: [{select: pin, before: base.bottom}]")
    plan = capp.plan(written(tmp_path, text_of(*features, hole("[30, 0]"))), job=tmp_path / "job.yaml")
    (lid,), (jaw, seat) = plan.warnings, plan.assumptions[-2:]
    assert "jaw is on a face that holds setup 20" in jaw and "seat is on a face that holds setup 20" in seat
    assert "lid is not used" in lid


def test_the_next_edit_starts_from_the_plan_of_the_last(tmp_path, monkeypatch):
    planned = []
    monkeypatch.setenv("CAPP_CACHE", str(tmp_path))
    monkeypatch.setattr("capp.redesign.edit_effect.plan_brief", lambda brief: planned.append(1) or plan_brief(brief))
    there = edit(model_of(hole()), [Set("pin.depth", 12)])
    out, back = effect_of(there), effect_of(edit(there.after, [Set("pin.depth", 8)]))
    assert (len(planned), back.cycle_minutes) == (2, out.cycle_minutes[::-1])


def test_an_edit_is_followed_to_operations_and_cost():
    result = edit(model_of("id: dowel, type: through_hole, face: base.top, diameter: 8"), [Set("dowel.diameter", "H7")])
    effect = effect_of(result)
    assert effect.lines(result.differences)[0].startswith("dowel: diameter plain to H7, so ream is added, +")
    assert effect.cost_per_piece[1] > effect.cost_per_piece[0]


def test_an_edit_that_makes_the_plan_partial_says_what_stays():
    well = "id: well, type: pocket, face: base.top, size: [20, 20], depth: 4, corner_radius: 4"
    result = edit(model_of(well), [Set("well.corner_radius", 0)])
    *_, cause, totals = effect_of(result).lines(result.differences)
    assert cause.startswith("Unmachined: stock stays at well. A round tool cannot cut a sharp inside corner")
    assert totals.startswith("Plan (was complete, now partial)")


def test_export_replaces_its_own_file_but_not_the_one_that_was_converted(tmp_path):
    path, step = written(tmp_path, text_of(hole())), tmp_path / "part.step"
    assert run("export", path).exit_code == run("export", path).exit_code == 0
    step.write_text("ISO-10303-21; the original")
    with pytest.raises(InputError, match="part.step: capp did not write this file"):
        run("export", path)
    assert step.read_text() == "ISO-10303-21; the original"


def test_a_part_file_in_the_shape_of_bent_sheet_is_taken_at_its_word(tmp_path):
    outline = "[[0, 4], {to: [4, 0], radius: 4}, [80, 0], [80, 2], [4, 2], {to: [2, 4], radius: -2}, [2, 50], [0, 50]]"
    path = written(tmp_path, f"features: [{{id: base, type: boss, height: 60, profile: {outline}}}]")
    assert "bent sheet metal, 2 mm thick" in capp.prepare(path).warnings[0]


def test_features_lists_a_part_file_as_its_plan_would(tmp_path):
    listed = json.loads(run("features", written(tmp_path, text_of(slot(20, 0))), "--json").stdout)["features"]
    assert [feature["class"] for feature in listed if feature["id"] == "slot"] == ["through_slot"]


def test_check_takes_one_solid_of_several(tmp_path):
    pair = write_step(compound([box((30, 20, 10)), cylinder(8, 30, (60, 0, 0))]), tmp_path / "pair.step")
    assert len(json.loads(run("check", pair, "--solid", 1, "--json").stdout)["features"]) == 6
