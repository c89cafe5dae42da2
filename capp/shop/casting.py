"""How much a foundry or forge leaves for machining."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import cache
from typing import Any

from capp.errors import InputError
from capp.files.data import data_folder
from capp.files.documents import plain_key, read_packaged
from capp.files.nearest import unknown
from capp.shop.resources import Material


def casting_methods() -> tuple[str, ...]:
    return tuple(_table()["methods"])


def casting_allowance(method: str, material: Material, largest_size: float) -> float:
    """The allowance on each machined face. One value serves the whole casting, by its largest finished size."""
    entry, sizes = _method(method), _table()["largest_size"]
    grade = entry.get("grade_by_group", {}).get(material.iso_group, entry["grade"])
    allowance = _table()["grades"][grade][min(bisect_left(sizes, largest_size), len(sizes) - 1)]
    return float(max(allowance, entry.get("least_by_group", {}).get(material.iso_group, 0)))


def smallest_cored_hole(method: str) -> float:
    """Holes under this diameter are cast solid and drilled."""
    return float(_method(method)["smallest_cored_hole"])


def _method(name: str) -> dict[str, Any]:
    key = re.sub("_cast(ing)?$", "", plain_key(name))
    key = _table()["other_names"].get(key, key)
    if key not in _table()["methods"]:
        raise InputError(unknown("casting method", name, casting_methods()))
    return _table()["methods"][key]


@cache
def _table() -> dict[str, Any]:
    return read_packaged(data_folder("blanks") / "casting.yaml")
