"""Queries such as "holes of 8 mm" and "8 mm blind holes"."""

from __future__ import annotations

import re
from collections.abc import Sequence

from capp.errors import InputError
from capp.features.feature import Feature
from capp.files.nearest import unknown
from capp.geometry.part import Part
from capp.job.values import FEATURE_CLASSES
from capp.standards.units import parse_length

SAME_SIZE = 0.011
_SIZE = re.compile(r"(?<!\S)(?:[⌀ø∅] ?)?((?:\d+ )?\d*[.,/]?\d+ ?(?:mm\b|inch(?:es)?\b|in\b|\")?)(?!\S)")
_FILLERS = frozenset({"all", "the", "of", "with", "feature", "diameter", "dia", "wide", "width", "radius"})
_LONGEST = 200


def matching(text: str, unit: str, part: Part, features: Sequence[Feature]) -> dict[str, tuple[int, ...]]:
    """The faces by feature id. Of a stepped hole that was asked for by size, only those of that size."""
    if len(text) > _LONGEST:
        raise InputError(f"a selector has at most {_LONGEST} characters")
    plain = " ".join(text.casefold().split())
    stated = _SIZE.search(plain)
    words = _words(_SIZE.sub(" ", plain, count=1)) - _FILLERS
    vocabulary = {feature.id: _words(f"{feature.feature_class} {feature.form} {feature.name}") for feature in features}
    known = _words(" ".join(FEATURE_CLASSES)).union(*vocabulary.values())
    if strange := sorted(words - known):
        choices = [*vocabulary, *sorted(word for word in known if word.isalpha())]
        raise InputError(unknown("feature or word", text if " " not in plain else strange[0], choices))
    if not words and "all" not in plain.split():
        raise InputError(f"say which features {text!r} means, such as H1, `holes of 8 mm` or {{faces: [3]}}")
    named = [feature for feature in features if words <= vocabulary[feature.id]]
    if not stated:
        return {feature.id: feature.faces for feature in named}
    size = parse_length(stated[1], unit)
    found = {feature.id: faces for feature in named if (faces := _faces_of_size(feature, size, part))}
    sizes = sorted({round(main, 3) for feature in named if (main := _main_size(feature))})
    if sizes and not found:
        raise InputError(f"the part has no {text!r}; their sizes are {', '.join(f'{size:g}' for size in sizes)} mm")
    return found


def _words(text: str) -> set[str]:
    words = re.split(r"[\s_,-]+", text.casefold())
    return {re.sub(r"(?<=ss|ch)es$|(?<!s|u)s$", "", word) for word in words} - {""}


def _main_size(feature: Feature) -> float | None:
    return next((feature.parameters[key] for key in ("diameter", "width", "radius") if key in feature.parameters), None)


def _faces_of_size(feature: Feature, size: float, part: Part) -> tuple[int, ...]:
    radii = {
        face: part.faces[face].surface.radius for face in feature.faces if part.faces[face].surface.kind == "cylinder"
    }
    of_size = tuple(face for face, radius in radii.items() if abs(2 * radius - size) < SAME_SIZE)
    if "diameter" in feature.parameters and 0 < len(of_size) < len(radii):
        return of_size
    main = _main_size(feature)
    return feature.faces if main is not None and abs(main - size) < SAME_SIZE else ()
