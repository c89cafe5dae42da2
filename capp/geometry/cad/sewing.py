"""Solids from loose faces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from capp.geometry.cad.topology import explore, faces_of

GAPS = (1e-4, 1e-3, 1e-2, 0.05)


@dataclass(frozen=True, eq=False)
class Body:
    """A solid, and its faces in the order in which the file gave them."""

    solid: Any
    faces: tuple[Any, ...]


def sew(faces: Sequence[Any]) -> tuple[list[Body], float]:
    """The solids that the faces enclose, and the widest gap that had to be allowed for them."""
    best: tuple[list[Body], float] = [], 0.0
    for gap in GAPS:
        bodies = _sewn(faces, gap)
        if _face_count(bodies) > _face_count(best[0]):
            best = bodies, gap
        if _face_count(bodies) >= len(faces):
            break
    return best


def _face_count(bodies: list[Body]) -> int:
    return sum(len(body.faces) for body in bodies)


def _sewn(faces: Sequence[Any], gap: float) -> list[Body]:
    sewing = BRepBuilderAPI_Sewing(gap)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    if sewing.SewedShape().IsNull():
        return []
    builder, solid = BRep_Builder(), TopoDS_Solid()
    shells = explore(sewing.SewedShape(), TopAbs_SHELL)
    # A ball or a ring has a single face.
    for face in explore(sewing.SewedShape(), TopAbs_FACE, TopAbs_SHELL):
        shells.append(TopoDS_Shell())
        builder.MakeShell(shells[-1])
        builder.Add(shells[-1], face)
    closed = [shell for shell in shells if BRep_Tool.IsClosed_s(shell)]
    if not closed:
        return []
    builder.MakeSolid(solid)
    for shell in closed:
        builder.Add(solid, shell)
    # This turns each shell outward, and makes a shell that lies inside another its cavity.
    sorter = ShapeFix_Solid(solid)
    sorter.FixShellMode = 0
    sorter.Perform()
    as_read = IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher()
    for face in faces:
        modified = sewing.Modified(face) if sewing.IsModified(face) else sewing.ModifiedSubShape(face)
        for piece in explore(modified, TopAbs_FACE):
            as_read.Add(piece)

    def place(face: Any) -> int:
        return as_read.FindIndex(face) or len(faces) + 1

    bodies = [Body(one, tuple(sorted(faces_of(one), key=place))) for one in explore(sorter.Shape(), TopAbs_SOLID)]
    return sorted(bodies, key=lambda body: place(body.faces[0]))
