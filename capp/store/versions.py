"""Items and their versions. A commit adds a version, and only to the one that its author started from."""

from __future__ import annotations

import difflib
import logging
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from sqlalchemy import ColumnElement, Select, exists, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session, contains_eager

from capp.errors import InputError
from capp.files.endings import is_yaml
from capp.files.text import decode, printable
from capp.store import blobs
from capp.store.blobs import Packed
from capp.store.errors import Conflict, NotFound
from capp.store.tables import Item, Json, Pin, Term, Version

Kind = Literal["part", "job", "type", "rules", "shop"]
MAX_NAME = 120
# Of the types and shops that come with capp. No account can have this name.
PACKAGED_AUTHOR = "(capp)"
_MAX_WORD = 400
_DIFFERENCE_LINES = 400

log = logging.getLogger("capp.store")


@dataclass(frozen=True)
class Draft:
    """A version that has passed its checks and is not stored yet. `base` is the one it follows, or 0 for a new item.

    `terms` are the aspects and words to find it by, and `pins` the ids of the types' versions that it is built with.
    """

    kind: Kind
    name: str
    base: int
    files: Packed
    facts: Json = field(default_factory=dict)
    note: str = ""
    terms: Iterable[tuple[str, str]] = ()
    pins: Iterable[int] = ()


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", printable(name)).strip().casefold()


def checked_name(wanted: str) -> str:
    name = printable(wanted).strip()
    if not 0 < len(name) <= MAX_NAME:
        raise InputError(f"a name has 1 to {MAX_NAME} characters")
    return name


def commit(session: Session, draft: Draft, author: str) -> Version:
    item = _new_item(session, draft) if draft.base == 0 else _advanced(session, draft)
    files, note = blobs.put(session, draft.files), printable(draft.note)
    version = Version(item=item, number=draft.base + 1, author=author, note=note, files=files, facts=draft.facts)
    session.add(version)
    session.flush()
    terms = {(aspect, folded(word)[:_MAX_WORD]) for aspect, word in (("name", item.name), *draft.terms)}
    session.add_all(Term(version_id=version.id, aspect=aspect, word=word) for aspect, word in terms)
    session.add_all(Pin(revision_id=version.id, type_id=pinned) for pinned in set(draft.pins))
    session.flush()
    level = logging.DEBUG if author == PACKAGED_AUTHOR else logging.INFO
    log.log(level, "%s commits %s %r, version %d", author, item.kind, item.name, version.number)
    return version


def restore(session: Session, earlier: Version, base: int, author: str) -> Version:
    """An earlier state, committed again as the newest."""
    terms = session.execute(select(Term.aspect, Term.word).where(Term.version_id == earlier.id))
    draft = Draft(
        earlier.item.kind,  # type: ignore[arg-type]
        earlier.item.name,
        base,
        Packed(earlier.files),
        earlier.facts,
        f"Back to version {earlier.number}",
        [(aspect, word) for aspect, word in terms],
        [pinned.id for pinned in pins_of(session, earlier)],
    )
    return commit(session, draft, author)


def _new_item(session: Session, draft: Draft) -> Item:
    name = checked_name(draft.name)
    item = Item(kind=draft.kind, key=folded(name), name=name, head=1)
    try:
        with session.begin_nested():
            session.add(item)
    except IntegrityError:
        raise conflict(session, item_named(session, draft.kind, name), 0) from None
    return item


def _advanced(session: Session, draft: Draft) -> Item:
    """Of two commits from one version, the database lets only the first match this update."""
    item = item_named(session, draft.kind, draft.name)
    advance = update(Item).where(Item.id == item.id, Item.head == draft.base).values(head=draft.base + 1)
    advanced = session.scalar(advance.returning(Item.id), execution_options={"synchronize_session": False})
    session.refresh(item)
    if not advanced:
        raise conflict(session, item, draft.base)
    return item


def check_base(session: Session, item: Item, base: int) -> None:
    """Spares the checks of a change that could not be committed."""
    if item.head != base:
        raise conflict(session, item, base)


def conflict(session: Session, item: Item, base: int) -> Conflict:
    newest = version_of(session, item)
    subject = "the part's job" if item.kind == "job" else f"the {item.kind} {item.name!r}"
    if not 0 < base <= item.head:
        return Conflict(f"{subject} is stored already, at version {item.head}; start from that one")
    return Conflict(
        f"{subject} was changed by {newest.author} at {time_text(newest.created)}, so nothing was stored: "
        f"you started from version {base}, and the newest is {item.head}",
        difference(session, version_of(session, item, base), newest),
    )


def difference(session: Session, old: Version, new: Version) -> str:
    """A unified diff of the YAML files, and a line for each other file that differs."""
    lines = [line for name in sorted({*old.files, *new.files}) for line in _file_difference(session, name, old, new)]
    old_pins, new_pins = ({each.item.name: each.number for each in pins_of(session, one)} for one in (old, new))
    lines += [
        f"The type {name} goes from version {old_pins[name]} to {number}."
        for name, number in new_pins.items()
        if old_pins.get(name, number) != number
    ]
    more = len(lines) - _DIFFERENCE_LINES
    return "\n".join(lines[:_DIFFERENCE_LINES] + [f"... and {more} more lines"] * (more > 0))


def _file_difference(session: Session, name: str, old: Version, new: Version) -> Iterator[str]:
    digests = old.files.get(name), new.files.get(name)
    if digests[0] == digests[1]:
        return
    if not is_yaml(Path(name)):
        yield f"{name} is {'new' if not digests[0] else 'gone' if not digests[1] else 'changed'}."
        return
    before, after = (decode(blobs.content(session, each), Path(name)).splitlines() if each else [] for each in digests)
    labels = f"{name}, version {old.number}", f"{name}, version {new.number}"
    yield from difflib.unified_diff(before, after, *labels, n=1, lineterm="")


def find_item(session: Session, kind: Kind, name: str) -> Item | None:
    return session.scalar(select(Item).where(Item.kind == kind, Item.key == folded(name)))


def item_named(session: Session, kind: Kind, name: str) -> Item:
    if item := find_item(session, kind, name):
        return item
    raise NotFound(f"there is no {'rule set' if kind == 'rules' else kind} named {name!r}")


def version_of(session: Session, item: Item, number: int | None = None) -> Version:
    """The newest, unless a number is given."""
    wanted = select(Version).where(Version.item_id == item.id, Version.number == (number or item.head))
    if version := session.scalar(wanted):
        return version
    raise NotFound(f"the {item.kind} {item.name!r} has no version {number}; its newest is {item.head}")


def newest(session: Session, kind: Kind, name: str) -> Version:
    return version_of(session, item_named(session, kind, name))


def history(session: Session, item: Item) -> Sequence[Version]:
    """The newest first."""
    return session.scalars(select(Version).where(Version.item_id == item.id).order_by(Version.number.desc())).all()


def heads(kind: Kind, search: str = "") -> Select[Version]:
    """The query for the newest version of each item that has all the words searched for."""
    query = select(Version).join(Item).options(contains_eager(Version.item))
    return query.where(Item.kind == kind, Version.number == Item.head, *map(has_word, folded(search).split()))


def has_word(word: str) -> ColumnElement[bool]:
    in_terms = exists().where(Term.version_id == Version.id, Term.word.contains(word, autoescape=True))
    return Item.key.contains(word, autoescape=True) | in_terms


def has_term(aspect: str, word: str) -> ColumnElement[bool]:
    return exists().where(Term.version_id == Version.id, Term.aspect == aspect, Term.word == folded(word))


def pins_of(session: Session, revision: Version) -> Sequence[Version]:
    query = select(Version).join(Pin, Pin.type_id == Version.id).where(Pin.revision_id == revision.id)
    return session.scalars(query.order_by(Version.id)).all()


def text_of(session: Session, version: Version, name: str) -> str:
    return decode(blobs.content(session, version.files[name]), Path(name))


def time_text(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
