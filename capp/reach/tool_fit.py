"""Whether a tool can really take a volume out of the workpiece, tested at points on the volume's surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from capp.geometry.cutter import Approach, Obstacle, ring
from capp.geometry.frames import Array, Frame, Vector, unit
from capp.geometry.mesh import Mesh
from capp.geometry.rays import Rays
from capp.geometry.side_cutter import SideApproach
from capp.geometry.tolerances import FIT
from capp.reach.tool_sizes import cutter_of
from capp.reach.undercuts import side_cutter_of
from capp.shop.resources import Tool

HIDDEN = "is hidden from the tool by material or the fixture"
TOO_TIGHT = "is too tight for the tool"
TOO_DEEP = "is too deep for the tool, so that its holder strikes"
NOT_A_RING = "shares a ring with material that stays"

# The share of an operation's points that may fail, for the noise of meshes along edges.
NOISE = 0.012
_INSIDE = 0.02
_ENDLESS = 1e6
_SIDE_CUTTERS = ("t_slot", "slitting_saw", "dovetail", "lollipop", "back_tool", "thread_mill")


@dataclass(frozen=True)
class Action:
    """A tool at work. A drill or reamer lists where its `tips` end up; a tap drill may be `oversize` on the radius."""

    tool: Tool
    direction: Vector
    turning_origin: Vector | None = None
    tips: tuple[Vector, ...] = ()
    oversize: float = 0.0
    # Where the stock that the tool leaves was worked out on a grid, its boundary is known only this closely.
    rest_tolerance: float = 0.0


@dataclass(frozen=True, eq=False)
class VolumeSamples:
    """Points on the surface of a volume's pieces, with normals into the volume.

    Those without a normal lie just inside an edge, where a holder has least room.
    """

    points: Array
    normals: Array
    piece: Array

    @staticmethod
    def of(pieces: Sequence[Mesh], count: int) -> VolumeSamples:
        areas = np.array([mesh.areas.sum() for mesh in pieces])
        counts = np.maximum(np.round(count * areas / areas.sum()).astype(int), min(24, 4 * count // len(pieces) + 4))
        drawn = [mesh.sample(number) for mesh, number in zip(pieces, counts, strict=True)]
        points = np.vstack([points for points, _ in drawn])
        normals = -np.vstack([mesh.normals[triangles] for mesh, (_, triangles) in zip(pieces, drawn, strict=True)])
        samples = VolumeSamples(points, normals, np.repeat(np.arange(len(pieces)), counts))
        # A fin thinner than the meshes' error says nothing about the tool.
        rays = _rays_of(*pieces)
        whole = rays.mesh
        across = rays.distance(points + 0.002 * normals, normals)
        samples = samples[(across > 1.5 * _INSIDE) & np.isfinite(across) & rays.contains(samples.inside)]
        points, triangles = whole.sample_edges(count // 2, 2 * FIT)
        owner = np.searchsorted(np.cumsum([len(mesh.triangles) for mesh in pieces]), triangles, side="right")
        firm = rays.contains(points) & (rays.distance(points, whole.normals[triangles]) > FIT)
        edges = (points[firm], np.zeros((firm.sum(), 3)), owner[firm])
        return VolumeSamples(
            *(
                np.concatenate(pair)
                for pair in zip((samples.points, samples.normals, samples.piece), edges, strict=True)
            )
        )

    def __getitem__(self, chosen: Array) -> VolumeSamples:
        return VolumeSamples(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def __len__(self) -> int:
        return len(self.piece)

    @property
    def inside(self) -> Array:
        return self.points + _INSIDE * self.normals


@lru_cache(maxsize=2)
def _rays_of(*pieces: Mesh) -> Rays:
    """A volume is often sampled several times in a row."""
    return Rays(Mesh.joined(pieces))


def failures(action: Action, samples: VolumeSamples, obstacle: Obstacle) -> dict[str, Array]:
    """For each problem, which samples have it. The obstacle is all that stands after the cut, with the fixture."""
    found = _problems(action, samples, obstacle)
    if TOO_TIGHT in found and action.tool.type not in _SIDE_CUTTERS:
        rows = np.flatnonzero(found[TOO_TIGHT])
        endless = replace(action, tool=replace(action.tool, reach=_ENDLESS))
        found[TOO_DEEP] = np.zeros(len(samples), bool)
        found[TOO_DEEP][rows] = ~failing(endless, samples[rows], obstacle)
        found[TOO_TIGHT] &= ~found[TOO_DEEP]
    return found


def failing(action: Action, samples: VolumeSamples, obstacle: Obstacle, dense: bool = True) -> Array:
    """Without `dense` rays it is quicker, but a thin rib or pin can slip through."""
    return np.any(list(_problems(action, samples, obstacle, dense).values()), axis=0)


def all_pass(action: Action, samples: VolumeSamples, obstacle: Obstacle) -> bool:
    """The deepest points go first, as a tool that is too short fails there."""
    order = np.argsort(samples.points @ action.direction, kind="stable")
    return not any(failing(action, samples[rows], obstacle).any() for rows in np.split(order, [8]))


def hidden_share(samples: VolumeSamples, direction: Vector, obstacle: Obstacle) -> float:
    """Of the points, with no allowance for the grid on which a rest was worked out."""
    return float(_hidden(samples, np.array(direction), obstacle).sum() / max(len(samples), 1))


def is_noise(failed: Array) -> bool:
    return bool(failed.sum() <= NOISE * len(failed))


def _problems(action: Action, samples: VolumeSamples, obstacle: Obstacle, dense: bool = True) -> dict[str, Array]:
    """What is too deep counts as too tight here, as telling the two apart takes as long again."""
    direction, tool = np.array(action.direction), action.tool
    if not len(samples):
        return {HIDDEN: np.zeros(0, bool)}
    if action.tips:
        return _plunging(action, samples, obstacle)
    if action.turning_origin is not None:
        return _turning(Frame.along(direction, action.turning_origin), samples, obstacle)
    made = np.any(samples.normals, axis=1)
    made[made] = obstacle.distance(samples.inside[made], -samples.normals[made]) < _INSIDE + FIT / 2
    if tool.type in _SIDE_CUTTERS:
        tight = np.zeros(len(samples), bool)
        no_way_in = _far_from_open(samples.inside, direction, tool.diameter / 2, obstacle)
        if tool.type == "thread_mill":
            return {HIDDEN: no_way_in}
        sideways = SideApproach(obstacle, side_cutter_of(tool), direction, FIT)
        tight[made] = ~sideways.touches(samples.points[made], samples.normals[made])
        return {HIDDEN: no_way_in, TOO_TIGHT: tight & ~no_way_in}
    hidden = _hidden(samples, direction, obstacle)
    if action.rest_tolerance:
        part, under = Obstacle(obstacle.bodies[:1]), samples[hidden]
        hidden[hidden] = _hidden(under, direction, part) | _hidden(under, direction, obstacle, action.rest_tolerance)
    if tool.type == "broach":
        # It has the slot's own shape, and must come out at the far end.
        return {HIDDEN: hidden | _hidden(samples, -direction, obstacle)}
    if tool.type == "wire":
        hidden |= _hidden(samples, -direction, obstacle)
    facing = samples.normals @ direction
    rows = np.flatnonzero(~hidden & ((made & (facing > -0.1)) | (facing > 0.5)))
    points = np.where(made[:, None], samples.points, samples.inside)[rows]
    normals = np.where(made[:, None], samples.normals, direction)[rows]
    approach = Approach(obstacle, cutter_of(tool), direction, FIT, dense)
    others, tight = np.setdiff1d(np.flatnonzero(~hidden), rows), np.zeros(len(samples), bool)
    tight[rows] = ~approach.touches(points, normals, thorough=True)
    if action.rest_tolerance:
        missed = tight[rows]
        tight[rows[missed]] = ~_touches_beside_rest(approach, points[missed], normals[missed], action.rest_tolerance)
    tight[others] = approach.holder_must_strike(samples.inside[others])
    return {HIDDEN: hidden, TOO_TIGHT: tight}


def _touches_beside_rest(approach: Approach, points: Array, normals: Array, tolerance: float) -> Array:
    """The tool may enter the stock that it leaves by the tolerance, which harms nothing, but not the part."""
    part = Obstacle(approach.obstacle.bodies[:1])
    on_part = part.distance(points + _INSIDE * normals, -normals) < _INSIDE + FIT / 2
    points = points + np.where(on_part, FIT, tolerance / 2)[:, None] * normals
    reached = replace(approach, slack=tolerance).touches(points, normals, thorough=True)
    reached[reached] = replace(approach, obstacle=part).touches(points[reached], normals[reached], thorough=True)
    return reached


def _hidden(samples: VolumeSamples, direction: Array, obstacle: Obstacle, margin: float = FIT) -> Array:
    """Under something by more than the margin, which covers a sweep's overcut."""
    hidden = obstacle.blocks(samples.inside, direction)
    for side in ring(margin, 6) @ Frame.along(direction).axes[:2]:
        hidden[hidden] = obstacle.blocks(samples.inside[hidden] + side, direction)
    return hidden


def _plunging(action: Action, samples: VolumeSamples, obstacle: Obstacle) -> dict[str, Array]:
    direction, tips, cutter = np.array(action.direction), np.array(action.tips), cutter_of(action.tool)
    frame = Frame.along(direction)
    offsets = frame.to_local(samples.inside)[:, None] - frame.to_local(tips)
    off_axis = np.hypot(offsets[..., 0], offsets[..., 1])
    within = off_axis <= cutter.radius + FIT + max(-action.oversize, 0)
    if action.tool.type == "tap":
        # Its teeth stand in the wall, and its volume is the thread as the model draws it, to whatever depth.
        cutter = replace(cutter, radius=cutter.radius - (action.tool.pitch or 0))
    else:
        within &= offsets[..., 2] >= cutter.rise(off_axis) - 2 * FIT
    approach = Approach(obstacle, cutter, direction, FIT + max(action.oversize, 0), dense=True)
    fits, hidden = approach.fits(tips, np.tile(frame.x, (len(tips), 1))), _hidden(samples, direction, obstacle)
    return {HIDDEN: hidden, TOO_TIGHT: ~hidden & ~(within & fits).any(axis=1)}


def _turning(frame: Frame, samples: VolumeSamples, obstacle: Obstacle) -> dict[str, Array]:
    """A turning tool comes along the axis, or across it from outside or from the bore, all round the ring."""
    local = frame.to_local(samples.points + 1.2 * _INSIDE * samples.normals)
    radius, spokes = np.hypot(local[:, 0], local[:, 1]), ring(1, 12) @ frame.axes[:2]
    points = frame.to_world(local * [0, 0, 1])[:, None] + radius[:, None, None] * spokes
    points, outward = points.reshape(-1, 3), np.tile(spokes, (len(local), 1))
    ways = np.array(
        [
            ~obstacle.blocks(points, frame.z),
            ~obstacle.blocks(points, outward),
            obstacle.distance(points, -outward) > np.repeat(radius, len(spokes)),
        ]
    ).reshape(3, len(local), len(spokes))
    open_all_round = ways.all(axis=2).any(axis=0)
    open_somewhere = np.asarray(ways.any(axis=(0, 2)))
    # A point in an edge may lie closer to a faceted cone than the facets stand out further round.
    on_face = np.any(samples.normals, axis=1)
    return {HIDDEN: ~open_somewhere, NOT_A_RING: open_somewhere & ~open_all_round & on_face}


def _far_from_open(points: Array, direction: Array, distance: float, obstacle: Obstacle) -> Array:
    """No straight way leads from the point to where a shank can stand within this distance."""
    blocked = np.ones(len(points), bool)
    for side in unit(ring(1, 24) @ Frame.along(direction).axes[:2]):
        rows = np.flatnonzero(blocked)
        room = obstacle.distance(points[rows], side)
        for step in distance * np.array([1.0, 0.75, 0.5]):
            blocked[rows] &= (room < step) | obstacle.blocks(points[rows] + step * side, direction)
    return blocked
