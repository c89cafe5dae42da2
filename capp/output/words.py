"""Phrases that the terminal, the report and `capp explain` share."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence

from capp.plans.document import Json

PRECEDENCE_REASONS = {
    "nested_at_bottom": "the later one starts in the floor of the earlier",
    "nested_at_side": "the later one starts in a wall of the earlier",
    "opens_access": "the earlier one opens the way to the later",
    "datum_first": "a datum is machined first",
    "good_practice": "good practice",
    "job_file": "the job file says so",
}
PLAIN_HOLE = "a hole with no tolerance"
_IN_THE_TRADE = {
    "semi_finish_mill": "semi-finish mill",
    "semi_finish_turn": "semi-finish turn",
    "face_turn": "face",
    "groove_turn": "groove",
    "rough_bore_turn": "rough bore",
    "finish_bore_turn": "finish bore",
    "start_flat": "mill a flat",
    "wire_edm": "wire EDM",
    "sinker_edm": "sinker EDM",
}


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """One more name takes no more room than "and 1 more"."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def in_order(ids: Iterable[str]) -> list[str]:
    """Each id once, with H2 before H10."""
    return sorted(set(ids), key=lambda name: (re.sub(r"\d+", lambda number: number[0].zfill(9), name), name))


def spaced(key: str) -> str:
    return _IN_THE_TRADE.get(key) or key.replace("_", " ")


def setups_in_words(count: int, optimiser: Json) -> str:
    setups, least = counted(count, "setup"), optimiser["least_setups"]
    if least >= count:
        return f"{setups}, the fewest possible"
    if optimiser["least_on_its_machines"] >= count:
        return f"{setups}, the fewest on these machines; other machines may need only {least}"
    within = "" if optimiser["optimal"] else f"within {optimiser['gap']:.0%} of "
    objective = optimiser["objective"]
    dearer = "cost more" if objective == "cost" else "take longer"
    return f"{setups}, {within}the least {objective}; {least} may be possible, but would {dearer}"


def with_rules_last(reasons: str) -> str:
    """Moves each rule's id from before its reason to behind it, where it is less in the reader's way."""
    return re.sub(r"(?:^|(?<=; ))(\w+(?:-\w+)+): ([^;]+)", r"\2 (rule \1)", reasons)


def _as_typed(value: object) -> str:
    """YAML on one line, with no needless quotes or brackets."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_typed(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return _as_typed(value[0]) if len(value) == 1 else f"[{', '.join(map(_as_typed, value))}]"
    is_plain = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w./-]*", value)
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False)


def verdict(sequence: Json, process: Json) -> str:
    """Why a sequence won or lost."""
    pin = sequence.get("pin") or {}
    if not sequence["chosen"]:
        how = f" To get it, put pin: {_as_typed(pin)} in the job file." if pin else ""
        return f"Lost: {with_rules_last(sequence['why_not'])}.{how}"
    others = [other for other in process["sequences"] if other is not sequence]
    if not others:
        return "Chosen: no other sequence meets the requirements."
    if sequence is not process["sequences"][0]:
        return "Chosen: it suits the rest of the plan best."
    if all(sequence["cost"] <= other["cost"] for other in others):
        return "Chosen: the cheapest that meets the requirements."
    if any(other.get("pin") for other in others):
        return "Chosen: it shares tools with other features, so the plan as a whole costs least."
    return "Chosen: the cheapest of those that the shop's rules favour."
