"""What no operation removed, and why."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from capp.geometry.frames import Array
from capp.geometry.mesh import in_box
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, SLIVER
from capp.inputs import Brief
from capp.mapping.removal import Removal
from capp.reach.access import Mode
from capp.reach.remnants import MOST_OF_IT, Remnant, is_in_sharp_corner, wholly_covered
from capp.simulation.machining import Machining
from capp.simulation.obstructions import obstruction_of
from capp.stock.workpiece import greatest_thickness, solid_pieces

# Material no thicker than this is within the finest general tolerance.
SPECK = 0.05
# The most that an engraver leaves along the walls of its text, on average.
_TAPER_OF_ENGRAVER = 0.3
_UNEXPLAINED = "not_worked_out"

# A piece, with the area of each face under it, and the reason.
_Judged = tuple[Solid, dict[int, float], str]
_KNOWN: WeakKeyDictionary[Machining, list[_Judged]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Leftover:
    reason: str
    faces: tuple[int, ...]
    solid: Solid
    message: str
    count: int


def remnants_of(machining: Machining, brief: Brief) -> list[Remnant]:
    """The pieces that another mill or direction might yet take, largest first. A hole is left to its own tools."""
    removal = machining.workpiece.removal
    return [
        Remnant.of(piece, faces, removal.part, removal.survey.obstacle.bodies[0])
        for piece, faces, reason in _judged(machining, brief)
        if reason in (_UNEXPLAINED, "too_deep", "too_narrow", "undercut") and faces and not _fills_hole(faces, removal)
    ]


def _judged(machining: Machining, brief: Brief) -> list[_Judged]:
    if machining not in _KNOWN:
        _KNOWN[machining] = list(_judge(machining, brief))
    return _KNOWN[machining]


def _judge(machining: Machining, brief: Brief) -> Iterator[_Judged]:
    workpiece = machining.workpiece
    uncut = workpiece.uncut(np.arange(len(workpiece.removal.survey.samples)))
    lifted = workpiece.removal.survey.samples.lifted(FIT)[uncut]
    for piece in solid_pieces(workpiece.stock):
        faces = workpiece.faces_under(piece)
        near = np.flatnonzero(in_box(lifted, piece.bounds))
        rows = uncut[near[piece.contains(lifted[near])]] if len(near) else uncut[:0]
        yield piece, faces, _reason(piece, faces, rows, machining, brief)


def leftovers_of(machining: Machining, brief: Brief) -> list[Leftover]:
    """Pieces with the same reason and features are listed together."""
    judged = _judged(machining, brief)
    pieces = [piece for piece, _, _ in judged]
    groups: dict[tuple[str, str, tuple[str, ...]], list[tuple[Solid, dict[int, float]]]] = {}
    for piece, faces, reason in judged:
        obstruction = ""
        if reason == _UNEXPLAINED and faces and not _fills_hole(faces, machining.workpiece.removal):
            reason = _reason_by_trial(piece, faces, machining)
        if reason == _UNEXPLAINED:
            obstruction = obstruction_of(piece, [other for other in pieces if other is not piece], machining)
            reason = "obstructed" if obstruction else reason
        features = () if reason == "speck" else tuple(sorted({brief.feature_of_face[face].id for face in faces}))
        groups.setdefault((reason, obstruction, features), []).append((piece, faces))
    found = []
    for (reason, obstruction, _), members in groups.items():
        faces_of_all = tuple(sorted({face for _, faces in members for face in faces}))
        message = obstruction or _message(reason, faces_of_all, machining, brief)
        found.append(Leftover(reason, faces_of_all, Solid.union(piece for piece, _ in members), message, len(members)))
    return sorted(found, key=lambda leftover: (leftover.reason == "speck", -round(leftover.solid.volume, 3)))


def _reason(piece: Solid, faces: dict[int, float], rows: Array, machining: Machining, brief: Brief) -> str:
    """By the part's shape and the shop's tools alone. `rows` are the sample points under the piece."""
    removal = machining.workpiece.removal
    if greatest_thickness(piece) < SPECK:
        return "speck"
    if faces and sum(area for face, area in faces.items() if face in brief.skipped_faces) > 0.5 * sum(faces.values()):
        return "skipped"
    if _is_drill_point(piece, faces, removal):
        return "drill_point"
    if _fills_hole(faces, removal):
        # The shop has a sequence for the hole, so its size is not the cause.
        return _UNEXPLAINED
    samples, sizes = removal.survey.samples, removal.survey.sizes
    sharp = is_in_sharp_corner(faces, removal.part)
    if faces and _is_in_text(faces, machining, brief) and piece.thickness < _TAPER_OF_ENGRAVER:
        return "sharp_corner"
    rows = rows[(samples.edge[rows] < 0) & (samples.area[rows] > 0)]
    whole = wholly_covered(faces, removal.part)
    if not len(rows) and sharp and len(whole) == len(faces):
        # It fills a groove that is so fine that all its sample points lie against the edge.
        return "too_narrow"
    if not len(rows) or (sharp and not whole and piece.thickness < sizes.corner_diameter / 4):
        is_hollow = any(
            removal.part.faces[face].surface.concave or removal.part.faces[face].surface.kind == "freeform"
            for face in faces
        )
        is_thin = piece.thickness < sizes.rough_diameter / 10
        return (
            "sharp_corner" if sharp else "small_radius" if is_thin and (is_hollow or len(faces) > 1) else _UNEXPLAINED
        )

    def share(masks: list[Array]) -> float:
        return float(np.average(np.any(masks, axis=0)[rows], weights=samples.area[rows]))

    if _failed(machining).intersection(whole) and share([np.isin(np.arange(len(samples)), _offered(machining))]) > 0.5:
        return _UNEXPLAINED
    if share([access.visible | ~removal.needed for access in removal.milling]) < 0.5:
        return "undercut"
    if share([access.too_deep for access in removal.milling]) > 0.5:
        return "too_deep"
    if sharp and not whole:
        return "sharp_corner"
    return _UNEXPLAINED if share([access.mode != Mode.NONE for access in removal.milling]) > 0.5 else "too_narrow"


def _reason_by_trial(piece: Solid, faces: dict[int, float], machining: Machining) -> str:
    """The few sample points that a piece covers can mislead, so mills are tried on the part right under it."""
    removal = machining.workpiece.removal
    part, obstacle, sizes = removal.part, removal.survey.obstacle, removal.survey.sizes
    remnant = Remnant.of(piece, faces, part, obstacle.bodies[0])
    thinnest = min((family[0].diameter for family in (*sizes.flat, *sizes.ball)), default=0.0)
    gaps = obstacle.distance(remnant.points + SLIVER * remnant.normals, remnant.normals)
    if np.mean(gaps < thinnest) >= MOST_OF_IT:
        return "too_narrow"
    square = [*(access.direction for access in removal.milling), *remnant.own_directions(part)]
    views = [*remnant.best_views(square, obstacle), *remnant.best_views(remnant.free_directions(), obstacle)]
    # Several directions together, or a cutter of the faces' own shape, may do what no single mill does.
    if not views or _failed(machining).intersection(wholly_covered(faces, removal.part)):
        return _UNEXPLAINED
    kinds = [remnant.sensible(kind, smallest_mill(machining), np.inf) for kind in (sizes.ball, sizes.flat)]
    trials = [(families, view) for view in views for families in kinds if families]
    if any(remnant.best_mill(families, view, obstacle)[1] >= MOST_OF_IT for families, view in trials):
        return _UNEXPLAINED
    if any(remnant.share_touched(some[-1][0], view, obstacle, False) >= MOST_OF_IT for some, view in trials):
        return "too_deep"
    return "sharp_corner" if is_in_sharp_corner(faces, removal.part) else "too_narrow"


def smallest_mill(machining: Machining) -> float:
    """The diameter that corners are worth, or that of a smaller mill which the plan needs anyway."""
    tools = (cut.action.tool for run in machining.setups for cut in run.cuts)
    used = (tool.diameter for tool in tools if tool.type in ("end_mill", "ball_mill"))
    return min([machining.workpiece.removal.survey.sizes.corner_diameter, *used])


def _fills_hole(faces: dict[int, float], removal: Removal) -> bool:
    in_holes = {face for hole in removal.holes for face in hole.faces}
    return sum(area for face, area in faces.items() if face in in_holes) > 0.5 * sum(faces.values())


def _failed(machining: Machining) -> set[int]:
    """The faces that had to be made, and that some method failed at."""
    return {face for item, *_ in machining.failures if item.worth is None for face in item.faces}


def _offered(machining: Machining) -> Array:
    """The sample points that some method was offered for, and failed at."""
    return np.concatenate([item.samples for item, *_ in machining.failures])


def _is_drill_point(piece: Solid, faces: dict[int, float], removal: Removal) -> bool:
    """It lies on a hole's bottom, and on nothing but that hole."""
    return any(
        faces.keys() <= set(entry.faces) and faces.keys() - set(hole.faces) and piece.volume < hole.diameter**3 / 4
        for hole in removal.holes
        for entry in hole.entries
    )


def _is_in_text(faces: Collection[int], machining: Machining, brief: Brief) -> bool:
    engraved = {face for run in machining.setups for cut in run.cuts if cut.process == "engrave" for face in cut.faces}
    return not engraved.isdisjoint(faces) and all(brief.feature_of_face[face].form == "marking" for face in faces)


def _message(reason: str, faces: tuple[int, ...], machining: Machining, brief: Brief) -> str:
    if reason == "sharp_corner" and _is_in_text(faces, machining, brief):
        return "The engraver's point leaves the corners of the text round, and its walls leaning."
    cuts = (
        cut for setup in machining.setups for cut in setup.cuts if not cut.allowance and cut.faces.keys() & set(faces)
    )
    sizes = [
        cut.action.tool.diameter
        for cut in cuts
        if cut.action.tool.type in ("end_mill", "ball_mill", "t_slot", "wire", "electrode")
    ]
    mend = f" An inside radius of {min(sizes) / 2:g} mm or more would be cut clean." if sizes else ""
    return {
        "speck": f"Specks under {SPECK} mm thick.",
        "skipped": "Skipped in the job file.",
        "drill_point": "The floor of this hole is the cone that a stock drill leaves, not the modelled one. "
        "Model the drill's point, or state a tolerance for the hole.",
        "sharp_corner": f"A round tool cannot cut a sharp inside corner, so its radius stays.{mend}",
        "small_radius": f"The inside radius is too small for the tools that reach it.{mend}",
        "too_narrow": f"It is too narrow for any sensible tool.{mend}",
        "too_deep": "The tools that fit here are too short. A wider opening or a larger radius would help.",
        "undercut": "It is an undercut that no tool of the shop reaches from any direction.",
        _UNEXPLAINED: "A tool seems to reach this, but capp found no operation for it. Program it in CAM.",
    }[reason]
