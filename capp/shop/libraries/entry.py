"""One entry of a tool library, as its file gives it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from capp.errors import InputError
from capp.standards.units import MM_PER_INCH, MM_PER_UNIT, parse_length, parse_number, split_unit

LONGEST_TOOL = 2000
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_BLANKS = ("", "-", "–", "—", "n/a", "na", "none", "null", "?")

# Height and widest diameter of one stretch of a shank or holder.
Segment = tuple[Any, Any]


@dataclass
class Entry:
    """Readers fill this in, in the words of library_words.yaml's `columns`; `build_tool` interprets it.

    A bare length is in `unit`, and segments run from the tip up. `skip` is a reader's reason to leave the entry out.
    `notes` collects what had to be assumed or corrected.
    """

    place: str
    values: dict[str, Any] = field(default_factory=dict)
    unit: str = ""
    shank_segments: list[Segment] = field(default_factory=list)
    holder_segments: list[Segment] = field(default_factory=list)
    holder_unit: str = ""
    trust_kind: bool = False
    skip: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        """What the owner would call it."""
        pieces = (f"T{self.number}" if self.number else "", self.text("name") or self.text("id") or self.text("kind"))
        return " ".join(piece for piece in pieces if piece) or self.place

    @property
    def number(self) -> int | None:
        """T0 means no tool."""
        match = re.fullmatch(r"[T#]? ?([0-9]{1,9})([.,]0*)?", self.text("number").upper())
        return int(match[1]) or None if match else None

    def text(self, key: str) -> str:
        value = self.values.get(key)
        text = str(value) if isinstance(value, str | int | float) else ""
        text = " ".join(_UNPRINTABLE.sub(" ", text[:200]).split())
        return "" if text.lower() in _BLANKS else text

    def length(self, key: str) -> float:
        """In millimetres; 0 if not given."""
        return to_length(self.text(key), self.unit, key)

    def figure(self, key: str) -> float:
        """An angle or a count, whatever word follows it; 0 if not given."""
        try:
            return parse_number(split_unit(_with_point(self.text(key)))[0] or 0)
        except InputError as error:
            raise InputError(f"{_spoken(key)}: {error.cause}") from None

    def unit_of(self, key: str) -> str:
        return _unit_of(self.text(key), self.unit)

    def in_inches(self, key: str) -> bool:
        return MM_PER_UNIT.get(self.unit_of(key)) == MM_PER_INCH


def to_length(value: Any, unit: str, key: str) -> float:
    if not value:
        return 0.0
    try:
        text = _with_point(str(value))
        length = parse_length(text, _unit_of(text, unit) or "mm")
    except InputError as error:
        raise InputError(f"{_spoken(key)}: {error.cause}") from None
    if not 0 <= length <= LONGEST_TOOL:
        raise InputError(f"{_spoken(key)}: {length:g} mm is not possible")
    return round(length, 5)


def _unit_of(text: str, default: str) -> str:
    """Only inches come in fractions."""
    stated = split_unit(text[:60])[1]
    return stated or ("in" if re.search("[/¼-¾⅐-⅞]", text) else default)


def _with_point(text: str) -> str:
    # No figure of a tool reaches a thousand, so "3,175" can only have a decimal comma.
    return text.replace(",", ".")


def _spoken(key: str) -> str:
    return key.replace("_", " ")
