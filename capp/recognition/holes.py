"""Round holes, with their counterbores, countersinks, drill points and grooves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from capp.features.bore import Bore, BoreStep
from capp.features.feature import Feature, FeatureClass
from capp.geometry.frames import Frame, vector
from capp.recognition.axes import COAXIAL
from capp.recognition.bores import LEAST_COVERAGE, find_bores
from capp.recognition.boundary import Boundary, Faces
from capp.recognition.naming import size_text
from capp.recognition.regions import hollows

# A gap of up to this many diameters was drilled across, as one hole.
DRILLED_GAP = 1.5
# Full angles: a drill's point is blunter than a countersink, and a taper more slender.
DRILL_POINT_DEGREES, TAPER_DEGREES = 105, 40
# A cone that widens a hole by less than this share only breaks its edge.
EDGE_BREAK = 0.45
LARGEST_DRILLED = 32.0
# A counterbore that is no deeper than this only makes a seat.
SPOT_FACE_DEPTH = 0.6


@dataclass(frozen=True)
class Section:
    """A wall of a hole, with the flats, points and fillets that end it."""

    wall: BoreStep
    ends: Faces = ()

    @property
    def faces(self) -> Faces:
        return self.wall.faces + self.ends

    @property
    def radius(self) -> float:
        return max(self.wall.low_radius, self.wall.high_radius)

    @property
    def cone_degrees(self) -> float:
        wall = self.wall
        return float(np.degrees(2 * np.arctan2(abs(wall.high_radius - wall.low_radius), wall.high - wall.low)))


def find_holes(boundary: Boundary, free: set[int]) -> list[Feature]:
    hollow_of = {face: hollow for hollow in hollows(boundary, free) for face in hollow}
    features: list[Feature] = []
    for bore in find_bores(boundary.part):
        frame = Frame.along(bore.axis, bore.origin)
        for run in _runs(boundary, frame, _sections(boundary, bore, frame, hollow_of)):
            if any(section.wall.coverage > LEAST_COVERAGE for section in run):
                features += _describe_run(boundary, frame, run)
    return features


def _sections(boundary: Boundary, bore: Bore, frame: Frame, hollow_of: dict[int, Faces]) -> list[Section]:
    """The steps that are round through and through. One with a flat side, an island or a wider floor is milled."""
    in_steps = {face for step in bore.steps for face in step.faces}
    sections, taken = [], set[int]()
    for step in sorted(bore.steps, key=lambda step: (not step.is_cylinder, -step.low_radius)):
        if all(face in hollow_of for face in step.faces):
            around = {other for face in step.faces for other in hollow_of[face]}
            if all(face in in_steps or face in bore.flats or _is_round_end(boundary, face, frame) for face in around):
                ends = tuple(sorted(around - in_steps - taken))
                taken.update(ends)
                sections.append(Section(step, ends))
    return sorted(sections, key=lambda section: section.wall.low)


def _is_round_end(boundary: Boundary, face: int, frame: Frame) -> bool:
    surface = boundary.surfaces[face]
    return surface.kind in ("sphere", "torus") and surface.concave and boundary.is_revolved(face, frame)


def _runs(boundary: Boundary, frame: Frame, sections: list[Section]) -> Iterator[list[Section]]:
    """The sections of each separate hole on the line."""
    run: list[Section] = []
    for section in sections:
        if run and not _continues(boundary, frame, run[-1], section):
            yield run
            run = []
        run.append(section)
    if run:
        yield run


def _continues(boundary: Boundary, frame: Frame, lower: Section, upper: Section) -> bool:
    gap = upper.wall.low - lower.wall.high
    if gap < COAXIAL or any(other in upper.faces for _, other, _ in boundary.rim(lower.faces)):
        return True
    has_floor = bool(lower.ends or upper.ends)
    if lower.wall.is_cylinder and upper.wall.is_cylinder and abs(lower.radius - upper.radius) < COAXIAL:
        is_near = has_floor or gap < 2 * DRILLED_GAP * lower.radius
    else:
        # Only a rounded edge lies between a shoulder and the next step.
        is_near = has_floor and gap < min(lower.radius, upper.radius) / 2
    start = frame.to_world([(0, 0, (lower.wall.low + lower.wall.high) / 2)])
    through = boundary.rays.distance(start, frame.z)[0] > upper.wall.low - frame.to_local(start)[0, 2]
    return bool(through and is_near)


def _describe_run(boundary: Boundary, frame: Frame, run: list[Section]) -> list[Feature]:
    cylinders = [section for section in run if section.wall.is_cylinder]
    narrowest = min(section.radius for section in cylinders or run)
    main = [section for section in cylinders or run if section.radius < narrowest + COAXIAL]
    first, last = run.index(main[0]), run.index(main[-1])
    beyond = {-1: run[:first][::-1], 1: run[last + 1 :]}
    closed = {end: _ends_closed(boundary, frame, (main[::end] + beyond[end])[-1], end) for end in (1, -1)}
    for end, sections in beyond.items():
        # A drill's point ends the hole even where its tip has broken into something else.
        closed[end] |= bool(cylinders and sections) and sections[-1].radius < narrowest + COAXIAL
    widest = {end: max((section.radius for section in beyond[end]), default=0.0) for end in (1, -1)}
    entries = sorted((end for end in (1, -1) if not closed[end]), key=lambda end: -round(widest[end], 3)) or [1]
    if not cylinders and len(entries) == 2:
        entries = [1 if main[0].wall.high_radius > main[0].wall.low_radius else -1]
    extras = [_groove(frame, section) for section in run[first:last] if section not in main]
    points: list[Section] = []
    for end in (1, -1):
        if closed[end]:
            points += [section for section in beyond[end] if section.radius < narrowest + COAXIAL]
            extras += [_groove(frame, section) for section in beyond[end] if section not in points]
        else:
            extras += _mouth(frame, beyond[end], end, narrowest)
    hole = _hole(frame, main, points, entries, blind=closed[1] or closed[-1])
    if not extras:
        return [hole]
    key = f"hole at face {hole.faces[0]}"
    return [replace(hole, id=key, origin=key), *(replace(extra, origin=key) for extra in extras)]


def _ends_closed(boundary: Boundary, frame: Frame, section: Section, end: int) -> bool:
    wall = section.wall
    if (wall.high_radius if end > 0 else wall.low_radius) < COAXIAL:
        return True
    return any(boundary.slopes(face, end * np.array(frame.z)).mean() < 0 for face in section.ends)


def _hole(frame: Frame, main: list[Section], points: list[Section], entries: list[int], blind: bool) -> Feature:
    low, high, diameter = main[0].wall.low, main[-1].wall.high, 2 * main[0].radius
    sizes = {"diameter": diameter, "depth": high - low}
    if points:
        sizes["tip_angle"] = points[-1].cone_degrees
    if main[0].wall.is_cylinder:
        name = _hole_name(diameter, high - low, blind, bool(points))
    else:
        sizes["angle"] = main[0].cone_degrees
        name = f"{'conical spot' if blind else 'tapered hole'} ⌀{size_text(diameter, sizes['angle'])}°"
    sides = tuple(face for section in main for face in section.wall.faces)
    bottom = (*(face for section in main for face in section.ends), *(face for point in points for face in point.faces))
    access = tuple(vector(end * np.array(frame.z)) for end in entries)
    at = vector(frame.to_world((0, 0, high if entries[0] > 0 else low)))
    roles = {"side": sides, "bottom": bottom}
    return Feature("", "pocket" if blind else "hole", name, sides + bottom, sizes, roles, access, at, "round")


def _hole_name(diameter: float, depth: float, blind: bool, pointed: bool) -> str:
    noun = "bore" if diameter > LARGEST_DRILLED and not pointed else "hole"
    if not blind:
        return f"through {noun} ⌀{size_text(diameter)}"
    is_recess = diameter > LARGEST_DRILLED / 2 and depth < diameter / 2 and not pointed
    return f"{'round pocket' if is_recess else f'blind {noun}'} ⌀{size_text(diameter, depth)}"


def _mouth(frame: Frame, outward: Sequence[Section], end: int, hole_radius: float) -> Iterator[Feature]:
    """What widens a hole toward one of its ends."""
    point: Section | None = None
    for index, section in enumerate(outward):
        further = outward[index + 1 :]
        if any(other.radius < section.radius - COAXIAL for other in further):
            yield _groove(frame, section)
        elif section.wall.is_cylinder:
            depth = section.wall.high - section.wall.low
            sizes = {"depth": depth, "tip_angle": point.cone_degrees} if point else {"depth": depth}
            whole = replace(section, ends=section.ends + (point.faces if point else ()))
            name = (
                f"{'spot face' if depth < SPOT_FACE_DEPTH else 'counterbore'} ⌀{size_text(2 * section.radius, depth)}"
            )
            yield _widening(frame, whole, end, "pocket", "counterbore", name, sizes)
            point = None
        elif _is_point_of(section, further):
            point = section
        else:
            yield _countersink(frame, section, end, hole_radius)


def _is_point_of(cone: Section, further: Sequence[Section]) -> bool:
    if not further or not further[0].wall.is_cylinder or abs(further[0].radius - cone.radius) > COAXIAL:
        return False
    is_groove = any(other.radius < further[0].radius - COAXIAL for other in further)
    return cone.cone_degrees > DRILL_POINT_DEGREES and not is_groove


def _countersink(frame: Frame, cone: Section, end: int, hole_radius: float) -> Feature:
    wall, angle = cone.wall, cone.cone_degrees
    width, depth = abs(wall.high_radius - wall.low_radius), wall.high - wall.low
    name = f"{'taper' if angle < TAPER_DEGREES else 'countersink'} ⌀{size_text(2 * cone.radius, angle)}°"
    if width < EDGE_BREAK * max(hole_radius, cone.radius - width) and depth < cone.radius:
        name = f"hole chamfer {size_text(depth, angle / 2)}°"
    return _widening(frame, cone, end, "chamfer", "countersink", name, {"depth": depth, "angle": angle})


def _widening(
    frame: Frame, section: Section, end: int, kind: FeatureClass, form: str, name: str, sizes: dict[str, float]
) -> Feature:
    at = vector(frame.to_world((0, 0, section.wall.high if end > 0 else section.wall.low)))
    roles = {"side": section.wall.faces, "bottom": section.ends}
    access = (vector(end * np.array(frame.z)),)
    return Feature("", kind, name, section.faces, {"diameter": 2 * section.radius, **sizes}, roles, access, at, form)


def _groove(frame: Frame, section: Section) -> Feature:
    wall = section.wall
    sizes = {"diameter": 2 * section.radius, "width": wall.high - wall.low, "internal": 1.0}
    name = f"internal groove ⌀{size_text(sizes['diameter'], sizes['width'])}"
    roles = {"bottom": wall.faces, "side": section.ends}
    at = vector(frame.to_world((0, 0, (wall.low + wall.high) / 2)))
    return Feature("", "groove", name, section.faces, sizes, roles, (frame.z, vector(np.negative(frame.z))), at)
