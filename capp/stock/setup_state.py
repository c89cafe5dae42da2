"""One setup at work: sweeps are applied to the workpiece, and only what passes its checks becomes an operation."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from capp.geometry.frames import Frame, Vector
from capp.geometry.planar import mitred
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.blank import JAW_CLEARANCE
from capp.processes.values import Work
from capp.reach.holes import Entry, Hole
from capp.reach.tool_fit import NOISE, Action, VolumeSamples, all_pass, failing, is_noise
from capp.reach.tool_sizes import cutter_of
from capp.shop.resources import Tool
from capp.stock.entries import entry_depths
from capp.stock.workpiece import Workpiece, is_film, solid_pieces
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.gripping import grip_fault
from capp.workholding.hold import Workholding

_SAMPLES = 240
# A few points cannot tell noise from a fault, so where this share of them fails, more are tried.
_DOUBTFUL, _SAMPLES_IN_DOUBT = NOISE / 4, 1200
_MARGIN = 0.03
_ATTEMPTS = 3
_LEAST_SHARE_OF_OWN = 0.03
_MOST_GROUPS = 6
_MUCH_IN_DIAMETERS_CUBED = 15


@dataclass(frozen=True, eq=False)
class Cut:
    """An operation before it is timed. `faces` holds the area that it makes of each face, or roughs toward it."""

    process: str
    action: Action
    volume: Solid | None = None
    faces: dict[int, float] = field(default_factory=dict)
    work: Work = Work()
    allowance: float = 0.0
    holes: tuple[tuple[Hole, Entry], ...] = ()
    planned_for: tuple[str, ...] = ()
    # Further fields of the operation in plan.json, and sentences for the plan's assumptions and warnings.
    notes: Mapping[str, Any] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Piece:
    solid: Solid
    faces: dict[int, float]


@dataclass(eq=False)
class Trial:
    """A sweep tried on some stock: the `pieces` that it would take, and the stock `outside` it."""

    sweep: Solid
    stock: Solid
    rough: bool
    pieces: list[Piece]
    _outside: Solid | None

    @property
    def outside(self) -> Solid:
        self._outside = self._outside or self.stock.beyond(self.sweep)
        return self._outside


@dataclass(eq=False)
class SetupState:
    workpiece: Workpiece
    candidate: CandidateSetup
    hold: Workholding
    brief: Brief
    incoming: Solid
    work: Sequence[tuple[Any, Any]] = ()
    # Faces that must keep their stock in this setup, and those that get a semi-finishing cut.
    spared: frozenset[int] = frozenset()
    semi_finished: frozenset[int] = frozenset()
    # Holes that are made before the keyways or slits that open them.
    made_first: frozenset[str] = frozenset()
    cuts: list[Cut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _trials: list[Trial] = field(default_factory=list)

    def frame(self, direction: Vector) -> Frame:
        return Frame(x=Frame.along(direction, hints=self.workpiece.removal.frame.axes).x, z=direction)

    @cached_property
    def neck(self) -> Solid:
        """What joins the part to the strip or bar that is held. A tool from the side must leave it."""
        if self.candidate.role != "first" or not self.workpiece.blank.grip:
            return Solid()
        frame, part = self.hold.frame, self.workpiece.removal.solid
        underside, inset = part.extent(frame)[0, 2], JAW_CLEARANCE + FIT
        footprint = mitred(part.shadow(frame, high=underside + 1), -inset)
        return Solid.extrusion(frame, footprint, self.incoming.extent(frame)[0, 2], underside - inset)

    def still_holds(self) -> bool:
        workpiece = self.workpiece
        # The grip is judged just before a part-off that ends the setup.
        bar_end = [cut.volume for cut in self.cuts[-1:] if cut.process == "part_off" and cut.volume]
        stock = [workpiece.stock, *workpiece.reserved, *bar_end]
        return not grip_fault(self.hold.fixture.kind, self.hold.jaws, workpiece.removal.solid, stock)

    def tried(self, sweep: Solid, rough: bool = False, to_look: bool = False) -> Trial:
        """A sweep that is tried only `to_look` will likely be narrowed, so what it leaves is worked out on demand."""
        stock = self.workpiece.stock
        self._trials = [trial for trial in self._trials if trial.stock is stock]
        for trial in self._trials:
            if trial.sweep is sweep and trial.rough == rough:
                return trial
        self.workpiece.effort += stock.triangle_count + 3 * sweep.triangle_count
        inside, outside = (stock.within(sweep), None) if to_look else stock.split(sweep)
        self._trials.append(Trial(sweep, stock, rough, self.pieces_of(inside, rough), outside))
        return self._trials[-1]

    def pieces_of(self, solid: Solid, rough: bool = False) -> list[Piece]:
        faces_of = self.workpiece.faces_near if rough else self.workpiece.faces_under
        return [Piece(piece, faces_of(piece)) for piece in solid_pieces(solid)]

    def cut(
        self,
        sweep: Solid,
        cut: Cut,
        tools: Sequence[Tool],
        keep: Callable[[Piece], bool] = lambda piece: True,
        group: Callable[[Piece], Hashable] = lambda piece: 0,
        others_too: bool = False,
        all_or_none: bool = False,
        clears_its_way: bool = False,
    ) -> bool:
        """Take the kept pieces with the shortest of the tools that can. Each group is an operation.

        With `others_too`, the other pieces in the sweep go along with them; if the tool `clears_its_way`, they do so
        where it cannot get past them. Pieces that fail their checks stay on the workpiece.
        Returns whether all kept pieces were taken.
        """
        if sweep.is_empty:
            return True
        trial = of_all = self.tried(sweep, cut.allowance > 0)
        kept = [piece for piece in trial.pieces if keep(piece)]
        if all(is_film(piece.solid) for piece in kept):
            return True
        # A lathe cannot leave some pieces of a ring.
        all_or_none |= cut.action.turning_origin is not None and not cut.action.tips
        kept, failed = trial.pieces if others_too else kept, math.inf
        for attempt in range(1 if all_or_none else _ATTEMPTS):
            if len(kept) < len(trial.pieces):
                trial = self.tried(self.narrowed(trial.sweep, kept, cut.action.direction), trial.rough)
            if len(trial.pieces) >= failed:
                break
            is_taken, kept = self._taken(trial, cut, tools, group)
            if not is_taken and not attempt and clears_its_way and trial is not of_all:
                is_taken, _ = self._taken(of_all, cut, tools, group)
            if is_taken or not kept:
                return is_taken and not attempt
            failed = len(trial.pieces)
        return False

    def _taken(
        self, trial: Trial, cut: Cut, tools: Sequence[Tool], group: Callable[[Piece], Hashable]
    ) -> tuple[bool, list[Piece]]:
        """Whether its pieces pass their checks and are taken; and if not, those that pass."""
        for grouping in (group, lambda piece: 0):
            groups = _grouped(trial.pieces, grouping, cut.action.tool)
            chosen, passing = self._checked(groups, trial.outside, cut.action, tools)
            if chosen:
                self.cuts += (self._finished(cut, members, tool) for members, tool in zip(groups, chosen, strict=True))
                self.workpiece.leave(trial.outside)
            if chosen or len(groups) <= 1:
                break
        return bool(chosen), passing

    def take(self, volume: Solid, cut: Cut) -> bool:
        """Take a volume that was set aside, if it passes its checks."""
        pieces = self.pieces_of(volume)
        chosen, _ = self._checked([pieces], self.workpiece.stock, cut.action, [cut.action.tool])
        for tool in chosen:
            self.cuts.append(self._finished(cut, pieces, tool))
        return bool(chosen)

    def narrowed(self, sweep: Solid, pieces: Sequence[Piece], direction: Vector) -> Solid:
        """The sweep where these pieces are. Joining the others back on would leave cracks in the stock."""
        frame, prisms = self.frame(direction), []
        for piece in pieces:
            low, high = piece.solid.extent(frame)[:, 2]
            prisms.append(
                Solid.extrusion(frame, mitred(piece.solid.shadow(frame), _MARGIN), low - _MARGIN, high + _MARGIN)
            )
        return sweep & Solid.union(prisms)

    def _checked(
        self, groups: list[list[Piece]], outside: Solid, action: Action, tools: Sequence[Tool]
    ) -> tuple[list[Tool], list[Piece]]:
        """A tool for each group; or no tools, and the pieces that pass with the longest."""
        chosen: list[Tool] = []
        several = len(groups) > 1
        solids = [Solid.side_by_side([piece.solid for piece in members]) for members in groups] if several else []
        standing = (outside, self.hold.jaws)
        tops = (float((piece.solid.mesh.vertices @ action.direction).max()) for some in groups[1:] for piece in some)
        top = max([self.workpiece.obstacle(*standing).top(np.array(action.direction)), *tops])
        count = self.workpiece.scrutiny * max(_SAMPLES // len(groups), _SAMPLES // 3)
        longest = replace(action, tool=tools[-1])
        # Of the versions of a tool, the shortest has its holder lowest.
        widths = (max(tool.holder_diameter, tool.chuck_diameter or 0) for tool in tools)
        widest = replace(tools[0], holder_diameter=max(widths))
        for index, members in enumerate(groups):
            # Only a holder could strike the stock of the later groups, and only if the tool is shorter than the depth.
            depth = self._depth(members, action, top)
            later = solids[index + 1 :] if tools[0].reach < depth else []
            for number in (count, _SAMPLES_IN_DOUBT):
                samples = VolumeSamples.of([piece.solid.mesh for piece in members], number)
                near = None if several else (samples.points, replace(action, tool=widest))
                obstacle = self.workpiece.obstacle(*standing, *later, near=near)
                failed = failing(longest, samples, obstacle)
                if not is_noise(failed) or failed.sum() <= _DOUBTFUL * len(failed):
                    break
            if not is_noise(failed):
                counts = np.bincount(samples.piece, minlength=len(members))
                shares = np.bincount(samples.piece, failed, len(members)) / np.maximum(counts, 1)
                return [], [piece for piece, share in zip(members, shares, strict=True) if share <= NOISE]
            passing = (
                tool
                for tool in tools[:-1]
                if (tool.reach >= depth and cutter_of(tool).bare == cutter_of(tools[-1]).bare)
                or all_pass(replace(action, tool=tool), samples[~failed], obstacle)
            )
            chosen.append(next(passing, tools[-1]))
        return chosen, []

    def _finished(self, cut: Cut, members: list[Piece], tool: Tool) -> Cut:
        faces = dict(cut.faces)
        for piece in members:
            for face, area in piece.faces.items():
                faces[face] = faces.get(face, 0.0) + area
        volume = Solid.union(piece.solid for piece in members)
        work = replace(cut.work, volume=volume.volume)
        if not work.count:
            # A film between two meshes is no place that the tool has to enter.
            solids = [piece.solid for piece in members if piece.solid.thickness > FIT / 2] or [volume]
            work = replace(work, count=len(solids))
            if cut.action.turning_origin is None and not cut.action.tips and not work.depth:
                part = self.workpiece.removal.survey.obstacle.bodies[0]
                depths = entry_depths(solids, self.frame(cut.action.direction), tool.diameter, part)
                work = replace(work, count=len(depths), depth=sum(depths) / len(depths))
        return replace(cut, action=replace(cut.action, tool=tool), volume=volume, faces=faces, work=work)

    def _depth(self, members: list[Piece], action: Action, top: float) -> float:
        """From the top of everything down to the tool's tip: a tool that long cannot strike with its holder."""
        direction = np.array(action.direction)
        lowest = min(float((piece.solid.mesh.vertices @ direction).min()) for piece in members)
        cutter = cutter_of(action.tool)
        below = 0.0 if action.tips else max(cutter.radius, float(cutter.rise(cutter.radius)))
        return top - min([lowest - below, *(np.dot(tip, direction) for tip in action.tips)])


def _grouped(pieces: list[Piece], group: Callable[[Piece], Hashable], tool: Tool) -> list[list[Piece]]:
    """Largest first. Crumbs, and the groups beyond a few, are no operations of their own and go with the last."""
    groups: dict[Hashable, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(group(piece), []).append(piece)
    sized = sorted(groups.values(), key=lambda members: -round(sum(piece.solid.volume for piece in members), 3))
    volumes = [sum(piece.solid.volume for piece in members) for members in sized]
    least = _LEAST_SHARE_OF_OWN * min(sum(volumes), _MUCH_IN_DIAMETERS_CUBED * tool.diameter**3)
    kept = min(max(sum(volume > least for volume in volumes), 1), _MOST_GROUPS)
    return [*sized[: kept - 1], [piece for members in sized[kept - 1 :] for piece in members]]
