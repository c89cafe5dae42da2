"""A setup's work as passes of one tool each, and the order in which they run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from capp.geometry.frames import Vector
from capp.setups.sequencing.order import best_order
from capp.setups.sequencing.table import OperationTable, TableOperation

_INDEX_SECONDS = 3.0


@dataclass(frozen=True, eq=False)
class Pass:
    """`run` cuts, and says whether all went well. Within a direction a lower `stage` runs first.

    Across directions a lower `phase` does: turning, then bulk milling from above, from the sides, and the rest.
    `inputs` are all that the outcome depends on besides the bench. They key the cache, so they leave out costs.
    """

    tool: str
    direction: Vector
    phase: int
    stage: float
    run: Callable[[], bool]
    inputs: tuple[object, ...]
    features: frozenset[str] = frozenset()


TURNING, BULK, TILTED_BULK, DETAIL = range(4)
# Added to the stage of work on a bar's free end, which waits until the tailstock is drawn back.
AFTER_TAILSTOCK = 10_000
# Added to the stage for each smaller end mill.
NEXT_TOOL = 0.01


def in_order(passes: Sequence[Pass], tool_change_s: float, precedences: Sequence[tuple[str, str]] = ()) -> list[Pass]:
    """With the fewest tool changes and indexings. `precedences` between features outrank the usual stages."""

    def demanded(earlier: Pass, later: Pass) -> bool:
        return any(a in earlier.features - later.features and b in later.features for a, b in precedences)

    def usual(earlier: Pass, later: Pass) -> bool:
        same_side = earlier.direction == later.direction and earlier.phase == later.phase
        return earlier.phase < later.phase or (same_side and earlier.stage < later.stage)

    waiting, ranked = sorted(passes, key=lambda one: (one.phase, one.stage)), []
    while waiting:
        ready = (one for one in waiting if not precedences or not any(demanded(other, one) for other in waiting))
        ranked.append(next(ready, waiting[0]))
        waiting.remove(ranked[-1])
    operations = [
        TableOperation(
            str(index),
            {("", one.tool): 0.0},
            (str(one.direction),),
            tuple(str(n) for n, other in enumerate(ranked[:index]) if usual(other, one) or demanded(other, one)),
        )
        for index, one in enumerate(ranked)
    ]
    ordering = best_order(OperationTable(tuple(operations), tool_change=tool_change_s, setup_change=_INDEX_SECONDS))
    return [ranked[int(step[0])] for step in ordering.steps]
