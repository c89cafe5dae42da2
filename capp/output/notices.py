"""What the reader of a plan must not miss."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from capp.output.index import PlanIndex
from capp.output.units import Units
from capp.output.words import listed

Kind = Literal["Unmachined", "Not met", "Not read", "Warning", "Assumed"]


@dataclass(frozen=True)
class Notice:
    """`region` is the place of an unmachined region in plan.json's list."""

    kind: Kind
    text: str
    region: int | None = None


def notices_of(index: PlanIndex, units: Units) -> list[Notice]:
    """The gravest first. What was not read is quoted as the CAD file has it."""
    plan = index.plan
    unmachined = [
        Notice(
            "Unmachined",
            f"{units.volume(left['mm3'])} at {listed(index.owners(left['faces'])) or 'the blank'}. "
            f"{units.prose(left['message'])}",
            number,
        )
        for number, left in enumerate(plan["unmachined"])
        if left["reason"] != "speck"
    ]
    demands = (text.partition(": ") for text in plan["unmet"])
    return [
        *(Notice("Not met", units.sizes(demand) + colon + units.prose(cause)) for demand, colon, cause in demands),
        *unmachined,
        *(Notice("Not read", text) for text in plan["unread"]),
        *(Notice("Warning", units.prose(text)) for text in plan["warnings"]),
        *(Notice("Assumed", units.prose(text)) for text in plan["assumptions"]),
    ]
