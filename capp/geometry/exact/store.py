"""Build each solid's records once, in forked processes where that pays and is safe."""

from __future__ import annotations

import gc
import multiprocessing
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from weakref import WeakKeyDictionary

from capp.geometry.exact.entities import Body
from capp.geometry.exact.rebuild import faceted, rebuilt
from capp.geometry.part import Part
from capp.geometry.solid import Solid

_BUILT: WeakKeyDictionary[Solid | Part, Body] = WeakKeyDictionary()
_TRIANGLES_WORTH_A_FORK = 5000
_MOST_WORKERS = 4

# In a worker, the solids that it inherited. They hold kernel objects, which cannot be sent.
_inherited: list[Solid] = []


def bodies_of(shapes: Sequence[Solid | Part]) -> list[Body]:
    new = [shape for shape in dict.fromkeys(shapes) if shape not in _BUILT]
    # The largest go first, so that the workers finish together.
    new.sort(key=lambda shape: -len(shape.mesh.triangles))
    solids = [Solid.of_part(shape) if isinstance(shape, Part) else shape for shape in new]
    # This also takes each mesh from the mesh kernel, whose threads a forked process does not have.
    triangles = sum(len(solid.mesh.triangles) for solid in solids)
    workers = min(_usable_cores(), len(solids), _MOST_WORKERS)
    if workers > 1 and triangles >= _TRIANGLES_WORTH_A_FORK:
        # Where no process can be started, the work is done here.
        with suppress(OSError):
            for shape, solid, body in zip(new, solids, _in_workers(solids, workers), strict=True):
                _BUILT[shape] = body or _in_workers([solid], 1)[0] or faceted(solid)
    for shape, solid in zip(new, solids, strict=True):
        if shape not in _BUILT:
            _BUILT[shape] = rebuilt(solid)
    return [_BUILT[shape] for shape in shapes]


def _usable_cores() -> int:
    """One where there is no safe fork: on Windows and macOS, and in another pool's worker."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 1
    return len(os.sched_getaffinity(0))


def _in_workers(solids: list[Solid], workers: int) -> list[Body | None]:
    """None for each solid that was not finished because a worker died."""
    bodies: list[Body | None] = [None] * len(solids)
    context = multiprocessing.get_context("fork")
    with suppress(BrokenProcessPool), ProcessPoolExecutor(workers, context, _inherit, (solids,)) as pool:
        for number, body in enumerate(pool.map(_rebuilt_inherited, range(len(solids)))):
            bodies[number] = body
    return bodies


def _inherit(solids: list[Solid]) -> None:
    # A collection would otherwise walk, and so copy, all of the parent's objects.
    gc.freeze()
    _inherited.extend(solids)


def _rebuilt_inherited(number: int) -> Body:
    return rebuilt(_inherited[number])
