"""What a programmer would select together: the outside of the part, one cavity with its levels, or like cavities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from capp.features.feature import Feature
from capp.inputs import Brief

OUTSIDE = "outside"
_OPEN_CLASSES = ("profile", "surface", "boss", "step", "notch", "turned")
_BLENDS = ("fillet", "chamfer", "freeform")


def selection_of(brief: Brief, areas: Mapping[int, float]) -> str:
    """For a piece of stock with these areas on faces. Pieces with the same answer are one operation."""
    main = main_feature(areas, brief)
    return OUTSIDE if main is None or is_outside(main) else main.name


def main_feature(areas: Mapping[int, float], brief: Brief) -> Feature | None:
    """The feature with most of these areas. A blend counts only where there is nothing else."""
    shares: Counter[int] = Counter()
    for face, area in areas.items():
        shares[int(brief.feature_number_of_face[face])] += round(area, 2)  # type: ignore[assignment]
    features = [brief.features[number] for number, _ in shares.most_common()]
    return min(features, key=lambda feature: feature.feature_class in _BLENDS, default=None)


def is_outside(feature: Feature) -> bool:
    return feature.feature_class in _OPEN_CLASSES
