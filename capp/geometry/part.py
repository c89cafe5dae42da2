"""A part's boundary as plain values: faces with their true surfaces, edges, and one closed mesh."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Literal, TypeVar

import numpy as np

from capp.files.digests import digest
from capp.geometry.cad.kernel_solid import KernelSolid
from capp.geometry.frames import Array, Vector
from capp.geometry.mesh import Mesh

T = TypeVar("T")
SurfaceKind = Literal["plane", "cylinder", "cone", "sphere", "torus", "freeform"]


@dataclass(frozen=True)
class Surface:
    """A face's shape, whatever type its file gave it.

    plane: `axis` is the outward normal. cone: `origin` is the apex, and it widens along `axis`.
    sphere, torus: `origin` is the centre. `concave` is true where the material is outside the surface, as in a hole.
    A torus has a negative `radius` where the centre of its section lies beyond its axis.
    """

    kind: SurfaceKind
    origin: Vector = (0.0, 0.0, 0.0)
    axis: Vector = (0.0, 0.0, 1.0)
    radius: float = 0.0
    minor_radius: float = 0.0
    half_angle_rad: float = 0.0
    concave: bool = False


@dataclass(frozen=True)
class Face:
    number: int
    surface: Surface
    area: float


@dataclass(frozen=True, eq=False)
class Edge:
    """Where two different faces meet. `angle_rad` is the turn between their normals, 0 where they are tangent."""

    faces: tuple[int, int]
    points: Array
    convexity: Literal["convex", "concave", "smooth"]
    angle_rad: float

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())


@dataclass(frozen=True, eq=False)
class Part:
    """One solid, in millimetres and in its file's coordinates. `faces[n].number == n`, in the file's order."""

    name: str
    faces: tuple[Face, ...]
    edges: tuple[Edge, ...]
    mesh: Mesh
    face_of_triangle: Array
    warnings: tuple[str, ...] = ()
    kernel: KernelSolid | None = field(default=None, repr=False)

    @property
    def shape(self) -> Any:
        """The kernel's solid; like `kernel_faces`, for use inside `capp.geometry` only."""
        return self.kernel and self.kernel.shapes[0]

    @property
    def kernel_faces(self) -> tuple[Any, ...]:
        return self.kernel.shapes[1] if self.kernel else ()

    @cached_property
    def key(self) -> str:
        """A digest of the geometry alone, without the name and the warnings."""
        edges = [(edge.faces, edge.angle_rad) for edge in self.edges]
        return digest(self.mesh.vertices, self.mesh.triangles, self.face_of_triangle, repr((self.faces, edges)))

    def __getstate__(self) -> dict[str, Any]:
        """Without the large arrays that are quickly worked out again."""
        state = {name: value for name, value in vars(self).items() if name != "triangles_of_face"}
        return state | {"mesh": Mesh(self.mesh.vertices, self.mesh.triangles)}

    @cached_property
    def triangles_of_face(self) -> list[Array]:
        order = np.argsort(self.face_of_triangle, kind="stable")
        return np.split(order, np.searchsorted(self.face_of_triangle[order], np.arange(1, len(self.faces))))

    @cached_property
    def face_widths(self) -> Array:
        """Of each face, taken as a long strip."""
        outlines = np.full(len(self.faces), 1e-9)
        for edge in self.edges:
            outlines[list(edge.faces)] += edge.length
        return np.maximum(2 * np.array([face.area for face in self.faces]) / outlines, 1e-6)

    def triangles_of(self, faces: Iterable[int]) -> Array:
        return np.concatenate([np.zeros(0, int), *(self.triangles_of_face[face] for face in sorted(faces))])

    def points_over(self, faces: Iterable[int], count: int, height: float) -> Array:
        """Points (count, 3) that are spread evenly over the faces, this far out from them."""
        points, triangles = self.mesh.sample(count, self.triangles_of(faces))
        return np.asarray(points + height * self.mesh.normals[triangles])

    def connected(self, faces: Iterable[int]) -> list[tuple[int, ...]]:
        """The faces in groups that hang together by their edges."""
        group_of = {face: {face} for face in sorted(faces)}
        for edge in self.edges:
            one, other = (group_of.get(face) for face in edge.faces)
            if one and other and one is not other:
                small, large = sorted((one, other), key=len)
                large |= small
                group_of.update(dict.fromkeys(small, large))
        return [tuple(sorted(group)) for group in {id(group): group for group in group_of.values()}.values()]

    def points_of(self, face: int) -> Array:
        """The mesh vertices of a face. They lie on its true surface."""
        return self.mesh.vertices[np.unique(self.mesh.triangles[self.triangles_of_face[face]])]


def kept_with_part(work_out: Callable[[Part], T]) -> Callable[[Part], T]:
    """The function runs once for a part, and its result is pickled with the part."""
    name = f"{work_out.__module__}.{work_out.__name__}"

    @wraps(work_out)
    def kept(part: Part) -> T:
        if name not in vars(part):
            vars(part)[name] = work_out(part)
        return vars(part)[name]

    return kept
