"""Engraved text and logos: one operation with one engraver, from the side that the text faces."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.footprint import footprint
from capp.geometry.frames import Array, Frame, Vector, unit
from capp.geometry.part import Part
from capp.geometry.planar import Region, grown, merged
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.processes.cutting import estimate
from capp.processes.values import Step, Work
from capp.reach.samples import SurfaceSamples
from capp.reach.tool_fit import Action
from capp.sequencing.operations import PlannedOperation
from capp.shop.resources import Tool
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece
from capp.strategies.rates import approach_minutes, reference_machine
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Cover, Item, Method, by_how, features_of

_PROCESS = "engrave"
# Text that wraps further than this round a part is engraved from several directions.
_WRAP_RAD = math.radians(20)
# The flank is set to cross a modelled wall, so it may lean by this much over the depth and still be within a fit.
_TRUE_TO_WALL = 2 * FIT
_INTO_WALL = 0.7 * FIT
# The tip is no wider than this share of a usual stroke, so that it also follows the thin ones.
_TIP_IN_STROKES = 0.5
_MOST_LAYERS = 12


@dataclass(frozen=True)
class Lettering:
    """The glyphs of one marking that face one way, each as its faces."""

    glyphs: tuple[tuple[int, ...], ...]
    floors: frozenset[int]
    depth: float


class Engraving(Strategy):
    def covers(self, removal: Removal, brief: Brief, uncut: Array) -> Iterator[Cover]:
        samples = removal.survey.samples
        markings = [feature for feature in brief.features if feature.form == "marking"]
        for marking in markings:
            if not (tool := engraver_for(markings, marking, brief)):
                continue
            for direction, lettering in _letterings(marking, removal.part):
                own = np.isin(samples.face, [face for glyph in lettering.glyphs for face in glyph])
                reaches = own & (samples.edge < 0) & (samples.area > 0)
                on_floor = samples[reaches & np.isin(samples.face, list(lettering.floors))]
                if removal.survey.obstacle.blocks(on_floor.lifted(FIT), direction).mean() < 0.5:
                    named = removal.directions.named(direction)
                    yield _Text(reaches, own, self, lettering, tool, named, samples, brief)

    def operations(self, state: SetupState, work: Assignment) -> Iterator[PlannedOperation]:
        for tool, direction in dict.fromkeys((method.final_tool, method.direction) for _, method in work):
            own = [(item, way) for item, way in work if (way.final_tool, way.direction) == (tool, direction)]
            yield EngravingOperation(
                process=_PROCESS,
                tool=tool,
                direction=direction,
                features=features_of(own),
                stage=state.brief.rules.stage(_PROCESS),
                letterings=tuple(lettering for lettering, _ in by_how(own)),
            )

    def is_done(self, item: Item, method: Method, workpiece: Workpiece) -> bool:
        """What the engraver's taper leaves at the walls is no reason to come back."""
        samples = workpiece.removal.survey.samples
        on_floor = item.samples[np.isin(samples.face[item.samples], list(method.how.floors))]
        rows = on_floor if len(on_floor) else item.samples
        return bool(samples.area[workpiece.uncut(rows)].sum() < 0.5 * samples.area[rows].sum())


@dataclass(frozen=True, eq=False)
class _Text(Cover):
    own: Array
    strategy: Strategy
    lettering: Lettering
    tool: Tool
    direction: Vector
    samples: SurfaceSamples
    brief: Brief

    @property
    def claims(self) -> Array:
        return self.own

    def estimate(self, rows: Array) -> Method:
        rule = f"text is cut with one engraver; its {self.tool.tip_angle:g}° point suits the depth and the strokes"
        samples, lettering, brief = self.samples[rows], self.lettering, self.brief
        floor = float(samples.area[np.isin(samples.face, list(lettering.floors))].sum())
        walls, glyphs = (
            float(samples.area.sum()) - floor,
            sum(not set(one).isdisjoint(samples.face) for one in lettering.glyphs),
        )
        work = Work(floor * lettering.depth, floor, walls, depth=lettering.depth, count=glyphs)
        step = engraving_step(self.tool, work, rule, brief)
        return Method(self.strategy, "mill", self.direction, (step,), self.lettering)


def engraving_step(tool: Tool, work: Work, rule: str, brief: Brief) -> Step:
    machine = reference_machine(brief, "mill")
    minutes = estimate(_PROCESS, tool, machine, brief.material, work, brief.rules).minutes
    minutes = max(minutes - approach_minutes(machine, _PROCESS, tool, brief), 0.0)
    return Step(_PROCESS, 0.0, tool, "mill", minutes, minutes * machine.rate_per_hour / 60, rule)


def engraver_for(markings: list[Feature], marking: Feature, brief: Brief) -> Tool | None:
    """The stoutest pointed tool that keeps to the walls, or else the slimmest. One serves all text if it can."""
    for served in (markings, [marking]):
        depth = max(one.parameters["depth"] for one in served)
        stroke = min(one.parameters["stroke_width"] for one in served)
        tools = [
            tool
            for tool in brief.shop.tools_of("chamfer")
            if tool.tip_angle
            and tool.id not in brief.forbidden_mills
            and tool.tip_diameter <= _TIP_IN_STROKES * stroke
            and 2 * _radius_at(tool, depth) <= min(tool.diameter, stroke + 2 * _INTO_WALL)
        ]
        if tools:
            return min(
                tools,
                key=lambda tool: (
                    not tool.owned,
                    max(_radius_at(tool, depth) - tool.tip_diameter / 2, _TRUE_TO_WALL),
                    tool.tip_diameter,
                    -(tool.tip_angle or 0),
                    tool.reach,
                ),
            )
    return None


def _radius_at(tool: Tool, height: float) -> float:
    return tool.tip_diameter / 2 + height * math.tan(math.radians((tool.tip_angle or 0) / 2))


def _letterings(marking: Feature, part: Part) -> Iterator[tuple[Array, Lettering]]:
    floors, direction = frozenset(marking.roles["bottom"]), np.array(marking.access[0])
    waiting = {glyph: _facing(floors.intersection(glyph), part) for glyph in part.connected(marking.faces)}
    waiting = {glyph: facing for glyph, facing in waiting.items() if facing.any()}
    while waiting:
        if glyphs := tuple(glyph for glyph, facing in waiting.items() if facing @ direction > math.cos(_WRAP_RAD)):
            yield direction, Lettering(glyphs, floors, marking.parameters["depth"])
        waiting = {glyph: facing for glyph, facing in waiting.items() if glyph not in glyphs}
        direction = next(iter(waiting.values()), direction)


def _facing(faces: frozenset[int], part: Part) -> Array:
    triangles = part.triangles_of(faces)
    return unit(part.mesh.areas[triangles] @ part.mesh.normals[triangles])


@dataclass(frozen=True, eq=False, kw_only=True)
class EngravingOperation(PlannedOperation):
    letterings: tuple[Lettering, ...]

    def cut(self, state: SetupState) -> bool:
        workpiece, frame = state.workpiece, state.frame(self.direction)
        part, top = workpiece.part, workpiece.stock.rays.top(np.array(self.direction)) + 1
        glyphs = [(glyph, lettering) for lettering in self.letterings for glyph in lettering.glyphs]
        faces = {face for glyph, _ in glyphs for face in glyph}
        outlines: dict[tuple[float, float], list[Region]] = {}
        for glyph, lettering in glyphs:
            heights = part.mesh.corners[part.triangles_of(glyph)] @ self.direction
            outline = footprint(part.mesh, part.triangles_of(lettering.floors.intersection(glyph)), frame)
            outlines.setdefault((round(float(heights.min()), 3), lettering.depth), []).append(outline)
        sweep = Solid.union(
            _groove(self.tool, merged(areas), frame, floor, depth, top) for (floor, depth), areas in outlines.items()
        )
        remark = f"Text is engraved with a {self.tool.tip_angle:g}° point, so its walls lean and its corners are round."
        cut = Cut(self.process, Action(self.tool, self.direction), remarks=(remark,))
        with workpiece.only_on(faces):
            return state.cut(sweep, cut, [self.tool], lambda piece: not faces.isdisjoint(piece.faces))


def _groove(tool: Tool, outline: Region, frame: Frame, floor: float, depth: float, top: float) -> Solid:
    """The tapered groove, in layers. Where a stroke narrows, the tool rises."""
    count = min(math.ceil((_radius_at(tool, depth) - _radius_at(tool, 0)) / _INTO_WALL), _MOST_LAYERS)
    radii = [_radius_at(tool, depth * (layer + 0.5) / count) for layer in range(count)]
    # Where the axis may stand with the tip in each layer.
    centres = [grown(outline, _INTO_WALL - radius) for radius in reversed(radii)]
    layers = []
    for layer in range(count):
        region = merged(grown(centres[tip], radii[layer - tip]) for tip in range(layer + 1))
        layers.append(Solid.extrusion(frame, region, floor + depth * layer / count - OVERCUT, top))
    return Solid.union(layers)
