"""Chamfers, drafts, rounded edges and floor fillets, each made by a cutter of its shape that runs along it."""

from __future__ import annotations

from collections.abc import Iterator

from capp.geometry.frames import Array
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.strategies.surfacing.covers import SlopeCover
from capp.strategies.surfacing.form_cutters import form_cutters
from capp.strategies.surfacing.strategy import OverSlopes
from capp.strategies.work import Cover


class EdgeBreaks(OverSlopes):
    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterator[Cover]:
        for direction, shaped in form_cutters(removal, brief).items():
            for kind, diameter in shaped:
                yield SlopeCover(diameter > 0, self, kind, direction, diameter, removal, brief)
