"""Whether a fixture still holds the part, itself or through stock that is joined to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.solid import Solid, in_any
from capp.geometry.tolerances import FIT

_ONE_SIDED = ("bolted", "vacuum", "adhesive", "magnet")
_FIXTURE_SAMPLES = 6000
_PART_SAMPLES, _STOCK_SAMPLES = 3000, 600
_ENOUGH_CONTACTS = 20
# Of the part's surface. The end of a shaft 150 diameters long has that much; a smaller joint would tear.
_LEAST_JOINED_SHARE = 0.0015


def grip_fault(kind: str, fixture: Solid, part: Solid, stock: Sequence[Solid]) -> str | None:
    """What is wrong with the hold, if anything. `stock` is what stands besides the part."""
    # A narrow contact needs many points to be found.
    for count in (_FIXTURE_SAMPLES, 10 * _FIXTURE_SAMPLES):
        points, triangles = fixture.mesh.sample(count)
        normals = fixture.mesh.normals[triangles]
        points, touching = points + 2 * FIT * normals, np.zeros(count, bool)
        for body in _joined_to(part, stock):
            touching |= body.contains(points)
            if touching.sum() > _ENOUGH_CONTACTS and _holds(kind, normals[touching]):
                return None
    if touching.any():
        return None if _holds(kind, normals[touching]) else "the fixture has no opposing contacts"
    if in_any(stock, points).any():
        return "the part is cut free of the stock that the fixture grips"
    return "the fixture no longer touches the workpiece"


def _holds(kind: str, normals: Array) -> bool:
    some = normals[:: len(normals) // 500 + 1]
    return kind in _ONE_SIDED or bool((some @ some.T).min() <= -0.45)


def _joined_to(part: Solid, stock: Sequence[Solid]) -> Iterator[Solid]:
    """The part, then each piece of stock that touches it or a piece found before; the largest first."""
    yield part
    around: dict[Solid, Array] = {part: _around(part, _PART_SAMPLES)}
    if in_any(stock, around[part]).mean() < _LEAST_JOINED_SHARE:
        return
    pieces = (piece for solid in stock for piece in solid.pieces() if piece.volume > 0)
    apart, found = sorted(pieces, key=lambda piece: -piece.volume), [part]
    for body in found:
        for piece in list(apart):
            if piece not in around:
                around[piece] = _around(piece, _STOCK_SAMPLES)
            if piece.contains(around[body]).any() or body.contains(around[piece]).any():
                apart.remove(piece)
                found.append(piece)
                yield piece


def _around(body: Solid, count: int) -> Array:
    points, triangles = body.mesh.sample(count)
    return points + FIT * body.mesh.normals[triangles]
