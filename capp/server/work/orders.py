"""What a worker is asked and what it answers. Both hold bytes, never paths, so they can travel to a cluster."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from capp.errors import CappError
from capp.files.folder import MANIFEST

# Tells what the work is doing now.
Stage = Callable[[str], None]
# Is given the stage and the worker's name several times a second, and answers whether the work should go on.
Watch = Callable[[str, str], bool]


@dataclass(frozen=True)
class Order:
    """`function` is "module.name" within this package, so that the server need not load the planner to name it.

    It is called with a `Stage` and the `arguments`, in a folder that holds the `files` and nothing else. It returns
    an `Outcome`.
    """

    function: str
    subject: str
    files: Mapping[str, bytes] = field(repr=False)
    arguments: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """With `rest`, the result is final but the files are not. The worker then calls that for all of them."""

    result: dict[str, Any]
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    rest: Callable[[], Mapping[str, bytes]] | None = None


# Is given the result and the first files, while the worker writes the rest.
Early = Callable[[Outcome], None]


class Workers(Protocol):
    def run(self, order: Order, watch: Watch = ..., early: Early | None = None) -> Outcome: ...

    def close(self) -> None: ...


class WorkerLost(CappError):
    """The worker died without an answer. Another may succeed."""


class Stopped(CappError):
    """The watch asked for the work to stop."""


def unwatched(stage: str, worker: str) -> bool:
    return True


def files_in(folder: Path) -> dict[str, bytes]:
    written = (file for file in sorted(folder.rglob("*")) if file.is_file() and file.name != MANIFEST)
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in written}
