"""Checked access to one entry of a rule file.

The checks are written out because the rules are read on every run, and importing pydantic takes longer than all of it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from capp.errors import InputError
from capp.files.documents import Document, plain_key
from capp.files.nearest import unknown
from capp.processes.rule_values import Formula
from capp.standards.expressions import names_in


@dataclass(frozen=True)
class Entry:
    document: Document
    keys: tuple[str | int, ...]
    value: Any

    def error(self, cause: str) -> InputError:
        return self.document.error(self.keys, cause)

    def fields(self, known: Collection[str] | None = None) -> dict[str, Entry]:
        """The entries under this one, by key in its plain spelling."""
        if not isinstance(self.value, dict | None):
            raise self.error("expected `key: value` entries")
        found: dict[str, Entry] = {}
        for key, value in (self.value or {}).items():
            entry, name = Entry(self.document, (*self.keys, key), value), plain_key(key)
            if known is not None and name not in known:
                raise entry.error(unknown("key", key, known))
            if name in found:
                raise entry.error(f"{name!r} is given twice")
            found[name] = entry
        return found

    def items(self) -> Iterator[Entry]:
        if not isinstance(self.value, list | None):
            raise self.error("expected a list, with `-` before each entry")
        return (Entry(self.document, (*self.keys, index), item) for index, item in enumerate(self.value or ()))

    def text(self) -> str:
        if isinstance(self.value, bool) or not isinstance(self.value, str | int | float):
            raise self.error("expected text")
        return str(self.value).strip()

    def word(self, what: str, known: Collection[str]) -> str:
        word = plain_key(self.text())
        if word not in known:
            raise self.error(unknown(what, self.text(), known))
        return word

    def words(self, what: str, known: Collection[str]) -> tuple[str, ...]:
        """One word, or a list of them."""
        return tuple(entry.word(what, known) for entry in (self.items() if isinstance(self.value, list) else [self]))

    def number(self) -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, int | float) or not 0 <= self.value <= 1e9:
            raise self.error(f"expected a number that is not negative, not {self.value!r:.60}")
        return float(self.value)

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.error("expected true or false")
        return self.value

    def formula(self, known: Collection[str]) -> Formula:
        text = str(self.value).lower() if isinstance(self.value, bool) else self.text()
        try:
            names = names_in(text)
        except InputError as error:
            raise self.error(error.cause) from None
        for name in sorted(names):
            if name not in known:
                raise self.error(f"{unknown('name', name, sorted(known))} (text needs quotes, as in 'hole')")
        return Formula(text, names, self.error)
