"""The borders between surfaces, with everything thinner than a tolerance closed up.

A face is known by its directed border alone. Where two borders are drawn together, the face between them
cancels, so strips, fins and membranes vanish while every border stays a closed loop.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from capp.geometry.exact.arrays import SegmentIndex, groups, lengths
from capp.geometry.exact.labels import Skin
from capp.geometry.frames import Array


@dataclass(frozen=True, eq=False)
class Chain:
    """A path through mesh vertices, with one surface on its left and another on its right, seen from outside."""

    path: list[int]
    left: int
    right: int


def chains_of(skin: Skin, labels: Array, vertices: Array, tolerance: float) -> list[Chain]:
    triangles = skin.mesh.triangles
    left, right = np.repeat(labels, 3), labels[skin.opposite // 3]
    # A border is a row of start, end, left and right.
    borders = np.column_stack([triangles.ravel(), triangles[:, [1, 2, 0]].ravel(), left, right])[left < right]
    if len(borders):
        borders = _cancelled(_zipped(borders, vertices, tolerance))
    return _chained(borders)


def _zipped(borders: Array, vertices: Array, tolerance: float) -> Array:
    """Join vertices that are close, and lead each border through the vertices that it passes closely."""
    used, degree = np.unique(borders[:, :2], return_counts=True)
    # With this reach, at most one corner of any triangle of vertices is within tolerance of its far side.
    reach = 1.5 * tolerance
    index = SegmentIndex(vertices[borders[:, 0]], vertices[borders[:, 1]])
    point, border, _, _ = index.near(vertices[used], reach)
    point = used[point]
    foreign = (point != borders[border, 0]) & (point != borders[border, 1])
    point, border = point[foreign], border[foreign]
    if not len(point):
        return borders
    weight = np.zeros(len(vertices), int)
    weight[used] = degree
    leader = _leaders(np.repeat(point, 2), borders[border, :2].ravel(), vertices, weight, reach)
    borders = np.column_stack([leader[borders[:, :2]], borders[:, 2:]])
    borders = borders[borders[:, 0] != borders[:, 1]]
    if not len(borders):
        return borders
    used = np.unique(borders[:, :2])
    index = SegmentIndex(vertices[borders[:, 0]], vertices[borders[:, 1]])
    point, border, along, _ = index.near(vertices[used], tolerance)
    inner = (along > 1e-9) & (along < 1 - 1e-9)
    point, border, along = used[point[inner]], border[inner], along[inner]
    pieces = []
    for rows in groups(border):
        start, end, left, right = borders[border[rows[0]]].tolist()
        path = [start, *point[rows[np.argsort(along[rows])]].tolist(), end]
        pieces += [(a, b, left, right) for a, b in pairwise(path)]
    return np.concatenate([np.delete(borders, border, axis=0), np.array(pieces, np.int64).reshape(-1, 4)])


def _leaders(first: Array, second: Array, vertices: Array, weight: Array, reach: float) -> Array:
    """For each vertex the one that stands for it: corners lead, and no leader follows another."""
    close = lengths(vertices[first] - vertices[second]) <= reach
    neighbours = defaultdict(list)
    for a, b in zip(first[close].tolist(), second[close].tolist(), strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    chosen: dict[int, int] = {}
    for vertex in sorted(neighbours, key=lambda vertex: (-weight[vertex], vertex)):
        if chosen.setdefault(vertex, vertex) == vertex:
            for neighbour in neighbours[vertex]:
                chosen.setdefault(neighbour, vertex)
    leader = np.arange(len(vertices))
    leader[list(chosen)] = list(chosen.values())
    return leader


def _cancelled(borders: Array) -> Array:
    """Where borders coincide, A|B and B|C become A|C, and A|A is none."""
    if not len(borders):
        return borders
    borders = np.where(borders[:, :1] < borders[:, 1:2], borders, borders[:, [1, 0, 3, 2]])
    _, place, count = np.unique(
        borders[:, 0] * (borders.max() + 1) + borders[:, 1], return_inverse=True, return_counts=True
    )
    shared = count[place] > 1
    stacks: dict[tuple[int, int], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for start, end, left, right in borders[shared].tolist():
        stacks[start, end][0].append(left)
        stacks[start, end][1].append(right)
    rest = [(*ends, *pair) for ends, (lefts, rights) in stacks.items() for pair in net_sides(lefts, rights)]
    borders = np.concatenate([borders[~shared], np.array(rest, np.int64).reshape(-1, 4)])
    return np.where(borders[:, 2:3] < borders[:, 3:], borders, borders[:, [1, 0, 3, 2]])


def net_sides(lefts: list[int], rights: list[int]) -> list[tuple[int, int]]:
    """The pairs of surfaces that remain along coincident borders."""
    lefts, rights = list(lefts), list(rights)
    while common := next(((at, rights.index(left)) for at, left in enumerate(lefts) if left in rights), None):
        at, other = common
        rights[other] = rights[at]
        del lefts[at], rights[at]
    return list(zip(lefts, rights, strict=True))


def _chained(borders: Array) -> list[Chain]:
    onward: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    neighbours = defaultdict(set)
    balance: dict[tuple[int, int, int], int] = defaultdict(int)
    for start, end, left, right in borders.tolist():
        onward[start, left, right].append(end)
        neighbours[start].add(end)
        neighbours[end].add(start)
        balance[start, left, right] += 1
        balance[end, left, right] -= 1
    corners = {key[0] for key, net in balance.items() if net}
    corners.update(vertex for vertex, others in neighbours.items() if len(others) != 2)
    chains = []
    for start, left, right in sorted(onward, key=lambda key: key[0] not in corners):
        while ends := onward[start, left, right]:
            path = [start, ends.pop()]
            while path[-1] not in corners and path[-1] != start:
                path.append(onward[path[-1], left, right].pop())
            chains.append(Chain(path, left, right))
    return chains
