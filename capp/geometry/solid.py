"""Closed meshes with booleans. Every triangle remembers the surface that it came from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import manifold3d
import numpy as np
import shapely

from capp.geometry.footprint import Silhouette
from capp.geometry.frames import Array, Frame, vector
from capp.geometry.mesh import Mesh, in_box
from capp.geometry.part import Part
from capp.geometry.planar import EMPTY, Region, from_contours, segments_in_circle, to_contours
from capp.geometry.rays import Rays
from capp.geometry.terraces import terraces
from capp.geometry.triangles import Triangles

# The cosine of the angle from a coordinate axis up to which a sweep has no slant.
_UPRIGHT = 0.99999


@dataclass(frozen=True, eq=False)
class Extrusion:
    """A region of the frame's xy plane, extruded along z. Its boundary is a polygon that follows lines and arcs."""

    frame: Frame
    region: Region
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Revolution:
    """A region of (radius, z), turned about the frame's z."""

    frame: Frame
    region: Region


@dataclass(frozen=True)
class Envelope:
    """A curved surface that a tool leaves, and that is known only by its mesh."""


# None stands for free facets, which have no true surface.
Source = Part | Extrusion | Revolution | Envelope | None


@dataclass(frozen=True, eq=False)
class Solid:
    """A sweep along a tilted axis has that as its `slant`, and booleans with it are done in a frame along the axis.

    The kernel sorts triangles by their boxes, and those of long slanting ones all overlap, which is 20 times slower.
    """

    # The kernel's own body, or triangles from which that is made on demand, which takes as long as a boolean.
    _body: Any = field(default_factory=manifold3d.Manifold, repr=False)
    sources: Mapping[int, Source] = field(default_factory=dict, repr=False)
    slant: Frame | None = field(default=None, repr=False)
    # The solids that stand side by side in it, if it was made so.
    _members: tuple[Solid, ...] = field(default=(), repr=False)
    _views: dict[Frame, Any] = field(default_factory=dict, init=False, repr=False)
    _faces: dict[Part, Array] = field(default_factory=dict, init=False, repr=False)
    _silhouettes: dict[Frame, Silhouette] = field(default_factory=dict, init=False, repr=False)
    _shadows: dict[tuple[Frame, float, float], Region] = field(default_factory=dict, init=False, repr=False)

    @staticmethod
    def of_part(part: Part, mesh: Mesh | None = None) -> Solid:
        """`mesh` is the part's own mesh with its vertices nudged."""
        return Solid.of_sources(mesh or part.mesh, [part], faces=part.face_of_triangle)

    @staticmethod
    def of_mesh(mesh: Mesh, source: Envelope | None = None) -> Solid:
        return Solid.of_sources(mesh, [source], faces=np.arange(len(mesh.triangles)))

    @staticmethod
    def of_facets(mesh: Mesh, tolerance: float) -> Solid:
        """A tool's envelope, with as few triangles as keep it within the tolerance."""
        return Solid.of_mesh(Solid(Solid.of_mesh(mesh).kernel.as_original().simplify(tolerance)).mesh, Envelope())

    @staticmethod
    def of_sources(mesh: Mesh, sources: Sequence[Source], faces: Array, places: Array | None = None) -> Solid:
        """For each triangle, `places` holds its place in `sources`, and `faces` its face there."""
        unchecked = Solid.restored(mesh, sources, faces, places)
        return Solid(unchecked.kernel, unchecked.sources)

    @staticmethod
    def restored(mesh: Mesh, sources: Sequence[Source], faces: Array, places: Array | None = None) -> Solid:
        """The same for a mesh that has been a solid before, and so is known to be closed."""
        first = manifold3d.Manifold.reserve_ids(len(sources))
        keys = first + (np.zeros(len(faces), int) if places is None else places)
        return Solid(Triangles(mesh, keys, faces), dict(enumerate(sources, first))) if len(faces) else Solid()

    @staticmethod
    def side_by_side(solids: Sequence[Solid]) -> Solid:
        """The union of solids that do not overlap, without a boolean."""
        members = tuple(solid for solid in solids if not solid.is_empty)
        if len(members) < 2:
            return members[0] if members else Solid()
        triangles = Triangles(
            Mesh.joined([solid.mesh for solid in members]),
            np.concatenate([solid.source_of_triangle for solid in members]),
            np.concatenate([solid.face_in_source for solid in members]),
        )
        return Solid(triangles, _sources_of(members), _members=members)

    @staticmethod
    def extrusion(frame: Frame, region: Region, low: float, high: float) -> Solid:
        if region.is_empty or high <= low:
            return Solid()
        body = manifold3d.CrossSection(to_contours(region)).extrude(high - low)
        return _placed(body.translate((0, 0, low)), Extrusion(frame, region, low, high))

    @staticmethod
    def terraces(frame: Frame, floors: Iterable[tuple[Region, float]], top: float) -> Solid:
        """The union of the extrusions of these regions, each from its own floor up to the top."""
        prisms = [Extrusion(frame, region, low, top) for region, low in floors if low < top and not region.is_empty]
        if len(prisms) < 2:
            return Solid.extrusion(frame, prisms[0].region, prisms[0].low, top) if prisms else Solid()
        prisms.sort(key=lambda prism: prism.low)
        mesh, places = terraces([one.region for one in prisms], [*(one.low for one in prisms), top])
        upright = Solid.of_sources(mesh, prisms, np.zeros(len(places), int), places)
        return Solid(_moved(upright.kernel, frame.matrix), upright.sources, _slant_of(frame))

    @staticmethod
    def revolution(frame: Frame, region: Region) -> Solid:
        if region.is_empty:
            return Solid()
        body = manifold3d.CrossSection(to_contours(region)).revolve(segments_in_circle(region.bounds[2]))
        return _placed(body, Revolution(frame, region))

    @staticmethod
    def box(frame: Frame, low: Array, high: Array) -> Solid:
        return Solid.extrusion(frame, shapely.box(low[0], low[1], high[0], high[1]), low[2], high[2])

    @staticmethod
    def union(solids: Iterable[Solid]) -> Solid:
        pieces = list(solids)
        slants = {piece.slant for piece in pieces if piece.sources}
        slant = slants.pop() if len(slants) == 1 else None
        body = manifold3d.Manifold.batch_boolean([piece._seen_in(slant) for piece in pieces], manifold3d.OpType.Add)
        return Solid(_in_world(body, slant), _sources_of(pieces), slant)

    def __sub__(self, other: Solid) -> Solid:
        slant = self.slant or other.slant
        body = self._seen_in(slant) - other._seen_in(slant)
        return Solid(_in_world(body, slant), {**self.sources, **other.sources}, self.slant)

    def __and__(self, other: Solid) -> Solid:
        slant = self.slant or other.slant
        body = self._seen_in(slant) ^ other._seen_in(slant)
        return Solid(_in_world(body, slant), {**self.sources, **other.sources}, self.slant)

    def shifted(self, move: Array) -> Solid:
        """A copy elsewhere, as the envelope of a tool whose path is shifted."""
        return Solid.of_mesh(Mesh(self.mesh.vertices + move, self.mesh.triangles), Envelope())

    def split(self, cutter: Solid) -> tuple[Solid, Solid]:
        """What lies inside the cutter, and what lies outside it."""
        sources = {**self.sources, **cutter.sources}
        inside, outside = self._seen_in(cutter.slant).split(cutter._seen_in(cutter.slant))
        return Solid(_in_world(inside, cutter.slant), sources), Solid(_in_world(outside, cutter.slant), sources)

    def within(self, cutter: Solid) -> Solid:
        """The first half of `split`. For a small cutter it is eight times quicker, as the rest is not sorted anew."""
        body = self._seen_in(cutter.slant) ^ cutter._seen_in(cutter.slant)
        return Solid(_in_world(body, cutter.slant), {**self.sources, **cutter.sources})

    def beyond(self, cutter: Solid) -> Solid:
        """The second half."""
        body = self._seen_in(cutter.slant) - cutter._seen_in(cutter.slant)
        return Solid(_in_world(body, cutter.slant), {**self.sources, **cutter.sources})

    def pieces(self) -> list[Solid]:
        """The connected pieces, each with its cavities."""
        if self._members:
            return [piece for member in self._members for piece in member.pieces()]
        if self._several_pieces or self.is_empty:
            return list(self._several_pieces)
        return [replace(self, slant=None) if self.slant else self]

    @cached_property
    def _several_pieces(self) -> tuple[Solid, ...]:
        bodies = self.kernel.decompose()
        return tuple(Solid(body, self.sources) for body in bodies) if len(bodies) > 1 else ()

    @cached_property
    def kernel(self) -> Any:
        return self._body.to_kernel() if self._is_listed else self._body

    @property
    def _is_listed(self) -> bool:
        return isinstance(self._body, Triangles)

    @property
    def is_empty(self) -> bool:
        return not self.triangle_count

    @property
    def triangle_count(self) -> int:
        return len(self.mesh.triangles) if self._is_listed else int(self.kernel.num_tri())

    @cached_property
    def volume(self) -> float:
        return self.mesh.volume if self._is_listed else float(self.kernel.volume())

    @cached_property
    def area(self) -> float:
        return float(self.mesh.areas.sum() if self._is_listed else self.kernel.surface_area())

    @property
    def thickness(self) -> float:
        """The mean thickness, were it a sheet."""
        return 2 * self.volume / self.area if self.area else 0.0

    @cached_property
    def bounds(self) -> Array:
        return self.mesh.bounds if self._is_listed else np.reshape(self.kernel.bounding_box(), (2, 3))

    def extent(self, frame: Frame) -> Array:
        """The lowest and the highest corner of the enclosing box in a frame."""
        return Mesh(frame.to_local(self.mesh.vertices), self.mesh.triangles).bounds

    def contains(self, points: Array) -> Array:
        inside = in_box(points, self.bounds)
        if inside.any() and self._members and "kernel" not in vars(self):
            inside[inside] = in_any(self._members, points[inside])
        elif inside.any():
            inside[inside] = np.asarray(self.kernel.winding_number(np.ascontiguousarray(points[inside], float))) > 0
        return inside

    def shadow(self, frame: Frame, low: float = -np.inf, high: float = np.inf) -> Region:
        """The outline, in the frame's xy plane, of what lies between two heights."""
        if self.is_empty:
            return EMPTY
        heights = (self.mesh.vertices - frame.origin) @ frame.z
        low, high = -np.inf if low < heights.min() else low, np.inf if high > heights.max() else high
        if low > heights.max() or high < heights.min():
            return EMPTY
        if np.isfinite(high) and not np.isfinite(low):
            from_below = self.shadow(replace(frame, z=vector(np.negative(frame.z))), low=-high)
            return shapely.transform(from_below, lambda points: points * [1, -1])
        if np.isfinite(low) and not np.isfinite(high) and (frame, low, high) not in self._shadows:
            if frame not in self._silhouettes:
                self._silhouettes[frame] = Silhouette(self.mesh, frame)
            self._shadows[frame, low, high] = self._silhouettes[frame].above(low)
        if (frame, low, high) not in self._shadows:
            body = self._seen_in(frame)
            if np.isfinite(low):
                body = body.trim_by_plane((0, 0, 1), low)
            if np.isfinite(high):
                body = body.trim_by_plane((0, 0, -1), -high)
            self._shadows[frame, low, high] = from_contours(body.project().to_polygons())
        return self._shadows[frame, low, high]

    def _seen_in(self, frame: Frame | None) -> Any:
        if frame is None:
            return self.kernel
        if frame not in self._views:
            self._views[frame] = _moved(self.kernel, frame.inverse_matrix)
        return self._views[frame]

    def section(self, frame: Frame, height: float = 0.0) -> Region:
        return from_contours(self._seen_in(frame).slice(height).to_polygons())

    @cached_property
    def _triangles(self) -> Triangles:
        return self._body if self._is_listed else Triangles.of_kernel(self._body)

    @property
    def mesh(self) -> Mesh:
        return self._triangles.mesh

    @cached_property
    def rays(self) -> Rays:
        return Rays(self.mesh)

    @property
    def source_of_triangle(self) -> Array:
        """For each triangle of `mesh`, its key in `sources`."""
        return self._triangles.keys

    @property
    def face_in_source(self) -> Array:
        """For each triangle of `mesh` whose source is a part, the face number there."""
        return self._triangles.faces

    def faces_on(self, part: Part) -> Array:
        """For each triangle of `mesh`, the face of this part that it lies on, or -1."""
        if part not in self._faces:
            keys = self.source_of_triangle
            starts = np.flatnonzero(np.diff(keys, prepend=-1))
            is_part = np.array([self.sources.get(key) is part for key in keys[starts].tolist()], bool)
            on_part = np.repeat(is_part, np.diff(starts, append=len(keys)))
            self._faces[part] = np.where(on_part, self.face_in_source, -1)
        return self._faces[part]

    def lies_on(self, other: Solid) -> Array:
        """Marks the triangles of `mesh` that come from a part of which the other solid is made."""
        parts = (source for source in other.sources.values() if isinstance(source, Part))
        return np.any([np.zeros(len(self.mesh.triangles), bool), *(self.faces_on(one) >= 0 for one in parts)], axis=0)


def in_any(solids: Sequence[Solid], points: Array) -> Array:
    return np.any([np.zeros(len(points), bool), *(solid.contains(points) for solid in solids)], axis=0)


def _placed(body: Any, source: Extrusion | Revolution) -> Solid:
    key = manifold3d.Manifold.reserve_ids(1)
    return Solid(_moved(body.as_original(key), source.frame.matrix), {key: source}, _slant_of(source.frame))


def _slant_of(frame: Frame) -> Frame | None:
    return Frame.along(frame.z) if max(map(abs, frame.z)) < _UPRIGHT else None


def _in_world(body: Any, frame: Frame | None) -> Any:
    return _moved(body, frame.matrix) if frame else body


def _moved(body: Any, matrix: Array) -> Any:
    """The kernel can crash on an empty body that was moved, and on booleans that it has put off across a move.

    Asking whether the body is empty has it do them.
    """
    return manifold3d.Manifold() if body.is_empty() else body.transform(matrix)


def _sources_of(solids: Sequence[Solid]) -> dict[int, Source]:
    # The pieces of one solid share one mapping, which can be long.
    distinct = {id(solid.sources): solid.sources for solid in solids}
    return {key: source for sources in distinct.values() for key, source in sources.items()}
