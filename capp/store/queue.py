"""The queue of tasks. It lives in the database, so it outlasts the server, and several servers can share it.

Each step is one conditional update. A task that was cancelled or given to another no longer matches the condition,
so whoever had it can neither finish it nor store a second result.
"""

from __future__ import annotations

import logging
import time
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, func, or_, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from capp.files.text import printable
from capp.store import blobs
from capp.store.blobs import Packed
from capp.store.errors import Conflict, NotFound
from capp.store.tables import Json, Task

OPEN_STATES = ("queued", "running")
CAM_FILES = "cam_files"
# A server that has not been heard of for this long is taken to be dead.
LEASE_S = 60.0
# A part that kills every worker must not go round for ever.
MOST_LOSSES = 4
MOST_WAITING = 10_000

log = logging.getLogger("capp.queue")


@dataclass(frozen=True)
class Claim:
    """The right to work on a task, until it is taken away."""

    task: int
    attempt: int

    @property
    def holds(self) -> ColumnElement[bool]:
        return (Task.id == self.task) & (Task.attempt == self.attempt) & (Task.state == "running")


def task_with_id(session: Session, number: int, kind: str | None = None) -> Task:
    task = session.get(Task, number)
    if task is None or kind not in (None, task.kind):
        raise NotFound(f"there is no {kind or 'task'} {number}")
    return task


def submit(session: Session, task: Task) -> Task:
    """A request that is sent again with its `request_key` gets the task of the first."""
    if session.scalars(select(func.count()).where(Task.state == "queued")).one() >= MOST_WAITING:
        raise Conflict(f"the queue is at its limit of {MOST_WAITING} tasks; try again later")
    try:
        with session.begin_nested():
            session.add(task)
    except IntegrityError:
        first = session.scalars(select(Task).where(Task.author == task.author, Task.request_key == task.request_key))
        if (known := first.one()).part_id != task.part_id or known.kind != task.kind:
            raise Conflict(f"this Idempotency-Key was used for another request: {known.kind} {known.id}") from None
        return known
    log.info("%s queues %s %d of part %d", task.author, task.kind, task.id, task.part_id)
    return task


def sent_before(session: Session, task: Task, before: int) -> Task | None:
    """The task that this request has made already. What it has changed since must not refuse the request."""
    same = (Task.author == task.author) & (Task.request_key == task.request_key) & (Task.before_id == before)
    return session.scalar(select(Task).where(same, Task.kind == "plan")) if task.request_key else None


def has_work(session: Session) -> bool:
    return session.scalar(select(Task.id).where(Task.state == "queued").limit(1)) is not None


def claim_next(session: Session, server: str) -> Claim | None:
    """The task that has waited longest."""
    oldest = select(Task).where(Task.state == "queued").order_by(Task.id).limit(1)
    if not (task := session.scalar(oldest.with_for_update(skip_locked=True))):
        return None
    return _claimed(task, server)


def begin_cam_files(session: Session, plan: Task) -> Claim:
    """The plan's worker goes straight on to these. If it is lost, they are queued like any task."""
    shared = {key: getattr(plan, key) for key in ("part_id", "author", "request", "worker")}
    session.add(task := Task(kind=CAM_FILES, before_id=plan.id, **shared))
    session.flush()
    return _claimed(task, plan.server)


def unfinished_cam_files(session: Session, plan: int) -> Task | None:
    """The task that is writing the plan's files for CAM, or has failed to."""
    return session.scalar(select(Task).where(Task.before_id == plan, Task.kind == CAM_FILES, Task.state != "done"))


def _claimed(task: Task, server: str) -> Claim:
    task.state, task.attempt, task.server, task.stage = "running", task.attempt + 1, server, "Starting"
    task.started = task.heartbeat = time.time()
    return Claim(task.id, task.attempt)


def report(session: Session, claim: Claim, stage: str, worker: str) -> bool:
    """False if the work should stop."""
    return _changed(session, claim.holds, stage=printable(stage), worker=worker)


def is_held(session: Session, claim: Claim) -> bool:
    return session.scalar(select(Task.id).where(claim.holds)) is not None


def renew(session: Session, claim: Claim) -> None:
    _changed(session, claim.holds, heartbeat=time.time())


def finish(session: Session, claim: Claim, result: Json, files: Packed) -> bool:
    done = _ended(session, claim.holds, "done", result=result, files=files.digests)
    if done:
        blobs.put(session, files)
    return done


def fail(session: Session, claim: Claim, error: str, result: Json | None = None) -> bool:
    return _ended(session, claim.holds, "failed", error=printable(error), result=result or {})


def cancel(session: Session, task: Task, author: str) -> None:
    if not _ended(session, (Task.id == task.id) & Task.state.in_(OPEN_STATES), "cancelled", error=f"by {author}"):
        raise Conflict(f"{task.kind} {task.id} has ended already")
    log.info("%s cancels %s %d", author, task.kind, task.id)
    session.refresh(task)


def give_back(session: Session, claim: Claim) -> None:
    """For a server that is stopped."""
    _changed(session, claim.holds, state="queued", stage="", worker="")


def lose(session: Session, claim: Claim, cause: str) -> None:
    """The worker died. The task waits again, unless that has happened too often."""
    losses = Task.losses + 1
    error = printable(f"{cause} (tried {MOST_LOSSES} times)")
    if _ended(session, claim.holds & (losses >= MOST_LOSSES), "failed", error=error, losses=losses):
        log.error("task %d is given up: %s", claim.task, cause)
    elif _changed(session, claim.holds, state="queued", stage="", worker="", losses=losses):
        log.warning("task %d is queued again: %s", claim.task, cause)


def recover(session: Session, restarted: str | None = None) -> None:
    """Takes back the tasks of servers that have fallen silent, and those of one that has just `restarted`."""
    abandoned = or_(Task.heartbeat < time.time() - LEASE_S, Task.server == restarted)
    running = select(Task.id, Task.attempt).where(Task.state == "running", abandoned).order_by(Task.id)
    for number, attempt in session.execute(running).all():
        lose(session, Claim(number, attempt), "its server stopped without warning")


def ahead_of(session: Session, task: Task) -> int:
    return session.scalars(select(func.count()).where(Task.state == "queued", Task.id < task.id)).one()


def done_with(session: Session, fingerprint: str) -> Task | None:
    return session.scalar(select(Task).where(Task.fingerprint == fingerprint, Task.state == "done").limit(1))


def _ended(session: Session, condition: ColumnElement[bool], state: str, **values: Any) -> bool:
    return _changed(session, condition, state=state, stage="", finished=time.time(), **values)


def _changed(session: Session, condition: ColumnElement[bool], **values: Any) -> bool:
    change = update(Task).where(condition).values(**values).returning(Task.id)
    return session.scalar(change, execution_options={"synchronize_session": False}) is not None
