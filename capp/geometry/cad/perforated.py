"""Meshes flat faces with many holes, on which the kernel's mesher takes quadratic time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import manifold3d
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.GeomAbs import GeomAbs_Plane
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopoDS import TopoDS

from capp.geometry.cad.topology import explore
from capp.geometry.frames import Array, Frame
from capp.geometry.mesh import Mesh

FEWEST_HOLES = 4


def is_perforated(face: Any) -> bool:
    return face.NbChildren() > FEWEST_HOLES and BRepAdaptor_Surface(face, False).GetType() == GeomAbs_Plane


def perforated_mesh(face: Any, points_of: Callable[[Any], Array | None]) -> Mesh | None:
    """`points_of` gives an edge's points, as its other face has them. None if the face's wires are out of order."""
    rings = []
    for wire in explore(face, TopAbs_WIRE):
        runs, explorer = [], BRepTools_WireExplorer(TopoDS.Wire(wire))
        while explorer.More():
            edge = explorer.Current()
            points = None if BRep_Tool.Degenerated_s(edge) else points_of(edge)
            if points is None:
                return None
            runs.append(points[::-1] if edge.Orientation() == TopAbs_REVERSED else points)
            explorer.Next()
        joined = all(np.abs(run[0] - runs[index - 1][-1]).max() < 1e-6 for index, run in enumerate(runs))
        if not runs or not joined or len(runs) != len(explore(wire, TopAbs_EDGE)):
            return None
        rings.append(np.vstack([run[:-1] for run in runs]))
    # The face lies to the left of its wires, so together they turn about its outward normal.
    normal = sum(np.cross(ring - ring[0], np.roll(ring, -1, axis=0) - ring[0]).sum(axis=0) for ring in rings)
    frame = Frame.along(normal, rings[0][0])
    triangles = manifold3d.triangulate([np.ascontiguousarray(frame.to_local(ring)[:, :2]) for ring in rings])
    mesh = Mesh(np.vstack(rings), np.array(triangles, np.int64))
    # Wires that cross give triangles that overlap.
    return mesh if mesh.areas.sum() < (1 + 1e-6) * np.linalg.norm(normal) / 2 else None
