"""What a plan says about itself: each feature's sequences, the demands that it misses, and what it assumes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from capp.features.choices import Restriction
from capp.plans.plan import FeatureProcess, Operation, Setup
from capp.processes.demands import quality_of
from capp.processes.sequences import alternatives
from capp.processes.values import Alternatives
from capp.processes.values import Sequence as Steps
from capp.setups.brief import Brief
from capp.setups.face_work import Finish, finish_of
from capp.setups.work import Drilling
from capp.simulation.machining import Machining

_NOT_BY_SEQUENCE = (
    "chamfer",
    "countersink",
    "round_edge",
    "surface_mill",
    "undercut_mill",
    "groove_turn",
    "engrave",
    "thread_mill",
)


def feature_processes(
    machining: Machining, setups: Sequence[Setup], finishes: list[Finish], brief: Brief
) -> tuple[FeatureProcess, ...]:
    found = []
    for method in machining.made.values():
        if isinstance(how := method.how, Drilling):
            for hole, _ in how.entries:
                demands = quality_of(hole.faces, brief.requirements, hole.diameter).requirements
                feature = brief.feature_of_face[hole.faces[0]].id
                found.append(
                    FeatureProcess(
                        feature, hole.faces, demands, how.sequence, how.alternatives, how.target.blank_offset
                    )
                )
    listed = {process.feature for process in found}
    serving: dict[str, list[Operation]] = defaultdict(list)
    for operation in (operation for setup in setups for operation in setup.operations):
        for feature in operation.features:
            serving[feature].append(operation)
    stated = {face for finish in finishes for face in finish.faces}
    plain = []
    for described in brief.features:
        operations = [op for op in serving[described.id] if op.process not in _NOT_BY_SEQUENCE]
        faces = sorted({face for op in operations for face in op.faces} & set(described.faces) - stated)
        if faces and described.id not in listed:
            volume = sum(op.volume.volume / len(op.features) for op in operations if op.volume)
            turned = any(op.turning_origin for op in operations)
            plain.append(finish_of(faces, machining.workpiece.removal, brief, turned, volume))
    for finish in (*finishes, *plain):
        owner = brief.feature_of_face[finish.faces[0]].id
        chosen = _as_run(finish.alternatives, {op.process for op in serving[owner]}) or finish.sequence
        demands = finish.quality.requirements
        found.append(
            FeatureProcess(owner, finish.faces, demands, chosen, finish.alternatives, finish.target.blank_offset)
        )
    order = {feature.id: index for index, feature in enumerate(brief.features)}
    return tuple(sorted(found, key=lambda process: order[process.feature]))


def _as_run(found: Alternatives, processes: set[str]) -> Steps | None:
    return next((one for one in found.sequences if processes.issuperset(step.process for step in one.steps)), None)


def unmet_demands(machining: Machining, setups: Sequence[Setup], finishes: list[Finish], brief: Brief) -> Iterator[str]:
    texts = {requirement.id: requirement.text for requirement in brief.requirements.stated}
    processes: dict[int, set[str]] = defaultdict(set)
    finished_in: dict[int, str] = {}
    for setup in setups:
        for operation in setup.operations:
            for face in operation.faces:
                processes[face].add(operation.process)
                if not operation.allowance and operation.volume:
                    finished_in[face] = setup.id

    def missed(
        faces: Sequence[int], demands: Sequence[str], found: Alternatives, steps: Sequence[str]
    ) -> Iterator[str]:
        what = " and ".join(texts[name] for name in demands) or brief.requirements.general_class
        subject = f"{what} on {brief.feature_of_face[faces[0]].id}"
        undone = [step for step in steps if not any(step in processes[face] for face in faces)]
        if not found.sequences:
            reasons = "; ".join(dict.fromkeys(f"{one.name}: {one.reason}" for one in found.rejected[:3]))
            yield f"{subject}: the shop has no process for it ({reasons})"
        elif undone:
            yield f"{subject}: no setup was found in which to {undone[0].replace('_', ' ')}"

    for finish in finishes:
        threads = (
            [step.process for step in finish.sequence.steps if step.process.startswith("thread")]
            if finish.sequence
            else []
        )
        steps = [step.process for step in finish.steps_elsewhere] + threads
        yield from missed(finish.faces, finish.quality.requirements, finish.alternatives, steps)
        if finish.sequence and not finish.steps_elsewhere:
            yield from _too_coarse(finish, {name for face in finish.faces for name in processes[face]}, brief)
    for method in machining.made.values():
        if isinstance(how := method.how, Drilling):
            found = alternatives(how.target, brief.shop, brief.material, brief.rules)
            for hole, _ in how.entries:
                demands = quality_of(hole.faces, brief.requirements, hole.diameter).requirements
                if demands:
                    yield from missed(hole.faces, demands, found, [how.sequence.steps[-1].process])
    for requirement, faces in brief.ties:
        if len(used := sorted({finished_in[face] for face in faces if face in finished_in}, key=int)) > 1:
            yield f"{requirement.text}: too tight for clamping again, but made in setups {', '.join(used)}"


def _too_coarse(finish: Finish, processes: set[str], brief: Brief) -> Iterator[str]:
    """The geometry may have called for a ball or a form tool, which holds less than the sequence that was costed."""
    for name in sorted(processes.intersection(("surface_mill", "undercut_mill", "round_edge"))):
        process, quality = brief.rules.process(name), finish.quality
        grade = process.grade.number(brief.rules.facts(finish.target, brief.material)[0])
        if grade > quality.grade:
            feature = brief.feature_of_face[finish.faces[0]].id
            yield f"IT{quality.grade} on {feature}: its shape calls for {process.label}, which holds IT{grade:g}"


def crowded_magazines(setups: Sequence[Setup]) -> Iterator[str]:
    for setup in setups:
        count = len({operation.tool.id for operation in setup.operations})
        if count > setup.machine.magazine:
            yield f"Setup {setup.id} has {count} tools for {setup.machine.magazine} pockets: change some by hand."


def broken_choices(setups: Sequence[Setup], brief: Brief) -> Iterator[str]:
    """The engineer's choices are checked against the operations as they came out, not as they were scheduled."""
    steps = [(setup, operation) for setup in setups for operation in setup.operations]
    places: dict[str, list[int]] = defaultdict(list)
    for place, (_, operation) in enumerate(steps):
        for feature in operation.features:
            places[feature].append(place)
    for choice in brief.choices.restrictions:
        for feature in choice.features or (places if not choice.pinned else ()):
            own = [steps[place] for place in places.get(feature, ())]
            if own and not _is_kept(choice, own):
                yield f"{choice.name}: {feature} could not be made that way"
    for grouping in brief.choices.groupings:
        last = [steps[places[feature][-1]][0].id for feature in grouping.features if places.get(feature)]
        if len(set(last)) != (min(len(last), 1) if grouping.together else len(last)):
            yield f"{grouping.name}: they came out in setups {', '.join(last)}"
    for order in brief.choices.added_precedences:
        starts = [
            [places[feature][0] for feature in side if places.get(feature)] for side in (order.before, order.after)
        ]
        if all(starts) and max(starts[0]) > min(starts[1]):
            yield f"{order.name}: the geometry allows no such order"


def _is_kept(choice: Restriction, steps: list[tuple[Setup, Operation]]) -> bool:
    """Roughing around a feature may touch it from anywhere; what finishes it is what counts."""
    finishing = [(setup, op) for setup, op in steps if not op.allowance] or steps
    if choice.resource == "direction":
        return all(choice.allows_direction(op.direction) for _, op in finishing)
    if choice.resource in ("process", "tool"):
        return choice.allows(op.process if choice.resource == "process" else op.tool.id for _, op in steps)
    used = (setup.machine if choice.resource == "machine" else setup.hold.fixture for setup, _ in finishing)
    return choice.allows(name for resource in used for name in (resource.id, resource.kind))


def assumptions_of(setups: Sequence[Setup], brief: Brief) -> Iterator[str]:
    yield f"Sizes without a stated tolerance are made to {brief.requirements.general_class}."
    yield "Times and costs come from the shop's data, which holds general defaults until it is edited."
    operations = [operation for setup in setups for operation in setup.operations]
    cut = {face for operation in operations for face in operation.faces}
    if brief.blank and (uncut := [one.text for one in brief.requirements.stated if cut.isdisjoint(one.faces)]):
        yield f"The blank is taken to meet these already, as no operation cuts their faces: {'; '.join(uncut)}."
    noses = [
        op.tool.corner_radius for op in operations if op.tool.type == "turning" and op.process.startswith("finish")
    ]
    if noses:
        yield f"Turned inside corners keep the tool's nose radius, at most {max(noses):g} mm."
    if any(op.process == "surface_mill" for op in operations):
        yield f"Surfaced slopes keep scallops of up to {brief.rules.scallop(None):g} mm, unless a roughness is stated."
    nearest = {
        f"⌀{round(hole.diameter, 3):g} with ⌀{round(op.tool.diameter, 3):g}"
        for op in operations
        for hole in op.holes
        if op.tool.type == "drill" and not op.allowance and abs(op.tool.diameter - hole.diameter) > 0.005
    }
    if nearest:
        yield f"Holes are drilled with the nearest drill: {', '.join(sorted(nearest))}."
