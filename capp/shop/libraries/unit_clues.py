"""Whether the bare numbers of a table are millimetres or inches."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

from capp.errors import InputError
from capp.shop.libraries import names
from capp.shop.libraries.entry import Entry
from capp.shop.libraries.words import kind_named
from capp.standards.units import MM_PER_INCH

_BARE = re.compile(r"[⌀Øø]? ?\+?([0-9]{0,9}[.,]?[0-9]+(?:e-[0-9]{1,2})?)\.?")
_LENGTHS = ("diameter", "flute_length", "overall_length", "stick_out", "reach", "corner_radius")
_WIDE_TYPES = ("face_mill", "slitting_saw", "t_slot", "boring", "grinding")
# One unit must have this many times the clues of the other.
_MAJORITY = 4


def unit_named(text: str) -> str:
    """The unit, "mm" or "in", if the text names just one of them."""
    lower = text.lower()
    metric = re.search(r"(?<![a-z])(mm|millimet(er|re)s?|metric)\b", lower)
    inch = re.search(r'(?<![a-z])(inch(es)?|imperial|zoll)\b|[(\[] ?(in\.?|") ?[)\]]|(^|[ _,/])in\.?$|^"$', lower)
    return "" if bool(metric) == bool(inch) else "mm" if metric else "in"


def settle_unit(entries: list[Entry], stated: str, path: Path, remedy: str) -> None:
    """Gives a unit to each entry without one: the stated unit, or the only one in which the sizes are plausible."""
    open_entries = [entry for entry in entries if not entry.unit and not entry.skip]
    bare = [entry for entry in open_entries if any(_bare(entry, key) for key in _LENGTHS)]
    unit = stated
    if bare and not unit:
        clues = Counter(_clue(entry) for entry in bare)
        unit = "mm" if clues["mm"] > clues["in"] else "in"
        if not clues[unit] or clues[unit] < _MAJORITY * min(clues["mm"], clues["in"]):
            raise InputError(f"the sizes could be millimetres or inches; {remedy}", path, bare[0].place)
        for entry in bare:
            _judge(entry, unit)
    for entry in open_entries:
        entry.unit = entry.unit or unit or entry.unit_of("diameter")


def _judge(entry: Entry, unit: str) -> None:
    if _clue(entry) in ("", unit):
        entry.notes.append(f"no unit is given; {'millimetres' if unit == 'mm' else 'inches'} fit the table's sizes")
    else:
        entry.skip = "no unit is given, and its size suggests another unit than the rest of the table"


def _clue(entry: Entry) -> str:
    diameter, named = _bare(entry, "diameter"), names.diameter_in(entry.text("name"))
    if diameter and named:
        for unit, scale in (("mm", 1), ("in", MM_PER_INCH)):
            if 0.8 < diameter * scale / named < 1.25:
                return unit
        return ""
    if overall := _bare(entry, "overall_length"):
        return "mm" if overall > 18 else "in" if overall < 13 else ""
    if max(_bare(entry, key) for key in ("flute_length", "stick_out", "reach")) > 12:
        return "mm"
    if diameter:
        return _diameter_clue(entry, diameter)
    if entry.text("diameter") and (stated := entry.unit_of("diameter")):
        return "in" if entry.in_inches("diameter") else "mm" if stated == "mm" else ""
    nose = _bare(entry, "corner_radius")
    return "mm" if nose > 0.07 else "in" if 0 < nose < 0.035 else ""


def _diameter_clue(entry: Entry, diameter: float) -> str:
    kind = kind_named(entry.text("kind") or entry.text("name"))
    if diameter > (8 if kind and kind.type in _WIDE_TYPES else 2):
        return "mm"
    # Metric tools under a millimetre come in steps of 0.05.
    return "in" if diameter < 1 and abs(diameter * 20 - round(diameter * 20)) > 0.01 else ""


def _bare(entry: Entry, key: str) -> float:
    match = _BARE.fullmatch(entry.text(key))
    return float(match[1].replace(",", ".")) if match else 0.0
