"""From selectors to features and faces."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from capp.errors import InputError
from capp.features.feature import Feature
from capp.geometry.frames import Vector, parallel
from capp.geometry.part import Part, Surface
from capp.geometry.proximity import faces_near
from capp.geometry.tolerances import SAME_LENGTH
from capp.job.fingerprints import follow_revision
from capp.job.job import Job, Selector
from capp.job.query import SAME_SIZE, matching

Selection = dict[str, tuple[int, ...]]

_POINT_REACH = 0.5
_ROLES = {"bottom": "bottom", "floor": "bottom", "side": "side", "wall": "side"}
_ROLE_OF = re.compile(rf"(?:the )?({'|'.join(_ROLES)})s? of (.+)", re.IGNORECASE)


class Selecting:
    """`features` changes as features are declared. `notes` gathers what the user should know."""

    def __init__(self, job: Job, part: Part, features: Sequence[Feature]):
        self.part = part
        self.features = {feature.id: feature for feature in features}
        self.notes: list[str] = []
        self._listed = {name.casefold(): name for name in job.fingerprints}
        self._revision = follow_revision(job.fingerprints, part, features)
        if any(self._revision.shift):
            moved = ", ".join(f"{value:.4g}" for value in self._revision.shift)
            self.notes.append(
                f"the part has shifted by ({moved}) since the job file was written; ids and points follow"
            )

    def select(self, selectors: Iterable[Selector]) -> Selection:
        """The selected faces by feature id. Empty only if all that was meant is gone, which is noted."""
        merged: Selection = {}
        for selector in selectors:
            with selector.entry.blamed():
                found = self._by_text(selector, selector.text) if selector.text else self._by_fields(selector)
            for name, faces in found.items():
                merged[name] = tuple(sorted({*merged.get(name, ()), *faces}))
        return merged

    def _by_text(self, selector: Selector, text: str) -> Selection:
        if role_of := _ROLE_OF.fullmatch(text[:200]):
            return self._in_role(self._by_text(selector, role_of[2].strip()), _ROLES[role_of[1].lower()])
        if text.casefold() in self._listed:
            return self._by_fingerprint(selector, self._listed[text.casefold()])
        for feature in self.features.values():
            if feature.id.casefold() == text.casefold():
                return {feature.id: feature.faces}
        found = matching(text, selector.unit, self.part, list(self.features.values()))
        if not found:
            raise InputError(f"the part has no {text!r}")
        return found

    def _in_role(self, selection: Selection, role: str) -> Selection:
        found = {
            name: tuple(set(faces) & set(self.features[name].roles.get(role, ()))) for name, faces in selection.items()
        }
        if selection and not any(found.values()):
            raise InputError(f"{', '.join(selection)} has no {role}")
        return {name: faces for name, faces in found.items() if faces}

    def _by_fingerprint(self, selector: Selector, name: str) -> Selection:
        feature = self._revision.found.get(name)
        if feature is None:
            self.notes.append(f"{selector.entry.label}: {name} is no longer found in the part, and is left out")
            return {}
        changes = [self._revision.changes[name], f"is now {feature.id}" * (feature.id != name)]
        if any(changes):
            self.notes.append(f"{selector.entry.label}: {name} {' and '.join(filter(None, changes))} ({feature.name})")
        return self._holding(feature.faces) if feature.faces else {}

    def _by_fields(self, selector: Selector) -> Selection:
        faces = set(range(len(self.part.faces)))
        if selector.faces:
            if max(selector.faces) >= len(faces):
                raise InputError(f"there is no face {max(selector.faces)}; the faces are 0 to {len(faces) - 1}")
            if self._revision.changed:
                self.notes.append(f"{selector.entry.label}: the part has changed, so check these face numbers")
            faces = set(selector.faces)
        wanted = {name for name, feature in self.features.items() if _is_wanted(feature, selector)}
        faces &= {face for name in wanted for face in self.features[name].faces}
        if not faces:
            raise InputError("no feature of the part is like this")
        if selector.point:
            faces = self._at(selector.point, faces)
        return {name: held for name, held in self._holding(faces).items() if name in wanted}

    def _at(self, point: Vector, among: set[int]) -> set[int]:
        """The nearest face, with the other pieces of its surface in the same feature."""
        near = faces_near(self.part, np.add(point, self._revision.shift), _POINT_REACH)
        candidates = [face for face in near if face in among]
        if not candidates:
            raise InputError(f"no such face is within {_POINT_REACH:g} mm of this point")
        nearest = candidates[0]
        siblings = {face for name in self._holding([nearest]) for face in self.features[name].faces} & among
        surface = self.part.faces[nearest].surface
        pieces = {nearest} | {face for face in siblings if _same_surface(surface, self.part.faces[face].surface)}
        rivals = [face for face in candidates if face not in pieces and near[face] < near[nearest] + SAME_LENGTH]
        if rivals:
            raise InputError(f"this point is on the edge between faces {nearest} and {rivals[0]}; move it onto one")
        return pieces

    def _holding(self, faces: Iterable[int]) -> Selection:
        wanted = set(faces)
        held = {name: tuple(sorted(wanted.intersection(feature.faces))) for name, feature in self.features.items()}
        return {name: own for name, own in held.items() if own}


def faces_of(selection: Selection) -> tuple[int, ...]:
    return tuple(sorted({face for faces in selection.values() for face in faces}))


def _is_wanted(feature: Feature, selector: Selector) -> bool:
    return selector.feature_class in ("", feature.feature_class) and all(
        abs(feature.parameters.get(name, np.inf) - size) < SAME_SIZE for name, size in selector.sizes.items()
    )


def _same_surface(one: Surface, other: Surface) -> bool:
    if one.kind != other.kind or one.kind == "freeform" or not parallel(one.axis, other.axis):
        return False
    between = np.subtract(one.origin, other.origin)
    offset = {"plane": between @ one.axis, "cylinder": np.cross(between, one.axis)}.get(one.kind, between)
    return bool(np.linalg.norm(offset) + abs(one.radius - other.radius) < SAME_SIZE)
