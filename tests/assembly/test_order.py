"""The order of assembly: precedence, stability, groups, and what cannot go in."""

import json
import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere, BRepPrimAPI_MakeTorus
from typer.testing import CliRunner

from capp.assembly.ordering import Task, best_order
from capp.assembly.precedence import Edge
from capp.cli.main import build_app
from capp.geometry.assembly.collider import Collider
from capp.geometry.frames import Frame, unit
from capp.geometry.solid import Solid
from tests.assembly.products import at, nut, order, planned, plate, ring, screw, write_product
from tests.shapes import box, cut, cylinder, fuse

SEEDED = settings(derandomize=True, deadline=None, database=None)


def bolted(places):
    holes = [(6.6, x) for x in places]
    plates = [("lower", plate(0, 10, holes)), ("upper", plate(10, 18, holes))]
    return [*plates, ("bolt", screw(25), *(at(x, 0, 18) for x in places)), ("nut", nut(), *map(at, places))]


@pytest.mark.parametrize(("places", "orders"), [([0], 1), ([-20, 20], 6)])
def test_two_plates_allow_one_order_with_one_bolt_and_six_with_two(tmp_path, places, orders):
    document = planned(tmp_path, bolted(places), base="lower")
    assert (document["orders"], document["problems"]) == (orders, [])
    assert order(document) == ["lower", "upper", *["bolt"] * len(places), *["nut"] * len(places)]
    assert [each["direction"][2] for each in document["sequence"][1:]] == [-1, *[-1] * len(places), *[1] * len(places)]
    # On its side the bolts stay in while the nuts go on; upside down they would fall out.
    assert (document["totals"]["turn_overs"], document["steps"][-1]["up"][2]) == (1, 0)
    assert not any(step["hold"] for step in document["steps"])
    assert (document["base"]["up"], document["base"]["raised"]) == ([0, 0, 1], 7)


def test_the_order_does_not_depend_on_how_the_product_lies(tmp_path):
    document = planned(tmp_path, [("all", bolted([-20, 20]), at(300, -70, 45, (1, 0, 0), 30))])
    assert (order(document), document["orders"], document["problems"]) == (
        ["lower", "upper", "bolt", "bolt", "nut", "nut"],
        6,
        [],
    )
    assert document["sequence"][1]["direction"] == pytest.approx([0, 0.5, -math.sqrt(0.75)], abs=1e-5)


def test_the_time_follows_the_practice_file(tmp_path):
    practice = tmp_path / "practice.yaml"
    practice.write_text(
        "seconds: {place: 10, per_kg: 0, align: 0, per_turn: 1, tighten: 4, tool_change: 6, turn_over: 5}"
    )
    # Four parts placed, five turns of the nut and its tightening, one change of tool and one turn-over.
    assert planned(tmp_path, bolted([0]), practice=practice)["totals"]["assembly_minutes"] == 1


def test_a_part_goes_in_before_what_would_block_it(tmp_path):
    case = cut(box((40, 40, 20)), box((30, 30, 20), (5, 5, 5)))
    entries = [("lid", box((40, 40, 3), (0, 0, 20))), ("case", case), ("weight", box((9, 9, 9), (10, 10, 5)))]
    document = planned(tmp_path, entries)
    assert order(document) == ["case", "weight", "lid"]
    assert {"before": "weight", "after": "lid", "reason": "path"} in document["precedence"]


def test_what_is_screwed_to_the_inside_of_a_lid_is_put_together_beforehand(tmp_path):
    case = cut(box((80, 40, 30), (-40, -20, -30)), box((70, 30, 25), (-35, -15, -25)))
    board = plate(-4, 0, [(6.6, 0)], (30, 20))
    entries = [
        ("case", case),
        ("lid", plate(0, 12, [(5, 0)])),
        ("board", board),
        ("screw", screw(12), at(0, 0, -4, (1, 0, 0), 180)),
    ]
    document = planned(tmp_path, entries, base="case")
    [group] = document["subassemblies"]
    assert [step["name"] for step in group["steps"]] == ["lid", "board", "screw"]
    assert [(each["step"], each["direction"]) for each in document["sequence"][1:]] == [(2, [0, 0, -1])] * 3
    assert document["unresolved"] == []


def test_a_part_that_would_tip_is_held_until_it_is_screwed(tmp_path):
    arm = cut(box((200, 20, 5), (-10, -10, 20)), cylinder(6.6, 99))
    document = planned(
        tmp_path,
        [("post", plate(0, 20, [(5, 0)], (20, 20))), ("arm", arm), ("screw", screw(15), at(z=25))],
        base="post",
    )
    assert [step["hold"] for step in document["steps"]] == [[], [{"name": "arm", "until_step": 3}], []]


def test_a_ball_bearing_goes_in_whole_but_its_own_balls_are_unresolved(tmp_path):
    groove = BRepPrimAPI_MakeTorus(4, 1).Shape()
    balls = [at(4 * math.cos(turn), 4 * math.sin(turn)) for turn in np.arange(5) * 2 * math.pi / 5]
    rings = [("outer", cut(ring(9, 12, -2, 2), groove)), ("inner", cut(ring(4, 7, -2, 2), groove))]
    bearing = [*rings, ("ball", BRepPrimAPI_MakeSphere(1).Shape(), *balls)]
    mounted = planned(tmp_path, [("housing", plate(-9, 2, [(12, 0, 4)])), *bearing, ("axle", cylinder(4, 50))])
    assert ([step["name"] for step in mounted["steps"]], mounted["status"]) == (
        ["housing", "bearing with outer", "axle"],
        "complete",
    )
    document = planned(tmp_path, bearing)
    assert (order(document), [each["part"] for each in document["unresolved"]]) == (["outer", "inner"], ["ball"] * 5)
    assert (document["status"], document["orders"]) == ("partial", None)


def test_a_collar_between_two_shoulders_names_what_locks_it(tmp_path):
    spool = fuse(cylinder(10, 30), cylinder(20, 5), cylinder(20, 5, (0, 0, 25)))
    document = planned(tmp_path, [("spool", spool), ("collar", ring(10, 16, 10, 15)), ("foot", plate(-5, 0))])
    [left] = document["unresolved"]
    assert (left["part"], left["blocked_by"]) == ("collar", [{"part": "spool", "occurrence": 1}])
    assert sorted(order(document)) == ["foot", "spool"]


TRIPLES = st.tuples(*[st.floats(-1, 1)] * 3).map(np.array)


@settings(SEEDED, max_examples=60)
@given(TRIPLES, TRIPLES, TRIPLES)
def test_a_path_is_blocked_just_if_the_swept_bar_meets_the_other(place, lie, way):
    """Thin bars that pass crosswise meet edge to edge, where points on their surfaces would miss."""
    direction = unit([0, 0, 1] + way / 2)
    moving = Solid.box(Frame(), np.array([-20, -0.1, -0.1]), np.array([20, 0.1, 0.1]))
    standing = Solid.box(
        Frame.along([0, 1, 0] + lie / 2, [0, 0, 20] + 5 * place * [5, 5, 1]),
        np.array([-0.1, -0.1, -20]),
        np.array([0.1, 0.1, 20]),
    )
    swept = (moving.kernel + moving.kernel.translate(tuple(200 * direction))).hull()
    expected = (swept ^ standing.kernel).volume() > 0
    assert Collider(moving.mesh).hits(Collider(standing.mesh), np.eye(4), direction) == expected


@settings(SEEDED, max_examples=15)
@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.sets(st.integers(0, 1), min_size=1), st.integers(0, 4)),
        min_size=5,
        max_size=5,
    )
)
def test_the_order_has_the_fewest_changes_of_all(drawn):
    both = frozenset((0, 1))
    tasks = [Task("a", both, both, {}), *(Task(tool, frozenset(sides), both, {}) for tool, sides, _ in drawn)]
    edges = [Edge(min(before, after - 1), after, "support") for after, (_, _, before) in enumerate(drawn, 1)]

    def cost(moves):
        return sum(
            5 * (tasks[a].tool != tasks[b].tool) + 15 * (up != next_up) for (a, up), (b, next_up) in pairwise(moves)
        )

    allowed = [
        each for each in permutations(range(6)) if all(each.index(e.before) < each.index(e.after) for e in edges)
    ]
    least = min(
        cost(zip(each, ups, strict=True)) for each in allowed for ups in product(*(tasks[move].sides for move in each))
    )
    found = best_order(tasks, edges, 2, {"tool_change": 5, "turn_over": 15, "hold": 40})
    assert tuple(move for move, _ in found.moves) in allowed
    assert all(side in tasks[move].sides for move, side in found.moves)
    assert (cost(found.moves), found.optimal) == (least, True)


def test_the_command_prints_the_order_and_is_strict_about_what_is_unresolved(tmp_path):
    def capp(entries, *words):
        path = write_product(tmp_path / "product.step", entries)
        return CliRunner().invoke(build_app("assembly"), ["assembly", str(path), "--no-plan", "--strict", *words])

    sound = capp(bolted([0]), "--base", "upper")
    assert (sound.exit_code, "is held is upper" in sound.stdout, "4 nut, along +z" in sound.stdout) == (0, True, True)
    hollow = cut(box((20, 20, 20)), box((10, 10, 10), (5, 5, 5)))
    locked = capp([("shell", hollow), ("core", box((5, 5, 5), (6, 6, 5)))], "--json")
    assert (locked.exit_code, [each["part"] for each in json.loads(locked.stdout)["unresolved"]]) == (1, ["core"])
