"""What must be removed from a part's blank, and from where each piece of its surface can be reached."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from capp.features.bore import Bore
from capp.features.feature import Feature
from capp.files.cache import cached
from capp.files.digests import digest
from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array, Frame, Vector, parallel
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.mapping.blank import Blank, extent_of
from capp.reach.access import Access, Mode, Survey
from capp.reach.directions import Directions, milling_access
from capp.reach.holes import Hole
from capp.reach.lathe_zones import Lathe, Zone
from capp.reach.samples import corners_of, sample_surface
from capp.reach.spun import Spun, spin
from capp.reach.tool_sizes import tool_sizes
from capp.reach.undercuts import Undercut, undercuts_of
from capp.shop.shop import Shop

_LEAST_UNDERCUT_SHARE = 1e-4
_UNDERCUT_DIRECTIONS = 12
_THICKEST_SAW = 3.0
# A mill that fits a slit deeper than this takes it in many light passes.
_SLIT_DEPTH_IN_WIDTHS = 2.5


@dataclass(frozen=True, eq=False)
class Turnable:
    direction: Vector
    zone: Zone
    samples: Array


@dataclass(frozen=True, eq=False)
class Removal:
    """`needed` marks the samples that have stock on them and lie in none of the `holes`, nor are `threaded`.

    `key` is a digest of all the rest.
    """

    key: str
    survey: Survey
    solid: Solid
    frame: Frame
    needed: Array
    threaded: Array
    holes: tuple[Hole, ...]
    bore_faces: frozenset[int]
    directions: Directions
    milling: tuple[Access, ...]
    spun: Spun | None
    turning: tuple[Turnable, ...]
    undercuts: tuple[Undercut, ...]

    @property
    def part(self) -> Part:
        return self.survey.part

    @cached_property
    def turnable(self) -> Array:
        """Marks the sample points that a lathe can cut."""
        mask = np.zeros(len(self.needed), bool)
        for one in self.turning:
            mask[one.samples] = True
        return mask

    @property
    def size(self) -> Array:
        return np.ptp(extent_of(self.part, self.frame), axis=0)


def map_removal(
    part: Part,
    frame: Frame,
    bores: tuple[Bore, ...],
    shop: Shop,
    blank: Blank | None,
    find_holes: Callable[[Obstacle], list[Hole]],
    forbidden_tools: frozenset[str] = frozenset(),
    features: Sequence[Feature] = (),
    corner_radius: float | None = None,
) -> Removal:
    """Without a blank, every face has stock on it. `find_holes` gives the holes that have a process of their own."""
    solid, rays = Solid.of_part(part), Rays(part.mesh)
    sizes = tool_sizes(shop, np.ptp(extent_of(part, frame), axis=0), part.mesh.volume, forbidden_tools)
    if corner_radius:
        sizes = replace(sizes, corner_diameter=2 * corner_radius)
    samples = sample_surface(part, rays, sizes.corner_diameter)
    survey = Survey(part, samples, corners_of(part), Obstacle([rays]), sizes)
    needed = blank.solid.contains(samples.lifted(FIT)) if blank else np.ones(len(samples), bool)
    with_stock = set(samples.face[needed].tolist())
    holes = [hole for hole in find_holes(survey.obstacle) if with_stock.intersection(hole.faces)]
    threaded = needed & _below_crests(survey, modelled_threads(features))
    needed &= ~_in_holes(survey, holes) & ~threaded
    recessed = [face for one in features if one.form in ("t_slot", "dovetail") for face in one.faces]
    marked = [face for one in features if one.form == "marking" for face in one.faces]
    has_lathe = any(machine.kind == "lathe" for machine in shop.machines)
    key = digest(part.key, frame, shop.tooling_key, forbidden_tools, needed, recessed, marked, has_lathe, corner_radius)
    ways = cached("reach", key, partial(_ways, survey, solid, frame, needed, recessed, marked, has_lathe, shop))
    bore_faces = frozenset(face for bore in bores for step in bore.steps for face in step.faces)
    key = digest(key, threaded, repr(holes), bore_faces)
    return Removal(key, survey, solid, frame, needed, threaded, tuple(holes), bore_faces, *ways)


def _ways(
    survey: Survey,
    solid: Solid,
    frame: Frame,
    needed: Array,
    recessed: list[int],
    marked: list[int],
    has_lathe: bool,
    shop: Shop,
) -> tuple[Directions, tuple[Access, ...], Spun | None, tuple[Turnable, ...], tuple[Undercut, ...]]:
    directions = Directions(frame)
    milling = milling_access(survey, directions, needed)
    spun = spin(survey.part, solid, frame.axes) if has_lathe else None
    turning = _turning(survey, spun, directions, needed, shop) if spun else []
    # What only a slender micro tool reaches counts as left.
    sturdy = [(a.mode != Mode.NONE) & ~(a.slender & (a.diameter < survey.sizes.corner_diameter)) for a in milling]
    left = needed & (~np.any(sturdy, axis=0) | _on_deep_slits(survey, milling))
    # Long tools may get at T-slots and dovetails from their ends, but a shop would use the cutter that they suit.
    left |= needed & np.isin(survey.samples.face, recessed)
    # Text is engraved, however narrow its strokes.
    left &= ~np.isin(survey.samples.face, marked)
    for turnable in turning:
        left[turnable.samples] = False
    return (
        directions,
        tuple(milling),
        spun,
        tuple(turning),
        _undercuts(survey, solid, frame, needed, left, milling, shop),
    )


def _on_deep_slits(survey: Survey, milling: list[Access]) -> Array:
    """The samples of walls for which a saw is worth offering, as the slit is deep, or no stout mill does it whole."""
    samples, areas = survey.samples, np.array([face.area for face in survey.part.faces])
    across = survey.obstacle.distance(samples.lifted(FIT), samples.normals)

    def share(chosen: Array) -> Array:
        return np.asarray(np.bincount(samples.face, samples.area * chosen, len(areas)) / (areas + 1e-9))

    hard = np.min([share((access.mode == Mode.NONE) | access.slender) for access in milling], axis=0)
    is_deep = share(_SLIT_DEPTH_IN_WIDTHS * across < survey.part.face_widths[samples.face]) > 0.5
    return ((share(across < _THICKEST_SAW) > 0.5) & (is_deep | (hard > 0.1)))[samples.face]


def _in_holes(survey: Survey, holes: list[Hole]) -> Array:
    samples = survey.samples
    inside = np.zeros(len(samples), bool)
    order = np.argsort(samples.face, kind="stable")
    starts = np.searchsorted(samples.face[order], np.arange(len(survey.part.faces) + 1))
    for hole in holes:
        for entry in hole.entries:
            rows = np.concatenate([order[starts[face] : starts[face + 1]] for face in entry.faces])
            off_axis = np.linalg.norm(np.cross(samples.points[rows] - entry.bottom_point, entry.direction), axis=1)
            inside[rows[off_axis < hole.widest / 2 + hole.out_of_round + FIT]] = True
    return inside


def modelled_threads(features: Sequence[Feature]) -> list[Feature]:
    return [feature for feature in features if feature.form == "thread" and "minor_diameter" in feature.parameters]


def _below_crests(survey: Survey, threads: Sequence[Feature]) -> Array:
    samples = survey.samples
    below = np.zeros(len(samples), bool)
    for thread in threads:
        crest = thread.parameters["minor_diameter" if thread.parameters["internal"] else "diameter"] / 2
        radius = np.linalg.norm(np.cross(samples.points - thread.position, thread.access[0]), axis=1)
        below |= np.isin(samples.face, thread.faces) & (np.abs(radius - crest) > FIT / 2)
    return below


def _turning(survey: Survey, spun: Spun, directions: Directions, needed: Array, shop: Shop) -> list[Turnable]:
    samples, found = survey.samples, []
    rows = np.flatnonzero(needed & spun.round_faces[samples.face])
    for sign in (1, -1):
        direction = directions.named(sign * np.array(spun.frame.z))
        turned = spun.toward(direction)
        points = turned.polar(samples.lifted(FIT / 2)[rows])
        free = ~shapely.contains_xy(turned.outline, points[:, 0], points[:, 1])
        # The end toward the chuck is faced once the workpiece has been turned round.
        free &= points[:, 1] > turned.outline.bounds[1]
        lathe = Lathe(turned.outline, turned.outline.bounds[1] - 1, 0.0)
        zones = lathe.zones_for(points[free], samples.face[rows[free]], shop)
        found += [Turnable(direction, zone, rows[free][taken]) for zone, taken in zones]
    return found


def _undercuts(
    survey: Survey, solid: Solid, frame: Frame, needed: Array, left: Array, milling: list[Access], shop: Shop
) -> tuple[Undercut, ...]:
    """Tried for faces of which a good part is `left`, and not for the strip beside a sharp corner."""
    samples, part = survey.samples, survey.part
    inner = (samples.edge < 0) & (samples.area > 0)
    left = left & inner
    seen = np.flatnonzero(left & np.any([access.visible for access in milling], axis=0))
    share = np.bincount(samples.face, samples.area * left, len(part.faces)) / [face.area + 1e-9 for face in part.faces]
    from_corner = survey.corners.distance(samples.points[seen], np.ones(len(survey.corners.edge), bool))
    left[seen] = (share[samples.face[seen]] > 0.7) | (from_corner > survey.sizes.rough_diameter / 2)
    found: list[Undercut] = []
    for access in milling[:_UNDERCUT_DIRECTIONS]:
        # What one axis gets at is not looked for along the others.
        for undercut in found if found and not parallel(found[-1].direction, access.direction) else ():
            left[undercut.samples] = False
        if samples.area[left].sum() > _LEAST_UNDERCUT_SHARE * samples.area.sum():
            along = Frame(x=Frame.along(access.direction, hints=frame.axes).x, z=access.direction)
            found += undercuts_of(survey, solid, along, needed & ~access.visible, left, shop)
    return tuple(found)
