"""Shares out the difference between two variants among its causes. The shares add up to the whole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from capp.features.feature import Feature
from capp.geometry.frames import Array, Frame
from capp.plans.plan import Plan
from capp.redesign.ledger import COST, SETUPS, ledger_of
from capp.redesign.matching import Match, Pair, match
from capp.redesign.variants import Variant

_NOTHING = 5e-5
_CYCLE = ("cutting", "approach", "tool_changes")

# A way to get at the part: a sort of machine, and a direction in the frame that both revisions share.
Approach = tuple[str, tuple[float, ...]]


@dataclass(frozen=True, eq=False)
class Change:
    """`before` and `after` are the feature in each variant, if it is about one. `amount` is after minus before."""

    kind: str
    description: str
    amount: Array
    before: Feature | None = None
    after: Feature | None = None


def changes_between(before: Variant, after: Variant) -> list[Change]:
    """The largest first."""
    changes = (
        _by_feature(before, after) if after.respect == "part" else _by_item(before.plan, after.plan, after.respect)
    )
    return sorted(changes, key=lambda change: (change.kind == "other", -round(abs(change.amount[COST]), 6)))


def _by_item(old: Plan, new: Plan, respect: str) -> Iterator[Change]:
    before, after = (plan.route.costs.breakdown(plan.quantity) for plan in (old, new))
    for item in {**before, **after}:
        minutes, cost = np.subtract(after.get(item, (0, 0)), before.get(item, (0, 0)))
        amount = [(len(new.setups) - len(old.setups)) * (item == "setting_up"), minutes * (item in _CYCLE), cost]
        yield from _booked(respect, item.replace("_", " "), np.array(amount))


def _by_feature(before: Variant, after: Variant) -> Iterator[Change]:
    matched, old, new = match(before, after), ledger_of(before.plan), ledger_of(after.plan)
    changed = [pair for pair in matched.pairs if pair.change]
    holding = new.setups - old.setups
    shares = _shares_in_setups(changed, matched, before.plan, after.plan, holding[SETUPS])
    rest = new.total - old.total - holding - (new.blank - old.blank)
    for pair, share in zip(changed, shares, strict=True):
        own = new.of(pair.new.faces if pair.new else ()) - old.of(pair.old.faces if pair.old else ())
        rest -= own
        feature = pair.feature
        kind = "changed" if pair.old and pair.new else pair.change
        renamed = f" (now {pair.new.id})" if pair.new and pair.new.id != feature.id else ""
        description = f"{feature.id}{renamed}, {feature.name}: {pair.change}"
        yield Change(kind, description, own + share * holding, pair.old, pair.new)
    if not shares.any():
        yield from _booked("holding", "the workpiece is held otherwise", holding)
    yield from _booked("blank", f"{before.plan.blank.name} becomes {after.plan.blank.name}", new.blank - old.blank)
    yield from _booked("other", "shared tools, roughing, deburring and inspection", rest)


def _booked(kind: str, description: str, amount: Array) -> Iterator[Change]:
    if np.abs(amount).max() > _NOTHING:
        yield Change(kind, description, amount)


def _shares_in_setups(changed: list[Pair], matched: Match, old: Plan, new: Plan, more: float) -> Array:
    """Setups are owed to the changed features that are cut in a way that the other plan does without."""
    sides = [(old, new, 0, [pair.old for pair in changed]), (new, old, 1, [pair.new for pair in changed])]
    suspects: list[dict[Approach, list[int]]] = [{}, {}, {}]
    for plan, other, side, features in sides if not more else [sides[int(more > 0)]]:
        frame = matched.frames[side]
        used = set().union(*_approaches(other, matched.frames[1 - side]).values())
        approaches = _approaches(plan, frame)
        for index, feature in ((index, feature) for index, feature in enumerate(features) if feature):
            for approach in sorted({each for face in feature.faces for each in approaches.get(face, ())} - used):
                # Outer faces are cut from wherever the plan happens to come.
                forced = not any((approach[0], _way(way, frame)) in used for way in feature.access)
                rank = 2 if feature.feature_class in ("surface", "profile") else int(not forced)
                suspects[rank].setdefault(approach, []).append(index)
    shares = np.zeros(len(changed))
    for culprits in next(filter(None, suspects), {}).values():
        shares[culprits] += 1 / len(culprits)
    if not shares.any() and more:
        # A tolerance, a grip or a reach can cost a setup that comes from no new side.
        shares[:] = [pair.feature.feature_class != "surface" for pair in changed]
    return shares / max(shares.sum(), 1)


def _approaches(plan: Plan, frame: Frame) -> dict[int, set[Approach]]:
    found: dict[int, set[Approach]] = {}
    for setup in plan.setups:
        for operation in setup.operations:
            for face in operation.faces:
                found.setdefault(face, set()).add((setup.machine.kind, _way(operation.direction, frame)))
    return found


def _way(direction: tuple[float, ...], frame: Frame) -> tuple[float, ...]:
    return tuple((frame.axes @ direction).round(2).tolist())
