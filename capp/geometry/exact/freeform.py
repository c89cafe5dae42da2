"""A part's freeform face as a B-spline surface: projection onto it, and its STEP record."""

from __future__ import annotations

from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopoDS import TopoDS

from capp.geometry.exact.entities import Entities, reals, references
from capp.geometry.frames import Array, unit

_LOST = 0.03  # a search from the last point that ends farther off than this starts afresh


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
        low, high, self.lowest_v, _ = surface.Bounds()
        self.period = high - low if surface.IsUClosed() else 0.0

    def parameters(self, points: Array) -> Array:
        """The (u, v) nearest to each point. It is fastest where each point is near the one before."""
        found, last = [], None
        for point in points.tolist():
            target = gp_Pnt(*point)
            last = (
                self._finder.NextValueOfUV(last, target, 1e-7, _LOST) if last else self._finder.ValueOfUV(target, 1e-7)
            )
            found.append((last.X(), last.Y()))
        return np.array(found)

    def offsets(self, points: Array) -> tuple[Array, Array]:
        """Each point's signed distance, and the normal below it."""
        foot, along_u, along_v, rows = gp_Pnt(), gp_Vec(), gp_Vec(), []
        for u, v in self.parameters(points).tolist():
            self._surface.D1(u, v, foot, along_u, along_v)
            normal = along_u.Crossed(along_v)
            rows.append((foot.X(), foot.Y(), foot.Z(), normal.X(), normal.Y(), normal.Z()))
        table = np.array(rows)
        normals = unit(table[:, 3:])
        return ((points - table[:, :3]) * normals).sum(axis=1), normals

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
