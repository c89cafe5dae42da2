"""Lengths in millimetres and angles in degrees, from STEP measures."""

from __future__ import annotations

from math import degrees

from capp.recognition.pmi.entities import Entity, Unreadable, flat

_SI_PREFIXES = {"": 1.0, "deci": 1e-1, "centi": 1e-2, "milli": 1e-3, "micro": 1e-6, "nano": 1e-9}
_SI_UNITS = {"metre": 1000.0, "radian": degrees(1)}
_LONGEST_CONVERSION = 8


def measure(entity: Entity) -> float:
    return round(_measure(entity, 0), 7) + 0.0


def measure_name(entity: Entity) -> str:
    return entity.text(0, "REPRESENTATION_ITEM").lower() if entity.is_a("MEASURE_REPRESENTATION_ITEM") else ""


def millimetres_per_unit(representation: Entity) -> float:
    units = representation.one(2).all(0, "GLOBAL_UNIT_ASSIGNED_CONTEXT")
    return next((_size(unit, 0) for unit in units if unit.is_a("LENGTH_UNIT")), 1.0)


def _measure(entity: Entity, depth: int) -> float:
    value = next(flat(entity.get(-2, "MEASURE_WITH_UNIT")), None)
    if not isinstance(value, float):
        raise Unreadable(f"#{entity.number} holds no number")
    return value * _size(entity.one(-1, "MEASURE_WITH_UNIT"), depth)


def _size(unit: Entity, depth: int) -> float:
    if unit.is_a("CONVERSION_BASED_UNIT") and depth < _LONGEST_CONVERSION:
        return _measure(unit.one(-1, "CONVERSION_BASED_UNIT"), depth + 1)
    prefix, name = unit.text(-2, "SI_UNIT"), unit.text(-1, "SI_UNIT")
    if prefix not in _SI_PREFIXES or name not in _SI_UNITS:
        raise Unreadable(f"#{unit.number} is not a unit of length or angle")
    return _SI_PREFIXES[prefix] * _SI_UNITS[name]
