"""Works toward the plan folder on another core, while the part is being planned."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING

from capp.batch.isolation import is_isolated, started
from capp.cores import QUICKEST_START, usable_cores
from capp.files.cache import cache_folder
from capp.sharing import on_all_cores

if TYPE_CHECKING:
    from capp.geometry.part import Part


@contextmanager
def writing_ahead(part: Part, step: bool, foreman: Connection | None) -> Iterator[None]:
    """Nothing waits for this work: what is not done in time is done when it is needed.

    `foreman` is the line to a process that has the kernel loaded already.
    """
    with ExitStack() as stack:
        if is_isolated() and usable_cores() > 1:
            stack.enter_context(on_all_cores())
            from capp.output.templates import compile_report, is_report_compiled

            if cache_folder() and not is_report_compiled():
                stack.enter_context(started(compile_report, part.name, math.inf, QUICKEST_START, interrupted=False))
            if step:
                from capp.geometry.exact.store import building_ahead, is_built

                if foreman or not is_built(part):
                    stack.enter_context(building_ahead(part, foreman))
        yield
