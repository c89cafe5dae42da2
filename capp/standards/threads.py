"""Metric and unified threads and their tap drills, in millimetres."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from capp.errors import InputError
from capp.standards.tables import table
from capp.standards.units import MM_PER_INCH

_NUMBER = r"(?:[0-9]{1,4}(?:\.[0-9]{1,5})?|\.[0-9]{1,5})"
_SUFFIX = r"(?:[ -]*(?:(?:[1-9][A-H]){1,2}|LH|RH))*"
_METRIC = re.compile(rf"M ?({_NUMBER})(?: ?[X×*] ?({_NUMBER}))?{_SUFFIX}")
_UNIFIED = re.compile(
    rf'(#[0-9]{{1,2}}|(?:[0-9][ -])?[0-9]{{1,2}}/[1-9][0-9]?|{_NUMBER})"?'
    rf"(?: ?[-X] ?([0-9]{{1,3}}(?:\.5)?))?(?:[ -]?(UNC|UNF|UNEF|UNS|UN))?{_SUFFIX}"
)
# The basic minor diameter of a 60° thread lies 5/8 of the sharp triangle's height inside the major, on each side.
_MINOR_PER_PITCH = 1.082532
_SAME_HOLE = 0.015


@dataclass(frozen=True)
class Thread:
    designation: str
    major: float
    minor: float
    pitch: float
    tap_drill: float


def thread(designation: str) -> Thread:
    """Reads "M6", "M8x1-6H", "1/4-20", "#10-32 UNF-2B", ".250-20 UNC" or "3/8 UNF", and gives one spelling back."""
    text = " ".join(designation.upper().replace(",", ".").split())
    metric, unified = _METRIC.fullmatch(text), _UNIFIED.fullmatch(text)
    found = None
    if metric:
        found = _metric(float(metric[1]), float(metric[2]) if metric[2] else None)
    elif unified and (unified[2] or unified[3]):
        found = _unified(unified[1], float(unified[2]) if unified[2] else None, unified[3] or "UN")
    if found is None or not 0 < found.pitch < found.major / 2:
        raise InputError(f"{designation!r} is not a metric or unified thread, such as M6, M8x1, 1/4-20 or #10-32 UNF")
    return replace(found, designation=f"{found.designation} LH") if "LH" in text else found


def probable_thread(hole_diameter: float) -> Thread | None:
    """The standard thread whose tap drill or minor diameter this is. It is a hint: the hole may well be plain."""

    def distance(candidate: Thread) -> float:
        return round(min(abs(hole_diameter - candidate.tap_drill), abs(hole_diameter - candidate.minor)), 3)

    nearest = min(_standard(), key=distance)
    return nearest if distance(nearest) <= _SAME_HOLE else None


def _metric(major: float, pitch: float | None) -> Thread | None:
    for known in _standard():
        if known.designation.startswith(f"M{major:g}x") and pitch in (None, known.pitch):
            return known
    return None if pitch is None else _thread(f"M{major:g}x{pitch:g}", major, pitch, major - pitch)


def _unified(size: str, per_inch: float | None, series: str) -> Thread | None:
    # Drawings drop the "#": 10-32 is a number size, since no ten-inch thread is that fine, and 1-8 is an inch.
    if size.isdigit() and (per_inch >= 24 if per_inch else size != "1"):
        size = f"#{size}"
    major = _inches(size) * MM_PER_INCH
    for known in _standard():
        if "UN" in known.designation and abs(known.major - major) < 0.02:
            same_pitch = abs(known.pitch * per_inch - MM_PER_INCH) < 0.01 if per_inch else False
            if same_pitch or (per_inch is None and known.designation.endswith(series)):
                return known
    if not per_inch:
        return None
    pitch = MM_PER_INCH / per_inch
    return _thread(f"{size}-{per_inch:g} {series}", major, pitch, round(major - pitch, 1))


def _inches(size: str) -> float:
    if size.startswith("#"):
        return 0.06 + 0.013 * int(size[1:])
    return float(sum(Fraction(piece) for piece in re.split("[ -]", size)))


def _thread(designation: str, major: float, pitch: float, tap_drill: float) -> Thread:
    minor = major - _MINOR_PER_PITCH * pitch
    return Thread(designation, *(round(float(length), 4) for length in (major, minor, pitch, tap_drill)))


@cache
def _standard() -> tuple[Thread, ...]:
    rows = table("threads")
    metric = [_thread(f"M{major:g}x{pitch:g}", major, pitch, drill) for major, pitch, drill in rows["metric"]]
    unified = [
        _thread(f"{size}-{count} {series}", _inches(size) * MM_PER_INCH, MM_PER_INCH / count, drill * MM_PER_INCH)
        for series in ("UNC", "UNF")
        for size, count, drill in rows[series]
    ]
    return (*metric, *unified)
