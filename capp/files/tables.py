"""Rows of text from CSV files and XLSX workbooks."""

from __future__ import annotations

import csv
import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from capp.errors import InputError

SEPARATORS = ";\t|,"
MAX_ROWS = 50_000
MAX_COLUMNS = 500

# What openpyxl lets through from a damaged workbook. XML parsers raise kinds of SyntaxError.
_DAMAGE = (LookupError, ValueError, TypeError, AttributeError, SyntaxError, OSError, OverflowError)


@dataclass(frozen=True)
class Row:
    """Cells are trimmed, and empty ones at the end are dropped."""

    number: int
    cells: tuple[str, ...]


def csv_rows(text: str, separator: str, path: Path) -> list[Row]:
    """The rows that are not empty."""
    try:
        return _rows(_split(text, separator, strict=True), path)
    except csv.Error:
        pass
    # Stray quotes, as inch marks are, do no harm unless they swallow the lines below.
    try:
        rows = _rows(_split(text, separator, strict=False), path)
    except csv.Error:
        raise InputError("a quotation mark is not closed, or a cell is far too long", path) from None
    for row in rows:
        if any("\n" in cell for cell in row.cells):
            raise InputError("a quotation mark is not closed", path, f"row {row.number}")
    return rows


def workbook_rows(content: bytes, path: Path) -> dict[str, list[Row]]:
    """The rows of each visible sheet, with formulas as last calculated."""
    from openpyxl import load_workbook  # Late, as it is slow to import.

    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = {}
            for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some programs state a wrong size.
                    sheets[sheet.title] = _rows(sheet.iter_rows(values_only=True), path)
            return sheets
    except _DAMAGE:
        raise InputError("the workbook is damaged", path) from None


def _split(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(records: Iterable[Iterable[Any]], path: Path) -> list[Row]:
    rows = []
    for number, record in enumerate(records, 1):
        cells = [_text(value) for value in islice(record, MAX_COLUMNS)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells)))
        if len(rows) > MAX_ROWS or number > 25 * MAX_ROWS:
            raise InputError(f"more than the limit of {MAX_ROWS} rows", path)
    return rows


def _text(value: Any) -> str:
    if isinstance(value, date):
        return f"the date {value:%Y-%m-%d}"  # Spreadsheets turn a typed 1/4 into a date.
    text = "" if value is None else str(value).strip().strip("\u200b\ufeff")
    # Both ="007" and '007 are ways to keep a spreadsheet from reformatting a cell.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
