"""Fine V-grooves, such as scribed lines and serrations. No mill gets into them, so an engraver follows their flanks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.geometry.footprint import footprint
from capp.geometry.frames import Array, Vector
from capp.geometry.planar import EMPTY, Region, grown
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.values import Work
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of, engraver_within
from capp.sequencing.operations import PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.engraving import engraving_step
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Cover, Item, Method, by_how, features_of

_PROCESS = "engrave"
_LEVELS = 16
# An engraver is too frail for a groove with wider flanks.
_WIDEST_FLANK = 1.5
# The flanks of a V lean alike to within this, as the sine of their angle.
_EVEN_LEAN = 0.1
_POINTS, _LIFT = 48, FIT / 2


class VGrooves(Strategy):
    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterator[Cover]:
        samples, part = removal.survey.samples, removal.part
        missed = np.bincount(samples.face, samples.area * uncut, len(part.faces))
        whole = np.bincount(samples.face, samples.area, len(part.faces))
        found: dict[tuple[Vector, Tool], set[int]] = {}
        for flanks in (list(edge.faces) for edge in part.edges if edge.convexity == "concave"):
            if part.face_widths[flanks].max() < _WIDEST_FLANK and 2 * missed[flanks].sum() > whole[flanks].sum():
                for way in _ways_into(flanks, removal, brief):
                    found.setdefault(way, set()).update(flanks)
        for (direction, tool), faces in found.items():
            yield _Grooves(np.isin(samples.face, list(faces)), self, tool, direction, removal, brief)

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        for (cover, direction), own in by_how(work).items():
            yield GrooveEngraving(
                process=_PROCESS,
                tool=cover.tool,
                direction=direction,
                features=features_of(own),
                stage=state.brief.rules.stage(_PROCESS),
                faces=frozenset(face for item, _ in own for face in item.faces),
            )

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        """The bottom, for which the tip is too wide, is no reason to come back."""
        return bool(workpiece.stock.contains(workpiece.part.points_over(item.faces, _POINTS, _LIFT)).mean() < 0.5)


def _ways_into(flanks: list[int], removal: Removal, brief: Brief) -> Iterator[tuple[Vector, Tool]]:
    """The directions from which two faces are an open, upright V, each with the engraver that goes between them."""
    part = removal.part
    normals = part.mesh.normals[part.mesh.sample(_POINTS, part.triangles_of(flanks))[1]]
    points = part.points_over(flanks, _POINTS, _LIFT)
    for direction in (access.direction for access in removal.milling):
        leans = normals @ direction
        if leans.min() > 0 and np.ptp(leans) < _EVEN_LEAN:
            tool = engraver_within(2 * math.degrees(math.asin(min(leans.min(), 1))), brief.shop, brief.forbidden_mills)
            if tool and removal.survey.obstacle.blocks(points, direction).mean() < 0.5:
                yield direction, tool


@dataclass(frozen=True, eq=False)
class _Grooves(Cover):
    strategy: Strategy
    tool: Tool
    direction: Vector
    removal: Removal
    brief: Brief

    @property
    def claims(self) -> Array:
        return self.reaches

    def estimate(self, rows: Array) -> Method:
        samples, part = self.removal.survey.samples[rows], self.removal.part
        # A flank is the long side of a right triangle, which is half of the groove's section.
        lean = np.clip(samples.normals @ self.direction, 0, 1)
        depths = part.face_widths[samples.face] * np.sqrt(1 - lean**2)
        work = Work(
            volume=float(samples.area @ (depths * lean) / 2),
            wall_area=float(samples.area.sum()),
            depth=float(depths.max()),
        )
        rule = f"no mill gets into the groove, but the {self.tool.tip_angle:g}° point of an engraver does"
        return Method(self.strategy, "mill", self.direction, (engraving_step(self.tool, work, rule, self.brief),), self)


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
