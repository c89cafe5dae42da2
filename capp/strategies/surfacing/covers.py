"""The cutters of one shape that can finish slopes from one direction, and the operations for those that are chosen."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, Vector, parallel
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.values import Step
from capp.reach.tool_sizes import Family
from capp.sequencing.operations import NEXT_TOOL, PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import SetupState
from capp.strategies.slope_steps import timed_step
from capp.strategies.strategy import Strategy
from capp.strategies.surfacing.quantities import Quantities
from capp.strategies.surfacing.skin import SkinOperation
from capp.strategies.work import Assignment, Cover, Item, Method, features_of, samples_of

# A face's main cutter gets at this share of it. Smaller ones come after it, for the corners.
_MAIN_SHARE = 0.6
# Corners whose cutters differ by less than this factor are one piece of work.
_SIZE_STEP = 2.5
_SIZES_OFFERED = 5
# A cutter's rest reaches this far from a corner.
_REST_IN_DIAMETERS = 0.8
# A diameter that is surfaced in halves is neither as round nor as smooth as a turned one.
_RANK_BEHIND_TURNING = 3


@dataclass(frozen=True)
class CutterKind:
    """Cutters of one shape, from the largest down, with the process that they do and the reason for using them.

    Within a stage a lower `turn` runs first. One that `follows_edge` makes a face by running along it.
    """

    process: str
    families: tuple[Family, ...]
    reason: str
    stage_of: str
    turn: int = 0
    follows_edge: bool = False


@dataclass(frozen=True, eq=False)
class SlopeCover(Cover):
    """`diameter` has the largest of the cutters that touches each sample point.

    `second_best` marks the points that a cutter of their own shape makes, which a shop would rather use.
    The `bull_noses` make fillets from this direction, and may save a tool by surfacing too.
    """

    strategy: Strategy
    kind: CutterKind
    direction: Vector
    diameter: Array
    removal: Removal
    brief: Brief
    second_best: Array | None = None
    bull_noses: tuple[Family, ...] = ()
    _touched: dict[Tool, Array] = field(default_factory=dict)

    def estimate(self, rows: Array) -> Method:
        sizes = np.minimum(self.diameter[rows], self.main_diameter[rows])
        steps = [self._step(self._fitting(size)[0][0], rows[sizes == size], size) for size in np.unique(sizes)]
        quickest = replace(steps[0], minutes=sum(s.minutes for s in steps), cost=sum(s.cost for s in steps))
        return self._method(rows, quickest, provisional=True)

    def size_classes(self, rows: Array) -> Array:
        """The size of a face's main cutter; or, for its corners, a negative number that falls with their size."""
        diameter, main = self.diameter[rows], self.main_diameter[rows]
        return np.where(diameter >= main, main, -np.ceil(np.log(main.max() / diameter) / np.log(_SIZE_STEP)))

    def methods(self, rows: Array) -> list[Method]:
        size = float(np.minimum(self.diameter[rows], self.main_diameter[rows]).min())
        families, tools = self._fitting(size)[:_SIZES_OFFERED], list[Tool]()
        for family in families:
            touched = np.array([self._touches(tool, rows).sum() for tool in family])
            # The survey has shown that the first gets there, though not always at points that a larger one takes.
            enough = touched.max() if family is families[0] else len(rows)
            tools += [tool for tool, count in zip(family, touched, strict=True) if count >= enough]
        steps = [self._step(tool, rows, size) for tool in tools]
        survey, direction = self.removal.survey, np.array(self.direction)
        for family in self.bull_noses:
            if tool := next((one for one in family if survey.touches(one, rows, direction).all()), None):
                steps.append(
                    replace(self._step(tool, rows, size), rule="the bull nose for the fillets also steps over it")
                )
        return [self._method(rows, step) for step in steps]

    @cached_property
    def main_diameter(self) -> Array:
        """By sample point, the largest cutter that gets at most of what is reached of its face."""
        samples, main = self.removal.survey.samples, np.zeros(len(self.removal.part.faces))
        weight = (samples.area * (samples.edge < 0) + 1e-9) * self.reaches
        whole = np.bincount(samples.face, weight, len(main))
        for size in np.unique(self.diameter[self.reaches]):
            main[np.bincount(samples.face, weight * (self.diameter >= size), len(main)) > _MAIN_SHARE * whole] = size
        return np.asarray(main[samples.face])

    @cached_property
    def _quantities(self) -> Quantities:
        return Quantities(self.removal, self.direction, self.main_diameter * self.reaches, self.reaches)

    def _fitting(self, size: float) -> list[Family]:
        return [family for family in self.kind.families if family[0].diameter <= size + 1e-6]

    def _touches(self, tool: Tool, rows: Array) -> Array:
        """For a cutter that is known to fit, so that only its length is in question."""
        survey, direction = self.removal.survey, np.array(self.direction)
        if tool not in self._touched:
            depths = survey.obstacle.top(direction) - survey.samples.points @ direction
            self._touched[tool] = np.where(depths + tool.corner_radius < tool.reach, 1.0, np.nan)
        known = self._touched[tool]
        new = rows[np.isnan(known[rows])]
        known[new] = survey.touches(tool, new, direction)
        return np.asarray(known[rows] > 0)

    def _step(self, tool: Tool, rows: Array, size: float) -> Step:
        brief, quantities = self.brief, self._quantities
        if self.kind.follows_edge:
            work = quantities.along_edges(rows)
        else:
            work = quantities.over_faces(rows, tool, brief.rules.allowance("finish_milling", brief.material))
        limit = f"; no cutter over ⌀{size:g} fits" if size < self.kind.families[0][0].diameter else ""
        return timed_step(self.kind.process, tool, work, self.kind.reason + limit, brief, quantities.entries(rows))

    def _method(self, rows: Array, step: Step, provisional: bool = False) -> Method:
        spun = self.removal.spun
        is_round = self.kind.follows_edge and spun is not None and parallel(spun.frame.z, self.direction)
        rank = _RANK_BEHIND_TURNING * bool(not is_round and self.removal.turnable[rows].all())
        rank = rank or int(self.second_best is not None and self.second_best[rows].all())
        return Method(self.strategy, "mill", self.direction, (step,), self, rank=rank, provisional=provisional)


def skin_operations(state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
    """One for each tool and direction, from the largest cutter of each kind down."""
    groups: dict[tuple[Vector, str, Tool], list[tuple[Item, Method]]] = {}
    for item, method in work:
        groups.setdefault((method.direction, method.processes[-1], method.final_tool), []).append((item, method))
    # A fillet's own ball takes its turn among those that surface, or it would meet the stock that a larger one is for.
    every = (way for _, way in (*work, *state.work) if isinstance(way.how, SlopeCover))
    order = sorted({(-way.final_tool.diameter, way.final_tool.reach, way.processes[-1]) for way in every})
    for (direction, process, tool), own in groups.items():
        cover: SlopeCover = own[0][1].how
        stage = state.brief.rules.stage(cover.kind.stage_of) + cover.kind.turn
        yield SkinOperation(
            process=process,
            tool=tool,
            direction=direction,
            features=features_of(own),
            stage=stage + NEXT_TOOL * order.index((-tool.diameter, tool.reach, process)),
            rows=samples_of(own),
            in_passing=_before_smaller_cutters(cover, tool, state.work) | _rest_of_chain(cover, tool, samples_of(own)),
            margin=_REST_IN_DIAMETERS * _largest_before(direction, cover.kind, tool, state.work),
            follows_edge=cover.kind.follows_edge,
        )


def _largest_before(direction: Vector, kind: CutterKind, tool: Tool, work: Assignment) -> float:
    """The diameter of the largest round cutter that runs earlier, and may leave a rest for this one."""
    if tool.type in ("chamfer", "corner_round"):
        return 0.0
    earlier = (
        way
        for _, way in work
        if way.machine_kind == "mill" and way.direction == direction and isinstance(way.how, SlopeCover)
    )
    return max(
        way.final_tool.diameter
        for way in earlier
        if way.how.kind.turn <= kind.turn and way.how.kind.stage_of == kind.stage_of
    )


def _rest_of_chain(cover: SlopeCover, tool: Tool, rows: Array) -> frozenset[int]:
    """A cutter that follows an edge goes on along it for as long as it fits, whoever else was to cut that."""
    if tool.type not in ("chamfer", "corner_round"):
        return frozenset()
    faces = cover.removal.survey.samples.face
    suited = set(faces[cover.main_diameter >= tool.diameter].tolist()) - cover.removal.bore_faces
    own = set(faces[rows].tolist())
    return frozenset(
        face for chain in cover.removal.part.connected(suited) if own.intersection(chain) for face in chain
    )


def _before_smaller_cutters(cover: SlopeCover, tool: Tool, work: Assignment) -> frozenset[int]:
    """The faces that suit this tool, and of which a later one is only to cut the corners."""
    later = [
        (item, method)
        for item, method in work
        if method.direction == cover.direction
        and isinstance(method.how, SlopeCover)
        and (method.how.kind.turn, -method.final_tool.diameter) > (cover.kind.turn, -tool.diameter)
    ]
    rows = samples_of(later)
    rows = rows[(cover.main_diameter[rows] >= tool.diameter) & (cover.diameter[rows] < tool.diameter)]
    return frozenset(cover.removal.survey.samples.face[rows].tolist())
