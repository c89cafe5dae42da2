"""A feature as JSON."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from capp.features.feature import Feature


def feature_json(feature: Feature) -> dict[str, Any]:
    return {
        "id": feature.id,
        "class": feature.feature_class,
        "name": feature.name,
        "faces": [int(face) for face in feature.faces],
        "parameters": dict(zip(feature.parameters, _rounded(feature.parameters.values(), 4), strict=True)),
        "roles": {role: [int(face) for face in faces] for role, faces in feature.roles.items()},
        "access": [_rounded(direction, 9) for direction in feature.access],
        "position": _rounded(feature.position, 4),
        "form": feature.form,
        "origin": feature.origin,
    }


def _rounded(values: Iterable[float], digits: int) -> list[float]:
    # Adding zero turns -0.0 into 0.0.
    return [round(float(value), digits) + 0.0 for value in values]
