"""Drafted walls, fillet chains and freeform faces: ball mills over the faces, then flat ones into their sharp feet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from capp.geometry.frames import Array
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.reach.access import Mode
from capp.reach.slopes import SlopeClass, slope_classes
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import SetupState
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.strategy import Strategy
from capp.strategies.surfacing.covers import CutterKind, SlopeCover, skin_operations
from capp.strategies.surfacing.foresight import foresee_skin
from capp.strategies.surfacing.form_cutters import form_cutters
from capp.strategies.surfacing.skin import SkinOperation
from capp.strategies.work import Assignment, Cover, Method

_PROCESS = "surface_mill"


class OverSlopes(Strategy):
    """What the strategies share whose cutters take the stock on some faces as one skin."""

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        return skin_operations(state, work)

    def foresees(self, method: Method) -> bool:
        return True

    def work_of(self, operation: PlannedOperation, work: Assignment) -> Assignment:
        own = [(item, method) for item, method in work if method.processes[-1] == operation.process]
        return own if isinstance(operation, SkinOperation) else ()

    def foresee(self, operation: PlannedOperation, work: Assignment, sketch: Sketch) -> Sequence[Take]:
        return foresee_skin(operation, sketch) if isinstance(operation, SkinOperation) else ()


class Surfacing(OverSlopes):
    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterator[Cover]:
        sizes, samples = removal.survey.sizes, removal.survey.samples
        balls = CutterKind(
            _PROCESS, sizes.ball, "the face is neither level nor upright, so a ball steps over it", _PROCESS
        )
        flats = CutterKind(
            _PROCESS, sizes.flat, "a ball would leave its radius at the foot of the slope", _PROCESS, turn=2
        )
        walls = CutterKind(
            "finish_mill", sizes.flat, "the wall stands on a slope, which the mill follows", _PROCESS, turn=2
        )
        shaped = (diameter > 0 for some in form_cutters(removal, brief).values() for _, diameter in some)
        formed = np.any([np.zeros(len(uncut), bool), *shaped], axis=0)
        for access in removal.milling:
            sloped = access.mode == Mode.SURFACE
            by_flat = sloped & (access.diameter > access.ball)
            upright = slope_classes(removal.part, np.array(access.direction))[samples.face] == SlopeClass.WALL
            bull_noses = tuple(
                family
                for kind, diameter in form_cutters(removal, brief)[access.direction]
                for family in kind.families
                if family[0].type == "end_mill" and family[0].diameter in diameter
            )
            for kind, reaches in ((balls, sloped & ~by_flat), (flats, by_flat & ~upright), (walls, by_flat & upright)):
                if reaches.any():
                    diameter = np.where(reaches, access.diameter, 0)
                    yield SlopeCover(
                        reaches, self, kind, access.direction, diameter, removal, brief, formed, bull_noses
                    )
