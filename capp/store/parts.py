"""Parts and their jobs. Every part has one job, which is named by the part's id."""

from __future__ import annotations

from itertools import count

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from capp.store.errors import NotFound
from capp.store.tables import Item, Task, Version
from capp.store.versions import MAX_NAME, find_item, heads, item_named

JOB_FILE = "job.yaml"
EMPTY_JOB = b"version: 1\n"


def part_with_id(session: Session, number: int) -> Item:
    item = session.get(Item, number)
    if item is None or item.kind != "part":
        raise NotFound(f"there is no part {number}")
    return item


def job_of(session: Session, part: Item) -> Item:
    return item_named(session, "job", str(part.id))


def free_name(session: Session, wanted: str) -> str:
    """ "bracket", or else "bracket (2)"."""
    endings = (f" ({number})" * (number > 1) for number in count(1))
    names = (wanted[: MAX_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if not find_item(session, "part", name))


def search_parts(
    session: Session, search: str, offset: int, limit: int, archived: bool = False
) -> tuple[list[Version], int]:
    """The newest revisions, the last changed first, and how many match in all."""
    query = heads("part", search).where(Item.archived == archived)
    total = session.scalars(select(func.count()).select_from(query.subquery())).one()
    return list(session.scalars(query.order_by(Version.id.desc()).offset(offset).limit(limit))), total


def count_archived(session: Session) -> int:
    return session.scalars(select(func.count()).where(Item.kind == "part", Item.archived)).one()


def tasks_of(part: Item, kind: str) -> Select[Task]:
    """The newest first."""
    return select(Task).where(Task.part_id == part.id, Task.kind == kind).order_by(Task.id.desc())


def newest_plan(session: Session, part: Item, state: str | None = None) -> Task | None:
    return session.scalar(tasks_of(part, "plan").where(*[Task.state == state] * bool(state)).limit(1))
