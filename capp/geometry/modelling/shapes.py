"""A form as a kernel solid, with the role of each face."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Ax3, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopoDS import TopoDS

from capp.errors import InputError
from capp.geometry.cad.tessellation import tessellate
from capp.geometry.cad.topology import explore, faces_of
from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.geometry.modelling.outline import Loop, Segment
from capp.geometry.modelling.sweep import Form
from capp.geometry.tolerances import MESH_SAG

FLOOR_RADIUS = "floor_radius"


@dataclass(frozen=True, eq=False)
class Shape:
    """`roles` follows the order of the kernel solid's faces."""

    kernel: Any
    roles: tuple[str, ...]
    mesh: Mesh
    face_of_triangle: Array


@lru_cache(maxsize=4096)
def shape_of(form: Form) -> Shape:
    solid = _revolved(form) if form.turn_rad else _extruded(form)
    faces = faces_of(solid)
    skin, _ = tessellate(solid, faces)
    mesh = Mesh(skin.vertices, np.ascontiguousarray(skin.triangles))
    if len(skin.open_edges) or mesh.volume <= 0:
        raise InputError("its sizes do not give a solid")
    roles = tuple(_role(form, mesh.centres[skin.faces == number]) for number in range(len(faces)))
    return Shape(solid, roles, mesh, skin.faces)


def _extruded(form: Form) -> Any:
    base = _face(form, gp_Ax3(gp_Pnt(0, 0, form.low), gp_Dir(0, 0, 1), gp_Dir(1, 0, 0)))
    prism = BRepPrimAPI_MakePrism(base, gp_Vec(0, 0, form.high - form.low)).Shape()
    return _rounded(prism, base, form) if form.floor_radius else prism


def _revolved(form: Form) -> Any:
    section = _face(form, gp_Ax3(gp_Pnt(0, 0, 0), gp_Dir(0, -1, 0), gp_Dir(1, 0, 0)))
    axis = gp_Ax1(gp_Pnt(0, 0, 0), gp_Dir(0, 0, math.copysign(1, form.turn_rad)))
    maker = BRepPrimAPI_MakeRevol(section, axis, abs(form.turn_rad))
    if not maker.IsDone():
        raise InputError("its profile crosses the axis")
    return maker.Shape()


def _face(form: Form, plane: Any) -> Any:
    maker = BRepBuilderAPI_MakeFace(gp_Pln(plane), _wire(form.loops[0], plane), False)
    for island in form.loops[1:]:
        maker.Add(_wire(island, plane))
    return maker.Face()


def _wire(loop: Loop, plane: Any) -> Any:
    maker = BRepBuilderAPI_MakeWire()
    for segment in loop:
        maker.Add(_edge(segment, plane))
    return maker.Wire()


def _edge(segment: Segment, plane: Any) -> Any:
    def on_plane(at: Any) -> Any:
        return plane.Location().Translated(gp_Vec(plane.XDirection()) * at[0] + gp_Vec(plane.YDirection()) * at[1])

    start, end = on_plane(segment.start), on_plane(segment.end)
    if segment.via is None:
        return BRepBuilderAPI_MakeEdge(start, end).Edge()
    if segment.start != segment.end:
        return BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(start, on_plane(segment.via), end).Value()).Edge()
    normal = plane.Direction().Reversed() if segment.clockwise_circle else plane.Direction()
    axes = gp_Ax2(on_plane(segment.centre), normal, plane.XDirection())
    return BRepBuilderAPI_MakeEdge(gp_Circ(axes, segment.radius)).Edge()


def _rounded(prism: Any, floor: Any, form: Form) -> Any:
    maker = BRepFilletAPI_MakeFillet(prism)
    for edge in map(TopoDS.Edge, explore(floor, TopAbs_EDGE)):
        curve = BRepAdaptor_Curve(edge)
        middle = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
        if _nearest(form, np.array([[middle.X(), middle.Y()]]))[1] not in form.square_walls:
            maker.Add(form.floor_radius, edge)
    maker.Build()
    if not maker.IsDone() or not BRepCheck_Analyzer(maker.Shape()).IsValid():
        raise InputError(f"a floor radius of {form.floor_radius:g} does not fit it")
    return maker.Shape()


def _role(form: Form, points: Array) -> str:
    """Which segment or end made the face on which the points lie."""
    if not len(points):
        return ""
    if form.turn_rad:
        distance, role = _nearest(form, np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]]))
        return role if distance < 4 * MESH_SAG else form.ends[0]
    for level, role in zip((form.low, form.high), form.ends, strict=True):
        if np.abs(points[:, 2] - level).max() < 1e-6:
            return role
    distance, role = _nearest(form, points[:, :2])
    return FLOOR_RADIUS if form.floor_radius and distance > 4 * MESH_SAG else role


def _nearest(form: Form, points: Array) -> tuple[float, str]:
    some = shapely.points(points[:: len(points) // 12 + 1])
    return min(
        (float(shapely.distance(some, shapely.linestrings(segment.points)).max()), segment.role)
        for segment in form.segments
    )
