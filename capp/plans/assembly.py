"""Putting the plan together from the simulated setups."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from capp.inputs import Brief
from capp.mapping.blank import Blank
from capp.mapping.tree import Precedence, Tree
from capp.plans.accounts import feature_processes
from capp.plans.holding_areas import area_notes
from capp.plans.light_cuts import weak_holds
from capp.plans.likely_threads import likely_threads
from capp.plans.notices import assumptions_of, crowded_magazines
from capp.plans.other_setups import rivals_of
from capp.plans.plan import Optimality, Plan, Setup
from capp.plans.serving import serving_of
from capp.plans.setups import setups_of
from capp.plans.shortfalls import shortfalls
from capp.plans.steps import estimated_minutes, steps_in_plan
from capp.processes.costing import OperationWork, SetupWork
from capp.processes.inspection import Check, inspection_plan
from capp.processes.route import Piece, Route, RoutedSetup, route
from capp.setups.scheduling import setup_bounds
from capp.simulation.leftovers import leftovers_of
from capp.simulation.machining import Machining
from capp.strategies.finishes import Finish


def assemble(machining: Machining, tree: Tree, finishes: list[Finish], brief: Brief) -> Plan:
    removal, decision = machining.workpiece.removal, machining.decision
    serving = serving_of(machining, tree, brief)
    steps = steps_in_plan(machining, serving.features, brief)
    leftovers, estimates = tuple(leftovers_of(machining, brief)), estimated_minutes(machining, steps, brief)
    timed = setups_of(machining.setups, serving.features, estimates, [left.solid for left in leftovers], removal, brief)
    choice, tools = decision.outline.choice, decision.schedule.choice
    setups = tuple(
        replace(setup, rivals=rivals_of(run.candidate, decision.outline, decision.formulation, brief))
        for run, setup in zip(machining.setups, timed, strict=True)
    )
    finished_in = {face: n for n, setup in enumerate(setups) for op in setup.operations for face in op.faces}
    checks = inspection_plan(brief.requirements, finished_in, brief.material, brief.rules, removal.bore_faces)
    routed = _route(machining.blank, setups, checks, brief)
    elsewhere = sum(run.candidate.role == "finish" for run in machining.setups)
    is_as_chosen = all(run.candidate.id in choice.order or run.candidate.role == "finish" for run in machining.setups)
    is_optimal = choice.optimal and tools.optimal and is_as_chosen
    bounds = setup_bounds(decision.outline, decision.formulation)
    least, least_here = (min(bound + elsewhere, len(setups)) for bound in bounds)
    offered = len(decision.formulation.problem.setups)
    used_areas, unused_areas = area_notes(setups, brief)
    remarks = dict.fromkeys(remark for run in machining.setups for cut in run.cuts for remark in cut.remarks)
    warnings = dict.fromkeys(warning for run in machining.setups for warning in run.all_warnings)
    warnings |= dict.fromkeys(warning for setup in setups for warning in setup.hold.warnings)
    return Plan(
        part=brief.part,
        shop=brief.shop.name,
        currency=brief.shop.currency,
        material=brief.material,
        quantity=brief.quantity,
        blank=machining.blank,
        features=brief.features,
        requirements=brief.requirements,
        tree=serving.tree,
        precedence=serving.binding,
        processes=feature_processes(machining, setups, steps, finishes, brief),
        setups=setups,
        unmachined=leftovers,
        unmet=(
            *shortfalls(machining, setups, finishes, brief),
            *_waived_datums(serving.tree),
            *weak_holds(setups),
            *routed.unmet,
        ),
        assumptions=(*brief.assumptions, *assumptions_of(setups, removal, brief), *used_areas, *remarks),
        warnings=(*brief.warnings, *crowded_magazines(setups), *unused_areas, *warnings),
        route=routed,
        inspection=checks,
        optimality=Optimality(brief.objective, is_optimal, choice.cost, choice.bound, least, least_here, offered),
        library_numbers=tuple(sorted({tool.number for tool in brief.shop.tools if tool.number})),
        drawing=brief.drawing,
        likely_threads=likely_threads(setups, brief),
    )


def _route(blank: Blank, setups: Sequence[Setup], checks: Sequence[Check], brief: Brief) -> Route:
    sides = sorted(blank.size)
    section = math.pi / 4 * (blank.size[0] ** 2 - blank.bore**2) if blank.is_round else sides[0] * sides[1]
    if blank.stock and blank.stock.form == "plate":
        section += sides[0] * sides[2]
    edges = (edge.points for edge in brief.part.edges if edge.convexity == "convex" and edge.angle_rad > 1.0)
    sharp = sum(float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum()) for points in edges)
    broken = sum(operation.notes.get("edge_length", 0) for setup in setups for operation in setup.operations)
    piece = Piece(
        blank.name,
        blank.used_volume,
        brief.part.mesh.volume,
        sawn_area=0.0 if blank.given or blank.used_length else float(section),
        price_factor=blank.stock.price_factor if blank.stock else 1.0,
        edge_length=max(sharp - broken, 0.0),
        hardness_hrc=brief.requirements.hardness_hrc,
        surface_area=sum(face.area for face in brief.part.faces),
        treatments=brief.treatments,
    )
    routed = [
        RoutedSetup(
            setup.id,
            SetupWork(
                setup.machine, setup.hold.fixture, tuple(OperationWork(op.tool, op.cutting) for op in setup.operations)
            ),
            setup.after_heat_treatment,
        )
        for setup in setups
    ]
    return route(piece, routed, checks, brief.material, brief.rules, brief.shop.labour_per_hour)


def _waived_datums(tree: Sequence[Precedence]) -> list[str]:
    broken = (edge for edge in tree if edge.waived and edge.reason == "datum_first")
    return [f"Datum order: {edge.after} is begun before its datum {edge.before}. {edge.waived}" for edge in broken]
