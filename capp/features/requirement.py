"""What a drawing demands of faces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

FORM_CHARACTERISTICS = ("flatness", "straightness", "roundness", "cylindricity")
FREE_CHARACTERISTICS = ("position", "surface_profile", "line_profile")
RELATED_CHARACTERISTICS = (
    "parallelism", "perpendicularity", "angularity", "concentricity", "coaxiality", "symmetry",
    "circular_runout", "total_runout",
)  # fmt: skip
CHARACTERISTICS = FORM_CHARACTERISTICS + FREE_CHARACTERISTICS + RELATED_CHARACTERISTICS
SHORT_NAMES = {"runout": "circular_runout", "profile": "surface_profile"}


@dataclass(frozen=True)
class Requirement:
    """One demand, bound to face numbers.

    size: `nominal` with the deviations `lower` and `upper`, and `fit` if it was given as one. Its
        `characteristic` is "diameter", "radius", "distance", "angle" (in degrees) or another word of the drawing.
        It has no deviations if it is basic or falls under the general tolerance.
    geometric: one of `CHARACTERISTICS`, the zone `value`, and `datums` by letter.
    roughness: `value` is Ra in micrometres. thread: `thread` is its designation, such as "M6x1", `value` its length.
    `modifiers` are such as "diameter" (of the zone), "maximum_material", "composite", "all_around" and "basic".
    """

    id: str
    kind: Literal["size", "geometric", "roughness", "thread"]
    faces: tuple[int, ...]
    text: str
    source: str
    characteristic: str = ""
    value: float | None = None
    nominal: float | None = None
    lower: float | None = None
    upper: float | None = None
    fit: str = ""
    thread: str = ""
    datums: tuple[str, ...] = ()
    modifiers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Datum:
    letter: str
    faces: tuple[int, ...]
    targets: tuple[str, ...] = ()


@dataclass(frozen=True)
class HoldingArea:
    """Where the designer means the part to be clamped, or else located. `faces` are those that it lies on."""

    id: str
    clamps: bool
    faces: tuple[int, ...]


@dataclass(frozen=True)
class Requirements:
    """All demands on a part. `unbound` describes each one that could not be read or tied to a face."""

    stated: tuple[Requirement, ...] = ()
    datums: tuple[Datum, ...] = ()
    unbound: tuple[str, ...] = ()
    general_class: str = "ISO 2768-m"
    hardness_hrc: float | None = None
    holding_areas: tuple[HoldingArea, ...] = ()


def size_text(characteristic: str, nominal: float, lower: float | None, upper: float | None, fit: str = "") -> str:
    """A size as a drawing writes it, such as "⌀8 H7" or "20 ±0.1"."""
    prefix = {"diameter": "⌀", "radius": "R", "distance": "", "angle": ""}.get(characteristic, f"{characteristic} ")
    unit = "°" if characteristic == "angle" else ""
    size = f"{prefix}{round(nominal, 4):g}{unit}"
    if fit or lower is None or upper is None:
        return f"{size} {fit}".strip()
    if abs(lower + upper) < 1e-9:
        return f"{size} ±{round(upper, 4):g}{unit}"
    return " ".join([size, *(f"{round(limit, 4):+g}{unit}" if limit else "0" for limit in (upper, lower))])
