"""Each feature's process sequences: the one that the optimiser chose, as it runs, and those that lost to it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from capp.inputs import Brief
from capp.plans.alternatives import FeatureChoice, losing_sequences, sequence_of
from capp.plans.plan import FeatureProcess, Operation, Setup
from capp.plans.steps import StepInPlan
from capp.processes.demands import quality_of
from capp.processes.values import Alternatives, Step
from capp.processes.values import Sequence as Steps
from capp.simulation.machining import Machining
from capp.strategies.finishes import Finish, stock_on
from capp.strategies.holes.items import Drilling
from capp.strategies.work import Item

_ADDED = "the workpiece has more stock here than was foreseen, so the simulation added this cut"
# The kinds of tool that can do any of a feature's cutting steps.
_ALL_ROUND = ("end_mill", "turning", "boring")
_IN_PASSING = "the cut for the features around it takes this stock too"


def feature_processes(
    machining: Machining, setups: Sequence[Setup], steps: Sequence[StepInPlan], finishes: list[Finish], brief: Brief
) -> tuple[FeatureProcess, ...]:
    book = _Book(machining, [(setup, one) for setup in setups for one in setup.operations], steps, finishes, brief)
    found = [*book.of_holes(), *book.of_faces()]
    order = {feature.id: index for index, feature in enumerate(brief.features)}
    return tuple(sorted(found, key=lambda process: order[process.feature]))


@dataclass(eq=False)
class _Book:
    machining: Machining
    operations: list[tuple[Setup, Operation]]
    steps: Sequence[StepInPlan]
    finishes: list[Finish]
    brief: Brief

    def __post_init__(self) -> None:
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, (_, operation) in enumerate(self.operations):
            for feature in operation.features:
                self._places[feature].append(place)
        self._planned: dict[tuple[str, int], list[StepInPlan]] = defaultdict(list)
        for one in self.steps:
            self._planned[one.feature, one.place].append(one)
        self._items: dict[str, list[Item]] = defaultdict(list)
        for item, method in self.machining.made.items():
            for feature in item.features if not isinstance(method.how, Drilling) else ():
                self._items[feature].append(item)

    def of_holes(self) -> Iterator[FeatureProcess]:
        for method in self.machining.made.values():
            if isinstance(how := method.how, Drilling):
                for hole, _ in how.entries:
                    feature = self.brief.feature_of_face[hole.faces[0]].id
                    chosen = replace(how.sequence, steps=self._as_drilled(how.sequence, feature, hole.faces))
                    others = tuple(chosen if one == how.sequence else one for one in how.alternatives.sequences)
                    demands = quality_of(hole.faces, self.brief.requirements, hole.diameter).requirements
                    found = replace(how.alternatives, sequences=others)
                    yield FeatureProcess(feature, hole.faces, demands, chosen, found, how.target.blank_offset)

    def of_faces(self) -> Iterator[FeatureProcess]:
        for feature in self.brief.features:
            places = [place for place in self._places[feature.id] if not self.operations[place][1].holes]
            finishes = [finish for finish in self.finishes if finish.faces[0] in feature.faces]
            if not places and not finishes:
                continue
            sequences: list[Steps] = []
            if places:
                steps = tuple(self._step(feature.id, place) for place in places)
                choice = FeatureChoice(self.machining, feature, self._items[feature.id], self.brief)
                chosen = replace(sequence_of(steps, self.brief), cost=choice.cost_of(steps))
                sequences = [chosen, *losing_sequences(chosen, choice)]
                sequences += (one for finish in finishes for one in _other_processes(finish, chosen))
            found = Alternatives(tuple(sequences), tuple(one for f in finishes for one in f.alternatives.rejected))
            demands = tuple(dict.fromkeys(name for finish in finishes for name in finish.quality.requirements))
            stock = stock_on(feature.faces, self.machining.workpiece.removal, self.brief)
            yield FeatureProcess(feature.id, feature.faces, demands, next(iter(sequences), None), found, stock)

    def _as_drilled(self, sequence: Steps, feature: str, faces: tuple[int, ...]) -> tuple[Step, ...]:
        """With the length of each tool that the workpiece called for, and without steps that found no stock."""
        left = [self.operations[place][1] for place in self._places[feature]]
        left = [operation for operation in left if not set(faces).isdisjoint(operation.faces)]
        steps = []
        for step in sequence.steps:
            place = next((n for n, operation in enumerate(left) if operation.process == step.process), None)
            if place is not None:
                steps.append(replace(step, tool=left[place].tool))
                left = left[place + 1 :]
        return tuple(steps)

    def _step(self, feature: str, place: int) -> Step:
        setup, operation = self.operations[place]
        planned = self._planned[feature, place]
        minutes = sum(one.minutes for one in planned) if planned else operation.minutes / len(operation.features)
        reasons = [one.step.rule for one in planned if one.step.rule]
        demanded = (f.sequence for f in self.finishes if f.sequence and not set(f.faces).isdisjoint(operation.faces))
        reasons += [step.rule for one in demanded for step in one.steps if step.process == operation.process]
        if not planned and not reasons:
            reasons = [_ADDED if operation.estimated_minutes is None else _IN_PASSING]
        cost, rule = minutes * setup.machine.rate_per_hour / 60, "; ".join(dict.fromkeys(reasons))
        kind, hard = setup.machine.kind, setup.after_heat_treatment
        return Step(operation.process, operation.allowance, operation.tool, kind, minutes, cost, rule, hard)


def _other_processes(finish: Finish, chosen: Steps) -> Iterator[Steps]:
    """The sequences that end in another process, such as grinding, with this feature's tools in their cutting steps.

    They were compared on the finish alone, so their cost is the chosen one's and that difference.
    """
    cutters = {step.machine_kind: step.tool for step in chosen.steps if step.tool and step.tool.type in _ALL_ROUND}
    tools = {step.process: step.tool for step in chosen.steps}
    for sequence in finish.alternatives.sequences[1:]:
        own = (step.tool or tools.get(step.process) or cutters.get(step.machine_kind) for step in sequence.steps)
        steps = tuple(replace(step, tool=tool) for step, tool in zip(sequence.steps, own, strict=True))
        if all(step.tool for step in steps):
            yield replace(sequence.priced_beside(finish.alternatives.sequences[0], chosen.cost), steps=steps)
