"""Everything in the store as plain files, which need no server."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from capp.files.folder import safe_file_name
from capp.store.plain_files import Layout, filled, plan_layout, under, version_layout
from capp.store.sources import Sources
from capp.store.tables import Filing, Item, Json, Task, Version
from capp.store.versions import time_text

HISTORY = "history.json"
_FOLDERS = {"part": "parts", "type": "types", "rules": "rules", "shop": "shops"}


def exported_files(session: Session) -> Iterator[tuple[str, bytes]]:
    """A folder for each version and each plan, and `history.json` with their authors and times."""
    folders, history = _item_folders(session), list[Json]()
    for version in session.scalars(select(Version).order_by(Version.id)).all():
        folder = f"{folders[version.item_id]}/{version.number}"
        name = {} if version.item.kind == "job" else {"name": version.item.name}
        history.append(_entry(version.item.kind, folder, version) | name | {"note": version.note})
        yield from filled(session, under(folder, version_layout(session, version)))
    for plan in session.scalars(select(Task).where(Task.kind == "plan", Task.state == "done").order_by(Task.id)).all():
        folder, variant = f"{folders[plan.part_id]}/plans/{plan.id}", plan.request["variants"][0]
        history.append(_entry("plan", folder, plan) | {"settings": variant["settings"]})
        inputs: Layout = under("inputs", plan_layout(Sources.with_ids(session, variant["sources"])))
        yield from filled(session, under(folder, {**plan.files, **inputs}))
    for filing in session.scalars(select(Filing).order_by(Filing.id)).all():
        history.append(_entry("filing", folders[filing.item_id], filing) | {"note": filing.note})
    document = {"format": "capp-export", "version": 1, "history": history}
    yield HISTORY, json.dumps(document, indent=1, ensure_ascii=False).encode(errors="replace")


def _entry(kind: str, folder: str, row: Version | Task | Filing) -> Json:
    return {"kind": kind, "folder": folder, "author": row.author, "time": time_text(row.created)}


def _item_folders(session: Session) -> dict[int, str]:
    items = session.scalars(select(Item)).all()
    named = {item.id: f"{_FOLDERS[item.kind]}/{safe_file_name(item.name)}" for item in items if item.kind != "job"}
    uses = Counter(folder.casefold() for folder in named.values())
    folders = {number: name + f"~{number}" * (uses[name.casefold()] > 1) for number, name in named.items()}
    return folders | {item.id: f"{folders[int(item.name)]}/jobs" for item in items if item.kind == "job"}
