"""Kills, cancelling, the time limit, the cluster, and the worker's own guard."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest
from distributed import LocalCluster

from capp.errors import CappError
from capp.server.work.cluster import ClusterWorkers
from capp.server.work.orders import Order
from tests.server.load import run_load
from tests.server.support import PLATE, Server

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these send POSIX signals")


def test_no_plan_is_lost_or_doubled_when_a_worker_and_then_the_server_are_killed(server):
    processes = psutil.Process(server.process.pid).children(recursive=True)
    load = run_load(server, clients=3, plans=4)
    assert load.faults == [] and len(load.submitted) == 4 and load.page_seconds
    left = psutil.wait_procs(processes, timeout=30)[1]
    assert [each for each in left if each.status() != psutil.STATUS_ZOMBIE] == []
    assert "is queued again" in (server.data / "server.log").read_text()


def test_cancelling_ends_a_worker_that_hangs(client):
    part = client.stored("parts", "cancelled.yaml", PLATE.replace("40, 30", "50, 30"))["id"]
    task = client.send_json(f"parts/{part}/plans")["id"]
    worker = psutil.Process(int(client.until(f"tasks/{task}", lambda now: now["worker"])["worker"].rpartition(":")[2]))
    worker.send_signal(signal.SIGSTOP)
    assert client.send_json(f"tasks/{task}/cancel")["state"] == "cancelled"
    worker.wait(60)
    assert client.read(f"parts/{part}")["plan"] is None


def test_the_files_for_cam_follow_the_report_even_if_their_worker_is_killed(client):
    part, widths = client.stored("parts", "followed.yaml", PLATE)["id"], iter(range(35, 50))

    def interrupted(interrupt):
        """A plan, and the task for its files. On a busy computer they may be written before we can interrupt."""
        for width in widths:
            plan = client.done(f"parts/{part}/plans", blank=f"50x{width}x15")
            if plan["cam_files"]:
                interrupt(plan)
                task = client.ended({"kind": "cam_files", "id": plan["cam_files"]})
                if (task["state"], task["attempts"]) != ("done", 1):
                    return plan["id"], task
        pytest.fail("the report never came before the files")

    def kill(plan):
        with suppress(ProcessLookupError):
            os.kill(int(plan["worker"].rpartition(":")[2]), signal.SIGKILL)

    plan, task = interrupted(kill)
    files = client.unzipped(f"plans/{plan}/files.zip")
    assert files[json.loads(files["plan.json"])["blank"]["step"]].startswith(b"ISO-10303-21")
    assert (task["attempts"], client.read(f"plans/{plan}")["cam_files"]) == (2, None)

    plan, task = interrupted(lambda plan: client.post(f"/api/tasks/{plan['cam_files']}/cancel"))
    refused = client.get(f"/api/plans/{plan}/files.zip")
    assert refused.status_code == 409 and "plan again" in refused.json()["error"]
    assert "drill ⌀6" in client.get(f"/api/tasks/{plan}/pages/report.html").text


def test_a_worker_opens_no_file_outside_its_folder(tmp_path):
    (inside := tmp_path / "inside").mkdir()
    for folder in (tmp_path, inside):
        (folder / "shop.yaml").write_text("name: x")
    script = (
        "from pathlib import Path; from capp.server.work.confinement import confine_to;"
        "from capp.files.text import read_text; import sys; confine_to(Path(sys.argv[1]));"
        "print(read_text(Path('shop.yaml'))); print(read_text(Path('../shop.yaml')))"
    )
    ran = subprocess.run([sys.executable, "-c", script, inside], capture_output=True, text=True)
    assert ran.stdout == "name: x\n" and "reads none of its own files" in ran.stderr


def test_a_server_with_a_scheduler_plans_on_the_cluster_within_the_time_limit(tmp_path):
    shop = Order("library_checks.check_shop", "shop.yaml", {"shop.yaml": b"name: Works"}, {"file": "shop.yaml"})
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        with closing(Server(tmp_path, "--scheduler", cluster.scheduler_address)) as server, server.client() as client:
            part = client.stored("parts", "plate.yaml", PLATE)["id"]
            plan = client.done(f"parts/{part}/plans")
            assert "blank.step" in client.unzipped(f"plans/{plan['id']}/files.zip")
            failed = client.ended(client.send_json(f"parts/{part}/plans", blank="5x5x5"))
            assert failed["state"] == "failed" and "blank" in failed["error"]
        assert cluster.workers[0].state.executed_count == 2
        with (
            closing(ClusterWorkers(cluster.scheduler_address, 0)) as workers,
            pytest.raises(CappError, match="time limit"),
        ):
            workers.run(shop)
