"""The passes of one chucking, gathered by what one tool does at one go, and the region that this sweeps."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.planar import EMPTY, Region, merged
from capp.processes.values import Work
from capp.reach.lathe_zones import Zone
from capp.shop.resources import Tool
from capp.strategies.turning.passes import Place, Turned
from capp.strategies.turning.regions import Chucked, skin_on
from capp.strategies.turning.tooling import Turret
from capp.strategies.work import Assignment

_ROUGHING = ("rough_turn", "rough_bore_turn", "semi_finish_turn", "part_off", "drill")


@dataclass(eq=False)
class PassGroup:
    """`zones` has the points on the profile that each zone is there for. The rest is as in a `Pass`."""

    process: str
    tool: Tool
    offset: float
    place: Place
    zones: dict[Zone, Array] = field(default_factory=dict)
    features_by_zone: dict[Zone | None, tuple[str, ...]] = field(default_factory=dict)
    faces: tuple[int, ...] = ()
    tip: float = 0.0
    floor: float = np.inf
    needs_free_end: bool = False
    timed: list[tuple[Work, float]] = field(default_factory=list)

    @property
    def features(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(feature for features in self.features_by_zone.values() for feature in features))

    @property
    def points(self) -> Array:
        return np.vstack([np.zeros((0, 2)), *self.zones.values()])

    @property
    def diameter(self) -> float:
        """Where the tool spends its time, which sets the spindle's speed."""
        diameters, minutes = zip(*((work.diameter, minutes + 1e-9) for work, minutes in self.timed), strict=True)
        return round(float(np.average(diameters, weights=minutes)), 2)


def groups_of(work: Assignment) -> list[PassGroup]:
    """One finishing tool follows the whole profile, but roughing opens the recesses after it has cleared the way."""
    groups: dict[tuple[object, ...], PassGroup] = {}
    for item, method in work:
        how: Turned = method.how
        for one in how.passes:
            step = one.step
            assert step.tool
            # Stock for grinding is set aside beforehand, so a finishing cut has no offset of its own.
            offset = step.offset if step.process in _ROUGHING else 0.0
            apart = (
                one.zone if step.process == "rough_turn" else None,
                one.faces if one.place == "thread" else one.tip,
            )
            group = groups.setdefault(
                (step.process, step.tool.id, offset, one.place, apart),
                PassGroup(step.process, step.tool, offset, one.place, tip=one.tip, needs_free_end=one.needs_free_end),
            )
            if one.zone:
                group.zones[one.zone] = np.vstack([group.zones.get(one.zone, np.zeros((0, 2))), how.points])
            group.features_by_zone[one.zone] = (*group.features_by_zone.get(one.zone, ()), *item.features)
            group.faces = tuple(dict.fromkeys((*group.faces, *one.faces)))
            group.floor = min(group.floor, one.floor)
            group.timed.append((one.work, step.minutes))
    return list(groups.values())


def region_of(group: PassGroup, chucked: Chucked, turret: Turret) -> Region:
    """Plain turning takes all that it reaches. Any other zone takes the recesses that hold its points."""
    if group.place == "end":
        return chucked.end(group.offset)
    if group.place == "bar_end":
        return chucked.bar_end(group.offset)
    if group.place != "profile":
        return EMPTY
    region = merged(
        chucked.region(zone, group.offset)
        if zone == turret.plain
        else chucked.with_way_in(zone, chucked.recesses(zone, turret.plain, points, group.offset), group.offset)
        for zone, points in group.zones.items()
    )
    if group.tool.use != "outside":
        region &= chucked.above(group.floor - group.offset - (group.tool.width or 0.0) * (group.tool.use == "groove"))
    if group.process == "rough_turn" and group.faces:
        thickness = group.offset + turret.rule("semi_finishing")
        region -= skin_on(group.faces, turret.brief.part, chucked.spun, thickness)
    return merged([region])
