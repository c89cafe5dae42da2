"""Runs orders on a Dask cluster. There too, each has a process of its own and the time limit."""

from __future__ import annotations

import json
import multiprocessing
import time
import uuid
import warnings
from concurrent.futures import CancelledError
from contextlib import closing, suppress

from capp.errors import CappError, InputError
from capp.files.digests import program_digest
from capp.server.work.orders import Early, Order, Outcome, Stopped, Watch, WorkerLost, unwatched
from capp.server.work.processes import LocalWorkers

_CONNECT_S = 15
_WATCH_EVERY_S = 0.25


class ClusterWorkers:
    def __init__(self, address: str, limit_s: float):
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs capp's extra `cluster`: run `pip install distributed`") from None
        # The part's file is the bulk of an order by design.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._limit_s = limit_s

    @property
    def threads(self) -> int:
        return sum(self._client.nthreads().values())

    def run(self, order: Order, watch: Watch = unwatched, early: Early | None = None) -> Outcome:
        from distributed import Event, KilledWorker, Queue

        key, client = f"capp-{uuid.uuid4().hex}", self._client
        try:
            messages, news = Queue(key, client), ("Waiting for a worker of the cluster", "")
            future = client.submit(_run_here, order, self._limit_s, program_digest(), key, key=key, pure=False)
            with closing(messages):
                while not future.done():
                    for kind, *content in messages.get(batch=True):
                        if kind == "stage":
                            news = content[0], content[1]
                        elif early:
                            early(Outcome(json.loads(content[0]), content[1]))
                    if not watch(*news):
                        Event(key, client).set()
                        future.cancel()
                        raise Stopped("the work was stopped")
                    time.sleep(_WATCH_EVERY_S)
            return future.result()
        except (KilledWorker, CancelledError, OSError, ImportError) as error:
            raise WorkerLost(f"{order.subject}: the cluster lost the work ({error!r:.200})") from None

    def close(self) -> None:
        self._client.close()


def _run_here(order: Order, limit_s: float, program: str, key: str) -> Outcome:
    from distributed import Event, Queue, get_client

    if program != program_digest():
        raise CappError("the cluster's worker has another version of capp; install the same one everywhere")
    # A cluster's worker is marked as a daemon, which may start no process. Ours end with it all the same.
    multiprocessing.current_process().daemon = False
    client = get_client()
    messages, stop, told = Queue(key, client), Event(key, client), set()

    def watch(stage: str, worker: str) -> bool:
        if stage not in told:
            told.add(stage)
            messages.put(("stage", stage, worker))
        return not stop.is_set()

    def early(outcome: Outcome) -> None:
        # As JSON, since the queue would turn the result's lists into tuples.
        messages.put(("early", json.dumps(outcome.result), dict(outcome.files)))

    try:
        with closing(LocalWorkers(limit_s)) as workers:
            return workers.run(order, watch, early)
    finally:
        with suppress(OSError):
            stop.clear()
            messages.close()
