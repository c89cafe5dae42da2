"""Independent jobs, shared out among the cores. Their results do not depend on who does them."""

from __future__ import annotations

import mmap
import multiprocessing
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from capp.cores import QUICKEST_START, end_with_parent, usable_cores

Result = TypeVar("Result")

_MOST_HELPERS = 3
# A fork can inherit a lock that one of the kernels' threads held, and hang. It is given up after so many seconds,
# and so many times what this process has spent on its own share.
_PATIENCE_S, _PATIENCE_IN_SHARES = 2.0, 10

_may_fork = ContextVar("may_fork", default=False)


@contextmanager
def on_all_cores() -> Iterator[None]:
    """Only capp's own processes ask for this. A user's program may have threads that a fork would harm."""
    before = _may_fork.set(QUICKEST_START == "fork" and not multiprocessing.current_process().daemon)
    try:
        yield
    finally:
        _may_fork.reset(before)


def shared_out(jobs: Sequence[Callable[[], Result]]) -> list[Result]:
    """The results, which must be plain values. The jobs are begun in this order, so the longest should come first.

    A job on which a helper fails is done again here, where its error can be told.
    """
    helpers = min(usable_cores() - 1, len(jobs) - 1, _MOST_HELPERS) if _may_fork.get() else 0
    results: dict[int, Result] = {}
    if helpers > 0:
        with mmap.mmap(-1, len(jobs)) as taken, ExitStack() as stack:
            lines = []
            with suppress(OSError):  # With no room for another process, this one does the work.
                lines += [stack.enter_context(_helper(jobs, taken)) for _ in range(helpers)]
            began = time.monotonic()
            results |= _done_in_turn(jobs, taken)
            patience_s = _PATIENCE_S + _PATIENCE_IN_SHARES * (time.monotonic() - began)
            while len(results) < len(jobs) and lines and (ready := wait(lines, patience_s)):
                for line in [line for line in lines if line in ready]:
                    try:
                        results.update([line.recv()])
                    except (EOFError, OSError):
                        lines.remove(line)
    return [results[number] if number in results else job() for number, job in enumerate(jobs)]


def _done_in_turn(jobs: Sequence[Callable[[], Result]], taken: mmap.mmap) -> Iterator[tuple[int, Result]]:
    """There is no lock: if two take one job at the same moment, it is only done twice."""
    for number, job in enumerate(jobs):
        if not taken[number]:
            taken[number] = 1
            yield number, job()


@contextmanager
def _helper(jobs: Sequence[Callable[[], object]], taken: mmap.mmap) -> Iterator[Connection]:
    context: Any = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)

    def help_out() -> None:
        _may_fork.set(False)
        with suppress(Exception, KeyboardInterrupt):
            end_with_parent()
            for outcome in _done_in_turn(jobs, taken):
                theirs.send(outcome)

    process = context.Process(target=help_out)
    with ours:
        with theirs:
            process.start()
        try:
            yield ours
        finally:
            # It is not waited for, as freeing its memory takes a while. The next start of a process clears it away.
            process.kill()
