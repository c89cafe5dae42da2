"""The bar or tube that a turned part is made from. The chuck is toward minus z of the spun outline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from capp.mapping.blank import JAW_CLEARANCE, Blank, buying_cost
from capp.reach.hexagons import flat_normals
from capp.reach.lathe_zones import RAMP
from capp.reach.spun import Spun
from capp.shop.resources import Machine, Material, Stock, Tool
from capp.shop.shop import Shop

# The stock on a face that a blade has cut.
FACING_STOCK = 0.5
# From a blade or a turning tool to the jaws.
_TOOL_CLEARANCE = 2.0
# How far an outside tool runs on past the part, on a sawn piece.
_RUN_OUT = 1.5
# A long bar fills the jaws.
_BAR_IN_JAWS = 25.0
_STUB_IN_DRIVER = 8.0
# Of the end in the jaws. A chamfer on the rear edge is no reason to offer a shorter piece.
_WORTH_SAVING = 1 / 3
# Long enough for a centre hole, on a thick bar and on a thin one.
LONGEST_STUB, SHORTEST_STUB = 5.0, 3.0
LEAST_STUB_RADIUS = 1.25
# Haas asks for a tailstock from three diameters on. A short pin is stiff enough without.
_SUPPORTED_FROM, _SHORT_PIN = 3.0, 50.0
# The flats of a drawn bar are the part's if they differ by less. Its stock is drawn back from them by a hair.
_SAME_FLATS, _INSIDE_FLATS = 0.02, 0.002


@dataclass(frozen=True, eq=False)
class HexagonBar(Blank):
    """Its frame's x is the normal of a flat. `low` and `high` enclose its corners.

    The end in the jaws is drawn as the round that fits within the flats, so that all that leaves with it is a ring.
    """

    across_flats: float = 0.0

    @property
    def volume(self) -> float:
        return self.solid.volume

    @property
    def used_volume(self) -> float:
        return math.sqrt(3) / 2 * self.across_flats**2 * (self.used_length or float(self.size[2]))

    @cached_property
    def solid(self) -> Solid:
        return _hexagon(self.frame, self.across_flats, self.low[2], self.low[2] + self.grip, self.high[2])


@dataclass(frozen=True)
class BackTurning:
    """What a left-hand tool needs behind the part: to ramp down to `radius`, with its `holder` clear of the jaws."""

    radius: float
    holder: float


@dataclass(frozen=True)
class _Lengths:
    """From the jaws to the free end. `used` is 0 for a sawn piece."""

    low: float
    grip: float
    top: float
    stub: float
    used: float

    def name(self, stock: Stock) -> str:
        if self.used:
            return f"{stock.name}, {round(self.used, 1):g} mm for each piece"
        return f"{stock.name}, {round(self.top - self.low, 1):g} mm long"


def standard_bar(
    spun: Spun, shop: Shop, material: Material, lathe: Machine | None = None, back: BackTurning | None = None
) -> Blank | None:
    """The cheapest round bar or tube. One that goes through the lathe's spindle is parted off, and any other sawn."""
    stock = _round_stock(spun, shop, material)
    lathe = lathe or next((machine for machine in shop.machines if machine.kind == "lathe"), None)
    if stock is None or lathe is None:
        return None
    return _round_blank(spun, stock, _lengths(spun, stock.diameter, stock.bore, shop, lathe, back))


def gripped_behind_the_shoulder(spun: Spun, bar: Blank) -> Blank | None:
    """The sawn piece without the length that the stock behind the part's largest diameter can stand in for.

    The second chucking turns that stock off anyway. None if nothing is saved.
    """
    if bar.used_length or bar.centre_stub or bar.stock is None:
        return None
    low, top = spun.outline.bounds[1], bar.high[2]
    # The rear face keeps as much stock as the front one.
    saved = math.floor(min(spun.rear_shoulder - low, low - (top - spun.outline.bounds[3]) - bar.low[2]))
    if saved < _WORTH_SAVING * bar.grip:
        return None
    return _round_blank(spun, bar.stock, _Lengths(bar.low[2] + saved, bar.grip, top, 0.0, 0.0))


def centred_bar(spun: Spun, shop: Shop, material: Material, back: BackTurning | None = None) -> Blank | None:
    """A sawn piece with a stub at each end, to run between centres. The driver grips the one toward the chuck."""
    stock = _round_stock(spun, shop, material)
    if stock is None or stock.bore:
        return None
    _, low, _, high = spun.outline.bounds
    top = high + shop.clean_up + LONGEST_STUB
    length = math.ceil(top - low + sum(_room_behind(stock.diameter, None, back)) + _STUB_IN_DRIVER)
    return _round_blank(spun, stock, _Lengths(top - length, _STUB_IN_DRIVER, top, LONGEST_STUB, 0.0))


def short_bar(spun: Spun, shop: Shop, material: Material) -> Blank | None:
    """A sawn piece with no end for the chuck. It is gripped where the part will be."""
    if (stock := _round_stock(spun, shop, material)) is None:
        return None
    _, low, _, high = spun.outline.bounds
    top = high + shop.clean_up
    return _round_blank(spun, stock, _Lengths(top - math.ceil(top - low + shop.clean_up), 0.0, top, 0.0, 0.0))


def hexagon_stock(spun: Spun, shop: Shop) -> Stock | None:
    """The drawn bar whose flats are the part's."""
    size = spun.hexagon.across_flats if spun.hexagon else math.inf
    return next((s for s in shop.stock if s.form == "hexagon_bar" and abs(s.thickness - size) < _SAME_FLATS), None)


def hexagon_bar(spun: Spun, shop: Shop, lathe: Machine, back: BackTurning | None = None) -> Blank | None:
    stock, hexagon = hexagon_stock(spun, shop), spun.hexagon
    if stock is None or hexagon is None:
        return None
    frame, half = Frame(spun.frame.origin, hexagon.frame.x, spun.frame.z), hexagon.across_flats / math.sqrt(3)
    lengths = _lengths(spun, 2 * half, 0.0, shop, lathe, back)
    jaws = lengths.low + lengths.grip
    return HexagonBar(
        "bar",
        lengths.name(stock),
        frame,
        (-half, -half, lengths.low),
        (half, half, lengths.top),
        stock,
        grip=lengths.grip,
        centre_stub=lengths.stub,
        machinable=_hexagon(frame, hexagon.across_flats - 2 * _INSIDE_FLATS, lengths.low, jaws, lengths.top),
        used_length=lengths.used,
        across_flats=hexagon.across_flats,
    )


def parting_blade(diameter: float, bore: float, shop: Shop) -> Tool | None:
    """Of the blades that reach through, the one nearest to an eighth of the diameter wide, from 1 to 3 mm."""
    blades = (tool for tool in shop.tools_of("turning", "part_off") if (tool.depth or 0) >= (diameter - bore) / 2)
    return min(blades, key=lambda tool: abs((tool.width or 0) - min(max(diameter / 8, 1), 3)), default=None)


def takes_a_centre(spun: Spun) -> bool:
    """Whether the free end is as wide as a stub with a centre hole, so that the stub hides none of the part."""
    return spun.end_radii[1] >= LEAST_STUB_RADIUS


def _stub(spun: Spun, jaws: float, top: float, diameter: float, lathe: Machine) -> float:
    """The length to add for a centre: where the work needs one, or is the better for one that costs no chucking."""
    stub, overhang = min(max(diameter / 2, SHORTEST_STUB), LONGEST_STUB), spun.silhouette.overhang
    is_wanted = overhang(jaws, top) > _SUPPORTED_FROM and top - jaws > _SHORT_PIN
    is_free = takes_a_centre(spun) and overhang(jaws, top + stub) <= lathe.max_overhang
    return stub if lathe.tailstock and (overhang(jaws, top) > lathe.max_overhang or (is_wanted and is_free)) else 0.0


def _round_stock(spun: Spun, shop: Shop, material: Material) -> Stock | None:
    _, low, radius, high = spun.outline.bounds
    allowance = min(shop.clean_up, max(0.4, 0.04 * radius))
    hollow = spun.outline.distance(shapely.LineString([(0, low - 1), (0, high + 1)]))
    fitting = [
        stock
        for stock in shop.stock
        if stock.diameter >= 2 * (radius + allowance) and stock.bore <= max(2 * (hollow - shop.clean_up), 0)
    ]

    def cost(stock: Stock) -> float:
        return buying_cost(math.pi / 4 * (stock.diameter**2 - stock.bore**2) * (high - low), stock, shop, material)

    return min([s for s in fitting if s.system == shop.preferred_system] or fitting, key=cost, default=None)


def _lengths(
    spun: Spun, diameter: float, bore: float, shop: Shop, lathe: Machine, back: BackTurning | None
) -> _Lengths:
    _, low, radius, high = spun.outline.bounds
    blade = parting_blade(diameter, bore, shop) if diameter <= lathe.bar_capacity else None
    behind, clearance = _room_behind(diameter, blade, back)
    jaws, top = low - behind - clearance, high + (min(FACING_STOCK, shop.clean_up) if blade else shop.clean_up)
    stub = _stub(spun, jaws, top, diameter, lathe)
    if blade:
        return _Lengths(jaws - _BAR_IN_JAWS, _BAR_IN_JAWS, top + stub, stub, top + stub - low + behind)
    grip = math.ceil(min(max((high - low) / 3, 8.0 if radius > 30 else 12.0), 30.0))
    return _Lengths(top + stub - math.ceil(top + stub - jaws + grip), grip, top + stub, stub, 0.0)


def _room_behind(diameter: float, blade: Tool | None, back: BackTurning | None) -> tuple[float, float]:
    """How far tools cut behind the part, and how far from there the jaws are."""
    behind = FACING_STOCK + (blade.width or 0.0) if blade else _RUN_OUT
    if back:
        return max(behind, (diameter / 2 - back.radius) / RAMP + FACING_STOCK), back.holder + 1
    return behind, _TOOL_CLEARANCE if blade else _TOOL_CLEARANCE / 2


def _round_blank(spun: Spun, stock: Stock, lengths: _Lengths) -> Blank:
    half = stock.diameter / 2
    return Blank(
        "tube" if stock.bore else "bar",
        lengths.name(stock),
        spun.frame,
        (-half, -half, lengths.low),
        (half, half, lengths.top),
        stock,
        bore=stock.bore,
        grip=lengths.grip,
        centre_stub=lengths.stub,
        used_length=lengths.used,
    )


def _hexagon(frame: Frame, across_flats: float, low: float, jaws: float, high: float) -> Solid:
    normals = flat_normals()
    corners = (normals + np.roll(normals, 1, axis=0)) * across_flats / 3
    gripped = Solid.revolution(frame, shapely.box(0, low, across_flats / 2 - _INSIDE_FLATS, jaws + JAW_CLEARANCE))
    return Solid.union([gripped, Solid.extrusion(frame, shapely.Polygon(corners), jaws + JAW_CLEARANCE / 2, high)])
