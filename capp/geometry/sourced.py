"""A solid as plain values, which can be sent to another process and keyed by content."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from capp.files.digests import digest
from capp.geometry.frames import Array
from capp.geometry.mesh import Mesh
from capp.geometry.part import Part
from capp.geometry.solid import Envelope, Extrusion, Revolution, Solid, Source

_SWEEP_KEYS: WeakKeyDictionary[Extrusion | Revolution, str] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class SourcedMesh:
    """For each triangle, `source` is its place in `sources`, and `face` its face if that is a part."""

    mesh: Mesh
    source: Array
    face: Array
    sources: tuple[Source, ...]

    @staticmethod
    def of(solid: Solid) -> SourcedMesh:
        # By first use: the solid's own keys depend on what else the process has built.
        keys, source = in_order_of_use(solid.source_of_triangle)
        sources = tuple(solid.sources.get(key) for key in keys.tolist())
        on_part = np.array([isinstance(one, Part) for one in sources], bool)[source]
        bare = Mesh(solid.mesh.vertices, solid.mesh.triangles)
        return SourcedMesh(bare, source, np.where(on_part, solid.face_in_source, 0), sources)

    @property
    def key(self) -> str:
        return digest(self.mesh, self.source, self.face, list(map(source_key, self.sources)))


def in_order_of_use(numbers: Array) -> tuple[Array, Array]:
    """Each number once, in the order in which they first come, and the place of each number among those."""
    used, first, local = np.unique(numbers, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return used[order], np.argsort(order)[local]


def source_key(source: Source) -> str:
    if source is None or isinstance(source, Part):
        return source.key if source else ""
    if isinstance(source, Envelope):
        return "envelope"
    if source not in _SWEEP_KEYS:
        heights = (source.low, source.high) if isinstance(source, Extrusion) else None
        _SWEEP_KEYS[source] = digest(source.frame, source.region.wkb, heights)
    return _SWEEP_KEYS[source]
