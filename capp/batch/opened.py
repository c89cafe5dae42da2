"""Tells which files a piece of work opens, whichever reader opens them."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

_listeners: list[Callable[[Path], object]] = []


@contextmanager
def on_opening(listener: Callable[[Path], object]) -> Iterator[None]:
    _install()
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


@cache
def _install() -> None:
    """An audit hook cannot be taken away again, so there is one for all listeners."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            for listener in _listeners:
                listener(Path(arguments[0]))

    sys.addaudithook(hook)
