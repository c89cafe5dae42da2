"""Fine V-grooves, such as scribed lines and serrations. No mill gets into them, so an engraver follows their flanks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.geometry.footprint import footprint
from capp.geometry.planar import EMPTY, Region, grown
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import Cut, SetupState

_LEVELS = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class GrooveEngraving(PlannedOperation):
    """It goes down between the flanks `faces` as far as its tip has room."""

    faces: frozenset[int]

    def cut(self, state: SetupState) -> bool:
        workpiece, frame, cutter = state.workpiece, state.frame(self.direction), cutter_of(self.tool)
        triangles = workpiece.part.triangles_of(self.faces)
        heights = workpiece.part.mesh.corners[triangles] @ self.direction
        mouth, width = footprint(workpiece.part.mesh, triangles, frame), workpiece.part.face_widths[list(self.faces)]
        floors: list[tuple[Region, float]] = []
        cleared = EMPTY
        for height in np.linspace(heights.min(), heights.max(), _LEVELS, endpoint=False).tolist():
            tips = grown(mouth - workpiece.removal.solid.shadow(frame, height), OVERCUT - cutter.tip_radius)
            region = grown(tips, float(width.max()) + cutter.tip_radius) & grown(mouth, FIT)
            if region.area > cleared.area + FIT**2:
                floors.append((region, height))
                cleared = region
        sweep = Solid.terraces(frame, floors, workpiece.stock.rays.top(np.array(self.direction)) + 1)
        remark = f"V-grooves are engraved, which leaves their bottoms about {self.tool.tip_diameter:g} mm wide."
        cut = Cut(self.process, Action(self.tool, self.direction), remarks=(remark,))
        return state.cut(sweep, cut, [self.tool], lambda piece: not self.faces.isdisjoint(piece.faces))
