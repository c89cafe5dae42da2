"""Binary STL files."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from capp.errors import InputError
from capp.geometry.mesh import Mesh

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = b"capp, millimetres".ljust(80)


def write_stl(mesh: Mesh, path: Path) -> None:
    records = np.zeros(len(mesh.triangles), _RECORD)
    records["normal"], records["corners"] = mesh.normals, mesh.corners
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = records["corners"].transpose(1, 2, 0)
    # Single precision merges some corners; the triangles between them go, and the mesh stays closed.
    is_whole = ((ax != bx) | (ay != by) | (az != bz)) & ((bx != cx) | (by != cy) | (bz != cz))
    is_whole &= (cx != ax) | (cy != ay) | (cz != az)
    records = records if is_whole.all() else records[is_whole]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_HEADER + len(records).to_bytes(4, "little") + records.tobytes())


def read_stl(path: Path) -> Mesh:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    if len(content) < 84 or len(content) != 84 + _RECORD.itemsize * int.from_bytes(content[80:84], "little"):
        raise InputError("this is not a whole binary STL file", path)
    corners = np.frombuffer(content, _RECORD, offset=84)["corners"].reshape(-1, 3).astype(float)
    if not np.isfinite(corners).all():
        raise InputError("it holds coordinates that are not numbers", path)
    vertices, numbers = np.unique(corners, axis=0, return_inverse=True)
    return Mesh(vertices, numbers.reshape(-1, 3))
