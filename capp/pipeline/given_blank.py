"""The blank that a user names: a size, a bar, a file or a casting method."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from capp.errors import InputError
from capp.files.endings import is_yaml
from capp.geometry.cad.reading import list_solids, read_part
from capp.geometry.frames import Array, vector
from capp.geometry.mesh_files import READ_ENDINGS
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.mapping.blank import Blank, extent_of
from capp.pipeline.reading import read_part_file
from capp.reach.spun import spin
from capp.recognition.frame import own_frame
from capp.shop.profile import load_shop
from capp.shop.resources import Material
from capp.shop.shop import Shop
from capp.standards.units import parse_length, split_unit

_SIZE = r'[\d.][\d.,/ -]*(?:(?:mm|cm|inch|in|["”″])\s*)?'
_SIZES = re.compile(rf"(?P<round>dia|[d⌀ø])?\s*(?P<sizes>{_SIZE}(?:[x×*]\s*{_SIZE}){{1,2}})", re.IGNORECASE)
_MOST_ON_TOP = 1.0


def given_blank(text: str, part: Part, material: Material, shop: Shop | None = None) -> Blank:
    """`shop` has the feature types that a part file may need."""
    if match := _SIZES.fullmatch(text.strip()):
        pieces = re.split("[xX×*]", match["sizes"])
        sizes = [parse_length(piece, split_unit(pieces[-1])[1] or "mm") for piece in pieces]
        if len(sizes) == (2 if match["round"] else 3):
            return _bar(text, sizes[0], sizes[1], part) if match["round"] else _block(text, sizes, part)
    elif Path(text).is_file():
        return _from_file(Path(text), part, shop)
    elif not Path(text).suffix:
        from capp.mapping.near_net import cast_blank

        return cast_blank(text, part, own_frame(part), material)
    raise InputError(f"the blank {text!r} is no file, and no size such as 100x60x25, 4x2.5x1in or D40x80")


def _from_file(path: Path, part: Part, shop: Shop | None) -> Blank:
    from capp.mapping.near_net import supplied_blank

    if path.suffix.lower() in READ_ENDINGS:
        from capp.geometry.scanned import read_scanned

        scan = read_scanned(path, part)
        blank = supplied_blank(scan, part, own_frame(part), path)
        assert blank.given and blank.machinable
        # Its triangles lie on no true surface, and the STEP files must not take them for one.
        given, machinable = (Solid.of_mesh(solid.mesh) for solid in (blank.given, blank.machinable))
        return replace(blank, name=", ".join([blank.name, *scan.warnings]), given=given, machinable=machinable)
    if is_yaml(path):
        return supplied_blank(read_part_file(path, shop or load_shop()).part, part, own_frame(part), path)
    if (count := len(list_solids(path))) > 1:
        raise InputError(f"it holds {count} different parts; export the blank alone", path)
    return supplied_blank(read_part(path, solid=1), part, own_frame(part), path)


def _block(text: str, sizes: list[float], part: Part) -> Blank:
    frame = own_frame(part)
    low, high = extent_of(part, frame)
    size = max(
        (np.array(order) for order in permutations(sizes)),
        key=lambda order: tuple(np.sort(order - (high - low)).round(3)),
    )
    _refuse_if_short(text, size, high - low)
    corner = (low + high - size) / 2
    # Spare thickness goes to one side, where the vise can hold it.
    corner[2] = high[2] + min((size - (high - low))[2] / 2, _MOST_ON_TOP) - size[2]
    name = f"block {' × '.join(f'{round(side, 2):g}' for side in sizes)} mm"
    return Blank("block", name, frame, vector(corner), vector(corner + size))


def _bar(text: str, diameter: float, length: float, part: Part) -> Blank:
    own = own_frame(part)
    spun = spin(part, Solid.of_part(part), own.axes)
    frame = spun.frame if spun else own
    local = frame.to_local(part.mesh.vertices)
    across, low, high = 2 * np.hypot(local[:, 0], local[:, 1]).max(), local[:, 2].min(), local[:, 2].max()
    _refuse_if_short(text, np.array([diameter, length]), np.array([across, high - low]))
    top = float(high + min((length - (high - low)) / 2, _MOST_ON_TOP))
    name = f"round bar ⌀{round(diameter, 2):g} × {round(length, 2):g} mm"
    return Blank("bar", name, frame, (-diameter / 2, -diameter / 2, top - length), (diameter / 2, diameter / 2, top))


def _refuse_if_short(text: str, size: Array, needed: Array) -> None:
    worst = int((needed - size).argmax())
    if needed[worst] > size[worst] + 0.005:
        measures = " × ".join(f"{round(side, 2):g}" for side in needed)
        short = f"it has {round(size[worst], 2):g} mm where the part needs {round(needed[worst], 2):g}"
        raise InputError(f"the blank {text} does not contain the part, which measures {measures} mm: {short}")
