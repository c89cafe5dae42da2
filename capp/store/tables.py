"""The tables. A change here needs a migration in `migrations/versions`. Times are seconds since 1970, in UTC."""

from __future__ import annotations

import time
from typing import Any

from sqlalchemy import JSON, Double, ForeignKey, Index, LargeBinary, MetaData, Text, UniqueConstraint, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

Json = dict[str, Any]
# The greatest that PostgreSQL's `integer` holds.
MAX_ID = 2**31 - 1


class Table(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map = {str: Text, float: Double, bytes: LargeBinary, Json: JSON, dict[str, str]: JSON}


class Blob(Table):
    """A file's content, compressed, and kept once however many versions and plans hold it."""

    __tablename__ = "blobs"
    digest: Mapped[str] = mapped_column(primary_key=True)
    packed: Mapped[bytes]


class Item(Table):
    """A part, job, type, rule set or shop. `head` is the number of its newest version, and `key` its folded name."""

    __tablename__ = "items"
    __table_args__ = (UniqueConstraint("kind", "key"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    key: Mapped[str]
    name: Mapped[str]
    head: Mapped[int]
    archived: Mapped[bool] = mapped_column(server_default=false(), default=False)


class Filing(Table):
    """A part was renamed, archived or taken out of the archive. `former_key` is its folded name until then."""

    __tablename__ = "filings"
    id: Mapped[int] = mapped_column(primary_key=True)
    item_id: Mapped[int] = mapped_column(ForeignKey("items.id"), index=True)
    author: Mapped[str]
    created: Mapped[float] = mapped_column(default=time.time)
    note: Mapped[str]
    former_key: Mapped[str] = mapped_column(index=True)


class Version(Table):
    """One state of an item, never changed. `files` gives each file's digest, and `facts` is what its checks found."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("item_id", "number"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    item_id: Mapped[int] = mapped_column(ForeignKey("items.id"))
    number: Mapped[int]
    author: Mapped[str]
    created: Mapped[float] = mapped_column(default=time.time)
    note: Mapped[str]
    files: Mapped[dict[str, str]]
    facts: Mapped[Json]
    item: Mapped[Item] = relationship(lazy="joined")


class Pin(Table):
    """The version of a feature type that a part's revision is built with."""

    __tablename__ = "pins"
    revision_id: Mapped[int] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    type_id: Mapped[int] = mapped_column(ForeignKey("versions.id"), primary_key=True, index=True)


class Term(Table):
    """A folded word by which a version is found. `aspect` says what it is, such as a parameter or an element."""

    __tablename__ = "terms"
    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    aspect: Mapped[str] = mapped_column(primary_key=True)
    word: Mapped[str] = mapped_column(primary_key=True)


class Task(Table):
    """A plan, its files for CAM, a comparison or a search for suggestions: first in the queue, then with its result.

    `attempt` counts the times that it was taken, and only the last taker may finish it. `losses` counts the attempts
    whose worker or server died. `fingerprint` is the same for the same input to the same program. `before_id` is the
    plan that it was changed from or belongs to, and `undo_id` the one that undoing it leads back to.
    """

    __tablename__ = "tasks"
    __table_args__ = (UniqueConstraint("author", "request_key"), Index(None, "part_id", "kind", "state"))
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    part_id: Mapped[int] = mapped_column(ForeignKey("items.id"))
    author: Mapped[str]
    created: Mapped[float] = mapped_column(default=time.time)
    request: Mapped[Json]
    request_key: Mapped[str | None]
    before_id: Mapped[int | None] = mapped_column(index=True)
    undo_id: Mapped[int | None]
    state: Mapped[str] = mapped_column(default="queued", index=True)
    stage: Mapped[str] = mapped_column(default="")
    attempt: Mapped[int] = mapped_column(default=0)
    losses: Mapped[int] = mapped_column(default=0)
    server: Mapped[str] = mapped_column(default="")
    worker: Mapped[str] = mapped_column(default="")
    started: Mapped[float | None]
    heartbeat: Mapped[float | None]
    finished: Mapped[float | None]
    error: Mapped[str] = mapped_column(default="")
    fingerprint: Mapped[str] = mapped_column(default="", index=True)
    result: Mapped[Json] = mapped_column(default=dict)
    files: Mapped[dict[str, str]] = mapped_column(default=dict, deferred=True)


class Account(Table):
    __tablename__ = "accounts"
    id: Mapped[int] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    role: Mapped[str]
    password_hash: Mapped[str]
    disabled: Mapped[bool] = mapped_column(default=False)
    created: Mapped[float] = mapped_column(default=time.time)


class Token(Table):
    """An API token, or a browser's session, which `expires`. Only the digest of its secret is kept."""

    __tablename__ = "tokens"
    id: Mapped[int] = mapped_column(primary_key=True)
    account_id: Mapped[int] = mapped_column(ForeignKey("accounts.id"))
    digest: Mapped[str] = mapped_column(unique=True)
    label: Mapped[str]
    created: Mapped[float] = mapped_column(default=time.time)
    expires: Mapped[float | None]
    account: Mapped[Account] = relationship(lazy="joined")


class LoginAttempt(Table):
    """One that has not succeeded."""

    __tablename__ = "login_attempts"
    id: Mapped[int] = mapped_column(primary_key=True)
    key: Mapped[str]
    address: Mapped[str]
    created: Mapped[float] = mapped_column(default=time.time)
