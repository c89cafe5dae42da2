"""What a lathe can really do: stiff enough work, a bar that is charged for, and no fit from a blade."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from capp.geometry.frames import Frame
from capp.geometry.mesh import Mesh
from capp.geometry.tolerances import FIT
from capp.reach.overhang import MOST_OVERHANG, Silhouette
from capp.standards.fits import LARGEST_SIZE, grade_of
from capp.verification.evidence import Evidence, OperationEvidence, Record, SetupEvidence

# The finest that a plunging blade holds.
_BLADE_GRADE, _BLADE_RA = 8, 1.6
_BLADES = ("groove_turn", "part_off")
# Once this much of the end is gone, so is the centre hole.
_CENTRE_HOLE = 0.5


def turning_faults(evidence: Evidence) -> Iterator[str]:
    done = 0
    for setup in evidence.setups:
        yield from _overhangs(setup, done, evidence)
        yield from _bar_faults(setup, evidence)
        done += len(setup.operations)
    yield from _fits_from_blades(evidence)


def _overhangs(setup: SetupEvidence, done: int, evidence: Evidence) -> Iterator[str]:
    """A tailstock counts until the end that it runs in is faced or drilled."""
    turned = [(n, one) for n, one in enumerate(setup.operations, done + 1) if one.action.turning_origin and one.volume]
    if not turned or setup.fixture.is_empty:
        return
    first = turned[0][1].action
    frame = Frame.along(first.direction, first.turning_origin or (0, 0, 0))
    jaws = float(setup.fixture.extent(frame)[1, 2])
    end = max(body.extent(frame)[1, 2] for body in evidence.standing_after(done) if not body.is_empty)
    has_tailstock, finished = (
        bool(setup.record["fixture"].get("tailstock")),
        Silhouette.of_mesh(evidence.part.mesh, frame),
    )
    supported = has_tailstock
    if has_tailstock and (centring := next(filter(_is_centre_drilling, setup.operations[turned[0][0] - done :]), None)):
        yield f"operation {turned[0][1].id}: it needs the tailstock, but the centre is drilled later, in {centring.id}"
    for count, operation in turned:
        assert operation.volume
        if operation.volume.is_empty:
            continue
        furthest = float(operation.volume.extent(frame)[1, 2])
        if not supported and finished.overhang(jaws, furthest) <= MOST_OVERHANG:
            continue
        standing = Mesh.joined([body.mesh for body in evidence.standing_after(count)])
        supported &= not operation.action.tips and frame.to_local(standing.vertices)[:, 2].max() > end - _CENTRE_HOLE
        if not supported and (overhang := Silhouette.of_mesh(standing, frame).overhang(jaws, furthest)) > MOST_OVERHANG:
            lacking = "after the tailstock has gone" if has_tailstock else "with no tailstock"
            yield (
                f"operation {operation.id}: it cuts {furthest - jaws:.0f} mm from the jaws {lacking}, "
                f"which is {overhang:.1f} diameters where {MOST_OVERHANG:g} are the most"
            )
            return


def _is_centre_drilling(operation: OperationEvidence) -> bool:
    return operation.process == "spot_drill" and not operation.record.get("holes")


def _bar_faults(setup: SetupEvidence, evidence: Evidence) -> Iterator[str]:
    used, blank = evidence.record["blank"].get("used_length"), evidence.record["blank"]["name"]
    parting = next((one for one in setup.operations if one.process == "part_off" and one.action.turning_origin), None)
    if setup is not evidence.setups[0]:
        if parting and evidence.record.get("quantity", 1) > 1:
            yield f"operation {parting.id}: each piece wastes a bar end, as it is not parted off in the first chucking"
    elif used and not parting:
        yield f"the blank ({blank}) is charged as bar work, but setup {setup.id} does not part it off"
    elif used and parting and used < (needed := _length_used(parting, evidence)) - FIT:
        yield f"each piece is charged {used:g} mm of bar, but its front and the blade take {needed:.1f} mm"


def _length_used(parting: OperationEvidence, evidence: Evidence) -> float:
    direction = np.array(parting.action.direction)
    front, rear = (evidence.blank.mesh.vertices @ direction).max(), (evidence.part.mesh.vertices @ direction).min()
    return float(front - rear + parting.record.get("allowance", 0.0) + (parting.action.tool.width or 0.0))


def _fits_from_blades(evidence: Evidence) -> Iterator[str]:
    """A plan that says so among its unmet demands is partial, and not at fault."""
    if not evidence.complete:
        return
    ground = {face for one in evidence.operations if one.process in ("grind", "hone") for face in one.record["faces"]}
    for operation in evidence.operations:
        if operation.process in _BLADES and not operation.record.get("allowance"):
            faces = set(operation.record.get("faces", ())) - ground
            for requirement in evidence.record.get("requirements", ()):
                if faces.intersection(requirement["faces"]) and _is_too_fine(requirement):
                    yield f"operation {operation.id}: a blade does not hold {requirement['text']}"


def _is_too_fine(requirement: Record) -> bool:
    if requirement["kind"] == "roughness":
        return bool(requirement["value"] < _BLADE_RA)
    lower, upper, size = (requirement.get(key) for key in ("lower", "upper", "nominal"))
    if not requirement.get("fit") or lower is None or upper is None or not size:
        return False
    return grade_of(min(size, LARGEST_SIZE), upper - lower) < _BLADE_GRADE
