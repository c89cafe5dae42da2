"""What a drawing demands of faces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Requirement:
    """One demand, bound to face numbers.

    size: `nominal` with the deviations `lower` and `upper`, and `fit` if it was given as one.
    geometric: `characteristic` ("position", "flatness", ...), the zone `value`, and `datums` by letter.
    roughness: `value` is Ra in micrometres. thread: `thread` is its designation, such as "M6x1", `value` its length.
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


@dataclass(frozen=True)
class Datum:
    letter: str
    faces: tuple[int, ...]


@dataclass(frozen=True)
class Requirements:
    """All demands on a part. `unbound` describes each one that could not be read or tied to a face."""

    stated: tuple[Requirement, ...] = ()
    datums: tuple[Datum, ...] = ()
    unbound: tuple[str, ...] = ()
    general_class: str = "ISO 2768-m"
    hardness_hrc: float | None = None
