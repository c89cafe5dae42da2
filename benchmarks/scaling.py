"""What ten times the features cost in time and memory.

python -m benchmarks.scaling
"""

import math
import os
import sys
import tempfile
from pathlib import Path

from OCP.BRep import BRep_Builder
from OCP.TopoDS import TopoDS_Compound

from benchmarks.speed import measured
from tests.shapes import box, cut, cylinder, rounded_box, write_step


def hole(number, x, y):
    return cylinder(4, 10, (x + 4, y + 4, 0))


def pocket(number, x, y):
    depth = 2 + number % 7 * 0.5
    return rounded_box((9 + number % 5, 8 + number % 11 * 0.5, depth), 2, (x + 2, y + 2, 10 - depth))


def plate(cavity, count, pitch):
    columns = math.ceil(math.sqrt(count))
    builder, cavities = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(cavities)
    for number in range(count):
        builder.Add(cavities, cavity(number, pitch * (number % columns), pitch * (number // columns)))
    return cut(box((pitch * columns, pitch * math.ceil(count / columns), 10)), cavities)


def main():
    for cavity, count, pitch in ((hole, 100, 8), (pocket, 20, 18)):
        results = []
        for many in (count, 10 * count):
            with tempfile.TemporaryDirectory() as scratch:
                part = write_step(plate(cavity, many, pitch), Path(scratch, "plate.step"))
                command = [sys.executable, "-m", "capp", "plan", part, "-o", Path(scratch, "plan"), "--no-step"]
                results.append(measured(command, os.environ))
            print(f"{many} {cavity.__name__}s: {results[-1][0]:.1f} s, {results[-1][1]:.0f} MB", flush=True)
        (few_s, few_mb), (many_s, many_mb) = results
        print(f"  {many_s / few_s:.1f} times the time, {many_mb / few_mb:.1f} times the memory")


if __name__ == "__main__":
    main()
