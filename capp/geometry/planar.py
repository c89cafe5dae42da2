"""Regions of a plane."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.tolerances import MESH_SAG

# A shapely polygon or multipolygon.
Region = Any

EMPTY: Region = shapely.Polygon()
_COLLINEAR = 1e-4


def segments_in_circle(radius: float) -> int:
    """Enough for the polygon to stay closer to the circle than the part's mesh does; a multiple of four."""
    step = 2 * math.acos(max(1 - 0.8 * MESH_SAG / max(radius, 1e-9), 0.0))
    return 4 * max(math.ceil(math.pi / 2 / step), 6)


def disc(centre: Sequence[float] | Array, radius: float) -> Region:
    return shapely.Point(centre[0], centre[1]).buffer(radius, quad_segs=segments_in_circle(radius) // 4)


def grown(region: Region, distance: float) -> Region:
    """The region offset outward, or inward for a negative distance, with round corners."""
    return shapely.buffer(region, distance, quad_segs=segments_in_circle(abs(distance)) // 4)


def mitred(region: Region, distance: float) -> Region:
    """The region offset by a small distance, with its corners kept sharp."""
    return shapely.buffer(region, distance, join_style="mitre", mitre_limit=3)


def polygons(region: Region) -> list[Region]:
    """The connected areas, without the points and lines that an intersection can leave."""
    parts = shapely.get_parts(shapely.get_parts(region))
    return list(parts[shapely.area(parts) > 0])


def merged(regions: Iterable[Region]) -> Region:
    whole = np.array([region for region in regions if not region.is_empty], dtype=object)
    if len(whole) == 1 and whole[0].geom_type in ("Polygon", "MultiPolygon"):
        return whole[0]
    return shapely.union_all(polygons(whole) or [EMPTY])


def swept(region: Region, move: Sequence[float] | Array) -> Region:
    """Everything that the region covers on its way along a straight move."""
    shift = np.asarray(move, float)
    areas = [region]
    for contour in to_contours(region):
        start, end = contour, np.roll(contour, -1, axis=0)
        along = end - start
        leading = along[:, 1] * shift[0] - along[:, 0] * shift[1] > 1e-9
        areas += list(shapely.polygons(np.stack([start, end, end + shift, start + shift], axis=1)[leading]))
    return shapely.simplify(merged(areas), _COLLINEAR)


def without_slivers(region: Region, width: float) -> Region:
    """The connected areas that are somewhere wider than `width`."""
    areas = np.array(polygons(region), dtype=object)
    return shapely.multipolygons(areas[~shapely.is_empty(mitred(areas, -width / 2))]) if len(areas) else EMPTY


def to_contours(region: Region) -> list[Array]:
    oriented = shapely.orient_polygons(np.array(polygons(region), dtype=object))
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(oriented)]


def from_contours(contours: Sequence[Array]) -> Region:
    """The region inside counter-clockwise contours and outside the clockwise ones nested in them."""
    rings = [shapely.Polygon(contour) for contour in contours if len(contour) >= 3]
    rings = sorted((ring for ring in rings if ring.area > 1e-6), key=lambda ring: -ring.area)
    outlines = [_valid(ring) for ring in rings if ring.exterior.is_ccw]
    holes: list[list[Region]] = [[] for _ in outlines]
    shapely.prepare(outlines)
    for hole in (_valid(ring) for ring in rings if not ring.exterior.is_ccw):
        inside = hole.representative_point()
        around = [n for n, outline in enumerate(outlines) if outline.area >= hole.area and outline.contains(inside)]
        if around:
            holes[around[-1]].append(hole)
    areas = (outline - merged(inner) if inner else outline for outline, inner in zip(outlines, holes, strict=True))
    return shapely.simplify(merged(areas), _COLLINEAR)


def _valid(polygon: Region) -> Region:
    return polygon if polygon.is_valid else merged([shapely.make_valid(polygon, method="structure")])
