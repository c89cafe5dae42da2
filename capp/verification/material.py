"""All material is accounted for, and none is cut twice or out of the part."""

from __future__ import annotations

from collections.abc import Iterator

from capp.geometry.solid import Solid, in_any
from capp.geometry.tolerances import MESH_SAG
from capp.verification.evidence import SAMPLES, Evidence, skin

_WITHOUT_VOLUME = ("tap", "thread_mill", "thread_turn", "spot_drill", "hone", "deburr")


def material_faults(evidence: Evidence) -> Iterator[str]:
    yield from _account_faults(evidence)
    yield from _gouges(evidence)


def _account_faults(evidence: Evidence) -> Iterator[str]:
    part, blank = evidence.part.mesh, evidence.blank.mesh
    if (~evidence.blank.contains(evidence.part_skin)).sum() > 2:
        yield "the blank does not contain the part"
    gap = blank.volume - sum(body.volume for body in evidence.standing_after(0))
    if abs(gap) > MESH_SAG * (part.areas.sum() + blank.areas.sum()):
        amount = f"{abs(gap):.1f} mm³ {'less' if gap > 0 else 'more'}"
        yield f"the volumes and what is unmachined come to {amount} than the blank minus the part"
    if evidence.complete and any(reason != "speck" for reason, _ in evidence.unmachined):
        yield "the status is complete, but material is left"
    for operation in evidence.operations:
        if operation.volume is None and operation.process not in _WITHOUT_VOLUME:
            yield f"operation {operation.id}: it has no volume"


def _gouges(evidence: Evidence) -> Iterator[str]:
    material = evidence.part_skin
    earlier: list[Solid] = []
    for setup in evidence.setups:
        for operation in setup.operations:
            if operation.volume is None:
                continue
            inside = skin(operation.volume, SAMPLES)
            problems = {
                "it cuts into the part": evidence.part.contains(inside).sum()
                + operation.volume.contains(material).sum(),
                "it cuts into the fixture": setup.fixture.contains(inside).sum(),
                "it lies outside the blank": (~evidence.blank.contains(inside)).sum(),
                "it overlaps an earlier volume": in_any(earlier, inside).sum(),
            }
            yield from (f"operation {operation.id}: {problem}" for problem, count in problems.items() if count > 2)
            earlier.append(operation.volume)
