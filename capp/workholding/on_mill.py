"""The cheapest way to hold a workpiece on a mill, counting the lighter cuts that a weak grip needs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from capp.geometry.solid import in_any
from capp.geometry.tolerances import FIT
from capp.shop.resources import Fixture
from capp.workholding.adhesive import Adhesive
from capp.workholding.bolted import Bolted
from capp.workholding.clamps import Clamps
from capp.workholding.effort import Effort
from capp.workholding.hold import Workholding
from capp.workholding.kind import Kind, Lie, Loading
from capp.workholding.magnet import Magnet
from capp.workholding.mechanics.figures import Strength
from capp.workholding.soft_jaws import SoftJaws
from capp.workholding.tabs import Tabs
from capp.workholding.thin_walls import webs_of
from capp.workholding.vacuum import Vacuum
from capp.workholding.vise import CentringVise, Vise

KINDS: tuple[Kind, ...] = (
    Vise(),
    CentringVise(),
    Clamps(),
    SoftJaws(),
    Bolted(),
    Vacuum(),
    Magnet(),
    Adhesive(),
    Tabs(),
)

# In the cheapest fixture's price: were all the work covered, and for covering any of it.
_BLOCKED_COST, _ANY_BLOCKED_COST = 300.0, 15.0
# Likewise, for facing a thin floor with nothing under it. The second is a skim's share of a roughing force.
_DRUMMING_COST, _LIGHTEST_SKIM = 10.0, 0.02
# How many holds in a row may bring no gain, in all; and of one kind, while the best so far is weak.
_PATIENCE, _PATIENCE_WITH_A_KIND = 8, 16
# In mm over the part's plan area: about what a flip takes off, and what a later setup does.
_FLIP_STOCK, _LATER_STOCK = 5.0, 1.0
# Work that is no further below the top, in mm, is facing or an edge.
_EDGE_DEPTH = 1.0


class LikelyHold(NamedTuple):
    """`slowdown` is the price of the lighter cuts that it will need, for each piece."""

    fixture: Fixture
    slowdown: float


def likely_hold(lie: Lie, takes_bulk: bool) -> LikelyHold | None:
    """How a finished part is likely to be held. None if no kind of fixture can tell."""
    brief, machine = lie.brief, lie.machine
    volume = float(lie.size[:2].prod()) * (_FLIP_STOCK if takes_bulk else _LATER_STOCK)
    effort = Effort.of(brief, machine, lie.size, volume, takes_bulk)
    unit = min(brief.fixture_price(machine, fixture) for fixture in brief.shop.fixtures)
    best, best_cost = None, math.inf
    for kind, fixtures in _by_kind([one for one in brief.shop.fixtures if brief.allows("fixture", (one.id, one.kind))]):
        if min(brief.fixture_price(machine, fixture) for fixture in fixtures) < best_cost:
            for fixture, drawback, limit in kind.estimates(lie, fixtures):
                slowdown = effort.cost_of_margin(limit / effort.force.newtons, unit)
                if (cost := brief.fixture_price(machine, fixture) * drawback + slowdown) < best_cost:
                    best, best_cost = LikelyHold(fixture, slowdown), cost
    return best


def hold_on_mill(loading: Loading, fixtures: Sequence[Fixture]) -> Workholding | None:
    """The cheapest hold that leaves the work clear. Attempts are solved in order of the least that they can cost."""
    brief, machine = loading.brief, loading.candidate.machine
    ranked = sorted(
        (
            (min(brief.fixture_price(machine, fixture) for fixture in own) * attempt.drawback, kind, attempt)
            for kind, own in _by_kind(fixtures)
            for attempt in kind.attempts(loading, own)
        ),
        key=lambda entry: entry[0],
    )
    best, best_cost = None, math.inf
    in_vain: Counter[Kind] = Counter()
    for least, kind, attempt in ranked:
        # Work that hold after hold covers is most likely covered by all.
        if least >= best_cost - 1e-9 or (in_vain.total() > _PATIENCE and best and best.slowdown < least):
            break
        if in_vain[kind] > _PATIENCE_WITH_A_KIND or not (hold := attempt.solve()):
            continue
        unit, blocked = ranked[0][0], loading.sites.share_blocked_by(hold.jaws, hold.frame, hold.floor)
        cost = brief.fixture_price(machine, hold.fixture) * attempt.drawback
        cost += unit * (_BLOCKED_COST * blocked + _ANY_BLOCKED_COST * (blocked > 0))
        in_vain[kind] += 1
        if cost < best_cost and cost + (judged := _with_slowdown(hold, loading, unit)).slowdown < best_cost - 1e-9:
            best, best_cost = judged, cost + judged.slowdown
            in_vain.clear()
    return best


def _by_kind(fixtures: Sequence[Fixture]) -> Iterator[tuple[Kind, list[Fixture]]]:
    for kind in KINDS:
        if own := [fixture for fixture in fixtures if kind.owns(fixture)]:
            yield kind, own


def _with_slowdown(hold: Workholding, loading: Loading, unit: float) -> Workholding:
    """With its grip, and the price of the lighter cuts that it needs."""
    workpiece, removal, candidate = loading.workpiece, loading.removal, loading.candidate
    # Jaws on finished faces lose whatever stock they touch besides.
    staying = workpiece if np.isfinite(hold.floor) or not hold.faces else removal.solid
    grip = hold.grip_on(staying, removal.survey.obstacle.bodies[0], Strength.of(loading.brief.material))
    points, volume = workpiece.mesh.vertices, workpiece.volume - removal.solid.volume
    if not candidate.clears_bulk and len(loading.sites.points):
        points, volume = loading.sites.points, min(volume, _LATER_STOCK * np.ptp(loading.extent, axis=0)[:2].prod())
    effort = Effort.of(loading.brief, candidate.machine, removal.size, volume, candidate.clears_bulk)
    top = removal.survey.obstacle.top(loading.up)
    if candidate.role == "flip" and (loading.sites.points @ loading.up > top - _EDGE_DEPTH).all():
        effort = Effort.of_facing(loading.brief, candidate.machine, removal.size, volume)
    slowdown = effort.cost_of_margin(effort.margin(grip, points, candidate.mount), unit)
    slowdown += unit * _DRUMMING_COST * _leaves_a_floor_drumming(hold, loading, effort)
    return replace(hold, slowdown=slowdown, expected_grip=grip)


def _leaves_a_floor_drumming(hold: Workholding, loading: Loading, effort: Effort) -> bool:
    """Whether the setup faces a floor that no cut is light enough for, with neither stock nor fixture under it."""
    up, strength = loading.candidate.mount, Strength.of(loading.brief.material)
    webs = webs_of(loading.part, loading.removal.survey.obstacle.bodies[0]).values()
    for web in (web for web in webs if web.is_floor(up) and web.is_thin(up) and loading.candidate.clears_bulk):
        if web.share_borne(effort.force, up, 0.0, strength) < _LIGHTEST_SKIM:
            is_cut = loading.workpiece.contains(web.points + FIT * loading.up).mean() > 0.5
            if is_cut and in_any([loading.workpiece, hold.jaws], web.behind).mean() < 0.5:
                return True
    return False
