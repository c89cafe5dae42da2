"""The best way to hold a workpiece, as it is at that moment, on a mill."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, vector
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.setups.hold import Hold, Worksites
from capp.setups.vise import Flanks, jaw_holds
from capp.shop.resources import Fixture

_BLOCKED_COST = 3000.0
_THIN = 1 / 40  # thickness to width, below which jaws would bow a plate
_VACUUM_AREA = 4000.0


def hold_on_mill(
    workpiece: Solid,
    part: Part,
    up: Array,
    hints: Array,
    sites: Worksites,
    fixtures: Sequence[Fixture],
    cost_of: Callable[[Fixture], float],
    strip: float = 0.0,
    keep_off: frozenset[int] = frozenset(),
) -> Hold | None:
    """The cheapest hold that leaves the work clear. `strip` is the depth that a blank offers for gripping."""
    best, best_cost = None, np.inf
    least = min((cost_of(fixture) for fixture in fixtures if fixture.kind == "vise"), default=0.0)
    for hold, drawback in _holds(workpiece, part, up, hints, fixtures, strip, keep_off):
        blocked = sites.share_blocked_by(hold.jaws, hold.frame, hold.floor)
        cost = cost_of(hold.fixture) * drawback + _BLOCKED_COST * blocked + (0.1 * _BLOCKED_COST if blocked else 0)
        if cost < best_cost - 1e-9:
            best, best_cost = hold, cost
        if best_cost <= least * drawback + 1e-9:
            break
    return best


def _holds(
    workpiece: Solid, part: Part, up: Array, hints: Array, fixtures: Sequence[Fixture], strip: float, keep_off: frozenset[int]
) -> Iterator[tuple[Hold, float]]:
    """Each hold with a factor on its cost for how far it is from the usual, which never falls along the way."""
    frame = Frame.along(up, hints=hints)
    low, high = workpiece.extent(frame)
    height = float((part.mesh.vertices @ up).max() - low[2])
    usual = strip or min(max(height / 4, 3.0), 0.6 * height)
    thin = height < _THIN * (high - low)[:2].min()
    flanks = Flanks.of(workpiece, part, up)
    closings = sorted(flanks.closing_directions(up, hints), key=lambda x: round(float(np.ptp(workpiece.mesh.vertices @ x)), 3))
    deeper = [share * height for share in (0.4, 0.6, 0.8) if share * height > 1.2 * usual]
    grips = [usual] if strip else [usual, *deeper[:2], usual / 2, *deeper[2:]]
    for rank, grip in enumerate(grips):
        for closing in closings:
            for hold in jaw_holds(workpiece, flanks, Frame(x=vector(closing), z=vector(up)), grip, fixtures, keep_off):
                yield hold, (1 + 0.05 * rank) * (8 if thin else 1)
    yield from ((hold, 3.0) for hold in _from_below(workpiece, part, frame, fixtures, keep_off))


def _from_below(
    workpiece: Solid, part: Part, frame: Frame, fixtures: Sequence[Fixture], keep_off: frozenset[int]
) -> Iterator[Hold]:
    """A plate under the workpiece's flat underside, or a bed of adhesive where it has none."""
    low, high = workpiece.extent(frame)
    mesh = workpiece.mesh
    under = (mesh.normals @ frame.z < -0.9999) & (mesh.centres @ frame.z < low[2] + 0.01)
    faces = workpiece.faces_on(part)[under]
    if keep_off.intersection(faces.tolist()):
        return
    area, footprint = mesh.areas[under].sum(), (high - low)[:2].prod()
    flat = area > 0.1 * footprint
    outline = shapely.box(*(low[:2] - 10), *(high[:2] + 10))
    for fixture in fixtures:
        sealed = fixture.kind == "vacuum" and area > max(_VACUUM_AREA, 0.7 * footprint)
        if (high - low)[:2].max() > fixture.max_opening or not (sealed or fixture.kind == "adhesive"):
            continue
        depth = 0.0 if flat else (high[2] - low[2]) / 3
        plate = Solid.extrusion(frame, outline, low[2] - 10, low[2] + depth)
        raw = not flat or (faces < 0).any()
        note = "Hold by the flat underside." if flat else f"Bed {depth:.1f} mm deep in fixturing compound."
        floor = low[2] + depth + 0.5 if raw else -np.inf
        yield Hold(fixture, plate if flat else plate - workpiece, frame, depth, note, floor, tuple(sorted(set(faces.tolist()) - {-1})))
