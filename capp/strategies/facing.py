"""Facing: taking the stock off the whole top of the workpiece, with a face mill or with an end mill."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.cutting import estimate
from capp.processes.values import Work
from capp.reach.slopes import SlopeClass, slope_classes
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import longer_versions
from capp.sequencing.operations import NEXT_TOOL, PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.finishes import is_about_finishing
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.times import mill_times
from capp.strategies.rates import Rates, reference_machine
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Item, Method, samples_of
from capp.workholding.candidate_setup import CandidateSetup

# A face mill is best about this much wider than the work, up to a size that a small spindle drives well.
_WIDER_THAN_WORK, _LARGEST_USUAL = 1.25, 70.0
# Work that is shorter than this would be dwarfed by a face mill, and its grip with it.
_SMALLEST_FACE_MILLED = 30.0
# Sawn or rolled stock that is no thicker than this many of the shop's clean-up allowances is one skim.
_SKIM = 1.2
_END_MILLS_OFFERED = 3
_SECTIONS = 3


class Facing(Strategy):
    """It takes over the top faces of each setup that clears the bulk, so it has no covers of its own."""

    def stock_items(
        self, setups: Sequence[tuple[CandidateSetup, Assignment]], removal: Removal, brief: Brief
    ) -> Iterator[Item]:
        faced: set[Vector] = set()
        for candidate, work in setups:
            if candidate.clears_bulk and candidate.mount not in faced:
                faced.add(candidate.mount)
                yield from self._items(candidate, samples_of(work), setups[0][0], removal, brief)

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        for item, method in work:
            for number, step in enumerate(method.steps):
                yield FacingOperation(
                    process=step.process,
                    tool=method.final_tool,
                    direction=method.direction,
                    features=item.features,
                    stage=state.brief.rules.stage(step.process) + number * NEXT_TOOL,
                    offset=step.offset,
                    faces=tuple(item.faces),
                    is_last=step is method.steps[-1],
                )

    def foresees(self, method: Method) -> bool:
        return True

    def work_of(self, operation: PlannedOperation, work: Assignment) -> Assignment:
        return work if isinstance(operation, FacingOperation) else ()

    def foresee(self, operation: PlannedOperation, work: Assignment, sketch: Sketch) -> Sequence[Take]:
        return operation.foresee(sketch) if isinstance(operation, FacingOperation) else ()

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        up = np.array(method.direction)
        return workpiece.stock.rays.top(up) < workpiece.removal.survey.obstacle.top(up) + FIT

    def _items(
        self, candidate: CandidateSetup, assigned: Array, first: CandidateSetup, removal: Removal, brief: Brief
    ) -> Iterator[Item]:
        assert first.blank is not None
        part, samples, up = removal.part, removal.survey.samples, np.array(candidate.mount)
        frame = Frame.along(up, hints=removal.frame.axes)
        low, high = first.blank.solid.extent(frame)
        top, size = removal.survey.obstacle.top(up), (high - low)[:2]
        floors = np.flatnonzero(slope_classes(part, up) == SlopeClass.FLOOR).tolist()
        faces = [face for face in floors if np.dot(part.faces[face].surface.origin, up) > top - OVERCUT]
        stock = float(high[2] - top)
        if stock < FIT or not brief.skipped_faces.isdisjoint(faces):
            return
        allowance = brief.rules.allowance("finish_milling", brief.material)
        offsets = [allowance] if not faces else [0.0] if stock <= _SKIM * brief.shop.clean_up else [allowance, 0.0]
        owners = faces or [int(samples.face[(samples.points @ up).argmax()])]
        features = tuple(dict.fromkeys(brief.feature_of_face[face].id for face in owners))
        if faces and _is_ruled_out(features, brief):
            return
        # Less than the enclosing box for a bar or a tube.
        section = first.blank.volume / float(high[2] - low[2])
        areas_cut = [section] * len(offsets)
        if candidate is not first and first.clears_bulk and len(offsets) > 1:
            # The first setup has milled round the part to below this face, so only the part's outline is left.
            areas_cut[-1] = min(removal.solid.shadow(frame).area, section)
        tools = _tools(size, features, removal, brief)
        methods = tuple(
            self._method(tool, candidate.mount, [stock, *offsets], areas_cut, removal, brief) for tool in tools
        )
        # A face mill leaves a flatter face than an end mill, and a shop has it loaded.
        if any(tool.type == "face_mill" for tool in tools):
            methods = tuple(replace(method, rank=int(method.final_tool.type != "face_mill")) for method in methods)
        rows = assigned[np.isin(samples.face[assigned], faces)]
        areas = {face: part.faces[face].area for face in faces}
        yield Item(
            f"facing in {candidate.id}", features, methods, samples.points[rows], areas, rows, only_in=candidate.id
        )

    def _method(
        self, tool: Tool, direction: Vector, offsets: list[float], areas: list[float], removal: Removal, brief: Brief
    ) -> Method:
        """`offsets` runs from the stock on the blank to what the last cut leaves. Each cut has its area."""
        machine, rates, steps = reference_machine(brief, "mill"), Rates(brief, removal), []
        idle = estimate("face", tool, machine, brief.material, Work(), brief.rules).minutes
        for before, after, area in zip(offsets, offsets[1:], areas, strict=False):
            work = Work(volume=area * max(before - after, 0), floor_area=area, depth=before - after, count=1)
            minutes = estimate("face", tool, machine, brief.material, work, brief.rules).minutes - idle
            why = f"there is {before:.3g} mm of stock over the whole top"
            steps.append(rates.step("face", tool, "mill", minutes, after, why))
        return Method(self, "mill", direction, tuple(steps), None)


@dataclass(frozen=True, eq=False, kw_only=True)
class FacingOperation(PlannedOperation):
    """All that stands more than `offset` above the part. `faces` are the part's top faces."""

    faces: tuple[int, ...]
    is_last: bool

    takes_bulk = True

    def cut(self, state: SetupState) -> bool:
        workpiece, frame, up = state.workpiece, state.frame(self.direction), np.array(self.direction)
        top = workpiece.removal.survey.obstacle.top(up)
        if (offset := self._offset_under(workpiece.stock.rays.top(up) - top, state)) is None:
            return True
        low, high = workpiece.blank.solid.extent(frame)
        sweep = Solid.box(frame, np.array([*low[:2] - 1, top + (offset or -OVERCUT)]), high + 1)
        cut = Cut(self.process, Action(self.tool, self.direction), allowance=offset)
        return state.cut(sweep, cut, longer_versions(self.tool, state.brief.shop))

    def foresee(self, sketch: Sketch) -> list[Take]:
        state, frame, up = sketch.state, sketch.state.frame(self.direction), np.array(self.direction)
        top, stock, samples = sketch.survey.obstacle.top(up), state.workpiece.stock, sketch.survey.samples
        offset = self._offset_under(sketch.top - top, state)
        if offset is None or (depth := sketch.top - top - offset) < FIT:
            return []
        # An earlier setup may have cut into the stock from below, so its section is taken at several heights.
        heights = top + offset + depth * (np.arange(_SECTIONS) + 0.5) / _SECTIONS
        sections = [stock.section(frame, height) for height in heights[:: 1 if depth > 1 else _SECTIONS]]
        areas = [section.area for section in sections]
        work = Work(depth * float(np.mean(areas)), floor_area=max(areas), depth=depth, count=1)
        outline = shapely.get_coordinates(sections)
        points = frame.to_world(np.column_stack([outline, np.full(len(outline), sketch.top)]))
        sketch.face_down_to(top + offset)
        faces = self.faces or (int(samples.face[(samples.points @ up).argmax()]),)
        table = np.tile([work.volume, work.floor_area, 0, 0, 1], (len(faces), 1)) / len(faces)
        return [Take(self.process, self.tool, offset, work, faces, table, points, depth, depth)]

    def _offset_under(self, stock: float, state: SetupState) -> float | None:
        """What it leaves of this much stock; None if it has nothing to do."""
        # An earlier setup, such as one on a lathe, may have left less than the blank had.
        if stock < self.offset + FIT or (not self.is_last and stock <= _SKIM * state.brief.shop.clean_up):
            return None
        is_spared = not state.spared.isdisjoint(self.faces)
        return state.brief.rules.allowance("finish_milling", state.brief.material) if is_spared else self.offset


def facing_rate(removal: Removal, brief: Brief) -> float:
    """Minutes for a square millimetre of the top, with the tool that suits the part best."""
    tools = _tools(np.sort(removal.size)[1:], (), removal, brief)
    return mill_times("face", tools[0], brief).floor if tools else 0.0


def _is_ruled_out(features: tuple[str, ...], brief: Brief) -> bool:
    """Whether the job wants these faces made by another process. The roughing mill then takes their stock."""
    own = (one for one in brief.choices.restrictions if one.resource == "process" and one.concerns(features))
    return any(
        not one.allows(("face",)) and (one.features or not one.pinned) and not is_about_finishing(one) for one in own
    )


def _tools(size: Array, features: tuple[str, ...], removal: Removal, brief: Brief) -> list[Tool]:
    """The face mill that suits the work's width, and the largest end mills, which may be loaded anyway."""
    shop, sizes = brief.shop, removal.survey.sizes
    mills = [tool for tool in shop.tools_of("face_mill") if tool.id not in brief.forbidden_mills]
    usual = [tool for tool in mills if tool.system == shop.preferred_system or tool.number] or mills
    wished = min(_WIDER_THAN_WORK * size.min(), _LARGEST_USUAL)
    tools = sorted(usual, key=lambda tool: (not tool.owned, abs(tool.diameter - wished)))[:1]
    if size.max() < _SMALLEST_FACE_MILLED and sizes.flat:
        tools = []
    families = [family for family in sizes.flat if family[0].diameter <= sizes.rough_diameter]
    tools += [tool for family in families[:_END_MILLS_OFFERED] for tool in family[:2]]
    pins = [
        one for one in brief.choices.restrictions if one.resource == "tool" and one.pinned and one.concerns(features)
    ]
    named = (tool for tool in (*mills, *shop.tools_of("end_mill")) if any(pin.allows((tool.id,)) for pin in pins))
    return list(dict.fromkeys([*tools, *named]))
