"""Reads a CAD file on another core while the planner loads. The planning process then needs no kernel.

The reader begins to load the kernel before the command line is parsed, so nothing heavy is imported here.
"""

from __future__ import annotations

import math
import multiprocessing
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from capp.batch.isolation import is_isolated, started
from capp.cores import QUICKEST_START, usable_cores
from capp.errors import CappError
from capp.files.endings import is_yaml

if TYPE_CHECKING:
    from capp.pipeline.reading import CadFile, Reading

_USUAL_ENDINGS = (".step", ".stp")
# The planner imports these late, and nearly every plan needs them.
_LOADED_WHILE_WAITING = ("ortools.sat.python.cp_model_helper", "numpy.ma")


class _Reader(NamedTuple):
    """A process that loads the kernel, and then waits on the `line` for a file."""

    line: Connection
    result: Callable[[str], Reading]
    resources: ExitStack


_started_early: list[_Reader] = []


@contextmanager
def reader_started_for(arguments: Sequence[str]) -> Iterator[None]:
    """A guess from the bare words of the command. A wrong one costs only a little time."""
    is_likely = "plan" in arguments[:1] and any(word.lower().endswith(_USUAL_ENDINGS) for word in arguments)
    with ExitStack() as stack:
        if is_likely and "--fuse" not in arguments and _can_read_ahead():
            _started_early.append(_new_reader())
            stack.callback(_dismiss_unused)
        yield


@contextmanager
def reading_ahead(path: Path, solid: int | None, step: bool) -> Iterator[Connection | None]:
    """With `step`, the reader stays as the foreman of the STEP solids, as it has the kernel. Gives the line to it."""
    from capp.pipeline.reading import CadFile, read_elsewhere

    if is_yaml(path) or not _can_read_ahead():
        _dismiss_unused()
        yield None
        return
    file = CadFile.opened(path, solid)
    if known := file.remembered():
        _dismiss_unused()
        with read_elsewhere(path, solid, lambda: known):
            yield None
        return
    reader = _started_early.pop() if _started_early else _new_reader()
    with reader.resources:
        # The line takes nothing until the kernel is loaded.
        sender = threading.Thread(target=_send, args=(reader.line, file, step), daemon=True)
        sender.start()

        def wait() -> Reading:
            _get_ready_to_plan()
            reading = reader.result(str(path))
            sender.join()
            return reading

        with read_elsewhere(path, solid, wait):
            yield reader.line if step else None


def _can_read_ahead() -> bool:
    return is_isolated() and usable_cores() > 1


def _new_reader() -> _Reader:
    with ExitStack() as stack:
        ours, theirs = multiprocessing.Pipe()
        with theirs:
            work, then = partial(_read, theirs), partial(_stay_as_foreman, theirs)
            result = stack.enter_context(started(work, "", math.inf, QUICKEST_START, interrupted=False, then=then))
        return _Reader(ours, result, stack.pop_all())


def _dismiss_unused() -> None:
    while _started_early:
        _started_early.pop().resources.close()


def _send(line: Connection, file: CadFile, step: bool) -> None:
    with suppress(OSError):  # That the reader has died shows when its result is awaited.
        line.send(file)
        line.send(step)


def _get_ready_to_plan() -> None:
    from capp.shop.catalogue import packaged_shop

    for name in _LOADED_WHILE_WAITING:
        import_module(name)
    _ = packaged_shop().tooling_key


def _read(line: Connection) -> Reading:
    from capp.geometry.cad.kernel import load_kernel

    with suppress(CappError):  # Reading the file tells of it.
        load_kernel()
    file: CadFile = line.recv()
    return file.read_anew()


def _stay_as_foreman(line: Connection) -> None:
    if line.recv():
        from capp.geometry.exact.foreman import serve

        serve(line, usable_cores(), QUICKEST_START)
