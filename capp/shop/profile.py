"""Loading a shop."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from capp.shop.catalogue import packaged_shop
from capp.shop.shop import Shop

__all__ = ["Shop", "load_shop"]


def load_shop(path: Path | None = None, tools: Sequence[Path] = ()) -> Shop:
    if path or tools:
        raise NotImplementedError
    return packaged_shop()
