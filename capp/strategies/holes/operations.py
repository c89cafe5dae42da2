"""The operations on holes. Holes that one tool makes from one side share an operation."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.cutter import Approach
from capp.geometry.frames import Frame, vector
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.processes.formulas import point_length
from capp.processes.values import Work
from capp.reach.drilled import circle
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of, longer_versions
from capp.sequencing.operations import AFTER_TAILSTOCK, Phase, PlannedOperation
from capp.shop.resources import Tool
from capp.standards.threads import thread
from capp.stock.setup_state import Cut, SetupState
from capp.strategies.holes.notes import with_notes
from capp.strategies.holes.steps import HoleStep
from capp.strategies.holes.sweeps import sweep_of, tip_height

_ENLARGING = ("reamer", "boring", "tap", "thread_mill", "hone")
_PLUNGING = ("drill", "reamer", "tap")
# A tool stops this far from a fixture under the hole.
_CLEAR_OF_FIXTURE = 0.2
# For each millimetre of diameter: an order among coaxial holes that stays far within one step of the stages.
_BY_DIAMETER = 1e-7


@dataclass(frozen=True, eq=False, kw_only=True)
class HoleOperation(PlannedOperation):
    members: tuple[HoleStep, ...]
    turned: bool

    tried_again = True

    def cut(self, state: SetupState) -> bool:
        """A second try leaves out the holes that the first has made."""
        made = {hole for cut in state.cuts if self._is_own(cut) for hole, _ in cut.holes}
        waiting = [one for one in self.members if one.hole not in made]
        members = [_clear_of_fixture(one, state) for one in waiting if self._can_enter(one, state)]
        cutting, marking = ([one for one in members if one.has_volume == has] for has in (True, False))
        before = len(state.cuts)
        whole = self._take(cutting, state) if cutting else True
        cut = state.cuts.pop() if len(state.cuts) > before else None
        done = _with_volume_in(cut.volume, cutting) if cut and cut.volume else []
        if whole and self.tool.type == "hone" and not cut:
            marking = cutting
        if marking:
            tool, entered = self._stands_free(marking, cut.action.tool if cut else self.tool, state)
            cut = cut or Cut(self.process, self._action(entered, tool))
            cut, done = replace(cut, action=replace(cut.action, tool=tool)), [*done, *entered]
            whole &= len(entered) == len(marking)
        if cut and done:
            state.cuts.append(self._described(cut, done, state))
        elif cut and cut.volume:
            state.cuts.append(cut)  # It took stock from above the holes alone.
        return whole and len(members) == len(waiting)

    def split(self, features: Collection[str], state: SetupState) -> Sequence[PlannedOperation]:
        own = [one for one in self.members if not set(one.features).isdisjoint(features)]
        others = [one for one in self.members if one not in own]
        return [_operation(members, state) for members in (others, own) if members]

    @property
    def inputs(self) -> object:
        return self.turned, [one.without_price for one in self.members]

    def _is_own(self, cut: Cut) -> bool:
        return (cut.process, cut.action.tool.diameter) == (self.process, self.tool.diameter)

    def _can_enter(self, one: HoleStep, state: SetupState) -> bool:
        """A tool that only enlarges a hole waits for it, should the drill have failed."""
        return self.tool.type not in _ENLARGING or not state.workpiece.stock.contains(one.entry.middle[None])[0]

    def _action(self, members: list[HoleStep], tool: Tool) -> Action:
        tips = (vector(one.entry.frame.to_world([0, 0, tip_height(one)])) for one in members)
        misfits = [_misfit(one) for one in members]
        return Action(
            tool,
            self.direction,
            turning_origin=self.members[0].entry.bottom_point if self.turned else None,
            tips=tuple(tips) if tool.type in _PLUNGING else (),
            oversize=round(min(misfits) if any(map(_is_undersize, members)) else max([0.0, *misfits]), 4),
        )

    def _take(self, members: list[HoleStep], state: SetupState) -> bool:
        top = state.workpiece.blank.solid.rays.top(np.array(self.direction)) + 1
        cut = Cut(self.process, self._action(members, self.tool), allowance=max(self.offset, 0.0))
        sweep = Solid.union(sweep_of(one, top) for one in members)
        return state.cut(sweep, cut, longer_versions(self.tool, state.brief.shop))

    def _stands_free(self, members: list[HoleStep], tool: Tool, state: SetupState) -> tuple[Tool, list[HoleStep]]:
        """For steps without a volume: the shortest version of the tool that gets at most holes, and those holes."""
        obstacle, direction = state.workpiece.obstacle(state.workpiece.stock, state.hold.jaws), np.array(self.direction)
        bottoms = np.array([one.entry.bottom_point for one in members])
        if tool.type == "spot_drill":
            lifts, radius = np.maximum(obstacle.height(bottoms, direction), 0), tool.diameter / 2
        else:
            lifts = np.array([one.end + FIT for one in members])
            radius = min(
                tool.diameter / 2, *(min(one.hole.core, one.hole.diameter - 2 * one.stock) / 2 - FIT for one in members)
            )
        tips, outward = bottoms + lifts[:, None] * direction, np.tile(Frame.along(direction).x, (len(members), 1))
        best: tuple[Tool, list[HoleStep]] = tool, []
        for version in longer_versions(tool, state.brief.shop):
            free = Approach(obstacle, replace(cutter_of(version), radius=radius), direction, FIT).fits(tips, outward)
            if free.sum() > len(best[1]):
                best = version, [one for one, fits in zip(members, free, strict=True) if fits]
            if free.all():
                break
        return best

    def _drilled_length(self, cut: Cut, made: list[HoleStep]) -> float:
        """On a lathe a drill may start far above its hole, in a wide bore that is turned afterwards."""
        if not (self.turned and self.tool.type == "drill" and cut.volume and len(made) == 1):
            return 0.0
        return float(np.ptp(cut.volume.mesh.vertices @ self.direction)) - point_length(
            self.tool.diameter, self.tool.tip_angle
        )

    def _described(self, cut: Cut, made: list[HoleStep], state: SetupState) -> Cut:
        first = made[0]
        wanted = thread(first.target.thread) if first.threads else None
        diameters = [wanted.major if wanted else one.hole.diameter - 2 * max(one.step.offset, 0) for one in made]
        work = Work(
            volume=0.0 if wanted else cut.work.volume,
            wall_area=sum(np.pi * size * one.entry.depth for size, one in zip(diameters, made, strict=True)),
            depth=max(float(np.mean([one.step.depth for one in made])), self._drilled_length(cut, made)),
            count=len(made),
            diameter=first.hole.diameter if self.tool.type == "spot_drill" else float(np.mean(diameters)),
            pitch=wanted.pitch if wanted else 0.0,
        )
        described = replace(
            cut,
            action=self._action(made, cut.action.tool),
            faces={face: cut.faces.get(face, 0.0) for face in sorted({f for one in made for f in one.entry.faces})},
            work=work,
            holes=tuple((one.hole, one.entry) for one in made),
            planned_for=tuple(dict.fromkeys(feature for one in made for feature in one.features)),
        )
        return with_notes(described, made, state)


def hole_operations(steps: Sequence[HoleStep], state: SetupState) -> list[PlannedOperation]:
    """Holes that the job puts in an order share operations only with those on the same side of each such choice."""
    choices = state.brief.choices.added_precedences
    groups: dict[tuple[object, ...], list[HoleStep]] = {}
    for one in steps:
        sides = tuple(
            not set(one.features).isdisjoint(side) for choice in choices for side in (choice.before, choice.after)
        )
        cutting = (
            one.step.process,
            one.tool.id,
            _leaves_allowance(one),
            _is_undersize(one),
            one.threads and one.target.thread,
        )
        groups.setdefault((cutting, one.direction, one.stage, one.target.machine_kind, sides), []).append(one)
    return [_operation(members, state) for members in groups.values()]


def _operation(members: list[HoleStep], state: SetupState) -> HoleOperation:
    first = members[0]
    turned = first.target.machine_kind == "lathe" and state.candidate.machine.kind == "lathe"
    # Of coaxial holes the widest goes first on a lathe, and the narrowest on a mill.
    stage = first.stage + (-1 if turned else 1) * _BY_DIAMETER * first.hole.diameter * (first.entry.pilot_diameter > 0)
    return HoleOperation(
        process=first.step.process,
        tool=first.tool,
        direction=first.direction,
        features=tuple(dict.fromkeys(feature for one in members for feature in one.features)),
        stage=stage + AFTER_TAILSTOCK * (turned and state.hold.tailstock),
        offset=min(one.step.offset for one in members),
        phase=Phase.TURNING if turned else Phase.MILLING,
        members=tuple(members),
        turned=turned,
    )


def _leaves_allowance(one: HoleStep) -> bool:
    """A tap drill's work is the same however the model draws the thread."""
    return one.step.offset > FIT and not (one.target.thread and one.tool.type == "drill")


def _misfit(one: HoleStep) -> float:
    """How much wider than the modelled hole the tool cuts, on the radius."""
    if one.threads or one.step.offset > FIT:
        return 0.0
    is_sized = one.tool.type in _PLUNGING
    return (one.tool.diameter - one.hole.diameter) / 2 * is_sized + one.hole.out_of_round


def _is_undersize(one: HoleStep) -> bool:
    return _misfit(one) < -FIT / 2


def _clear_of_fixture(one: HoleStep, state: SetupState) -> HoleStep:
    """Beyond a through hole, a tool goes no further than the fixture lets it."""
    if one.entry.bottom != "through" or one.end >= 0:
        return one
    frame, radius = one.entry.frame, max(one.hole.widest, one.tool.diameter) / 2
    origins = np.vstack([circle(frame, radius, FIT, 8), circle(frame, 0.0, FIT, 1)])
    gap = float(state.hold.jaws.rays.distance(origins, -np.array(frame.z)).min()) - FIT
    point = one.end - tip_height(one)
    # A tap or reamer stays above the shoulder of the drill before it.
    room = gap - _CLEAR_OF_FIXTURE - (point if not one.step.lead else radius)
    return replace(one, step=replace(one.step, depth=min(one.step.depth, one.target.depth + max(room, 0.0))))


def _with_volume_in(volume: Solid, members: list[HoleStep]) -> list[HoleStep]:
    frame = Frame.along(members[0].entry.direction)
    corners = frame.to_local(volume.mesh.vertices)
    corners = corners[np.argsort(corners[:, 0], kind="stable")]
    across, found = np.ascontiguousarray(corners[:, 0]), []
    for one in members:
        bottom, radius = frame.to_local(one.entry.bottom_point), one.hole.widest / 2 + FIT
        x, y, z = (corners[slice(*np.searchsorted(across, bottom[0] + np.array([-radius, radius])))] - bottom).T
        highest = one.target.depth if one.starts else one.entry.depth
        if ((np.hypot(x, y) < radius) & (z < highest + FIT) & (z > min(tip_height(one), 0) - one.hole.diameter)).any():
            found.append(one)
    return found
