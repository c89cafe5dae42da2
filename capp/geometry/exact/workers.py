"""Builds bodies in other processes: on every core, and where a crash of the kernel costs only one body.

A foreman process loads the kernel and forks the workers, so that it is loaded once, and never by the planner.
"""

from __future__ import annotations

import gc
import multiprocessing
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from capp.cores import QUICKEST_START, end_with_parent, usable_cores
from capp.errors import CappError
from capp.geometry.cad.kernel import load_kernel
from capp.geometry.exact.entities import Body
from capp.geometry.part import Part
from capp.geometry.sourced import SourcedMesh

Job = SourcedMesh | Part

_TRIANGLES_WORTH_A_PROCESS = 5000
_MOST_WORKERS = 4

# The line to a foreman that was started ahead and has no work yet.
_waiting: list[Connection] = []
# In a worker, all the jobs. They share their sources, so each source is fitted once.
_jobs: list[Job] = []


@contextmanager
def kernel_ahead() -> Iterator[None]:
    """Loads the kernel on another core, for the first `building` inside this block."""
    with _foreman() as line:
        _waiting[:] = [line] if line else []
        try:
            yield
        finally:
            _waiting.clear()


@contextmanager
def building(jobs: Sequence[Job]) -> Iterator[Callable[[], list[Body | None]]]:
    """Gives a function that waits for the bodies. It has None for a job on which the kernel crashed."""
    with ExitStack() as stack:
        line = _waiting.pop() if _waiting and jobs else None
        if line is None and sum(map(_size, jobs)) >= _TRIANGLES_WORTH_A_PROCESS:
            line = stack.enter_context(_foreman())
        if line:
            # The line takes nothing until the kernel is loaded, and the caller has other work.
            threading.Thread(target=_send, args=(line, pickle.dumps(jobs)), daemon=True).start()

        def wait() -> list[Body | None]:
            if line:
                # Work that fails there is done again here, where its error can be told.
                with suppress(OSError, EOFError):
                    return list(line.recv())
            return list(map(_built, jobs))

        yield wait


def _send(line: Connection, content: bytes) -> None:
    with suppress(OSError):
        line.send_bytes(content)


def _built(job: Job) -> Body:
    load_kernel()
    from capp.geometry.exact.original import original
    from capp.geometry.exact.rebuild import rebuilt

    return original(job) if isinstance(job, Part) else rebuilt(job)


def _size(job: Job) -> int:
    return len(job.mesh.triangles)


def _cores_for_workers() -> int:
    """One in another pool's worker; and in a user's own script if there is no fork, as a spawn would run it again."""
    would_run_again = QUICKEST_START == "spawn" and not multiprocessing.parent_process()
    return 1 if multiprocessing.current_process().daemon or would_run_again else usable_cores()


@contextmanager
def _foreman() -> Iterator[Connection | None]:
    """The line to a new foreman, or None where the work must be done in this process."""
    if (cores := _cores_for_workers()) < 2:
        yield None
        return
    context: Any = multiprocessing.get_context(QUICKEST_START)
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, min(cores, _MOST_WORKERS), QUICKEST_START))
    with suppress(OSError), theirs:
        process.start()
    try:
        yield ours if process.pid else None
    finally:
        if process.pid:
            process.kill()
            process.join()


def _serve(line: Connection, workers: int, start: str) -> None:
    _follow_parent()
    with suppress(OSError, EOFError, CappError, _JobFailed):
        load_kernel()
        import capp.geometry.exact.original  # noqa: F401 (so that the workers inherit it)

        jobs = line.recv()
        bodies = _in_workers(jobs, workers, start)
        line.send([body or _in_workers([job], 1, start)[0] for job, body in zip(jobs, bodies, strict=True)])


class _JobFailed(Exception):
    """A job raised an error, rather than crashed."""


def _in_workers(jobs: list[Job], workers: int, start: str) -> list[Body | None]:
    """None for each job that was not finished because a worker died."""
    bodies: list[Body | None] = [None] * len(jobs)
    # The largest go first, so that the workers finish together.
    order = sorted(range(len(jobs)), key=lambda number: -_size(jobs[number]))
    context = multiprocessing.get_context(start)
    with suppress(BrokenExecutor), ProcessPoolExecutor(min(workers, len(jobs)), context, _take, (jobs,)) as pool:
        for number, future in [(number, pool.submit(_built_by_number, number)) for number in order]:
            if (error := future.exception()) is None:
                bodies[number] = future.result()
            elif not isinstance(error, BrokenExecutor):
                raise _JobFailed
    return bodies


def _take(jobs: list[Job]) -> None:
    _follow_parent()
    # A collection would otherwise walk, and so copy, all of the parent's objects.
    gc.freeze()
    gc.set_threshold(100_000)
    _jobs[:] = jobs


def _built_by_number(number: int) -> Body:
    return _built(_jobs[number])


def _follow_parent() -> None:
    """The parent answers Ctrl-C, and this process ends with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
