"""Times planning again in the app against a first `capp plan`: python -m benchmarks.app [PART...] [--repeats N]

The app shows the report first and writes the files for CAM after it. The time until the report has been fetched is
compared with a first plan with --no-step, and the time until those files are there too with a first plan with STEP.
Processor time counts every process up to the second, and depends less than the clock on what else the computer is
doing. Each repeat has a new server with an empty cache. The figures are the medians of the repeats.
"""

from __future__ import annotations

import argparse
import json
import os
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median
from subprocess import DEVNULL, run
from tempfile import TemporaryDirectory

import psutil

from benchmarks.processes import CAPP, compile_as_installed
from tests.server.support import EXAMPLES, Client, Server

_SETTLED_S = 0.5
_EXAMPLES = ("boss_block.yaml", "bracket.step", "shaft.step")
_FIRST = "first plan"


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


def first_plan(part: Path, *options: str) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        command = [*CAPP, "plan", str(part), "-o", f"{folder}/plan", *options]
        environment = os.environ | {"CAPP_CACHE": f"{folder}/cache"}
        return timed(
            lambda: run(command, env=environment, stdout=DEVNULL, stderr=DEVNULL, check=True), psutil.Process()
        )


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


def times_of(part: Path, server: Server) -> dict[str, tuple[float, ...]]:
    """Of the first plan, and then of each change."""
    client = server.client()
    plan = client.done(f"parts/{client.stored('parts', part.name, part.read_bytes())['id']}/plans")["id"]
    features = json.loads(client.get(f"/api/tasks/{plan}/files/plan.json").content)["features"]
    holes = [each["id"] for each in features if "hole" in each["name"] and "diameter" in each["parameters"]]
    changes: dict[str, dict[str, object]] = {"another quantity": {"quantity": 2}}
    changes |= {"a fit on a hole": {"add": {"requirements": [{"select": holes[0], "fit": "H7"}]}}} if holes else {}
    times = {_FIRST: (first_plan(part, "--no-step")[0], *first_plan(part))}
    process = psutil.Process(server.process.pid)
    return times | {name: plan_again(client, plan, change, process) for name, change in changes.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", type=Path, nargs="*", default=[EXAMPLES / name for name in _EXAMPLES])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    compile_as_installed()
    repeats = defaultdict(list)
    for _ in range(arguments.repeats):
        with TemporaryDirectory() as folder, closing(Server(Path(folder))) as server:
            for part in arguments.parts:
                for name, times in times_of(part, server).items():
                    repeats[part, name].append(times)
    medians = {key: [*map(median, zip(*times, strict=True))] for key, times in repeats.items()}
    print(f"{'':34}" + "".join(f"{title:>14}{'share':>7}" for title in ("report, s", "CAM files, s", "processor, s")))
    for (part, name), times in medians.items():
        if name == _FIRST:
            print(f"{part.name[:22] + ', ' + name:34}" + "".join(f"{each:14.2f}{'':7}" for each in times))
        else:
            pairs = zip(times, medians[part, _FIRST], strict=True)
            print(f"  {name:32}" + "".join(f"{each:14.2f}{each / whole:7.0%}" for each, whole in pairs))


if __name__ == "__main__":
    main()
