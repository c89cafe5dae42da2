"""The figures of a fixture and a material that a hold is judged by, and their form in plan.json."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cache
from typing import Any, TypeVar

from capp.files.data import data_folder
from capp.files.documents import read_packaged
from capp.processes.forces import Resistance
from capp.shop.resources import Fixture, Material

# Röhm's manual for its chucks asks for at least this.
SAFETY_FACTOR = 2.0
# A plan's files give the contact at other sample points, which moves a margin by a few hundredths of itself.
PLANNED_MARGIN = 1.1 * SAFETY_FACTOR
# For a material that states no strength. Both are on the weak side of most metals and plastics.
_YIELD_PER_KC11, _MODULUS_GPA_PER_KC11, _SOFTEST_METAL_KC11 = 0.15, 0.08, 400.0
_PLASTIC_MODULUS_GPA = 2.0
# ISCAR gives a kc1.1 of 4600 at 55 HRC.
_KC11_PER_HRC = 4600 / 55


@dataclass(frozen=True)
class Strength:
    """Of the workpiece's material."""

    kc11: float
    mc: float
    yield_mpa: float
    modulus_gpa: float

    @staticmethod
    def of(material: Material, hardness_hrc: float = 0.0) -> Strength:
        is_metal = material.kc11 >= _SOFTEST_METAL_KC11
        modulus = min(_MODULUS_GPA_PER_KC11 * material.kc11, 190.0) if is_metal else _PLASTIC_MODULUS_GPA
        return Strength(
            max(material.kc11, _KC11_PER_HRC * hardness_hrc),
            material.mc,
            material.yield_mpa or _YIELD_PER_KC11 * material.kc11,
            material.modulus_gpa or modulus,
        )

    @property
    def resistance(self) -> Resistance:
        return Resistance(self.kc11, self.mc)


@dataclass(frozen=True)
class Clamping:
    """How hard a fixture can press, in N, or pull, in N/mm². Its `raw_friction` is on stock that it may mark."""

    force_n: float = 0.0
    pull_mpa: float = 0.0
    friction: float = 0.0
    raw_friction: float = 0.0

    @staticmethod
    def usual(kind: str) -> Clamping:
        usual = _usual()[kind]
        force, friction = 1000 * usual.get("clamp_force_kn", 0), usual["friction"]
        return Clamping(force, usual.get("pull_mpa", 0.0), friction, usual.get("raw_friction", friction))

    @staticmethod
    def of(fixture: Fixture, screws: int = 0) -> Clamping:
        usual = Clamping.usual(fixture.kind)
        return Clamping(
            (1000 * fixture.clamp_force_kn or usual.force_n) * max(screws, 1),
            fixture.pull_mpa or usual.pull_mpa,
            fixture.friction or usual.friction,
            max(fixture.friction, usual.raw_friction),
        )


Figures = TypeVar("Figures", Clamping, Strength)


def figures_json(clamping: Clamping, strength: Strength) -> dict[str, float]:
    return asdict(clamping) | asdict(strength)


def with_recorded(figures: Figures, record: Mapping[str, Any]) -> Figures:
    """These figures, but for those that a plan states."""
    return replace(figures, **{one.name: float(record[one.name]) for one in fields(figures) if one.name in record})


@cache
def _usual() -> Mapping[str, Mapping[str, float]]:
    return dict(read_packaged(data_folder("tooling_db") / "fixtures.yaml")["usual"])
