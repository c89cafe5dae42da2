"""Floors and walls as a strategy: the mills that the optimiser has chosen become operations, largest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.tool_choice import permitted_tools
from capp.reach.access import Mode
from capp.reach.mills import MillReach
from capp.sequencing.operations import NEXT_TOOL, PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.finishes import target_of_feature
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.finishing import FloorsAndWalls
from capp.strategies.milling.foresight import foresee_finishing, foresee_roughing
from capp.strategies.milling.mills import finishing_stock
from capp.strategies.milling.operations import FinishMilling, RoughMilling
from capp.strategies.milling.roughing import Roughing, roughing_items
from capp.strategies.rates import Rates
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Cover, Item, Method, features_of, samples_of
from capp.workholding.candidate_setup import CandidateSetup

# Roughing leaves this many finishing allowances where a semi-finishing cut follows.
_BEFORE_SEMI_FINISHING = 2.5


class Milling(Strategy):
    def __init__(self) -> None:
        self._reaches: WeakKeyDictionary[Removal, tuple[Array, list[MillReach]]] = WeakKeyDictionary()

    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterator[Cover]:
        rates = Rates(brief, removal)
        for reach in self._reaches_of(removal, brief):
            yield FloorsAndWalls(reach.access.mode == Mode.FLAT, self, reach, removal, brief, rates)

    def stock_items(
        self, setups: Sequence[tuple[CandidateSetup, Assignment]], removal: Removal, brief: Brief
    ) -> Iterator[Item]:
        return roughing_items(self, setups, self._reaches_of(removal, brief), removal, brief)

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        mount = state.candidate.mount
        used, every = {method.direction for _, method in work}, state.workpiece.removal.milling
        directions = sorted((one.direction for one in every if one.direction in used), key=lambda way: way != mount)
        sizes = sorted({method.final_tool.diameter for _, method in work}, reverse=True)
        mills = tuple(
            sorted({method.final_tool for _, method in work}, key=lambda tool: (-tool.diameter, tool.reach, tool.id))
        )
        for number, direction in enumerate(directions):

            def place(tool: Tool, turn: float, number: int = number) -> float:
                """From all directions a larger mill goes before a smaller, which would else meet its stock."""
                return NEXT_TOOL * (sizes.index(tool.diameter) + (number + turn) / len(directions))

            own = [(item, method) for item, method in work if method.direction == direction]
            yield from _from_one_direction(state, own, place, mills)

    def foresees(self, method: Method) -> bool:
        return True

    def work_of(self, operation: PlannedOperation, work: Assignment) -> Assignment:
        roughing = [(item, method) for item, method in work if isinstance(method.how, Roughing)]
        if isinstance(operation, FinishMilling):
            return [(item, method) for item, method in work if not isinstance(method.how, Roughing)] or roughing
        return roughing if isinstance(operation, RoughMilling) else ()

    def foresee(self, operation: PlannedOperation, work: Assignment, sketch: Sketch) -> Sequence[Take]:
        how = work[0][1].how
        reach = how.reach if isinstance(how, Roughing) else how
        if isinstance(operation, FinishMilling):
            return foresee_finishing(operation, reach, sketch)
        return foresee_roughing(operation, reach, sketch) if isinstance(operation, RoughMilling) else ()

    def settled(self, operation: PlannedOperation, takes: Sequence[Take]) -> PlannedOperation:
        if isinstance(operation, FinishMilling) and any(take.process == "rough_mill" for take in takes):
            return replace(operation, roughs_first=True)
        return operation

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        if isinstance(method.how, Roughing):
            return len(method.how.rows) > 0 and not len(workpiece.uncut(method.how.rows))
        return super().is_done(item, method, workpiece)

    def _reaches_of(self, removal: Removal, brief: Brief) -> list[MillReach]:
        """They hold what has been measured so far, so they are made once for a part and its features."""
        faces, stated = removal.survey.samples.face, [f for one in brief.requirements.stated for f in one.faces]
        marks = np.array([brief.feature_number_of_face[faces], np.isin(faces, stated)])
        if removal not in self._reaches or not np.array_equal(self._reaches[removal][0], marks):
            reaches = [MillReach(removal.survey, access, marks[0], marks[1] > 0) for access in removal.milling]
            self._reaches[removal] = marks, reaches
        return self._reaches[removal][1]


def _from_one_direction(
    state: SetupState, work: Assignment, place: Callable[[Tool, float], float], mills: tuple[Tool, ...]
) -> Iterator[PlannedOperation]:
    """The largest mill from above roughs. All other roughing is rest roughing, which runs just before its finishing."""
    roughers = _by_tool([(i, m) for i, m in work if isinstance(m.how, Roughing) and _has_a_sequel(i, m, state)])
    finishers = _by_tool([(item, method) for item, method in work if not isinstance(method.how, Roughing)])
    how, direction, stage = work[0][1].how, work[0][1].direction, state.brief.rules.stage
    access = (how.reach if isinstance(how, Roughing) else how).access
    from_above = direction == state.candidate.mount
    clears_bulk, main = from_above and state.candidate.clears_bulk, max((t.diameter for t in roughers), default=0.0)
    samples = state.workpiece.removal.survey.samples

    def wants_semi_finishing(rows: Array) -> bool:
        return not state.semi_finished.isdisjoint(samples.face[rows].tolist())

    elsewhere = samples_of([(item, method) for item, method in state.work if method.direction == direction])
    slopes = tuple(
        np.unique(samples.face[elsewhere[np.isin(access.mode[elsewhere], (Mode.SURFACE, Mode.CHAMFER))]]).tolist()
    )
    for tool, own in roughers.items():
        rows = np.unique(np.concatenate([method.how.rows for _, method in own]))
        longer = sum(other.diameter == tool.diameter and other.reach > tool.reach for other in roughers)
        shorter = sum(other.diameter == tool.diameter and other.reach < tool.reach for other in roughers)
        offset = finishing_stock(tool, state.brief) * (_BEFORE_SEMI_FINISHING if wants_semi_finishing(rows) else 1)
        is_main = from_above and tool.diameter == main
        # A feature's bulk goes before it is finished, also where a larger mill finishes it.
        opened = set(features_of([(item, method) for item, method in own if method.how.is_bulk]))
        waiting = (other for other, its in finishers.items() if opened.intersection(features_of(its)))
        first = max([tool, *waiting], key=lambda one: one.diameter)
        turn = 0.4 - 0.1 * longer if first is tool else 0.4 + 0.1 * (1 - tool.diameter / first.diameter) - 0.01 * longer
        yield RoughMilling(
            process="rough_mill",
            tool=tool,
            direction=direction,
            features=features_of(own),
            stage=stage("rough_mill" if is_main else "rest_mill") + place(first, turn),
            # A longer mill leaves a little more, so that it does not rub on the walls that a shorter one has left.
            offset=offset + FIT * shorter,
            access=access,
            rows=rows,
            everywhere=clears_bulk and is_main,
            may_lengthen=not longer,
            kept_off=_kept_off(tool, state),
            slopes=slopes,
        )
    if clears_bulk and state.candidate.role == "first" and np.isfinite(state.candidate.sides_above) and roughers:
        # A block without a strip is held by its sides. What stands above the jaws is finished for the next grip.
        tool = max(roughers, key=lambda one: (one.diameter, one.reach))
        for item, method in roughers[tool]:
            finishers.setdefault(tool, []).append((replace(item, samples=method.how.rows), method))
    largest = max((tool.diameter for tool in finishers), default=0.0)
    for tool, own in finishers.items():
        # One sweep takes this mill's faces and its corners, and is fed for whichever is most of its work.
        rows, in_corners = samples_of(own), [method for _, method in own if method.processes[-1] == "rest_mill"]
        mostly = 2 * sum(method.minutes for method in in_corners) > sum(method.minutes for _, method in own)
        is_rest = len(in_corners) == len(own) or (mostly and tool.diameter < largest)
        longer = sum(other.diameter == tool.diameter and other.reach > tool.reach for other in finishers)
        is_main = from_above and tool.diameter == largest and not is_rest
        last = stage("finish_mill" if is_main else "rest_mill") + place(tool, 0.9 - 0.1 * longer)
        steps = [("rest_mill" if is_rest else "finish_mill", last, 0.0)]
        if wants_semi_finishing(rows) and not is_rest:
            semi = stage("semi_finish_mill") if is_main and tool.diameter >= main else last - NEXT_TOOL / 1000
            steps.insert(0, ("semi_finish_mill", semi, finishing_stock(tool, state.brief)))
        for process, when, offset in steps:
            yield FinishMilling(
                process=process,
                tool=tool,
                direction=direction,
                features=features_of(own),
                stage=when,
                offset=offset,
                access=access,
                rows=rows,
                everywhere=clears_bulk and is_main and 2 * tool.diameter >= main > 0 and not state.spared,
                may_lengthen=not longer,
                kept_off=_kept_off(tool, state),
                larger=_larger(tool, mills, own, state),
            )


def _has_a_sequel(item: Item, method: Method, state: SetupState) -> bool:
    """A small mill's roughing is left out if the finishing for it has gone to another setup or direction."""
    if not item.features or 2 * method.final_tool.diameter >= state.workpiece.removal.survey.sizes.rough_diameter:
        return True
    return any(
        way.direction == method.direction
        and other.features == item.features
        and len(other.samples) > 0
        and way.final_tool.diameter <= 2 * method.final_tool.diameter
        for other, way in state.work
    )


def _by_tool(work: Assignment) -> dict[Tool, list[tuple[Item, Method]]]:
    groups: dict[Tool, list[tuple[Item, Method]]] = {}
    for item, method in work:
        groups.setdefault(method.final_tool, []).append((item, method))
    return groups


def _larger(tool: Tool, mills: tuple[Tool, ...], work: Assignment, state: SetupState) -> tuple[Tool, ...]:
    """The setup's larger mills that the job allows on this work, each at least twice the next."""
    faces, found = {face for item, _ in work for face in item.faces}, [tool]
    for other in reversed(mills):
        if other.diameter >= 2 * found[-1].diameter and faces.isdisjoint(_kept_off(other, state)):
            found.append(other)
    return tuple(reversed(found[1:]))


def _kept_off(tool: Tool, state: SetupState) -> frozenset[int]:
    """The faces of features for which the job, or a rule of the shop, does not allow this tool."""
    brief = state.brief
    limits = [one for one in brief.choices.restrictions if one.resource == "tool" and not one.allows((tool.id,))]
    names = {feature for limit in limits for feature in limit.features}
    for feature in brief.features if brief.shop.rule_files else ():
        if not permitted_tools("finish_mill", [tool], target_of_feature(feature), brief.material, brief.rules):
            names.add(feature.id)
    return frozenset(face for name in names for face in brief.feature_named[name].faces)
