"""LinuxCNC tool tables. They hold a number, a diameter and a comment, and do not state their unit."""

from __future__ import annotations

import re
from pathlib import Path

from capp.errors import InputError
from capp.shop.libraries import names
from capp.shop.libraries.entry import Entry
from capp.shop.libraries.unit_clues import settle_unit, unit_named
from capp.shop.libraries.words import kind_named
from capp.standards.units import MM_PER_INCH

_WORD = re.compile(r"([A-Z]) ?([+-]?[0-9]*[.,]?[0-9]*)\s*")
_FIRST_WEAR_ROW, _LAST_WEAR_ROW = 10001, 19999
_INSIDE_ORIENTATIONS = (3, 4, 8)
# A diameter under this share of the size in the comment is a wear offset.
_WEAR_SHARE = 0.1


def is_tool_table(text: str) -> bool:
    lines = map(_words, text.split("\n", 200)[:200])
    return any(words.get("T", "").isdigit() and words.get("P", "").isdigit() for words in lines)


def table_entries(text: str, path: Path) -> list[Entry]:
    entries, unit = [], ""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip().startswith((";", "#", "(")):
            unit = unit or (unit_named(line) if "unit" in line.lower() else "")
        elif line.strip():
            entries.append(_entry(line, f"line {number}"))
    settle_unit(entries, unit, path, "add the line ';units: mm' or ';units: inch'")
    for entry in entries:
        if not entry.skip:
            _drop_wear(entry)
    return entries


def _words(line: str) -> dict[str, str]:
    """The line's letters with their numbers; none if anything else stands before its comment."""
    code = line.partition(";")[0].strip().upper()
    return {} if _WORD.sub("", code) else dict(_WORD.findall(code))


def _entry(line: str, place: str) -> Entry:
    words = _words(line)
    if not words.get("T"):
        return Entry(place, {"name": line}, skip="this is not a line of a tool table")
    values = {"number": words["T"].lstrip("+"), "name": line.partition(";")[2], "diameter": words.get("D")}
    entry = Entry(place, values | {key: words.get(key) for key in "IJQ"})
    try:
        entry.values["diameter"] = max(entry.figure("diameter"), 0)
        if _FIRST_WEAR_ROW <= (entry.number or 0) <= _LAST_WEAR_ROW:
            entry.skip = "a row of wear offsets, not a tool"
        elif entry.figure("Q"):
            _as_lathe_tool(entry)
    except InputError as error:
        entry.skip = error.cause
    return entry


def _as_lathe_tool(entry: Entry) -> None:
    """On a lathe D is the nose's diameter, and I and J are the directions of the insert's two edges."""
    named = kind_named(entry.text("name"))
    if named and named.type != "turning":
        return
    if not named:
        entry.values["kind"] = "turning inside" if entry.figure("Q") in _INSIDE_ORIENTATIONS else "turning"
    entry.values["tip_angle"] = abs(entry.figure("J") - entry.figure("I"))
    entry.values |= {"corner_radius": entry.figure("diameter") / 2, "diameter": None}


def _drop_wear(entry: Entry) -> None:
    scale = MM_PER_INCH if entry.unit == "in" else 1
    if 0 < entry.figure("diameter") * scale < _WEAR_SHARE * names.diameter_in(entry.text("name")):
        entry.notes.append(f"D{entry.text('diameter')} is taken as a wear offset")
        entry.values["diameter"] = None
