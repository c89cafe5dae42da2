"""Reads a CAD file on another core while the planner loads. The planning process then needs no kernel."""

from __future__ import annotations

import math
import multiprocessing
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from capp.batch.isolation import is_isolated, started
from capp.cores import QUICKEST_START, usable_cores
from capp.files.endings import is_yaml
from capp.geometry.exact.foreman import serve
from capp.pipeline.reading import CadFile, Reading, read_elsewhere


@contextmanager
def reading_ahead(path: Path, solid: int | None, step: bool) -> Iterator[Connection | None]:
    """With `step`, the reader stays as the foreman of the STEP solids, as it has the kernel. Gives the line to it."""
    if is_yaml(path) or not is_isolated() or usable_cores() < 2:
        yield None
        return
    file = CadFile.opened(path, solid)
    if known := file.remembered():
        with read_elsewhere(path, solid, lambda: known):
            yield None
        return
    ours, theirs = multiprocessing.Pipe()
    then = partial(serve, theirs, usable_cores(), QUICKEST_START) if step else None
    with started(file.read_anew, str(path), math.inf, QUICKEST_START, interrupted=False, then=then) as result:
        theirs.close()

        def wait() -> Reading:
            from capp.setups.optimiser.sat import Model

            Model()  # The solver loads meanwhile.
            return result()

        with read_elsewhere(path, solid, wait):
            yield ours if step else None
