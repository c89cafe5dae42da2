"""A part's freeform face as a B-spline surface: projection onto it, and its STEP record."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopoDS import TopoDS

from capp.geometry.exact.arrays import dots
from capp.geometry.exact.entities import Entities, reals, references
from capp.geometry.frames import Array, Vector, unit

# A surface with few poles one way, such as an extruded outline, may have all the more seeds the other way.
_MOST_SEEDS, _MOST_SEEDS_IN_ALL = 24, 1600
_POINTS_REMEMBERED = 4096
_STEPS = 12
_SETTLED = 1e-6
# A search from the nearest seed that ends farther off than this is left to the kernel, which is far slower.
# The points at which a cusp is probed lie up to 0.15 off.
_LOST = 0.2


class Freeform:
    def __init__(self, face: Any):
        surface = BRep_Tool.Surface_s(face)
        if not isinstance(surface, Geom_BSplineSurface):
            surface = BRep_Tool.Surface_s(TopoDS.Face(BRepBuilderAPI_NurbsConvert(face, True).Shape()))
        surface = surface.Copy()
        surface.SetUNotPeriodic()
        surface.SetVNotPeriodic()
        if surface.IsVClosed():
            surface.ExchangeUV()
        self._surface, self._finder = surface, ShapeAnalysis_Surface(surface)
        self._bounds = low, high, self.lowest_v, highest_v = surface.Bounds()
        self.period = high - low if surface.IsUClosed() else 0.0
        wished = 4 * surface.NbUPoles(), 4 * surface.NbVPoles()
        in_u, in_v = (min(own, max(_MOST_SEEDS, _MOST_SEEDS_IN_ALL // other)) for own, other in (wished, wished[::-1]))
        self._seeds = list(product(_middles(low, high, in_u), _middles(self.lowest_v, highest_v, in_v)))
        self._seed_points = np.array([surface.Value(u, v).Coord() for u, v in self._seeds])
        # Fitting and easing ask about the same corners again and again.
        self._row_of = lru_cache(_POINTS_REMEMBERED)(self._row_from_seed)

    def parameters(self, points: Array) -> Array:
        """The (u, v) nearest to each point."""
        return self._projected(points)[:, :2]

    def offsets(self, points: Array) -> tuple[Array, Array]:
        """Each point's signed distance, and the normal below it."""
        table = self._projected(points)
        normals = unit(table[:, 5:])
        return dots(table[:, 2:5], normals), normals

    def _projected(self, points: Array) -> Array:
        """For each point a row: u and v, the way from there to the point, and a normal of any length."""
        seeds = self._seed_points
        nearest = (dots(seeds, seeds) - 2 * points @ seeds.T).argmin(axis=1)
        return np.array(list(map(self._row_of, map(tuple, points.tolist()), nearest.tolist())))

    def _row_from_seed(self, point: Vector, seed: int) -> tuple[float, ...]:
        row, settled = self._descended(point, self._seeds[seed], _STEPS)
        if not settled or math.hypot(*row[2:5]) > _LOST:
            row, _ = self._descended(point, self._finder.ValueOfUV(gp_Pnt(*point), 1e-7).Coord(), 1)
        return row

    def _descended(self, point: Vector, start: tuple[float, float], steps: int) -> tuple[tuple[float, ...], bool]:
        """Gauss-Newton steps that stay on the surface. The kernel's own give up at its rim, where the edges are."""
        (low_u, high_u, low_v, high_v), (u, v) = self._bounds, start
        foot, along_u, along_v = gp_Pnt(), gp_Vec(), gp_Vec()
        for _ in range(steps):
            self._surface.D1(u, v, foot, along_u, along_v)
            (fx, fy, fz), (ax, ay, az), (bx, by, bz) = foot.Coord(), along_u.Coord(), along_v.Coord()
            x, y, z = point[0] - fx, point[1] - fy, point[2] - fz
            row = u, v, x, y, z, ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            aa, ab, bb = ax * ax + ay * ay + az * az, ax * bx + ay * by + az * bz, bx * bx + by * by + bz * bz
            if (determinant := aa * bb - ab * ab) <= 1e-9 * aa * bb:
                break
            to_u, to_v = ax * x + ay * y + az * z, bx * x + by * y + bz * z
            dv = min(max(v + (aa * to_v - ab * to_u) / determinant, low_v), high_v) - v
            du = (to_u - ab * dv) / aa
            if not self.period and not low_u <= u + du <= high_u:
                du = min(max(u + du, low_u), high_u) - u
                dv = min(max(v + (to_v - ab * du) / bb, low_v), high_v) - v
            if aa * du * du + bb * dv * dv < _SETTLED**2:
                return row, True
            u, v = low_u + (u + du - low_u) % self.period if self.period else u + du, v + dv
        return row, False

    def write(self, out: Entities) -> int:
        surface = self._surface
        rows, columns = range(1, surface.NbUPoles() + 1), range(1, surface.NbVPoles() + 1)
        poles = ",".join(references([out.point(surface.Pole(i, j).Coord()) for j in columns]) for i in rows)
        in_u, in_v = range(1, surface.NbUKnots() + 1), range(1, surface.NbVKnots() + 1)
        net = f"{surface.UDegree()},{surface.VDegree()},({poles}),.UNSPECIFIED.,.F.,.F.,.F."
        knots = (
            f"({','.join(str(surface.UMultiplicity(i)) for i in in_u)}),"
            f"({','.join(str(surface.VMultiplicity(i)) for i in in_v)}),"
            f"{reals(map(surface.UKnot, in_u))},{reals(map(surface.VKnot, in_v))},.UNSPECIFIED."
        )
        if not (surface.IsURational() or surface.IsVRational()):
            return out.add(f"B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots})")
        weights = ",".join(reals(surface.Weight(i, j) for j in columns) for i in rows)
        return out.add(
            f"(BOUNDED_SURFACE()B_SPLINE_SURFACE({net})B_SPLINE_SURFACE_WITH_KNOTS({knots})"
            f"GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE(({weights}))REPRESENTATION_ITEM('')SURFACE())"
        )


def _middles(low: float, high: float, count: int) -> list[float]:
    """The rim is left out, as it may shrink to a point."""
    return [low + (high - low) * (number + 0.5) / count for number in range(count)]
