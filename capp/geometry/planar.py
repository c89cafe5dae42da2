"""Regions of a plane. Every region that leaves this module is valid, so that `&` and `-` on it cannot fail."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import shapely

from capp.errors import GeometryError
from capp.geometry.frames import Array
from capp.geometry.tolerances import MESH_SAG

# A shapely polygon or multipolygon.
Region = Any

EMPTY: Region = shapely.Polygon()
_COLLINEAR = 1e-4
# Where floating point fails, corners are snapped to a grid this fine, on which an overlay always succeeds.
_SNAP = 1e-6


@contextmanager
def planar_errors() -> Iterator[None]:
    """What still fails in shapely becomes a `GeometryError`. It also serves as a decorator."""
    try:
        yield
    except shapely.errors.GEOSException as error:
        raise GeometryError(f"an operation on an outline failed ({error})") from error


def segments_in_circle(radius: float) -> int:
    """Enough for the polygon to stay closer to the circle than the part's mesh does; a multiple of four."""
    step = 2 * math.acos(max(1 - 0.8 * MESH_SAG / max(radius, 1e-9), 0.0))
    return 4 * max(math.ceil(math.pi / 2 / step), 6)


def disc(centre: Sequence[float] | Array, radius: float) -> Region:
    return shapely.Point(centre[0], centre[1]).buffer(radius, quad_segs=segments_in_circle(radius) // 4)


def grown(region: Region, distance: float) -> Region:
    """The region offset outward, or inward for a negative distance, with round corners."""
    return _offset(region, distance, quad_segs=segments_in_circle(abs(distance)) // 4)


def mitred(region: Region, distance: float) -> Region:
    """The region offset by a small distance, with its corners kept sharp."""
    return _offset(region, distance, join_style="mitre", mitre_limit=3)


def widened(lines: Region, distance: float) -> Region:
    """Strips along the lines. One offset of many lines that overlap is slow, so each is offset by itself."""
    return merged(_offset(shapely.get_parts(lines), distance, quad_segs=1))


@planar_errors()
def _offset(region: Region, distance: float, **style: Any) -> Region:
    return valid(shapely.buffer(region, distance, **style))


def simplified(region: Region, tolerance: float = _COLLINEAR) -> Region:
    """With fewer corners. Shapely's own can push a hole out through the outline around it."""
    return valid(shapely.simplify(region, tolerance))


@planar_errors()
def valid(region: Region) -> Region:
    """The region, or each of an array, with crossed and overlapping outlines resolved."""
    if isinstance(region, np.ndarray):
        mended = region.copy()
        for row in np.flatnonzero(~shapely.is_valid(region)):
            mended[row] = valid(region[row])
        return mended
    if region.is_valid:
        return region
    return shapely.make_valid(region, method="structure", keep_collapsed=False)


def polygons(region: Region) -> list[Region]:
    """The connected areas, without the points and lines that an intersection can leave."""
    parts = shapely.get_parts(shapely.get_parts(region))
    return list(parts[shapely.area(parts) > 0])


@planar_errors()
def merged(regions: Iterable[Region]) -> Region:
    whole = np.array([region for region in regions if not region.is_empty], dtype=object)
    if len(whole) == 1 and whole[0].geom_type in ("Polygon", "MultiPolygon"):
        return valid(whole[0])
    areas = polygons(valid(whole)) or [EMPTY]
    try:
        return valid(shapely.union_all(areas))
    except shapely.errors.GEOSException:
        return valid(shapely.union_all(areas, grid_size=_SNAP))


def swept(region: Region, move: Sequence[float] | Array) -> Region:
    """Everything that the region covers on its way along a straight move."""
    shift = np.asarray(move, float)
    areas = [region]
    for contour in to_contours(region):
        start, end = contour, np.roll(contour, -1, axis=0)
        along = end - start
        leading = along[:, 1] * shift[0] - along[:, 0] * shift[1] > 1e-9
        areas += list(shapely.polygons(np.stack([start, end, end + shift, start + shift], axis=1)[leading]))
    return simplified(merged(areas))


def without_slivers(region: Region, width: float) -> Region:
    """The connected areas that are somewhere wider than `width`."""
    areas = np.array(polygons(region), dtype=object)
    return shapely.multipolygons(areas[~shapely.is_empty(mitred(areas, -width / 2))]) if len(areas) else EMPTY


def to_contours(region: Region) -> list[Array]:
    oriented = shapely.orient_polygons(np.array(polygons(region), dtype=object))
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(oriented)]


def loops_of(edges: Array) -> list[Array]:
    """The vertices of each loop in turn. As many of the edges (n, 2) must leave a vertex as arrive there."""
    # Sorting both ends pairs each edge with one that follows it.
    following = np.empty(len(edges), int)
    following[np.argsort(edges[:, 1], kind="stable")] = np.argsort(edges[:, 0], kind="stable")
    waiting, loops = dict(enumerate(following.tolist())), []
    for edge in range(len(edges)):
        loop = []
        while edge in waiting:
            loop.append(edge)
            edge = waiting.pop(edge)
        if loop:
            loops.append(edges[loop, 0])
    return loops


def from_contours(contours: Sequence[Array]) -> Region:
    """The region inside counter-clockwise contours and outside the clockwise ones nested in them."""
    rings = [shapely.Polygon(contour) for contour in contours if len(contour) >= 3]
    rings = sorted((ring for ring in rings if ring.area > 1e-6), key=lambda ring: -ring.area)
    outlines = [valid(ring) for ring in rings if ring.exterior.is_ccw]
    holes: list[list[Region]] = [[] for _ in outlines]
    shapely.prepare(outlines)
    for hole in (valid(ring) for ring in rings if not ring.exterior.is_ccw):
        inside = hole.representative_point()
        around = [n for n, outline in enumerate(outlines) if outline.area >= hole.area and outline.contains(inside)]
        if around:
            holes[around[-1]].append(hole)
    areas = (outline - merged(inner) if inner else outline for outline, inner in zip(outlines, holes, strict=True))
    return simplified(merged(areas))
