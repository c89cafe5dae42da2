"""Lightening the cuts of a simulated setup that its grip or a thin wall cannot take."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from capp.geometry.solid import Solid, in_any
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.plans.plan import Setup
from capp.processes.forces import CuttingForce, cutting_force, lighter_share
from capp.processes.values import Cutting
from capp.simulation.setup_run import SetupRun
from capp.stock.setup_state import Cut
from capp.workholding.lightening import MILLS, Borne
from capp.workholding.mechanics.figures import SAFETY_FACTOR, Clamping, Strength, figures_json
from capp.workholding.mechanics.grip import Grip, Load, layer_of, places_of
from capp.workholding.thin_walls import Web, webs_of

# The cutting data of a cut at a share of its usual chip section.
Timer = Callable[[Cut, float], Cutting]

_THIN_ADVICE = {
    False: ("wall", "Step down on both sides in turn, so that stock supports it, or fill behind it with wax."),
    True: ("floor", "Support it from behind with a plug, wax or a vacuum."),
}


@dataclass(frozen=True)
class _Judged:
    cut: Cut
    cutting: Cutting
    force: CuttingForce
    margin: float = math.inf
    bending: tuple[Web, ...] = ()


def within_grip(
    run: SetupRun, standing: Sequence[Solid], timer: Timer, removal: Removal, brief: Brief
) -> tuple[SetupRun, list[Cutting]]:
    """The run with its clamping force, margins and warnings, and the cutting data of each of its cuts.

    `standing` are the pieces of the workpiece after it. They are those that verification takes, so the two agree.
    """
    hardness = (brief.requirements.hardness_hrc or 0.0) if run.candidate.hardened else 0.0
    judge, part = _Judge(timer, Strength.of(brief.material, hardness)), removal.survey.obstacle.bodies[0]
    # A part-off takes the bar end with it, so the grip is judged just before.
    parted = [cut.volume for cut in run.cuts if cut.volume and cut.process == "part_off"]
    grip = run.hold.grip_on(run.incoming, part, judge.strength, [*standing, *parted])
    usual = [judge.at(cut, 1.0) for cut in run.cuts]
    places = (places_of(cut.volume, cut.action.tips, part) for cut in run.cuts)
    loads = [Load(one.force, points, one.cut.action.direction) for one, points in zip(usual, places, strict=True)]
    webs, judged = webs_of(brief.part, part), []
    for number, (one, margin) in enumerate(zip(usual, grip.margins(loads).tolist(), strict=True)):
        judged.append(judge.lightened(replace(one, margin=margin), _thin_webs(run, number, webs, brief.shop.min_wall)))
    clamping = _clamping_json(run, grip, judge.strength, min((one.margin for one in judged), default=math.inf))
    warnings = (*run.hold.warnings, *_thin_warnings(judged, brief))
    hold = replace(run.hold, notes={**run.hold.notes, "clamping": clamping}, warnings=warnings)
    return replace(run, hold=hold, cuts=tuple(map(_noted, judged))), [one.cutting for one in judged]


def weak_holds(setups: Sequence[Setup]) -> list[str]:
    """A sentence for each setup whose grip does not take even the lightest cut."""
    margins = ((setup, setup.hold.notes["clamping"]["margin"]) for setup in setups)
    return [
        f"Setup {setup.id} does not hold the workpiece safely: its grip takes {math.floor(10 * margin) / 10:g} times "
        f"the force of the lightest cut, and {SAFETY_FACTOR:g} is needed. "
        "It needs a special fixture, or a lug to hold it by."
        for setup, margin in margins
        if margin is not None and margin < SAFETY_FACTOR
    ]


@dataclass(frozen=True)
class _Judge:
    timer: Timer
    strength: Strength

    def at(self, cut: Cut, share: float) -> _Judged:
        cutting, tool = self.timer(cut, share), cut.action.tool
        layer = layer_of(cut.volume, cut.action.direction, tool.diameter)
        return _Judged(cut, cutting, cutting_force(cut.process, tool, cutting, self.strength.resistance, layer))

    def lightened(self, usual: _Judged, webs: Sequence[Web]) -> _Judged:
        cut, one = usual.cut, usual
        borne = Borne.of(usual.force, usual.margin, webs, cut.action.direction, cut.allowance, self.strength)
        if borne.share < 1:
            one = self.at(cut, lighter_share(borne.share, lambda share: self.at(cut, share).force))
        cutting, ratio = one.cutting, _ratio(one.force, usual.force)
        if ratio < 1:
            limit = "grip" if borne.by_grip < borne.by_walls else "thin wall"
            cutting = replace(cutting, limited_by=(*cutting.limited_by, limit))
        return _Judged(cut, cutting, one.force, usual.margin / ratio, borne.bending)


def _ratio(force: CuttingForce, usual: CuttingForce) -> float:
    return force.newtons / usual.newtons if usual.newtons else 1.0


def _thin_webs(run: SetupRun, number: int, webs: dict[int, Web], min_wall: float) -> list[Web]:
    """The thin walls and floors that this cut mills with nothing behind them. A foil is frail even on a fixture."""
    cut = run.cuts[number]
    gone = [one.volume for one in run.cuts[: number + 1] if one.volume]

    def is_backed(web: Web) -> bool:
        by_stock = run.incoming.contains(web.behind) & ~in_any(gone, web.behind)
        by_fixture = run.hold.jaws.contains(web.behind) & (web.thickness >= min_wall)
        return bool((by_stock | by_fixture).mean() > 0.5)

    milled = (webs[face] for face in cut.faces if face in webs and cut.action.tool.type in MILLS)
    return [web for web in milled if web.is_thin(cut.action.direction) and not is_backed(web)]


def _thin_warnings(judged: Sequence[_Judged], brief: Brief) -> Iterator[str]:
    for is_floor, (name, advice) in _THIN_ADVICE.items():
        webs = [web for one in judged for web in one.bending if web.is_floor(one.cut.action.direction) == is_floor]
        if webs:
            features = ", ".join(dict.fromkeys(brief.feature_of_face[web.face].id for web in webs))
            thinnest = round(min(web.thickness for web in webs), 2)
            yield f"A thin {name} at {features} ({thinnest:g} mm) would bend, so it is cut lightly. {advice}"


def _noted(one: _Judged) -> Cut:
    if math.isinf(one.margin):
        return one.cut
    return replace(one.cut, notes={**one.cut.notes, "force_n": one.force.newtons, "hold_margin": one.margin})


def _clamping_json(run: SetupRun, grip: Grip, strength: Strength, margin: float) -> dict[str, Any]:
    clamping = replace(Clamping.of(run.hold.fixture, run.hold.screws), force_n=grip.force_n)
    return {
        "margin": None if math.isinf(margin) else margin,
        "limited_by": grip.limited_by,
        "contact_mm2": grip.area,
        "screws": run.hold.screws,
        "tabs": [tab._asdict() for tab in run.hold.tabs],
        "axis": grip.axis,
        **figures_json(clamping, strength),
    }
