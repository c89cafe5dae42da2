"""Reading a tool library of any supported format. The content decides the format, not the file's ending."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from capp.errors import InputError
from capp.files.archives import is_zip, unpacked
from capp.files.json_values import members, parse_json
from capp.files.tables import SEPARATORS, Row, csv_rows, workbook_rows
from capp.files.text import decode, read_bytes
from capp.shop.libraries import freecad, fusion, linuxcnc
from capp.shop.libraries.build import build_tool
from capp.shop.libraries.entry import Entry
from capp.shop.libraries.headers import header_columns
from capp.shop.libraries.sheet import is_mach3_row, sheet_entries
from capp.shop.resources import Tool

MAX_ENTRIES = 20_000

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROWS_TO_HEADER = 50
_NO_TABLE = (
    "no tools were found; expected a Fusion, FreeCAD or LinuxCNC library, "
    "or a table with a header row such as 'Number, Name, Type, Diameter (mm)'"
)


@dataclass(frozen=True)
class Skipped:
    name: str
    reason: str
    place: str


@dataclass(frozen=True)
class Library:
    """Every entry of the file is in `tools` or in `skipped`. `notes` tell by tool id what was assumed or changed."""

    tools: tuple[Tool, ...]
    skipped: tuple[Skipped, ...]
    notes: Mapping[str, tuple[str, ...]]


def read_library(path: Path) -> Library:
    entries = _entries(read_bytes(path), path)
    if not entries:
        raise InputError("the library holds no tools", path)
    _check_count(len(entries), path)
    built, notes, skipped = [], [], []
    for entry in entries:
        try:
            built.append(build_tool(entry))
            notes.append(tuple(entry.notes))
        except InputError as error:
            skipped.append(Skipped(entry.label, error.cause, entry.place))
    tools = with_distinct_ids(built)
    return Library(tools, tuple(skipped), {tool.id: said for tool, said in zip(tools, notes, strict=True) if said})


def with_distinct_ids(tools: Iterable[Tool]) -> tuple[Tool, ...]:
    """Shops reuse tool numbers: the second T5 becomes T5-2, and keeps its number."""
    distinct: dict[str, Tool] = {}
    counts: dict[str, int] = {}
    for tool in tools:
        tool_id = tool.id
        while tool_id in distinct:
            counts[tool.id] = counts.get(tool.id, 1) + 1
            tool_id = f"{tool.id}-{counts[tool.id]}"
        distinct[tool_id] = tool if tool_id == tool.id else replace(tool, id=tool_id)
    return tuple(distinct.values())


def _check_count(entries: int, path: Path) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(f"more than the limit of {MAX_ENTRIES} tools", path)


def _entries(content: bytes, path: Path) -> list[Entry]:
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an .xls or password-protected workbook; save it as a plain .xlsx or as CSV", path)
    if is_zip(content):
        return _archive_entries(content, path)
    text = decode(content, path)
    if not text.strip():
        raise InputError("the file is empty", path)
    if text.lstrip().startswith("{") or path.suffix.lower() in (".json", ".fctb", ".fctl"):
        return _json_entries(text, path)
    if linuxcnc.is_tool_table(text):
        _check_count(text.count("\n"), path)
        return linuxcnc.table_entries(text, path)
    return _table_entries({"": csv_rows(text, _separator(text), path)}, path)


def _archive_entries(content: bytes, path: Path) -> list[Entry]:
    files = {name.lower().rpartition("/")[2]: member for name, member in unpacked(content, path).items()}
    if "tools.json" in files:
        return _json_entries(decode(files["tools.json"], path), path)
    if "workbook.xml" in files:
        return _table_entries(workbook_rows(content, path), path)
    raise InputError("this archive is neither a Fusion .tools library nor an .xlsx workbook", path)


def _json_entries(text: str, path: Path) -> list[Entry]:
    document = members(parse_json(text, path))
    if isinstance(document.get("data"), list):
        _check_count(len(document["data"]), path)
        return fusion.json_entries(document["data"])
    if isinstance(document.get("tools"), list):
        _check_count(len(document["tools"]), path)
        return freecad.library_entries(document["tools"], path)
    if "parameter" in document:
        return [freecad.bit_entry(document, "entry 1")]
    raise InputError("this JSON is not a Fusion library, a FreeCAD library or a FreeCAD tool bit", path)


def _table_entries(sheets: Mapping[str, list[Row]], path: Path) -> list[Entry]:
    entries = []
    for name, rows in sheets.items():
        columns = next(filter(None, map(fusion.csv_columns, rows[:_ROWS_TO_HEADER])), None)
        entries += fusion.csv_entries(rows, columns) if columns else sheet_entries(rows, path, name)
    if not entries:
        raise InputError(_NO_TABLE, path)
    return entries


def _separator(text: str) -> str:
    """The one that splits a line near the top into the most known columns."""
    lines = [line for line in text.split("\n") if line.strip(SEPARATORS + " ")][:_ROWS_TO_HEADER]

    def known_columns(separator: str) -> int:
        cells = (tuple(cell.strip(' "') for cell in line[:20_000].split(separator)) for line in lines)
        return max((_known_columns(Row(0, row)) for row in cells), default=0)

    return max(SEPARATORS, key=known_columns)


def _known_columns(row: Row) -> int:
    return len(fusion.csv_columns(row)) or sum(bool(column.key) for column in header_columns(row)) or is_mach3_row(row)
