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
# The work that one piece may take, in triangles that are tried. It is counted and not timed, so that files repeat.
_WORK = 18_000


def attempts_for(surface_count: int, size: int, has_envelope: bool, is_hasty: bool) -> tuple[Attempt, ...]:
    """The larger a piece's `size` in triangles, the fewer. A plain volume, however large, gets the first three."""
    return _in_turn(surface_count, is_hasty)[: max(_WORK // size, 1 if has_envelope else 3)]


def _in_turn(surface_count: int, is_hasty: bool) -> tuple[Attempt, ...]:
    """The finest leaves the most slivers, but succeeds most often. So it comes early only where trying is slow."""
    if is_hasty:
        return _QUICK[0], _THOROUGH[0]
    if surface_count > _SURFACES_IF_INTRICATE:
        return (*_QUICK, Attempt(_FINEST), *_THOROUGH)
    return (_QUICK[0], Attempt(_USUAL), *_THOROUGH, Attempt(_FINEST))
