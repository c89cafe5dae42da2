"""Runs each order in a process of its own, which has loaded the planner before the order arrives."""

from __future__ import annotations

import multiprocessing
import os
import shutil
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from capp.batch.isolation import TimedOut, started
from capp.cores import StartMethod
from capp.errors import CappError, InputError
from capp.server.work.confinement import confine_to
from capp.server.work.orders import Early, Order, Outcome, Stopped, Watch, WorkerLost, unwatched

_WARMING = "capp.server.work.warming"
_WATCH_EVERY_S = 0.2
# The fork server listens on a socket in the temporary folder, and a socket's path may have about 100 bytes.
_LONGEST_TEMPORARY_FOLDER = 60


class LocalWorkers:
    """`spares` processes wait for orders. Each works in a temporary folder of its own, which has the `owner`'s name."""

    def __init__(self, limit_s: float, owner: str = "", spares: int = 0):
        prefix = f"capp-{owner}-"
        # An owner that was killed has left its folders.
        for left in Path(gettempdir()).glob(f"{prefix}*") if owner else ():
            shutil.rmtree(left, ignore_errors=True)
        self._start = partial(_Worker, limit_s, prefix, _start_method())
        self._starter, self._lock = ThreadPoolExecutor(1, "capp-starter"), threading.Lock()
        self._spares = [self._starter.submit(self._start) for _ in range(spares)]
        self._closing = False

    def run(self, order: Order, watch: Watch = unwatched, early: Early | None = None) -> Outcome:
        with self._lock:
            if self._closing:
                raise Stopped("the server is stopping")
            self._spares.append(self._starter.submit(self._start))
            coming = self._spares.pop(0)
        worker = coming.result()
        with worker.resources:
            if worker.is_dead:
                return self.run(order, watch, early)
            return worker.run(order, lambda stage, name: not self._closing and watch(stage, name), early)

    def close(self) -> None:
        with self._lock:
            self._closing = True
        self._starter.shutdown(cancel_futures=True)
        for spare in self._spares:
            if not spare.cancelled() and not spare.exception():
                spare.result().resources.close()


class _Worker:
    """A process that serves one order."""

    def __init__(self, limit_s: float, prefix: str, method: StartMethod):
        with ExitStack() as stack:
            folder = stack.enter_context(TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True))
            self._folder = Path(folder).resolve()
            self._line, theirs = multiprocessing.Pipe()
            stack.enter_context(self._line)
            self._waiter = stack.enter_context(ThreadPoolExecutor(1, "capp-waiter"))
            with theirs:
                work = partial(_serve, theirs, self._folder)
                self._result = stack.enter_context(started(work, "", limit_s, method, interrupted=False))
            self._stage, self._name, self._has_ended = "Starting", "", False
            self._is_broken = False
            self._early: Outcome | None = None
            self._listen(until_named=True)
            self.resources = stack.pop_all()

    @property
    def is_dead(self) -> bool:
        """Whether it was killed while it waited. One that never came up is left to tell why."""
        self._listen()
        return self._is_broken and bool(self._name)

    def run(self, order: Order, watch: Watch, early: Early | None) -> Outcome:
        with suppress(OSError):
            self._line.send(order)
        answer = self._waiter.submit(self._result)
        while True:
            if not watch(self._stage, self._name):
                raise Stopped("the work was stopped")
            self._listen(for_s=_WATCH_EVERY_S)
            if early and self._early:
                early(self._early)
            self._early = None
            if wait([answer], _WATCH_EVERY_S if self._has_ended or self._is_broken else 0).done:
                break
        try:
            return answer.result()
        except InputError as error:
            file = error.file and Path(error.file).name
            raise InputError(self._without_folder(error.cause), file, error.place) from None
        except CappError as error:
            self._listen()
            is_lost = self._name and not self._has_ended and not isinstance(error, TimedOut)
            message = f"{order.subject}: {self._without_folder(str(error)).removeprefix(': ')}"
            raise (WorkerLost if is_lost else CappError)(message) from None

    def _listen(self, until_named: bool = False, for_s: float = 0.0) -> None:
        """An outcome or the end of the work cuts the time short."""
        deadline = time.monotonic() + for_s
        try:
            while (until_named and not self._name) or self._line.poll(max(deadline - time.monotonic(), 0)):
                match self._line.recv():
                    case "name", name:
                        self._name = name
                    case "stage", stage:
                        self._stage = stage
                    case "early", outcome:
                        self._early = outcome
                        return
                    case _:
                        self._has_ended = True
                        return
        except (EOFError, OSError):
            self._is_broken = True

    def _without_folder(self, message: str) -> str:
        return message.replace(f"{self._folder}{os.sep}", "")


def _start_method() -> StartMethod:
    """A fork server loads the planner once for all workers. Without it, each spare loads its own."""
    if sys.platform != "linux" or len(gettempdir().encode()) >= _LONGEST_TEMPORARY_FOLDER:
        return "spawn"
    multiprocessing.set_forkserver_preload([__name__, _WARMING])
    return "forkserver"


def _serve(line: Connection, folder: Path) -> Outcome:
    import_module(_WARMING)
    line.send(("name", f"{socket.gethostname()}:{os.getpid()}"))
    try:
        order: Order = line.recv()
    except EOFError:
        raise SystemExit from None  # The server is gone.
    try:
        for name, content in order.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        confine_to(folder)
        module, _, function = order.function.partition(".")
        work = getattr(import_module(f"{__package__}.{module}"), function)
        outcome: Outcome = work(lambda stage: line.send(("stage", stage)), **order.arguments)
        if outcome.rest is None:
            return outcome
        line.send(("early", replace(outcome, rest=None)))
        return Outcome(outcome.result, outcome.rest())
    finally:
        # An interrupted worker has not ended its work: like a killed one, it is lost.
        if not isinstance(sys.exception(), KeyboardInterrupt):
            line.send(("ended", ""))
