"""Follows an edit of a part file on to the plan: which operations change, and what that does to time and cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from tempfile import TemporaryDirectory

from capp.design.cellular.model import Model
from capp.design.checks.findings import listing
from capp.design.edits.editing import Difference, Edit
from capp.files.cache import cached
from capp.files.digests import digest
from capp.files.writing import write_atomically
from capp.pipeline.intake import prepare
from capp.pipeline.stages import plan_brief
from capp.plans.plan import Plan, Totals

_NOTICEABLE_MINUTES = 0.005


@dataclass(frozen=True)
class OperationChange:
    """The processes of one design feature. `because` names the edited values that the network traces it to."""

    feature: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    minutes: float
    because: tuple[str, ...]

    def __str__(self) -> str:
        steps = []
        for action, a, b, c, d in SequenceMatcher(None, self.before, self.after).get_opcodes():
            old, new = (
                listing(name.replace("_", " ") for name in names) for names in (self.before[a:b], self.after[c:d])
            )
            steps += {"replace": [f"{old} becomes {new}"], "delete": [f"no {old}"], "insert": [f"{new} is added"]}.get(
                action, []
            )
        return ", ".join([*steps, f"{self.minutes:+.2f} min"])


@dataclass(frozen=True)
class Effect:
    """Each pair is before and after. `unmet` holds the demands that the plan no longer meets."""

    operations: tuple[OperationChange, ...]
    setups: tuple[int, int]
    cycle_minutes: tuple[float, float]
    cost_per_piece: tuple[float, float]
    status: tuple[str, str]
    currency: str
    unmet: tuple[str, ...]
    unmachined: tuple[str, ...]

    def lines(self, differences: Sequence[Difference]) -> list[str]:
        """The differences in the design, each with what follows for its operations, and then the totals."""
        left = {change.feature: change for change in self.operations}
        lines = [f"{each}, so {left.pop(each.subject)}" if each.subject in left else str(each) for each in differences]
        for name, change in left.items():
            cause = (
                f"follows from {listing(change.because)}"
                if change.because
                else "a side effect of planning the whole part again"
            )
            lines.append(f"{name}: {change} ({cause})")
        (old_time, time), (old_cost, cost) = self.cycle_minutes, self.cost_per_piece
        status = self.status[1] if self.status[0] == self.status[1] else "was {}, now {}".format(*self.status)
        setups = f"stay at {self.setups[0]}" if len(set(self.setups)) == 1 else "{} to {}".format(*self.setups)
        return [
            *lines,
            *(f"Not met: {demand}" for demand in self.unmet),
            *(f"Unmachined: {region}" for region in self.unmachined),
            f"Plan ({status}): setups {setups}, "
            f"cycle {old_time:.2f} to {time:.2f} min ({time - old_time:+.2f}), "
            f"cost a piece {old_cost:.2f} to {cost:.2f} {self.currency} ({cost - old_cost:+.2f})",
        ]


@dataclass(frozen=True)
class _Outcome:
    """Of one plan: each design feature's processes in order, and its share of the operations' time."""

    chains: dict[str, dict[str, None]]
    minutes: dict[str, float]
    totals: Totals
    status: str
    currency: str
    unmet: tuple[str, ...]
    unmachined: tuple[str, ...]


def effect_of(edit: Edit, shop: Path | None = None, quantity: int = 1) -> Effect | None:
    """Plans the part before and after. None if either is invalid, and so has no plan."""
    if edit.old.errors or edit.new.errors:
        return None
    old, new = (_outcome(model, shop, quantity) for model in (edit.before, edit.after))
    changes = []
    for name in dict.fromkeys([*edit.after.source.ids, *edit.before.source.ids]):
        before, after, minutes = tuple(old.chains[name]), tuple(new.chains[name]), new.minutes[name] - old.minutes[name]
        elements = (each.id for each in edit.after.elements.values() if each.owner == name)
        because = tuple(dict.fromkeys(cause for element in elements for cause in edit.causes(element)))
        if set(before) != set(after) or (because and abs(minutes) >= _NOTICEABLE_MINUTES):
            changes.append(OperationChange(name, before, after, round(minutes, 3), because))
    return Effect(
        tuple(changes),
        (old.totals.setups, new.totals.setups),
        (round(old.totals.cycle_minutes, 3), round(new.totals.cycle_minutes, 3)),
        (round(old.totals.cost_per_piece, 2), round(new.totals.cost_per_piece, 2)),
        (old.status, new.status),
        new.currency,
        tuple(demand for demand in new.unmet if demand not in old.unmet),
        tuple(region for region in new.unmachined if region not in old.unmachined),
    )


def _outcome(model: Model, shop: Path | None, quantity: int) -> _Outcome:
    """Kept in the cache, as one edit's result is where the next one starts."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "part.yaml"
        write_atomically(path, model.source.text)
        brief = prepare(path, shop=shop, quantity=quantity)
    shape = brief.part.mesh, brief.features
    key = digest(shape, brief.requirements, brief.material, brief.shop, brief.rules.key, quantity)
    return cached("outcome of a part file", key, lambda: _summed_up(plan_brief(brief)))


def _summed_up(plan: Plan) -> _Outcome:
    origin = {feature.id: feature.origin for feature in plan.features}
    chains: dict[str, dict[str, None]] = defaultdict(dict)
    minutes: dict[str, float] = defaultdict(float)
    for operation in plan.operations:
        for feature in operation.features:
            chains[origin.get(feature, "")][operation.process] = None
            minutes[origin.get(feature, "")] += operation.minutes / len(operation.features)
    return _Outcome(chains, minutes, plan.totals, plan.status, plan.currency, plan.unmet, tuple(_unmachined(plan)))


def _unmachined(plan: Plan) -> Iterator[str]:
    for left in plan.unmachined:
        if left.reason != "speck":
            owners = (each.origin or each.id for each in plan.features if not set(each.faces).isdisjoint(left.faces))
            yield f"stock stays at {listing(owners) or 'the blank'}. {left.message}"
