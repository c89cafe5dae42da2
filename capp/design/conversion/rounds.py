"""Candidates for a CAD part's round faces: holes, turned steps, chamfers, and cuts turned about their axis."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from capp.design.conversion.draft import Draft, Entry, tidy
from capp.geometry.frames import Array, parallel, unit
from capp.geometry.modelling.sweep import Place
from capp.geometry.part import Surface
from capp.geometry.tolerances import SAME_LENGTH


def round_candidates(draft: Draft, face: int, ways_in: list[Array]) -> Iterator[Entry]:
    """`ways_in` are the directions of access of its feature, which decide the side that a hole is written from."""
    surface = draft.part.faces[face].surface
    axis = draft.direction(surface.axis)
    ends = sorted((axis, -axis), key=lambda end: -max((end @ way - n / 10 for n, way in enumerate(ways_in)), default=0))
    views = [(*draft.placing(end), draft.frame.to_local(surface.origin)) for end in ends]
    views = [(keys, place, np.array([*place.to_local(origin)[:2], 0.0])) for keys, place, origin in views]
    for keys, place, foot in views if surface.kind == "cylinder" else ():
        depth, diameter = -place.to_local(draft.points(face))[:, 2].min(), tidy(2 * surface.radius)
        at = draft.at(keys, place, foot)
        if surface.concave:
            yield {"type": "through_hole", **at, "diameter": diameter}
            blind = {"type": "blind_hole", **at, "diameter": diameter, "depth": tidy(depth)}
            yield from (blind | {"tip_angle": angle} for angle in _tips(draft, face, surface))
            yield blind
        elif "face" in keys:
            yield {"type": "turned_step", **at, "diameter": diameter, "length": tidy(depth)}
    if surface.kind == "cylinder" and (bar := draft.base.face("side")) and bar.kind == "cylinder":
        heights = bar.place.to_local(draft.points(face))[:, 2]
        along, width = [tidy((heights.min() + heights.max()) / 2), 0], tidy(np.ptp(heights))
        yield {"type": "turned_groove", "face": "base.side", "at": along, "width": width, "diameter": diameter}
    keys, place, foot = views[0]
    centred = place.shifted(foot)
    (low, high), via = _meridian(draft, face, surface, centred)
    curve = [tidy(low), {"to": tidy(high), "via": tidy(via)} if via is not None else tidy(high)]
    outermost = max(draft.base.reach(way) - way @ centred.origin for way in (*centred.axes[:2], *-centred.axes[:2]))
    for far in (0.0, outermost + 1, max(low[0], high[0]), min(low[0], high[0])):
        closing: list[Any] = [tidy((far, end[1])) for end in (high, low) if abs(far - end[0]) > 1e-3]
        yield {"type": "revolved_cut", **draft.at(keys, place, foot), "profile": curve + closing}


def blend_candidates(draft: Draft, face: int) -> Iterator[Entry]:
    """A chamfer or fillet on an end of a feature that is already written, where this face reaches that end."""
    surface, points = draft.part.faces[face].surface, draft.points(face)
    for element in draft.taken[:1] + draft.taken[:0:-1]:
        for end in (each for each in element.faces if each.kind == "plane" and each.role in ("top", "bottom")):
            heights = end.place.to_local(points)[:, 2]
            beside = all(
                element.reach(way) > (points @ way).min() - 0.1 for way in (*element.place.axes, *-element.place.axes)
            )
            if not beside or abs(heights.max()) > SAME_LENGTH:
                continue
            on, depth = {"face": f"{element.id}.{end.role}"}, float(np.ptp(heights))
            if surface.kind in ("cylinder", "torus"):
                yield {"type": "fillet", **on, "radius": tidy(surface.minor_radius or surface.radius)}
            elif surface.kind in ("plane", "cone"):
                slope = surface.half_angle_rad or math.asin(min(abs(draft.direction(surface.axis) @ end.place.n), 1))
                size = tidy(depth * math.tan(slope))
                yield {"type": "chamfer", **on, "size": size, **({"depth": tidy(depth)} if size != tidy(depth) else {})}


def _tips(draft: Draft, face: int, wall: Surface) -> Iterator[float]:
    for edge in draft.part.edges:
        other = draft.part.faces[sum(edge.faces) - face].surface if face in edge.faces else wall
        if other.kind == "cone" and edge.convexity == "concave" and parallel(other.axis, wall.axis):
            yield tidy(2 * math.degrees(other.half_angle_rad))


def _meridian(draft: Draft, face: int, surface: Surface, axis: Place) -> tuple[Array, Array | None]:
    """The ends of a face's curve in (radius, height), and its middle if it is an arc."""
    local = axis.to_local(draft.points(face))
    points = np.column_stack([np.hypot(local[:, 0], local[:, 1]), local[:, 2]])
    if surface.kind != "torus":
        return points[[points[:, 1].argmin(), points[:, 1].argmax()]], None
    centre = np.array([surface.radius, axis.to_local(draft.frame.to_local(surface.origin))[2]])
    middle = unit(unit(points - centre).mean(axis=0))
    turns = np.arctan2((points - centre) @ (-middle[1], middle[0]), (points - centre) @ middle)
    return points[[turns.argmin(), turns.argmax()]], centre + surface.minor_radius * middle
