"""The kinds of tool holder, and how wide each is."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from capp.files.data import data_folder
from capp.files.documents import read_packaged
from capp.shop.proportions import Proportion, proportion


@dataclass(frozen=True)
class Holder:
    name: str
    nose: Proportion
    free_shank: float

    def around(self, diameter: float, shank: float, reach: float) -> dict[str, float]:
        """The fields of a Tool that tell what stands above its reach."""
        chuck = max(self.nose(shank, 0), diameter)
        if shank > diameter:
            return {"holder_diameter": shank, "stick_out": round(reach + self.free_shank, 5), "chuck_diameter": chuck}
        return {"holder_diameter": chuck, "stick_out": reach, "chuck_diameter": chuck}


@cache
def holders() -> dict[str, Holder]:
    entries = read_packaged(data_folder("tooling_db") / "holders.yaml")["holders"]
    return {key: Holder(row["name"], proportion(row["nose"]), row["free_shank"]) for key, row in entries.items()}
