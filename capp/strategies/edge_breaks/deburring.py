"""Breaking the sharp edges that face the spindle, in a shop that does so in the machine and not by hand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from capp.geometry.cutter import Approach, Obstacle
from capp.geometry.frames import Array, Vector, cross, unit
from capp.geometry.part import Edge, Part
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.values import Work
from capp.reach.slopes import SlopeClass, slope_classes
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of
from capp.sequencing.operations import PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.slope_steps import timed_step
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Item, Method
from capp.workholding.candidate_setup import CandidateSetup

_PROCESS = "deburr"
_POINT_ANGLE, _DIAMETERS = 90.0, (3.0, 10.0)
# The tip runs this far below the edge, so that the flank cuts and not the point.
_TIP_BELOW_EDGE = 0.4
# An edge is tried at these shares of its length. Its very ends are often against a wall.
_PLACES = np.array([0.15, 0.38, 0.62, 0.85])


class Deburring(Strategy):
    def stock_items(
        self, setups: Sequence[tuple[CandidateSetup, Assignment]], removal: Removal, brief: Brief
    ) -> Iterator[Item]:
        """Each edge goes to the first setup that faces it once both its faces are made."""
        tools, part = _tools(brief) if brief.shop.edge_breaks else [], removal.part
        made_in = {face: number for number, (_, work) in enumerate(setups) for item, _ in work for face in item.faces}
        waiting = [
            number
            for number, edge in enumerate(part.edges if tools else ())
            if edge.convexity == "convex"
            and not made_in.keys().isdisjoint(edge.faces)
            and not any(brief.feature_of_face[face].form in ("marking", "thread") for face in edge.faces)
        ]
        for number, (candidate, work) in enumerate(setups):
            directions = (method.direction for _, method in work if candidate.accepts("mill", method.direction))
            for direction in dict.fromkeys(directions if waiting else ()):
                ready = [n for n in waiting if all(made_in.get(face, 0) <= number for face in part.edges[n].faces)]
                if edges := _within_reach(ready, tools[0], direction, removal.survey.obstacle, part):
                    waiting = sorted(set(waiting).difference(edges))
                    yield self._item(edges, tools, direction, candidate, removal, brief)

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        for item, method in work:
            yield DeburringOperation(
                process=_PROCESS,
                tool=method.final_tool,
                direction=method.direction,
                features=item.features,
                stage=state.brief.rules.stage(_PROCESS),
                edges=method.how,
            )

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        return False

    def _item(
        self,
        edges: tuple[int, ...],
        tools: list[Tool],
        direction: Vector,
        candidate: CandidateSetup,
        removal: Removal,
        brief: Brief,
    ) -> Item:
        part, rule = removal.part, "the shop breaks edges in the machine"
        length, methods = sum(part.edges[edge].length for edge in edges), []
        for tool in tools:
            if _within_reach(edges, tool, direction, removal.survey.obstacle, part) == edges:
                step = timed_step(_PROCESS, tool, Work(length=length), rule, brief)
                methods.append(Method(self, "mill", direction, (step,), edges))
        features = dict.fromkeys(brief.feature_of_face[face].id for edge in edges for face in part.edges[edge].faces)
        name = f"edges in {candidate.id} from {direction}"
        return Item(name, tuple(features), tuple(methods), np.zeros((0, 3)), {}, only_in=candidate.id)


@dataclass(frozen=True, eq=False, kw_only=True)
class DeburringOperation(PlannedOperation):
    """It takes too little to count as a volume. Edges under stock or beside a jaw are left to the hand."""

    edges: tuple[int, ...]

    def cut(self, state: SetupState) -> bool:
        workpiece, part = state.workpiece, state.workpiece.part
        obstacle = workpiece.obstacle(workpiece.stock, state.hold.jaws)
        if edges := _within_reach(self.edges, self.tool, self.direction, obstacle, part):
            length = sum(part.edges[edge].length for edge in edges)
            between = sorted({tuple(sorted(part.edges[edge].faces)) for edge in edges})
            notes = {"edge_length": round(length, 1), "edges": [list(faces) for faces in between]}
            work = Work(length=length, count=len(part.connected({face for faces in between for face in faces})))
            state.cuts.append(Cut(self.process, Action(self.tool, self.direction), work=work, notes=notes))
        return True


def _tools(brief: Brief) -> list[Tool]:
    """Chamfer mills and spot drills. The first is the one that decides which edges are within reach."""
    tools = [
        tool
        for tool in (*brief.shop.tools_of("chamfer"), *brief.shop.tools_of("spot_drill"))
        if tool.tip_angle == _POINT_ANGLE
        and _DIAMETERS[0] <= tool.diameter <= _DIAMETERS[1]
        and brief.allows("tool", (tool.id,))
        and tool.id not in brief.forbidden_mills
    ]
    usual = sum(_DIAMETERS) / 2
    return sorted(tools, key=lambda tool: (not tool.owned, abs(tool.diameter - usual), tool.reach))


def _within_reach(
    edges: Sequence[int], tool: Tool, direction: Vector, obstacle: Obstacle, part: Part
) -> tuple[int, ...]:
    """Those between a floor and the wall below it along which the tool can run."""
    up = np.array(direction)
    slope_class = slope_classes(part, up)
    rims = [n for n in edges if sorted(slope_class[list(part.edges[n].faces)]) == [SlopeClass.FLOOR, SlopeClass.WALL]]
    if not rims:
        return ()
    points, across = (np.vstack(column) for column in zip(*(_places_on(part.edges[n], up) for n in rims), strict=True))
    # The floor lies on one side of the edge, and the tool goes on the other.
    over_floor = obstacle.bodies[0].distance(points + 2 * FIT * across + FIT * up, -up) < 2 * FIT
    outward = np.where(over_floor[:, None], -across, across)
    tips = points + (tool.tip_diameter / 2 + _TIP_BELOW_EDGE) * outward - _TIP_BELOW_EDGE * up
    free = Approach(obstacle, cutter_of(tool), up, 2 * FIT).fits(tips, outward)
    return tuple(np.array(rims)[free.reshape(len(rims), -1).all(axis=1)].tolist())


def _places_on(edge: Edge, up: Array) -> tuple[Array, Array]:
    """Points on a level edge, and for each a level direction across it."""
    spans = np.diff(edge.points, axis=0)
    run = np.concatenate([[0], np.cumsum(np.linalg.norm(spans, axis=1))])
    points = np.column_stack([np.interp(_PLACES * run[-1], run, axis) for axis in edge.points.T])
    return points, unit(cross(spans[np.clip(np.searchsorted(run, _PLACES * run[-1]) - 1, 0, None)], up))
