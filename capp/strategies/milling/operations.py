"""The sweeps of a flat end mill: level by level, over a whole side of the workpiece or around some faces."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.frames import Array, parallel
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.reach.access import Access
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import Family, cutter_of, longer_versions
from capp.sequencing.operations import NEXT_TOOL, PlannedOperation
from capp.shop.resources import Tool
from capp.stock.patches import patches_for
from capp.stock.setup_state import Cut, Piece, SetupState
from capp.stock.view import levels_for
from capp.strategies.milling.mills import finishing_stock
from capp.strategies.selections import OUTSIDE, selection_of
from capp.strategies.strategy import uncut_faces

# A slope is roughed in terraces this high, in mill diameters, but in no more than so many.
_TERRACE, _MOST_TERRACES = 0.25, 12
# The mean thickness, in mill diameters, that a finishing cut and a rest cut can take.
_FINISHING_CUT, _REST_CUT = 0.35, 0.6
# The forecast of a thickness is good to about this share.
_NEARLY_HEAVY = 2 / 3
_SMALLEST_FULL_CUT = 4.0
# Stock of this many of its diameters cubed takes a mill longer than a tool change.
_WORTH_A_LARGER_MILL = 15


def terrace_height(diameter: Array | float) -> Array:
    return np.asarray(np.maximum(_TERRACE * diameter, 1.0))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Milling(PlannedOperation):
    """It works around the sample points `rows`, or `everywhere` that it gets. It leaves the faces `kept_off` alone.

    Where stock or jaws stand higher than the part, it takes a longer version of its tool if it `may_lengthen`.
    """

    access: Access
    rows: Array
    everywhere: bool
    may_lengthen: bool
    kept_off: frozenset[int] = frozenset()

    takes_bulk = True

    def split(self, features: Collection[str], state: SetupState) -> Sequence[PlannedOperation]:
        others, own = (tuple(name for name in self.features if (name in features) == side) for side in (False, True))
        faces = frozenset(face for one in state.brief.features if one.id in features for face in one.faces)
        theirs = np.isin(state.workpiece.removal.survey.samples.face[self.rows], list(faces))
        rest = replace(self, features=others, rows=self.rows[~theirs], kept_off=self.kept_off | faces)
        apart = replace(
            self, features=own, rows=self.rows[theirs], everywhere=False, stage=self.stage + NEXT_TOOL / 1000
        )
        return [rest] if not own else [rest, apart] if others else [self]

    def tools(self, state: SetupState) -> Family:
        allowed = (tool for tool in longer_versions(self.tool, state.brief.shop)[1:] if self.may_lengthen)
        return (self.tool, *(tool for tool in allowed if tool.id not in state.brief.forbidden_mills))

    def _sweep(self, state: SetupState, offset: float, slopes: Iterable[int] = ()) -> Solid:
        levels = levels_for(state, self.direction, self.access, state.spared | self.kept_off)
        rows = state.workpiece.uncut(self.rows)
        patches = None if self.everywhere else patches_for(state, levels.frame, rows, self.tool.diameter)
        terraces = self._terraces(state, slopes, levels.top)
        return levels.sweep(cutter_of(self.tools(state)[-1]), state.workpiece.stock, offset, terraces, patches)

    def _pieces_in(self, sweep: Solid, state: SetupState, offset: float) -> list[Piece]:
        return state.tried(sweep, offset > 0, not (self.everywhere or self.takes_others_along(state))).pieces

    def _terraces(self, state: SetupState, slopes: Iterable[int], top: float) -> list[float]:
        pitch, steps = float(terrace_height(self.tool.diameter)), set[int]()
        part, bores = state.workpiece.part, state.workpiece.removal.bore_faces
        # A countersink has its own tool, but a trough that lies across the mill is a slope like any other.
        for face in {f for f in slopes if f not in bores or not parallel(part.faces[f].surface.axis, self.direction)}:
            depths = top - part.points_of(face) @ self.direction
            if np.ptp(depths) > 1.5 * pitch:
                steps |= set(range(int(depths.min() / pitch) + 1, int(depths.max() / pitch) + 1))
        return [top - pitch * step for step in sorted(steps)[:: len(steps) // _MOST_TERRACES + 1]]

    def _rough(self, state: SetupState, sweep: Solid, offset: float, faces: set[int] | None) -> bool:
        """Takes the stock on these faces, or on any. What is thin enough is left to the finishing cut."""
        least = self.thinnest_roughed(state.brief, offset)

        def is_wanted(piece: Piece) -> bool:
            return piece.solid.thickness > least and (faces is None or not faces.isdisjoint(piece.faces))

        cut = Cut("rough_mill", Action(self.tool, self.direction), allowance=offset)
        pieces = [] if sweep.is_empty else self._pieces_in(sweep, state, offset)
        others_too = faces is not None and self.takes_others_along(state)
        group = self._selection(state, pieces)
        return state.cut(sweep, cut, self.tools(state), is_wanted, group, others_too, clears_its_way=True)

    def thinnest_roughed(self, brief: Brief, offset: float) -> float:
        least = brief.rules.allowance("finishing_range", brief.material) - offset
        return max(least, 0.0) * min(self.tool.diameter / _SMALLEST_FULL_CUT, 1)

    def takes_others_along(self, state: SetupState) -> bool:
        """From the side, or in a lathe, it would only nibble at faces that another cut makes whole."""
        return self.direction == state.candidate.mount and state.candidate.machine.kind == "mill"

    def _selection(self, state: SetupState, pieces: list[Piece]) -> Callable[[Piece], str]:
        """Stock that is taken in passing is no operation of its own, and goes with the largest piece that is."""

        def is_planned(piece: Piece) -> bool:
            return any(state.brief.feature_of_face[face].id in self.features for face in piece.faces)

        chief = next((selection_of(state.brief, piece.faces) for piece in pieces if is_planned(piece)), OUTSIDE)
        return lambda piece: selection_of(state.brief, piece.faces) if is_planned(piece) else chief


@dataclass(frozen=True, eq=False, kw_only=True)
class RoughMilling(_Milling):
    """It also cuts terraces on the faces `slopes`."""

    slopes: tuple[int, ...] = ()

    def stock_worth_a_sweep(self, brief: Brief) -> float:
        """The least that one of its sample points must have on it."""
        return self.offset + self.thinnest_roughed(brief, self.offset) / 2 + FIT

    def cut(self, state: SetupState) -> bool:
        faces = uncut_faces(state.workpiece, self.rows) - state.spared
        # Earlier cuts from other sides often leave it nothing, which a few points tell far sooner than a sweep.
        above = state.workpiece.removal.survey.samples[self.rows].lifted(self.stock_worth_a_sweep(state.brief))
        if not self.everywhere and not (faces and state.workpiece.stock.contains(above).any()):
            return True
        slopes = [face for face in self.slopes if self.everywhere or face in faces]
        return self._rough(
            state, self._sweep(state, self.offset, slopes), self.offset, None if self.everywhere else faces
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class FinishMilling(_Milling):
    """Where it meets heavy stock, the `larger` mills of the setup and then this one rough first.

    If it was priced as one that `roughs_first`, it does so too for stock that it could just have taken.
    """

    larger: tuple[Tool, ...] = ()
    roughs_first: bool = False

    def cut(self, state: SetupState) -> bool:
        faces = uncut_faces(state.workpiece, self.rows) - state.spared
        if not faces:
            return True

        def is_wanted(piece: Piece) -> bool:
            return self.everywhere or not faces.isdisjoint(piece.faces)

        def is_heavy(stock: Solid) -> bool:
            return stock.thickness > self.thickest_finished(state.brief)

        sweep = self._sweep(state, self.offset)
        pieces = self._pieces_in(sweep, state, self.offset)
        most = self.thickest_finished(state.brief) * (_NEARLY_HEAVY if self.roughs_first else 1)
        for tool in (*self.larger, self.tool):
            heavy = [piece for piece in pieces if is_wanted(piece) and piece.solid.thickness > most]
            if heavy and self.has_roughed_first(tool, sum(piece.solid.volume for piece in heavy)):
                rougher, offset = replace(self, tool=tool), self.offset + finishing_stock(tool, state.brief)
                rougher._rough(state, rougher._sweep(state, offset), offset, {f for one in heavy for f in one.faces})
                pieces = self._pieces_in(sweep, state, self.offset)
        selection = self._selection(state, pieces)

        def group(piece: Piece) -> object:
            return is_heavy(piece.solid), self.process == "rest_mill" or selection(piece)

        before, cut = len(state.cuts), Cut(self.process, Action(self.tool, self.direction), allowance=self.offset)
        others_too = self.takes_others_along(state)
        done = state.cut(sweep, cut, self.tools(state), is_wanted, group, others_too, clears_its_way=True)
        # Where the mill has no room to rough first, it cuts its full width, and is fed and timed for that.
        state.cuts[before:] = [
            replace(cut, process="slot_mill") if cut.volume and is_heavy(cut.volume) else cut
            for cut in state.cuts[before:]
        ]
        return done

    def thickest_finished(self, brief: Brief) -> float:
        if self.process == "rest_mill":
            return _REST_CUT * self.tool.diameter
        most = 2 * brief.rules.allowance("finishing_range", brief.material)
        return min(most, _FINISHING_CUT * self.tool.diameter)

    def has_roughed_first(self, tool: Tool, heavy_volume: float) -> bool:
        return tool is self.tool or heavy_volume > _WORTH_A_LARGER_MILL * self.tool.diameter**3
