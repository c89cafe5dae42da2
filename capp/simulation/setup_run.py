"""Running one setup: hold the workpiece as it is, then make the passes that its work calls for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from capp.geometry.frames import Array, Vector
from capp.geometry.solid import Solid
from capp.mapping.access import Access
from capp.mapping.lathe_zones import Zone
from capp.mapping.tool_sizes import families
from capp.setups.brief import Brief
from capp.setups.chuck import hold_on_lathe
from capp.setups.hold import Hold, Worksites
from capp.setups.stations import Station
from capp.setups.work import Drilling, Item, Method
from capp.setups.workholding import hold_on_mill
from capp.simulation.bench import Bench, Cut
from capp.simulation.drilling import HoleStep, drilling_passes, hole_steps
from capp.simulation.milling import Milling
from capp.simulation.passes import Pass
from capp.simulation.special_cuts import special_pass
from capp.simulation.stretches import run_passes
from capp.simulation.surfacing import Surfacing
from capp.simulation.turning import Turning
from capp.simulation.workpiece import Workpiece

Assignment = Sequence[tuple[Item, Method]]


@dataclass(frozen=True, eq=False)
class SetupRun:
    station: Station
    hold: Hold
    incoming: Solid
    cuts: tuple[Cut, ...]


def bench_for(
    workpiece: Workpiece, station: Station, sites: Worksites, features: set[str], brief: Brief
) -> Bench | None:
    """None if no fixture holds the workpiece this way up."""
    solid, removal, blank = workpiece.solid, workpiece.removal, workpiece.blank
    restrictions = [r for r in brief.choices.restrictions if r.resource == "fixture" and r.concerns(features)]
    fixtures = [f for f in brief.shop.fixtures if all(r.allows((f.id, f.kind)) for r in restrictions)]
    keep_off = frozenset(face for marked in brief.choices.no_clamps for face in marked.faces)
    strip = blank.grip if station.role == "first" else 0.0
    if (station.machine.kind == "lathe" or station.spins) and removal.spun:
        spun = removal.spun.toward(station.mount)
        top, protected = spun.outline.bounds[3], [workpiece.part.points_of(face) for face in keep_off]
        hold = hold_on_lathe(solid, removal.survey.obstacle, spun.frame, sites, fixtures, top, strip, protected)
        if hold and strip and blank.centre_stub and station.machine.tailstock:
            hold = replace(
                hold, tailstock=True, note=f"{hold.note} Centre-drill the end and support it with the tailstock."
            )
    else:
        cost_of = partial(brief.fixture_price, station.machine)
        datums = frozenset(face for datum in brief.requirements.datums for face in datum.faces)
        datums |= {face for area in brief.requirements.holding_areas for face in area.faces}
        up = np.array(station.mount)
        hold = hold_on_mill(
            solid, workpiece.part, up, removal.frame.axes, sites, fixtures, cost_of, strip, keep_off, datums
        )
    return Bench(workpiece, station, hold, brief, solid) if hold else None


def worksites(workpiece: Workpiece, work: Assignment) -> Worksites:
    probes = workpiece.removal.survey.probes
    rows: list[tuple[Array, Array, Array, Array]] = [(np.zeros((0, 3)),) * 3 + (np.zeros(0),)]
    for item, method in work:
        if isinstance(method.how, Drilling):
            points = np.array([entry.bottom_point for _, entry in method.how.entries]) + 0.1 * np.array(
                method.direction
            )
            normals, weights = np.zeros_like(points), np.full(len(points), item.area / len(points))
        else:
            uncut = probes[workpiece.uncut(item.probes)]
            points, normals, weights = uncut.points, uncut.normals, uncut.area * (1.0 if item.worth is None else 0.1)
        rows.append((points, normals, np.tile(method.direction, (len(points), 1)), weights))
    points, normals, directions, weights = (np.concatenate(column) for column in zip(*rows, strict=True))
    return Worksites(points, normals, directions, weights, workpiece.removal.survey.obstacle)


def run_setup(bench: Bench, work: Assignment, spared: frozenset[int], semi_finished: frozenset[int]) -> list[HoleStep]:
    """Returns the hole steps that belong on another kind of machine."""
    station, removal = bench.station, bench.workpiece.removal
    probes_of: dict[tuple[object, Vector], list[Array]] = {}
    steps: list[HoleStep] = []
    if station.clears_bulk:
        probes_of = {
            (access, access.direction): [np.zeros(0, int)]
            for access in removal.milling
            if access.direction == station.mount
        }
    for item, method in work:
        if isinstance(method.how, Drilling):
            steps += hole_steps(method.how, method.direction, bench)
        else:
            probes_of.setdefault((method.how, method.direction), []).append(item.probes)
    here = [one for one in steps if one.step.machine_kind in ("mill", "lathe") and not one.step.after_heat_treatment]
    passes: list[Pass] = drilling_passes(here, bench)
    zones: dict[Zone, Array] = {}
    for (how, direction), lists in probes_of.items():
        rows = np.concatenate(lists)
        if isinstance(how, Access):
            passes += _milling_passes(bench, how, rows, spared, semi_finished)
        elif isinstance(how, Zone):
            zones[how] = rows
        else:
            passes.append(special_pass(bench, how, direction, rows))  # type: ignore[arg-type]
    if station.machine.kind == "lathe" and removal.spun:
        passes += Turning(bench, removal.spun.toward(station.mount), zones, semi_finished).passes()
    run_passes(bench, passes)
    return [one for one in steps if one not in here]


def _milling_passes(
    bench: Bench, access: Access, rows: Array, spared: frozenset[int], semi_finished: frozenset[int]
) -> list[Pass]:
    """Features for which the engineer pins or forbids a tool are milled apart from the others."""
    brief, survey = bench.brief, bench.workpiece.removal.survey
    passes, apart = Surfacing(bench, access, rows, spared).passes(), set[int]()
    limits = [
        restriction
        for restriction in brief.choices.restrictions
        if restriction.resource == "tool" and restriction.features
    ]
    for feature in brief.features:
        own = rows[np.isin(survey.probes.face[rows], feature.faces)] if limits else rows[:0]
        if len(own) and (applying := [limit for limit in limits if feature.id in limit.features]):
            tools = [
                t
                for t in brief.shop.tools_of("end_mill")
                if not t.corner_radius and all(r.allows((t.id,)) for r in applying)
            ]
            sizes = access.diameter[own]
            only = [f for f in families(tools, brief.shop.preferred_system) if f[0].diameter <= sizes.max()]
            largest_that_fits_all = next(
                (n for n, family in enumerate(only) if family[0].diameter <= sizes.min()), len(only) - 1
            )
            chosen = tuple(dict.fromkeys(only[:1] + only[largest_that_fits_all:][:1]))
            passes += Milling(bench, access, own, spared, semi_finished, chosen).passes()
            apart |= set(feature.faces)
    others = rows[~np.isin(survey.probes.face[rows], list(apart))]
    return passes + Milling(bench, access, others, spared | apart, semi_finished).passes()
