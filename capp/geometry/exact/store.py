"""Build each solid's records once."""

from __future__ import annotations

from collections.abc import Sequence

from capp.geometry.exact.entities import Body
from capp.geometry.exact.rebuild import rebuilt
from capp.geometry.part import Part
from capp.geometry.solid import Solid


def bodies_of(solids: Sequence[Solid | Part]) -> list[Body]:
    return [rebuilt(Solid.of_part(solid) if isinstance(solid, Part) else solid) for solid in solids]
