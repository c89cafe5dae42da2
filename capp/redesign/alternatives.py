"""The best few plans for one part that differ in kind: one for each sort of machine on which it could begin."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from capp.errors import CappError
from capp.output.words import counted
from capp.pipeline.stages import build_tree, find_options, find_removal, finish_plan, optimise
from capp.plans.plan import Plan
from capp.redesign.soundness import does_less
from capp.redesign.variants import Variant
from capp.setups.brief import Brief
from capp.setups.stations import Station
from capp.shop.resources import Machine


def distinct_plans(brief: Brief, progress: Callable[[str], None]) -> tuple[list[Variant], list[str]]:
    """The plan of `capp plan` and then the others, cheapest first; and why any machine gave none."""
    tree, removal = build_tree(brief), find_removal(brief)
    options = find_options(removal, brief)

    def planned(stations: list[Station]) -> Plan:
        offered = replace(options, stations=stations)
        return finish_plan(optimise(offered, removal, tree, brief), offered, tree, brief)

    best, notes = planned(options.stations), []
    plans = {_kind(best): best}
    for machine, stations in _by_first_machine(options.stations):
        used = {setup.machine.id for setup in best.setups if setup.machine.kind in ("mill", "lathe")}
        if best.setups[0].machine.id == machine.id and used <= {station.machine.id for station in stations}:
            continue
        progress(f"{brief.source} on the {machine.name}")
        try:
            plan = planned(stations)
        except CappError as error:
            notes.append(f"No plan begins on the {machine.name}: {error}")
            continue
        if does_less(plan, best):
            notes.append(f"The plan that begins on the {machine.name} is left out: it leaves more of the part unmade.")
        else:
            plans.setdefault(_kind(plan), plan)
    others = sorted(list(plans.items())[1:], key=lambda entry: entry[1].totals.cost_per_piece)
    if not others:
        notes.append("The shop has no other kind of machine that makes this part.")
    elif brief.objective == "cost" and others[0][1].totals.cost_per_piece < best.totals.cost_per_piece:
        notes.append(
            f"Simulated, “{others[0][0]}” costs less than the first plan, which the optimiser's estimate favours."
        )
    return [Variant(_kind(best), best), *(Variant(name, plan, 0, "machine") for name, plan in others)], notes


def _by_first_machine(stations: list[Station]) -> Iterator[tuple[Machine, list[Station]]]:
    """What a lathe cannot do goes to a plain mill, and EDM is open to all."""
    for machine in {station.machine.id: station.machine for station in stations if station.role == "first"}.values():
        helped = machine.kind == "lathe"
        kept = [
            station
            for station in stations
            if station.machine.id == machine.id
            or station.role == "finish"
            or (helped and station.role != "first" and station.machine.kind == "mill" and not station.machine.tilt_deg)
        ]
        yield machine, kept


def _kind(plan: Plan) -> str:
    setups = Counter(setup.machine.name for setup in plan.setups)
    return ", ".join(f"{counted(count, 'setup')} on the {machine}" for machine, count in setups.items())
