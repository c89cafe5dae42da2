"""Time and peak memory of whole processes over a folder of parts, against a floor and a peer.

    python benchmarks/speed.py FOLDER [--peer PYTHON] [--stages]

The floor only imports the kernel, reads the file and meshes it. PYTHON is an interpreter with quiddity==0.3.11
installed, which only recognises features. Needs a system with `os.wait4`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

FLOOR = """
import sys
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.STEPControl import STEPControl_Reader
reader = STEPControl_Reader()
reader.ReadFile(sys.argv[1])
reader.TransferRoots()
BRepMesh_IncrementalMesh(reader.OneShape(), 0.01, False, 0.35, False)
"""
PEER = """
import sys
import quiddity
quiddity.build_recognition_result(quiddity.import_step_geometry(sys.argv[1]))
"""


def measured(command, environment):
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        return float("nan"), 0.0
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def whole_processes(part, peer):
    with tempfile.TemporaryDirectory() as scratch:
        capp = [sys.executable, "-m", "capp"]
        plan = [*capp, "plan", part, "-o", Path(scratch, "plan")]
        runs = {
            "floor": [sys.executable, "-c", FLOOR, part],
            "features": [*capp, "features", part, "--json"],
            "no-step": [*plan, "--no-step"],
            "step": plan,
        } | ({"peer": [peer, "-c", PEER, part]} if peer else {})
        return {name: measured(command, os.environ) for name, command in runs.items()}


def stages(part):
    import capp

    seconds = {}

    def timed(stage, *arguments, **options):
        start = time.perf_counter()
        result = stage(*arguments, **options)
        seconds[stage.__name__] = time.perf_counter() - start
        return result

    brief = timed(capp.prepare, part)
    tree, removal = timed(capp.build_tree, brief), timed(capp.find_removal, brief)
    options = timed(capp.find_options, removal, brief)
    plan = timed(capp.finish_plan, timed(capp.optimise, options, removal, tree, brief), options, tree, brief)
    with tempfile.TemporaryDirectory() as scratch:
        timed(capp.write_plan, plan, scratch)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer")
    parser.add_argument("--stages", action="store_true", help="time each stage, in this process")
    arguments = parser.parse_args()
    rows = []
    for part in sorted(arguments.folder.rglob("*.st*p")):
        if arguments.stages:
            rows.append(stages(part))
            print(part.stem, *(f"{name} {seconds:.2f} s" for name, seconds in rows[-1].items()), sep=", ", flush=True)
            continue
        runs = whole_processes(part, arguments.peer)
        print(part.stem, *(f"{name} {s:.1f} s {mb:.0f} MB" for name, (s, mb) in runs.items()), sep=", ", flush=True)
        rows.append({f"{name} / floor": seconds / runs["floor"][0] for name, (seconds, _) in runs.items()})
        rows[-1] |= {"floor, s": runs["floor"][0], "peak, MB": max(megabytes for _, megabytes in runs.values())}
    for name in rows[0] if rows else ():
        values = [row[name] for row in rows if row[name] == row[name]]
        print(f"{name}: median {median(values):.2f}, most {max(values):.2f}, of {len(values)} that ran")


if __name__ == "__main__":
    main()
