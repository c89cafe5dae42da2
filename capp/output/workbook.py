"""The tables as one XLSX workbook."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from capp.files.text import printable
from capp.output.tables import Table

_WIDEST_COLUMN = 70
# The zip format's earliest date stands for none, so that the same plan gives the same bytes.
_NO_DATE = (1980, 1, 1, 0, 0, 0)


def write_workbook(tables: Sequence[Table], path: Path) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "capp"
    book.properties.created = book.properties.modified = datetime(*_NO_DATE)
    for table in tables:
        _add_sheet(book, table)
    dated = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, _NO_DATE), source.read(name), zipfile.ZIP_DEFLATED)


def _add_sheet(book: Workbook, table: Table) -> None:
    sheet = book.create_sheet(table.name.capitalize())
    for column, values in enumerate(zip(table.columns, *table.rows, strict=True), 1):
        for row, value in enumerate(values, 1):
            cell = sheet.cell(row, column, printable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type = "s"  # Or else text that starts with "=" would be a formula.
        sheet.cell(1, column).font = Font(bold=True)
        widest = max(len(str(value)) for value in values)
        sheet.column_dimensions[get_column_letter(column)].width = min(widest, _WIDEST_COLUMN) + 3
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
