"""Solving the setup problem, giving up only those demands that the engineer did not make."""

from __future__ import annotations

from dataclasses import replace

from capp.setups.demands import TIE, TREE
from capp.setups.formulation import Formulation, Schedule
from capp.setups.optimiser.conflict import Conflict
from capp.setups.optimiser.solve import choose_setups, least_setups_among
from capp.setups.problem import SetupChoice, SetupProblem


def schedule(formulation: Formulation) -> Schedule:
    """A tolerance that no one setup can hold is dropped here, and the plan reports it as unmet."""
    problem = formulation.problem
    while True:
        try:
            choice = choose_setups(problem)
            return formulation.schedule(choice, _least_on_its_machines(formulation, problem, choice))
        except Conflict as conflict:
            own = [name for prefix in (TREE, TIE) for name in conflict.names if name.startswith(prefix)]
            if not own:
                raise
            problem = replace(problem, demands=tuple(demand for demand in problem.demands if demand.name != own[0]))


def _least_on_its_machines(formulation: Formulation, problem: SetupProblem, choice: SetupChoice) -> int:
    if choice.least_setups == len(choice.order):
        return choice.least_setups
    machines = {formulation.stations[name].machine.id for name in choice.order}
    kept = frozenset(name for name, station in formulation.stations.items() if station.machine.id in machines)
    return least_setups_among(problem, choice, kept)
