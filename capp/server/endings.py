"""Lets a request wait for a task to end, without holding a thread."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from starlette.concurrency import run_in_threadpool

from capp.store import queue
from capp.store.database import Database

# Another server of the same database may end the task, and does not announce that here.
_LOOK_EVERY_S = 1.0


class Endings:
    def __init__(self, database: Database):
        self._database = database
        self._waiting: dict[Callable[[], object], int] = {}

    def announce(self, task: int) -> None:
        """From any thread, once the task's new state is committed."""
        for wake, awaited in self._waiting.copy().items():
            if awaited == task:
                with suppress(RuntimeError):  # The server is stopping, and its event loop has closed.
                    wake()

    async def wait_for(self, task: int, seconds: float) -> None:
        """Returns when the task has ended, or after so many seconds."""
        deadline, news = time.monotonic() + seconds, asyncio.Event()
        wake = partial(asyncio.get_running_loop().call_soon_threadsafe, news.set)
        self._waiting[wake] = task
        try:
            while (left := deadline - time.monotonic()) > 0 and await run_in_threadpool(self._is_open, task):
                with suppress(TimeoutError):
                    await asyncio.wait_for(news.wait(), min(left, _LOOK_EVERY_S))
                news.clear()
        finally:
            del self._waiting[wake]

    def _is_open(self, task: int) -> bool:
        with self._database.reading() as session:
            return queue.task_with_id(session, task).state in queue.OPEN_STATES
