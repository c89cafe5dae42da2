"""Running operations, or taking their outcome from the cache where all that they depend on is the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from capp.errors import GeometryError
from capp.files.cache import cached
from capp.files.digests import digest
from capp.geometry.exact.store import build_ahead
from capp.geometry.part import Part
from capp.geometry.planar import planar_errors
from capp.geometry.solid import Solid
from capp.geometry.sourced import SourcedMesh
from capp.sequencing.operations import PlannedOperation
from capp.stock.setup_state import Cut, SetupState
from capp.stock.workpiece import Workpiece, solid_pieces


@dataclass(frozen=True, eq=False)
class _Stored:
    """A solid without its parts, which are named by their place in the list of sources."""

    mesh: SourcedMesh
    parts: dict[int, str]

    @staticmethod
    def of(solid: Solid) -> _Stored:
        mesh = SourcedMesh.of(solid)
        parts = {place: source.key for place, source in enumerate(mesh.sources) if isinstance(source, Part)}
        sources = tuple(None if place in parts else source for place, source in enumerate(mesh.sources))
        return _Stored(replace(mesh, sources=sources), parts)

    def solid(self, workpiece: Workpiece) -> Solid:
        blank = workpiece.blank
        known = (*blank.solid.sources.values(), *(blank.machinable or blank.solid).sources.values(), workpiece.part)
        by_key = {part.key: part for part in known if isinstance(part, Part)}
        sources = [by_key[self.parts[n]] if n in self.parts else one for n, one in enumerate(self.mesh.sources)]
        return Solid.restored(self.mesh.mesh, sources, self.mesh.face, self.mesh.source)


@dataclass(frozen=True, eq=False)
class _Outcome:
    cuts: list[tuple[Cut, _Stored | None]]
    stock: _Stored | None
    effort: int
    warnings: list[str]


def run_operations(
    state: SetupState, operations: Sequence[PlannedOperation], progress: Callable[[str], None] = lambda text: None
) -> None:
    """In this order. They are cached in stretches, so that a change to a plain hole costs little else."""
    setting = _setting(state)
    # It shares the workpiece and the lists of cuts and warnings.
    at_work = replace(state, brief=state.brief.for_cutting)

    def announce(operation: PlannedOperation) -> None:
        progress(f"operation {operations.index(operation) + 1} of {len(operations)}, {operation.tool.name}")

    for _, members in groupby(operations, partial(_stretch_of, state)):
        stretch = list(members)
        inputs = [one.inputs for one in stretch]
        key = digest(setting, _state(state), inputs)
        # A fresh outcome is stored and restored too, so that the plan is the same with and without the cache.
        _apply(cached("operations", key, partial(_run, at_work, stretch, announce)), state)


def _stretch_of(state: SetupState, operation: PlannedOperation) -> tuple[bool, bool]:
    """The bulk is apart from the details. So is a flip's facing, as it takes the strip with the drills' marks in it."""
    return operation.takes_bulk, state.candidate.role == "flip" and operation.process == "face"


def _setting(state: SetupState) -> str:
    candidate, hold, blank = state.candidate, state.hold, state.workpiece.blank
    return digest(
        state.brief.cutting_key,
        state.workpiece.removal.key,
        (state.spared, state.semi_finished, state.made_first, state.workpiece.scrutiny),
        (candidate.role, candidate.mount, candidate.headroom, candidate.clear_above, candidate.machine.kind),
        (SourcedMesh.of(hold.jaws).key, hold.frame, hold.floor, hold.tailstock),
        (SourcedMesh.of(hold.spared).key if not hold.spared.is_empty else "", repr(hold.tabs), candidate.end_covered),
        (SourcedMesh.of(blank.solid).key, blank.grip, blank.bore),
    )


def _state(state: SetupState) -> tuple[object, ...]:
    """The stock, and the holes that the setup has begun."""
    solids = [SourcedMesh.of(solid).key for solid in (state.workpiece.stock, *state.workpiece.reserved)]
    return solids, [(cut.process, cut.action.tool, repr(cut.holes)) for cut in state.cuts if cut.holes]


def _run(
    state: SetupState, operations: Sequence[PlannedOperation], announce: Callable[[PlannedOperation], None]
) -> _Outcome:
    workpiece, before = state.workpiece, len(state.cuts)
    stock, effort, warned = workpiece.stock, workpiece.effort, len(state.warnings)
    failed = []
    for one in operations:
        announce(one)
        if not _cut(one, state):
            failed.append(one)
    # What stood in the way of a hole's tool, such as the stock in its counterbore, may have gone since.
    for one in failed:
        if one.tried_again:
            _cut(one, state)
    cuts = [(replace(cut, volume=None), _Stored.of(cut.volume) if cut.volume else None) for cut in state.cuts[before:]]
    del state.cuts[before:]
    left = _Stored.of(Solid.side_by_side(solid_pieces(workpiece.stock))) if cuts else None
    spent = workpiece.effort - effort
    workpiece.stock, workpiece.effort = stock, effort
    warnings = state.warnings[warned:]
    del state.warnings[warned:]
    return _Outcome(cuts, left, spent, warnings)


def _cut(operation: PlannedOperation, state: SetupState) -> bool:
    before = len(state.cuts)
    try:
        with planar_errors():
            done = operation.cut(state)
    except GeometryError as error:
        # The stock changes only when a cut is whole, so the work stays open for another way.
        name, features = operation.process.replace("_", " "), ", ".join(operation.features) or "the stock"
        state.warnings.append(f"The {name} of {features} with the {operation.tool.name} was left out: {error}.")
        done = False
    state.cuts[before:] = [
        replace(cut, planned_for=cut.planned_for or operation.features) for cut in state.cuts[before:]
    ]
    return done


def _apply(outcome: _Outcome, state: SetupState) -> None:
    workpiece = state.workpiece
    cuts = [replace(cut, volume=volume.solid(workpiece) if volume else None) for cut, volume in outcome.cuts]
    build_ahead(*(cut.volume for cut in cuts))
    state.cuts += cuts
    if outcome.stock:
        workpiece.leave(outcome.stock.solid(workpiece))
    workpiece.effort += outcome.effort
    state.warnings += outcome.warnings
