"""Each grip takes the forces of its cuts, and does not harm the part."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from capp.errors import InputError
from capp.geometry.frames import Vector, cross, unit, vector
from capp.mapping.framed_blank import Tab
from capp.processes.forces import cutting_force
from capp.processes.values import Cutting
from capp.shop.catalogue import packaged_shop
from capp.verification.evidence import Evidence, OperationEvidence, SetupEvidence
from capp.workholding.mechanics.bearing import SAMPLES_TO_JUDGE, Bearing
from capp.workholding.mechanics.figures import SAFETY_FACTOR, Clamping, Strength, with_recorded
from capp.workholding.mechanics.grip import BETWEEN_JAWS, Grip, Load, layer_of, places_of

# The contact is sampled at other points than in planning, which moves a clamping force by less than this share.
_SAMPLING_ERROR = 0.25


def weak_grips(evidence: Evidence) -> Iterator[str]:
    done = 0
    for setup in evidence.setups:
        done += len(setup.operations)
        try:
            yield from _faults(setup, done, evidence)
        except KeyError as error:
            raise InputError(f"setup {setup.id}: {error} is missing or unknown", "plan.json") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"setup {setup.id}: a field has the wrong kind of value ({error})", "plan.json") from None


def _faults(setup: SetupEvidence, done: int, evidence: Evidence) -> Iterator[str]:
    stated = setup.record["fixture"].get("clamping", {})
    if _is_declared_weak(setup, evidence):
        return
    strength = with_recorded(_usual_strength(evidence), stated)
    clamping = with_recorded(Clamping.usual(setup.fixture_kind), stated)
    parted = [one.volume for one in setup.operations if one.process == "part_off" and one.volume]
    standing, part = [*evidence.standing_after(done), *parted], evidence.part.rays
    grip = Grip.of(
        setup.fixture_kind,
        _axis(setup),
        Bearing.of(setup.fixture, part, standing, SAMPLES_TO_JUDGE),
        part,
        clamping,
        strength,
    )
    tabs = [Tab(vector(tab["root"]), tab["width"], tab["height"], tab["length"]) for tab in stated.get("tabs", ())]
    grip = grip.on_tabs(tabs, vector(setup.record["work_zero"]["z"]), strength)
    if setup.record["fixture"].get("tailstock"):
        loaded = evidence.standing_after(done - len(setup.operations))
        grip = grip.with_centre(np.vstack([body.mesh.vertices for body in loaded]))
    if "force_n" in stated and grip.limited_by != "fixture" and grip.force_n < (1 - _SAMPLING_ERROR) * clamping.force_n:
        harm = "dent" if grip.limited_by == "denting" else "crush"
        yield f"setup {setup.id}: a clamping force of {clamping.force_n:.0f} N would {harm} the part"
    loads = [_load(operation, strength, evidence) for operation in setup.operations]
    margins = grip.margins(loads)
    if margins.min(initial=np.inf) < SAFETY_FACTOR:
        worst = int(margins.argmin())
        yield (
            f"setup {setup.id}: the grip takes only {math.floor(100 * margins[worst]) / 100:g} times the force of "
            f"operation {setup.operations[worst].id}, and {SAFETY_FACTOR:g} is needed"
        )


def _is_declared_weak(setup: SetupEvidence, evidence: Evidence) -> bool:
    """A partial plan that says so itself is not at fault."""
    margin = setup.record["fixture"].get("clamping", {}).get("margin")
    said = any(sentence.startswith(f"Setup {setup.id} does not hold") for sentence in evidence.record.get("unmet", ()))
    return margin is not None and margin < SAFETY_FACTOR and said and not evidence.complete


def _usual_strength(evidence: Evidence) -> Strength:
    """For a plan that states none: that of the packaged material of its id, or else of the first."""
    materials = packaged_shop().materials
    return Strength.of(next((one for one in materials if one.id == evidence.record["material"]["id"]), materials[0]))


def _axis(setup: SetupEvidence) -> Vector:
    if "axis" in (stated := setup.record["fixture"].get("clamping", {})):
        return vector(unit(stated["axis"]))
    # The work zero's x runs along the jaws.
    zero = setup.record["work_zero"]
    return vector(cross(zero["z"], zero["x"]) if setup.fixture_kind in BETWEEN_JAWS else zero["z"])


def _load(operation: OperationEvidence, strength: Strength, evidence: Evidence) -> Load:
    action, data = operation.action, operation.record["cutting"]
    rpm, feed, depth, step = (float(data[key]) for key in ("rpm", "feed_mm_min", "depth_of_cut", "step_over"))
    cutting = Cutting(rpm, feed, depth, step, coolant="", power_kw=0, cutting_minutes=0, minutes=0, wear_cost=0)
    layer = layer_of(operation.volume, action.direction, action.tool.diameter)
    force = cutting_force(operation.process, action.tool, cutting, strength.resistance, layer)
    return Load(force, places_of(operation.volume, action.tips, evidence.part.rays), action.direction)
