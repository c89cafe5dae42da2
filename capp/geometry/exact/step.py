"""Write solids as STEP files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from capp.geometry.exact.document import single_product
from capp.geometry.exact.entities import Entities, logical, references
from capp.geometry.frames import unit
from capp.geometry.solid import Solid


def write_step(solid: Solid, path: Path, name: str) -> bool:
    """Write the solid, and say whether it has true surfaces. If not, it is faceted."""
    out, solids = Entities(), []
    for piece in solid.pieces():
        mesh, faces = piece.mesh, []
        points = [out.point(point) for point in mesh.vertices]
        vertices = [out.add(f"VERTEX_POINT('',#{point})") for point in points]
        edges: dict[tuple[int, int], int] = {}
        for triangle, normal in zip(mesh.triangles.tolist(), mesh.normals, strict=True):
            uses = []
            for a, b in zip(triangle, np.roll(triangle, -1).tolist(), strict=True):
                along = unit(mesh.vertices[b] - mesh.vertices[a])
                if (b, a) not in edges:
                    step = out.add(f"VECTOR('',#{out.direction(along)},1.)")
                    line = out.add(f"LINE('',#{points[a]},#{step})")
                    edges[a, b] = out.add(f"EDGE_CURVE('',#{vertices[a]},#{vertices[b]},#{line},.T.)")
                edge = edges.get((a, b)) or edges[b, a]
                uses.append(out.add(f"ORIENTED_EDGE('',*,*,#{edge},{logical((a, b) in edges)})"))
            loop = out.add(f"EDGE_LOOP('',{references(uses)})")
            bound = out.add(f"FACE_BOUND('',#{loop},.T.)")
            plane = out.add(f"PLANE('',#{out.placement(mesh.vertices[a], normal, along)})")
            faces.append(out.add(f"ADVANCED_FACE('',(#{bound}),#{plane},.T.)"))
        shell = out.add(f"CLOSED_SHELL('',{references(faces)})")
        solids.append(out.add(f"MANIFOLD_SOLID_BREP('',#{shell})"))
    path.write_bytes(single_product(out.body(solids, False), name))
    return False


def write_steps(jobs: Sequence[tuple[Solid, Path, str]]) -> list[bool]:
    return [write_step(*job) for job in jobs]
