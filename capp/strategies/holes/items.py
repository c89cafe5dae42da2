"""Holes as items of work, with their process sequences from each end and on each kind of machine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from capp.geometry.frames import Vector, parallel
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.need import SAME_DIAMETER
from capp.processes.sequences import with_other_tools
from capp.processes.values import Alternatives, Sequence, Target
from capp.reach.holes import Entry, Hole
from capp.shop.resources import Tool
from capp.strategies.holes.countersinks import spot_drills_that_countersink
from capp.strategies.holes.pins import with_pins
from capp.strategies.holes.targets import (
    MachineKind,
    from_raw_face,
    has_special_drill,
    needs_only_stock_tools,
    search,
    sequences_for,
    target_of,
)
from capp.strategies.holes.timing import without_approach
from capp.strategies.strategy import Strategy
from capp.strategies.work import Item, Method

_SEQUENCES_OFFERED = 4
_OTHER_TOOLS_OFFERED = 8
# An end mill that is narrower than this share of a hole is too slow to be worth sharing.
_LEAST_MILL_SHARE = 0.2
# A tool that is longer than this comes second to a far shorter one from the hole's other end.
_FAR_SIDE_IN_DIAMETERS = 15
# A shop turns the part round before it waits for a drill to be made.
_SPECIAL_DRILL_RANK = 3
# Facing may leave this much on the raw face for a later cut.
_LEFT_ON_FACE = 0.5


@dataclass(frozen=True, eq=False)
class Drilling:
    """Like holes, entered from one side, and the sequence that makes them.

    `when` is "first" for holes that are drilled from the raw face, before the milling that would make their start
    uneven; and "last" for those whose tools get at them only once the counterbores above are cut. A hole that
    `can_be_turned` has a sequence from this side with the workpiece spinning.
    """

    entries: tuple[tuple[Hole, Entry], ...]
    target: Target
    alternatives: Alternatives
    sequence: Sequence
    when: Literal["first", "usual", "last"] = "usual"
    can_be_turned: bool = False


def hole_items(strategy: Strategy, removal: Removal, brief: Brief) -> list[Item]:
    """Like holes are one item, unless the engineer has said different things about them."""
    singled_out = _named_together(brief)
    groups: dict[tuple[object, ...], list[Hole]] = {}
    for hole in removal.holes:
        ends = tuple((removal.directions.named(e.direction), target_of(hole, e, "mill", brief)) for e in hole.entries)
        levels = tuple(round(float(np.dot(e.bottom_point, e.direction)), 2) for e in hole.entries if e.drop)
        named = tuple(not names.isdisjoint(features_of_hole(hole, brief)) for names in singled_out)
        groups.setdefault((ends, levels, _on_axis(hole, removal), named), []).append(hole)
    ways = [list(_ways(holes, removal, brief)) for holes in groups.values()]
    shared = _shared_tools([way for own in ways for way in own], removal, brief)
    steps = (step for own in ways for way in own for step in way.sequence.steps)
    spotting = list(dict.fromkeys(step.tool for step in steps if step.tool and step.tool.type == "spot_drill"))
    return [
        _item(
            strategy,
            f"holes {number}",
            [one for way in own for one in _offered(way, shared, spotting, brief)],
            removal,
            brief,
        )
        for number, own in enumerate(ways)
    ]


def features_of_hole(hole: Hole, brief: Brief) -> tuple[str, ...]:
    return tuple(dict.fromkeys(brief.feature_of_face[face].id for face in hole.faces))


def _ways(holes: list[Hole], removal: Removal, brief: Brief) -> Iterator[Drilling]:
    """For each end and kind of machine, with the best sequence."""
    first = holes[0]
    kinds: tuple[MachineKind, ...] = ("mill", "lathe") if _on_axis(first, removal) else ("mill",)
    for index, entry in enumerate(first.entries):
        entries = tuple((hole, hole.entries[index]) for hole in holes)
        by_kind = {kind: sequences_for(first, entry, kind, brief, len(holes)) for kind in kinds}
        turned = by_kind["lathe"][1].sequences if "lathe" in by_kind else ()
        can_be_turned = any(map(needs_only_stock_tools, turned))
        for kind, (target, found) in by_kind.items():
            if not found.sequences:
                continue
            waits = kind == "mill" and target.depth < entry.depth + entry.stack - FIT
            yield Drilling(entries, target, found, found.sequences[0], "last" if waits else "usual", can_be_turned)
            if kind == "mill" and entry.drop and _may_go_first(first, brief):
                top = removal.survey.obstacle.top(np.array(entry.direction)) + _LEFT_ON_FACE
                raw = from_raw_face(target, top - float(np.dot(entry.bottom_point, entry.direction)))
                early = search(raw, brief)
                if drilled := tuple(one for one in early.sequences[:1] if _drills(one) and not has_special_drill(one)):
                    named = replace(drilled[0], name=f"{drilled[0].name}, before the milling around it")
                    yield Drilling(entries, raw, replace(early, sequences=(named,)), named, "first")


def _drills(sequence: Sequence) -> bool:
    return any(step.tool and step.tool.type == "drill" for step in sequence.steps)


def _may_go_first(hole: Hole, brief: Brief) -> bool:
    """A casting has no raw face that is sure to be flat, and the job may want other work done before."""
    later = {name for one in (*brief.choices.added_precedences, *brief.choices.predecessors) for name in one.after}
    return (brief.blank is None or brief.blank.given is None) and later.isdisjoint(features_of_hole(hole, brief))


def _shared_tools(ways: list[Drilling], removal: Removal, brief: Brief) -> list[Tool]:
    """What a setup may hold anyway: pinned tools, those of other holes and of countersinks, and the end mills."""
    of_holes = [step.tool for way in ways for step in way.sequence.steps if step.tool and step.tool.owned]
    mills = [tool for family in removal.survey.sizes.flat for tool in family]
    words = {
        word.casefold()
        for one in brief.choices.restrictions
        if one.resource == "tool" and one.pinned
        for word in one.words
    }
    pinned = [tool for tool in brief.shop.tools if tool.id.casefold() in words] if words else []
    return list(dict.fromkeys([*pinned, *of_holes, *spot_drills_that_countersink(brief), *mills]))


def _offered(way: Drilling, shared: list[Tool], spot_drills: list[Tool], brief: Brief) -> list[Drilling]:
    """The best sequences, and the same with other tools. A pin may ask for any sequence.

    `spot_drills` are those of all holes' best sequences. One of them may serve a whole setup, whichever drills follow.
    """
    found, target = way.alternatives, way.target
    useful = _useful(shared, way, brief) if way.when != "first" else []
    spotting = spot_drills if way.when != "first" else []
    retooled = with_other_tools(target, useful, brief.shop, brief.material, brief.rules, _OTHER_TOOLS_OFFERED, spotting)
    others = [one for one in retooled if not has_special_drill(one)]
    every, own = with_pins((*found.sequences, *others)), len(found.sequences)
    best = every[: own if brief.choices.restrictions else min(own, _SEQUENCES_OFFERED)]
    found = replace(found, sequences=every)
    return [replace(way, alternatives=found, sequence=sequence) for sequence in (*best, *every[own:])]


def _useful(shared: list[Tool], way: Drilling, brief: Brief) -> list[Tool]:
    """Shared tools that might fit. A carbide drill of about the size is added, as it may spare the spot drill.

    A shop does not leave its own system of units for that.
    """
    target, own = way.target, [step.tool for step in way.sequence.steps if step.tool]
    narrow = [tool for tool in shared if tool.type == "spot_drill" or tool.diameter < target.diameter + SAME_DIAMETER]
    mills: dict[float, list[Tool]] = {}
    for tool in narrow:
        if (
            tool.type == "end_mill"
            and tool.diameter > _LEAST_MILL_SHARE * target.diameter
            and tool.reach >= target.reach
        ):
            mills.setdefault(tool.diameter, []).append(tool)
    steel, system = (
        [tool for tool in own if tool.type == "drill" and tool.material == "hss"],
        brief.shop.preferred_system,
    )
    carbide = [
        tool
        for drill in steel
        for tool in brief.shop.tools_of("drill")
        if abs(tool.diameter - drill.diameter) <= SAME_DIAMETER
        and tool.material == "carbide"
        and tool.system in (system, drill.system)
    ]
    return [*(tool for tool in narrow if tool.type != "end_mill"), *carbide, *(alike[0] for alike in mills.values())]


def _item(strategy: Strategy, name: str, offered: list[Drilling], removal: Removal, brief: Brief) -> Item:
    holes = [hole for hole, _ in offered[0].entries]
    features = tuple(dict.fromkeys(feature for hole in holes for feature in features_of_hole(hole, brief)))
    points = np.array([hole.entries[0].middle for hole in holes])
    faces = {face: brief.part.faces[face].area for hole in holes for face in hole.faces}
    methods = _near_side_first([_method(strategy, one, removal, brief) for one in offered], holes[0].diameter)
    return Item(name, features, methods, points, faces)


def _near_side_first(methods: list[Method], diameter: float) -> tuple[Method, ...]:
    """A long drill could reach a hole in a ring through the one opposite. No shop does so to save a spot drill."""
    reaches: dict[Vector, float] = {}
    for method in methods:
        longest = max((step.tool.reach for step in method.steps if step.tool), default=0.0)
        reaches[method.direction] = min(reaches.get(method.direction, longest), longest)
    far = max(2 * min(reaches.values()), _FAR_SIDE_IN_DIAMETERS * diameter)
    return tuple(replace(one, rank=one.rank + 1) if reaches[one.direction] > far else one for one in methods)


def _method(strategy: Strategy, drilling: Drilling, removal: Removal, brief: Brief) -> Method:
    kind, steps = drilling.target.machine_kind, drilling.sequence.steps
    elsewhere = sum(step.cost for step in steps if step.machine_kind != kind)
    bought = sum(step.tool.price for step in steps if step.tool and not step.tool.owned) / brief.quantity
    direction = removal.directions.named(drilling.entries[0][1].direction)
    # A flat, or a tool that copes with a slope, is for where the hole cannot be drilled first.
    rank = drilling.sequence.rank + (kind == "mill" and drilling.when != "first" and drilling.entries[0][1].drop > 0)
    rank += _SPECIAL_DRILL_RANK * has_special_drill(drilling.sequence)
    timed = tuple(without_approach(step, brief) for step in steps)
    return Method(strategy, kind, direction, timed, drilling, money=elsewhere + bought, rank=rank)


def _on_axis(hole: Hole, removal: Removal) -> bool:
    spun, entry = removal.spun, hole.entries[0]
    return bool(
        spun and parallel(entry.direction, spun.frame.z) and spun.polar(np.array([entry.bottom_point]))[0, 0] < 0.01
    )


def _named_together(brief: Brief) -> list[set[str]]:
    """The sets of features of which the job says the same. Those that it groups into setups each stand alone."""
    choices = brief.choices
    successions = (*choices.added_precedences, *choices.removed_precedences, *choices.predecessors)
    return [
        *(set(one.features) for one in choices.restrictions),
        *({feature} for one in choices.groupings for feature in one.features),
        *(set(side) for one in successions for side in (one.before, one.after)),
    ]
