"""Which feature of one revision is which of another, and how it has changed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame
from capp.plans.plan import Plan
from capp.recognition.naming import size_text
from capp.recognition.recognise import recognise
from capp.redesign.alignment import SAME, Revision, common_frames
from capp.redesign.variants import Variant


@dataclass(frozen=True)
class Pair:
    """One side is None for a feature that was added or removed. `change` is empty if nothing has changed."""

    old: Feature | None
    new: Feature | None
    change: str

    @property
    def feature(self) -> Feature:
        return next(filter(None, (self.old, self.new)))


@dataclass(frozen=True)
class Match:
    """`frames` lay the two parts over each other."""

    pairs: tuple[Pair, ...]
    frames: tuple[Frame, Frame]


def match(before: Variant, after: Variant) -> Match:
    # A designer and the recogniser divide faces differently, so a mixed pair goes by the recogniser alone.
    mixed = before.designed != after.designed
    old, new = (_revision(variant.plan, mixed and variant.designed) for variant in (before, after))
    frames = common_frames(old, new)
    boxes, others = old.boxes(frames[0]), new.boxes(frames[1])
    partner = _partners(old, new, boxes, others, by_id=before.designed and after.designed)
    pairs = []
    for row, one in enumerate(old.features):
        if row not in partner:
            pairs.append(Pair(one, None, "removed"))
            continue
        other = new.features[partner[row]]
        changes = list(_of_shape(one, other, boxes[row], others[partner[row]], frames))
        demands = _demands(one, before.plan), _demands(other, after.plan)
        if demands[0] != demands[1]:
            gone, come = (", ".join(sorted(a - b)) for a, b in (demands, demands[::-1]))
            changes.append(
                f"{gone} becomes {come}" if gone and come else f"needs {come}" if come else f"no longer {gone}"
            )
        pairs.append(Pair(one, other, "; ".join(changes)))
    taken = set(partner.values())
    pairs += [Pair(None, feature, "added") for column, feature in enumerate(new.features) if column not in taken]
    return Match(tuple(pairs), frames)


def _revision(plan: Plan, anew: bool) -> Revision:
    return Revision(plan.part, [each for each in (recognise(plan.part) if anew else plan.features) if each.faces])


def _partners(old: Revision, new: Revision, boxes: Array, others: Array, by_id: bool) -> dict[int, int]:
    """Surer readings come first, and within one reading the nearest pairs."""

    def same(values: list[object], news: list[object]) -> Array:
        return np.array(list(map(str, values)))[:, None] == np.array(list(map(str, news)))

    def drilled(features: Revision, unlike: str) -> list[object]:
        return [round(f.parameters.get("diameter", 0), 2) if f.form == "round" else unlike for f in features.features]

    apart = np.abs(boxes[:, None] - others)
    kind, place = old.kinds[:, None] == new.kinds, (apart < SAME).all(axis=2)
    low, high = np.maximum(boxes[:, None, :3], others[:, :3]), np.minimum(boxes[:, None, 3:], others[:, 3:])
    overlapping, sides = (low < high + SAME).all(axis=2), (apart < SAME).sum(axis=2)
    flat = np.array([feature.feature_class == "surface" for feature in old.features])[:, None]
    thinnest = [(each[:, 3:] - each[:, :3]).argmin(axis=1) for each in (boxes, others)]
    readings = (
        same([f.id for f in old.features], [f.id for f in new.features]) & by_id,
        kind & place,
        place,
        kind & flat & (thinnest[0][:, None] == thinnest[1]),
        kind & ~flat & same([f.name for f in old.features], [f.name for f in new.features]),
        kind & ~flat & overlapping,
        same(drilled(old, "old"), drilled(new, "new")),
        ~flat & overlapping & (sides >= 4),
    )
    partner: dict[int, int] = {}
    distance, free = apart.sum(axis=2), np.ones_like(kind)
    for alike in readings:
        found = np.argwhere(alike & free)
        for row, column in found[np.argsort(distance[alike & free].round(3), kind="stable")].tolist():
            if free[row, column]:
                partner[row], free[row], free[:, column] = column, False, False
    return partner


def _of_shape(old: Feature, new: Feature, box: Array, other: Array, frames: tuple[Frame, Frame]) -> Iterator[str]:
    ways = [np.reshape(f.access, (-1, 3)) @ frame.axes.T for f, frame in zip((old, new), frames, strict=True)]
    in_place = bool((np.abs(box - other) < SAME).all())
    turned = not in_place and len(ways[0]) and len(ways[1]) and (ways[0] @ ways[1].T).max() < 0.999
    sizes = [
        f"{name.replace('_', ' ')} {size_text(a)} to {size_text(b)}"
        for name in {**old.parameters, **new.parameters}
        if abs((a := old.parameters.get(name, 0.0)) - (b := new.parameters.get(name, 0.0))) > SAME / 4
    ]
    if turned:
        yield "now enters from another side"
    if (old.feature_class, old.form) != (new.feature_class, new.form):
        yield f"becomes a {new.name}"
    elif sizes:
        yield ", ".join(sizes)
    elif not in_place and not turned:
        move = other - box
        resized = np.abs(move[:3] - move[3:]).max() > SAME
        yield "has another size" if resized else f"moved by {size_text(float(np.linalg.norm(move[:3])))} mm"


def _demands(feature: Feature, plan: Plan) -> set[str]:
    own = set(feature.faces)
    return {requirement.text for requirement in plan.requirements.stated if own.intersection(requirement.faces)}
