"""Progress for commands that plan several times."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from capp.batch.isolation import working_on
from capp.cli.progress import progress


@contextmanager
def steps() -> Iterator[Callable[[str], None]]:
    """Each step has the whole time limit, and is named if it crashes."""
    with progress() as show:

        def step(subject: str) -> None:
            from rich.markup import escape

            working_on(subject)
            show(f"Planning {escape(subject)}")

        yield step
