"""Finding the features of an earlier revision again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Vector, vector
from capp.geometry.part import Part
from capp.job.job import Fingerprint

# Two meshes of one surface, and the rounding of a fingerprint, differ by less.
_SAME = 0.03


@dataclass(frozen=True)
class Revision:
    """`found` gives today's feature for each listed id that has one, and `changes` says how it differs."""

    found: Mapping[str, Feature]
    changes: Mapping[str, str]
    shift: Vector
    changed: bool


def fingerprint(part: Part, feature: Feature) -> Fingerprint:
    points = np.vstack([part.points_of(face) for face in feature.faces])
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 3))
    return Fingerprint(feature.feature_class, vector((high - low).round(3)), vector(((low + high) / 2).round(3)))


def follow_revision(listed: Mapping[str, Fingerprint], part: Part, features: Sequence[Feature]) -> Revision:
    features = [feature for feature in features if feature.faces]
    if not listed or not features:
        return Revision({}, {}, (0.0, 0.0, 0.0), bool(listed))
    before, now = list(listed.values()), [fingerprint(part, feature) for feature in features]
    sizes, new_sizes = _columns([old.size for old in before], [new.size for new in now])
    centres, new_centres = _columns([old.centre for old in before], [new.centre for new in now])
    same_class = np.array([[old.feature_class == new.feature_class for new in now] for old in before])
    same_size = _same(sizes, new_sizes)
    shift = _shift((new_centres - centres)[same_class & same_size], len(before))
    apart = np.abs(new_centres - centres - shift)
    same_place = (apart < _SAME).all(axis=2)
    overlapping = (apart < np.minimum(sizes, new_sizes) / 2 + _SAME).all(axis=2)
    same_id = np.array(list(listed))[:, None] == np.array([feature.id for feature in features])
    readings = (
        ("", same_id & same_class & same_size & same_place),
        ("", same_class & same_size & same_place),
        ("", same_size & same_place),
        ("has another size", same_class & same_place),
        ("has moved", same_class & same_size & overlapping),
        ("has another size", same_class & overlapping),
        ("has moved", same_class & same_size),
        ("has moved", same_class & _same(np.sort(sizes), np.sort(new_sizes))),
    )
    names, unclaimed = list(listed), np.ones_like(same_class)
    found, changes = {}, {}
    for change, alike in readings:
        open_pairs = alike & unclaimed
        alone = open_pairs & (open_pairs.sum(axis=0) == 1) & (open_pairs.sum(axis=1, keepdims=True) == 1)
        for old, new in np.argwhere(alone):
            unclaimed[old], unclaimed[:, new] = False, False
            found[names[old]], changes[names[old]] = features[new], change
    same = all(name in found and found[name].id == name and not changes[name] for name in names)
    return Revision(found, changes, vector(shift), not same or len(before) != len(now))


def _columns(before: list[Vector], now: list[Vector]) -> tuple[Array, Array]:
    return np.array(before)[:, None], np.array(now)[None]


def _same(one: Array, other: Array) -> Array:
    return (np.abs(one - other) < _SAME).all(axis=2)


def _shift(moves: Array, count: int) -> Array:
    """The move that most of the features have made, if they agree on one."""
    staying = (np.abs(moves) < _SAME).all(axis=1).sum()
    for common, _ in Counter(map(tuple, moves.round(1))).most_common(1):
        move = np.median(moves[(moves.round(1) == common).all(axis=1)], axis=0)
        if (np.abs(moves - move) < _SAME).all(axis=1).sum() > max(staying, count / 2, 2):
            return move
    return np.zeros(3)
