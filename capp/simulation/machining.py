"""Running a schedule from the blank to the last setup."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from capp.geometry.cutter import ring
from capp.geometry.frames import Array, Frame
from capp.geometry.tolerances import FIT
from capp.mapping.blank import Blank
from capp.mapping.holes import Entry
from capp.mapping.removal import Removal
from capp.setups.brief import Brief
from capp.setups.face_work import Finish
from capp.setups.formulation import Ban, Formulation, Schedule, ban_on, worth_of
from capp.setups.stations import Station
from capp.setups.work import Drilling, Item, Method
from capp.simulation.bench import Bench
from capp.simulation.drilling import HoleStep
from capp.simulation.finishing import finish_elsewhere, reserve_skins
from capp.simulation.relay import relayed
from capp.simulation.setup_run import SetupRun, bench_for, run_setup, worksites
from capp.simulation.stated_threads import cut_threads
from capp.simulation.workpiece import EFFORT_LIMIT, Workpiece

_EFFORT_OF_A_SETUP = 200_000
_LUMP = 0.5


@dataclass(frozen=True, eq=False)
class Machining:
    """`failures` are the ways that left their work undone, and `made` has the method of each item that is done.

    `at_stake` is the worth, in setups, of the undone work for which other ways remain. No fixture holds the part to
    the end of the `unheld` stations.
    """

    formulation: Formulation
    schedule: Schedule
    blank: Blank
    setups: tuple[SetupRun, ...]
    workpiece: Workpiece
    failures: tuple[Ban, ...]
    made: dict[Item, Method]
    cost: float
    at_stake: float
    unheld: tuple[Station, ...]

    def is_worth_another_round(self, effort_so_far: int) -> bool:
        """The longer the rounds have taken, the more must be at stake in another."""
        return effort_so_far < EFFORT_LIMIT / 5 and self.at_stake > 1 + (effort_so_far / _EFFORT_OF_A_SETUP) ** 3


def machine(
    schedule: Schedule, formulation: Formulation, removal: Removal, finishes: list[Finish], brief: Brief
) -> Machining:
    blank = schedule.stations[0][0].blank
    assert blank is not None
    workpiece = Workpiece(removal, blank)
    skins = reserve_skins(workpiece, finishes)
    semi_finished = frozenset(face for finish in finishes if finish.semi_finished for face in finish.faces)
    runs: list[SetupRun] = []
    failures: list[Ban] = []
    made: dict[Item, Method] = {}
    deferred: list[HoleStep] = []
    carried: list[Item] = []
    unheld: list[Station] = []
    changed = relayed(schedule, formulation)
    for index, (station, assigned) in enumerate(schedule.stations):
        work = [
            (item, method)
            for item, method in (*assigned, *_taken_on(carried, station, formulation))
            if _is_open(changed.get(item, item), method, workpiece)
        ]
        if work or station.role in ("first", "flip"):
            later = [item for _, others in schedule.stations[index + 1 :] for item, _ in others]
            tasks = [(changed.get(item, item), method) for item, method in work]
            trial = workpiece.copy()
            features = {feature for item, _ in work for feature in item.features}
            if bench := bench_for(trial, station, worksites(trial, tasks), features, brief):
                steps = run_setup(bench, tasks, _spared(later, brief), semi_finished)
                cut_threads(bench, finishes)
            if bench and bench.still_holds():
                workpiece, deferred = trial, deferred + steps
                used = _on_plainest_machine(bench, formulation)
                runs += [SetupRun(used, bench.hold, bench.incoming, tuple(bench.cuts))] * bool(bench.cuts)
            else:
                workpiece.effort = trial.effort
                unheld.append(station)
        made |= {item: method for item, method in assigned if (item, method) not in work}
        for item, method in work:
            if _is_open(changed.get(item, item), method, workpiece):
                failures.append(ban_on(item, station, method))
                carried += [item] * (item not in carried)
            else:
                made[item] = method
        carried = [item for item in carried if item not in made]
    runs += finish_elsewhere(
        workpiece, [one for one in deferred if one.drilling in {m.how for m in made.values()}], skins, brief
    )
    failures = [failure for failure in failures if failure[0] not in made]
    undone = (item for item in formulation.offers if item not in made)
    loss = {item: worth_of(item) * _share_left(changed.get(item, item), workpiece) for item in undone}
    tried = set(failures)
    hopeful = {
        item for item, *_ in failures if any(ban_on(item, s, m) not in tried for s, m in formulation.offers[item])
    }
    cost = sum(run.station.cost for run in runs) + formulation.setup_unit * sum(loss.values())
    at_stake = sum(lost for item, lost in loss.items() if item in hopeful)
    return Machining(
        formulation, schedule, blank, tuple(runs), workpiece, tuple(failures), made, cost, at_stake, tuple(unheld)
    )


def _on_plainest_machine(bench: Bench, formulation: Formulation) -> Station:
    """A machine that was chosen for its further axes gives way to a cheaper one if no cut came to use them."""
    station, actions = bench.station, [cut.action for cut in bench.cuts]
    turns = station.machine.kind == "lathe"
    plain = all(one.direction == station.mount and (one.turning_origin or not turns) for one in actions)
    if not plain or any(restriction.resource == "machine" for restriction in bench.brief.choices.restrictions):
        return station
    alike = (
        other
        for other in formulation.stations.values()
        if (other.role, other.mount, other.machine.kind) == (station.role, station.mount, station.machine.kind)
        and other.machine.tailstock >= bench.hold.tailstock
        and other.machine.magazine >= len({one.tool.id for one in actions})
    )
    cheapest = min([station, *alike], key=lambda one: one.cost)
    return replace(station, machine=cheapest.machine, cost=cheapest.cost)


def _share_left(item: Item, workpiece: Workpiece) -> float:
    """Of a large item, what is left counts for no more than its area, and one probe under a thin skin for none."""
    if not len(item.probes):
        return 1.0
    probes, left = workpiece.removal.survey.probes, workpiece.uncut(item.probes)
    area, lump = probes.area, workpiece.excess.contains(probes[left].lifted(_LUMP)).any()
    left = left[int(len(item.probes) > 10 and not lump) :]
    share = float(area[left].sum() / item.area) if item.area else len(left) / len(item.probes)
    return (
        share if item.worth is not None or share > 0.3 else 4000 * float(area[left].sum() / area.sum()) / worth_of(item)
    )


def _taken_on(carried: list[Item], station: Station, formulation: Formulation) -> list[tuple[Item, Method]]:
    """Work that an earlier setup failed at, and that this one can try."""
    forbidden = {way for demand in formulation.problem.demands if demand.kind == "forbid" for way in demand.ways}
    taken = []
    for item in carried:
        ways = enumerate(formulation.offers[item])
        methods = [method for index, (at, method) in ways if at is station and (item.id, index) not in forbidden]
        taken += [(item, method) for method in sorted(methods, key=lambda method: (method.rank, method.minutes))[:1]]
    return taken


def _is_open(item: Item, method: Method, workpiece: Workpiece) -> bool:
    if not isinstance(method.how, Drilling):
        return bool(len(workpiece.uncut(item.probes)))
    here = [
        step
        for step in method.how.sequence.steps
        if step.machine_kind in ("mill", "lathe") and not step.after_heat_treatment
    ]
    left = max(here[-1].offset, 0.0) if here else 0.0
    return bool(
        workpiece.excess.contains(
            np.vstack([_inside(hole.diameter / 2 - left - FIT, entry) for hole, entry in method.how.entries])
        ).any()
    )


def _inside(radius: float, entry: Entry) -> Array:
    frame = Frame.along(entry.direction, entry.bottom_point)
    circle = ring(max(radius, 0.0), 6)
    return frame.to_world(
        np.vstack([np.column_stack([circle, np.full(6, share * entry.depth)]) for share in (0.05, 0.5, 0.95)])
    )


def _spared(later: list[Item], brief: Brief) -> frozenset[int]:
    """Skipped faces, and those of features that the engineer or a tolerance has put in a later setup."""
    choices = brief.choices
    placed = choices.placed_features
    placed |= {feature for choice in (*choices.added_precedences, *choices.predecessors) for feature in choice.after}
    tied = {face for _, faces in brief.ties for face in faces}
    kept = (item for item in later if item.worth is None)
    return brief.skipped_faces | {
        f for item in kept for f in item.faces if f in tied or placed.intersection(item.features)
    }
