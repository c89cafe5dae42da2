"""What a round or flat cutter will take from the sketch of the stock as it goes over slopes. It follows `skin.py`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT
from capp.reach.access import Access, Mode
from capp.shop.resources import Tool
from capp.strategies.forecast.lots import Take
from capp.strategies.forecast.sketch import Sketch
from capp.strategies.milling.operations import terrace_height
from capp.strategies.surfacing.skin import EDGE_TOOLS, SkinOperation

# In a hollow that is too tight for it, a cutter leaves about this share of its diameter.
_LEFT_IN_A_HOLLOW = 0.045
# In a hollow of this share of its radius, what a ball leaves is within the tolerance of the simulated rest.
_NEARLY_FITS = 0.65
_POINTS_TRIED = 24


def foresee_skin(operation: SkinOperation, sketch: Sketch) -> list[Take]:
    state, samples, direction, tool = sketch.state, sketch.survey.samples, operation.direction, operation.tool
    access = next(one for one in state.workpiece.removal.milling if one.direction == direction)
    faces = list((set(samples.face[operation.rows].tolist()) | operation.in_passing) - state.spared)
    is_stocked = (sketch.thickness > 0) & (access.visible | np.isin(np.arange(len(samples)), operation.rows))
    least = tool.diameter * (_NEARLY_FITS if tool.corner_radius else 1)
    is_touched = (access.mode != Mode.NONE) & (access.diameter >= least - 1e-6)
    if tool.type in EDGE_TOOLS:
        is_touched = access.visible.copy()
    elif not tool.corner_radius:
        # The size on most of a slope is a ball's.
        is_touched &= (access.diameter > access.ball) | np.isin(samples.face, faces)
    is_touched[operation.rows] = True
    own = np.flatnonzero(is_stocked & np.isin(samples.face, faces))
    if not is_touched[own].any():
        return []
    # A chamfer mill or a corner rounder takes nothing beside its edge.
    others = own if tool.type in EDGE_TOOLS else np.flatnonzero(is_stocked & (sketch.thickness > FIT / 2))
    is_near = _within(max(tool.diameter, operation.margin), own, others, operation, sketch)
    rows = np.flatnonzero(is_near & is_touched)
    # Where it is there only for a sharp edge, the strip along that is its work.
    area = np.where(np.isin(rows, operation.rows), samples.area[rows], sketch.shape.area[rows])
    lots = sketch.skin_lots(rows, _thickness(rows, access, sketch), direction, area)
    # Where it only nearly fits, it leaves a film for a cutter that is there for those faces.
    fits = (access.diameter[rows] >= tool.diameter - 1e-6) | np.isin(rows, operation.rows) | (tool.type in EDGE_TOOLS)
    sketch.thickness[rows] = np.where(fits, 0.0, FIT / 2)
    left = np.flatnonzero(is_near & ~is_touched)
    sketch.thickness[left] = np.minimum(sketch.thickness[left], _LEFT_IN_A_HOLLOW * tool.diameter)
    # The cutter enters each chain of its faces once, and takes what lies around them on its way.
    part, cut = state.workpiece.part, set(faces).intersection(lots.face.tolist())
    chains = [chain for chain in part.connected(faces) if cut.intersection(chain)]
    tool = _long_enough(np.intersect1d(own, rows), operation, sketch)
    take = Take.of(operation.process, tool, 0.0, lots, np.zeros(len(lots), int), state.frame(direction))
    length = sum(part.faces[face].area / part.face_widths[face] for face in cut) * operation.follows_edge
    return [replace(take, work=replace(take.work, count=len(chains), length=float(length), depth=take.height))]


def _long_enough(rows: Array, operation: SkinOperation, sketch: Sketch) -> Tool:
    """Its tool was chosen for its own sample points. Those that it takes in passing may call for a longer one."""
    tools, survey, direction = operation.tools(sketch.state), sketch.survey, np.array(operation.direction)
    rows = np.setdiff1d(rows, operation.rows)
    rows = rows[survey.obstacle.top(direction) - survey.samples.points[rows] @ direction > tools[0].reach / 2]
    if len(tools) == 1 or not len(rows):
        return tools[0]
    rows = rows[:: len(rows) // _POINTS_TRIED + 1]
    return max(tools, key=lambda tool: survey.touches(tool, rows, direction).sum())


def _within(width: float, own: Array, others: Array, operation: SkinOperation, sketch: Sketch) -> Array:
    """Marks those of the `others` that lie beside or over the `own` sample points, as the spindle sees them."""
    samples, part = sketch.survey.samples, sketch.survey.part
    frame = sketch.state.frame(operation.direction)
    points, area = frame.to_local(samples.points).astype(np.float32), sketch.shape.area[own]
    # On a narrow face the points lie far apart.
    apart = np.maximum(np.sqrt(area), area / part.face_widths[samples.face[own]])
    lows = sketch.shape.boxes(frame)[0, samples.face[own], 2] - operation.tool.corner_radius / 2 - FIT
    others = others[~np.isin(others, own)]
    squares = sum((points[others, None, n] - points[own, n]) ** 2 for n in (0, 1))
    is_near = np.zeros(len(samples), bool)
    is_near[own] = True
    is_near[others] = ((squares < width**2 + apart**2) & (points[others, None, 2] > lows)).any(axis=1)
    # Stock that does not hang together with that on its own faces stays.
    is_joined, has_stock = (np.bincount(samples.face[rows], minlength=len(part.faces)) > 0 for rows in (own, is_near))
    while (more := sketch.shape.neighbours[is_joined].any(axis=0) & has_stock & ~is_joined).any():
        is_joined |= more
    return np.asarray(is_near & is_joined[samples.face])


def _thickness(rows: Array, access: Access, sketch: Sketch) -> Array:
    """Flat mills have left terraces on a slope, and more in a hollow."""
    samples, passed = sketch.survey.samples[rows], sketch.passed_by(rows)
    low, high = sketch.shape.boxes(sketch.state.frame(access.direction))[:, samples.face, 2]
    brief, size = sketch.state.brief, np.where(np.isinf(passed), 0.0, passed)
    terrace = np.minimum(terrace_height(size), high - low) / 2 * np.abs(samples.normals @ access.direction)
    left = terrace + np.where(access.diameter[rows] < size, _LEFT_IN_A_HOLLOW * size, 0.0)
    left += brief.rules.allowance("finish_milling", brief.material) / 2
    left[np.isinf(passed)] = terrace_height(sketch.survey.sizes.rough_diameter) / 2
    return np.asarray(np.minimum(sketch.thickness[rows], left))
