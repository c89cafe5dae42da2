"""A spreadsheet of tools as people keep one: titles, headings, several tables, units anywhere or nowhere."""

from __future__ import annotations

import re
from pathlib import Path

from capp.errors import InputError
from capp.files.tables import Row
from capp.shop.libraries import rhinocam
from capp.shop.libraries.entry import Entry
from capp.shop.libraries.headers import Column, header_columns, misspelt, with_units
from capp.shop.libraries.unit_clues import settle_unit, unit_named
from capp.shop.libraries.words import kind_named

# A Mach3 tool table has no header.
_MACH3 = [Column(key, key, "") for key in ("number", "name", "diameter")] + [Column("", "", "")] * 4
_NUMBER = re.compile(r"[+-]?[0-9]*[.,]?[0-9]+")


def sheet_entries(rows: list[Row], path: Path, sheet: str = "") -> list[Entry]:
    """None if the rows hold no table of tools. `sheet` is the sheet's name in a workbook."""
    rows, rhinocam_holders = rhinocam.split_holders(rows)
    columns = [] if any(map(header_columns, rows)) or not any(map(is_mach3_row, rows[:5])) else _MACH3
    entries: list[Entry] = []
    title_unit, heading = unit_named(sheet), sheet
    for row in rows:
        place = f"{sheet + ', ' if sheet else ''}row {row.number}"
        filled = [cell for cell in row.cells if cell]
        if header := header_columns(row) or with_units(columns, row):
            columns = _checked(header, path, place)
        elif not columns or (len(filled) == 1 and _is_heading(filled[0])):
            title_unit = unit_named(" ".join(filled)) or title_unit
            heading = filled[0] if len(filled) == 1 else heading
        else:
            entries.append(_entry(row, columns, place, heading))
            entries[-1].unit = entries[-1].unit or title_unit
    rhinocam.interpret(entries, rhinocam_holders)
    settle_unit(entries, "", path, "put the unit in the header, as in 'Diameter (mm)'")
    return entries + list(rhinocam_holders.values())


def is_mach3_row(row: Row) -> bool:
    numbers = [bool(_NUMBER.fullmatch(cell)) for cell in row.cells]
    return len(numbers) >= 3 and row.cells[0].isdigit() and not numbers[1] and all(numbers[2:])


def _checked(columns: list[Column], path: Path, place: str) -> list[Column]:
    for title, meant in misspelt(columns):
        raise InputError(f"unknown column {title!r}; did you mean {meant!r}?", path, place)
    return columns


def _is_heading(text: str) -> bool:
    """Such as "Drills" or "Inch end mills". A tool that has only a name has a size in it."""
    return not re.search(r"\d", text)


def _entry(row: Row, columns: list[Column], place: str, heading: str) -> Entry:
    entry = Entry(place)
    for column, cell in zip(columns, row.cells, strict=False):
        if column.key == "kind" and entry.text("kind"):
            entry.values["kind"] += f" {cell}"
        elif column.key and not entry.text(column.key):
            entry.values[column.key] = f"{cell} {column.unit}" if column.unit and _NUMBER.fullmatch(cell) else cell
            if column.key == "diameter":
                entry.unit = column.unit
    if entry.text("unit"):
        entry.unit = unit_named(entry.text("unit"))
        entry.skip = "" if entry.unit else f"the unit {entry.text('unit')!r} is neither mm nor inch"
    if len(row.cells) > len(columns):
        entry.skip = "it has more cells than the header; a comma in a cell needs quotation marks around the cell"
    if not entry.text("number") and re.fullmatch(r"T?[0-9]{1,5}", entry.text("name"), re.IGNORECASE):
        # The column "Tool" holds names in some shops and numbers in others.
        other_names = [cell for column, cell in zip(columns, row.cells, strict=False) if column.key == "name" and cell]
        entry.values |= {"number": entry.text("name"), "name": " ".join(other_names[1:])}
    if not entry.text("name"):
        entry.values["name"] = entry.text("comment")
    if not entry.text("kind") and not kind_named(entry.text("name")) and kind_named(heading):
        entry.values["kind"] = heading
    if columns[0].title.casefold() == "tooltype":
        entry.values["family"] = row.cells[0]
    return entry
