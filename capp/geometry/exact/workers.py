"""Builds bodies in other processes: on every core, and where a crash of the kernel costs only one body."""

from __future__ import annotations

import multiprocessing
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from capp.cores import QUICKEST_START, usable_cores
from capp.geometry.exact import foreman
from capp.geometry.exact.entities import Body
from capp.geometry.part import Part
from capp.geometry.sourced import SourcedMesh, source_key

Job = SourcedMesh | Part

_TRIANGLES_WORTH_A_PROCESS = 5000


class _Crew:
    """The planner's end of the line to a foreman."""

    def __init__(self, line: Connection):
        self._line = line
        self._ordered: set[str] = set()
        self._sources: set[str] = set()
        # The line takes nothing until the kernel is loaded, and the caller has other work.
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._send, daemon=True).start()

    def order(self, key: str, job: Job) -> None:
        if key in self._ordered:
            return
        sources = [job] if isinstance(job, Part) else job.sources
        needs = tuple(map(source_key, sources))
        news = {name: pickle.dumps(one) for name, one in zip(needs, sources, strict=True) if name not in self._sources}
        mesh = None if isinstance(job, Part) else pickle.dumps(replace(job, sources=()))
        self._outbox.put(pickle.dumps(foreman.Order(key, _size(job), mesh, needs, news)))
        self._ordered.add(key)
        self._sources.update(news)

    def ask_for(self, jobs: Mapping[str, Job]) -> None:
        for key, job in jobs.items():
            self.order(key, job)
        self._outbox.put(pickle.dumps(list(jobs)))

    def answer(self) -> list[Any] | None:
        """None if the foreman has gone."""
        with suppress(OSError, EOFError):
            return list(self._line.recv())
        return None

    def close(self) -> None:
        self._outbox.put(b"")

    def _send(self) -> None:
        with suppress(OSError):
            while content := self._outbox.get():
                self._line.send_bytes(content)


# The crew that was started ahead, until it is asked for bodies.
_ahead: list[_Crew] = []


@contextmanager
def working_ahead(line: Connection | None = None) -> Iterator[None]:
    """Has a foreman ready for the first `building` inside this block: the one at the end of the line, or a new one."""
    with _crew(line) as crew:
        _ahead[:] = [crew] if crew else []
        try:
            yield
        finally:
            _ahead.clear()


def is_working_ahead() -> bool:
    return bool(_ahead)


def order_ahead(key: str, job: Job) -> None:
    for crew in _ahead:
        crew.order(key, job)


@contextmanager
def building(jobs: Mapping[str, Job]) -> Iterator[Callable[[], list[Body | None]]]:
    """Gives a function that waits for the bodies. It has None for a job on which the kernel crashed."""
    with ExitStack() as stack:
        crew = _ahead.pop() if _ahead and jobs else None
        if crew is None and sum(map(_size, jobs.values())) >= _TRIANGLES_WORTH_A_PROCESS:
            crew = stack.enter_context(_crew())
        if crew:
            crew.ask_for(jobs)

        def wait() -> list[Body | None]:
            outcomes = (crew and crew.answer()) or [foreman.FAULT] * len(jobs)
            return [
                foreman.built(job) if outcome == foreman.FAULT else outcome
                for job, outcome in zip(jobs.values(), outcomes, strict=True)
            ]

        yield wait


def _size(job: Job) -> int:
    return len(job.mesh.triangles)


def _cores_for_workers() -> int:
    """One in another pool's worker; and in a user's own script if there is no fork, as a spawn would run it again."""
    would_run_again = QUICKEST_START == "spawn" and not multiprocessing.parent_process()
    return 1 if multiprocessing.current_process().daemon or would_run_again else usable_cores()


@contextmanager
def _crew(line: Connection | None = None) -> Iterator[_Crew | None]:
    """None where the work must be done in this process."""
    with ExitStack() as stack:
        line = line or stack.enter_context(_new_foreman())
        if crew := _Crew(line) if line else None:
            stack.callback(crew.close)
        yield crew


@contextmanager
def _new_foreman() -> Iterator[Connection | None]:
    if (cores := _cores_for_workers()) < 2:
        yield None
        return
    context: Any = multiprocessing.get_context(QUICKEST_START)
    ours, theirs = context.Pipe()
    process = context.Process(target=foreman.serve, args=(theirs, cores, QUICKEST_START))
    with suppress(OSError), theirs:
        process.start()
    try:
        yield ours if process.pid else None
    finally:
        if process.pid:
            process.kill()
            process.join()
