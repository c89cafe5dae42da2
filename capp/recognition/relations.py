"""Relations between machining features, from the faces of the part, however it was made."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, parallel, same_direction, unit
from capp.geometry.part import Part, Surface
from capp.geometry.tolerances import SAME_ANGLE
from capp.recognition.frame import own_frame
from capp.recognition.relations_patterns import SAME_PLACE, arrangements

Item = TypeVar("Item")
_OUTSIDE = ("surface", "profile")


@dataclass(frozen=True)
class Relation:
    """A nested feature comes before its parent. In `perpendicular`, the first `split` are across the others."""

    kind: str
    features: tuple[str, ...]
    split: int = 0


@dataclass(frozen=True, eq=False)
class _Located:
    """`axis` is the widest of a round feature's coaxial faces; `floor` is its largest flat bottom."""

    feature: Feature
    centre: Array
    axis: Surface | None
    floor: Surface | None
    run: Array | None

    @property
    def id(self) -> str:
        return self.feature.id


def find_relations(part: Part, features: Sequence[Feature]) -> tuple[Relation, ...]:
    located = [_locate(part, feature) for feature in features if any(part.faces[face].area for face in feature.faces)]
    owner = {face: each for each in located for face in each.feature.faces}
    found = [
        *_nesting(located, owner),
        *_compounds(part, located, owner),
        *_alignments(part, located),
        *_repetitions(part, located),
    ]
    return tuple(dict.fromkeys(found))


def _locate(part: Part, feature: Feature) -> _Located:
    triangles = np.concatenate([part.triangles_of_face[face] for face in feature.faces])
    centre = np.average(part.mesh.centres[triangles], axis=0, weights=part.mesh.areas[triangles])
    faces = sorted((part.faces[face] for face in feature.faces), key=lambda face: -face.area)
    curved = [face.surface for face in faces if face.surface.kind in ("cylinder", "cone")]
    flats = [face for face in faces if face.surface.kind == "plane"]
    is_round = curved and all(_coaxial(curved[0], each) for each in curved)
    is_round = is_round and all(parallel(face.surface.axis, curved[0].axis) for face in flats)
    floor = next((face.surface for face in flats if face.number in feature.roles.get("bottom", ())), None)
    wall = next((face.surface for face in flats if floor and not parallel(face.surface.axis, floor.axis)), None)
    run = unit(np.cross(wall.axis, floor.axis)) if wall and floor and "slot" in feature.feature_class else None
    return _Located(feature, centre, max(curved, key=lambda each: each.radius) if is_round else None, floor, run)


def _coaxial(a: Surface, b: Surface) -> bool:
    off_axis = np.linalg.norm(np.cross(np.subtract(b.origin, a.origin), a.axis))
    return parallel(a.axis, b.axis) and bool(off_axis < SAME_PLACE)


def _groups(items: Iterable[Item], alike: Callable[[Item, Item], bool]) -> list[list[Item]]:
    groups: list[list[Item]] = []
    for item in items:
        group = next((group for group in groups if alike(group[0], item)), None)
        if group is None:
            groups.append([item])
        else:
            group.append(item)
    return groups


def _related(kind: str, items: Iterable[tuple[str, Item]], alike: Callable[[Item, Item], bool]) -> Iterator[Relation]:
    for group in _groups(items, lambda a, b: alike(a[1], b[1])):
        if len(names := tuple(dict.fromkeys(name for name, _ in group))) > 1:
            yield Relation(kind, names)


def _nesting(located: list[_Located], owner: dict[int, _Located]) -> Iterator[Relation]:
    for child in located:
        roles = child.feature.roles
        if child.feature.feature_class in (*_OUTSIDE, "chamfer", "fillet", "turned"):
            continue
        for face in (*roles.get("entry", ()), *roles.get("exit", ())):
            parent = owner.get(face, child).feature
            if parent is not child.feature and parent.feature_class not in (*_OUTSIDE, "chamfer", "fillet"):
                where = "bottom" if face in parent.roles.get("bottom", ()) else "side"
                yield Relation(f"nested_at_{where}", (child.id, parent.id))


def _compounds(part: Part, located: list[_Located], owner: dict[int, _Located]) -> Iterator[Relation]:
    for edge in part.edges:
        for near, far in (edge.faces, edge.faces[::-1]):
            hole, other = owner.get(near), owner.get(far)
            wall, beside = part.faces[near].surface, part.faces[far].surface
            if not (hole and other and hole.axis and other.axis) or hole is other:
                continue
            if wall.kind != "cylinder" or not wall.concave or not other.axis.concave:
                continue
            if not _coaxial(wall, other.axis):
                if not parallel(wall.axis, other.axis.axis) and other.feature.feature_class in ("hole", "pocket"):
                    yield Relation("crossing_holes", tuple(sorted((hole.id, other.id))))
            elif other.feature.feature_class == "pocket" and other.axis.radius > wall.radius + SAME_PLACE:
                yield Relation("counterbore", (hole.id, other.id))
            elif beside.kind == "cone" and other.feature.feature_class == "chamfer":
                yield Relation("countersink", (hole.id, other.id))
    for slot in (each.feature for each in located if each.feature.form == "t_slot"):
        kin = (each.feature for each in located if slot.origin and each.feature.origin == slot.origin)
        parts = [each.id for each in kin if "slot" in each.feature_class and each.form != "t_slot"]
        yield Relation("t_slot", (*parts, slot.id))


def _alignments(part: Part, located: list[_Located]) -> Iterator[Relation]:
    axes = [(each.id, each.axis) for each in located if each.axis]
    yield from _related("concentric", axes, _coaxial)
    cylinders = [(name, axis.radius) for name, axis in axes if axis.kind == "cylinder"]
    yield from _related("same_radius", cylinders, lambda a, b: abs(a - b) < SAME_PLACE / 10)
    planes = [(each.id, part.faces[face].surface) for each in located for face in each.feature.faces]
    yield from _related("coplanar", [(name, each) for name, each in planes if each.kind == "plane"], _coplanar)
    ways = [(each.id, way) for each in located for way in each.feature.access]
    yield from _related("common_access", ways, same_direction)
    lines = [
        (each.id, each.axis.axis if each.axis else each.run) for each in located if each.axis or each.run is not None
    ]
    for directed in (lines, [(each.id, each.floor.axis) for each in located if each.floor]):
        groups = _groups(directed, lambda a, b: parallel(a[1], b[1]))  # type: ignore[arg-type]
        names = [tuple(name for name, _ in group) for group in groups]
        yield from (Relation("parallel", group) for group in names if len(group) > 1)
        for a, b in combinations(range(len(groups)), 2):
            if abs(np.dot(groups[a][0][1], groups[b][0][1])) < SAME_ANGLE:  # type: ignore[arg-type]
                yield Relation("perpendicular", names[a] + names[b], len(names[a]))


def _coplanar(a: Surface, b: Surface) -> bool:
    return same_direction(a.axis, b.axis) and abs(np.dot(np.subtract(b.origin, a.origin), a.axis)) < SAME_PLACE / 10


def _repetitions(part: Part, located: list[_Located]) -> Iterator[Relation]:
    inner = [each for each in located if each.feature.feature_class not in _OUTSIDE]
    families = [family for family in _groups(inner, _alike) if len(family) > 1]
    frame = own_frame(part)
    for family in families:
        for group in _groups(family, lambda a, b: same_direction(_way(a), _way(b))):
            yield from _arranged(group, _way(group[0]))
        # Holes that point at one axis, as round a hub.
        if len(_groups(map(_way, family), same_direction)) == len(family) > 2:
            normal = np.linalg.svd([_way(each) for each in family])[2][2]
            if all(abs(_way(each) @ normal) < SAME_ANGLE for each in family):
                yield from _arranged(family, normal)
    for axis in range(3):
        flip = np.where(np.arange(3) == axis, -1, 1)
        pairs = []
        for family in families:
            places = frame.to_local([each.centre for each in family])
            images = np.abs(places[:, None] * flip - places[None]).max(axis=2) < 3 * SAME_PLACE
            pairs += [family[n].id for pair in np.argwhere(np.triu(images, 1)) for n in pair]
        if pairs:
            yield Relation("mirror_symmetry", tuple(dict.fromkeys(pairs)))


def _arranged(group: list[_Located], normal: Array) -> Iterator[Relation]:
    for kind, members in arrangements(np.array([_spot(each) for each in group]), normal):
        yield Relation(kind, tuple(group[number].id for number in sorted(members)))


def _alike(a: _Located, b: _Located) -> bool:
    first, second = a.feature, b.feature
    if (first.feature_class, first.form, first.parameters.keys()) != (
        second.feature_class,
        second.form,
        second.parameters.keys(),
    ):
        return False
    return all(abs(value - second.parameters[key]) < SAME_PLACE for key, value in first.parameters.items())


def _way(located: _Located) -> Array:
    return np.array(located.feature.access[0] if located.feature.access else (0.0, 0.0, 1.0))


def _spot(located: _Located) -> Array:
    """On a round feature's axis, wherever a neighbour has pulled its centre."""
    if located.axis is None:
        return located.centre
    origin, axis = np.array(located.axis.origin), np.array(located.axis.axis)
    return origin + (located.centre - origin) @ axis * axis
