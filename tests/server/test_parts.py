"""Parts, edits, jobs and plans, through the API of a running server."""

import json

import pytest

from tests.server.support import EXAMPLES, PLATE
from tests.shapes import box, cut, cylinder, write_step


def sizes(revision, view):
    return {feature["id"]: feature["sizes"] for feature in revision["facts"]["views"][view]}


def test_an_edit_in_the_manufacturing_view_shows_in_the_design_view_and_a_broken_constraint_stores_nothing(client):
    part = client.stored("parts", "boss_block.yaml", (EXAMPLES / "boss_block.yaml").read_bytes())["id"]
    plan = client.done(f"parts/{part}/plans", step=False)
    assert not plan["stale"]

    def deeper(by, base):
        change = {"target": "around_boss.depth", "value": by, "relative": True}
        return client.post(
            f"/api/parts/{part}/edits", json={"base": base, "view": "manufacturing", "changes": [change]}
        )

    # The step is 10 deep in a blank of 30. At 20, the plate would be 10 thick, and it must have 12.
    before = client.read(f"parts/{part}")
    refused = deeper(10, 1)
    assert refused.status_code == 422 and "plate" in refused.json()["reasons"][0]
    assert client.read(f"parts/{part}") == before

    revision = deeper(2, 1).json()
    assert sizes(revision, "manufacturing")["around_boss"]["depth"] == "12"
    assert (sizes(revision, "design")["base"]["size[2]"], sizes(revision, "design")["boss"]["height"]) == ("18", "12")
    assert client.read(f"plans/{plan['id']}")["stale"]

    second = deeper(1, 1)
    assert second.status_code == 409 and "+  boss_height: 12" in second.json()["difference"]
    assert client.read(f"parts/{part}")["version"] == 2


def test_a_valid_design_that_the_shop_cannot_make_is_stored_only_on_demand(client):
    part = client.stored("parts", "plate.yaml", PLATE)["id"]
    sharp = PLATE + "  - {id: well, type: pocket, face: base.top, at: [12, 0], size: [10, 10], depth: 4}\n"
    refused = client.upload(f"parts/{part}/revisions", "plate.yaml", sharp, base=1).json()
    assert refused["can_override"] and "corner" in refused["reasons"][0]
    assert client.stored(f"parts/{part}/revisions", "plate.yaml", sharp, base=1, allow_partial=True)["version"] == 2


def test_a_job_is_stored_only_with_its_plan_follows_a_revision_and_is_undone(client, tmp_path):
    def model(*holes):
        plate = cut(box((40, 30, 10)), *(cylinder(diameter, 20, (x, 15, -5)) for diameter, x in holes))
        return write_step(plate, tmp_path / "plate.step").read_bytes()

    def planned(plan):
        document = json.loads(client.get(f"/api/tasks/{plan['id']}/files/plan.json").content)
        holes = {each["parameters"]["diameter"]: each["id"] for each in document["features"] if each["class"] == "hole"}
        reamers = [
            each["tool"] for setup in document["setups"] for each in setup["operations"] if each["process"] == "ream"
        ]
        return holes, sorted(tool["diameter"] for tool in reamers)

    def again(plan, select, fit):
        return client.ended(
            client.send_json(f"plans/{plan['id']}/again", add={"requirements": [{"select": select, "fit": fit}]})
        )

    part = client.stored("parts", "plate.step", model((6, 30)))["id"]
    plain = client.done(f"parts/{part}/plans", step=False, quantity=5)
    hole = planned(plain)[0][6]
    assert again(plain, hole, "Q7")["error"].startswith(f"in “select: {hole}, fit: Q7”: ")
    assert client.read(f"parts/{part}/job")["version"] == 1
    fitted = again(plain, hole, "H7")
    assert (planned(fitted)[1], fitted["quantity"], fitted["changes"]["totals"]["cost_per_piece"] > 0) == ([6], 5, True)
    late = client.post(f"/api/plans/{plain['id']}/again", json={"add": f"choices: [{{skip: {hole}}}]"})
    assert late.status_code == 409 and "fit: H7" in late.json()["difference"]

    # The new hole takes the id that the fitted one had.
    client.stored(f"parts/{part}/revisions", "plate.step", model((6, 30), (4, 10)), base=1)
    revised = client.done(f"plans/{fitted['id']}/again")
    assert planned(revised)[0][4] == hole and planned(revised)[1] == [6]
    both = again(revised, hole, "H7")
    assert planned(both)[1] == [4, 6]

    for expected in (revised, fitted, plain):
        both = client.done(f"plans/{both['id']}/undo")
        assert (both["totals"], both["stale"]) == (expected["totals"], False)
    assert both["undo"] is None and len(client.read(f"parts/{part}")["revisions"]) == 3


def test_a_part_is_renamed_and_archived_with_a_record_and_keeps_its_revisions(client):
    def listed(**query):
        return [each["id"] for each in client.read("parts", **query)["parts"]]

    part, other = (client.stored("parts", "plate.yaml", PLATE, name=name)["id"] for name in ("Cover", "Base"))
    taken = client.patch(f"/api/parts/{part}", json={"name": "base", "archived": True})
    assert taken.status_code == 409 and client.patch(f"/api/parts/{part}", json={"name": " "}).status_code == 422
    assert listed(search="cover") == [part]

    filed = client.ok("PATCH", f"parts/{part}", json={"name": "Lid", "archived": True})
    assert [each["note"] for each in filed["filings"]] == ["Archived", "Renamed from “Cover” to “Lid”"]
    assert (filed["name"], filed["version"]) == ("Lid", 1)
    assert (listed(search="lid"), listed(search="lid", archived=True), listed(name="cover")) == ([], [part], [part])

    client.ok("PATCH", f"parts/{other}", json={"name": "Cover"})
    client.stored(f"parts/{part}/revisions", "plate.yaml", PLATE + "# Thinner soon\n", base=1, allow_partial=True)
    assert (listed(search="lid"), listed(name="cover")) == ([part], [other])


@pytest.mark.parametrize(
    ("name", "content", "job", "said"),
    [
        ("notes.step", "no model", "", "notes.step"),
        ("plate.yaml", PLATE.replace("base.top", "bse.top"), "", "bse"),
        ("plate.yaml", PLATE, "requirements: [{select: nothing, fit: H7}]", "job.yaml: line 1"),
        ("plate.yaml", PLATE, "blank: ../../capp.sqlite", "reads none of its own files"),
    ],
    ids=["no model", "invalid part", "unknown feature", "file of the server"],
)
def test_bad_input_is_named_and_stores_nothing(client, server, name, content, job, said):
    refused = client.upload("parts", name, content, *[("job", "job.yaml", job)] * bool(job), name="never stored")
    assert refused.status_code == 422 and said in refused.json()["error"] and str(server.data) not in refused.text
    assert client.read("parts", name="never stored")["total"] == 0


def test_an_assembly_is_planned_with_its_parts_and_may_name_only_its_own_files(client):
    stack = "parts: {lower: lower.yaml, upper: upper.yaml}\nconnections:\n"
    stack += "  - {type: plane_contact, between: [upper.base.bottom, lower.base.top]}\n"
    members = [
        ("others", "lower.yaml", PLATE),
        ("others", "upper.yaml", PLATE.replace("thickness: 10", "thickness: 5")),
    ]
    outside = stack.replace("lower.yaml", str(EXAMPLES / "boss_block.yaml"))
    assert client.upload("parts", "stack.yaml", outside, *members).status_code == 422

    part = client.stored("parts", "stack.yaml", stack, *members)
    assert (part["facts"]["form"], part["facts"]["size"]) == ("assembly", [40, 30, 15])
    plan = client.done(f"parts/{part['id']}/plans", buy=["upper"], step=False)
    files = client.unzipped(f"plans/{plan['id']}/files.zip")
    assert plan["totals"]["not_costed"] == ["upper"]
    assert plan["totals"]["made_cost"] == round(
        json.loads(files["plans/lower/plan.json"])["totals"]["cost_per_piece"], 2
    )
