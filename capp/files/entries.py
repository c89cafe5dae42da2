"""Walking a document whose values take several forms, with errors that point at the value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from capp.errors import InputError
from capp.files.documents import Document, plain_key
from capp.files.nearest import unknown
from capp.files.yaml_values import Keys

Parsed = TypeVar("Parsed")


@dataclass(frozen=True, eq=False)
class Entry:
    """A value and its place in a document."""

    document: Document
    keys: Keys
    value: Any

    @property
    def label(self) -> str:
        return f"{self.document.path.name} line {self.document.line_of(self.keys)}"

    def error(self, cause: str) -> InputError:
        return self.document.error(self.keys, cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this place to an input error that has none."""
        try:
            yield
        except InputError as error:
            raise (error if error.file else self.error(error.cause)) from None

    def parsed(self, parse: Callable[[Any], Parsed]) -> Parsed:
        with self.blamed():
            return parse(self.value)

    def text(self) -> str:
        if isinstance(self.value, bool) or not isinstance(self.value, str | int | float) or not str(self.value).strip():
            raise self.error("expected a word or a name")
        return _trimmed(str(self.value))

    def word(self, words: Iterable[str]) -> str:
        """One of `words`, in any letter case."""
        known = list(words)
        if plain_key(self.text()) not in known:
            raise self.error(unknown("value", self.text(), known))
        return plain_key(self.text())

    def items(self) -> list[Entry]:
        """A single value counts as a list of one."""
        if not isinstance(self.value, list):
            return [] if self.value is None else [self]
        return [Entry(self.document, (*self.keys, index), item) for index, item in enumerate(self.value)]

    def named(self) -> dict[str, Entry]:
        """The entries under names of the user's own."""
        if not isinstance(self.value, dict):
            raise self.error("expected `key: value` entries")
        return {_trimmed(key): Entry(self.document, (*self.keys, key), item) for key, item in self.value.items()}

    def fields(
        self,
        known: Iterable[str],
        required: Iterable[str] = (),
        optional: bool = False,
        synonyms: Mapping[str, str] | None = None,
    ) -> dict[str, Entry]:
        """The entries under fixed keys, in any letter case. With `optional`, one without a value is left out."""
        known, found = list(known), {}
        for key, entry in self.named().items():
            if key[:1].isdigit() and entry.value is None:
                raise entry.error("inside braces a comma ends a value; put a number with a comma in quotes")
            name = (synonyms or {}).get(plain_key(key), plain_key(key))
            if name not in known:
                raise entry.error(unknown("key", key, known))
            if name in found:
                raise entry.error(f"{name!r} is given twice")
            if entry.value is not None:
                found[name] = entry
            elif not optional:
                raise entry.error("it has no value")
        for key in required:
            if key not in found:
                raise self.error(f"{key!r} is missing")
        return found


def _trimmed(text: str) -> str:
    return text.replace("\xa0", " ").strip()
