"""Series of sizes as catalogues give them: "1, 2.5, 3 to 6 by 0.5, 1/4, M3 = 3 x 0.5"."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from capp.errors import InputError
from capp.standards.units import MM_PER_INCH, parse_number

MAX_SIZES = 1000


class Size(NamedTuple):
    """`second` is the figure after the `x`, such as a pitch or a thickness. Both figures are in millimetres."""

    label: str
    first: float
    second: float = 0.0


def parse_sizes(series: str, system: str = "metric") -> list[Size]:
    scale = MM_PER_INCH if system == "inch" else 1.0
    sizes = []
    for item in series.split(","):
        label, _, figures = item.rpartition("=")
        if " to " in figures:
            sizes += [Size(_label(value, system), round(value * scale, 5)) for value in _steps(figures)]
        else:
            first, *second = (_figure(figure) for figure in figures.split("x", 1))
            label = label.strip() or _label(first, system)
            sizes.append(Size(label, round(first * scale, 5), round(sum(second) * scale, 5)))
        if len(sizes) > MAX_SIZES:
            raise InputError(f"more than the limit of {MAX_SIZES} sizes")
    return sizes


def _steps(text: str) -> list[float]:
    figures = text.replace(" by ", " to ").split(" to ")
    if len(figures) != 3:
        raise InputError(f"write a range as '3 to 6 by 0.5', not {text.strip()!r}")
    start, stop, step = map(_figure, figures)
    if not 0 <= (stop - start) / step < MAX_SIZES:
        raise InputError(f"the range {text.strip()!r} must rise, in at most {MAX_SIZES} steps")
    return [round(start + index * step, 6) for index in range(int((stop - start) / step + 1e-6) + 1)]


def _figure(text: str) -> float:
    plain = text.strip()
    value = float(plain) if plain.isascii() and plain.replace(".", "", 1).isdigit() else parse_number(plain)
    if not 1e-4 <= value <= 1e5:
        raise InputError(f"{plain!r} is not a possible size")
    return value


def _label(value: float, system: str) -> str:
    if system != "inch":
        return f"{value:g}"
    if (value * 64) % 1:
        return f"{value:g}in"
    whole, part = divmod(Fraction(value), 1)
    return "-".join(str(piece) for piece in (whole, part) if piece) + "in"
