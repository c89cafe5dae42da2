"""The candidate setups: a machine with the workpiece one way up."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from capp.errors import InputError
from capp.geometry.frames import Frame, Vector, dot, parallel, same_direction
from capp.geometry.tolerances import FIT
from capp.mapping.blank import Blank, extent_of, standard_bar, standard_block
from capp.mapping.removal import Removal
from capp.setups.brief import Brief
from capp.setups.rates import Rates
from capp.setups.work import Item, Method
from capp.shop.resources import Fixture, Machine

_ANGLED_FIXTURE_MINUTES = 25.0
_JAW_ZONE = 4.0
# A lever has a round boss too, but nobody turns it from a bar with this many times the section of its block.
_MOST_BAR_FOR_A_BLOCK = 3.0


@dataclass(frozen=True, eq=False)
class Station:
    """`mount` points from the fixture toward the spindle.

    The "first" holds the `blank`; the "flip" turns it over and takes off what it was held by. `headroom` is how far
    the first clears below the part, so that a tilted tool gets at its lower edge. `clear_above` is the height
    along `mount` up to which its jaws are likely to come, and `sides_above` that from which the sides can be milled.
    """

    id: str
    machine: Machine
    mount: Vector
    role: Literal["first", "flip", "side", "finish"]
    cost: float = 0.0
    blank: Blank | None = None
    headroom: float = 0.0
    angled: bool = False
    spins: bool = False
    hardened: bool = False
    clear_above: float = -math.inf
    sides_above: float = -math.inf

    @property
    def clears_bulk(self) -> bool:
        """The first two setups of a block clear all that they can reach; later ones only what they were given."""
        return self.role in ("first", "flip") and self.machine.kind == "mill"

    def accepts(self, method: Method) -> bool:
        machine, along = self.machine, dot(method.direction, self.mount)
        if machine.live_tooling and method.machine_kind == "mill":
            return along > 0.9999 or (abs(along) < 1e-3 and machine.travel[1] > 0)
        tilt = min(machine.tilt_deg, 90.0) if machine.kind == "mill" else 0.0
        return method.machine_kind == machine.kind and along > math.cos(math.radians(tilt)) - 1e-5


def stations_for(removal: Removal, brief: Brief, items: list[Item]) -> list[Station]:
    """In the order in which they would run."""
    if not brief.shop.fixtures:
        raise InputError(f"the shop {brief.shop.name!r} has no fixture to hold a workpiece with")
    methods = [method for item in items for method in item.methods]
    stations = [*_on_lathes(removal, brief), *_on_mills(removal, brief, methods), *_on_edm(removal, brief, methods)]
    stations = [station for station in stations if fits(station.machine, station.mount, removal)]
    roles = ("first", "flip", "side", "finish")
    return sorted(stations, key=lambda station: (roles.index(station.role), station.machine.kind.endswith("edm")))


def fits(machine: Machine, mount: Vector, removal: Removal) -> bool:
    """Whether the part lies within the travels this way up. A lathe's swing and length are checked apart."""
    size = np.ptp(extent_of(removal.part, Frame.along(mount, hints=removal.frame.axes)), axis=0)
    within = size[2] <= machine.travel[2] and (np.sort(size[:2]) <= np.sort(machine.travel[:2])).all()
    return machine.kind == "lathe" or bool(within)


def _on_mills(removal: Removal, brief: Brief, methods: list[Method]) -> Iterator[Station]:
    directions, rates = removal.directions, Rates(brief, removal)
    size = brief.blank.size if brief.blank else np.ptp(extent_of(brief.part, removal.frame), axis=0) + 5
    used = dict.fromkeys(method.direction for method in methods if method.machine_kind == "mill")
    mills = [m for m in brief.shop.machines if m.kind == "mill" and (np.sort(size) <= np.sort(m.travel)).all()]
    machines = _cheapest_of_each(mills, brief)
    for machine in machines:
        for number, mount in enumerate(directions.principal):
            name = f"{machine.id} {number}"
            headroom = max(removal.survey.sizes.rough_diameter / 2, 5.0) if machine.tilt_deg else 0.0
            frame = Frame.along(mount, removal.frame.origin, removal.frame.axes)
            blank = brief.blank or standard_block(brief.part, frame, brief.shop, brief.material, headroom)
            vise, later = _fixture(brief, "vise"), _likely_fixture(removal, brief, mount)
            underside = float((brief.part.mesh.vertices @ mount).min())
            jaws = underside + _JAW_ZONE
            if blank:
                cost = (_cost(brief, machine, vise) + _blank_cost(brief, machine, blank, mount, rates)) * _awkwardness(
                    brief, frame
                )
                yield Station(
                    f"first {name}",
                    machine,
                    mount,
                    "first",
                    cost,
                    blank,
                    headroom * (not brief.blank),
                    clear_above=underside + FIT / 4,
                    sides_above=_jaws_on_block(blank, frame),
                )
            cost, sides = _cost(brief, machine, later), jaws if _has_no_round_seat(removal, mount, jaws) else -math.inf
            yield Station(f"flip {name}", machine, mount, "flip", cost, clear_above=jaws, sides_above=sides)
            if not machine.tilt_deg or len(machines) == 1:
                # Where either would do, the flip is better, as it faces off the bulk.
                yield Station(f"side {name}", machine, mount, "side", 1.001 * cost, clear_above=jaws, sides_above=sides)
        for number, mount in enumerate(used):
            if mount not in directions.principal and not machine.tilt_deg:
                fixture = _likely_fixture(removal, brief, mount)
                cost = _cost(brief, machine, fixture) + brief.price(machine, _ANGLED_FIXTURE_MINUTES / brief.quantity)
                yield Station(f"angled {machine.id} {number}", machine, mount, "side", cost, angled=True)


def _has_no_round_seat(removal: Removal, mount: Vector, jaws: float) -> bool:
    """Whether a turned part, such as a nut, has flats nearly all round up to the jaws' top. They must be cut before."""
    spun, probes = removal.spun, removal.survey.probes
    if spun is None or not parallel(spun.frame.z, mount):
        return False
    outward = ((probes.points - spun.frame.origin) * probes.normals).sum(axis=1) > 0
    gripped = outward & (probes.points @ mount < jaws) & (np.abs(probes.normals @ mount) < 0.1)
    return bool(probes.area[gripped & ~spun.round_faces[probes.face]].sum() > 0.7 * probes.area[gripped].sum())


def _jaws_on_block(blank: Blank, frame: Frame) -> float:
    """How high jaws come on a block that was not sawn with a strip for them."""
    if blank.grip or blank.volume < 0.95 * blank.size.prod():
        return -math.inf
    return float((blank.solid.mesh.vertices @ frame.z).min()) + _JAW_ZONE - 1


def _on_lathes(removal: Removal, brief: Brief) -> Iterator[Station]:
    spun = removal.spun
    if spun is None or not brief.shop.tools_of("turning", "outside"):
        return
    _, low, radius, high = spun.outline.bounds
    section = np.ptp(extent_of(brief.part, spun.frame), axis=0)[:2].prod()
    is_free = not brief.blank and all(restriction.resource != "machine" for restriction in brief.choices.restrictions)
    if (
        is_free
        and any(machine.kind == "mill" for machine in brief.shop.machines)
        and math.pi * radius**2 > _MOST_BAR_FOR_A_BLOCK * section
    ):
        return
    lathes = [m for m in brief.shop.machines if 2 * radius + 4 <= m.max_turning_diameter and m.kind == "lathe"]
    chucks = [f for f in brief.shop.fixtures if f.kind in ("collet", "chuck") and 2 * radius + 2 <= f.max_opening]
    for machine in (
        _cheapest_of_each([m for m in lathes if high - low + 20 <= m.max_turning_length], brief) if chucks else ()
    ):
        for sign in (1, -1):
            mount, name = removal.directions.named(sign * np.array(spun.frame.z)), f"{machine.id} {sign}"
            blank = brief.blank or standard_bar(spun.toward(mount), brief.shop, brief.material)
            if blank and blank.kind != "block":
                cost = _cost(brief, machine, chucks[0]) + _blank_cost(
                    brief, machine, blank, mount, Rates(brief, removal)
                )
                # The more of the spun outline is not part, the more of the turning is an interrupted cut.
                cost *= 1 + 2 * max(0.85 - brief.part.mesh.volume / spun.volume, 0)
                underside = float((brief.part.mesh.vertices @ mount).min())
                yield Station(f"first {name}", machine, mount, "first", cost, blank, clear_above=underside + FIT / 4)
                # Whatever lies behind the largest diameter is gripped, or inside the chuck.
                widest = spun.toward(mount).outline & shapely.box(radius - FIT, -1e9, 1e9, 1e9)
                jaws = widest.bounds[1] + float(np.dot(spun.frame.origin, mount)) - FIT
                yield Station(
                    f"flip {name}",
                    machine,
                    mount,
                    "flip",
                    _cost(brief, machine, chucks[0]),
                    clear_above=jaws,
                    sides_above=underside + min(_JAW_ZONE, max((high - low) / 4, 1.0)),
                )


def _on_edm(removal: Removal, brief: Brief, methods: list[Method]) -> Iterator[Station]:
    used = dict.fromkeys((m.machine_kind, m.direction) for m in methods if m.machine_kind.endswith("edm"))
    for number, (kind, mount) in enumerate(used):
        for machine in _cheapest_of_each([m for m in brief.shop.machines if m.kind == kind], brief):
            fixture = _likely_fixture(removal, brief, mount)
            yield Station(f"{machine.id} {number}", machine, mount, "finish", _cost(brief, machine, fixture))


def _cheapest_of_each(machines: list[Machine], brief: Brief) -> list[Machine]:
    """Of machines that can do the same, only the cheapest and those that the engineer names matter."""
    named = {word.casefold() for r in brief.choices.restrictions if r.resource == "machine" for word in r.words}
    kept: list[Machine] = []
    for machine in sorted(machines, key=lambda machine: machine.rate_per_hour):
        alike = [m for m in kept if (m.tilt_deg, m.live_tooling) == (machine.tilt_deg, machine.live_tooling)]
        if machine.id.casefold() in named or all(m.id.casefold() in named for m in alike):
            kept.append(machine)
    return kept


def _cost(brief: Brief, machine: Machine, fixture: Fixture) -> float:
    return brief.price(machine, machine.setup_minutes / brief.quantity) + brief.fixture_price(machine, fixture)


def _blank_cost(brief: Brief, machine: Machine, blank: Blank, mount: Vector, rates: Rates) -> float:
    """Buying the blank and roughing it."""
    roughing = rates.roughing(machine.kind, blank.volume, float(np.ptp(brief.part.mesh.vertices @ mount)))
    return brief.price(machine, roughing, blank.price(brief.material))


def _awkwardness(brief: Brief, frame: Frame) -> float:
    """A block stands best on its broad side."""
    size = np.ptp(extent_of(brief.part, frame), axis=0)
    return 1 + 0.1 * max(size[2] / size[:2].min() - 1, 0)


def _fixture(brief: Brief, kind: str) -> Fixture:
    return next((fixture for fixture in brief.shop.fixtures if fixture.kind == kind), brief.shop.fixtures[0])


def _likely_fixture(removal: Removal, brief: Brief, mount: Vector) -> Fixture:
    """A vise where two parallel outer faces come down near the underside, else soft jaws."""
    mesh = brief.part.mesh
    heights = mesh.corners @ mount
    low = heights.min(axis=1) < heights.min() + 0.4 * np.ptp(heights)
    for axis in removal.frame.axes:
        if abs(axis @ mount) < 1e-3:
            offsets = mesh.centres @ axis
            sides = (
                low & (sign * mesh.normals @ axis > 0.9999) & (sign * offsets > (sign * offsets[low]).max() - 0.02)
                for sign in (1, -1)
            )
            length = np.ptp(mesh.vertices @ np.cross(axis, mount))
            if min(mesh.areas[side].sum() for side in sides) > 0.05 * length * np.ptp(heights):
                return _fixture(brief, "vise")
    return _fixture(brief, "soft_jaws")


def opposite(a: Station, b: Station) -> bool:
    return parallel(a.mount, b.mount) and not same_direction(a.mount, b.mount)
