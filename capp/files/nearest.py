"""What a misspelt word was probably meant to be."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 16


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice most like `word`, whatever its letter case; None if none is like it."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=0.6)
    return by_folded[matches[0]] if matches else None


def unknown(what: str, word: str, choices: Iterable[str]) -> str:
    """The cause for an InputError, such as "unknown material 'stel'; did you mean 'steel'?"."""
    known = list(choices)
    cause = f"unknown {what} {word[:100]!r}"
    if match := nearest(word, known):
        return f"{cause}; did you mean {match!r}?"
    if not known:
        return cause
    return f"{cause}; choose from {', '.join(known[:_MOST_LISTED])}{', ...' if len(known) > _MOST_LISTED else ''}"
