"""Many clients submit plans while a worker and then the server are killed. The benchmark runs this at full size."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import httpx

from tests.server.support import PLATE


@dataclass
class Load:
    """`plans` are all that the part has in the end, and `submitted` the id that each quantity was given."""

    submitted: dict = field(default_factory=dict)
    plans: list = field(default_factory=list)
    killed: list = field(default_factory=list)
    page_seconds: list = field(default_factory=list)
    page_faults: list = field(default_factory=list)

    @property
    def faults(self):
        done = {plan["quantity"]: plan["id"] for plan in self.plans if plan["state"] == "done"}
        attempts = {plan["id"]: plan["attempts"] for plan in self.plans}
        found = [f"the plan for {n} pieces is lost" for n, plan in self.submitted.items() if done.get(n) != plan]
        found += [f"{len(self.plans)} plans for {len(self.submitted)} requests"] * (
            len(self.plans) != len(self.submitted)
        )
        found += [f"plan {plan['id']} has no files for CAM" for plan in self.plans if plan["cam_files"]]
        found += [f"plan {plan} was not done again" for plan in self.killed if attempts[plan] < 2]
        return found + self.page_faults


def run_load(server, clients, plans):
    load, is_up, ended = Load(), threading.Event(), threading.Event()
    is_up.set()
    with server.client() as client, ThreadPoolExecutor(clients + 1) as threads:
        part = client.stored("parts", "loaded.yaml", PLATE)["id"]

        def submit(quantities):
            with server.client() as own:
                for quantity in quantities:
                    request = {
                        "json": {"quantity": quantity},
                        "headers": {"Idempotency-Key": f"{part}-{quantity}"},
                    }
                    plan = _insisting(own.ok, "POST", f"parts/{part}/plans", **request)
                    # As a client does that has lost the answer.
                    load.submitted[quantity] = _insisting(own.ok, "POST", f"parts/{part}/plans", **request)["id"]
                    while _insisting(own.read, f"plans/{plan['id']}")["state"] in ("queued", "running"):
                        time.sleep(0.05 * clients)

        def browse():
            with server.client() as own:
                while not ended.wait(0.3):
                    for path in ("/", "/api/parts", "/api/tasks?limit=20"):
                        was_up, began = is_up.is_set(), time.monotonic()
                        try:
                            own.get(path).raise_for_status()
                            load.page_seconds += [time.monotonic() - began] * was_up
                        except httpx.HTTPError as error:
                            load.page_faults += [f"{path}: {error!r}"] * (was_up and is_up.is_set())

        browsing = threads.submit(browse)
        try:
            submitting = [threads.submit(submit, range(first + 1, plans + 1, clients)) for first in range(clients)]
            load.killed.append(victim := _frozen_task(client, part))
            os.kill(_worker_of(client.read(f"tasks/{victim}")), signal.SIGKILL)
            client.until(f"tasks/{victim}", lambda task: task["attempts"] > 1)
            load.killed.append(victim := _frozen_task(client, part))
            orphan = _worker_of(client.read(f"tasks/{victim}"))
            is_up.clear()
            server.kill()
            os.kill(orphan, signal.SIGCONT)
            server.start()
            _insisting(client.read, "session")
            is_up.set()
            for each in submitting:
                each.result()
        finally:
            ended.set()
        browsing.result()
        tasks = [task for task in client.read("tasks", limit=1000) if (task["part"], task["kind"]) == (part, "plan")]
        for task in tasks:
            client.get(f"/api/tasks/{task['id']}/files/plan.json")  # This waits for its files for CAM.
        load.plans = [client.read(f"plans/{task['id']}") for task in tasks]
    return load


def _frozen_task(client, part):
    """One whose worker has been stopped in the middle of it, so that it cannot finish before it is killed."""

    def early(tasks):
        return [
            each
            for each in tasks
            if (each["part"], each["kind"]) == (part, "plan")
            and each["worker"]
            and each["stage"][:4] not in ("", "Veri", "Writ")
        ]

    task = early(client.until("tasks?limit=8", early))[-1]
    os.kill(_worker_of(task), signal.SIGSTOP)
    return task["id"]


def _worker_of(task):
    return int(task["worker"].rpartition(":")[2])


def _insisting(request, *arguments, **more):
    for _ in range(600):
        try:
            return request(*arguments, **more)
        except httpx.TransportError:
            time.sleep(0.2)
    raise TimeoutError("the server did not come back")
