"""Writes a recognised CAD part as a part file, and says what the file does not express."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from capp.design.builder import as_yaml
from capp.design.conversion.draft import Draft, Entry, tidy
from capp.design.conversion.prisms import floor_candidates, wall_candidates
from capp.design.conversion.rounds import round_candidates
from capp.design.findings import listing
from capp.design.model import parse_model
from capp.design.validation import validate
from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame, parallel
from capp.geometry.part import Part
from capp.geometry.tolerances import MESH_SAG
from capp.recognition.boundary import Boundary
from capp.recognition.frame import own_frame
from capp.recognition.recognise import recognise
from capp.recognition.turning import turning_frame

_ROUND = ("cylinder", "cone", "torus")


@dataclass(frozen=True)
class Conversion:
    """With no `omissions`, the file's solid is the part. Each of them is also a comment in the text."""

    text: str
    omissions: tuple[str, ...]


def convert_part(part: Part) -> Conversion:
    features, spindle = recognise(part), turning_frame(Boundary(part))
    frame = spindle or own_frame(part)
    keeps_place = parallel(frame.z, (0, 0, 1)) if spindle else np.abs(frame.axes).max(axis=1).min() > 1 - 1e-12
    draft = Draft(part, Frame() if keeps_place else frame, _base(part, frame, keeps_place, bool(spindle)))
    for name, face, candidates in _attempts(draft, features):
        while len(draft.waiting(face)) and draft.take_first(name, candidates):
            pass
    data, omissions = _validated(draft)
    left = set(draft.probed_face[draft.covered].tolist())
    for feature in (feature for feature in features if left.intersection(feature.faces)):
        faces = listing(map(str, sorted(left.intersection(feature.faces))))
        omissions.append(f"{feature.id} ({feature.name}): material is left on face {faces}")
    notes = ["Written by `capp convert`. It holds the shape alone: add the material and the tolerances."]
    notes += [] if keeps_place else ["The part is turned from its place in the CAD file, to lie along its own axes."]
    notes += [f"Not expressed: {line}" for line in omissions]
    return Conversion("".join(f"# {note}\n" for note in notes) + as_yaml(data), tuple(omissions))


def _base(part: Part, frame: Frame, keeps_place: bool, is_round: bool) -> Entry:
    points = part.mesh.vertices if keeps_place else frame.to_local(part.mesh.vertices)
    low, high = points.min(axis=0), points.max(axis=0)
    centre = (low + high) / 2
    if is_round:
        centre = np.array(frame.origin) * keeps_place
        radius = np.linalg.norm(points[:, :2] - centre[:2], axis=1).max()
        shape = {"type": "cylinder", "diameter": tidy(2 * radius), "length": tidy(high[2] - low[2])}
    else:
        shape = {"type": "block", "size": tidy(high - low)}
    at = tidy([*centre[:2], low[2]])
    return {"id": "base", **shape, **({"at": at} if any(at) else {})}


def _attempts(draft: Draft, features: Sequence[Feature]) -> Iterator[tuple[str, int, Iterator[Entry]]]:
    """Holes and turned faces first, then floors from the top down, then walls, and last whatever else may work."""
    part = draft.part
    owner = {face: feature for feature in features for face in feature.faces}
    kinds = {face: part.faces[face].surface.kind for face in owner if part.faces[face].area}

    def ways(face: int) -> list[Array]:
        return [draft.direction(way) for way in owner[face].access]

    def depth(face: int) -> float:
        normal = draft.direction(part.faces[face].surface.axis)
        return draft.base.reach(normal) - float((draft.points(face) @ normal).max())

    drilled = [
        face
        for face, kind in kinds.items()
        if kind in _ROUND and (owner[face].form in ("round", "counterbore") or owner[face].feature_class == "turned")
    ]
    for face in sorted(drilled, key=lambda face: (kinds[face] != "cylinder", part.faces[face].surface.radius)):
        yield owner[face].id, face, round_candidates(draft, face, ways(face))
    floors = [face for face, kind in kinds.items() if kind == "plane" and face in owner[face].roles.get("bottom", ())]
    for face in sorted(floors, key=depth):
        yield owner[face].id, face, floor_candidates(draft, face)
    for face in sorted(kinds, key=lambda face: -part.faces[face].area):
        name, axis = owner[face].id, draft.direction(part.faces[face].surface.axis)
        along = [axis] if kinds[face] == "cylinder" else [*ways(face), *np.eye(3)[::-1]] * (kinds[face] == "plane")
        along = [way for way in along if kinds[face] == "cylinder" or abs(way @ axis) < 1e-4]
        for way in along:
            yield (
                name,
                face,
                wall_candidates(
                    draft, face, max((way, -way), key=lambda end: round(end @ (ways(face) or [way])[0], 3))
                ),
            )
        if kinds[face] == "plane":
            yield name, face, floor_candidates(draft, face)
        elif kinds[face] in _ROUND:
            yield name, face, round_candidates(draft, face, ways(face))


def _validated(draft: Draft) -> tuple[Entry, list[str]]:
    """Without the features that later ones made needless, and with each class declared as it is computed."""
    data: Entry = {"version": 1, "part": draft.part.name, "features": draft.entries}
    model = parse_model(as_yaml(data), Path(draft.part.name))
    validation = validate(model)
    changed = {finding.features[0] for finding in validation.findings if finding.kind == "class_changed"}
    data["features"] = [
        entry | ({"class": validation.feature(entry["id"]).feature_class} if entry["id"] in changed else {})
        for entry in draft.entries
        if validation.feature(entry["id"]).status != "intentional"
    ]
    omissions = [f"the model is not valid: {error.message}" for error in validation.errors]
    extra, area = model.boundary.solid.volume - draft.solid.volume, draft.solid.area
    if extra > MESH_SAG * area or (draft.covered.any() and extra > 0):
        omissions.append(f"its solid has about {extra:.0f} mm³ more than the part's {draft.solid.volume:.0f} mm³")
    return data, omissions
