"""The entries under `choices`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args

from capp.features.choices import Resource, Restriction
from capp.files.documents import plain_key
from capp.files.entries import Entry
from capp.job import values
from capp.job.job import StatedChoice

_RESTRICTIONS = ("pin", "forbid")
_RELATIONS = ("before", "after", "need_not_follow", "predecessor")
_SELF_SELECTING = ("same_setup", "different_setups", "no_clamps", "skip", "sharp_corners")


def read_choice(entry: Entry, unit: str) -> Iterator[StatedChoice]:
    fields = entry.fields(("select", *_RESTRICTIONS, *_RELATIONS, *_SELF_SELECTING))
    select = values.selectors(fields["select"], unit) if "select" in fields else ()
    if not fields or (select and fields.keys().isdisjoint(_RESTRICTIONS + _RELATIONS)):
        raise entry.error(f"`select` goes with one of these: {', '.join(_RESTRICTIONS + _RELATIONS)}")
    for key, field in fields.items():
        if key in _RESTRICTIONS:
            stated = field.fields(get_args(Resource))
            if not stated:
                raise field.error(f"name one of these: {', '.join(get_args(Resource))}")
            for resource in get_args(Resource):
                if resource in stated:
                    restriction = _restriction(resource, stated[resource], key == "pin")
                    yield StatedChoice(stated[resource], key, select, restriction=restriction)
        elif key in _RELATIONS:
            if not select:
                raise entry.error("'select' is missing")
            yield StatedChoice(field, key, select, values.selectors(field, unit))
        elif key in _SELF_SELECTING:
            yield StatedChoice(field, key, values.selectors(field, unit))


def _restriction(resource: Resource, entry: Entry, pinned: bool) -> Restriction:
    if not entry.items():
        raise entry.error("the list is empty")
    if resource == "direction":
        return Restriction("", (), resource, pinned, directions=values.directions(entry))
    words = [item.text() for item in entry.items()]
    return Restriction("", (), resource, pinned, tuple(map(plain_key, words) if resource == "process" else words))
