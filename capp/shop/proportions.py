"""A tool's figure as a function of its size: 20, "3.5d", "d - 2s + 1", or a table such as {4: 4, 6: 6, above: d}."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

Proportion = Callable[[float, float], float]


def proportion(form: Any) -> Proportion:
    """A function of the diameter d and the second figure s. A table's keys are the largest d of each row."""
    table = form if isinstance(form, Mapping) else {"above": form}
    limits = [float(limit) for limit in table if limit != "above"]
    rows = [_coefficients(str(row)) for row in table.values()]

    def value(diameter: float, second: float) -> float:
        per_diameter, per_second, constant = rows[bisect_left(limits, diameter)]
        # Three times as quick as round(), which counts over some thousand tools.
        return (1e5 * (per_diameter * diameter + per_second * second + constant) + 0.5) // 1 / 1e5

    return value


@cache
def _coefficients(form: str) -> tuple[float, float, float]:
    terms = {"d": 0.0, "s": 0.0, "": 0.0}
    for term in form.replace(" ", "").replace("-", "+-").split("+"):
        variable = re.sub("[^ds]", "", term)
        terms[variable] += float(term.removesuffix(variable) or 1)
    return terms["d"], terms["s"], terms[""]
