"""Runs a function in a process of its own, so that a crash or a hang of native code ends only that process.

Every command passes through here, so it imports nothing heavy.
"""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar

from capp.cores import StartMethod, end_with_parent
from capp.errors import CappError, InputError

Result = TypeVar("Result")

# The time that an interrupted process has to take back what it was writing.
_GRACE_S = 3.0
_POLL_S = 0.25
_SET_PARENT_DEATH_SIGNAL = 1

# Starting one process also polls the others, which is not safe from two threads at once.
_polling = threading.Lock()
# In an isolated process, the line to the one that watches it.
_to_watcher: list[Connection] = []


class TimedOut(CappError):
    """The work was stopped at its time limit."""


def isolated(
    work: Callable[[], Result], subject: str, limit_s: float, method: StartMethod, *, one_core: bool = False
) -> Result:
    """Whatever goes wrong is raised here as a `CappError` that names the subject. `one_core` forbids more processes."""
    with started(work, subject, limit_s, method, one_core=one_core) as result:
        return result()


@contextmanager
def started(
    work: Callable[[], Result],
    subject: str,
    limit_s: float,
    method: StartMethod,
    *,
    one_core: bool = False,
    interrupted: bool = True,
    then: Callable[[], None] | None = None,
) -> Iterator[Callable[..., Result]]:
    """Like `isolated`, but gives a function that waits for the result. Unfinished work is interrupted, or killed.

    That function may be given the subject, if it is not known yet. Once the process has sent a result, it goes on
    with `then`.
    """
    context: Any = multiprocessing.get_context(method)
    with _polling:
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_serve, args=(work, sender, method, then), daemon=one_core)
        with sender:
            _start(process, method)
    try:
        _hold_interrupts(False)
        yield lambda named=subject: _watch(process, receiver, named, limit_s, _GRACE_S if interrupted else 0)
    finally:
        if not interrupted:
            process.kill()
        _stop(process)
        receiver.close()


def is_isolated() -> bool:
    return bool(_to_watcher)


def working_on(subject: object) -> None:
    """Names the file to blame from now on, and starts the time limit anew."""
    for line in _to_watcher:
        line.send(("subject", str(subject)))


def interrupt_all() -> None:
    with _polling:
        for process in multiprocessing.active_children():
            process.kill()


def _start(process: BaseProcess, method: StartMethod) -> None:
    """Ctrl-C is held back until the new process is ready for it, as it would otherwise print a traceback."""
    if sys.platform != "win32" and method != "fork":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # Starting it lets interrupts through again.
    _hold_interrupts(True)
    try:
        process.start()
    except OSError as error:
        _hold_interrupts(False)
        raise CappError(f"no process can be started: {error.strerror or error}") from None


def _hold_interrupts(held: bool) -> None:
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK if held else signal.SIG_UNBLOCK, {signal.SIGINT})


def _watch(process: BaseProcess, receiver: Connection, subject: str, limit_s: float, to_end_s: float) -> Any:
    deadline = time.monotonic() + limit_s
    while time.monotonic() < deadline:
        # Processes that the work has started keep the line open after a crash, so its end is no sure sign.
        running = _is_running(process)
        try:
            if not receiver.poll(_POLL_S if running else 0):
                if running:
                    continue
                raise EOFError
            kind, value = receiver.recv()
        except (EOFError, OSError):
            _ends_within(process, _GRACE_S)
            raise CappError(f"{subject}: {_death(process.exitcode)}") from None
        if kind == "subject":
            subject, deadline = value, time.monotonic() + limit_s
            continue
        _ends_within(process, to_end_s)
        if kind == "result":
            return value
        raise value if kind == "error" else CappError(f"{subject}: {value}")
    raise TimedOut(f"{subject}: stopped at the time limit of {limit_s:g} s; the geometry kernel may have hung")


def _death(status: int | None) -> str:
    if sys.platform != "win32" and status == -signal.SIGKILL:
        return "the work was killed from outside, as happens when memory runs out"
    code = status or 0
    how = f"status {code & 0xFFFFFFFF:#x}" if code >= 0 or sys.platform == "win32" else signal.strsignal(-code)
    return f"the geometry kernel or another native library crashed ({how}); exporting the part again may help"


def _is_running(process: BaseProcess) -> bool:
    with _polling:
        return process.is_alive()


def _ends_within(process: BaseProcess, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while _is_running(process):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.002)
    return True


def _stop(process: BaseProcess) -> None:
    if process.pid and sys.platform != "win32" and _is_running(process):
        with suppress(ProcessLookupError):
            os.kill(process.pid, signal.SIGINT)
    if not _ends_within(process, _GRACE_S):
        process.kill()
        _ends_within(process, _GRACE_S)


def _serve(
    work: Callable[[], object], sender: Connection, method: StartMethod, then: Callable[[], None] | None
) -> None:
    _to_watcher[:] = [sender]
    if method == "fork":
        _polling.release()  # This copy was made while the lock was held.
    message: tuple[str, object]
    with suppress(KeyboardInterrupt, BrokenPipeError):
        signal.signal(signal.SIGINT, _interrupt_once)
        _hold_interrupts(False)
        _end_with_watcher(method)
        try:
            message = "result", work()
        except InputError as error:
            message = "error", InputError(error.cause, error.file, error.place)
        except CappError as error:
            message = "error", CappError(str(error))
        except Exception as error:  # noqa: BLE001 (the one place where a fault becomes a message)
            message = "fault", _fault(error)
        sender.send(message)
        if then and message[0] == "result":
            then()


def _interrupt_once(*_: object) -> None:
    """Ctrl-C comes from the terminal and from the watcher. The second must not cut short the cleaning up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _end_with_watcher(method: StartMethod) -> None:
    """Linux can end even a process that hangs in native code."""
    if sys.platform == "linux" and method == "fork":
        import ctypes

        def tie() -> None:
            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))

        tie()
        os.register_at_fork(after_in_child=tie)
    else:
        end_with_parent()


def _fault(error: Exception) -> str:
    import traceback

    if isinstance(error, ImportError) and re.search(r"OCP|\.so\b|DLL load", f"{error.name} {error.path} {error}"):
        from capp.geometry.cad.kernel import explain_import_error

        return explain_import_error(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    package = Path(__file__).parent.parent
    last = [frame for frame in traceback.extract_tb(error.__traceback__) if package in Path(frame.filename).parents][-1]
    place = f"{Path(last.filename).relative_to(package).as_posix()}:{last.lineno}"
    return f"a fault in capp, not in your input ({type(error).__name__} at {place}: {str(error):.200})"
