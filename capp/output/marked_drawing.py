"""The drawing as the report shows it: each callout outlined, and numbered as on the inspection sheet."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from capp.output.checks import CheckLine
from capp.output.index import PlanIndex
from capp.output.units import Units
from capp.output.words import PLAIN_HOLE
from capp.plans.document import Json

# As a share of the sheet's longer side
_BALLOON_RADIUS = 0.011


@dataclass(frozen=True)
class Mark:
    """`number` is the callout's place in plan.json. `points` and `balloon_at` are in the sheet's own measure."""

    number: int
    callout: Json
    state: Literal["placed", "unplaced", "ignored"]
    meaning: str
    features: list[str]
    points: str
    balloon: int | None
    balloon_at: tuple[float, float]


@dataclass(frozen=True)
class MarkedSheet:
    page: int
    width: float
    height: float
    picture: str
    balloon_radius: float
    marks: list[Mark]


def marked_sheets(
    index: PlanIndex, pictures: Sequence[bytes], checks: Sequence[CheckLine], units: Units
) -> list[MarkedSheet]:
    """`pictures` are the sheets as PNG."""
    drawing = index.plan.get("drawing") or {"sheets": []}
    sheets = []
    for sheet, picture in zip(drawing["sheets"], pictures, strict=True):
        radius = round(_BALLOON_RADIUS * max(sheet["width"], sheet["height"]), 1)
        own = [(number, one) for number, one in enumerate(drawing["callouts"]) if one["page"] == sheet["page"]]
        marks = [_mark(number, callout, sheet, radius, index, checks, units) for number, callout in own]
        address = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        sheets.append(MarkedSheet(sheet["page"], sheet["width"], sheet["height"], address, radius, marks))
    return sheets


def _mark(
    number: int, callout: Json, sheet: Json, radius: float, index: PlanIndex, checks: Sequence[CheckLine], units: Units
) -> Mark:
    corners = [complex(x * sheet["width"], y * sheet["height"]) for x, y in callout["outline"]]
    at = 0j
    if corners:
        # Just beyond the end of the text
        along = corners[1] - corners[0]
        at = (corners[1] + corners[2]) / 2 + along / max(abs(along), 1e-9) * 1.1 * radius
    requirement = callout["requirement"]
    return Mark(
        number,
        callout,
        "unplaced" if callout["reason"] else "placed" if callout["faces"] else "ignored",
        units.sizes(requirement["text"]) if requirement else PLAIN_HOLE if callout["kind"] == "hole" else "",
        index.owners(callout["faces"]),
        " ".join(f"{corner.real:.1f},{corner.imag:.1f}" for corner in corners),
        _balloon(callout, checks),
        (round(at.real, 1), round(at.imag, 1)),
    )


def _balloon(callout: Json, checks: Sequence[CheckLine]) -> int | None:
    """The number of the check that proves the callout. A plain hole's is that of its diameter."""
    faces, requirement = set(callout["faces"]), callout["requirement"]

    def proves_it(line: CheckLine) -> bool:
        if requirement:
            return line.stated and line.requirement_text == requirement["text"]
        return callout["kind"] == "hole" and not line.stated and line.text.startswith("⌀")

    proving = (number for number, line in enumerate(checks, 1) if proves_it(line) and not faces.isdisjoint(line.faces))
    return next(proving, None)
