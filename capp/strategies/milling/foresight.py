"""The cuts that a flat end mill will make in the sketch of the stock. It follows `operations.py` step by step."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array
from capp.inputs import Brief
from capp.reach.mills import MillReach
from capp.shop.resources import Tool
from capp.strategies.forecast.lots import Kind, Lots, Take, mean_thickness
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.footprint import Footprint
from capp.strategies.milling.mills import finishing_stock
from capp.strategies.milling.operations import FinishMilling, RoughMilling
from capp.strategies.milling.stock_met import lots_in, remove
from capp.strategies.selections import selection_of


def foresee_roughing(operation: RoughMilling, reach: MillReach, sketch: Sketch) -> list[Take]:
    footprint = Footprint(operation, reach, sketch)
    if operation.everywhere:
        return _roughed(footprint, None)
    has_stock = (sketch.thickness[operation.rows] > operation.stock_worth_a_sweep(sketch.state.brief)).any()
    return _roughed(footprint, footprint.own_faces) if has_stock else []


def foresee_finishing(operation: FinishMilling, reach: MillReach, sketch: Sketch) -> list[Take]:
    footprint, brief, takes = Footprint(operation, reach, sketch), sketch.state.brief, list[Take]()
    if not footprint.own_faces.any():
        return []
    faces = None if operation.everywhere else footprint.own_faces
    stock = _stock_for(faces, footprint)
    for tool in (*operation.larger, operation.tool):
        heavy = stock.lots[stock.thickness > operation.thickest_finished(brief)]
        if len(heavy) and operation.has_roughed_first(tool, float(heavy.volume.sum())):
            rougher = replace(operation, tool=tool, offset=operation.offset + finishing_stock(tool, brief))
            takes += _roughed(Footprint(rougher, reach, sketch), sketch.marked_faces(heavy.face))
            footprint = Footprint(operation, reach, sketch)
            stock = _stock_for(faces, footprint)
    return takes + _taken(operation.process, stock, footprint)


@dataclass(frozen=True, eq=False)
class _Stock:
    """By lot: its piece, and the group of pieces that the mill enters once."""

    lots: Lots
    pieces: Array
    groups: Array

    def __getitem__(self, chosen: Array) -> _Stock:
        return self if chosen.all() else _Stock(self.lots[chosen], self.pieces[chosen], self.groups[chosen])

    @cached_property
    def thickness(self) -> Array:
        """By lot, the mean of its piece."""
        volumes, areas = (np.bincount(self.pieces, one) for one in (self.lots.volume, self.lots.areas.sum(axis=1)))
        return np.asarray(mean_thickness(volumes, areas)[self.pieces])

    def selections(self, brief: Brief) -> list[_Stock]:
        """What a programmer would select together."""
        numbers, weights = np.zeros(len(self.lots), int), self.lots.areas.sum(axis=1) + 1e-6 * self.lots.volume
        found: dict[str, int] = {}
        for piece in np.unique(self.pieces):
            own = self.pieces == piece
            areas = np.bincount(self.lots.face[own], weights[own]).tolist()
            name = selection_of(brief, {face: area for face, area in enumerate(areas) if area})
            numbers[own] = found.setdefault(name, len(found))
        return [self[numbers == number] for number in found.values()]


def _roughed(footprint: Footprint, faces: Array | None) -> list[Take]:
    operation = footprint.operation
    least = operation.thinnest_roughed(footprint.sketch.state.brief, operation.offset)
    return _taken("rough_mill", _stock_for(faces, footprint, least), footprint)


def _stock_for(faces: Array | None, footprint: Footprint, least: float = 0.0) -> _Stock:
    """What is taken for the sake of the pieces that are thicker than `least`, and lie on the marked faces or on any."""
    sketch, operation, lots = footprint.sketch, footprint.operation, lots_in(footprint)
    if not len(lots):
        return _Stock(lots, lots.index, lots.index)
    part = sketch.survey.obstacle.bodies[0]
    stock = _Stock(lots, *lots.connected(footprint.frame, footprint.size, sketch.shape.neighbours, part))
    is_wanted = stock.thickness > least
    if faces is not None:
        # A point of the waste is only near its face. It counts where the sweep meets no sample point there.
        is_on = (lots.kind == Kind.SKIN) | (lots.kind == Kind.CORNER)
        is_on |= (lots.kind == Kind.BULK) & ~sketch.marked_faces(lots.face[is_on])[lots.face]
        is_wanted &= np.bincount(stock.pieces, is_on & faces[lots.face])[stock.pieces] > 0
        if operation.takes_others_along(sketch.state):
            is_wanted[:] = is_wanted.any()
    return stock[is_wanted]


def _taken(process: str, stock: _Stock, footprint: Footprint) -> list[Take]:
    if not len(stock.lots):
        return []
    cut, offset = stock[np.bincount(stock.pieces, stock.lots.volume)[stock.pieces] > 0], footprint.operation.offset
    takes = [
        Take.of(process, _long_enough(one.lots, footprint), offset, one.lots, one.groups, footprint.frame)
        for one in ([cut] if process == "rest_mill" else cut.selections(footprint.sketch.state.brief))
        if len(one.lots)
    ]
    remove(stock.lots, footprint)
    return takes


def _long_enough(lots: Lots, footprint: Footprint) -> Tool:
    """The shortest version of the mill that gets down to all of these."""
    sketch, tools = footprint.sketch, footprint.operation.tools(footprint.sketch.state)
    if len(tools) == 1:
        return tools[0]
    is_corner = lots.kind == Kind.CORNER
    rows = lots.indices(Kind.SKIN)
    rows = rows[footprint.own_faces[sketch.survey.samples.face[rows]] | footprint.operation.everywhere]
    tallest = np.ptp(lots.boxes[is_corner, :, 2], axis=1).max(initial=0)
    gets_down = footprint.reach.lengths_for(rows) if len(rows) else lambda tool: True
    return next((tool for tool in tools if tool.reach >= tallest and gets_down(tool)), tools[-1])
