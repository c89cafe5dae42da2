"""Renaming and archiving parts. Neither makes a revision, so no plan goes stale. Each is recorded."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from capp.store.errors import Conflict
from capp.store.tables import Filing, Item
from capp.store.versions import checked_name, find_item, folded

log = logging.getLogger("capp.store")


def rename(session: Session, part: Item, wanted: str, author: str) -> None:
    name, former, former_key = checked_name(wanted), part.name, part.key
    if name == former:
        return
    try:
        with session.begin_nested():
            part.name, part.key = name, folded(name)
    except IntegrityError:
        raise Conflict(f"another part is named {name!r}; it may be in the archive") from None
    _record(session, part, former_key, f"Renamed from “{former}” to “{name}”", author)


def archive(session: Session, part: Item, archived: bool, author: str) -> None:
    if archived != part.archived:
        part.archived = archived
        _record(session, part, part.key, "Archived" if archived else "Taken out of the archive", author)


def filings_of(session: Session, part: Item) -> Sequence[Filing]:
    """The newest first."""
    return session.scalars(select(Filing).where(Filing.item_id == part.id).order_by(Filing.id.desc())).all()


def part_known_as(session: Session, name: str) -> Item | None:
    """The part that has this name, or else the last that had it. So a folder that was pulled can still be pushed."""
    former = select(Item).join(Filing).where(Filing.former_key == folded(name)).order_by(Filing.id.desc()).limit(1)
    return find_item(session, "part", name) or session.scalar(former)


def _record(session: Session, part: Item, former_key: str, note: str, author: str) -> None:
    session.add(Filing(item_id=part.id, author=author, note=note, former_key=former_key))
    session.flush()
    log.info("%s files part %d: %r", author, part.id, note)
