"""Sizes, distances and angles with their limits or fits."""

from __future__ import annotations

from collections.abc import Iterator

from capp.errors import InputError
from capp.features.requirement import Requirement, size_text
from capp.recognition.pmi.aspects import LOCATION_TYPES, Aspects
from capp.recognition.pmi.entities import Entity, Unreadable
from capp.recognition.pmi.measures import measure, measure_name
from capp.standards.fits import fit_limits

_CHARACTERISTICS = {"": "distance", "linear distance": "distance", "thickness": "distance"}
_MODEL_MISMATCH = 0.03
_NOTES = {"theoretical": "basic", "auxiliary": "reference"}


def read_size(dimension: Entity) -> Requirement:
    """Still without an id and faces."""
    links = dimension.file.users(dimension, 0, "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION")
    items = [item for link in links for item in link.one(1).all(1)]
    measures = [item for item in items if item.is_a("MEASURE_REPRESENTATION_ITEM")]
    values = {measure_name(item): measure(item) for item in measures}
    if not values:
        raise Unreadable("it states no value")
    low, high = values.pop("lower limit", None), values.pop("upper limit", None)
    stated = values.get("nominal value", next(iter(values.values()), None))
    lower, upper, fit = None, None, ""
    qualifiers = _qualifiers(measures)
    if low is None and (high is not None or "maximum" in qualifiers):
        low, high = 0.0, stated if high is None else high
        stated = high if stated is None else stated
    if low is not None and high is not None:
        nominal = round((low + high) / 2, 7) if stated is None else stated
        lower, upper = sorted(round(limit - nominal, 7) + 0.0 for limit in (low, high))
    elif stated is None or low is not None or "minimum" in qualifiers:
        raise Unreadable(f"it has only a lower limit, of {stated if low is None else low}")
    else:
        nominal = stated
    for tolerance in (link.one(0) for link in dimension.file.users(dimension, 1, "PLUS_MINUS_TOLERANCE")):
        if tolerance.is_a("LIMITS_AND_FITS"):
            fit, lower, upper = _fit(tolerance, nominal)
        else:
            lower, upper = sorted(measure(tolerance.one(end)) for end in (0, 1))
    characteristic, modifiers = _characteristic(dimension), tuple(_notes(items))
    text = " ".join([size_text(characteristic, nominal, lower, upper, fit), *(f"({word})" for word in modifiers)])
    return Requirement("", "size", (), text, "", characteristic, None, nominal, lower, upper, fit, modifiers=modifiers)


def sized_faces(dimension: Entity, size: Requirement, aspects: Aspects) -> set[int]:
    """A diameter that was attached to the rim of a hole belongs to the hole, not to the face around it."""
    faces = aspects.faces(dimension)
    curved = {face for face in faces if aspects.part.faces[face].surface.kind != "plane"}
    if not curved or size.characteristic not in ("diameter", "radius"):
        return faces
    surfaces = [aspects.part.faces[face].surface for face in sorted(curved)]
    if size.characteristic == "diameter" and size.nominal and all(surface.kind == "cylinder" for surface in surfaces):
        allowed = max(abs(size.lower or 0), abs(size.upper or 0)) + _MODEL_MISMATCH * size.nominal
        if all(abs(2 * surface.radius - size.nominal) > allowed for surface in surfaces):
            raise Unreadable(
                f"the model has ⌀{2 * surfaces[0].radius:.4g} there; if it is a thread, say so in a job file"
            )
    return curved


def _characteristic(dimension: Entity) -> str:
    if dimension.is_a("ANGULAR_SIZE", "ANGULAR_LOCATION"):
        return "angle"
    if dimension.is_a(*LOCATION_TYPES):
        return "distance"
    merged = dimension.is_a("DIMENSIONAL_SIZE_WITH_DATUM_FEATURE") and len(dimension.records) == 1
    name = dimension.text(5 if merged else 1, "DIMENSIONAL_SIZE").lower()
    return _CHARACTERISTICS.get(name, name)


def _qualifiers(measures: list[Entity]) -> set[str]:
    qualified = (item for item in measures if item.is_a("QUALIFIED_REPRESENTATION_ITEM"))
    qualifiers = (qualifier for item in qualified for qualifier in item.all(0, "QUALIFIED_REPRESENTATION_ITEM"))
    return {qualifier.text(0).lower() for qualifier in qualifiers}


def _fit(tolerance: Entity, nominal: float) -> tuple[str, float, float]:
    letter, zone, grade = (tolerance.text(index) for index in range(3))
    letter = {"hole": letter.upper(), "shaft": letter.lower()}.get(zone.lower(), letter)
    fit = letter if letter[-1:].isdigit() else letter + grade.upper().removeprefix("IT")
    try:
        return fit, *fit_limits(nominal, fit)
    except InputError as error:
        raise Unreadable(error.cause) from None


def _notes(items: list[Entity]) -> Iterator[str]:
    for item in items:
        for note in item.all(1) if item.is_a("COMPOUND_REPRESENTATION_ITEM") else [item]:
            if note.is_a("DESCRIPTIVE_REPRESENTATION_ITEM") and note.text(1):
                yield _NOTES.get(note.text(1), note.text(1))
