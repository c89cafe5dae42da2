"""The meshes of the report's viewer, packed small. reports/scripts/unpack.js is the other end."""

from __future__ import annotations

import base64
import zlib

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.plans.document import Json
from capp.plans.plan import Plan

# All meshes share one grid, so fine that no cracks show between the volumes that make up a workpiece.
_GRID_STEPS = 2**20


def scene_of(plan: Plan) -> Json:
    """The meshes go by their file names in plan.json."""
    meshes = {"part.stl": plan.part.mesh, "blank.stl": plan.blank.solid.mesh}
    for setup in plan.setups:
        meshes[f"setups/{setup.id}/fixture.stl"] = setup.hold.jaws.mesh
        meshes |= {f"volumes/{op.id}.stl": op.volume.mesh for op in setup.operations if op.volume}
    meshes |= {f"unmachined/{number}.stl": left.solid.mesh for number, left in enumerate(plan.unmachined, 1)}
    return packed(meshes, plan.part.face_of_triangle)


def packed(meshes: dict[str, Mesh], face_of_triangle: Array) -> Json:
    """One list of whole numbers: all x, all y, all z, all triangles, and the face of each of the part's triangles."""
    vertices = np.vstack([mesh.vertices for mesh in meshes.values()])
    low = vertices.min(axis=0)
    step = float((vertices - low).max()) / _GRID_STEPS
    grid = np.rint((vertices - low) / step).T.ravel()
    numbers = np.concatenate([grid, *(mesh.triangles.ravel() for mesh in meshes.values()), face_of_triangle])
    # Neighbours differ little, so the high bytes of their differences are mostly zero once the sign is the low bit.
    differences = np.diff(numbers.astype("<i4"), prepend=np.int32(0))
    planes = ((differences << 1) ^ (differences >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    return {
        "low": low.tolist(),
        "step": step,
        "meshes": [[name, len(mesh.vertices), len(mesh.triangles)] for name, mesh in meshes.items()],
        "data": base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode(),
    }
