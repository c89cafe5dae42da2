"""The numbered records of a STEP file (ISO 10303-21), as text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

REFERENCE = re.compile(r"#(\d+)")
_POINT = re.compile(r"CARTESIAN_POINT\('',\(([^,]+),([^,]+),([^)]+)\)\)")
_STRETCH = 2**16
_NOT_PLAIN = re.compile(r"[^ -&(-\[\]-~]+")


@dataclass(frozen=True)
class Body:
    """The records of some solids, numbered from 1 to `count`. Their text holds no names.

    `gap` is the farthest that a vertex or an edge lies off one of its faces.
    """

    text: str = ""
    count: int = 0
    solids: tuple[int, ...] = ()
    exact: bool = True
    gap: float = 0.0

    def shifted(self, by: ArrayLike) -> Body:
        dx, dy, dz = np.asarray(by).tolist()
        text = _POINT.sub(lambda at: _point(float(at[1]) + dx, float(at[2]) + dy, float(at[3]) + dz), self.text)
        return replace(self, text=text)


class Entities:
    def __init__(self) -> None:
        self.texts: list[str] = []
        self._shared: dict[str, int] = {}
        self.count = 0

    def add(self, record: str) -> int:
        self.count += 1
        self.texts.append(f"#{self.count}={record};\n")
        return self.count

    def shared(self, record: str) -> int:
        """For plain geometry, which is written once however often it is used."""
        number = self._shared.get(record)
        if number is None:
            number = self._shared[record] = self.add(record)
        return number

    def include(self, body: Body) -> list[int]:
        """Append a body's records, and return the new numbers of its solids."""
        shift = self.count
        # In stretches, as splitting a large body whole would take many times its memory.
        start = 0
        while start < len(body.text):
            end = body.text.find("\n", start + _STRETCH) + 1 or len(body.text)
            self.texts.append(_renumbered(body.text[start:end], shift))
            start = end
        self.count += body.count
        return [solid + shift for solid in body.solids]

    def point(self, point: ArrayLike) -> int:
        return self.shared(_point(*np.asarray(point).tolist()))

    def points(self, points: ArrayLike) -> list[int]:
        """The poles of a spline, which nothing else uses."""
        return [self.add(_point(*point)) for point in np.asarray(points).tolist()]

    def direction(self, direction: ArrayLike) -> int:
        return self.shared("DIRECTION('',({:.12f},{:.12f},{:.12f}))".format(*np.asarray(direction).tolist()))

    def placement(self, origin: ArrayLike, z: ArrayLike, x: ArrayLike) -> int:
        return self.add(f"AXIS2_PLACEMENT_3D('',#{self.point(origin)},#{self.direction(z)},#{self.direction(x)})")

    def body(self, solids: Iterable[int], exact: bool, gap: float) -> Body:
        return Body("".join(self.texts), self.count, tuple(solids), exact, gap)


def _renumbered(text: str, shift: int) -> str:
    if not shift:
        return text
    parts = REFERENCE.split(text)
    parts[1::2] = [f"#{int(number) + shift}" for number in parts[1::2]]
    return "".join(parts)


def _point(x: float, y: float, z: float) -> str:
    return f"CARTESIAN_POINT('',({x:.10f},{y:.10f},{z:.10f}))"


def references(numbers: Iterable[int]) -> str:
    return "(" + ",".join([f"#{number}" for number in numbers]) + ")"


def reals(values: Iterable[float]) -> str:
    return "(" + ",".join(f"{value:.12f}" for value in values) + ")"


def logical(value: bool) -> str:
    return ".T." if value else ".F."


def quoted(text: str) -> str:
    """A string literal. Backslashes and all that is not printable ASCII are written as code points.

    So is the apostrophe: some readers take a doubled one before a comma or a bracket for the string's end.
    """

    def escaped(run: re.Match[str]) -> str:
        return "".join(
            f"\\X2\\{ord(letter):04X}\\X0\\" if ord(letter) < 0x10000 else f"\\X4\\{ord(letter):08X}\\X0\\"
            for letter in run[0]
        )

    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return "'" + _NOT_PLAIN.sub(escaped, printable) + "'"
