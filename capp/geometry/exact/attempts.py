"""The ways in which a piece is tried, until one gives a solid that is proved."""

from __future__ import annotations

from typing import NamedTuple

from capp.geometry.tolerances import MESH_SAG, OVERCUT


class Attempt(NamedTuple):
    """What is thinner than `tolerance` is closed up, in so many `passes` at most.

    If it is `sharp`, corners may slide to the tips of cusps, where now and then one passes another edge.
    """

    tolerance: float
    passes: int = 3
    sharp: bool = True


# The usual tolerance takes the strips that the overcut leaves.
_USUAL, _FINE, _FINEST = OVERCUT + 1.6 * MESH_SAG, 1.4 * MESH_SAG, 0.3 * MESH_SAG
_QUICK = (Attempt(_USUAL, passes=1), Attempt(_FINE, passes=1))
_THOROUGH = (Attempt(_FINE), Attempt(_USUAL, sharp=False), Attempt(3 * OVERCUT))
_SURFACES_IF_INTRICATE = 60


def attempts_for(surface_count: int, is_hasty: bool) -> tuple[Attempt, ...]:
    """The finest leaves the most slivers, but succeeds most often. So it comes early only where trying is slow."""
    if is_hasty:
        return _QUICK[0], _THOROUGH[0]
    if surface_count > _SURFACES_IF_INTRICATE:
        return (*_QUICK, Attempt(_FINEST), *_THOROUGH)
    return (_QUICK[0], Attempt(_USUAL), *_THOROUGH, Attempt(_FINEST))
