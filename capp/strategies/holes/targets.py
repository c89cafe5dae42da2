"""A hole from one end as a target for the backward search, and the sequences that make it."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import filterfalse
from typing import Literal

import numpy as np

from capp.geometry.cutter import ring
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.processes.demands import quality_of
from capp.processes.sequences import alternatives
from capp.processes.values import Alternatives, Sequence, Target
from capp.reach.holes import Entry, Hole
from capp.standards.threads import thread
from capp.strategies.finishes import with_demands

MachineKind = Literal["mill", "lathe"]

_COARSE_GRADE = 12
# What a bottoming tap and its chips take from a thread that is asked to run to the floor.
_BOTTOMING_PITCHES = 2.0


def target_of(hole: Hole, entry: Entry, kind: MachineKind, brief: Brief) -> Target:
    """On a mill a hole is drilled before its counterbores, and on a lathe after them and before any milling."""
    quality = quality_of(hole.faces, brief.requirements, round(hole.diameter, 4))
    feature, above = brief.feature_of_face[hole.faces[0]], entry.stack if kind == "mill" else entry.chamfer
    # No tool runs on this far.
    far = 2 * hole.diameter
    shape = Target(
        "hole",
        kind,
        diameter=round(hole.diameter, 4),
        depth=round(entry.depth + above, 3),
        reach=round(max(entry.reach, entry.depth + above), 3),
        bottom=entry.bottom,
        tip_angle=entry.tip_angle,
        tip_room=round(entry.tip_room, 2) if entry.tip_room < far else math.inf,
        ring_rooms=tuple((share, round(room, 2)) for share, room in entry.ring_rooms if room < far),
        pilot_diameter=round(entry.pilot_diameter, 3),
        blank_offset=_cored_stock(hole, entry, brief),
        feature_class=feature.feature_class,
        feature_type=feature.type,
        recess=round(above - entry.chamfer, 3),
        entry_drop=round(entry.drop, 3) if kind == "mill" else 0.0,
        elbow_room=entry.elbow_room,
    )
    target = with_demands(shape, quality, brief)
    if entry.outline and target.thread:
        tapered = thread(target.thread).taper > 0
        drawn = None if tapered else round(entry.depth + entry.chamfer - entry.outline[0][1], 3)
        is_cone = entry.outline[-1][0] > entry.outline[-2][0] + FIT
        target = replace(target, thread_length=target.thread_length or drawn, modelled_taper=tapered and is_cone)
    return target


def from_raw_face(target: Target, height: float) -> Target:
    """The same hole, drilled from a flat face that lies this far above its bottom."""
    depth = round(max(height, target.depth), 3)
    recess = round(target.recess + depth - target.depth, 3)
    return replace(target, depth=depth, reach=depth, recess=recess, entry_drop=0.0, elbow_room=math.inf)


def sequences_for(
    hole: Hole, entry: Entry, kind: MachineKind, brief: Brief, count: int = 1
) -> tuple[Target, Alternatives]:
    """With room for a holder if any tool is that long, else with room for a shank alone, once all above is cut."""
    target = replace(target_of(hole, entry, kind, brief), count=count)
    trials = [target]
    if entry.shank_reach < entry.reach or target.recess:
        depth = round(target.depth - target.recess, 3)
        drop = 0.0 if target.recess else target.entry_drop
        reach = round(max(entry.shank_reach, depth), 3)
        trials.append(replace(target, depth=depth, reach=reach, recess=0.0, entry_drop=drop))
    if _floor_is_free(hole, entry, brief):
        trials += [replace(trial, nearest_drill=True) for trial in trials]
    # An uneven start with a warning is better than a flat drill made to order.
    trials += [replace(trial, entry_drop=0.0) for trial in trials if trial.entry_drop]
    made_to_order = []
    for trial in trials:
        found = search(trial, brief)
        # Nobody bores a drill's point to match the model's, where a stock drill makes the hole.
        if entry.bottom == "cone" and _ends_with(found, "turning") and _floor_is_free(hole, entry, brief):
            drilled = search(nearest := replace(trial, nearest_drill=True), brief)
            trial, found = (nearest, drilled) if _ends_with(drilled, "drill") else (trial, found)
        if any(map(needs_only_stock_tools, found.sequences)):
            return trial, replace(found, sequences=tuple(filterfalse(has_special_drill, found.sequences)))
        made_to_order += [(trial, found)] * bool(found.sequences)
    if made_to_order:
        return min(made_to_order, key=lambda pair: has_special_drill(pair[1].sequences[0]))
    # The hole is still made as well as it can be; the plan reports the demand as unmet.
    for eased in zip(*map(_eased, trials), strict=True):
        offers = [(trial, search(one, brief).sequences) for trial, one in zip(trials, eased, strict=True)]
        for trial, sequences in sorted(offers, key=lambda offer: all(map(has_special_drill, offer[1]))):
            if sequences:
                return trial, replace(search(trial, brief), sequences=sequences)
    return target, search(target, brief)


def search(target: Target, brief: Brief) -> Alternatives:
    return alternatives(target, brief.shop, brief.material, brief.rules)


def needs_only_stock_tools(sequence: Sequence) -> bool:
    return all(step.tool.owned for step in sequence.steps if step.tool)


def has_special_drill(sequence: Sequence) -> bool:
    return any(step.tool and step.tool.type == "drill" and not step.tool.owned for step in sequence.steps)


def _ends_with(found: Alternatives, tool_type: str) -> bool:
    """Whether the best sequence's last tool is a stock one of this type."""
    last = found.sequences[0].steps[-1].tool if found.sequences else None
    return bool(last and last.owned and last.type == tool_type)


def _floor_is_free(hole: Hole, entry: Entry, brief: Brief) -> bool:
    """Nothing is demanded of the floor itself."""
    floor = set(entry.faces) - set(hole.faces)
    return all(floor.isdisjoint(one.faces) or set(hole.faces) & set(one.faces) for one in brief.requirements.stated)


def _eased(target: Target) -> list[Target]:
    """From the fewest demands dropped to all."""
    shorter = replace(target, thread_length=None)
    sized = replace(shorter, lower=None, upper=None, position_tolerance=None)
    grades = [grade for grade in (5, 6, 7, 9) if grade >= (target.grade or _COARSE_GRADE)]
    plain = replace(sized, grade=None, ra=None)
    eased = [replace(sized, grade=grade, ra=ra) for grade in grades for ra in (target.ra, None)]
    longest = target.depth - target.recess - _BOTTOMING_PITCHES * (thread(target.thread).pitch if target.thread else 0)
    bottomed = replace(target, thread_length=round(longest, 3)) if 0 < longest < (target.thread_length or 0) else target
    return [bottomed, shorter, *eased, plain, replace(plain, thread="", hardness_hrc=None)]


def _cored_stock(hole: Hole, entry: Entry, brief: Brief) -> float | None:
    """The most stock on the side of a hole that the blank already has."""
    if brief.blank is None or brief.blank.given is None:
        return None
    frame, blank = entry.frame, brief.blank.given
    axis = frame.to_world(np.outer([0.1, 0.5, 0.9], [0, 0, entry.depth]))
    if blank.contains(axis).any():
        return None
    spokes = ring(1, 12) @ frame.axes[:2]
    room = blank.rays.distance(np.repeat(axis, len(spokes), axis=0), np.tile(spokes, (len(axis), 1)))
    return round(max(hole.diameter / 2 - float(room.min()), 0.0), 2)
