"""Puts together the pieces of a volume that other features have cut apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from capp.geometry.frames import unit
from capp.recognition.boundary import Boundary, Faces
from capp.recognition.openings import hull_of
from capp.recognition.regions import Region, region_of

NEAREST = 4
SIGHT_POINTS = 16


def join_fragments(boundary: Boundary, regions: Sequence[Region]) -> list[Region]:
    """Two regions are one if together they bound a convex space with no material in it."""
    regions = _join(boundary, regions, list(_on_one_surface(boundary, regions)))
    return _join(boundary, regions, list(_face_to_face(regions)))


def _join(boundary: Boundary, regions: Sequence[Region], pairs: list[tuple[int, int]]) -> list[Region]:
    groups = {index: [index] for index in range(len(regions))}
    group_of = list(range(len(regions)))
    for one, other in dict.fromkeys((min(pair), max(pair)) for pair in pairs):
        kept, merged = group_of[one], group_of[other]
        if kept == merged:
            continue
        sides = [tuple(face for index in groups[group] for face in regions[index].faces) for group in (kept, merged)]
        if _bound_one_volume(boundary, *sides):
            for index in groups[merged]:
                group_of[index] = kept
            groups[kept] += groups.pop(merged)
    return [
        regions[members[0]]
        if len(members) == 1
        else region_of(boundary, (face for index in members for face in regions[index].faces))
        for members in groups.values()
    ]


def _on_one_surface(boundary: Boundary, regions: Sequence[Region]) -> Iterator[tuple[int, int]]:
    sharing: dict[tuple[float, ...], set[int]] = defaultdict(set)
    for index, region in enumerate(regions):
        # A region that is walled all round can only go on along its way in.
        ringed = not region.openings.unwalled[[0, 1, 3, 4]].any() and region.openings.feature_class == "pocket"
        for face in region.faces:
            if not (ringed and boundary.is_floor(face, region.way_in)) and (key := _surface_key(boundary, face)):
                sharing[key].add(index)
    for members in sharing.values():
        if len(members) > 1:
            indices = sorted(members)
            centres = np.array([boundary.samples(regions[index].faces)[0].mean(axis=0) for index in indices])
            for index, centre in zip(indices, centres, strict=True):
                for nearest in np.argsort(np.linalg.norm(centres - centre, axis=1))[1 : NEAREST + 1]:
                    if {regions[end].openings.feature_class for end in (index, indices[nearest])} != {"surface"}:
                        yield index, indices[nearest]


def _surface_key(boundary: Boundary, face: int) -> tuple[float, ...]:
    surface = boundary.surfaces[face]
    axis, origin = boundary.frame.axes @ surface.axis, boundary.frame.to_local(surface.origin)
    if surface.kind == "plane":
        values = [*axis, axis @ origin]
    elif surface.kind == "cylinder" and surface.concave:
        values = [*np.abs(axis), *(origin - (axis @ origin) * axis), surface.radius]
    else:
        return ()
    return tuple(np.round(np.array(values) + 1.37e-3, 2).tolist())


def _face_to_face(regions: Sequence[Region]) -> Iterator[tuple[int, int]]:
    region_of_face = {face: index for index, region in enumerate(regions) for face in region.faces}
    for index, region in enumerate(regions):
        for face in region.openings.facing:
            if face in region_of_face:
                yield index, region_of_face[face]


def _bound_one_volume(boundary: Boundary, one: Faces, other: Faces) -> bool:
    if not hull_of(boundary, one + other).is_convex:
        return False
    starts, ends = (hull_of(boundary, faces).inner_points() for faces in (one, other))
    starts, ends = (points[:: len(points) // SIGHT_POINTS + 1] for points in (starts, ends))
    spans = (ends[None] - starts[:, None]).reshape(-1, 3)
    free = boundary.rays.distance(np.repeat(starts, len(ends), axis=0), unit(spans)) > np.linalg.norm(spans, axis=1)
    return bool(free.mean() > 0.98)
