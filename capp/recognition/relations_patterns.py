"""Rows, grids and circles among the places of like features."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from capp.geometry.frames import Array, Frame

SAME_PLACE = 0.02
# Patterns inside a larger group are sought from each place's nearest neighbours.
_NEIGHBOURS = 6
_MOST_SEARCHED = 300


def arrangements(points: Array, normal: Array) -> Iterator[tuple[str, list[int]]]:
    """Each pattern, seen along the normal, with the numbers of its points. Four in a square are a grid and a circle."""
    local = Frame.along(normal).to_local(points)
    places, free = local[:, 0] + 1j * local[:, 1], list(range(len(points)))
    while 2 < len(free) <= _MOST_SEARCHED:
        found = list(_candidates(places[free]))
        most = max((len(members) for _, members in found), default=0)
        if most < 3:
            return
        best = next(members for _, members in found if len(members) == most)
        yield from ((kind, [free[n] for n in best]) for kind in dict.fromkeys(k for k, each in found if each == best))
        free = [number for n, number in enumerate(free) if n not in best]


def _candidates(places: Array) -> Iterator[tuple[str, list[int]]]:
    for start in np.lexsort((places.imag.round(2), places.real.round(2))):
        steps = places - places[start]
        near = [steps[n] for n in np.argsort(np.abs(steps)) if abs(steps[n]) > SAME_PLACE]
        first = near[:_NEIGHBOURS]
        # The next row of a grid may lie farther off than all of this one.
        first += [step for step in near[_NEIGHBOURS:] if abs((step / near[0]).real) * abs(near[0]) < SAME_PLACE][:2]
        found = [("linear_pattern", _lattice(steps, step, None)) for step in first]
        for a, b in combinations(first, 2):
            if abs((b / a).real) * abs(a) < SAME_PLACE:
                found.append(("grid_pattern", _lattice(steps, a, b)))
            if abs(abs(a) - abs(b)) < SAME_PLACE and abs((b / a).imag) * abs(a) > SAME_PLACE:
                found.append(("circular_pattern", _circle(steps, a, b)))
        yield from found
        if any(len(members) == len(places) for _, members in found):
            return


def _at(steps: Array, place: complex) -> int | None:
    nearest = int(np.argmin(np.abs(steps - place)))
    return nearest if abs(steps[nearest] - place) < 2 * SAME_PLACE else None


def _lattice(steps: Array, along: complex, across: complex | None) -> list[int]:
    row: list[int] = []
    while len(row) < len(steps) and (number := _at(steps, len(row) * along)) is not None:
        row.append(number)
    members, rows = list(row), 1
    while across is not None and rows < len(steps):
        found = [_at(steps, rows * across + column * along) for column in range(len(row))]
        if None in found:
            break
        members, rows = members + [number for number in found if number is not None], rows + 1
    return sorted(set(members)) if across is None or rows > 1 else []


def _circle(steps: Array, before: complex, after: complex) -> list[int]:
    """Equal chords to both sides give the turn. Any three such points lie on a circle, so three must close it."""
    turn = after / -before / abs(after / before)
    members = [int(np.argmin(np.abs(steps)))]
    for chord, way in ((after, turn), (before, turn.conjugate())):
        place = chord
        while (number := _at(steps, place)) is not None and number not in members:
            members.append(number)
            chord *= way
            place = steps[number] + chord
    closed = abs(turn ** len(members) - 1) < 0.01
    return sorted(members) if closed or len(members) > 3 else []
