"""Further cuts for the stock that the chosen operations have left, in whichever setup gets at it.

The optimiser knows the part by its sample points, and not the stock or the jaws. What it missed is known exactly once
all setups have run. Such a piece has stood throughout, so a cut for it fits at the end of any setup.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Vector
from capp.geometry.solid import Solid
from capp.inputs import Brief
from capp.processes.values import Step, Work
from capp.reach.remnants import MOST_OF_IT, Remnant
from capp.shop.resources import Tool
from capp.simulation.leftovers import remnants_of
from capp.simulation.machining import Machining
from capp.simulation.operation_cache import run_operations
from capp.simulation.remnant_tools import RemnantTools
from capp.simulation.setup_run import SetupRun
from capp.stock.setup_state import SetupState
from capp.stock.workpiece import solid_pieces
from capp.strategies.slope_steps import STEEP, timed_step
from capp.strategies.surfacing.skin import RemnantOperation
from capp.strategies.surfacing.strategy import Surfacing
from capp.strategies.work import Item, Method
from capp.workholding.candidate_setup import CandidateSetup

# What one cut leaves may be open from another side.
_PASSES = 3
_MOST_PIECES = 40
# A lump on this share of the part's surface is worth a cut from each of two sides.
_LARGE = 1e-3
# Of the triangles of the stock that the cuts are checked against: about a minute.
_MOST_EFFORT = 10_000_000
_REASON = "the other operations leave stock here, and this mill gets at most of it"


@dataclass(frozen=True)
class _Way:
    """`setup` counts the setups from 0."""

    setup: int
    direction: Vector
    tool: Tool
    process: str


def with_remnants_cut(machining: Machining, brief: Brief, setups: Sequence[int]) -> Machining:
    """In the setups of these numbers, which count from 0."""
    tried: set[tuple[_Way, frozenset[int]]] = set()
    out_of_reach: set[tuple[float, frozenset[int]]] = set()
    effort = 0
    for _ in range(_PASSES):
        remnants = free_remnants(machining, brief)[:_MOST_PIECES]
        ends = {number: _SetupEnd(machining, number, brief) for number in setups}
        chosen: dict[_Way, list[Remnant]] = {}
        for remnant in remnants:
            if remnant.key in out_of_reach:
                continue
            ways = (way for end in ends.values() for way in end.ways_to(remnant, list(chosen)))
            untried = [(rank, way) for rank, way in ways if (way, remnant.faces) not in tried]
            if untried:
                chosen.setdefault(min(untried, key=lambda ranked: ranked[0])[1], []).append(remnant)
            else:
                out_of_reach.add(remnant.key)
        if not chosen:
            break
        # In running order, so that no cut changes the later stock of one that follows.
        for way in sorted(chosen, key=lambda way: (way.setup, -way.tool.diameter)):
            effort += ends[way.setup].later_stock.triangle_count + 3 * machining.workpiece.stock.triangle_count
            if effort > _MOST_EFFORT:
                return machining
            tried |= {(way, remnant.faces) for remnant in chosen[way]}
            machining = _cut(machining, way, chosen[way], ends[way.setup].later_stock, brief)
    return machining


def free_remnants(machining: Machining, brief: Brief) -> list[Remnant]:
    """Those that may be cut without the optimiser, largest first."""
    return [_weighed(one, brief) for one in remnants_of(machining, brief) if _is_free(one, brief)]


def _weighed(remnant: Remnant, brief: Brief) -> Remnant:
    is_large = remnant.is_lump and remnant.area > _LARGE * brief.part.mesh.areas.sum()
    return replace(remnant, least_share=MOST_OF_IT / 2) if is_large else remnant


def _is_free(remnant: Remnant, brief: Brief) -> bool:
    """Where the job says how or when a face is made, only the optimiser may decide on it."""
    features = {brief.feature_of_face[face].id for face in remnant.faces}
    return features.isdisjoint(brief.choices.bound_features) and remnant.faces.isdisjoint(brief.skipped_faces)


@dataclass(eq=False)
class _SetupEnd:
    """A setup when its work is done, but before the part is cut from its bar or frame."""

    machining: Machining
    number: int
    brief: Brief

    @property
    def run(self) -> SetupRun:
        return self.machining.setups[self.number]

    @property
    def place(self) -> int:
        return next((n for n, cut in enumerate(self.run.cuts) if cut.process == "part_off"), len(self.run.cuts))

    @cached_property
    def later_stock(self) -> Solid:
        later = (cut for run in self.machining.setups[self.number + 1 :] for cut in run.cuts)
        return Solid.side_by_side([cut.volume for cut in (*self.run.cuts[self.place :], *later) if cut.volume])

    @cached_property
    def obstacle(self) -> Obstacle:
        return self.machining.workpiece.obstacle(self.later_stock, self.run.hold.jaws)

    def ways_to(self, remnant: Remnant, chosen: list[_Way]) -> Iterator[tuple[tuple[float, float], _Way]]:
        """Each with its rank: the more of the piece it takes the better, and then the quicker."""
        others = (run for run in self.machining.setups if run is not self.run)
        if not may_cut(remnant, self.run.candidate, others, self.brief):
            return
        candidate, tools = self.run.candidate, RemnantTools(self.machining, self.obstacle, self.brief)
        own = [way for way in chosen if way.setup == self.number]
        loaded = {cut.action.tool for cut in self.run.cuts} | {way.tool for way in own}
        is_full = len(loaded) >= candidate.machine.magazine
        used = [*(way.direction for way in own), *(cut.action.direction for cut in self.run.cuts)]
        for direction in tools.directions(remnant, used, partial(candidate.accepts, "mill")):
            for tool, process, share in tools.tools(remnant, direction, loaded, is_full):
                way = _Way(self.number, direction, tool, process)
                # A further direction counts as much as a further tool.
                changes = (tool not in loaded) + (direction not in used)
                minutes = changes * self.brief.tool_minutes(candidate.machine)
                yield (-round(share, 1), minutes + _step(way, remnant, self.brief).minutes), way


def may_cut(remnant: Remnant, candidate: CandidateSetup, others: Iterable[SetupRun], brief: Brief) -> bool:
    """A face with a close tolerance is not touched again if one of the other setups has made it."""
    if candidate.role == "finish" or candidate.end_covered:
        return False
    demanded = remnant.faces & brief.faces_without_steps
    return not any(demanded.intersection(cut.faces) for run in others for cut in run.cuts if not cut.allowance)


def _step(way: _Way, remnant: Remnant, brief: Brief) -> Step:
    work = Work(volume=remnant.solid.volume, slope_area=remnant.area)
    if way.process == "rest_mill" or np.mean(np.abs(remnant.normals @ way.direction) < STEEP) > 0.5:
        work = replace(work, slope_area=0.0, wall_area=remnant.area)
    return timed_step(way.process, way.tool, work, _REASON, brief)


def _cut(machining: Machining, way: _Way, remnants: list[Remnant], later_stock: Solid, brief: Brief) -> Machining:
    end, workpiece = _SetupEnd(machining, way.setup, brief), machining.workpiece.copy()
    workpiece.reserved = [later_stock]
    run, faces = end.run, frozenset(face for one in remnants for face in one.faces)
    state = SetupState(workpiece, run.candidate, run.hold, brief, run.incoming)
    features = tuple(sorted({brief.feature_of_face[face].id for face in faces}))
    operation = RemnantOperation(
        process=way.process, tool=way.tool, direction=way.direction, features=features, stage=0, faces=faces
    )
    run_operations(state, [operation])
    if not state.cuts or not state.still_holds():
        return machining
    workpiece.reserved = []
    taken = Solid.side_by_side([piece for cut in state.cuts if cut.volume for piece in solid_pieces(cut.volume)])
    cuts = (*run.cuts[: end.place], *state.cuts, *run.cuts[end.place :])
    setups = (
        *machining.setups[: way.setup],
        replace(run, cuts=cuts, work=(*run.work, *(_as_work(way, one, brief) for one in remnants))),
        *(replace(later, incoming=later.incoming - taken) for later in machining.setups[way.setup + 1 :]),
    )
    return replace(machining, setups=setups, workpiece=workpiece)


def _as_work(way: _Way, remnant: Remnant, brief: Brief) -> tuple[Item, Method]:
    """So that the plan gives the reason and the time on which the cut was chosen."""
    method = Method(Surfacing(), "mill", way.direction, (_step(way, remnant, brief),), None)
    feature = brief.feature_of_face[remnant.chief_face].id
    return Item(f"remnant on {feature}", (feature,), (method,), remnant.points, {}), method
