"""What is asked of process planning, and what it answers. Lengths are millimetres and Ra is micrometres."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

from capp.shop.resources import Tool

TargetKind = Literal["hole", "milled", "turned_outside", "turned_inside", "turned_face"]


@dataclass(frozen=True)
class Target:
    """A finished surface to be made: one cylinder step of a hole, or milled or turned faces.

    `depth` is the length of cut, and `reach` runs from its end (a cone's rim) to where the tool may get wider.
    `tip_room` is the free length beyond a through hole; `pilot_diameter` is a smaller coaxial hole already there.
    Where the wall beyond is near, `ring_rooms` has pairs of a share of the radius and the free length under that ring.
    `size` is the nominal size of `grade`, `lower` and `upper`; 0 means the diameter.
    `blank_offset` is the stock that a casting or pre-machined blank has on each side; None is solid material.
    `count` like targets share one tool change. `feature_class` and `feature_type` are those of its feature.

    A hole's own surface lies `recess` below where its cut begins, as under a counterbore that is made later.
    `entry_drop` is how far a drill would cut on one side only, and `elbow_room` the widest tool that gets at the mouth.
    `modelled_taper` marks a pipe thread whose cone the model shows. With `nearest_drill`, any stock drill within the
    hole's limits will do, and the floor is what its point leaves.
    """

    kind: TargetKind
    machine_kind: Literal["mill", "lathe"] = "mill"
    diameter: float = 0.0
    depth: float = 0.0
    reach: float = 0.0
    bottom: Literal["through", "flat", "cone"] = "through"
    tip_angle: float | None = None
    tip_room: float = math.inf
    pilot_diameter: float = 0.0
    area: float = 0.0
    volume: float = 0.0
    size: float = 0.0
    grade: int | None = None
    lower: float | None = None
    upper: float | None = None
    ra: float | None = None
    position_tolerance: float | None = None
    thread: str = ""
    thread_length: float | None = None
    hardness_hrc: float | None = None
    blank_offset: float | None = None
    sharp_corners: bool = False
    count: int = 1
    feature_class: str = ""
    feature_type: str = ""
    recess: float = 0.0
    entry_drop: float = 0.0
    elbow_room: float = math.inf
    modelled_taper: bool = False
    nearest_drill: bool = False
    ring_rooms: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Step:
    """One tool's work. `offset` is the stock that it leaves on each side.

    A tap drill that is wider than the modelled hole leaves a negative offset. `tool` is None where geometry chooses
    it. `minutes` is the time in the cut; `cost` adds the tool change, wear, and a share of any extra setup or tool.
    In a hole, the tool goes to `depth`, and the `lead` at its tip does not cut to size.
    """

    process: str
    offset: float
    tool: Tool | None
    machine_kind: str
    minutes: float
    cost: float
    rule: str
    after_heat_treatment: bool = False
    depth: float = 0.0
    lead: float = 0.0


@dataclass(frozen=True)
class Sequence:
    """Steps in running order. `rank` is 0 for all those that the rules like best, and counts up from there.

    One that lost on cost alone has the winner's in `beaten_at`. One that lost for another reason has an `objection`.
    """

    name: str
    steps: tuple[Step, ...]
    minutes: float
    cost: float
    grade: int
    ra: float
    rule: str
    objection: str = ""
    beaten_at: float | None = None
    # The `pin` of a job file that gives this sequence, as pairs of a key and its value.
    pin: tuple[tuple[str, object], ...] = ()
    rank: int = 0

    @property
    def why_not(self) -> str:
        """Why it ranks behind the first sequence. Empty on that one."""
        if self.objection or self.beaten_at is None:
            return self.objection
        return f"it costs more than another sequence ({self.cost:.2f} against {self.beaten_at:.2f})"

    def priced_beside(self, first: Sequence, cost_of_first: float) -> Sequence:
        """On a scale on which the `first` sequence has another cost. The difference between the two stays."""
        beaten_at = None if self.beaten_at is None else cost_of_first
        return replace(self, cost=cost_of_first + self.cost - first.cost, beaten_at=beaten_at)


@dataclass(frozen=True)
class Rejected:
    name: str
    reason: str
    rule: str


@dataclass(frozen=True)
class Alternatives:
    """`sequences` has the best first: those that the rules favour, and among equals the cheapest.

    `rejected` has first the processes that come closest to the demands.
    """

    sequences: tuple[Sequence, ...]
    rejected: tuple[Rejected, ...]


@dataclass(frozen=True)
class Work:
    """What one operation does.

    Volume, areas and `length` (of the path, where known) are totals. `depth` and `diameter` are those of each of
    `count` holes or regions, or of the turned workpiece. `off_axis` marks a driven tool on a lathe.
    """

    volume: float = 0.0
    floor_area: float = 0.0
    wall_area: float = 0.0
    slope_area: float = 0.0
    depth: float = 0.0
    count: int = 0
    diameter: float = 0.0
    length: float = 0.0
    ra: float | None = None
    pitch: float = 0.0
    hardness_hrc: float = 0.0
    off_axis: bool = False


@dataclass(frozen=True)
class Cutting:
    """`minutes` adds approach and retract to `cutting_minutes`, but not the tool change."""

    rpm: float
    feed_mm_min: float
    depth_of_cut: float
    step_over: float
    coolant: str
    power_kw: float
    cutting_minutes: float
    minutes: float
    wear_cost: float
    limited_by: tuple[str, ...] = ()
    rule: str = ""
