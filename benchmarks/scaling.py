"""What ten times the features cost in time and memory, as whole processes with an empty cache.

python -m benchmarks.scaling [--holes N] [--pockets N] [--fillets N] [--run no-step|step|features]
"""

import argparse
import math
import tempfile
from pathlib import Path

from benchmarks.processes import compile_as_installed, measured
from benchmarks.speed import command_for
from capp.geometry.cad.topology import compound
from tests.shapes import box, cut, cylinder, fillet, rounded_box, write_step


def hole(number, x, y):
    return cylinder(4, 10, (x + 4, y + 4, 0))


def pocket(number, x, y):
    """No two of the first 385 are alike."""
    depth = 2 + number % 7 * 0.5
    return rounded_box((9 + number % 5, 8 + number % 11 * 0.5, depth), 2, (x + 2, y + 2, 10 - depth))


def fillet_chain(number, x, y):
    """A pocket with a fillet round its floor."""
    floor = 10 - (2 + number % 7 * 0.5)
    return fillet(pocket(number, x, y), 1, lambda point: point[2] < floor + 0.01)


def plate(cavity, count, pitch):
    columns = math.ceil(math.sqrt(count))
    cavities = compound(cavity(n, pitch * (n % columns), pitch * (n // columns)) for n in range(count))
    return cut(box((pitch * columns, pitch * math.ceil(count / columns), 10)), cavities)


def run_on(shape, name):
    with tempfile.TemporaryDirectory() as folder:
        part = write_step(shape, Path(folder, "plate.step"))
        return measured(command_for(name, part, Path(folder)), Path(folder, "cache"))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--holes", type=int, default=100, help="in the smaller plate; 0 for no such plates")
    parser.add_argument("--pockets", type=int, default=20, help="likewise")
    parser.add_argument("--fillets", type=int, default=5, help="likewise, of pockets with a floor fillet")
    parser.add_argument("--run", choices=("no-step", "step", "features"), default="no-step")
    arguments = parser.parse_args()
    compile_as_installed()
    for cavity, count, pitch in (
        (hole, arguments.holes, 8),
        (pocket, arguments.pockets, 18),
        (fillet_chain, arguments.fillets, 18),
    ):
        if count < 1:
            continue
        runs = []
        for many in (count, 10 * count):
            runs.append(run_on(plate(cavity, many, pitch), arguments.run))
            print(f"{many} {cavity.__name__}s: {runs[-1]}", flush=True)
        few, more = runs
        print(f"  {more.seconds / few.seconds:.1f} times the time, {more.megabytes / few.megabytes:.1f} the memory")


if __name__ == "__main__":
    main()
