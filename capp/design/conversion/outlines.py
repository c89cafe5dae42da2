"""A region of a mesh's shadow as the profile keys of a part file."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from capp.design.conversion.draft import Entry, tidy
from capp.geometry.exact.outline import Arc, Line, fit_outline
from capp.geometry.frames import Array, Frame, parallel
from capp.geometry.modelling.outline import point
from capp.geometry.modelling.sweep import Place
from capp.geometry.part import Part
from capp.geometry.planar import Region
from capp.geometry.tolerances import MESH_SAG

# An outline that needs more pieces than this is not made of lines and arcs.
_MOST_SEGMENTS = 300


def true_circles(part: Part, frame: Frame, place: Place) -> Array:
    """The centre and the radius of each cylinder that stands upright on a place, which is given in `frame`."""
    upright = [
        (*place.to_local(frame.to_local(face.surface.origin))[:2], face.surface.radius)
        for face in part.faces
        if face.surface.kind == "cylinder" and parallel(frame.axes @ face.surface.axis, place.n)
    ]
    return np.reshape(upright, (-1, 3))


def written_profile(region: Region, circles: Array) -> tuple[Array, Entry]:
    """The profile's origin, and its keys: none if it cannot be written."""
    loops = [[_snapped(curve, circles) for curve in loop] for loop in fit_outline(region)]
    low, high = np.reshape(region.bounds, (2, 2))
    centre, size = (low + high) / 2, high - low
    arcs = [curve for curve in loops[0] if isinstance(curve, Arc)]
    radius = tidy(arcs[0].radius) if arcs else 0.0
    lines = [np.abs(np.subtract(curve.end, curve.start)).min() for curve in loops[0] if isinstance(curve, Line)]
    misfit = abs(size.prod() - (4 - math.pi) * radius**2 - region.area)
    profile: Entry
    if max(map(len, loops)) > _MOST_SEGMENTS:
        return centre, {}
    if len(loops[0]) == 1:
        centre, profile = np.array(arcs[0].centre), {"diameter": tidy(2 * radius)}
    elif len(loops) == 1 and max(lines, default=1) < 1e-3 and misfit < MESH_SAG * region.length * bool(arcs) + 1e-2:
        # An arc's extreme lies between two points of the mesh.
        reached = [np.add(arc.centre, sign * arc.radius) for arc in arcs for sign in (-1, 1)] or [low, high]
        low, high = np.min(reached, axis=0), np.max(reached, axis=0)
        rounding = {"corner_radius": min(radius, *np.divide(tidy(high - low), 2).tolist())} if arcs else {}
        centre, profile = (low + high) / 2, {"size": tidy(high - low), **rounding}
    else:
        centre = centre.round(1)
        profile = {"profile": _written(loops[0], centre)}
    return centre, profile | ({"islands": [_written(loop, centre) for loop in loops[1:]]} if loops[1:] else {})


def _snapped(curve: Line | Arc, circles: Array) -> Line | Arc:
    """An arc fitted to a mesh, on the true circle that it follows."""
    if isinstance(curve, Line) or not len(circles):
        return curve
    on_it = np.array([curve.start, _middle(curve), curve.end])
    misses = np.abs(np.linalg.norm(on_it[:, None] - circles[:, :2], axis=2) - circles[:, 2]).max(axis=0)
    *centre, radius = circles[misses.argmin()]
    return replace(curve, centre=point(centre), radius=float(radius)) if misses.min() < 3 * MESH_SAG else curve


def _middle(arc: Arc) -> Array:
    half = math.atan2(*np.subtract(arc.start, arc.centre)[::-1]) + arc.sweep_rad / 2
    return arc.centre + arc.radius * np.array([math.cos(half), math.sin(half)])


def _written(loop: list[Line | Arc], centre: Array) -> Any:
    if len(loop) == 1 and isinstance(loop[0], Arc):
        return {"centre": tidy(loop[0].centre - centre), "diameter": tidy(2 * loop[0].radius)}
    items: list[Any] = [tidy(loop[0].start - centre)]
    for curve in loop:
        end = tidy(curve.end - centre)
        items.append({"to": end, "via": tidy(_middle(curve) - centre)} if isinstance(curve, Arc) else end)
    return items[:-1] if isinstance(items[-1], list) else items
