"""The stock on some sloping faces, taken as one piece: all that stands over them, less what the tool must leave."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from capp.geometry.cutter import Cutter, Obstacle
from capp.geometry.drop_cutter import rest_material, rest_tolerance
from capp.geometry.frames import Array
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import OVERCUT
from capp.mapping.blank import JAW_CLEARANCE
from capp.processes.values import Work
from capp.reach.missed import missed_on_part, missed_spots
from capp.reach.tool_fit import NOISE, Action, VolumeSamples, hidden_share
from capp.reach.tool_sizes import Family, cutter_of, longer_versions
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import Cut, Piece, SetupState, Trial
from capp.stock.workpiece import is_film
from capp.strategies.strategy import uncut_faces
from capp.strategies.surfacing.space import space_over

EDGE_TOOLS = ("chamfer", "corner_round")
_STEEP_RAD = math.radians(45)
# What the tool leaves can be in its holder's way in turn, so the rest is looked for this many times.
_LOOKS = 2
_WHOLE_IF_MISSED, _REST_IF_MISSED = 0.6 * NOISE, 0.0
# In tool diameters squared. On a large skin, even a small share is a patch that anyone would see.
_MOST_MISSED = 4
# Stock that is this many tool diameters thick, and this many cubed in all, is too much for a small cutter.
_BULK_THICKNESS, _BULK_VOLUME = 0.5, 50
# It takes on this many times the area that it was chosen for, and so many of its diameters squared besides.
_MORE_THAN_PLANNED, _LITTLE_AREA = 6, 100
# A finishing cut takes up to this many finishing ranges of stock, on average.
_HEAVIEST_FINISH = 2.8
_POINTS_ON_CRUMB, _MOST_UNDER_REST = 1200, 1.5 * NOISE


@dataclass(frozen=True, eq=False)
class _Skin:
    """A sweep on the stock, and the pieces in it that are worth a cut."""

    trial: Trial
    pieces: list[Piece]
    rest_tolerance: float


@dataclass(frozen=True, eq=False, kw_only=True)
class _Skinning(PlannedOperation):
    """It works `margin` beyond the faces, as far as a larger cutter before it may have left a rest."""

    follows_edge: bool = False
    margin: float = 0.0

    def _cut_skin(self, state: SetupState, faces: set[int]) -> bool:
        """Returns whether it took all that the tool gets at."""
        with state.workpiece.only_on(faces):
            space = space_over(state, faces, self._cutter(state), self.direction, self.margin)
            skin = self._skin_in(space, state, faces)
            # A rest has facets, so a skin that the tool misses no more of than the check's noise is first tried whole.
            area = sum(piece.solid.area for piece in skin.pieces) + 1e-9
            for noise in (min(_WHOLE_IF_MISSED, _MOST_MISSED * self.tool.diameter**2 / area), _REST_IF_MISSED):
                skin = self._within_reach(skin, state, faces, noise)
                is_last_try = bool(skin.rest_tolerance) or noise == _REST_IF_MISSED
                if not skin.pieces:
                    return False
                if (done := self._take(skin, state, faces, all_or_none=not is_last_try)) or is_last_try:
                    break
                skin = self._skin_in(skin.trial.sweep, state, faces)
            return done

    def _take(self, skin: _Skin, state: SetupState, faces: set[int], all_or_none: bool) -> bool:
        notes: dict[str, object] = {"rest_tolerance": round(skin.rest_tolerance, 4)} if skin.rest_tolerance else {}
        if self.process == "surface_mill":
            notes["passes"] = self._passes(state, skin.pieces)
        action = Action(self.tool, self.direction, rest_tolerance=skin.rest_tolerance)
        cut, is_wanted = (
            Cut(self.process, action, work=self._path(state.workpiece.part, skin.pieces, faces), notes=notes),
            partial(self._is_wanted, state, faces),
        )
        self._take_down_deep_stock(state, skin.trial.sweep, skin.pieces, cut)
        return state.cut(skin.trial.sweep, cut, self.tools(state), is_wanted, others_too=True, all_or_none=all_or_none)

    def _path(self, part: Part, pieces: list[Piece], faces: set[int]) -> Work:
        """The tool enters each chain of faces once, into however many pieces earlier cuts have broken its stock."""
        cut = faces & {face for piece in pieces for face in piece.faces}
        length = sum(part.faces[face].area / part.face_widths[face] for face in cut) if self.follows_edge else 0.0
        chains = sum(not cut.isdisjoint(chain) for chain in part.connected(faces))
        return Work(length=float(length), count=min(chains, len(pieces)))

    def tools(self, state: SetupState) -> Family:
        longer = longer_versions(self.tool, state.brief.shop)[1:]
        return (self.tool, *(tool for tool in longer if tool.id not in state.brief.forbidden_mills))

    def _cutter(self, state: SetupState) -> Cutter:
        return cutter_of(self.tools(state)[-1])

    def _is_wanted(self, state: SetupState, faces: set[int], piece: Piece) -> bool:
        size, stock = self.tool.diameter, piece.solid
        is_small = self.tool.type in EDGE_TOOLS or 2 * size < state.workpiece.removal.survey.sizes.rough_diameter
        is_bulk = is_small and stock.thickness > _BULK_THICKNESS * size and stock.volume > _BULK_VOLUME * size**3
        return not faces.isdisjoint(piece.faces) and not is_bulk and not is_film(stock)

    def _skin_in(self, sweep: Solid, state: SetupState, faces: set[int], tolerance: float = 0.0) -> _Skin:
        """Without the pieces that lie only on other faces."""
        trial = state.tried(sweep, to_look=True)
        wanted = [piece for piece in trial.pieces if self._is_wanted(state, faces, piece)]
        if wanted and any(piece not in wanted and not is_film(piece.solid) for piece in trial.pieces):
            trial = state.tried(state.narrowed(sweep, wanted, self.direction))
        return _Skin(trial, [piece for piece in trial.pieces if wanted and not is_film(piece.solid)], tolerance)

    def _within_reach(self, skin: _Skin, state: SetupState, faces: set[int], noise: float) -> _Skin:
        """Without the rest that the tool leaves, if it misses more than this share of the skin's points."""
        cutter, frame, part = self._cutter(state), state.frame(self.direction), state.workpiece.part
        jaws = Rays(state.hold.jaws.mesh.nudged(JAW_CLEARANCE / 2))
        for _ in range(_LOOKS):
            action = Action(self.tools(state)[-1], self.direction, rest_tolerance=skin.rest_tolerance)
            if not (meshes := [piece.solid.mesh for piece in skin.pieces]):
                break
            obstacle = Obstacle([*state.workpiece.obstacle(skin.trial.outside).bodies, jaws])
            has_failed = noise == _REST_IF_MISSED and not skin.rest_tolerance
            if not (spots := missed_spots(action, meshes, obstacle, part, noise, has_failed)):
                break
            volume = Solid.side_by_side([piece.solid for piece in skin.pieces])
            on_part = missed_on_part(action, volume, spots, obstacle, part)
            rest = rest_material(volume, spots, on_part, cutter, obstacle, frame)
            skin = self._skin_in(skin.trial.sweep - rest, state, faces, rest_tolerance(cutter))
        return skin

    def _passes(self, state: SetupState, pieces: list[Piece]) -> dict[str, float]:
        """The area that is steep enough for level passes, and that which takes parallel ones."""
        areas = np.zeros(2)
        for stock in (piece.solid for piece in pieces):
            is_shallow = np.abs(stock.mesh.normals @ self.direction) > math.cos(_STEEP_RAD)
            areas += np.bincount(is_shallow, stock.mesh.areas * (stock.faces_on(state.workpiece.part) >= 0), 2)
        return {"level": round(float(areas[0]), 1), "parallel": round(float(areas[1]), 1)}

    def _take_down_deep_stock(self, state: SetupState, sweep: Solid, pieces: list[Piece], finishing: Cut) -> None:
        """Where roughing has left too much for one cut, the tool first runs the same path a little higher."""
        rules, material, part = state.brief.rules, state.brief.material, state.workpiece.part
        most = _HEAVIEST_FINISH * rules.allowance("finishing_range", material)
        thickness = 2 * sum(piece.solid.volume for piece in pieces) / sum(piece.solid.area for piece in pieces)
        if self.tool.type in EDGE_TOOLS or thickness <= most:
            return
        offset = rules.allowance("finish_milling", material)
        # The part is swollen a little, so that its raised walls do not lie in its own.
        raised = (sweep - Solid.of_mesh(part.mesh.nudged(OVERCUT))).shifted(offset * np.array(self.direction))
        cut = replace(finishing, process="semi_finish_mill", allowance=offset)
        state.cut(raised, cut, self.tools(state), lambda piece: not is_film(piece.solid), others_too=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class SkinOperation(_Skinning):
    """It is there for the sample points `rows`, and also takes what it can `in_passing` of other faces."""

    rows: Array
    in_passing: frozenset[int] = frozenset()

    def cut(self, state: SetupState) -> bool:
        workpiece = state.workpiece
        own = set(workpiece.removal.survey.samples.face[self.rows].tolist()) - state.spared
        # Sample points would miss the crests that terraces leave on a small face.
        own &= workpiece.faces_below(workpiece.stock)
        if not own:
            return True
        faces = (own - self._not_ready(state)) | (self.in_passing - state.spared)
        return bool(faces) and (self._cut_skin(state, faces) or not uncut_faces(workpiece, self.rows))

    def _not_ready(self, state: SetupState) -> set[int]:
        """Faces of which it is only to cut the corners, but whose main cutter has not been there."""
        samples, count = state.workpiece.removal.survey.samples, len(state.workpiece.part.faces)
        own = np.bincount(samples.face[self.rows], samples.area[self.rows], count)
        rows = np.flatnonzero(np.isin(samples.face, samples.face[self.rows]))
        rows = state.workpiece.uncut(rows[samples.normals[rows] @ self.direction > 0])
        left = np.bincount(samples.face[rows], samples.area[rows], count)
        return set(np.flatnonzero(left > _MORE_THAN_PLANNED * own + _LITTLE_AREA * self.tool.diameter**2).tolist())


@dataclass(frozen=True, eq=False, kw_only=True)
class RemnantOperation(_Skinning):
    """It takes what earlier operations have left on these faces."""

    faces: frozenset[int]

    def cut(self, state: SetupState) -> bool:
        return self._cut_skin(state, set(self.faces))

    def _take(self, skin: _Skin, state: SetupState, faces: set[int], all_or_none: bool) -> bool:
        """A rest's facets overhang here and there. A crumb of which much lies under them is more error than cut."""
        if skin.rest_tolerance:
            samples = VolumeSamples.of([piece.solid.mesh for piece in skin.pieces], _POINTS_ON_CRUMB)
            if hidden_share(samples, self.direction, state.workpiece.obstacle(skin.trial.outside)) > _MOST_UNDER_REST:
                return False
        return super()._take(skin, state, faces, all_or_none)
