"""The blank, and the choice of the cheapest standard one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector
from capp.geometry.mesh import Mesh
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.shop.resources import Material, Stock
from capp.shop.shop import Shop
from capp.standards.units import MM_PER_INCH

# A profiling tool runs this far past the part's underside, and stays this far from a jaw.
OVERRUN = 0.5
JAW_CLEARANCE = 0.5
# Toothed jaws hold a block by this much.
_TOOTHED_GRIP = 3.0
_DEEPEST_GRIP = 10.0
_HEIGHT_IN_GRIPS = 20.0
# A stock size is still the next one up if it has no more to spare, in mm or as a share of the side.
_SPARE, _SPARE_SHARE = 3.0, 0.05
# A side this near the shortest may lie along the stock's thickness too.
_ABOUT_AS_THIN = 1.25
_NEAR_SIZES = 10.0
_SAW_STEPS = {"metric": 1.0, "inch": MM_PER_INCH / 16}
_SAW_CUT_COST = 1.0
_REMOVAL_COST_PER_CM3 = 0.01


@dataclass(frozen=True, eq=False)
class Blank:
    """`low` and `high` are its corners in `frame`; a bar lies along z. `grip` is the strip or bar end to hold it by.

    `given` is the shape of a casting or supplied blank. `machinable` is the same, drawn back from faces that stay.
    """

    kind: str
    name: str
    frame: Frame
    low: Vector
    high: Vector
    stock: Stock | None = None
    bore: float = 0.0
    grip: float = 0.0
    centre_stub: float = 0.0
    given: Solid | None = field(default=None, repr=False)
    machinable: Solid | None = field(default=None, repr=False)
    # Where the part is parted off a long bar: the length of bar that each piece uses up. The rest is the next piece's.
    used_length: float = 0.0

    @property
    def used_volume(self) -> float:
        return self.volume * (self.used_length / float(self.size[2]) if self.used_length else 1.0)

    @property
    def size(self) -> Array:
        return np.subtract(self.high, self.low)

    @property
    def is_round(self) -> bool:
        return self.kind in ("bar", "tube")

    @property
    def volume(self) -> float:
        if self.given:
            return self.given.volume
        return float(
            math.pi / 4 * (self.size[0] ** 2 - self.bore**2) * self.size[2] if self.is_round else self.size.prod()
        )

    @cached_property
    def solid(self) -> Solid:
        if self.given:
            return self.given
        if self.is_round:
            return Solid.revolution(self.frame, shapely.box(self.bore / 2, self.low[2], self.high[0], self.high[2]))
        return Solid.box(self.frame, np.array(self.low), np.array(self.high))

    def price(self, material: Material) -> float:
        kilograms = self.used_volume * material.density_g_cm3 * 1e-6
        return kilograms * material.price_per_kg * (self.stock.price_factor if self.stock else 1.0)


def extent_of(part: Part, frame: Frame) -> Array:
    return Mesh(frame.to_local(part.mesh.vertices), part.mesh.triangles).bounds


def true_size(part: Part, frame: Frame) -> Array:
    """Along the frame's axes. A round face bulges a little beyond its mesh, so its own radius counts."""
    local = frame.to_local(part.mesh.vertices)
    size = np.zeros(3)
    for axis, sign in product(range(3), (1, -1)):
        outward, heights = sign * frame.axes[axis], sign * local[:, axis]
        furthest = meshed = float(heights.max())
        outermost = (heights > meshed - FIT / 2)[part.mesh.triangles].any(axis=1)
        for face in np.unique(part.face_of_triangle[outermost]).tolist():
            surface = part.faces[face].surface
            if surface.kind in ("cylinder", "cone", "torus") and abs(outward @ surface.axis) < 1e-6:
                radii = np.linalg.norm(np.cross(part.points_of(face) - surface.origin, surface.axis), axis=1)
                bulge = sign * frame.to_local(surface.origin)[axis] + radii.max()
                furthest = max(furthest, bulge) if bulge < meshed + FIT / 2 else furthest
        size[axis] += furthest
    return size


def standard_block(
    part: Part, frame: Frame, shop: Shop, material: Material, headroom: float = 0.0, margin: float = 0.0
) -> Blank | None:
    """The next size of plate or flat bar, with a strip to hold it by below the part, toward the frame's minus z.

    It leaves `headroom` between the part and the strip, and a `margin` all round.
    """
    low, high = extent_of(part, frame)
    size = high - low + [2 * margin, 2 * margin, 0]
    top = min(shop.clean_up, 0.5 + size[:2].max() / 400)
    least_grip = _least_grip(size, shop)
    below = OVERRUN + JAW_CLEARANCE + headroom + least_grip
    needed = size + [2 * shop.clean_up, 2 * shop.clean_up, top + below]
    pieces = _sensible(needed, shop)
    if not pieces:
        return None
    piece = min(pieces, key=lambda piece: round(buying_cost(math.prod(piece.size), piece.stock, shop, material), 6))
    # A large block is gripped deeper where the stock has it to spare.
    deeper = min(max(size[2] / 8, size[:2].max() / 60), _DEEPEST_GRIP, least_grip + piece.size[2] - needed[2])
    grip = max(math.floor(2 * deeper) / 2, least_grip)
    corner = np.array([*((low + high - piece.size) / 2)[:2], high[2] + top - piece.size[2]])
    return Blank("block", piece.name, frame, tuple(corner), tuple(corner + piece.size), piece.stock, grip=grip)


class SawnPiece(NamedTuple):
    """`rolled` are the axes along which the stock has its own size: its thickness, then a flat bar's width."""

    stock: Stock
    size: Vector
    rolled: tuple[int, ...]

    @property
    def name(self) -> str:
        sides = " × ".join(f"{round(side, 3):g}" for side in sorted(self.size, reverse=True))
        return f"{self.stock.name}, sawn to {sides} mm"


def sawn_from(stock: Stock, needed: Array) -> Iterator[SawnPiece]:
    """Each way to saw a block of at least the `needed` size from this stock."""
    sides = [side - 1e-6 for side in needed.tolist()]
    step = _SAW_STEPS[stock.system]
    for thick, wide, long in permutations(range(3)) if stock.form in ("plate", "flat_bar") else ():
        if sides[thick] <= stock.thickness and sides[wide] <= (stock.width or math.inf):
            size = [step * math.ceil(side / step) for side in sides]
            size[thick], size[wide] = stock.thickness, stock.width or size[wide]
            if stock.width or wide < long:
                yield SawnPiece(stock, (size[0], size[1], size[2]), (thick, wide) if stock.width else (thick,))


def _sensible(needed: Array, shop: Shop) -> list[SawnPiece]:
    """The pieces that a buyer would order. Each preference gives way if no piece meets it."""
    sides = needed.tolist()
    thinnest = min(sides) - 1e-6

    def oversize(piece: SawnPiece) -> float:
        """1 where a side has as much to spare as is still taken for the next size."""
        return max((piece.size[axis] - sides[axis]) / max(_SPARE, _SPARE_SHARE * sides[axis]) for axis in piece.rolled)

    thick_enough = [stock for stock in shop.stock if stock.thickness >= thinnest]
    own = [stock for stock in thick_enough if stock.system == shop.preferred_system]
    # Nearly always one of these serves, and the rest need not be looked at.
    near = [stock for stock in own if stock.thickness <= _ABOUT_AS_THIN * thinnest + _NEAR_SIZES]
    for sections in (near, own, thick_enough):
        if pieces := [piece for stock in sections for piece in sawn_from(stock, needed)]:
            pieces = [piece for piece in pieces if sides[piece.rolled[0]] <= _ABOUT_AS_THIN * min(sides)] or pieces
            spares = [oversize(piece) for piece in pieces]
            allowed = max(min(spares), 1.0)
            return [piece for piece, spare in zip(pieces, spares, strict=True) if spare <= allowed]
    return []


def _least_grip(size: Array, shop: Shop) -> float:
    """What the shop's vises need of a block this large. A tall one has more leverage."""
    plain = (fixture for fixture in shop.fixtures if fixture.kind == "vise" and not fixture.self_centring)
    vises = (vise.min_grip for vise in plain if vise.spans(size[:2].min() + 2 * shop.clean_up, size[:2].max()))
    return max(_TOOTHED_GRIP, min(vises, default=0.0), min(math.floor(size[2] / _HEIGHT_IN_GRIPS), _DEEPEST_GRIP))


def buying_cost(volume: float, stock: Stock, shop: Shop, material: Material) -> float:
    """What the piece costs to buy, saw and turn into chips."""
    per_cm3 = material.density_g_cm3 * 1e-3 * material.price_per_kg * stock.price_factor + _REMOVAL_COST_PER_CM3
    unusual = 1.0 if stock.system == shop.preferred_system else 1.03
    return volume * 1e-3 * per_cm3 * unusual + _SAW_CUT_COST * (stock.form == "plate")
