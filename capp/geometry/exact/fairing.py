"""Smooth faces for a tool's envelope, which the simulation knows only as a mesh.

Each patch of it gets a draft of its surface, which serves to find the edges. The surface is then fitted again, through
those edges. So it is always the envelope that gives way, and never the faces beside it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from capp.errors import GeometryError
from capp.geometry.exact.arrays import travelled
from capp.geometry.exact.charts import Chart
from capp.geometry.exact.curves import Curve
from capp.geometry.exact.faces import Face
from capp.geometry.exact.gaps import ACCURACY
from capp.geometry.exact.labels import ENVELOPE, Skin
from capp.geometry.exact.merging import moved_vertices
from capp.geometry.exact.patches import Patch, patches_of
from capp.geometry.exact.relief import Knots, Relief
from capp.geometry.exact.shells import Boundary
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT

_MOST_POLES = 6000
# A draft is made finer until it is this near the mesh.
_DRAFT_ERROR, _DRAFT_ROUNDS = FIT / 2, 3
# A face may end this far off the mesh, which itself is off by a good part of a facet's size.
_OFF_MESH_IN_PITCHES, _MOST_OFF_MESH = 0.2, 0.2
_STIFFNESS_IN_PITCHES = 0.08
# A point of an edge counts for this many of the draft's spans.
_EDGE_WEIGHT = 100.0
_EDGE_POINTS_IN_SPAN = 3
# Edges are measured at points this close, and ever closer toward their ends, where the spans become finest.
_STEP_IN_PITCHES, _FINEST = 1 / 40, 0.002
_FROM_END = _FINEST * 5 * (1.2 ** np.arange(30) - 1)
# Where a triangle is sampled: near its corners, near the middles of its sides, and at its centre.
_SAMPLES = np.vstack([0.05 + 0.85 * np.eye(3), 0.45 - 0.35 * np.eye(3), np.full((1, 3), 1 / 3)])


@dataclass(frozen=True, eq=False)
class Draft(Relief):
    """With the points of the mesh that it was fitted to, and the area that each stands for."""

    pitch: float
    points: Array
    areas: Array


def drafted(skin: Skin, labels: Array, tolerance: float) -> tuple[Skin, Array]:
    """The skin and its merged labels, with a draft for each patch of what is left of the envelope."""
    loose = skin.ranks[labels] == ENVELOPE
    if not loose.any():
        return skin, labels
    vertices, own, labels = moved_vertices(skin, labels), skin.labels.copy(), labels.copy()
    drafts: list[Draft] = []
    for patch in patches_of(skin, loose, tolerance):
        own[patch.rows] = labels[patch.rows] = len(skin.ranks) + len(drafts)
        drafts.append(_draft(patch, vertices))
    ranks = np.append(skin.ranks, [ENVELOPE] * len(drafts))
    return Skin(skin.mesh, own, Surfaces([*skin.surfaces.items, *drafts]), ranks), labels


def _draft(patch: Patch, vertices: Array) -> Draft:
    mesh = patch.skin.mesh
    points = (_SAMPLES @ vertices[mesh.triangles[patch.rows]]).reshape(-1, 3)
    areas = np.repeat(mesh.areas[patch.rows] + 1e-9, len(_SAMPLES)) / len(_SAMPLES)
    pitch = max(2.5 * math.sqrt(patch.size.prod() / len(patch.rows)), patch.size.max() / 24, FIT)
    flat = patch.axes[:2] @ points.T
    knots = _even(flat, pitch)
    for _ in range(_DRAFT_ROUNDS):
        relief = Relief.fitted(patch.axes, knots, points, areas, _STIFFNESS_IN_PITCHES * pitch)
        if not (is_off := np.abs(relief.offsets(points)[0]) > _DRAFT_ERROR).any():
            break
        knots = _halved(knots, flat[:, is_off], FIT)
    return Draft(relief.axes, relief.knots, relief.poles, pitch, points, areas)


def _even(flat: Array, pitch: float) -> tuple[Knots, Knots]:
    return Knots.even(flat[0], pitch, FIT), Knots.even(flat[1], pitch, FIT)


def _halved(knots: tuple[Knots, Knots], flat: Array, least: float) -> tuple[Knots, Knots]:
    return knots[0].halved_at(flat[0], least), knots[1].halved_at(flat[1], least)


def faired(boundary: Boundary) -> Boundary:
    """With each draft fitted through its edges. The gap now includes theirs."""
    on_draft: dict[Chart, list[Face]] = defaultdict(list)
    for face in (face for shell in boundary.shells for face in shell):
        if isinstance(face.chart.surface, Draft):
            on_draft[face.chart].append(face)
    charts, gap = {}, boundary.gap
    for chart, faces in on_draft.items():
        relief, off = _through_edges(chart, faces, boundary.vertices)
        charts[chart], gap = Chart(relief, chart.inside), max(gap, off)
    shells = [[replace(face, chart=charts.get(face.chart, face.chart)) for face in shell] for shell in boundary.shells]
    return replace(boundary, shells=shells, gap=gap) if charts else boundary


def _through_edges(chart: Chart, faces: list[Face], vertices: Array) -> tuple[Relief, float]:
    """The coarsest relief that holds the edges, and how far they are off it."""
    draft = chart.surface
    assert isinstance(draft, Draft)
    edges = [edge for face in faces for loop in face.loops for edge, _ in loop]
    step = max(_STEP_IN_PITCHES * draft.pitch, _FINEST)
    paths = [np.vstack([vertices[edge.start], _along(edge.curve, step), vertices[edge.end]]) for edge in edges]
    most_off = min(max(_OFF_MESH_IN_PITCHES * draft.pitch, 2 * FIT), _MOST_OFF_MESH)
    rim, ends = np.vstack(paths), np.cumsum([len(path) for path in paths])
    rim_count, everything = len(rim), np.vstack([rim, draft.points])
    flat = draft.axes[:2] @ everything.T
    knots = _even(flat, draft.pitch / 2)
    while True:
        # A few points in each span will do for the fit, but the edge is measured at all.
        moves = sum(np.abs(np.diff(one.in_spans(along[:rim_count]))) for one, along in zip(knots, flat, strict=True))
        chosen = np.flatnonzero(np.diff(np.floor(_EDGE_POINTS_IN_SPAN * np.cumsum(moves)), prepend=-1))
        held = rim[np.concatenate([chosen, ends - 1, ends[:-1]])]
        areas = np.append(draft.areas, np.full(len(held), _EDGE_WEIGHT * draft.pitch**2))
        stiffness = _STIFFNESS_IN_PITCHES * draft.pitch
        relief = Relief.fitted(draft.axes, knots, np.vstack([draft.points, held]), areas, stiffness)
        off = np.abs(relief.offsets(everything)[0])
        gap, off_mesh = float(off[:rim_count].max()), float(off[rim_count:].max())
        if gap < 0.95 * ACCURACY and off_mesh < most_off:
            return relief, gap
        limits = np.repeat([max(0.7 * ACCURACY, gap / 4), 0.8 * most_off], [rim_count, len(draft.points)])
        knots = _halved(knots, flat[:, off > limits], 3 * _FINEST)
        if not relief.poles.size < knots[0].pole_count * knots[1].pole_count <= _MOST_POLES:
            raise GeometryError("no smooth face passes through these edges")


def _along(curve: Curve, step: float) -> Array:
    length = max(travelled(curve.points)[-1], _FINEST)
    near = _FROM_END[min(5 * step, length / 2) > _FROM_END]
    between = np.linspace(near[-1], length - near[-1], math.ceil((length - 2 * near[-1]) / step) + 2)[1:-1]
    return curve.at(np.concatenate([near, between, length - near[::-1]]) / length)
