"""Reads a CAD file on another core while the planner loads. The planning process then needs no kernel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from capp.batch.isolation import is_isolated, started
from capp.cores import QUICKEST_START, usable_cores
from capp.files.endings import is_yaml
from capp.pipeline.reading import CadFile, Reading, read_elsewhere


@contextmanager
def reading_ahead(path: Path, solid: int | None) -> Iterator[None]:
    if is_yaml(path) or not is_isolated() or usable_cores() < 2:
        yield
        return
    file = CadFile.opened(path, solid)
    if known := file.remembered():
        with read_elsewhere(path, solid, lambda: known):
            yield
        return
    with started(file.read_anew, str(path), math.inf, QUICKEST_START, interrupted=False) as result:

        def wait() -> Reading:
            from capp.setups.optimiser.sat import Model

            Model()  # The solver loads meanwhile.
            return result()

        with read_elsewhere(path, solid, wait):
            yield
