"""How many cores there are to work on, and how a process on one starts and ends."""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
from typing import Literal

StartMethod = Literal["fork", "forkserver", "spawn"]
# The system libraries of macOS do not survive a fork.
QUICKEST_START: StartMethod = "fork" if sys.platform == "linux" else "spawn"


def end_with_parent() -> None:
    """No work goes on in this process after the one that started it is killed."""
    if parent := multiprocessing.parent_process():

        def follow() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=follow, daemon=True).start()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
