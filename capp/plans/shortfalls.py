"""The demands that a plan misses, found from its operations as they came out and not as they were scheduled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from capp.features.choices import Restriction
from capp.inputs import Brief
from capp.plans.other_setups import side_name
from capp.plans.plan import Operation, Setup
from capp.processes.demands import quality_of
from capp.processes.sequences import alternatives
from capp.processes.values import Alternatives
from capp.simulation.machining import Machining
from capp.stock.workpiece import solid_pieces
from capp.strategies.finishes import Finish
from capp.strategies.holes.items import Drilling

# These are the finishing cut of a sequence under another name.
_COUNTS_AS = {"face": "finish_mill", "rest_mill": "finish_mill", "engrave": "finish_mill", "face_turn": "finish_turn"}
_LOOSE_VOLUME = 5.0

OnFaces = dict[int, list[tuple[Setup, Operation]]]


def shortfalls(machining: Machining, setups: Sequence[Setup], finishes: list[Finish], brief: Brief) -> tuple[str, ...]:
    on_faces: OnFaces = defaultdict(list)
    for setup in setups:
        for operation in setup.operations:
            for face in operation.faces:
                on_faces[face].append((setup, operation))
    found = (
        *brief.lost_requirements,
        *_on_faces(finishes, on_faces, brief),
        *_on_holes(machining, on_faces, brief),
        *_on_raw_stock(on_faces, brief),
        *_across_setups(on_faces, brief),
        *_broken_choices(setups, brief),
        *_loose_pieces(setups),
        *_without_fixture(machining),
    )
    return tuple(dict.fromkeys(found))


def _subject(faces: Sequence[int], demands: Sequence[str], brief: Brief) -> str:
    texts = [requirement.text for requirement in brief.requirements.stated if requirement.id in demands]
    return f"{' and '.join(texts) or brief.requirements.general_class} on {brief.feature_of_face[faces[0]].id}"


def _undone(subject: str, found: Alternatives, steps: Sequence[str], done: set[str]) -> Iterator[str]:
    if not found.sequences:
        reasons = "; ".join(dict.fromkeys(f"{one.name}: {one.reason}" for one in found.rejected[:3]))
        yield f"{subject}: the shop has no process for it ({reasons})"
    elif missing := [step for step in steps if step not in done]:
        yield f"{subject}: no setup was found in which to {missing[0].replace('_', ' ')}"


def _on_faces(finishes: list[Finish], on_faces: OnFaces, brief: Brief) -> Iterator[str]:
    for finish in finishes:
        subject = _subject(finish.faces, finish.quality.requirements, brief)
        operations = [operation for face in finish.faces for _, operation in on_faces[face]]
        steps = finish.sequence.steps if finish.sequence else ()
        special = [
            step.process for step in steps if step in finish.steps_elsewhere or step.process.startswith("thread")
        ]
        yield from _undone(subject, finish.alternatives, special, {operation.process for operation in operations})
        if finish.sequence and not special:
            # A drill leaves its allowance on the wall, and none on the floor.
            last = (op for op in operations if op.volume and (op.holes or not op.allowance))
            finishing = {_COUNTS_AS.get(op.process, op.process) for op in last}
            for name in sorted(finishing - {step.process for step in steps}):
                yield from _too_coarse(subject, name, finish, brief)


def _too_coarse(subject: str, name: str, finish: Finish, brief: Brief) -> Iterator[str]:
    """The geometry may have called for another process than the one that was costed."""
    process, facts = brief.rules.process(name), brief.rules.facts(finish.target, brief.material)[0]
    grade, ra = process.grade.number(facts), process.ra.number(facts)
    if grade > finish.quality.grade or ra > (finish.quality.ra or ra):
        yield f"{subject}: its shape calls for {process.label}, which holds only IT{grade:g} and Ra {ra:g}"


def _on_holes(machining: Machining, on_faces: OnFaces, brief: Brief) -> Iterator[str]:
    drillings = (method.how for method in machining.made.values() if isinstance(method.how, Drilling))
    drilling_of = {hole: drilling for drilling in drillings for hole, _ in drilling.entries}
    for hole in machining.workpiece.removal.holes:
        if demands := quality_of(hole.faces, brief.requirements, hole.diameter).requirements:
            subject = _subject(hole.faces, demands, brief)
            if drilling := drilling_of.get(hole):
                found = alternatives(drilling.target, brief.shop, brief.material, brief.rules)
                done = {operation.process for face in hole.faces for _, operation in on_faces[face]}
                yield from _undone(subject, found, [drilling.sequence.steps[-1].process], done)
            else:
                yield f"{subject}: no setup was found in which to make the hole"


def _on_raw_stock(on_faces: OnFaces, brief: Brief) -> Iterator[str]:
    """A supplied blank may be finished where it is not cut; sawn stock is not, and neither has a thread."""
    for requirement in brief.requirements.stated if brief.blank else ():
        raw = requirement.kind == "thread" or (brief.blank is not None and brief.blank.kind != "supplied")
        if raw and requirement.faces and not any(on_faces[face] for face in requirement.faces):
            yield f"{_subject(requirement.faces, [requirement.id], brief)}: the blank has no stock there to cut"


def _across_setups(on_faces: OnFaces, brief: Brief) -> Iterator[str]:
    for requirement, faces in brief.ties:
        finishing = ([setup.id for setup, op in on_faces[face] if op.volume and not op.allowance] for face in faces)
        if len(used := sorted({names[-1] for names in finishing if names}, key=int)) > 1:
            yield f"{requirement.text}: it needs a single setup, but is finished in setups {', '.join(used)}"


def _loose_pieces(setups: Sequence[Setup]) -> Iterator[str]:
    for setup, following in zip(setups, setups[1:], strict=False):
        for piece in solid_pieces(following.incoming)[1:2]:
            if piece.volume > _LOOSE_VOLUME:
                yield f"A piece of {piece.volume:.0f} mm³ comes loose in setup {setup.id}, and must be held or cut up"


def _without_fixture(machining: Machining) -> Iterator[str]:
    a_face_is_left = any(item.worth is None for item, *_ in machining.failures)
    failed = {mount for _, _, mount, _ in machining.failures}
    for mount in dict.fromkeys(one.mount for one in machining.unheld if a_face_is_left or one.mount in failed):
        yield f"No fixture of the shop holds the part with its {side_name(mount)} side up; it needs a special fixture"


def _broken_choices(setups: Sequence[Setup], brief: Brief) -> Iterator[str]:
    steps = [(setup, operation) for setup in setups for operation in setup.operations]
    places: dict[str, list[int]] = defaultdict(list)
    for place, (_, operation) in enumerate(steps):
        for feature in operation.features:
            places[feature].append(place)
    for choice in brief.choices.restrictions:
        # A tool or process that is pinned for the whole part is used where it can be.
        is_optional = choice.pinned and choice.resource not in ("direction", "machine")
        for feature in choice.features or (() if is_optional else places):
            own = [steps[place] for place in places.get(feature, ())]
            if choice.pinned and not choice.features:
                own = [(setup, operation) for setup, operation in own if setup.machine.kind in ("mill", "lathe")]
            if own and not _is_kept(choice, own):
                yield f"{choice.name}: {feature} could not be made that way"
    for grouping in brief.choices.groupings:
        last = [steps[places[feature][-1]][0].id for feature in grouping.features if places.get(feature)]
        if len(set(last)) != (min(len(last), 1) if grouping.together else len(last)):
            yield f"{grouping.name}: the features are finished in setups {', '.join(last)}"
    for order in (*brief.choices.added_precedences, *brief.choices.predecessors):
        earlier, later = (
            [place for feature in side for place in places.get(feature, ())] for side in (order.before, order.after)
        )
        # The two may be roughed together, but the later gets no operation of its own until the earlier is finished.
        if earlier and later and max(earlier) > min(set(later) - set(earlier), default=max(later)):
            yield f"{order.name}: the plan does not keep that order; its tree says why"


def _is_kept(choice: Restriction, steps: list[tuple[Setup, Operation]]) -> bool:
    """Roughing around a feature may touch it from anywhere; what finishes it is what counts."""
    finishing = [(setup, op) for setup, op in steps if not op.allowance] or steps
    if choice.resource == "direction":
        return all(choice.allows_direction(op.direction) for _, op in finishing)
    if choice.resource in ("process", "tool"):
        return choice.allows(op.process if choice.resource == "process" else op.tool.id for _, op in steps)
    used = (setup.machine if choice.resource == "machine" else setup.hold.fixture for setup, _ in finishing)
    return choice.allows(name for resource in used for name in (resource.id, resource.kind))
