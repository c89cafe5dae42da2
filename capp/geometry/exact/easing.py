"""Ease the surfaces that tools left, until all that meet at a corner pass through one point.

Such a surface was fitted to a mesh, and is known only to a hundredth. So a tool's radius may just miss the wall that it
should touch. The least change that mends this is found for all corners at once. The part's own surfaces never move.
"""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, eye_array
from scipy.sparse.linalg import splu

from capp.errors import GeometryError
from capp.geometry.exact.arrays import across, cross, dots, groups, lengths
from capp.geometry.exact.cusps import Cusps
from capp.geometry.exact.surfaces import Surfaces, TrueSurface
from capp.geometry.frames import Array, unit, vector
from capp.geometry.part import Surface

# No face moves farther than this. It is about the error that the simulation allows a tool.
_MOST_EASED = 0.05
_STEPS = 25
_CLOSE_ENOUGH, _NO_CHANGE = 1e-6, 1e-8
# Moving a face costs as much as sliding a corner this many times as far. Large faces cost more still.
_STIFFNESS, _SIZE_THAT_DOUBLES_IT = 10.0, 10.0
# A short arc can be turned only by moving its centre far. This bounds how far, for each unit that the face moves.
_LEVERAGE = 50.0
# A line that drifts on a cylinder leaves it far less than a point that is off it.
_DRIFT_WEIGHT = 0.1
# A cusp opens by at least this angle. Its slopes are taken this far before and behind its tip.
_LEAST_CUSP_RAD, _CUSP_ARM = 0.004, 0.1
_ALIGNED = 1e-9
_COAXIAL = 2e-4
# A change of a surface: a shift, a turn about the middle of its face, and the growth of its two radii.
_SHIFT, _TURN, _RADIUS, _MINOR_RADIUS = slice(0, 3), slice(3, 6), 6, 7
_TERMS, _MOST_WAYS = 8, 3


def eased(
    points: Array, contacts: Array, rulings: Array, cusps: Cusps, surfaces: Surfaces, is_free: Array
) -> tuple[Array, Surfaces]:
    """The moved points and surfaces.

    Each row of `contacts` is a point and a surface that it is to lie on. Each row of `rulings` is two points and a
    cylinder along whose axis they are to line up: where a cylinder all but touches a wall, nothing else says that
    both ends of their edge are on the same side of the touch. The cusps are to open.
    """
    fitted, count, first_cusp = surfaces, len(surfaces.items), len(contacts)
    unknowns, first_drift = points.size + _MOST_WAYS * count, first_cusp + len(cusps.corners)
    middles, ways = _ways_of_all(points, contacts, surfaces, is_free)
    # Each error is a sum of distances from surfaces: one for a contact, and six for the three slopes of a cusp.
    point = np.concatenate([contacts[:, 0], np.repeat(cusps.corners, 6)])
    surface = np.concatenate([contacts[:, 1], np.repeat(cusps.surfaces.ravel(), 2)])
    row = np.concatenate([np.arange(first_cusp), np.repeat(np.arange(first_cusp, first_drift), 6)])
    either_way = np.tile([1.0, -1.0], cusps.surfaces.size)
    factor = np.concatenate([np.ones(first_cusp), either_way * np.repeat(cusps.factors.ravel(), 2)])
    shift = np.vstack([np.zeros((first_cusp, 3)), _CUSP_ARM * either_way[:, None] * np.repeat(cusps.inward, 6, axis=0)])
    drifts = _drifts(rulings, surfaces, unknowns)

    def errors_of(points: Array, surfaces: Surfaces) -> tuple[Array, Array]:
        distance, normal = surfaces.offsets(surface, points[point] + shift)
        errors = np.bincount(row, factor * distance)
        errors[first_cusp:] = np.minimum(errors[first_cusp:] - 2 * _CUSP_ARM * _LEAST_CUSP_RAD, 0)
        return np.concatenate([errors, drifts @ np.append(points, np.zeros(_MOST_WAYS * count))]), normal

    rows = np.concatenate([np.repeat(row, 3 + _MOST_WAYS), first_drift + drifts.row])
    columns = np.hstack(
        [3 * point[:, None] + np.arange(3), points.size + _MOST_WAYS * surface[:, None] + np.arange(_MOST_WAYS)]
    )
    columns, unity = np.concatenate([columns.ravel(), drifts.col]), eye_array(unknowns, format="csc")
    (errors, normal), damping, system = errors_of(points, surfaces), 1e-3, None
    for _ in range(_STEPS):
        if np.abs(errors).max() < _CLOSE_ENOUGH or damping > 1:
            break
        if system is None:
            terms = _slopes(surfaces, surface, points[point] + shift, normal, middles)
            values = np.hstack([normal, np.einsum("rt,rtw->rw", terms, ways[surface])])
            values *= (factor * ((row < first_cusp) | (errors[row] < 0)))[:, None]
            slopes = csr_array((np.append(values, drifts.data), (rows, columns)), (len(errors), unknowns))
            slopes.eliminate_zeros()
            system, downhill = slopes.T @ slopes, -(errors @ slopes)
        step = _solved(system + damping * unity, downhill)
        moved = points + step[: points.size].reshape(-1, 3)
        changes = np.einsum("stw,sw->st", ways, step[points.size :].reshape(count, _MOST_WAYS))
        trial = errors_of(moved, changed := _changed(surfaces, changes, middles))
        before, after = errors @ errors, trial[0] @ trial[0]
        if after < before:
            points, surfaces, (errors, normal), system = moved, changed, trial, None
            if np.abs(fitted.offsets(contacts[:, 1], points[contacts[:, 0]])[0]).max() > _MOST_EASED:
                raise GeometryError("the faces are too far apart to be brought together")
            if after > 0.97 * before and damping <= 1e-6:
                break
            damping = max(damping / 8, 1e-6)
        else:
            damping *= 6
    return points, Surfaces(_items_of(surfaces, is_free))


def _solved(system: csc_array, right: Array) -> Array:
    """The system is symmetric and positive, so it needs no pivots."""
    factors = splu(system.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return np.asarray(factors.solve(right))


def _ways_of_all(points: Array, contacts: Array, surfaces: Surfaces, is_free: Array) -> tuple[Array, Array]:
    """For each surface the middle of its face, and the ways in which it may change."""
    (point, surface), count = contacts.T, len(surfaces.items)
    sums = np.column_stack([np.bincount(surface, column, count) for column in points[point].T])
    middles = sums / np.maximum(np.bincount(surface, minlength=count), 1)[:, None]
    terms = _slopes(surfaces, surface, points[point], surfaces.offsets(surface, points[point])[1], middles)
    ways, neighbours = np.zeros((count, _TERMS, _MOST_WAYS)), _neighbours(point, surface, count)
    for rows in groups(surface):
        if is_free[number := int(surface[rows[0]])]:
            size = float(np.ptp(points[point[rows]], axis=0).max())
            ways[number] = _weighted(_ways(surfaces, number, neighbours[number], size), terms[rows], size)
    return middles, ways


def _drifts(rulings: Array, surfaces: Surfaces, unknowns: int) -> coo_array:
    """Two rows for each ruling, which give how far its ends are apart across the axis."""
    firsts = np.reshape([across(axis) for axis in surfaces.axes[rulings[:, 2]]], (-1, 3))
    sideways = np.stack([firsts, np.cross(surfaces.axes[rulings[:, 2]], firsts)], axis=1).reshape(-1, 3)
    columns = (3 * np.repeat(rulings[:, :2], 2, axis=0)[:, :, None] + np.arange(3)).ravel()
    values = _DRIFT_WEIGHT * np.hstack([sideways, -sideways]).ravel()
    return coo_array((values, (np.repeat(np.arange(len(sideways)), 6), columns)), (len(sideways), unknowns))


def _neighbours(point: Array, surface: Array, count: int) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for rows in groups(point):
        for number in (meeting := surface[rows].tolist()):
            neighbours[number].update(meeting)
    return neighbours


def _ways(surfaces: Surfaces, number: int, neighbours: set[int], size: float) -> Array:
    """The changes that keep a surface square to its neighbours and on their axis, so that its edges stay simple."""
    kind, axis = surfaces.kinds[number], surfaces.axes[number]
    sideways = [across(axis), cross(axis, across(axis))]
    round_ones = [
        other for other in sorted(neighbours - {number}) if surfaces.kinds[other] not in ("plane", "freeform")
    ]
    ways = np.zeros((_TERMS, _MOST_WAYS))
    if kind == "plane":
        ways[_SHIFT, 0] = axis
        # A wall may turn about the tool's axis, and a floor not at all.
        axes = [surfaces.axes[other] for other in round_ones]
        if not axes:
            ways[_TURN, 1:] = np.transpose(sideways) / max(size, 1e-3)
        elif all(abs(other @ axes[0]) > 1 - _ALIGNED for other in axes) and abs(axis @ axes[0]) < 1e-5:
            ways[_TURN, 1] = axes[0] / max(size, 1e-3)
    elif kind == "cylinder":
        ways[_RADIUS, 0] = 1
        turned = [other for other in round_ones if surfaces.kinds[other] != "cylinder"]
        if all(lengths(cross(axis, surfaces.origins[other] - surfaces.origins[number])) > _COAXIAL for other in turned):
            ways[_SHIFT, 1:] = np.transpose(sideways)
    else:
        ways[_SHIFT, 0] = axis
        ways[_RADIUS, 1], ways[_MINOR_RADIUS, 2] = kind != "cone", kind == "torus"
    return ways


def _weighted(ways: Array, terms: Array, size: float) -> Array:
    """Mixed and scaled so that a unit of each costs as much as a unit of a corner's slide."""
    movement = terms @ ways
    cost = movement.T @ movement / len(terms) + np.eye(_MOST_WAYS) / _LEVERAGE**2
    values, vectors = np.linalg.eigh(cost * _STIFFNESS**2 * (1 + size / _SIZE_THAT_DOUBLES_IT))
    return np.asarray(ways @ (vectors / np.sqrt(values)))


def _slopes(surfaces: Surfaces, surface: Array, points: Array, normal: Array, middles: Array) -> Array:
    """How each point's distance from its surface grows with each term of a change."""
    terms = np.zeros((len(points), _TERMS))
    terms[:, _SHIFT], terms[:, _TURN] = -normal, -np.cross(points - middles[surface], normal)
    axes, local = surfaces.axes[surface], points - surfaces.origins[surface]
    outward = dots(normal, unit(local - dots(local, axes)[:, None] * axes))
    terms[:, _RADIUS] = -np.where(np.array(surfaces.kinds)[surface] == "torus", outward, 1)
    terms[:, _MINOR_RADIUS] = -1
    return terms


def _changed(surfaces: Surfaces, changes: Array, middles: Array) -> Surfaces:
    """With new arrays, but the old items."""
    changes = np.where(np.abs(changes).max(axis=1, keepdims=True) < _NO_CHANGE, 0, changes)
    kinds, changed = np.array(surfaces.kinds), copy(surfaces)
    turned = changes[:, _TURN].any(axis=1, keepdims=True)
    pivots = middles - dots(middles - surfaces.origins, surfaces.axes)[:, None] * surfaces.axes
    changed.origins = np.where(turned, pivots, surfaces.origins) + changes[:, _SHIFT]
    changed.axes = np.where(turned, unit(surfaces.axes + np.cross(changes[:, _TURN], surfaces.axes)), surfaces.axes)
    changed.profiles = surfaces.profiles.copy()
    changed.profiles[:, 2] += np.where(kinds == "torus", changes[:, _MINOR_RADIUS], changes[:, _RADIUS])
    changed.profiles[:, 3] += np.where(kinds == "torus", changes[:, _RADIUS], 0)
    return changed


def _items_of(surfaces: Surfaces, is_free: Array) -> list[TrueSurface]:
    """As the arrays now have them."""
    items = list(surfaces.items)
    for number in np.flatnonzero(is_free).tolist():
        if isinstance(item := items[number], Surface):
            size, centre = surfaces.profiles[number, 2:4].tolist()
            radius, minor = (centre, size) if item.kind == "torus" else (size, 0.0)
            origin, axis = vector(surfaces.origins[number]), vector(surfaces.axes[number])
            items[number] = replace(item, origin=origin, axis=axis, radius=radius, minor_radius=minor)
    return items
