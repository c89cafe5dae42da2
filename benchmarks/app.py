"""Times planning again in the app against a first `capp plan`: python -m benchmarks.app [PART...]

Both write the whole plan folder, with STEP. The app shows the report first and writes the files for CAM after it, so
it has two times from the request: until the report has been fetched, and until those files are there too. Processor
time counts every process up to the second, and depends less than the clock on what else the computer is doing.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory

import psutil

from tests.server.support import EXAMPLES, Client, Server

_SETTLED_S = 0.5


def processor_seconds(root: psutil.Process) -> float:
    """Of a process and all below it, with those that have ended."""
    total = 0.0
    for process in (root, *root.children(recursive=True)):
        try:
            total += sum(process.cpu_times()[:4])
        except psutil.NoSuchProcess:
            return processor_seconds(root)
    return total


def timed(work: Callable[[], object], root: psutil.Process) -> tuple[float, float]:
    """On the clock, and of the processor."""
    spent, began = processor_seconds(root), time.monotonic()
    work()
    seconds = time.monotonic() - began
    time.sleep(_SETTLED_S)
    return seconds, processor_seconds(root) - spent


def first_plan(part: Path) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "capp", "plan", str(part), "-o", f"{folder}/plan"]
        environment = os.environ | {"CAPP_CACHE": f"{folder}/cache"}
        return timed(lambda: Popen(command, env=environment, stdout=DEVNULL, stderr=DEVNULL).wait(), psutil.Process())


def plan_again(client: Client, plan: int, change: dict[str, object], server: psutil.Process) -> tuple[float, ...]:
    """On the clock until the report and until the files for CAM, and of the processor."""
    to_report = 0.0

    def work() -> None:
        nonlocal to_report
        began = time.monotonic()
        task = f"/api/tasks/{client.done(f'plans/{plan}/again', **change)['id']}"
        client.get(f"{task}/pages/report.html").raise_for_status()
        to_report = time.monotonic() - began
        client.get(f"{task}/files/blank.step").raise_for_status()

    to_files, spent = timed(work, server)
    return to_report, to_files, spent


def main() -> None:
    parts = list(map(Path, sys.argv[1:])) or [
        EXAMPLES / name for name in ("boss_block.yaml", "bracket.step", "shaft.step")
    ]
    firsts = {part: first_plan(part) for part in parts}
    print(f"{'':34}" + "".join(f"{title:>14}{'share':>7}" for title in ("report, s", "CAM files, s", "processor, s")))
    with TemporaryDirectory() as folder:
        server = Server(Path(folder))
        try:
            for part, first in firsts.items():
                client = server.client()
                plan = client.done(f"parts/{client.stored('parts', part.name, part.read_bytes())['id']}/plans")["id"]
                features = json.loads(client.get(f"/api/tasks/{plan}/files/plan.json").content)["features"]
                holes = [each["id"] for each in features if "hole" in each["name"] and "diameter" in each["parameters"]]
                changes: dict[str, dict[str, object]] = {"another quantity": {"quantity": 2}}
                changes |= (
                    {"a fit on a hole": {"add": {"requirements": [{"select": holes[0], "fit": "H7"}]}}} if holes else {}
                )
                wholes = first[0], *first
                print(f"{part.name + ', first plan':34}" + "".join(f"{whole:14.2f}{'':7}" for whole in wholes))
                for name, change in changes.items():
                    times = zip(
                        plan_again(client, plan, change, psutil.Process(server.process.pid)), wholes, strict=True
                    )
                    print(f"  {name:32}" + "".join(f"{each:14.2f}{each / whole:7.0%}" for each, whole in times))
        finally:
            server.close()


if __name__ == "__main__":
    main()
