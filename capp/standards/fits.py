"""ISO 286 limits and fits. Arguments and results are millimetres; the tables are micrometres."""

from __future__ import annotations

import re

from capp.errors import InputError
from capp.standards.tables import step_of, table

GRADES = range(1, 19)
LARGEST_SIZE = 3150.0


def grade_width(nominal: float, grade: int) -> float:
    """The width of tolerance grade IT`grade` at a nominal size."""
    return round(_width(nominal, grade) / 1000, 7)


def grade_of(nominal: float, width: float) -> int:
    """The coarsest grade that fits into a zone of this width: a process that holds that grade holds the zone."""
    return max((grade for grade in GRADES if grade_width(nominal, grade) <= width + 1e-7), default=GRADES[0])


def fit_limits(nominal: float, fit: str) -> tuple[float, float]:
    """The lower and upper deviation of a class such as "H7" (a hole) or "g6" (a shaft)."""
    found = re.fullmatch(r"([a-z]{1,2}|[A-Z]{1,2})([0-9]{1,2})", fit.strip().replace("Js", "JS"))
    if not found:
        raise InputError(f"{fit!r} is not a tolerance class such as H7 or g6")
    letter, grade = found[1], int(found[2])
    width = _width(nominal, grade)
    lower = _lower_deviation(nominal, letter, grade, width)
    if lower is None:
        raise InputError(f"ISO 286 has no class {fit} for {nominal:g} mm")
    return round(lower / 1000, 7) + 0.0, round((lower + width) / 1000, 7) + 0.0


def _width(nominal: float, grade: int) -> float:
    if not 0 < nominal <= LARGEST_SIZE:
        raise InputError(f"ISO 286 covers sizes above 0 and up to {LARGEST_SIZE:g} mm, not {nominal:g}")
    if grade not in GRADES:
        raise InputError(f"the tolerance grades are IT{GRADES[0]} to IT{GRADES[-1]}, not IT{grade}")
    widths = table("fits")["widths"]
    if grade not in widths:
        return 10 * _width(nominal, grade - 5)
    return widths[grade][step_of(nominal, table("fits")["steps"])]


def _lower_deviation(nominal: float, letter: str, grade: int, width: float) -> float | None:
    is_shaft, shaft_letter = letter.islower(), letter.lower()
    if shaft_letter == "js":
        return -width / 2
    listed = _cell("tabulated", f"{letter}{grade}", nominal)
    if listed is not None:
        return listed if is_shaft else listed - width
    distance = _cell("distances", shaft_letter, nominal)
    if distance is None:
        distance = _cell("fine_distances", shaft_letter, nominal)
    if distance is None or (shaft_letter in ("a", "b") and nominal <= 1):
        return None
    if shaft_letter <= "h":
        return -distance - width if is_shaft else distance
    if is_shaft:
        return 0 if letter == "k" and not 4 <= grade <= 7 else distance
    return _upper_deviation_of_tight_hole(nominal, letter, grade, distance) - width


def _upper_deviation_of_tight_hole(nominal: float, letter: str, grade: int, distance: float) -> float:
    """Holes K to ZC mirror the shafts. Fine ones are shifted so that, say, P7/h6 fits as H7/p6 does."""
    if not 0 < step_of(nominal, (3, 500)) < 2:
        return -distance
    if grade > 8 and letter in ("K", "N"):
        return 0
    if 3 <= grade <= (8 if letter in ("K", "M", "N") else 7):
        return _width(nominal, grade) - _width(nominal, grade - 1) - distance
    return -distance


def _cell(group: str, row_name: str, nominal: float) -> float | None:
    fits = table("fits")
    row = fits[group].get(row_name, ())
    index = step_of(nominal, fits["fine_steps" if group == "fine_distances" else "steps"])
    return row[index] if index < len(row) else None
