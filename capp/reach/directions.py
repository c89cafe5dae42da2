"""The directions from which it is worth asking what a mill reaches."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from capp.geometry.frames import Array, Frame, Vector, same_direction, unit, vector
from capp.reach.access import Access, Mode, Survey
from capp.sharing import shared_out

_MOST_ANGLED = 24
_LEAST_SHARE = 5e-5
_LARGE_SLOPE_SHARE = 0.02
_DRAFT_RAD = 0.07


class Directions:
    """Gives directions that are the same within tolerance one and the same value."""

    def __init__(self, frame: Frame):
        self.principal = [vector(sign * axis) for axis in frame.axes[::-1] for sign in (1, -1)]
        self.known = list(self.principal)

    def named(self, direction: Iterable[float]) -> Vector:
        value = vector(unit(list(direction)))
        for known in self.known:
            if same_direction(known, value):
                return known
        self.known.append(value)
        return value


def milling_access(survey: Survey, directions: Directions, among: Array) -> list[Access]:
    """From the part's six sides, then from the angles that surface left over by those asks for."""
    found = shared_out([partial(survey.access, np.array(direction), among) for direction in directions.principal])
    samples = survey.samples
    uncut = among & ~np.any([access.mode != Mode.NONE for access in found], axis=0)
    scalloped = among & ~np.any([np.isin(access.mode, (Mode.FLAT, Mode.CHAMFER)) for access in found], axis=0)
    tried = set(directions.principal)
    for candidate, face in _angled_candidates(survey, uncut, scalloped):
        direction = directions.named(candidate)
        own = scalloped & (samples.face == face)
        if direction in tried or len(found) >= 6 + _MOST_ANGLED or not own.any():
            continue
        if not _is_worth_an_angle(survey, direction, own, uncut, directions):
            continue
        tried.add(direction)
        # Faces that an angle finishes anyway are worth having from there too.
        square = np.abs(np.abs(samples.normals @ direction) - 0.5) > 0.499
        found.append(survey.access(np.array(direction), scalloped | (among & square)))
    return found


def _is_worth_an_angle(survey: Survey, direction: Vector, own: Array, uncut: Array, directions: Directions) -> bool:
    """For the samples of one face. Nobody tilts a part by its draft angle, unless that is the only way to the face."""
    is_draft = (np.array(directions.principal) @ direction).max() > math.cos(_DRAFT_RAD)
    wanted = own & uncut if is_draft else own
    area, flat = survey.samples.area, survey.access(np.array(direction), wanted).mode == Mode.FLAT
    return bool(area[flat].sum() > 0.6 * area[own].sum() if is_draft else flat.any())


def _angled_candidates(survey: Survey, uncut: Array, scalloped: Array) -> list[tuple[Array, int]]:
    """Plane normals, cylinder axes and straight inside edges, for the faces with most left first."""
    part, samples = survey.part, survey.samples
    left = np.bincount(samples.face, samples.area * uncut, len(part.faces))
    sloped = np.bincount(samples.face, samples.area * scalloped, len(part.faces))
    left[left < _LEAST_SHARE * samples.area.sum()] = 0
    left += np.where(sloped > _LARGE_SLOPE_SHARE * samples.area.sum(), 0.1 * sloped, 0)
    candidates: list[tuple[Array, int]] = []
    for face in (int(face) for face in np.argsort(-np.round(left, 3), kind="stable") if left[face] > 0):
        surface = part.faces[face].surface
        if surface.kind == "plane":
            candidates.append((np.array(surface.axis), face))
        elif surface.kind in ("cylinder", "cone"):
            candidates += [(sign * np.array(surface.axis), face) for sign in (1, -1)]
    for edge in part.edges:
        span = edge.points[-1] - edge.points[0]
        straight = np.linalg.norm(span) > 0.999 * np.linalg.norm(np.diff(edge.points, axis=0), axis=1).sum()
        for face in edge.faces:
            if straight and edge.convexity == "concave" and left[face] > 0.5 * part.faces[face].area:
                candidates += [(sign * unit(span), face) for sign in (1, -1)]
    return candidates[: 8 * _MOST_ANGLED]
