"""The shape of a face, whatever its type."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Plane, GeomAbs_Sphere, GeomAbs_Torus

from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.cad.fitting import fit_surface
from capp.geometry.cad.patches import Patch
from capp.geometry.frames import Array, vector
from capp.geometry.part import Surface
from capp.geometry.tolerances import SAME_ANGLE


def surface_of(face: Any, patch: Patch | None, centres: Array, area_normals: Array) -> Surface:
    """`centres` and `area_normals` are those of the face's triangles; they tell on which side the material is."""
    if patch is None or not len(centres):
        return Surface("freeform")
    surface = _declared(face, centres.mean(axis=0), centres) or fit_surface(*patch.samples(), _inner_nodes(patch))
    if surface.kind == "freeform" or (offsets_and_normals(surface, centres)[1] * area_normals).sum() >= 0:
        return surface
    if surface.kind == "plane":
        return replace(surface, axis=vector(np.negative(surface.axis)))
    return replace(surface, concave=True)


def _inner_nodes(patch: Patch) -> Array:
    """Points spread over the whole face. Its edge points would not do: a file may leave them off the surface."""
    return patch.samples(40)[0] if len(patch.mesh.triangles) > 40 else np.zeros((0, 3))


def _declared(face: Any, middle: Array, centres: Array) -> Surface | None:
    adaptor = BRepAdaptor_Surface(face, False)
    kind = adaptor.GetType()
    if kind == GeomAbs_Plane:
        origin, axis = _line(adaptor.Plane())
        return Surface("plane", vector(middle - ((middle - origin) @ axis) * axis), vector(axis))
    if kind == GeomAbs_Cylinder:
        origin, axis = _line(adaptor.Cylinder())
        near = origin + ((middle - origin) @ axis) * axis
        return Surface("cylinder", vector(near), vector(axis), adaptor.Cylinder().Radius())
    if kind == GeomAbs_Sphere:
        return Surface("sphere", vector(adaptor.Sphere().Location().Coord()), radius=adaptor.Sphere().Radius())
    if kind == GeomAbs_Cone and SAME_ANGLE < abs(adaptor.Cone().SemiAngle()) < np.pi / 2 - SAME_ANGLE:
        cone = adaptor.Cone()
        apex, axis = np.array(cone.Apex().Coord()), _line(cone)[1]
        widening = axis if (middle - apex) @ axis > 0 else -axis
        return Surface("cone", vector(apex), vector(widening), half_angle_rad=abs(cone.SemiAngle()))
    if kind == GeomAbs_Torus:
        torus = adaptor.Torus()
        origin, axis = _line(torus)
        # A torus that crosses its axis has an outer and an inner sheet.
        sheets = [
            Surface("torus", vector(origin), vector(axis), sign * torus.MajorRadius(), torus.MinorRadius())
            for sign in (1, -1)
        ]
        return min(sheets, key=lambda sheet: np.abs(offsets_and_normals(sheet, centres[:50])[0]).sum())
    return None


def _line(quadric: Any) -> tuple[Array, Array]:
    return np.array(quadric.Location().Coord()), np.array(quadric.Axis().Direction().Coord())
