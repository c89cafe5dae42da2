"""Adds entries to a job and takes entries out, so that it still finds its features in later revisions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from capp.design.text.rewriting import Put, flow, rewritten
from capp.errors import InputError
from capp.files.documents import plain_key, read_yaml
from capp.files.endings import is_yaml
from capp.files.text import read_text
from capp.job.fingerprints import fingerprint, follow_revision
from capp.job.reading import read_job
from capp.pipeline.intake import prepare
from capp.server.work.sections import extended
from capp.server.work.variants import Variant

_LISTS = ("requirements", "choices")
_SELECTING = (
    "select", "to", "before", "after", "need_not_follow", "predecessor", "same_setup", "different_setups", "no_clamps",
    "skip", "sharp_corners",
)  # fmt: skip


def change_job(variant: Variant, add: Mapping[str, Any], remove: Mapping[str, Sequence[Any]]) -> str:
    """Rewrites the job file, and gives its text. `add` selects features by the ids that this revision gives them.

    `remove` has the letters of datums, and the indices of other entries.
    """
    names, marks = _names_in_job(variant)
    text = rewritten(read_text(variant.job), _removals(variant, remove), variant.job)
    text = extended(
        text, variant.job, "datums", {key: _renamed(each, names) for key, each in add.get("datums", {}).items()}
    )
    for key in _LISTS:
        entries = [
            {field: _renamed(value, names) if field in _SELECTING else value for field, value in entry.items()}
            for entry in add.get(key, ())
        ]
        text = extended(text, variant.job, key, entries)
    text = extended(text, variant.job, "ignore_callouts", add.get("ignore_callouts", []))
    text = extended(text, variant.job, "features", marks)
    variant.job.write_text(text, "utf-8")
    return text


@contextmanager
def naming_the_entry(variant: Variant) -> Iterator[None]:
    """A changed job that fails is not stored, so its user could not look up a line of it. The entry is quoted."""
    try:
        yield
    except InputError as error:
        place = re.fullmatch(r"line \d+ \((requirements|choices)\[(\d+)\].*\)", error.place or "")
        if not (place and error.file and Path(error.file).name == variant.job.name):
            raise
        entries = {plain_key(key): value for key, value in read_yaml(variant.job).data.items()}[place[1]]
        entry = entries[int(place[2])] if isinstance(entries, list) else entries
        raise InputError(error.cause, place=f"in “{flow(entry).strip('{}')}”") from None


def _names_in_job(variant: Variant) -> tuple[dict[str, str], dict[str, Any]]:
    """What the job calls each feature of this revision, and the fingerprints of those that it does not list yet."""
    if is_yaml(variant.part):
        return {}, {}  # The ids of a part file are the designer's, and stay.
    listed = read_job(variant.job).fingerprints
    read = prepare(variant.part, shop=variant.shop, solid=variant.facts.get("solid"), drawing=False)
    names = {feature.id: name for name, feature in follow_revision(listed, read.part, read.features).found.items()}
    marks = {}
    for feature in read.features:
        if feature.faces and feature.id not in names:
            free = (feature.id + f"_{number}" * (number > 1) for number in count(1))
            names[feature.id] = next(name for name in free if name not in listed)
            mark = fingerprint(read.part, feature)
            marks[names[feature.id]] = {"class": mark.feature_class, "size": [*mark.size], "centre": [*mark.centre]}
    return names, marks


def _removals(variant: Variant, remove: Mapping[str, Sequence[Any]]) -> Iterator[Put]:
    job = {plain_key(key): value for key, value in read_yaml(variant.job).data.items()}
    for key, places in remove.items():
        is_single = key != "datums" and not isinstance(job.get(key), list)
        yield from (Put((key,) if is_single else (key, place), None) for place in sorted(set(places), reverse=True))


def _renamed(selector: Any, names: Mapping[str, str]) -> Any:
    if isinstance(selector, list):
        return [_renamed(each, names) for each in selector]
    if not isinstance(selector, str):
        return selector
    role, of, name = selector.rpartition(" of ")
    return role + of + names.get(name, name)
