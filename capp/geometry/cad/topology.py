"""Walking the kernel's shapes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Compound


def explore(shape: Any, kind: Any, outside: Any = None) -> list[Any]:
    """The sub-shapes of a kind in the kernel's order, without those inside a shape of the kind `outside`."""
    explorer = TopExp_Explorer(shape, kind) if outside is None else TopExp_Explorer(shape, kind, outside)
    found = []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def faces_of(shape: Any) -> list[Any]:
    return [TopoDS.Face(face) for face in explore(shape, TopAbs_FACE)]


def compound(shapes: Iterable[Any]) -> Any:
    result, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(result)
    for shape in shapes:
        builder.Add(result, shape)
    return result
