"""Running passes, or taking their outcome from the cache where all that they depend on is the same."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from capp.files.cache import cached
from capp.files.digests import digest
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.geometry.sourced import SourcedMesh
from capp.simulation.bench import Bench, Cut
from capp.simulation.passes import DETAIL, Pass, in_order
from capp.simulation.workpiece import Workpiece, solid_pieces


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
        return Solid.of_sources(self.mesh.mesh, sources, self.mesh.face, self.mesh.source)


@dataclass(frozen=True, eq=False)
class _Outcome:
    cuts: list[tuple[Cut, _Stored | None]]
    excess: _Stored | None
    finished_area: Counter[int]
    effort: int
    passed_over: set[int]


def run_passes(bench: Bench, passes: list[Pass]) -> None:
    """The bulk is a stretch of its own, so that a change to a plain hole does not have it worked out again."""
    added = bench.brief.choices.added_precedences
    pairs = [(before, after) for choice in added for before in choice.before for after in choice.after]
    ordered, setting = in_order(passes, bench.station.machine.tool_change_s, pairs), _setting(bench)
    for _, members in groupby(ordered, lambda one: one.phase == DETAIL):
        stretch = list(members)
        inputs = [(one.tool, one.direction, one.inputs) for one in stretch]
        key = digest(setting, _state(bench.workpiece), inputs)
        # A fresh outcome is stored and restored too, so that the plan is the same with and without the cache.
        _apply(cached("passes", key, partial(_run, bench, stretch)), bench)


def _setting(bench: Bench) -> str:
    station, hold, blank = bench.station, bench.hold, bench.workpiece.blank
    return digest(
        bench.brief.cutting_key,
        bench.workpiece.removal.key,
        (station.role, station.mount, station.headroom, station.clear_above, station.machine.kind),
        (SourcedMesh.of(hold.jaws).key, hold.frame, hold.floor, hold.tailstock),
        (SourcedMesh.of(blank.solid).key, blank.grip, blank.bore),
    )


def _state(workpiece: Workpiece) -> tuple[object, ...]:
    solids = [SourcedMesh.of(solid).key for solid in (workpiece.excess, *workpiece.reserved)]
    return solids, workpiece.finished_area, workpiece.effort, workpiece.passed_over


def _run(bench: Bench, passes: Sequence[Pass]) -> _Outcome:
    workpiece, before = bench.workpiece, len(bench.cuts)
    excess = workpiece.excess
    failed = [one for one in passes if not one.run()]
    # What stood in the way of a hole's tool, such as the stock in its counterbore, may have gone since.
    for one in failed:
        if one.features:
            one.run()
    cuts = [(replace(cut, volume=None), _Stored.of(cut.volume) if cut.volume else None) for cut in bench.cuts[before:]]
    del bench.cuts[before:]
    left = _Stored.of(Solid.side_by_side(solid_pieces(workpiece.excess))) if cuts else None
    workpiece.excess = excess
    return _Outcome(cuts, left, workpiece.finished_area, workpiece.effort, workpiece.passed_over)


def _apply(outcome: _Outcome, bench: Bench) -> None:
    workpiece = bench.workpiece
    bench.cuts += [replace(cut, volume=volume.solid(workpiece) if volume else None) for cut, volume in outcome.cuts]
    if outcome.excess:
        workpiece.leave(outcome.excess.solid(workpiece))
    workpiece.finished_area, workpiece.effort = outcome.finished_area, outcome.effort
    workpiece.passed_over = outcome.passed_over
