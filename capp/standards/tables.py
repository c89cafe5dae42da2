"""The standards' tables in configs/standards."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from typing import Any

import yaml

from capp.files.data import data_folder


@cache
def table(name: str) -> dict[str, Any]:
    text = (data_folder("configs") / "standards" / f"{name}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def step_of(size: float, steps: Sequence[float]) -> int:
    """The index of a size's step. A step includes its upper end, also when a measured size is a hair above it."""
    return bisect_left(steps, size - 1e-6)
