"""How far an imported rotating tool reaches, and how wide it is above that. Doubt is settled toward short and wide."""

from __future__ import annotations

from math import floor
from typing import Any, NamedTuple

from capp.errors import InputError
from capp.shop.holders import holders
from capp.shop.libraries.entry import Entry, Segment, to_length
from capp.shop.libraries.tips import SAME_SIZE, Tip
from capp.shop.libraries.words import assumed

# A holder counts as wide as its widest stretch within this length of its nose.
_NOSE_LENGTH = 25.0
_GRIP_IN_SHANKS, _LEAST_GRIP, _MOST_GRIPPED_SHARE = 3, 12.0, 0.6
_SHORTEST_REACH = 0.01


class _Stretch(NamedTuple):
    start: float
    width: float


def assembly(entry: Entry, tip: Tip) -> dict[str, Any]:
    """The fields of a Tool that describe its length and holder."""
    diameter = tip["diameter"]
    shank = entry.length("shank_diameter") or tip.get("neck_diameter") or diameter
    stick_out = _stick_out(entry, tip, shank)
    holder, holder_name = _holder(entry, tip, shank, stick_out)
    slim = (tip.get("neck_diameter") or diameter) + SAME_SIZE
    wider_shank = [step for step in _shank(entry, tip, shank) if step.start < stick_out and step.width > slim]
    # A holder that is slimmer than its cutter goes into the cut behind it, as far as the spindle's nose.
    wider_holder = [step for step in holder if step.width > slim] or holder[-1:]
    nose = wider_holder[0].start
    chuck = max(diameter, *(step.width for step in wider_holder if step.start < nose + _NOSE_LENGTH))
    reach = wider_shank[0].start if wider_shank else nose
    width = max(diameter, *(step.width for step in wider_shank)) if wider_shank else chuck
    reach = _believed(entry, tip, min(reach, entry.length("reach") or reach))
    return {
        "reach": reach,
        "flute_length": min(tip["flute_length"], reach),
        "holder_diameter": width,
        "stick_out": round(nose, 5),
        "chuck_diameter": max(chuck, width),
        "holder": holder_name,
    }


def _stick_out(entry: Entry, tip: Tip, shank: float) -> float:
    stated, overall = entry.length("stick_out"), entry.length("overall_length")
    if overall and stated > overall + SAME_SIZE:
        entry.notes.append(f"it cannot stand {stated:g} mm out of its holder, being {overall:g} mm long")
        stated = overall
    if stated:
        return stated
    least = max(tip["flute_length"], entry.length("neck_length"), entry.length("reach"))
    if overall:
        grip = min(max(_GRIP_IN_SHANKS * shank, _LEAST_GRIP), _MOST_GRIPPED_SHARE * overall)
        stick_out = min(max(least, overall - grip), overall)
    else:
        stick_out = entry.length("reach") or least + min(shank, _LEAST_GRIP)
    if not entry.length("reach"):
        entry.notes.append(f"no stick-out is given; {stick_out:g} mm is assumed")
    return round(stick_out, 5)


def _shank(entry: Entry, tip: Tip, shank: float) -> list[_Stretch]:
    flutes = tip["flute_length"]
    neck_end = max(flutes, entry.length("neck_length") or entry.length("reach"))
    neck = [_Stretch(flutes, entry.length("neck_diameter"))] if neck_end > flutes else []
    segments, top = _stacked(entry.shank_segments, entry.unit, neck_end)
    return [*neck, *segments, _Stretch(top, shank)]


def _holder(entry: Entry, tip: Tip, shank: float, stick_out: float) -> tuple[list[_Stretch], str]:
    segments, top = _stacked(entry.holder_segments, entry.holder_unit or entry.unit, stick_out)
    if not segments and entry.length("holder_diameter"):
        segments, top = [_Stretch(stick_out, entry.length("holder_diameter"))], stick_out
    if segments:
        spindle = _Stretch(top, holders()["arbor"].nose(tip["diameter"], 0))
        covers_cutter = max(step.width for step in segments) > tip["diameter"] + SAME_SIZE
        return segments if covers_cutter else [*segments, spindle], entry.text("holder")
    holder = holders()[assumed(tip["type"])["holder"]]
    width = holder.nose(max(shank, tip["diameter"]), 0)
    entry.notes.append(f"no holder size is given; {width:g} mm is assumed")
    return [_Stretch(stick_out, width)], entry.text("holder") or holder.name


def _stacked(segments: list[Segment], unit: str, start: float) -> tuple[list[_Stretch], float]:
    stretches = []
    for height, width in segments:
        stretches.append(_Stretch(start, to_length(width, unit, "segment diameter")))
        start += to_length(height, unit, "segment height")
    return stretches, start


def _believed(entry: Entry, tip: Tip, reach: float) -> float:
    if reach < _SHORTEST_REACH:
        raise InputError("it does not stand out of its holder")
    most = assumed(tip["type"]).get("most_reach")
    if most and round(reach, 5) > most * tip["diameter"]:
        entry.notes.append(f"a reach of {reach:g} mm is too slender to cut with; {most} diameters are used")
        return floor(most * tip["diameter"] * 1000 - 1e-6) / 1000
    return round(reach, 5)
