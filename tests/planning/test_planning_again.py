import filecmp
from dataclasses import replace

import pytest

import capp
from capp.plans.evidence import evidence_of
from capp.simulation import operation_cache
from capp.verification import material
from capp.verification.findings import findings
from tests.planning.support import plate
from tests.shapes import write_step

REAMED = """
requirements: [{select: "holes of 6 mm", fit: H7}]
choices: [{select: "holes of 6 mm", pin: {process: ream}}]
"""


@pytest.fixture
def part(tmp_path):
    return write_step(plate(), tmp_path / "plate.step")


@pytest.fixture
def simulated(monkeypatch):
    """For each group of operations that is really run, whether it takes the bulk."""
    tools, run = [], operation_cache._run
    monkeypatch.setattr(
        operation_cache, "_run", lambda state, some, say: tools.append(some[0].takes_bulk) or run(state, some, say)
    )
    return tools


def written(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


def test_another_rate_simulates_nothing_again(cache, simulated, part, tmp_path):
    first = capp.plan(part)
    simulated.clear()
    again = capp.plan(part, shop=written(tmp_path, "shop.yaml", "labour_per_hour: 99"))
    assert simulated == []
    assert [op.volume.volume for op in again.operations if op.volume] == [
        op.volume.volume for op in first.operations if op.volume
    ]


def test_a_fit_with_a_pin_keeps_the_first_bulk_and_gives_the_plan_of_an_empty_cache(
    cache, simulated, part, tmp_path, monkeypatch
):
    job = written(tmp_path, "job.yaml", REAMED)
    capp.plan(part)
    simulated.clear()
    reamed = capp.plan(part, job=job)
    assert "ream" in {op.process for op in reamed.operations} and not simulated[0]
    capp.write_plan(reamed, tmp_path / "warm", step=False)
    monkeypatch.setenv("CAPP_CACHE", "off")
    capp.write_plan(capp.plan(part, job=job), tmp_path / "cold", step=False)
    files = [path.relative_to(tmp_path / "cold") for path in (tmp_path / "cold").rglob("*.*")]
    assert filecmp.cmpfiles(tmp_path / "cold", tmp_path / "warm", files, shallow=False)[1:] == ([], [])


def test_only_the_very_solids_and_tools_that_have_passed_are_not_verified_again(cache, part, monkeypatch):
    sound = evidence_of(capp.plan(part))
    assert findings(sound, remembering=True) == []
    tried, gouges = [], material._gouges
    monkeypatch.setattr(material, "_gouges", lambda evidence: tried.append(evidence) or gouges(evidence))
    assert findings(replace(sound, record=sound.record | {"quantity": 7}), remembering=True) == [] and not tried
    assert findings(sound) == [] and len(tried) == 1

    def with_each(change):
        setups = (replace(setup, operations=tuple(map(change, setup.operations))) for setup in sound.setups)
        return replace(sound, setups=tuple(setups))

    sideways = with_each(lambda one: replace(one, action=replace(one.action, direction=(1.0, 0.0, 0.0))))
    for _ in range(2):
        assert any("hidden from the tool" in fault for fault in findings(sideways, remembering=True))
    assert with_each(lambda one: replace(one, volume=sound.blank)).geometry.key != sound.geometry.key


def test_a_changed_rule_is_not_answered_from_the_cache(cache, part, tmp_path):
    shop = written(tmp_path, "shop.yaml", "rule_files: [rules.yaml]")
    for allowance in (0.2, 0.4):
        written(tmp_path, "rules.yaml", f"allowances: [{{id: ours, set: {{finish_milling: {allowance}}}}}]")
        roughing = [op for op in capp.plan(part, shop=shop).operations if op.process == "rough_mill"]
        assert max(op.allowance for op in roughing) == allowance
