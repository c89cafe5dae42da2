"""Closed loops of lines and arcs as a DXF file of release 12, which every CAM system reads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from capp.geometry.exact.outline import Arc, Line
from capp.output.units import Units

Pair = tuple[int, str | float]

_INCHES, _MILLIMETRES = 1, 4
_COLOURS = 6


@dataclass(frozen=True)
class Loop:
    layer: str
    z: float
    curves: Sequence[Line | Arc]


def write_dxf(loops: Sequence[Loop], units: Units, path: Path) -> None:
    header: list[Pair] = [
        (9, "$ACADVER"),
        (1, "AC1009"),
        (9, "$INSUNITS"),
        (70, _INCHES if units.inch else _MILLIMETRES),
    ]
    layers = list(dict.fromkeys(loop.layer for loop in loops))
    table: list[Pair] = [(0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for number, layer in enumerate(layers):
        table += [(0, "LAYER"), (2, layer), (70, 0), (62, number % _COLOURS + 1), (6, "CONTINUOUS")]
    table.append((0, "ENDTAB"))
    entities = [pair for loop in loops for pair in _entity(loop, units)]
    pairs: list[Pair] = []
    for name, content in (("HEADER", header), ("TABLES", table), ("ENTITIES", entities)):
        pairs += [(0, "SECTION"), (2, name), *content, (0, "ENDSEC")]
    lines = (f"{code}\n{f'{value:.8f}' if isinstance(value, float) else value}\n" for code, value in pairs)
    path.write_text("".join(lines) + "0\nEOF\n", "ascii", newline="\r\n")


def _entity(loop: Loop, units: Units) -> Iterator[Pair]:
    def point(x: float, y: float) -> Iterator[Pair]:
        return zip((10, 20, 30), map(units.value, (x, y, loop.z)), strict=True)

    first = loop.curves[0]
    if isinstance(first, Arc) and math.isclose(abs(first.sweep_rad), math.tau, abs_tol=1e-6):
        yield from ((0, "CIRCLE"), (8, loop.layer))
        yield from point(*first.centre)
        yield 40, units.value(first.radius)
        return
    yield from ((0, "POLYLINE"), (8, loop.layer), (66, 1), (70, 1))
    yield from point(0.0, 0.0)
    for curve in loop.curves:
        yield from ((0, "VERTEX"), (8, loop.layer))
        yield from point(*curve.start)
        if isinstance(curve, Arc):
            yield 42, curve.bulge
    yield from ((0, "SEQEND"), (8, loop.layer))
