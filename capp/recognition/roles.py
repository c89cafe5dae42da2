"""Through which faces of other features each feature opens."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array
from capp.recognition.boundary import LIFT, Boundary

# A face that a feature opens through leans at least this far toward the tool, or away from it.
LEANING = 0.25


def with_entries_and_exits(boundary: Boundary, features: Sequence[Feature]) -> list[Feature]:
    breaks = {face for feature in features if feature.feature_class in ("chamfer", "fillet") for face in feature.faces}
    completed = []
    for feature in features:
        roles = dict(feature.roles)
        if feature.feature_class in ("chamfer", "fillet"):
            beside = boundary.rim(feature.faces)
            roles["entry"] = tuple({other for _, other, edge in beside if edge.convexity != "concave"} - breaks)
        elif feature.access and feature.feature_class != "surface":
            way_in = np.array(feature.access[0])
            roles["entry"] = tuple(_openings(boundary, feature, way_in, breaks))
            if not roles.get("bottom"):
                roles["exit"] = tuple(set(_openings(boundary, feature, -way_in, breaks)) - set(roles["entry"]))
        completed.append(replace(feature, roles={role: tuple(sorted(set(own))) for role, own in roles.items() if own}))
    return completed


def _openings(boundary: Boundary, feature: Feature, direction: Array, breaks: set[int]) -> Iterator[int]:
    """The faces at the end of the feature's walls, beyond any chamfer: that is cut later."""
    own = set(feature.faces)
    tops: dict[int, float] = {}
    for face, other, edge in boundary.rim(feature.faces):
        if edge.convexity == "concave" or boundary.is_floor(face, direction):
            continue
        if face not in tops:
            tops[face] = (boundary.points([face]) @ direction).max()
        heights = edge.points @ direction
        if heights.max() < tops[face] - LIFT:
            continue
        if other in breaks:
            beyond = {far for far, link in boundary.links[other] if link.convexity != "concave"} - own - breaks
            yield from (far for far in beyond if boundary.slopes(far, direction).min() > LEANING)
        elif boundary.normals_at(other, edge.points[[heights.argmax()]])[0] @ direction > LEANING:
            yield other
