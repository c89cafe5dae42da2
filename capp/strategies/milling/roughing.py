"""The step before finishing: each feature's waste, in the setup that first gets at it, with the mills that fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.tolerances import FIT
from capp.inputs import Brief
from capp.mapping.blank import OVERRUN
from capp.mapping.removal import Removal
from capp.processes.values import Work
from capp.reach.access import Mode
from capp.reach.mills import MillReach
from capp.shop.resources import Tool
from capp.strategies.milling.mills import (
    ALLOWANCE_SHARE,
    finishing_stock,
    offered_families,
    pinned_mills,
    worth_pricing,
)
from capp.strategies.milling.times import mill_times
from capp.strategies.milling.waste import ENOUGH_POINTS, Waste, waste_of
from capp.strategies.rates import Rates
from capp.strategies.strategy import Strategy
from capp.strategies.work import Assignment, Item, Method, mask_of, samples_of
from capp.workholding.candidate_setup import CandidateSetup

# The upper levels are work of their own for a shorter mill from this many of its diameters cubed.
_WORTH_A_SHORTER_MILL = 30
# With this share of a feature to finish, a direction roughs all of it.
_MOST_OF_A_FEATURE = 0.2


@dataclass(frozen=True, eq=False)
class Roughing:
    """The waste over the sample points `rows`. It is a feature's bulk, or else what a larger mill leaves of it."""

    reach: MillReach
    rows: Array
    is_bulk: bool


@dataclass(frozen=True, eq=False)
class _View:
    """One direction of one setup. `assigned` marks the sample points that the setup is to finish from there."""

    candidate: CandidateSetup
    reach: MillReach
    assigned: Array

    @property
    def clears_bulk(self) -> bool:
        return self.candidate.clears_bulk and self.reach.access.direction == self.candidate.mount

    @cached_property
    def roughed(self) -> Array:
        """Marks the sample points that it roughs: whole features, but of one that it hardly cuts only its part."""
        reach, area = self.reach, self.reach.survey.samples.area
        seen = reach.access.mode != Mode.NONE
        own, whole = (np.bincount(reach.owner, area * marked) for marked in (self.assigned, seen))
        return seen if self.clears_bulk else self.assigned | (seen & (own > _MOST_OF_A_FEATURE * whole)[reach.owner])


def roughing_items(
    strategy: Strategy,
    setups: Sequence[tuple[CandidateSetup, Assignment]],
    reaches: Sequence[MillReach],
    removal: Removal,
    brief: Brief,
) -> Iterator[Item]:
    views = list(_views(setups, reaches, len(removal.needed)))
    if not views or not removal.survey.sizes.flat:
        return
    planner = _Rougher(strategy, waste_of(*setups[0], removal), removal, brief)
    left = np.ones(len(planner.waste.points), bool)
    for view in views:
        points, sizes = planner.taken_in(view, left)
        left[points] = False
        yield from planner.items(view, points, sizes)


def _views(
    setups: Sequence[tuple[CandidateSetup, Assignment]], reaches: Sequence[MillReach], count: int
) -> Iterator[_View]:
    for candidate, work in setups:
        for reach in sorted(reaches, key=lambda reach: reach.access.direction != candidate.mount):
            access = reach.access
            own = [(i, m) for i, m in work if m.machine_kind == "mill" and m.direction == access.direction]
            # What a strategy has claimed, such as engraved text, it also roughs.
            own = [(item, method) for item, method in own if all(cover.claims is None for cover in item.covers)]
            assigned = mask_of(samples_of(own), count) & (access.mode != Mode.NONE)
            view = _View(candidate, reach, assigned)
            if view.clears_bulk or assigned.any():
                yield view


@dataclass(frozen=True, eq=False)
class _Rougher:
    strategy: Strategy
    waste: Waste
    removal: Removal
    brief: Brief

    def taken_in(self, view: _View, left: Array) -> tuple[Array, Array]:
        """The points of the waste that this view roughs, and the largest mill for each."""
        waste, access, sizes = self.waste, view.reach.access, self.removal.survey.sizes
        direction, vertices = np.array(access.direction), self.removal.part.mesh.vertices
        size = waste.mills_from(view.reach)
        # A sweep takes all that it reaches around a feature, also over faces that are finished from elsewhere.
        is_wanted = np.isin(view.reach.owner[waste.nearest], view.reach.owner[view.assigned])
        is_wanted &= view.roughed[waste.nearest] | (access.mode[waste.nearest] == Mode.NONE)
        is_wanted &= view.assigned[waste.nearest] | (size >= sizes.rough_diameter)
        if view.clears_bulk:
            # What stands above the part is faced off.
            is_wanted = (is_wanted | (size >= sizes.rough_diameter)) & (waste.points @ direction < self._top(view))
        headroom = view.candidate.headroom * view.clears_bulk
        is_wanted &= waste.points @ direction > (vertices @ direction).min() - OVERRUN - headroom
        is_wanted &= waste.points @ view.candidate.mount > view.candidate.clear_above - OVERRUN - headroom
        points = np.flatnonzero(left & is_wanted & (size > 0))
        return points, size[points]

    def items(self, view: _View, points: Array, sizes: Array) -> Iterator[Item]:
        reach, samples = view.reach, self.removal.survey.samples
        # The skin on the faces that this view finishes is the finishing cut's.
        skin = np.minimum(self.brief.rules.allowance("finish_milling", self.brief.material), ALLOWANCE_SHARE * sizes)
        is_bulk = (self.waste.height[points] > skin) | ~view.assigned[self.waste.nearest[points]]
        points, sizes = points[is_bulk], sizes[is_bulk]
        owners = reach.owner[self.waste.nearest[points]]
        for number in np.union1d(owners, reach.owner[view.assigned & reach.in_slot]).tolist():
            feature, own = self.brief.features[number], owners == number
            if feature.faces and self.brief.skipped_faces.issuperset(feature.faces):
                continue
            rows = np.flatnonzero((reach.owner == number) & view.roughed)
            slots = rows[reach.in_slot[rows] & view.assigned[rows]]
            # Corners need no roughing of their own: the mill for the faces around them takes nearly all.
            flat = rows[view.assigned[rows] & (reach.access.mode[rows] == Mode.FLAT)]
            widest = max(sizes[own].max(initial=0), reach.diameter[flat].max(initial=0))
            if feature.feature_class in ("fillet", "chamfer") and not len(slots):
                widest = max(widest, self.removal.survey.sizes.rough_diameter)
            steps = np.union1d(reach.diameter[slots], [widest])
            size_of_point = steps[np.searchsorted(steps, sizes[own] - 1e-6)]
            for size in steps:
                inside, walls = points[own][size_of_point == size], slots[reach.diameter[slots] == size]
                volume = len(inside) * self.waste.volume_each
                if len(inside) < ENOUGH_POINTS and len(walls):
                    volume = float(samples.area[walls] @ reach.gap[walls]) * (0.5 - ALLOWANCE_SHARE)
                region = rows if size == widest else rows[reach.diameter[rows] == size]
                yield from self._by_depth(view, number, float(size), volume, inside, region)

    def _by_depth(
        self, view: _View, number: int, size: float, volume: float, inside: Array, rows: Array
    ) -> Iterator[Item]:
        """A long mill is slow, so where there is much to take, the levels that a shorter one reaches are apart."""
        families = offered_families(view.reach, size)
        if not families or not volume:
            return
        depths = self._top(view) - self.waste.points[inside] @ view.reach.access.direction
        for tool in families[0][:-1]:
            upper = depths < tool.reach
            share = upper.sum() * self.waste.volume_each
            if share > _WORTH_A_SHORTER_MILL * size**3 and not upper.all():
                yield self._item(view, number, size, share, float(depths[upper].max()), rows, is_lowest=False)
                volume, depths = volume - share, depths[~upper]
        yield self._item(view, number, size, volume, float(depths.max(initial=0)), rows, is_lowest=True)

    def _item(
        self, view: _View, number: int, size: float, volume: float, depth: float, rows: Array, is_lowest: bool
    ) -> Item:
        reach, feature, brief = view.reach, self.brief.features[number], self.brief
        families, deciding = offered_families(reach, size), rows[view.assigned[rows]]

        is_closed = feature.feature_class in ("pocket", "hole", "groove")
        is_bulk = len(rows) == ((reach.owner == number) & view.roughed).sum()
        # A cavity is ramped into once. Smaller mills start in what is open by then.
        ramps = int(is_closed and is_lowest and is_bulk)
        work = Work(volume=volume, depth=reach.depth(rows) if len(rows) else depth, count=ramps)

        def minutes(tool: Tool) -> float:
            return mill_times("rough_mill", tool, brief).minutes(work)

        gets_down = reach.lengths_for(deciding) if is_lowest and len(deciding) else lambda tool: tool.reach >= depth
        priced = worth_pricing(families, gets_down, minutes, brief)
        priced |= {tool: minutes(tool) for tool in (pinned_mills(reach, rows, feature.id, brief) if len(rows) else ())}
        limit = f"; no mill over ⌀{size:g} fits" if size < self.removal.survey.sizes.rough_diameter else ""
        rates, how, methods = Rates(brief, self.removal), Roughing(reach, rows, is_bulk), []
        for tool, time in priced.items():
            offset = finishing_stock(tool, brief)
            why = f"a finishing cut takes only {offset:.2g} mm, so the rest is roughed{limit}"
            step = rates.step("rough_mill", tool, "mill", time, offset, why)
            methods.append(Method(self.strategy, "mill", reach.access.direction, (step,), how))
        name = f"roughing {feature.id} {size:g} {depth:.3f} in {view.candidate.id} from {reach.access.direction}"
        # The waste near a blend, the faced top or another setup's feature goes with the rest, and begins none of them.
        lowest = (self.removal.survey.samples.points[deciding] @ reach.access.direction).min(initial=np.inf)
        is_faced = view.clears_bulk and lowest > self._top(view) - FIT
        is_begun = len(deciding) and not is_faced and feature.feature_class not in ("fillet", "chamfer")
        features = (feature.id,) if is_begun else ()
        return Item(name, features, tuple(methods), np.zeros((0, 3)), {}, only_in=view.candidate.id)

    def _top(self, view: _View) -> float:
        return self.removal.survey.obstacle.top(np.array(view.reach.access.direction))
