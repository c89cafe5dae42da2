"""Plan and verify seeded random parts.

python -m benchmarks.random_parts FIRST_SEED COUNT
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import capp
from tests.planning.random_parts import random_part
from tests.shapes import write_step


def outcome(seed):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            plan = capp.plan(write_step(random_part(seed), folder / "part.step"))
            capp.write_plan(plan, folder / "plan", step=False)
        except capp.InputError as error:
            return "refused", error.cause
        except capp.CappError as error:
            return "FAULT", str(error)
        findings = capp.verify(folder / "plan")
    reasons = sorted({left.reason for left in plan.unmachined} - {"speck"})
    return ("UNSOUND", "; ".join(findings)) if findings else (plan.status, " ".join(reasons))


def main():
    first, count = map(int, sys.argv[1:])
    totals = Counter()
    for seed in range(first, first + count):
        start = time.process_time()
        kind, detail = outcome(seed)
        totals[kind] += 1
        print(seed, kind, f"{time.process_time() - start:.1f} s", detail, flush=True)
    print(dict(totals))


if __name__ == "__main__":
    main()
