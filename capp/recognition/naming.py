"""Numbers as a machinist writes them, and ids."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Frame

PREFIX_OF_FORM = {"round": "H", "counterbore": "CB", "countersink": "CS", "thread": "TH", "marking": "M"}
PREFIX_OF_CLASS = {
    "surface": "F", "turned": "T", "profile": "PR", "boss": "B", "step": "ST", "notch": "N", "through_slot": "SL",
    "blind_slot": "SL", "pocket": "P", "hole": "W", "groove": "G", "freeform": "FF", "chamfer": "C", "fillet": "R",
}  # fmt: skip
PREFIXES = list(dict.fromkeys([*PREFIX_OF_CLASS.values(), *PREFIX_OF_FORM.values()]))


def size_text(*lengths: float) -> str:
    return " × ".join(f"{length + 1e-4:.2f}".rstrip("0").rstrip(".") for length in lengths)


def numbered(features: Sequence[Feature], frame: Frame) -> tuple[Feature, ...]:
    """Ids count along the part's own x, y and z. An id given before is a placeholder that `origin` may refer to."""

    def place(feature: Feature) -> tuple[object, ...]:
        at = np.round(frame.to_local(feature.position) + 1.37e-2, 1).tolist()
        return PREFIXES.index(_prefix(feature)), at, feature.name, feature.faces

    ordered = sorted(features, key=place)
    counts: Counter[str] = Counter()
    ids = []
    for feature in ordered:
        counts[_prefix(feature)] += 1
        ids.append(f"{_prefix(feature)}{counts[_prefix(feature)]}")
    final = {feature.id: new for feature, new in zip(ordered, ids, strict=True) if feature.id}
    return tuple(
        replace(
            feature,
            id=new,
            origin=final.get(feature.origin, ""),
            faces=tuple(sorted(feature.faces)),
            parameters={name: round(float(value), 4) for name, value in feature.parameters.items()},
        )
        for feature, new in zip(ordered, ids, strict=True)
    )


def _prefix(feature: Feature) -> str:
    return PREFIX_OF_FORM.get(feature.form) or PREFIX_OF_CLASS[feature.feature_class]
