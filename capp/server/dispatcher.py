"""Takes tasks from the queue, has the workers do them, and stores what comes of it."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from sqlalchemy.exc import SQLAlchemyError

from capp.errors import CappError
from capp.server import tasks
from capp.server.endings import Endings
from capp.server.work.orders import Outcome, Stopped, Watch, WorkerLost, Workers
from capp.store import queue
from capp.store.blobs import Packed
from capp.store.database import Database
from capp.store.errors import Conflict
from capp.store.queue import Claim

# Other servers may add to the queue, and cancel its tasks.
_LOOK_EVERY_S = 1.0
_RENEW_EVERY_S = queue.LEASE_S / 10
_STOP_WAIT_S = 10

log = logging.getLogger("capp.queue")


@dataclass(eq=False)
class _Turn:
    """One worker's run. Its `claim` moves on from a plan to that plan's files for CAM."""

    claim: Claim
    began: float


class Dispatcher:
    """Each of `count` threads watches one task at a time."""

    def __init__(self, database: Database, workers: Workers, endings: Endings, server: str, count: int):
        self._database, self._workers, self._endings, self._server = database, workers, endings, server
        self._stopping, self._news = threading.Event(), threading.Semaphore(0)
        self._turns: set[_Turn] = set()
        with database.writing() as session:
            queue.recover(session, restarted=server)
        steps = [self._keep_leases] + [self._take_task] * count
        self._threads = [threading.Thread(target=self._repeat, args=(step,), daemon=True) for step in steps]
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        self._news.release()

    def close(self) -> None:
        """What is running goes back into the queue."""
        self._stopping.set()
        self._news.release(len(self._threads))
        deadline = time.monotonic() + _STOP_WAIT_S
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                step()
            except SQLAlchemyError as error:
                # The lease of a task that this leaves behind runs out, and it is then done again.
                log.error("the database does not answer: %s", getattr(error, "orig", error))
                self._stopping.wait(_RENEW_EVERY_S)

    def _keep_leases(self) -> None:
        if not self._stopping.wait(_RENEW_EVERY_S):
            with self._database.writing() as session:
                for claim in sorted((turn.claim for turn in self._turns.copy()), key=lambda claim: claim.task):
                    queue.renew(session, claim)
            with self._database.writing() as session:
                queue.recover(session)

    def _take_task(self) -> None:
        with self._database.reading() as session:
            has_work = queue.has_work(session)
        claim = None
        if has_work:
            with self._database.writing() as session:
                claim = queue.claim_next(session, self._server)
        if claim is None:
            self._news.acquire(timeout=_LOOK_EVERY_S)
            return
        self._turns.add(turn := _Turn(claim, time.monotonic()))
        try:
            self._see_through(turn)
        finally:
            self._turns.discard(turn)
            self._endings.announce(turn.claim.task)

    def _see_through(self, turn: _Turn) -> None:
        log.info("task %d starts, attempt %d", turn.claim.task, turn.claim.attempt)
        try:
            self._do(turn)
        except SQLAlchemyError:
            raise
        except Exception as error:  # noqa: BLE001 (no task may end the thread that serves the others)
            self._record(turn.claim, error)

    def _do(self, turn: _Turn) -> None:
        with self._database.reading() as session:
            task = queue.task_with_id(session, turn.claim.task)
            work = tasks.known_result(session, task) or tasks.order_for(session, task)
        if isinstance(work, tuple):
            result, files = work
        else:
            early = partial(self._hand_on, turn) if task.kind == "plan" else None
            outcome = self._workers.run(work, self._watch(turn), early)
            result, files = outcome.result, Packed.of(outcome.files)
        with self._database.writing() as session:
            is_stored = tasks.store_result(session, turn.claim, result, files)
        self._log_end(turn, "done" if is_stored else "dropped")

    def _hand_on(self, turn: _Turn, report: Outcome) -> None:
        files = Packed.of(report.files)
        with self._database.writing() as session:
            claim = tasks.store_report(session, turn.claim, report.result, files)
        if claim is None:
            raise Stopped("the work was stopped")
        self._endings.announce(turn.claim.task)
        self._log_end(turn, "done")
        turn.claim, turn.began = claim, time.monotonic()

    @staticmethod
    def _log_end(turn: _Turn, state: str) -> None:
        log.info("task %d is %s after %.1f s", turn.claim.task, state, time.monotonic() - turn.began)

    def _record(self, claim: Claim, error: Exception) -> None:
        with self._database.writing() as session:
            if isinstance(error, Stopped) or (isinstance(error, WorkerLost) and self._stopping.is_set()):
                queue.give_back(session, claim)
                log.info("task %d is stopped", claim.task)
            elif isinstance(error, WorkerLost):
                queue.lose(session, claim, str(error))
            elif isinstance(error, CappError):
                queue.fail(
                    session, claim, str(error), {"difference": error.difference} if isinstance(error, Conflict) else {}
                )
                log.warning("task %d has failed: %r", claim.task, str(error))
            else:
                queue.fail(session, claim, f"a fault in capp, not in your input ({type(error).__name__}); see its log")
                log.error("task %d has failed", claim.task, exc_info=error)

    def _watch(self, turn: _Turn) -> Watch:
        told, looked = ("", ""), time.monotonic()

        def watch(stage: str, worker: str) -> bool:
            nonlocal told, looked
            is_wanted = True
            # A database that is away for a moment is no reason to throw the work away.
            with suppress(SQLAlchemyError):
                if (stage, worker) != told:
                    with self._database.writing() as session:
                        told, is_wanted = (stage, worker), queue.report(session, turn.claim, stage, worker)
                elif time.monotonic() > looked + _LOOK_EVERY_S:
                    with self._database.reading() as session:
                        looked, is_wanted = time.monotonic(), queue.is_held(session, turn.claim)
            return is_wanted and not self._stopping.is_set()

        return watch
