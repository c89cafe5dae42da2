"""A solid's triangles as arrays, and their way to and from the kernel of the booleans."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import manifold3d
import numpy as np

from capp.errors import GeometryError
from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Triangles:
    """A closed mesh with each triangle's key in a solid's `sources`, and its face there."""

    mesh: Mesh
    keys: Array
    faces: Array

    @staticmethod
    def of_kernel(body: Any) -> Triangles:
        exported = body.to_mesh64()
        mesh = Mesh(np.array(exported.vert_properties[:, :3]), np.array(exported.tri_verts, dtype=np.int64))
        runs = np.diff(np.asarray(exported.run_index, dtype=np.int64) // 3)
        faces = np.array(exported.face_id, dtype=np.int64)
        keys = np.repeat(np.asarray(exported.run_original_id, dtype=np.int64), runs)
        return Triangles(mesh, keys, faces if len(faces) else np.zeros(len(keys), np.int64))

    def to_kernel(self) -> Any:
        order = np.argsort(self.keys, kind="stable")
        used, starts = np.unique(self.keys[order], return_index=True)
        arrays = manifold3d.Mesh64(
            np.array(self.mesh.vertices, np.float64, order="C"),
            np.array(self.mesh.triangles[order], np.uint64, order="C"),
            run_index=np.array([*3 * starts, 3 * len(order)], np.uint64),
            run_original_id=np.array(used, np.uint32),
            face_id=np.array(self.faces[order], np.uint64),
        )
        try:
            return manifold3d.Manifold(arrays)
        except manifold3d.ManifoldError as error:
            raise GeometryError(f"a mesh is not a closed solid ({error})") from error
