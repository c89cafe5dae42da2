"""The bodies of answers. Times are UTC, as in 2026-12-21T08:30:00Z."""

from __future__ import annotations

from collections import Counter
from typing import Any, Literal, Self

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from capp.server.tasks import settings_of, sources_of
from capp.store import queue
from capp.store.tables import Account, Json, Task, Version
from capp.store.versions import time_text

_FIGURES = ("setups", "cycle_minutes", "setup_minutes", "cost_per_piece")


class Problem(BaseModel):
    """Every refusal has this form."""

    error: str
    difference: str | None = Field(None, description="With 409: the change that came first, as a unified diff.")
    reasons: list[str] | None = Field(None, description="With 422: the checks that failed.")
    can_override: bool | None = Field(None, description="With 422: `allow_partial` would store it.")
    accounts: bool | None = Field(None, description="With 401: whether users sign in with a name and a password.")


class Stored(BaseModel):
    """One version of a part, job, feature type, rule set or shop."""

    name: str
    version: int
    newest: int
    author: str
    time: str
    note: str
    files: list[str]

    @classmethod
    def of(cls, version: Version, **more: Any) -> Self:
        return cls(
            name=version.item.name,
            version=version.number,
            newest=version.item.head,
            author=version.author,
            time=time_text(version.created),
            note=version.note,
            files=sorted(version.files),
            **more,
        )


class Source(BaseModel):
    kind: Literal["part", "job", "shop", "rules", "type"]
    name: str
    version: int
    newest: int


class Changes(BaseModel):
    """From the plan `before` to this one. `totals` are the differences."""

    before: int
    totals: dict[str, float]
    added: dict[str, list[str]] = Field(description="Setups, tools, operations, and the parts of an assembly.")
    removed: dict[str, list[str]]
    settings: dict[str, tuple[Any, Any]] = Field(description="Status, material, quantity, blank and shop: old, new.")


class TaskState(BaseModel):
    id: int
    kind: Literal["plan", "cam_files", "comparison", "suggestions"]
    part: int
    part_name: str
    revision: int
    state: Literal["queued", "running", "done", "failed", "cancelled"]
    stage: str
    ahead: int | None = Field(description="While it is queued: how many tasks wait before it.")
    attempts: int
    worker: str = Field(description="The host and the process id.")
    error: str
    note: str
    author: str
    time: str
    seconds: float | None = Field(description="How long its last attempt took.")
    result: Json = Field(description="For a comparison or suggestions, what the command prints with `--json`.")

    @classmethod
    def of(cls, session: Session, task: Task, **more: Any) -> Self:
        part = sources_of(session, task).part
        return cls(
            **{key: getattr(task, key) for key in ("id", "kind", "state", "stage", "worker", "error", "author")},
            part=task.part_id,
            part_name=part.item.name,
            revision=part.number,
            ahead=queue.ahead_of(session, task) if task.state == "queued" else None,
            attempts=task.attempt,
            note=task.request["note"],
            time=time_text(task.created),
            seconds=round(task.finished - task.started, 2) if task.finished and task.started else None,
            result={} if task.kind in ("plan", queue.CAM_FILES) and task.state == "done" else task.result,
            **more,
        )


class PlanState(TaskState):
    """`status`, `totals`, `currency`, `material` and `quantity` are as in plan.json, once it is done."""

    status: str | None
    totals: Json | None
    currency: str | None
    material: str | None
    quantity: int | None
    settings: Json
    sources: list[Source] = Field(description="What it is made from.")
    stale: bool = Field(description="Whether any of that has a newer version.")
    changes: Changes | None
    undo: int | None = Field(description="The plan that undoing it leads back to.")
    cam_files: int | None = Field(description="Until its files for CAM are there: the task that writes them.")

    @classmethod
    def of(cls, session: Session, task: Task, **more: Any) -> Self:
        sources = sources_of(session, task)
        before = session.get(Task, task.before_id) if task.before_id and task.state == "done" else None
        cam_files = queue.unfinished_cam_files(session, task.id)
        return super().of(
            session,
            task,
            **{key: task.result.get(key) for key in ("status", "totals", "currency", "material", "quantity")},
            settings=settings_of(task),
            sources=[
                {"kind": each.item.kind, "name": each.item.name, "version": each.number, "newest": each.item.head}
                for each in sources.versions
            ],
            stale=bool(sources.outdated),
            changes=before and _changes(before, task),
            undo=task.undo_id,
            cam_files=cam_files and cam_files.id,
        )


class AccountState(BaseModel):
    name: str
    role: str
    disabled: bool

    @classmethod
    def of(cls, account: Account) -> Self:
        return cls(name=account.name, role=account.role, disabled=account.disabled)


def _changes(before: Task, after: Task) -> Changes:
    old, new = (task.result | {"shop": settings_of(task)["shop"]} for task in (before, after))

    def only_in(one: Json, other: Json) -> dict[str, list[str]]:
        lists = ("setups", "tools", "operations", "parts")
        return {key: list((Counter(one.get(key)) - Counter(other.get(key))).elements()) for key in lists}

    settings = ("status", "material", "quantity", "blank", "shop", "currency")
    return Changes(
        before=before.id,
        totals={key: round(new["totals"][key] - old["totals"][key], 4) for key in _FIGURES},
        added=only_in(new, old),
        removed=only_in(old, new),
        settings={key: (old.get(key), new.get(key)) for key in settings if old.get(key) != new.get(key)},
    )
