"""What a drawing's requirements ask of the processes and of the setups."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from capp.features.requirement import Requirement, Requirements
from capp.standards.fits import LARGEST_SIZE, fit_limits, grade_of
from capp.standards.general import general_tolerance

# These say where a surface is, and nothing of its size or form.
_LOCATING = frozenset({"position", "coaxiality", "concentricity", "symmetry"})
_SMALLEST_SIZE = 0.01
# A machine's errors of form grow more slowly with size than the grades do, so larger faces count as this size.
_LARGEST_FORM_SIZE = 120.0
# Re-clamping may use up half of a tolerance; the cut needs the rest.
_CLAMPING_SHARE = 0.5


@dataclass(frozen=True)
class Quality:
    """The tightest demands on a set of faces. `lower` and `upper` are deviations from `size`.

    They are those of the general class unless limits are stated. `requirements` holds the ids of all that apply.
    """

    grade: int
    lower: float
    upper: float
    ra: float | None = None
    position_tolerance: float | None = None
    thread: str = ""
    requirements: tuple[str, ...] = ()
    thread_length: float | None = None
    size: float = 0.0


def quality_of(faces: Collection[int], requirements: Requirements, size: float) -> Quality:
    """`size` is the feature's own nominal size, such as a hole's diameter."""
    own = frozenset(faces)
    demands = [requirement for requirement in requirements.stated if not own.isdisjoint(requirement.faces)]
    general = general_tolerance(size, requirements.general_class)
    lower, upper, nominal, has_limits = -general, general, size, False
    grades, positions = [], []
    for requirement in demands:
        width = zone_width(requirement)
        if width is None:
            continue
        if requirement.kind == "geometric":
            if requirement.characteristic in _LOCATING or requirement.datums:
                positions.append(width)
            if requirement.characteristic not in _LOCATING:
                grades.append(_grade(min(size, _LARGEST_FORM_SIZE), width))
        elif not (_is_round(requirement) or requirement.fit or own.issuperset(requirement.faces)):
            # A distance to another feature locates this one. A fit is a size, even if its walls are asked about apart.
            positions.append(width)
        elif _is_own_size(requirement, size):
            grades.append(_grade(size, width))
            if not has_limits or width < upper - lower:
                lower, upper = deviations(requirement) or (lower, upper)
                nominal, has_limits = requirement.nominal or size, True
        else:
            grades.append(_grade(requirement.nominal or size, width))
    threads = [requirement for requirement in demands if requirement.kind == "thread"]
    return Quality(
        grade=min(grades if has_limits else [*grades, _grade(size, 2 * general)]),
        lower=lower,
        upper=upper,
        ra=min((demand.value for demand in demands if demand.kind == "roughness" and demand.value), default=None),
        position_tolerance=min(positions, default=None),
        thread=threads[0].thread if threads else "",
        requirements=tuple(demand.id for demand in demands),
        thread_length=threads[0].value if threads else None,
        size=nominal,
    )


def tied_faces(requirements: Requirements, repeatability: float) -> tuple[tuple[Requirement, tuple[int, ...]], ...]:
    """Each tolerance that re-clamping cannot hold, with the faces that must therefore be finished in one setup."""
    tied = []
    for requirement in requirements.stated:
        width, faces = zone_width(requirement), faces_involved(requirement, requirements)
        if width is not None and _is_too_tight(width, repeatability) and len(faces) > 1 and _relates_faces(requirement):
            tied.append((requirement, faces))
    return tuple(tied)


def faces_without_steps(requirements: Requirements, repeatability: float) -> frozenset[int]:
    """Datums, and the faces with a demand that a step as high as the error of re-clamping would break."""
    strict = [one.faces for one in requirements.stated if _is_too_tight(zone_width(one) or 0.0, repeatability)]
    return frozenset(face for faces in (*strict, *(datum.faces for datum in requirements.datums)) for face in faces)


def _is_too_tight(width: float, repeatability: float) -> bool:
    """A shift of the workpiece by `repeatability`, either way, takes twice that from the zone."""
    return 2 * repeatability > _CLAMPING_SHARE * width


def faces_involved(requirement: Requirement, requirements: Requirements) -> tuple[int, ...]:
    """A requirement's own faces and those of its datums. A common datum is written "A-B"."""
    letters = {letter for datum in requirement.datums for letter in (datum, *datum.split("-"))}
    of_datums = (face for datum in requirements.datums if datum.letter in letters for face in datum.faces)
    return tuple(sorted({*requirement.faces, *of_datums}))


def deviations(requirement: Requirement) -> tuple[float, float] | None:
    if requirement.lower is not None and requirement.upper is not None:
        return requirement.lower, requirement.upper
    return fit_limits(requirement.nominal, requirement.fit) if requirement.fit and requirement.nominal else None


def zone_width(requirement: Requirement) -> float | None:
    """In millimetres; None for an angle, a thread, a roughness or a zone of no width."""
    if requirement.kind == "geometric":
        return requirement.value or None
    limits = deviations(requirement) if requirement.kind == "size" and requirement.characteristic != "angle" else None
    return (limits[1] - limits[0] or None) if limits else None


def _relates_faces(requirement: Requirement) -> bool:
    """A diameter, or the form of each face alone, holds whichever setup makes the other faces."""
    if requirement.kind == "geometric":
        return bool(requirement.datums) or requirement.characteristic in _LOCATING
    return not _is_round(requirement)


def _is_round(size: Requirement) -> bool:
    return size.characteristic in ("diameter", "radius") or (bool(size.fit) and size.characteristic != "distance")


def _is_own_size(requirement: Requirement, size: float) -> bool:
    """A model may be drawn at the nominal size or anywhere in the zone."""
    if requirement.nominal is None:
        return True
    reach = max(abs(deviation) for deviation in deviations(requirement) or (0,))
    return abs(requirement.nominal - size) <= reach + _SMALLEST_SIZE


def _grade(size: float, width: float) -> int:
    return grade_of(min(max(size, _SMALLEST_SIZE), LARGEST_SIZE), width)
