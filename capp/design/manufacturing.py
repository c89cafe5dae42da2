"""The manufacturing view: elementary machining features against the blank, each with the design feature it is from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from capp.design.elements import AROUND, Element
from capp.design.model import Model
from capp.design.states import RINGS, Piece
from capp.design.values import shown
from capp.features.feature import Feature, FeatureClass
from capp.geometry.frames import Array, Frame, parallel, same_direction, vector
from capp.geometry.modelling.volumes import FaceName
from capp.geometry.part import Part
from capp.geometry.tolerances import MESH_SAG
from capp.recognition.boundary import Boundary
from capp.recognition.roles import with_entries_and_exits

Faces = tuple[int, ...]
_STATED = ("diameter", "corner_radius", "floor_radius", "tip_angle", "radius")
_NOUNS = {("hole", "round"): "through hole", ("pocket", "round"): "blind hole", ("hole", ""): "through pocket"}


@dataclass(frozen=True, eq=False)
class _Mapper:
    model: Model
    part: Part
    names: Sequence[FaceName]

    def points(self, faces: Sequence[int]) -> Array:
        return np.vstack([self.part.points_of(face) for face in faces])

    def centre(self, faces: Sequence[int]) -> Array:
        points = self.points(faces)
        return (points.min(axis=0) + points.max(axis=0)) / 2

    def removals(self, element: Element, faces: Faces) -> Iterator[Feature]:
        """One feature for each piece, numbered from the entry."""
        pieces = self.model.pieces.get(element.id, ())
        if len(pieces) < 2 or element.is_blend:
            yield self._removal(element, element.id, faces, pieces[0] if pieces else None)
            return
        grouped: dict[int, list[int]] = defaultdict(list)
        for face in faces:
            spot = self.part.mesh.centres[self.part.triangles_of_face[face]].mean(axis=0)
            grouped[int(np.argmin([_distance(piece, spot, self.points([face])) for piece in pieces]))].append(face)
        order = sorted(grouped, key=lambda n: tuple(-element.place.to_local(pieces[n].centre)[::-1].round(1)))
        for count, number in enumerate(order, 1):
            yield self._removal(element, f"{element.id}.{count}", tuple(grouped[number]), pieces[number])

    def _removal(self, element: Element, name: str, faces: Faces, piece: Piece | None) -> Feature:
        feature_class = cast(FeatureClass, piece.feature_class if piece else element.declared_class)
        access = (piece.access if piece else ()) or (element.place.n,)
        if element.is_blend:
            access = self._ways_to(element, faces)
        floors = tuple(face for face in faces if self.names[face][1] == "bottom" and not element.is_blend)
        roles = {"side": tuple(face for face in faces if face not in floors), "bottom": floors}
        is_round = "diameter" in element.sizes and element.type not in RINGS and feature_class in ("hole", "pocket")
        form = element.form or "round" * is_round
        return Feature(
            name, feature_class, "", faces, {}, roles, access, vector(self.centre(faces)), form, element.owner
        )

    def _ways_to(self, element: Element, faces: Faces) -> tuple[Any, ...]:
        triangles = np.concatenate([self.part.triangles_of_face[face] for face in faces])
        ways = np.vstack([element.place.axes[::-1], -element.place.axes[::-1]])
        slopes = self.part.mesh.normals[triangles] @ ways.T
        seen = (slopes.min(axis=0) > -0.01) & (slopes.mean(axis=0) > 0.1)
        return tuple(map(vector, ways[seen])) or (element.place.n,)

    def additions(self, owned: dict[str, list[int]]) -> Iterator[Feature]:
        """Added material becomes what is cut away around it. The tallest boss on a face has it as its floor."""
        elements = [self.model.elements[name] for name in owned]
        free = {face for faces in owned.values() for face in faces}
        for boss in sorted(elements, key=lambda each: -each.sweeps[0].form.high):
            walls = tuple(
                face for face in owned[boss.id] if not self._is_end(face, boss) and not self._is_outermost(face)
            )
            if boss.parent is None or not walls:
                continue
            floor = tuple(face for face in sorted(free) if self.names[face] == boss.parent and self._is_end(face, boss))
            free -= {*walls, *floor}
            kind = "turned" if self._is_turned(boss) else "step" if floor else "boss"
            yield self._around(boss, AROUND + boss.id, kind, walls, floor)
        for element in elements:
            by_role: dict[str, list[int]] = defaultdict(list)
            for face in (face for face in owned[element.id] if face in free):
                alone = self._is_end(face, element) or self._is_outermost(face) or element.sweeps[0].form.turn_rad
                by_role[self.names[face][1] if alone else "side"].append(face)
            for role, faces in by_role.items():
                yield self._outside(element, f"{element.id}.{role}", tuple(faces))

    def _outside(self, element: Element, name: str, faces: Faces) -> Feature:
        surface = self.part.faces[faces[0]].surface
        surfaces = (self.part.faces[face].surface for face in faces)
        if not all(each.kind == "plane" and same_direction(each.axis, surface.axis) for each in surfaces):
            return self._around(element, name, "turned" if self._is_turned(element) else "profile", faces, ())
        if len(roles := {self.names[face][1] for face in faces}) == 1:
            name = f"{element.id}.{roles.pop()}"
        at = vector(self.centre(faces))
        return Feature(name, "surface", "", faces, {}, {"bottom": faces}, (surface.axis,), at, "", element.owner)

    def _around(self, element: Element, name: str, kind: Any, walls: Faces, floor: Faces) -> Feature:
        access = (element.place.n,) if element.parent else (element.place.n, vector(np.negative(element.place.n)))
        roles, at = {"side": walls, "bottom": floor}, vector(self.centre(walls))
        return Feature(name, kind, "", walls + floor, {}, roles, access, at, "", element.owner)

    def _is_turned(self, element: Element) -> bool:
        """Round, and on the axis of all that it stands on."""
        if not (element.sweeps[0].form.turn_rad or "diameter" in element.sizes):
            return False
        if element.parent is None:
            return True
        parent = self.model.elements[element.parent[0]]
        off_axis = np.hypot(*parent.place.to_local(element.place.origin)[:2])
        return (
            parent.action == "add"
            and off_axis < 1e-6
            and parallel(parent.place.n, element.place.n)
            and self._is_turned(parent)
        )

    def _is_end(self, face: int, element: Element) -> bool:
        surface = self.part.faces[face].surface
        return surface.kind == "plane" and parallel(surface.axis, element.place.n)

    def _is_outermost(self, face: int) -> bool:
        """Whether it lies on the box that encloses the part, along the axes of the first feature."""
        surface = self.part.faces[face].surface
        axes = self.model.solid_bodies[0].element.place.axes
        if surface.kind != "plane" or not any(parallel(surface.axis, axis) for axis in axes):
            return False
        return bool((self.part.mesh.vertices @ surface.axis).max() < np.dot(surface.origin, surface.axis) + MESH_SAG)

    def measured(self, feature: Feature, element: Element) -> Feature:
        """With its sizes as the finished faces have them, and its name."""
        if feature.feature_class == "surface":
            frame = Frame.along(feature.access[0], hints=element.place.axes)
            width, length = sorted(np.ptp(frame.to_local(self.points(feature.faces)), axis=0)[:2])
            return _named(feature, "face", {"length": length, "width": width})
        sizes = {key: size.value for key, size in element.sizes.items() if key in _STATED and size.value}
        if element.is_blend:
            legs = (
                {"width": element.sizes["size"].value, "depth": element.sizes["depth"].value}
                if "size" in element.sizes
                else {}
            )
            return _named(feature, feature.form or element.type, sizes | legs)
        walls = feature.roles.get("side") or feature.faces
        own = element.place.to_local(
            self.points(walls if element.action == "add" or "diameter" in sizes else feature.faces)
        )
        flats = (self.part.faces[face].surface for role in ("entry", "exit") for face in feature.roles.get(role, ()))
        levels = [
            element.place.to_local(flat.origin)[2]
            for flat in flats
            if flat.kind == "plane" and parallel(flat.axis, element.place.n)
        ]
        sizes["depth"] = float(np.ptp([*own[:, 2], *levels]))
        if element.type in RINGS or feature.feature_class == "turned":
            radii = np.hypot(*element.place.to_local(self.points(feature.faces))[:, :2].T)
            inner = np.hypot(*own[:, :2].T)
            sizes = {"diameter": 2 * inner.max(), "length": sizes["depth"]} | sizes
            if feature.feature_class == "groove":
                across, along = float(np.ptp(radii)), float(np.ptp(own[:, 2]))
                width, depth = (across, along) if element.type == "face_groove" else (along, across)
                root = element.face("bottom")
                sizes = {
                    "diameter": 2 * root.radius if root and root.radius else sizes["diameter"],
                    "width": width,
                    "depth": depth,
                }
        elif "diameter" not in sizes:
            spans = np.ptp(own, axis=0)
            sizes = {name: float(spans[axis]) for name, axis in lateral_axes(element, spans).items()} | sizes
        noun = _NOUNS.get((feature.feature_class, feature.form)) or feature.form.replace("t_slot", "T-slot")
        noun = noun or {"turned": "turned diameter"}.get(feature.feature_class, feature.feature_class.replace("_", " "))
        if "diameter" in sizes and feature.form in ("round", "counterbore"):
            top = element.place.to_world((0, 0, max(own[:, 2].max(), *levels, own[0, 2])))
            feature = replace(feature, position=vector(top.round(9)))
        fit = element.sizes["diameter"].tolerance if "diameter" in element.sizes else ""
        return _named(feature, noun, sizes, fit)


def lateral_axes(element: Element, spans: Array) -> dict[str, int]:
    """Which of a feature's axes its length and its width lie along: a slot's length is the way that it runs out."""
    open_ends = [sum(axis == each for each, _ in element.endless) for axis in (0, 1)]
    along = max((0, 1), key=lambda axis: (open_ends[axis], round(float(spans[axis]), 6)))
    return {"length": along, "width": 1 - along}


def _named(feature: Feature, noun: str, sizes: dict[str, float], fit: str = "") -> Feature:
    figures = [f"⌀{shown(sizes['diameter'])} {fit}".strip()] if "diameter" in sizes else []
    figures += [f"R{shown(sizes['radius'])}"] if "radius" in sizes else []
    plain = ("width",) if "diameter" in sizes else ("length", "width")
    figures += [shown(sizes[key], 2) for key in (*plain, "depth")[: 1 if noun == "through hole" else 3] if key in sizes]
    parameters = {key: round(float(value), 4) for key, value in sizes.items()}
    return replace(feature, name=f"{noun} {' × '.join(figures)}".strip(), parameters=parameters)


def _distance(piece: Piece, centre: Array, points: Array) -> float:
    """How far a face lies outside a piece's box, and then from its centre."""
    low, high = piece.solid.bounds
    outside = np.maximum(np.maximum(low - points, points - high), 0).max()
    return float(1000 * round(outside, 1) + np.linalg.norm(centre - piece.centre))


def element_of(model: Model, feature: Feature) -> Element:
    """The design element behind a machining feature."""
    name = feature.id if feature.id.partition(".")[0] == feature.origin else feature.id.removeprefix(AROUND)
    return model.elements.get(name) or model.elements[name.rpartition(".")[0]]


def machining_features(model: Model, part: Part, names: Sequence[FaceName]) -> tuple[Feature, ...]:
    """Every face belongs to exactly one. `names` gives each face's design feature and role."""
    mapper = _Mapper(model, part, names)
    owned: dict[str, list[int]] = {name: [] for name in model.elements}
    for face, (name, _) in enumerate(names):
        owned[name].append(face)
    owned = {name: faces for name, faces in owned.items() if faces}
    added = {
        name: faces
        for name, faces in owned.items()
        if model.elements[name].action == "add" and model.elements[name].faces
    }
    features = list(mapper.additions(added))
    for name in (name for name in owned if name not in added):
        features += mapper.removals(model.elements[name], tuple(owned[name]))
    completed = with_entries_and_exits(Boundary(part), [_entered_rightly(feature, part) for feature in features])
    return tuple(mapper.measured(feature, element_of(model, feature)) for feature in completed)


def _entered_rightly(feature: Feature, part: Part) -> Feature:
    """A facing cut is entered along its face's normal, whatever else is open."""
    surface = part.faces[feature.faces[0]].surface
    if feature.feature_class != "surface" or surface.kind != "plane" or same_direction(surface.axis, feature.access[0]):
        return feature
    return replace(
        feature, access=(surface.axis, *(way for way in feature.access if not same_direction(way, surface.axis)))
    )
