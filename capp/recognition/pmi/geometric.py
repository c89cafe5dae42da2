"""Geometric tolerances: the content of a feature control frame."""

from __future__ import annotations

from capp.features.requirement import CHARACTERISTICS, Requirement
from capp.recognition.pmi.entities import Entity, Unreadable, flat
from capp.recognition.pmi.measures import measure

_BASE = "GEOMETRIC_TOLERANCE"
_WITH_DATUMS = "GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE"
_CHARACTERISTIC_OF = {f"{word.upper()}_TOLERANCE": word for word in CHARACTERISTICS}
TOLERANCE_TYPES = (_BASE, _WITH_DATUMS, *_CHARACTERISTIC_OF)

_SYMBOLS = {"maximum_material": "Ⓜ", "least_material": "Ⓛ", "free_state": "Ⓕ", "tangent_plane": "Ⓣ"}
_ZONE_FORMS = {"cylindrical or circular": "diameter", "cylindrical": "diameter", "spherical": "spherical"}
_ZONE_SYMBOLS = {"diameter": "⌀", "spherical": "S⌀"}
# Types that add a length to the zone, with the modifier that each stands for and its place in the frame.
_ZONE_LENGTHS = {
    "UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE": ("unequally_disposed", "Ⓤ{}"),
    "GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT": ("per_unit", "/{}"),
    "GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE": ("maximum_value", " {} MAX"),
}


def subject_of(tolerance: Entity) -> Entity:
    return tolerance.one(3, _BASE)


def read_geometric(tolerance: Entity) -> Requirement:
    """Still without an id and faces."""
    characteristic = next((word for name, word in _CHARACTERISTIC_OF.items() if tolerance.is_a(name)), None)
    if characteristic is None:
        raise Unreadable("its characteristic is not stated")
    if not tolerance.all(2, _BASE):
        raise Unreadable(f"this {characteristic} states no value")
    value = measure(tolerance.one(2, _BASE))
    zones = tolerance.file.users(tolerance, 4, "TOLERANCE_ZONE", "TOLERANCE_ZONE_WITH_DATUM")
    forms = [_ZONE_FORMS[name] for zone in zones if (name := zone.one(5).text(0).lower()) in _ZONE_FORMS][:1]
    words = _stated_modifiers(tolerance) + _extent(tolerance)
    lengths = _zone_lengths(tolerance, zones)
    compartments = _compartments(tolerance)
    zone_text = "".join(
        [*(_ZONE_SYMBOLS[form] for form in forms), _shown(value), *(_SYMBOLS.get(word, "") for word in words)]
    )
    frame = [zone_text + "".join(lengths.values()), *("-".join(map("".join, datums)) for datums in compartments)]
    remarks = [f"({word.replace('_', ' ')})" for word in words if word not in _SYMBOLS]
    text = " ".join([characteristic.replace("_", " "), "|".join(frame), *remarks])
    letters = tuple(letter for datums in compartments for letter, _ in datums)
    modifiers = (*forms, *words, *lengths)
    return Requirement("", "geometric", (), text, "", characteristic, value, datums=letters, modifiers=modifiers)


def datum_letter(datum: Entity) -> str:
    return datum.text(-1, "DATUM")


def _stated_modifiers(tolerance: Entity) -> list[str]:
    types = ("GEOMETRIC_TOLERANCE_WITH_MODIFIERS", "MODIFIED_GEOMETRIC_TOLERANCE")
    return _words([tolerance.records.get(name) for name in types])


def _words(values: object) -> list[str]:
    return [
        word.removesuffix("_requirement").removesuffix("_condition") for word in flat(values) if isinstance(word, str)
    ]


def _extent(tolerance: Entity) -> list[str]:
    links = tolerance.file.users(tolerance, 3, "GEOMETRIC_TOLERANCE_RELATIONSHIP")
    holds = {
        "composite": any(link.text(0).lower().startswith("composite") for link in links),
        "all_around": subject_of(tolerance).is_a("ALL_AROUND_SHAPE_ASPECT"),
        "all_over": subject_of(tolerance).is_a("PRODUCT_DEFINITION_SHAPE"),
    }
    return [word for word, true in holds.items() if true]


def _zone_lengths(tolerance: Entity, zones: list[Entity]) -> dict[str, str]:
    lengths = {
        modifier: form.format(_shown(measure(tolerance.one(0, name))))
        for name, (modifier, form) in _ZONE_LENGTHS.items()
        if tolerance.is_a(name)
    }
    for zone in zones:
        for projection in tolerance.file.users(zone, 0, "PROJECTED_ZONE_DEFINITION"):
            lengths["projected"] = f"Ⓟ{_shown(measure(projection.one(3)))}"
    return lengths


def _compartments(tolerance: Entity) -> list[list[tuple[str, str]]]:
    """For each compartment, its datums: a letter and the symbols of its modifiers. A common datum has several."""
    if len(tolerance.records) == 1:
        references = tolerance.all(4)
    else:
        references = tolerance.all(0, _WITH_DATUMS) if tolerance.is_a(_WITH_DATUMS) else []
    if references and references[0].is_a("DATUM_SYSTEM"):
        return [_datums(compartment) for compartment in references[0].all(4)]
    # Before AP242, each datum came with its precedence.
    ranked = sorted(references, key=lambda reference: str(reference.get(0)))
    return [[(_letter(reference.one(1)), _symbols(reference.get(2)))] for reference in ranked]


def _datums(compartment: Entity) -> list[tuple[str, str]]:
    elements = [base for base in compartment.all(4) if base.is_a("DATUM_REFERENCE_ELEMENT")] or [compartment]
    return [(_letter(element.one(4)), _symbols(element.get(5))) for element in elements]


def _letter(datum: Entity) -> str:
    if not datum.is_a("DATUM", "COMMON_DATUM"):
        raise Unreadable(f"#{datum.number} is not a datum")
    return datum_letter(datum)


def _symbols(modifiers: object) -> str:
    return "".join(_SYMBOLS.get(word, f"[{word.replace('_', ' ')}]") for word in _words(modifiers))


def _shown(length: float) -> str:
    return f"{round(length, 4):g}"
