"""The process that hands solids to workers. It loads the kernel and forks them, so that the kernel is loaded once.

It may be told of solids before they are wanted. It has those built on all cores but one, the newest first.
"""

from __future__ import annotations

import gc
import multiprocessing
import pickle
import signal
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import TYPE_CHECKING, Any, Literal

from capp.cores import end_with_parent
from capp.errors import CappError
from capp.geometry.cad.kernel import load_kernel

if TYPE_CHECKING:
    from capp.geometry.exact.entities import Body
    from capp.geometry.part import Part
    from capp.geometry.sourced import SourcedMesh

    # None if the kernel crashed.
    Outcome = Body | Literal["fault"] | None

_MOST_WORKERS = 4
FAULT: Literal["fault"] = "fault"
_USED_BY_WORKERS = ("capp.geometry.exact.original", "capp.geometry.exact.closing", "scipy.linalg")


@dataclass(frozen=True)
class Order:
    """A pickled mesh without its sources, or none for a part, which is its own one source.

    Sources go by their keys. `sources` has the pickles of those that the receiver has not had yet.
    """

    key: str
    size: int
    mesh: bytes | None
    needs: tuple[str, ...]
    sources: dict[str, bytes]


def built(job: SourcedMesh | Part) -> Body:
    load_kernel()
    from capp.geometry.exact.original import original
    from capp.geometry.exact.rebuild import rebuilt
    from capp.geometry.part import Part

    return original(job) if isinstance(job, Part) else rebuilt(job)


def serve(line: Connection, cores: int, start: str) -> None:
    """Takes orders, and lists of the keys that are wanted. It answers each list with the outcomes."""
    _follow_parent()
    with suppress(OSError, EOFError, CappError):
        if start == "fork":
            load_kernel()
            for name in _USED_BY_WORKERS:
                import_module(name)
        # A collection would otherwise walk, and so copy, all that a worker inherits.
        gc.freeze()
        _Foreman(line, min(cores, _MOST_WORKERS), multiprocessing.get_context(start)).run()


@dataclass(eq=False)
class _Worker:
    process: Any
    line: Connection
    has: set[str] = field(default_factory=set)
    key: str | None = None


@dataclass(eq=False)
class _Foreman:
    line: Connection
    most_workers: int
    context: Any
    workers: list[_Worker] = field(default_factory=list)
    sources: dict[str, bytes] = field(default_factory=dict)
    waiting: dict[str, Order] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    wanted: list[str] | None = None

    def run(self) -> None:
        while True:
            ready = wait([self.line, *(worker.line for worker in self.workers if worker.key)])
            for worker in [worker for worker in self.workers if worker.line in ready]:
                self._collect(worker)
            while self.line.poll():
                self._take(self.line.recv())
            if self.wanted is not None and all(key in self.outcomes for key in self.wanted):
                self.line.send([self.outcomes[key] for key in self.wanted])
                self.wanted = None
            self._hand_out()

    def _take(self, message: Order | list[str]) -> None:
        if isinstance(message, Order):
            self.sources |= message.sources
            if message.key not in self.outcomes and all(worker.key != message.key for worker in self.workers):
                self.waiting[message.key] = message
            return
        self.wanted = message
        # The largest is last, and goes out first, so that the workers finish together.
        orders = sorted((self.waiting[key] for key in message if key in self.waiting), key=lambda order: order.size)
        self.waiting = {order.key: order for order in orders}
        for worker in [worker for worker in self.workers if worker.key and worker.key not in message]:
            self._dismiss(worker)

    def _hand_out(self) -> None:
        most = self.most_workers if self.wanted is not None else max(self.most_workers - 1, 1)
        while self.waiting and sum(bool(worker.key) for worker in self.workers) < most:
            worker = next((worker for worker in self.workers if not worker.key), None) or self._hired()
            _, order = self.waiting.popitem()
            worker.key = order.key
            news = {key: self.sources[key] for key in order.needs if key not in worker.has}
            worker.has.update(news)
            with suppress(OSError):  # That it has died shows when its answer is awaited.
                worker.line.send(replace(order, sources=news))

    def _collect(self, worker: _Worker) -> None:
        key, worker.key = worker.key, None
        assert key
        try:
            self.outcomes[key] = worker.line.recv()
        except (OSError, EOFError):
            self.outcomes[key] = None
            self._dismiss(worker)

    def _hired(self) -> _Worker:
        ours, theirs = self.context.Pipe()
        process = self.context.Process(target=_work, args=(theirs,))
        with theirs:
            process.start()
        self.workers.append(_Worker(process, ours))
        return self.workers[-1]

    def _dismiss(self, worker: _Worker) -> None:
        worker.process.kill()
        worker.process.join()
        worker.line.close()
        self.workers.remove(worker)


def _work(line: Connection) -> None:
    """It keeps the sources, so that each is fitted once."""
    _follow_parent()
    gc.set_threshold(100_000)
    sources: dict[str, Any] = {}
    with suppress(OSError, EOFError):
        while True:
            order: Order = line.recv()
            sources |= {key: pickle.loads(content) for key, content in order.sources.items()}
            needed = tuple(sources[key] for key in order.needs)
            outcome: Outcome = FAULT
            # Such work is done again by whoever wants it, where its error can be told.
            with suppress(Exception):
                outcome = built(replace(pickle.loads(order.mesh), sources=needed) if order.mesh else needed[0])
            line.send(outcome)


def _follow_parent() -> None:
    """The parent answers Ctrl-C, and this process ends with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
