"""Checking a whole plan as it is written."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from capp.files.cache import fetch, store
from capp.sharing import shared_out
from capp.verification.evidence import Evidence
from capp.verification.fixtures import fixture_faults
from capp.verification.forces import weak_grips
from capp.verification.holes import hole_faults
from capp.verification.material import material_faults
from capp.verification.order import order_faults, sequence_faults
from capp.verification.slots import slot_faults
from capp.verification.tools import STRETCHES, tool_faults
from capp.verification.turning import turning_faults

Check = Callable[[Evidence], Iterable[str]]

# These are shown the solids and the tools alone, and take most of the time.
_OF_GEOMETRY: list[Check] = [
    material_faults,
    fixture_faults,
    *(partial(tool_faults, stretch=number) for number in range(STRETCHES)),
]
_OF_RECORDS: list[Check] = [weak_grips, order_faults, sequence_faults, hole_faults, slot_faults, turning_faults]
_KIND = "sound geometry"


def findings(evidence: Evidence, remembering: bool = False) -> list[str]:
    """A sentence for each fault. `remembering`, solids and tools that have passed before are not tried again."""
    geometry = evidence.geometry
    if remembering and fetch(_KIND, geometry.key):
        return _faults(_OF_RECORDS, evidence)
    # Those of the tools take longest, and are begun first.
    jobs = [partial(_faults, [check], geometry) for check in reversed(_OF_GEOMETRY)]
    *of_geometry, of_records = shared_out([*jobs, partial(_faults, _OF_RECORDS, evidence)])
    if remembering and not any(of_geometry):
        store(_KIND, geometry.key, True)
    return [fault for faults in (*reversed(of_geometry), of_records) for fault in faults]


def _faults(checks: list[Check], evidence: Evidence) -> list[str]:
    return [fault for check in checks for fault in check(evidence)]
