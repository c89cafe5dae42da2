"""The candidate setups on lathes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from capp.geometry.frames import Vector
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.bar import (
    BackTurning,
    HexagonBar,
    centred_bar,
    gripped_behind_the_shoulder,
    hexagon_bar,
    short_bar,
    standard_bar,
    takes_a_centre,
)
from capp.mapping.blank import JAW_CLEARANCE, Blank, extent_of
from capp.mapping.removal import Removal
from capp.processes.cutting import estimate
from capp.processes.values import Work
from capp.reach.lathe_zones import LARGEST_PILOT, Lathe
from capp.reach.spun import Spun, is_a_wheel
from capp.setups.candidates.on_mills import JAW_ZONE
from capp.setups.candidates.prices import blank_cost, cheapest_of_each, setup_cost
from capp.shop.resources import Fixture, Machine
from capp.strategies.rates import Rates, reference_machine
from capp.strategies.turning.tooling import Turret
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.chuck import SEAT_SHARES, SPARE_GRIP
from capp.workholding.chucking import Chucking, Support
from capp.workholding.effort import Effort
from capp.workholding.likely_grip import likely_grip
from capp.workholding.mechanics.grip import Grip
from capp.workholding.seats import Seat, bores_in, seats_on

# A lever has a round boss too, but nobody turns it from a bar with this many times the section of its block.
_MOST_BAR_FOR_A_BLOCK = 3.0
# Up to this share of the spun outline may be missing before turning counts as an interrupted cut.
_UNINTERRUPTED = 0.85
# Jaws need this much of a part to grip, or a quarter of a shorter one.
_LEAST_GRIP = 1.5
_FIRM_GRIP_IN_DIAMETERS = 0.05
# A sub-spindle is set up along with the main one, in this share of a setup's time.
_SUB_SPINDLE_SHARE = 0.3
# Jaws that grip inside are seldom the ones on the chuck.
_REVERSED_JAWS = 1.1
# Of the spun volume: about what a later chucking turns off.
_LATER_STOCK_SHARE = 0.2
_PILOT_DRILLS = (LARGEST_PILOT, 16.0, 10.0, 6.0)
_SWING_ROOM, _LENGTH_ROOM = 4.0, 20.0


def on_lathes(removal: Removal, brief: Brief) -> Iterator[CandidateSetup]:
    chuckings = list(_chuckings(removal, brief))
    is_round = bool(chuckings and removal.spun and is_a_wheel(brief.part, removal.spun.frame))
    return (replace(one, turns_off_the_bulk=is_round) for one in chuckings)


def _chuckings(removal: Removal, brief: Brief) -> Iterator[CandidateSetup]:
    spun = removal.spun
    if spun is None or not brief.shop.tools_of("turning", "outside") or _is_no_lathe_work(spun, brief):
        return
    _, low, radius, high = spun.outline.bounds
    lathes = [
        machine
        for machine in brief.shop.machines
        if machine.kind == "lathe"
        and 2 * radius + _SWING_ROOM <= machine.max_turning_diameter
        and high - low + _LENGTH_ROOM <= machine.max_turning_length
    ]
    chucks = [f for f in brief.shop.fixtures if f.kind in ("collet", "chuck") and 2 * radius + 2 <= f.max_opening]
    if all(chuck.between_centres for chuck in chucks):
        return
    kinds: dict[tuple[bool, ...], list[Machine]] = {}
    for lathe in lathes:
        kinds.setdefault((lathe.sub_spindle, lathe.tailstock, lathe.bar_capacity > 2 * radius), []).append(lathe)
    for machine in (machine for alike in kinds.values() for machine in cheapest_of_each(alike, brief)):
        mounts = [removal.directions.named(sign * np.array(spun.frame.z)) for sign in (1, -1)]
        ends = [
            _End(removal, brief, machine, chucks, mount, f"{machine.id} {sign}")
            for mount, sign in zip(mounts, (1, -1), strict=True)
        ]
        firsts = [list(end.firsts(other)) for end, other in zip(ends, ends[::-1], strict=True)]
        for end, own, opposite in zip(ends, firsts, firsts[::-1], strict=True):
            yield from own
            if opposite:
                yield end.later("flip")
                yield from end.in_bore()
            yield from (end.on_sub_spindle(one) for one in opposite if machine.sub_spindle and _is_parted_off(one))
            if any(one.end_covered or not (one.blank and one.blank.grip) for one in own):
                yield end.later("side")
            yield from end.off_centre()


def _is_no_lathe_work(spun: Spun, brief: Brief) -> bool:
    section = np.ptp(extent_of(brief.part, spun.frame), axis=0)[:2].prod()
    is_free = not brief.blank and all(restriction.resource != "machine" for restriction in brief.choices.restrictions)
    has_mill = any(machine.kind == "mill" for machine in brief.shop.machines)
    return is_free and has_mill and bool(math.pi * spun.outline.bounds[2] ** 2 > _MOST_BAR_FOR_A_BLOCK * section)


def _is_parted_off(first: CandidateSetup) -> bool:
    return bool(first.blank and first.blank.used_length)


@dataclass(eq=False)
class _End:
    """The chuckings on one lathe with one end of the part toward the tools."""

    removal: Removal
    brief: Brief
    machine: Machine
    chucks: list[Fixture]
    mount: Vector
    name: str

    @cached_property
    def spun(self) -> Spun:
        assert self.removal.spun
        return self.removal.spun.toward(self.mount)

    @property
    def chuck(self) -> Fixture:
        return next(chuck for chuck in self.chucks if not chuck.between_centres)

    def along_mount(self, height: float) -> float:
        return height + float(np.dot(self.spun.frame.origin, self.mount))

    def firsts(self, turned_round: _End) -> Iterator[CandidateSetup]:
        brief, spun, machine = self.brief, self.spun, self.machine
        if brief.blank:
            if brief.blank.kind != "block":
                yield self._without_bar_end(brief.blank)
            return
        pins = [r for r in brief.choices.restrictions if r.resource == "fixture" and r.pinned]
        driver = next((chuck for chuck in self.chucks if chuck.between_centres and machine.tailstock), None)
        is_pinned = driver is not None and any(pin.allows((driver.id,)) for pin in pins)
        for note, back in self._ways_to_turn_the_rear():
            bar = standard_bar(spun, brief.shop, brief.material, machine, back)
            # Centres spare the long end that a chuck needs of a sawn shaft.
            is_sawn_shaft = bar and bar.centre_stub and not bar.used_length
            if driver and (is_pinned or is_sawn_shaft):
                centred = centred_bar(spun, brief.shop, brief.material, back)
                yield from [self._on_bar_end(centred, f" between centres{note}", driver, "centres")] if centred else []
            if not is_pinned:
                yield from (one for first in self._in_chuck(bar, note) for one in self._by_its_flip(first))
                # A shorter piece leaves more to the flip, which needs a firm seat for it.
                shorter = gripped_behind_the_shoulder(spun, bar) if bar and not back else None
                if shorter and any(s.is_plain and s.high - s.low > self._firm_grip for s in turned_round._seats):
                    yield from (replace(one, flips_on_lathe=True) for one in self._in_chuck(shorter, " shorter"))
                yield from self._in_chuck(hexagon_bar(spun, brief.shop, machine, back), f" hexagon{note}")

    def _in_chuck(self, bar: Blank | None, note: str) -> Iterator[CandidateSetup]:
        if bar and (bar.centre_stub or not self._is_too_long(bar)):
            yield self._on_bar_end(bar, note, self.chuck, "tailstock" if bar.centre_stub else "")
        elif bar and not note and (short := short_bar(self.spun, self.brief.shop, self.brief.material)):
            # With no tailstock, each end of a long part is turned in a short chucking.
            yield self._without_bar_end(short)

    def _ways_to_turn_the_rear(self) -> Iterator[tuple[str, BackTurning | None]]:
        """The bar stands out as little as it can, or far enough for a left-hand tool behind the part."""
        yield "", None
        spun, samples = self.spun, self.removal.survey.samples
        for one in self.removal.turning:
            if one.zone.backward and one.direction == self.mount:
                radii, heights = spun.polar(samples.points[one.samples]).T
                if heights.min() - spun.outline.bounds[1] < one.zone.tool.diameter:
                    yield " back turning", BackTurning(min(radii.min(), spun.end_radii[0]), one.zone.tool.diameter)

    @cached_property
    def _is_milled_at_its_end(self) -> bool:
        """Within a diameter of it, which is as wide as a mill for this part gets."""
        part, (_, _, radius, top) = self.removal.part, self.spun.outline.bounds
        drawn = self.spun.hexagon.faces if self.spun.hexagon else ()
        milled = (face for face in np.flatnonzero(~self.spun.round_faces).tolist() if face not in drawn)
        heights = (self.spun.polar(part.points_of(face))[:, 1] for face in milled)
        return any(one.max(initial=-np.inf) > top - 2 * radius for one in heights)

    def _is_too_long(self, blank: Blank) -> bool:
        return self.spun.silhouette.overhang(blank.low[2] + blank.grip, blank.high[2]) > self.machine.max_overhang

    def _on_bar_end(self, blank: Blank, note: str, chuck: Fixture, support: Support) -> CandidateSetup:
        is_covered = bool(support) and (self._is_too_long(blank) or not takes_a_centre(self.spun))
        jaws = blank.low[2] + blank.grip
        on_bar = Seat(blank.low[2], jaws, (blank.high[0],) * 2)
        underside = self.along_mount(max(self.spun.outline.bounds[1], jaws + JAW_CLEARANCE)) + FIT / 4
        return CandidateSetup(
            f"first {self.name}{note}",
            self.machine,
            self.mount,
            "first",
            self._first_cost(blank, chuck),
            blank,
            # A mill that runs out at the end would take the stub away from under the centre.
            clear_above=math.inf if is_covered and self._is_milled_at_its_end else underside,
            chucking=Chucking(jaws, support, grip=self._likely_grip([on_bar], raw=True)),
            end_covered=is_covered,
        )

    def _by_its_flip(self, first: CandidateSetup) -> Iterator[CandidateSetup]:
        """A mill takes far longer than a lathe over a sawn piece's end. It may, if that costs less than a chucking."""
        assert first.blank
        extra = 0.0 if first.blank.used_length else self._milling_off(first.blank)
        yield replace(first, flips_on_lathe=extra > 0)
        if 0 < extra < setup_cost(self.brief, self.machine, self.chuck):
            yield replace(first, id=f"{first.id} then milled", cost=first.cost + extra)

    def _milling_off(self, blank: Blank) -> float:
        """What a machining centre would charge for facing off the end by which a sawn piece is held."""
        brief, area = self.brief, blank.volume / float(blank.size[2])
        mill, tools = reference_machine(brief, "mill"), brief.shop.tools_of("face_mill")
        if mill.kind != "mill" or not tools:
            return 0.0
        work = Work(volume=area * (self.spun.outline.bounds[1] - blank.low[2]), floor_area=area, count=1)
        return brief.price(mill, estimate("face", tools[-1], mill, brief.material, work, brief.rules).minutes)

    def _without_bar_end(self, blank: Blank) -> CandidateSetup:
        """The jaws go as far back as the blank's length and stiffness let them."""
        spun, machine, low = self.spun, self.machine, self.spun.outline.bounds[1]
        bottom, top = blank.solid.extent(spun.frame)[:, 2]
        has_spare = low - 2 * JAW_CLEARANCE > bottom + SPARE_GRIP
        jaws = max(bottom + _LEAST_GRIP, low - JAW_ZONE) if has_spare else bottom + SEAT_SHARES[-1] * (top - bottom)
        is_long = spun.silhouette.overhang(jaws, top) > machine.max_overhang
        supported = is_long and machine.tailstock
        if is_long and not supported:
            jaws = max(jaws, spun.silhouette.lowest_jaws(top, machine.max_overhang))
        return CandidateSetup(
            f"first {self.name}",
            machine,
            self.mount,
            "first",
            self._first_cost(blank, self.chuck),
            blank,
            clear_above=self.along_mount(max(low, jaws)) + FIT / 4,
            chucking=Chucking(float(jaws), "tailstock" if supported else ""),
            end_covered=supported,
        )

    def _first_cost(self, blank: Blank, chuck: Fixture) -> float:
        brief, machine, part = self.brief, self.machine, self.brief.part.mesh.volume
        cost = setup_cost(brief, machine, chuck)
        if isinstance(blank, HexagonBar):
            turret = Turret(brief, self.spun, machine)
            work = Work(volume=max(blank.used_volume - part, 0.0), count=1, diameter=blank.across_flats)
            roughing = turret.step("rough_turn", turret.tool_for(turret.plain, rough=True), work, "")
            return cost + brief.price(machine, roughing.minutes, blank.price(brief.material))
        # Of a long bar, only the length that a piece uses is bought and turned into chips.
        used = replace(blank, low=(*blank.low[:2], blank.high[2] - blank.used_length)) if blank.used_length else blank
        cost += blank_cost(brief, machine, used, self.mount, Rates(brief, self.removal))
        return cost * (1 + 2 * max(_UNINTERRUPTED - part / self.spun.volume, 0))

    def later(self, role: str) -> CandidateSetup:
        """The flip, or a short chucking the first way round that takes off the centre's stub."""
        spun, (_, low, _, high) = self.spun, self.spun.outline.bounds
        # Whatever lies behind the largest diameter is gripped, or inside the chuck.
        widest = spun.rear_shoulder - FIT - JAW_CLEARANCE
        stiff = spun.silhouette.lowest_jaws(high + self.brief.shop.clean_up, self.machine.max_overhang)
        jaws = max(widest, stiff, low + min(_LEAST_GRIP, (high - low) / 4))
        if self.brief.choices.no_clamps and self._seats:
            jaws = max(jaws, min(seat.low for seat in self._seats) + _LEAST_GRIP)
        return CandidateSetup(
            f"{role} {self.name}",
            self.machine,
            self.mount,
            "flip" if role == "flip" else "side",
            self._with_slowdown(
                setup_cost(self.brief, self.machine, self.chuck) * (1 + self._lack_of_grip), self._grip_on_part
            ),
            clear_above=self.along_mount(jaws + JAW_CLEARANCE),
            sides_above=self.along_mount(low) + min(JAW_ZONE, max((high - low) / 4, 1.0)),
            chucking=Chucking(jaws, grip=self._grip_on_part),
        )

    @cached_property
    def _seats(self) -> list[Seat]:
        """On the outside of the finished part, but for those that the job keeps the jaws off."""
        frame, marked = self.spun.frame, self.brief.choices.no_clamps
        kept_off = [frame.to_local(self.removal.part.points_of(face)) for one in marked for face in one.faces]
        seats = seats_on(self.removal.solid, frame, self.spun.outline.bounds[3])
        return [seat for seat in seats if not any(map(seat.covers, kept_off))]

    @cached_property
    def _grip_on_part(self) -> Grip | None:
        return self._likely_grip(self._seats)

    def _likely_grip(self, seats: Iterable[Seat], raw: bool = False) -> Grip | None:
        chucks = [f for f in self.chucks if not f.between_centres and self.brief.allows("fixture", (f.id, f.kind))]
        return likely_grip(seats, self.spun.frame, chucks, self.removal, self.brief, raw)

    def _with_slowdown(self, cost: float, grip: Grip | None) -> float:
        """A weak grip costs time, so the end with the firm one is held last."""
        if grip is None or grip.contacts is None:
            return cost
        # Nothing is cut behind the jaws.
        points = self.removal.part.mesh.vertices
        points = points[points @ self.mount >= grip.contacts.centre @ self.mount]
        return cost + max(one.cost_of_margin(one.margin(grip, points, self.mount), cost) for one in self._efforts)

    @cached_property
    def _efforts(self) -> list[Effort]:
        """Of a later chucking: roughing, and the drill for a bore that only this end gets at."""
        brief, machine, outline = self.brief, self.machine, self.spun.outline
        efforts = [Effort.of(brief, machine, self.removal.size, _LATER_STOCK_SHARE * self.spun.volume)]
        lathe = Lathe(outline, outline.bounds[1], 0.0)
        for diameter in _PILOT_DRILLS if not brief.blank else ():
            if diameter / 2 < (depth := outline.bounds[3] - lathe.depth_open_to(diameter)) < math.inf:
                return [*efforts, Effort.of_drilling(brief, machine, diameter, depth)]
        return efforts

    def in_bore(self) -> Iterator[CandidateSetup]:
        """A flip that leaves all the outside free, for a ring that has no good seat there or no length to spare."""
        brief, spun, (_, low, _, high) = self.brief, self.spun, self.spun.outline.bounds
        chuck = next((one for one in self.chucks if one.kind == "chuck" and not one.between_centres), None)
        if chuck is None or not (self._lack_of_grip or brief.blank):
            return
        for seat in bores_in(self.removal.solid, spun.frame, high):
            if seat.high - seat.low > self._firm_grip:
                grip = self._likely_grip([seat])
                yield CandidateSetup(
                    f"flip {self.name} in the bore",
                    self.machine,
                    self.mount,
                    "flip",
                    self._with_slowdown(setup_cost(brief, self.machine, chuck) * _REVERSED_JAWS, grip),
                    clear_above=self.along_mount(low),
                    chucking=Chucking(seat.low + self._firm_grip, in_bore=True, grip=grip),
                )
                return

    @property
    def _firm_grip(self) -> float:
        return float(max(_FIRM_GRIP_IN_DIAMETERS * 2 * self.spun.outline.bounds[2], _LEAST_GRIP))

    @cached_property
    def _lack_of_grip(self) -> float:
        """From 0 to 1: how much too short for jaws the longest diameter is that has nothing larger behind it."""
        heights, diameters = self.spun.silhouette.heights, self.spun.silhouette.diameters
        open_behind = np.where(diameters > np.maximum.accumulate(diameters) - FIT, np.round(diameters / FIT), 0)
        longest = max(len(list(run)) for size, run in groupby(open_behind.tolist()) if size) * (heights[1] - heights[0])
        return float(max(1 - longest / self._firm_grip, 0))

    def on_sub_spindle(self, first: CandidateSetup) -> CandidateSetup:
        flip, machine = self.later("flip"), self.machine
        assert flip.chucking
        ready = replace(machine, setup_minutes=_SUB_SPINDLE_SHARE * machine.setup_minutes)
        chucking = replace(flip.chucking, sub_spindle=True)
        return replace(
            flip,
            id=f"sub-spindle after {first.id}",
            machine=ready,
            cost=self._with_slowdown(setup_cost(self.brief, ready, chucking.fitted(self.chuck)), chucking.grip),
            chucking=chucking,
            follows=first.id,
        )

    def off_centre(self) -> Iterator[CandidateSetup]:
        """One chucking for each offset journal. Nothing else is cut in it."""
        assert self.removal.spun
        low = self.spun.outline.bounds[1]
        for number, spun in enumerate(self.removal.spun.offsets, 1):
            swing, chucking = 2 * spun.outline.bounds[2], Chucking(low + _LEAST_GRIP, offset=number)
            chucks = (f for f in self.chucks if f.kind == "chuck" and not f.between_centres and swing < f.max_opening)
            if (chuck := next(chucks, None)) and swing + _SWING_ROOM <= self.machine.max_turning_diameter:
                yield CandidateSetup(
                    f"off centre {number} {self.name}",
                    self.machine,
                    self.mount,
                    "side",
                    setup_cost(self.brief, self.machine, chucking.fitted(chuck)) * (1 + self._lack_of_grip),
                    clear_above=math.inf,
                    chucking=chucking,
                    end_covered=True,
                )
