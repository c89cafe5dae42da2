"""What the routes work with."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from capp.cores import usable_cores
from capp.errors import InputError
from capp.server.data_folder import Identity, held, read_identity
from capp.server.dispatcher import Dispatcher
from capp.server.endings import Endings
from capp.server.settings import Settings
from capp.server.work.orders import Order, Outcome, WorkerLost, Workers
from capp.server.work.processes import LocalWorkers
from capp.store.accounts import all_accounts
from capp.store.database import Database
from capp.store.packaged import add_packaged

# Each worker may need a gigabyte.
_MOST_WORKERS_BY_DEFAULT = 4
# One for a check and one for the plan that follows it.
_SPARES = 2
_CHECKS_AT_ONCE = 3


@dataclass(frozen=True)
class Services:
    settings: Settings
    identity: Identity
    database: Database
    endings: Endings
    dispatcher: Dispatcher
    checkers: Workers
    room_for_checks: threading.Semaphore

    def check(self, order: Order) -> Outcome:
        """Checks do not wait behind the queue, as someone is waiting for them."""
        with self.room_for_checks:
            try:
                return self.checkers.run(order)
            except WorkerLost:
                return self.checkers.run(order)


@contextmanager
def running_services(settings: Settings) -> Iterator[Services]:
    with ExitStack() as stack:
        stack.enter_context(held(settings.data))
        database = stack.enter_context(closing(Database(settings.data, settings.database)))
        _refuse_without_admin(settings, database)
        identity = read_identity(settings.data) or Identity()
        limit_s = settings.time_limit_s or math.inf
        local = stack.enter_context(closing(LocalWorkers(limit_s, identity.id, _SPARES)))
        add_packaged(database)
        planners: Workers = local
        count = min(usable_cores(), _MOST_WORKERS_BY_DEFAULT)
        if settings.scheduler:
            from capp.server.work.cluster import ClusterWorkers

            planners = cluster = stack.enter_context(closing(ClusterWorkers(settings.scheduler, limit_s)))
            count = max(cluster.threads, count)
        endings = Endings(database)
        dispatcher = stack.enter_context(
            closing(Dispatcher(database, planners, endings, identity.id, settings.workers or count))
        )
        yield Services(settings, identity, database, endings, dispatcher, local, threading.Semaphore(_CHECKS_AT_ONCE))


def _refuse_without_admin(settings: Settings, database: Database) -> None:
    with database.reading() as session:
        has_admin = any(account.role == "admin" and not account.disabled for account in all_accounts(session))
    if settings.needs_accounts and not has_admin:
        raise InputError(
            "a server that others can reach needs accounts, and there is no admin yet; "
            "run `capp users add NAME --role admin` with the same --data or --database"
        )
