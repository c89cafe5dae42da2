"""Holding a workpiece in a chuck or collet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.affinity import rotate

from capp.geometry.cutter import ring
from capp.geometry.frames import Array, Frame, unit
from capp.geometry.planar import disc, merged
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.bar import SHORTEST_STUB, HexagonBar
from capp.mapping.blank import JAW_CLEARANCE, Blank
from capp.mapping.removal import Removal
from capp.reach.spun import Spun
from capp.shop.resources import Fixture
from capp.workholding.candidate_setup import CandidateSetup
from capp.workholding.chucking import Chucking
from capp.workholding.effort import Effort
from capp.workholding.hold import Workholding, Worksites
from capp.workholding.mechanics.figures import SAFETY_FACTOR, Strength
from capp.workholding.seats import HALF_A_PAD, HALF_GAP_IN_RADII, ROUND, Seat, bores_in, chuck_for, seats_on

_TOOL_ROOM = 3.0
# A grip this long is firm, and a face may run on this far below its lowest sample point.
SPARE_GRIP, _BELOW_SAMPLES = 5.0, 1.0
# How much of a seat the jaws are tried on.
SEAT_SHARES = (1.0, 0.6, 0.3)
_FIRM_GRIP_IN_RADII, _SHORT_GRIP = 0.2, 3.0
# Drawbacks of a hold, against one for each diameter that the work stands out. A weak grip is priced in setups.
_BLOCKED, _BORED_JAWS, _A_SETUP = 30.0, 8.0, 16.0
_HOLDS_COMPARED = 3
# In diameters. A longer span bends away from the tool, even with a centre at its end.
_LONGEST_SPAN = 12.0
_DRAW_BACK_TO_PART_OFF = "The centre stays in, and is drawn back just before the blade breaks through."


def hold_in_chuck(
    solid: Solid,
    blank: Blank,
    removal: Removal,
    candidate: CandidateSetup,
    sites: Worksites,
    fixtures: Sequence[Fixture],
    keep_off: frozenset[int],
    brief: Brief,
) -> Workholding | None:
    """None if no chuck or collet holds the workpiece this way round. `keep_off` are faces that jaws must not touch."""
    assert removal.spun
    chucking = candidate.chucking or Chucking(-np.inf)
    usable = [fixture for fixture in fixtures if fixture.between_centres == (chucking.support == "centres")]
    chuck = _Chuck(solid, blank, removal, removal.spun.toward(candidate.mount), candidate, chucking, sites)
    kept_off = [removal.part.points_of(face) for face in keep_off]
    # The other side of the wall is tried only if the planned one has no seat.
    sides = (list(chuck.grips(usable, kept_off, in_bore)) for in_bore in (chucking.in_bore, not chucking.in_bore))
    grips = sorted(next(filter(None, sides), []), key=lambda grip: grip.drawback)
    best, least = None, np.inf
    for grip in grips[:_HOLDS_COMPARED]:
        if grip.drawback < least:
            hold = chuck.hold(grip)
            drawback = grip.drawback + (_A_SETUP * chuck.weakness(hold, brief) if len(grips) > 1 else 0.0)
            best, least = (hold, drawback) if drawback < least else (best, least)
    return best


@dataclass(frozen=True)
class _Grip:
    """Jaws on a seat, from `start` to `end` along the axis."""

    fixture: Fixture
    seat: Seat
    start: float
    end: float
    drawback: float


@dataclass(eq=False)
class _Chuck:
    workpiece: Solid
    blank: Blank
    removal: Removal
    spun: Spun
    candidate: CandidateSetup
    chucking: Chucking
    sites: Worksites

    @cached_property
    def extent(self) -> Array:
        return self.workpiece.extent(self.spun.frame)

    @property
    def on_bar_end(self) -> bool:
        return self.candidate.role == "first" and self.blank.grip > 0

    @property
    def running_true(self) -> Frame:
        assert self.removal.spun
        return self.removal.spun.about(self.chucking.offset).toward(self.candidate.mount).frame

    def overhang(self, jaws: float) -> float:
        return self.spun.silhouette.overhang(jaws, self.extent[1, 2])

    def grips(self, fixtures: Sequence[Fixture], keep_off: Sequence[Array], in_bore: bool) -> Iterator[_Grip]:
        """`keep_off` holds the points of each face that jaws must not touch."""
        machine, frame = self.candidate.machine, self.spun.frame
        limit = machine.max_overhang if machine.kind == "lathe" and not self.chucking.support else np.inf
        for seat in self._seats(in_bore):
            fixture = chuck_for(seat, fixtures, bool(self.chucking.offset))
            if fixture is None or any(seat.covers(frame.to_local(points)) for points in keep_off):
                continue
            for end in self._ends_on(seat):
                if self.overhang(end) <= limit + FIT:
                    start = max(seat.low, end - fixture.jaw_height)
                    yield _Grip(fixture, seat, start, end, self._drawback(seat, start, end))

    def _seats(self, in_bore: bool) -> Iterator[Seat]:
        (_, _, bottom), (radius, _, _) = self.extent
        if not self.on_bar_end:
            yield from (bores_in if in_bore else seats_on)(self.workpiece, self.spun.frame, self.spun.outline.bounds[3])
        elif not in_bore:
            radius = self.blank.across_flats / 2 if isinstance(self.blank, HexagonBar) else radius
            yield Seat(bottom, bottom + self.blank.grip, (radius, radius))

    def _ends_on(self, seat: Seat) -> list[float]:
        """The jaws take the whole seat, or stop short of the work that lies on it."""
        if self.on_bar_end or seat.bridged:
            return [seat.high]
        ends = [seat.low + share * (seat.high - seat.low) for share in SEAT_SHARES]
        lowest = float(self._needed_free[seat.bore][0].min(initial=np.inf)) - FIT
        if ends[-1] < lowest < seat.high:
            ends.append(lowest - _BELOW_SAMPLES * (lowest - seat.low > 2 * SPARE_GRIP))
        # A blank with length to spare is held by that, clear of the whole part.
        spare = self.spun.outline.bounds[1] - 2 * JAW_CLEARANCE
        if self.candidate.role == "first" and seat.low + SPARE_GRIP < spare and lowest < spare + 2 * _TOOL_ROOM:
            ends = [end for end in ends if not spare < end < spare + 2 * _TOOL_ROOM] + [min(spare, seat.high)]
        return ends

    @cached_property
    def _needed_free(self) -> list[tuple[Array, Array]]:
        """For each worksite: the height below which jaws must stay, and its share of the work.

        First come those that jaws on the outside would cover, and then those that jaws in the bore would.
        """
        sites, frame = self.sites, self.spun.frame
        local, across = frame.to_local(sites.points), np.abs(sites.directions @ frame.z) < 0.5
        outward = unit(local * [1, 1, 0]) @ frame.axes
        outside = across | ~self.removal.survey.obstacle.blocks(sites.points + FIT * sites.normals, outward)
        heights = local[:, 2] - JAW_CLEARANCE - _TOOL_ROOM * across
        shares = sites.weights / max(sites.weights.sum(), 1e-9)
        return [(heights[rows], shares[rows]) for rows in (outside, ~outside | across)]

    def _drawback(self, seat: Seat, start: float, end: float) -> float:
        heights, shares = self._needed_free[seat.bore]
        blocked, out, radius = float(shares[heights < end].sum()), self.spun.outline.bounds[3] - end, seat.radii[0]
        leverage = out / (2 * radius) + (out + _SHORT_GRIP) / (end - start) / 3
        shortness = max(_FIRM_GRIP_IN_RADII * radius / (end - start) - 1, 0)
        return float(_BLOCKED * (blocked + (blocked > 0)) + _BORED_JAWS * seat.awkward + leverage + shortness)

    def weakness(self, hold: Workholding, brief: Brief) -> float:
        """What the lighter cuts cost that this hold calls for, in setups."""
        removal, workpiece, price = self.removal, self.workpiece, max(self.candidate.cost, 1e-6)
        effort = Effort.of(brief, self.candidate.machine, removal.size, workpiece.volume - removal.solid.volume)
        grip = hold.grip_on(workpiece, removal.survey.obstacle.bodies[0], Strength.of(brief.material))
        margin = effort.margin(grip, workpiece.mesh.vertices, self.candidate.mount)
        return 0.0 if margin >= SAFETY_FACTOR else effort.cost_of_margin(margin, price) / price

    def hold(self, grip: _Grip) -> Workholding:
        fixture, frame, machine = self.chucking.fitted(grip.fixture), self.spun.frame, self.candidate.machine
        # A grinder's centre needs no planning of its own, but it does need a hole.
        on_grinder = machine.kind != "lathe" and machine.tailstock and self.overhang(grip.end) > machine.max_overhang
        return Workholding(
            fixture,
            _jaws(frame, fixture, grip.seat, grip.start, grip.end),
            self.running_true,
            grip.end - grip.start,
            " ".join(self._instructions(grip, on_grinder)),
            grip.end + JAW_CLEARANCE if self.on_bar_end else -np.inf,
            tailstock=bool(self.chucking.support) or on_grinder,
            in_bore=grip.seat.bore,
            notes={"overhang": self.overhang(grip.end)},
            warnings=tuple(self._warnings(grip, on_grinder)),
        )

    def _instructions(self, grip: _Grip, on_grinder: bool) -> Iterator[str]:
        seat, length, support = grip.seat, grip.end - grip.start, self.chucking.support
        size = round(2 * seat.radius_at(grip.end) - 0.005, 1)
        gripped = f"flats, {size / 2:g} mm from the axis" if seat.flat else f"⌀{size:g}"
        if self.on_bar_end and isinstance(self.blank, HexagonBar):
            gripped = f"hexagon, {size:g} mm across its flats"
        bored = " bore from inside" if seat.bore else " in soft jaws bored to suit" * seat.awkward
        if self.chucking.sub_spindle:
            yield "The sub-spindle takes the part as it is parted off."
        if support == "centres":
            yield "Centre-drill both ends in a short grip, and run the piece between centres."
        elif support:
            yield "Centre-drill the end in a short grip, then draw the work out and support it with the tailstock."
        yield f"Grip {length:.1f} mm of the {gripped}{bored}, standing out {self.extent[1, 2] - grip.end:.1f} mm."
        if self.chucking.offset:
            throw = math.dist(self.running_true.origin, self.spun.frame.origin)
            yield f"Set it {throw:.2f} mm off centre, so that the journal runs true, and balance the chuck."
        elif self.candidate.end_covered:
            yield "The centre stays in to the last cut." if not self.blank.used_length else _DRAW_BACK_TO_PART_OFF
        elif support:
            yield "Draw the tailstock back before the work on the end."
        if on_grinder:
            yield "Support the free end with the tailstock."
        if length < min(_FIRM_GRIP_IN_RADII * seat.radii[0] / 2, _SHORT_GRIP):
            yield "The grip is short: seat it in stepped soft jaws."

    def _warnings(self, grip: _Grip, on_grinder: bool) -> Iterator[str]:
        outline, top = self.spun.outline, self.extent[1, 2]
        if on_grinder or (self.chucking.support and top - outline.bounds[3] < SHORTEST_STUB):
            yield "The tailstock needs a centre hole that stays in the end of the part. The model does not show it."
        span = (top - grip.end) / self.spun.silhouette.diameters.mean()
        if self.chucking.support and span > _LONGEST_SPAN:
            yield f"The work spans {span:.0f} diameters up to the tailstock. Turn it in steps, or with a follow rest."


def _jaws(frame: Frame, fixture: Fixture, seat: Seat, low: float, high: float) -> Solid:
    """A ring in three pieces, or three pads on flats."""
    radius = max(seat.radii)
    side = -1 if seat.bore else 1
    back = radius + side * min(max(radius / 2, 4.0), 20.0)
    outer = max(radius, back)
    if seat.flat:
        half_width, angle = 0.8 * radius * np.tan(HALF_A_PAD), np.arctan2(seat.flat[1], seat.flat[0])
        pad = shapely.box(radius + ROUND / 4, -half_width, outer, half_width)
        pads = (rotate(pad, angle + third * 2 * np.pi / 3, (0, 0), use_radians=True) for third in range(3))
        return Solid.extrusion(frame, merged(pads), low, high)
    half_gap = HALF_GAP_IN_RADII[fixture.kind] * radius
    gaps = merged(shapely.LineString([(0, 0), 2 * outer * spoke]).buffer(half_gap) for spoke in ring(1, 3))
    face = [(seat.radius_at(height) + side * ROUND / 4, height) for height in (high, low)]
    whole = Solid.revolution(frame, shapely.Polygon([*face, (back, low), (back, high)]))
    return whole - Solid.extrusion(frame, gaps & disc((0, 0), 2 * outer), low - 1, high + 1)
