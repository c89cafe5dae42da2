"""The operations of a chucking. Each sweeps a region of (radius, z) about the axis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from capp.geometry.frames import Frame, vector
from capp.geometry.planar import Region, merged
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.processes.values import Work
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of, longer_versions
from capp.sequencing.operations import AFTER_TAILSTOCK, NEXT_TOOL, Phase, PlannedOperation
from capp.stock.setup_state import Cut, SetupState
from capp.strategies.holes.sweeps import drill_sweep
from capp.strategies.turning.regions import Chucked, skin_on
from capp.strategies.turning.sweeps import PassGroup, groups_of, region_of
from capp.strategies.turning.tooling import Turret
from capp.strategies.work import Assignment

# A finishing cut through thicker stock than this is not made: its roughing has failed.
_HEAVIEST_FINISH = 1.3
_FINISHING = ("finish_turn", "finish_bore_turn", "semi_finish_turn")


@dataclass(frozen=True, eq=False, kw_only=True)
class _OnAxis(PlannedOperation):
    frame: Frame
    work: Work
    remarks: tuple[str, ...] = ()

    takes_bulk = True

    def planned_cut(self, **action: Any) -> Cut:
        at_work = Action(self.tool, self.direction, self.frame.origin, **action)
        return Cut(self.process, at_work, work=self.work, allowance=self.offset, remarks=self.remarks)


@dataclass(frozen=True, eq=False, kw_only=True)
class TurningOperation(_OnAxis):
    region: Region

    def cut(self, state: SetupState) -> bool:
        if self.tool.use == "inside_groove" and self._is_shut_out(state):
            return False
        sweep = Solid.revolution(self.frame, self.region)
        if self.process in _FINISHING and not sweep.is_empty:
            pieces = state.tried(sweep, self.offset > 0).pieces
            if any(piece.solid.thickness > _HEAVIEST_FINISH for piece in pieces):
                return False
        before = len(state.cuts)
        whole = state.cut(sweep, self.planned_cut(), [self.tool], others_too=True)
        state.cuts[before:] = [replace(cut, work=self._work_in(cut)) for cut in state.cuts[before:]]
        return whole

    def _work_in(self, cut: Cut) -> Work:
        """A skin is cut along its length, which is half the way round its section."""
        if cut.volume is None or self.process not in (*_FINISHING, "face_turn", "groove_turn"):
            return cut.work
        mesh = cut.volume.mesh
        radii = np.hypot(*self.frame.to_local(mesh.corners)[..., :2].T)
        if self.process == "face_turn":
            return replace(cut.work, diameter=2 * float(radii.max()))
        length = float((mesh.areas / (2 * np.pi * np.maximum(radii.mean(axis=0), FIT))).sum()) / 2
        work = replace(cut.work, diameter=float(mesh.areas.sum()) / (2 * np.pi * length))
        return work if self.process == "groove_turn" else replace(work, depth=length)

    def _is_shut_out(self, state: SetupState) -> bool:
        """Whether stock still lies across the bore, through which the tool must come."""
        stock = state.workpiece.stock
        if self.region.is_empty or stock.is_empty:
            return False
        start = self.frame.to_world([[FIT, 0, self.region.centroid.y]])
        return bool(np.isfinite(stock.rays.distance(start, self.frame.axes[2])).any())

    @property
    def inputs(self) -> object:
        return [getattr(self, one.name) for one in fields(self) if one.name != "region"], self.region.wkb


@dataclass(frozen=True, eq=False, kw_only=True)
class PilotOperation(_OnAxis):
    """A drill on the axis, down to the height `tip`."""

    tip: float
    top: float

    def cut(self, state: SetupState) -> bool:
        sweep = drill_sweep(self.frame, self.tool.diameter / 2, cutter_of(self.tool).flank_slope, self.tip, self.top)
        cut = self.planned_cut(tips=(vector(self.frame.to_world([0, 0, self.tip])),))
        return state.cut(sweep, cut, longer_versions(self.tool, state.brief.shop))


@dataclass(frozen=True, eq=False, kw_only=True)
class UnmodelledOperation(_OnAxis):
    """A centre hole in a stub, or a thread on `faces` whose flanks the model does not show. It has no volume."""

    faces: tuple[int, ...]

    takes_bulk = False

    def cut(self, state: SetupState) -> bool:
        rows = np.flatnonzero(np.isin(state.workpiece.removal.survey.samples.face, self.faces))
        if self.faces and len(state.workpiece.uncut(rows)) == len(rows):
            return False
        state.cuts.append(replace(self.planned_cut(), faces=dict.fromkeys(self.faces, 0.0)))
        return True


def turning_operations(state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
    candidate, removal, hold = state.candidate, state.workpiece.removal, state.hold
    assert removal.spun and candidate.chucking
    spun, support = removal.spun.about(candidate.chucking.offset).toward(candidate.mount), candidate.chucking.support
    jaws = float(hold.jaws.extent(spun.frame)[1, 2])
    chucked = Chucked(spun, jaws, state.workpiece.blank, candidate.role == "first", support, hold.in_bore)
    turret = Turret(state.brief, spun, candidate.machine)
    spared = skin_on([f for f in sorted(state.spared) if spun.round_faces[f]], removal.part, spun, turret.allowance)
    for group in groups_of(work):
        shared: dict[str, Any] = {
            "process": group.process,
            "tool": group.tool,
            "direction": candidate.mount,
            "features": group.features,
            "stage": _stage(group, state) + AFTER_TAILSTOCK * (hold.tailstock and group.needs_free_end),
            "offset": group.offset,
            "phase": Phase.PARTING if group.place == "bar_end" else Phase.TURNING,
            "frame": spun.frame,
            "work": _work(group),
            "remarks": _remarks(group, state),
        }
        if group.place == "pilot":
            yield PilotOperation(**shared, tip=group.tip, top=chucked.extent[2] + 1)
        elif group.place in ("centre", "thread"):
            yield UnmodelledOperation(**shared, faces=group.faces)
        else:
            region = region_of(group, chucked, turret)
            yield TurningOperation(**shared, region=merged([region - spared]) if group.place == "profile" else region)


def _work(group: PassGroup) -> Work:
    """The simulation adds the volume. Without a count, it takes that of the pieces: a blade enters each groove."""
    if group.place not in ("profile", "end"):
        return group.timed[0][0]
    return Work(count=int(group.process != "groove_turn"), diameter=group.diameter)


def _stage(group: PassGroup, state: SetupState) -> float:
    stage = state.brief.rules.stage
    if group.place == "centre":
        return min(stage("face_turn"), stage("rough_turn")) - 2 * NEXT_TOOL
    if group.place == "end" and group.offset:
        return stage("face_turn") - NEXT_TOOL
    if group.place == "pilot":
        # The widest drill goes first, so that the narrower ones start from its point.
        return stage(group.process) - NEXT_TOOL * group.tool.diameter / (1 + group.tool.diameter)
    if group.process == "rough_turn":
        zone = next(iter(group.zones))
        return stage(group.process) + NEXT_TOOL * (zone.dips + zone.backward)
    # From the stout bar or the wide blade to the slender one.
    return stage(group.process) + NEXT_TOOL / (1 + (group.tool.width or group.tool.diameter))


def _remarks(group: PassGroup, state: SetupState) -> tuple[str, ...]:
    if group.place == "bar_end" and not group.offset:
        return (f"{', '.join(group.features)} is left as parted off, and its pip or burr is taken off by hand.",)
    return ()
