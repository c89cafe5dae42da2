"""Turn chains into edges on the true intersection of their two surfaces."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.exact.arrays import cross, dots, groups, lengths, onto_segments, points_along, travelled
from capp.geometry.exact.curves import Circle, Curve, Spline, Straight
from capp.geometry.exact.surfaces import Surfaces
from capp.geometry.exact.wireframe import Chain, net_sides
from capp.geometry.frames import Array, unit
from capp.geometry.part import Surface

_PARALLEL = 1e-5
_TRUE = 2e-4  # points this close to a line or a circle are on it
_CORNER_COS = 0.7
_BEND_COS, _LEAST_BEND, _LOOSE_STEP = 0.8, 0.015, 0.08
_SPLINE_ERROR, _HALVINGS = 4e-4, 4


@dataclass(frozen=True, eq=False)
class Edge:
    start: int
    end: int
    left: int
    right: int
    curve: Curve


def edges_of(chains: list[Chain], vertices: Array, surfaces: Surfaces, tolerance: float) -> list[Edge]:
    """`vertices` is changed where an edge ends at a vertex that was no corner."""
    ends: dict[int, int] = defaultdict(int)
    for chain in chains:
        ends[chain.path[0]] += 1
        ends[chain.path[-1]] += 1
    edges, irregular, pending = [], [], chains[::-1]
    while pending:
        chain = pending.pop()
        start, end = chain.path[0], chain.path[-1]
        if curve := _regular_curve(chain, vertices, surfaces, tolerance, is_free=start == end and ends[start] == 2):
            edges.append(Edge(start, end, chain.left, chain.right, curve))
        elif kink := (_bend if _is_loose(chain, surfaces) else _kink)(vertices[chain.path], tolerance):
            corner = [chain.path[kink]]
            vertices[corner] = surfaces.settle(vertices[corner], np.array([[chain.left, chain.right]]))[0]
            ends[start] += 1
            pending += [Chain(part, chain.left, chain.right) for part in (chain.path[kink:], chain.path[: kink + 1])]
        else:
            irregular.append(chain)
    curves = [
        _curve_through(points, may_be_round=not _is_loose(chain, surfaces))
        for chain, points in zip(irregular, _traced(irregular, vertices, surfaces, tolerance), strict=True)
    ]
    for chain, curve in zip(irregular, _refined(curves, irregular, surfaces), strict=True):
        edges.append(Edge(chain.path[0], chain.path[-1], chain.left, chain.right, curve))
    edges = [edge for edge in edges if edge.start != edge.end or not isinstance(edge.curve, Straight)]
    return _without_doubles(edges, tolerance)


def retraced(edges: list[Edge], vertices: Array, surfaces: Surfaces) -> list[Edge]:
    """As splines. A line or a circle can have its ends on both surfaces, and still leave them in between."""
    paths = [edge.curve.at(np.linspace(0, 1, len(edge.curve.points) + 2)) for edge in edges]
    for edge, path in zip(edges, paths, strict=True):
        path[[0, -1]] = vertices[[edge.start, edge.end]]
    chains = [Chain([edge.start, edge.end], edge.left, edge.right) for edge in edges]
    curves = [
        Spline(path) if len(path) > 2 else edge.curve
        for edge, path in zip(edges, _on_both(paths, chains, surfaces), strict=True)
    ]
    return [replace(edge, curve=curve) for edge, curve in zip(edges, _refined(curves, chains, surfaces), strict=True)]


def meet_along_axis(surfaces: Surfaces, a: int, b: int) -> bool:
    """Whether `a` is a cylinder, and `b` a plane or a cylinder that runs along its axis."""
    kinds, alignment = (surfaces.kinds[a], surfaces.kinds[b]), abs(surfaces.axes[a] @ surfaces.axes[b])
    if kinds == ("cylinder", "cylinder"):
        return bool(alignment > 1 - _PARALLEL**2)
    return kinds == ("cylinder", "plane") and bool(alignment < _PARALLEL)


def _regular_curve(chain: Chain, vertices: Array, surfaces: Surfaces, tolerance: float, is_free: bool) -> Curve | None:
    """The line or circle that follows from how the two surfaces stand to each other, if one does."""
    a, b = sorted((chain.left, chain.right), key=lambda number: surfaces.kinds[number] == "plane")
    kinds = surfaces.kinds[a], surfaces.kinds[b]
    path = vertices[chain.path]
    if kinds[0] == "plane":
        return Straight(path[[0, -1]])
    if "freeform" in kinds:
        return None
    axis, origin = surfaces.axes[a], surfaces.origins[a]
    parallel = abs(axis @ surfaces.axes[b]) > 1 - _PARALLEL**2
    if meet_along_axis(surfaces, a, b):
        drift = lengths(cross(axis, path[-1] - path[0]))
        return Straight(path[[0, -1]]) if drift < 2 * tolerance else None
    if not parallel or (kinds[1] != "plane" and lengths(cross(axis, surfaces.origins[b] - origin)) > _TRUE):
        return None
    local = path[[0, -1]] - origin
    heights = local @ axis
    height, radius = float(heights.sum() / 2), float(lengths(local - heights[:, None] * axis).sum() / 2)
    # The ends may lie between several surfaces. Where these two fix the circle, they say better where it is.
    if kinds[1] == "plane":
        height = float((surfaces.origins[b] - origin) @ axis)
    for item in (surfaces.items[a], surfaces.items[b]):
        if isinstance(item, Surface) and item.kind == "cylinder":
            radius = item.radius
    circle = Circle.about(origin + height * axis, axis, radius, path, from_seam=is_free)
    if np.ptp(heights) > 2 * tolerance or (not is_free and lengths(circle.points[0] - path[0]) > 2 * tolerance):
        return None
    if lengths(circle.points[len(circle.points) // 2] - circle.points[0]) < tolerance / 4:
        return Straight(path[[0, -1]])
    if is_free:
        vertices[chain.path[0]] = circle.points[0]
    return circle


def _kink(path: Array, tolerance: float) -> int:
    """The place of the sharpest corner between two sides that are more than noise; 0 if there is none."""
    if len(path) < 3:
        return 0
    sides = np.diff(path, axis=0)
    directions, sizes = unit(sides), lengths(sides)
    behind = np.cumsum(sizes)[:-1]
    clear = np.minimum(behind, sizes.sum() - behind) > 4 * tolerance
    clear &= np.minimum(sizes[:-1], sizes[1:]) > 3 * tolerance
    straightness = np.where(clear, dots(directions[:-1], directions[1:]), 1)
    return int(np.argmin(straightness)) + 1 if straightness.min() < _CORNER_COS else 0


def _is_loose(chain: Chain, surfaces: Surfaces) -> bool:
    """Whether one of its surfaces yields, so that it is free to follow the mesh."""
    return bool(surfaces.yields[chain.left] or surfaces.yields[chain.right])


def _bend(path: Array, tolerance: float) -> int:
    """As `_kink`, for a path with noise on it: the sharpest corner of the few points that it keeps to."""
    if len(path) < 3:
        return 0
    kept, pending = [0, len(path) - 1], [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        if last - first > 1:
            _, off = onto_segments(path[first + 1 : last], path[first], path[last] - path[first])
            if off.max() > max(tolerance, _LEAST_BEND):
                kept.append(farthest := first + 1 + int(off.argmax()))
                pending += [(first, farthest), (farthest, last)]
    if len(kept) < 3:
        return 0
    kept.sort()
    directions = unit(np.diff(path[kept], axis=0))
    straightness = dots(directions[:-1], directions[1:])
    return kept[int(straightness.argmin()) + 1] if straightness.min() < _BEND_COS else 0


def _evenly(path: Array) -> Array:
    whole = travelled(path)[-1]
    count = max(min(len(path), int(whole / _LOOSE_STEP)), 2)
    points = points_along(path, np.linspace(0, whole, count + 1))
    points[[0, -1]] = path[[0, -1]]
    return points


def _traced(chains: list[Chain], vertices: Array, surfaces: Surfaces, tolerance: float) -> list[Array]:
    """For each chain, points from end to end that lie on both its surfaces."""
    paths = [
        _evenly(vertices[chain.path]) if _is_loose(chain, surfaces) else _spread(vertices[chain.path], tolerance)
        for chain in chains
    ]
    return _on_both(paths, chains, surfaces)


def _on_both(paths: list[Array], chains: list[Chain], surfaces: Surfaces) -> list[Array]:
    if paths:
        counts = [len(path) - 2 for path in paths]
        pairs = np.repeat([(chain.left, chain.right) for chain in chains], counts, axis=0)
        settled, _ = surfaces.settle(np.concatenate([path[1:-1] for path in paths]), pairs)
        for path, inner in zip(paths, np.split(settled, np.cumsum(counts)[:-1]), strict=True):
            path[1:-1] = inner
    return [_onward(path) for path in paths]


def _curve_through(points: Array, may_be_round: bool) -> Curve:
    local = points - points[0]
    chord = unit(local[-1])
    if len(points) < 3 or lengths(local - np.outer(local @ chord, chord)).max() < _TRUE:
        return Straight(points[[0, -1]])
    second = points[-1] if lengths(local[-1]) > lengths(local).max() / 2 else points[2 * len(points) // 3]
    # Any three points lie on a circle.
    may_be_round &= len(points) > 3
    if may_be_round and (circle := Circle.through(points[(len(points) + 1) // 3], second, points)):
        spokes = points - circle.centre
        if max(np.abs(spokes @ circle.axis).max(), np.ptp(lengths(spokes))) < _TRUE:
            return circle
    return Spline(points)


def _refined(curves: list[Curve], chains: list[Chain], surfaces: Surfaces) -> list[Curve]:
    """Each spline with more points in the spans that stray from its surfaces, where such points are found."""
    splines = {number: curve for number, curve in enumerate(curves) if isinstance(curve, Spline)}
    pending = list(splines)
    for _ in range(_HALVINGS):
        if not pending:
            break
        quarters = np.concatenate([splines[number].quarters for number in pending])
        counts = [len(splines[number].points) - 1 for number in pending]
        sides = np.repeat([(chains[number].left, chains[number].right) for number in pending], counts, axis=0)
        off = np.maximum(*(surfaces.misses(np.repeat(side, 3), quarters.reshape(-1, 3)) for side in sides.T))
        spans = np.flatnonzero(off.reshape(-1, 3).max(axis=1) > _SPLINE_ERROR)
        firm = np.where(surfaces.yields[sides[spans]], -1, sides[spans])
        middles, errors = surfaces.settle(quarters[spans, 1], firm)
        half_spans = lengths(quarters[spans, 2] - quarters[spans, 0])
        found = (errors < _TRUE) & (lengths(middles - quarters[spans, 1]) < half_spans / 2)
        spans, middles, firsts = spans[found], middles[found], np.cumsum(counts) - counts
        places, again = np.searchsorted(firsts, spans, side="right") - 1, []
        for rows in groups(places):
            again.append(number := pending[place := places[rows[0]]])
            splines[number] = Spline(
                np.insert(splines[number].points, spans[rows] - firsts[place] + 1, middles[rows], 0)
            )
        pending = again
    return [splines.get(number, curve) for number, curve in enumerate(curves)]


def _spread(path: Array, tolerance: float) -> Array:
    """Points along a path, closer where its own are, but never so close that its noise would show."""
    _, *inner, whole = travelled(path).tolist()
    least = min(max(4 * tolerance, whole / (4 * len(path))), whole / 4)
    stations = [0.0]
    for distance in inner:
        if distance - stations[-1] >= least and whole - distance >= least:
            stations.append(distance)
    count = len(stations)
    places = np.linspace(0, count, (count if count > 3 else 2 * count + 2) + 1)
    points = points_along(path, np.interp(places, np.arange(count + 1), [*stations, whole]))
    points[[0, -1]] = path[[0, -1]]
    return points


def _onward(points: Array) -> Array:
    """Without the points at which the path turns back, as it does where an end has moved past them."""
    while len(points) > 2:
        sides = np.diff(points, axis=0)
        sizes = lengths(sides)
        back = dots(sides[:-1], sides[1:]) <= 0.5 * sizes[:-1] * sizes[1:]
        back |= np.minimum(sizes[:-1], sizes[1:]) < 1e-3
        if not back.any():
            break
        points = np.delete(points, np.argmax(back) + 1, axis=0)
    return points


def _without_doubles(edges: list[Edge], tolerance: float) -> list[Edge]:
    """Edges that have come to lie on each other cancel the face between them."""
    between: dict[tuple[int, int], list[list[Edge]]] = defaultdict(list)
    for edge in edges:
        stacks = between[min(edge.start, edge.end), max(edge.start, edge.end)]
        stack = next((s for s in stacks if edge.start != edge.end and _coincide(s[0], edge, tolerance)), None)
        if stack is None:
            stacks.append([edge])
        else:
            stack.append(edge)
    kept = []
    for stack in (stack for stacks in between.values() for stack in stacks):
        first = stack[0]
        sides = [(edge.left, edge.right) if edge.start == first.start else (edge.right, edge.left) for edge in stack]
        pairs = net_sides([left for left, _ in sides], [right for _, right in sides])
        kept += [Edge(first.start, first.end, left, right, first.curve) for left, right in pairs]
    return kept


def _coincide(a: Edge, b: Edge, tolerance: float) -> bool:
    first, second = (points_along(edge.curve.points, travelled(edge.curve.points)[-1] / 2) for edge in (a, b))
    return bool(lengths(first - second) < tolerance)
