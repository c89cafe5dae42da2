"""Grinding, honing and hard finishing in setups of their own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from capp.geometry.frames import Frame, Vector
from capp.geometry.planar import merged, mitred
from capp.geometry.solid import Solid
from capp.geometry.tolerances import OVERCUT
from capp.inputs import Brief
from capp.processes.values import Step, Work
from capp.reach.tool_fit import Action
from capp.simulation.operation_cache import run_operations
from capp.simulation.setup_run import SetupRun, state_for
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece, solid_pieces
from capp.strategies.finishes import Finish
from capp.strategies.holes.items import Drilling
from capp.strategies.holes.operations import hole_operations
from capp.strategies.holes.steps import hole_steps, is_cut_here
from capp.strategies.work import Assignment
from capp.workholding.candidate_setup import CandidateSetup, fits
from capp.workholding.hold import Worksites


@dataclass(frozen=True, eq=False)
class Skin:
    """Stock that is kept on faces until a later step takes it."""

    finish: Finish
    step: Step
    solid: Solid
    direction: Vector
    turning_origin: Vector | None


def reserve_skins(workpiece: Workpiece, finishes: list[Finish]) -> list[Skin]:
    """Backward: the last step's volume is set aside first, and the cutters then work to what is left."""
    skins = []
    for finish in finishes:
        steps = finish.sequence.steps if finish.sequence else ()
        for earlier, step in reversed(list(zip(steps, steps[1:], strict=False))):
            if step in finish.steps_elsewhere and step.tool:
                shape, direction, origin = _skin(workpiece, finish.faces, earlier.offset)
                inside, workpiece.stock = workpiece.stock.split(shape)
                if pieces := solid_pieces(inside):
                    skins.append(Skin(finish, step, Solid.union(pieces), direction, origin))
                    workpiece.reserved.append(skins[-1].solid)
    return skins[::-1]


def _skin(workpiece: Workpiece, faces: tuple[int, ...], thickness: float) -> tuple[Solid, Vector, Vector | None]:
    part, removal = workpiece.part, workpiece.removal
    surface = part.faces[faces[0]].surface
    if surface.kind == "cylinder" and removal.spun:
        heights = [removal.spun.polar(part.points_of(face))[:, 1] for face in faces]
        bands = (shapely.box(surface.radius - OVERCUT, z.min(), surface.radius + thickness, z.max()) for z in heights)
        frame = removal.spun.frame
        _, low, _, high = removal.spun.outline.bounds
        outward = 1 if np.concatenate(heights).mean() > (low + high) / 2 else -1
        return (
            Solid.revolution(frame, merged(bands)),
            removal.directions.named(outward * np.array(frame.z)),
            frame.origin,
        )
    frame = Frame.along(surface.axis, surface.origin)
    corners = frame.to_local(part.mesh.corners[np.concatenate([part.triangles_of_face[face] for face in faces])])
    outline = mitred(merged(mitred(shapely.polygons(corners[..., :2]), 1e-4)), OVERCUT / 2)
    # A chamfer mill's flank runs on through the skin.
    for edge in part.edges:
        if len(set(edge.faces).intersection(faces)) == 1 and edge.angle_rad < 1.4:
            outline -= mitred(shapely.LineString(frame.to_local(edge.points)[:, :2]), 1.5 * thickness)
    return Solid.extrusion(frame, merged([outline]), -OVERCUT, thickness), removal.directions.named(surface.axis), None


def finish_elsewhere(workpiece: Workpiece, made: Assignment, skins: list[Skin], brief: Brief) -> list[SetupRun]:
    """One setup for each kind of machine and direction, in the order of the processes' stages, datums first."""
    drilled = [(item, method) for item, method in made if isinstance(method.how, Drilling)]
    every = (one for _, method in drilled for one in hole_steps(method.how, method.direction, brief))
    steps = [one for one in every if not is_cut_here(one.step)]
    datums = {face for datum in brief.requirements.datums for face in datum.faces}
    keys = [(one.step, one.direction, False) for one in steps] + [
        (skin.step, skin.direction, bool(skin.turning_origin))
        for skin in sorted(skins, key=lambda skin: datums.isdisjoint(skin.finish.faces))
    ]
    keys.sort(key=lambda key: (key[0].after_heat_treatment, brief.rules.stage(key[0].process)))
    runs: list[SetupRun] = []
    for kind, direction, spinning in dict.fromkeys(
        (step.machine_kind, direction, spinning) for step, direction, spinning in keys
    ):
        holes = [one for one in steps if (one.step.machine_kind, one.direction, False) == (kind, direction, spinning)]
        own = [
            s
            for s in skins
            if (s.step.machine_kind, s.direction, bool(s.turning_origin)) == (kind, direction, spinning)
        ]
        machines = (m for m in brief.shop.machines if m.kind == kind and fits(m, direction, workpiece.removal))
        if not (machine := min(machines, key=lambda machine: machine.rate_per_hour, default=None)):
            continue
        hard = any(one.step.after_heat_treatment for one in holes) or any(
            skin.step.after_heat_treatment for skin in own
        )
        candidate = CandidateSetup(f"{kind} {len(runs)}", machine, direction, "finish", spins=spinning, hardened=hard)
        samples = workpiece.removal.survey.samples
        on = samples[np.isin(samples.face, [face for skin in own for face in skin.finish.faces])]
        sites = Worksites(
            on.points, on.normals, np.tile(direction, (len(on), 1)), on.area, workpiece.removal.survey.obstacle
        )
        state = state_for(workpiece, candidate, sites, set(), brief)
        if state:
            for skin in own:
                _take(state, skin)
            run_operations(state, sorted(hole_operations(holes, state), key=lambda one: one.stage))
            work = [(item, way) for item, way in drilled if any(one.step in way.how.sequence.steps for one in holes)]
            runs += [SetupRun(candidate, state.hold, state.incoming, tuple(state.cuts), work=work)] * bool(state.cuts)
    workpiece.leave(Solid.union([workpiece.stock, *workpiece.reserved]) if workpiece.reserved else workpiece.stock)
    workpiece.reserved = []
    return runs


def _take(state: SetupState, skin: Skin) -> None:
    assert skin.step.tool is not None
    state.workpiece.reserved.remove(skin.solid)
    action = Action(skin.step.tool, skin.direction, skin.turning_origin)
    work = Work(diameter=skin.finish.target.diameter)
    if not state.take(skin.solid, Cut(skin.step.process, action, work=work)):
        state.workpiece.reserved.append(skin.solid)
