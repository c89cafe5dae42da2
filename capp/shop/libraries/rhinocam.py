"""What RhinoCAM's CSV does differently from other spreadsheets."""

from __future__ import annotations

from capp.files.tables import Row
from capp.shop.libraries.entry import Entry
from capp.shop.libraries.words import kind_named


def split_holders(rows: list[Row]) -> tuple[list[Row], dict[str, Entry]]:
    """The rows of tools, and by name the holders that follow them."""
    starts = (index for index, row in enumerate(rows) if row.cells[0].casefold() == "holder name:")
    first = next((index for index in starts if len(rows[index].cells) <= 2), len(rows))
    holders: dict[str, Entry] = {}
    for row in rows[first:]:
        if row.cells[0].casefold() == "holder name:":
            holder = Entry(f"row {row.number}", {"name": row.cells[-1]}, skip="a holder, not a cutter")
            holders[holder.text("name").casefold()] = holder
        elif len(row.cells) >= 3 and row.cells[1][:1].isdigit():
            holder.holder_segments.append((row.cells[2], row.cells[1]))
    return rows[:first], holders


def interpret(entries: list[Entry], holders: dict[str, Entry]) -> None:
    """RhinoCAM's rows begin with a family. Its "diameter" of a cone is the tip's; the shoulder's is the largest."""
    for entry in entries:
        if holder := holders.get(entry.text("holder").casefold()):
            entry.holder_segments = holder.holder_segments
        kind = kind_named(entry.text("kind"))
        if entry.text("family").upper() == "MILL" and kind and kind.type == "chamfer" and entry.text("neck_diameter"):
            entry.values |= {"tip_diameter": entry.text("diameter"), "diameter": entry.text("neck_diameter")}
