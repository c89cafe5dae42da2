"""Asking for plans, for changes of them, and for comparisons and suggestions. Each becomes a task in the queue."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from sqlalchemy.orm import Session

from capp.design.text.rewriting import flow
from capp.errors import InputError
from capp.files.documents import parse_yaml, plain_key
from capp.server.schemas import Additions, JobEntries, JobRemovals, PlanChange, PlanSettings, Side
from capp.server.tasks import settings_of, sources_of, variant_request
from capp.store import queue
from capp.store.errors import Conflict
from capp.store.parts import JOB_FILE, newest_plan, part_with_id
from capp.store.sources import Sources
from capp.store.tables import Json, Task, Version
from capp.store.versions import check_base, restore, text_of, version_of

_NOTE_LENGTH = 300
_LISTS = ("requirements", "choices", "ignore_callouts")
_ONLY_FOR_PARTS, _ONLY_FOR_ASSEMBLIES = ("blank", "tap_likely"), ("make", "buy")


def plan_part(session: Session, task: Task, part_id: int, settings: PlanSettings) -> Task:
    """In each function here, `task` has its author and its request key, and gets the rest."""
    revision = version_of(session, part_with_id(session, part_id))
    return _queued(
        session, task, "plan", [(Sources.current(session, revision, settings.shop), settings.model_dump(), "")]
    )


def plan_again(session: Session, task: Task, before: Task, change: PlanChange) -> Task:
    """With the newest of everything, and the settings of the plan `before` where no others are given."""
    old, old_settings = sources_of(session, _done(before)), settings_of(before)
    settings = old_settings | change.model_dump(include=set(PlanSettings.model_fields), exclude_unset=True)
    sources = Sources.current(session, version_of(session, old.part.item), settings["shop"])
    add, remove = _additions(change.add), change.remove
    arguments, note = {}, ""
    if any((*add.values(), *remove.model_dump().values())):
        if old.part.facts["form"] == "assembly":
            raise InputError("an assembly takes no job; its connections give its parts their threads and fits")
        # The change speaks of that plan's features and entries.
        for version in (old.part, old.job):
            check_base(session, version.item, version.number)
        entries = job_entries(session, old.job)
        remove = remove.model_copy(update={"requirements": sorted({*remove.requirements, *_overruled(entries, add)})})
        arguments = {"job_change": {"add": add, "remove": remove.model_dump()}}
        note = _note(add, _removed(entries, remove))
    is_changed = arguments or settings != old_settings or (sources.part, sources.job) != (old.part, old.job)
    task.before_id, task.undo_id = before.id, before.id if is_changed else before.undo_id
    return _queued(session, task, "plan", [(sources, settings, "")], arguments, note)


def undo(session: Session, task: Task, plan: Task) -> Task:
    """Nothing is overwritten: the earlier revision and job are committed again, as the newest."""
    if _done(plan).undo_id is None:
        raise InputError(f"plan {plan.id} has no change to undo")
    target = queue.task_with_id(session, plan.undo_id or 0)
    now, earlier = sources_of(session, plan), sources_of(session, target)
    for current, wanted in ((now.part, earlier.part), (now.job, earlier.job)):
        check_base(session, current.item, current.number)
        is_same = (current.files, current.facts) == (wanted.files, wanted.facts) and (
            current.item.kind == "job" or now.types == earlier.types
        )
        if not is_same:
            restore(session, wanted, current.number, task.author)
    sources = Sources.current(session, version_of(session, now.part.item), settings_of(target)["shop"])
    task.before_id, task.undo_id = plan.id, target.undo_id
    return _queued(session, task, "plan", [(sources, settings_of(target), "")], note=f"Back to plan {target.id}")


def compare(session: Session, task: Task, sides: tuple[Side, Side]) -> Task:
    found = [_side(session, side) for side in sides]
    if found[0][:2] == found[1][:2]:
        raise InputError("the two are the same; choose two that differ")
    return _queued(
        session, task, "comparison", [each[:3] for each in found], {"stored_costs": [each[3] for each in found]}
    )


def suggest(session: Session, task: Task, plan: Task, trials: int) -> Task:
    """For the part's newest revision, with the plan's settings."""
    revision = version_of(session, part_with_id(session, _done(plan).part_id))
    sources = Sources.current(session, revision, settings_of(plan)["shop"])
    if sources.part.facts["form"] == "assembly":
        raise InputError("suggestions are for one part; upload the part by itself")
    task.before_id = plan.id
    return _queued(session, task, "suggestions", [(sources, settings_of(plan), "")], {"trials": trials})


def job_entries(session: Session, job: Version) -> Json:
    """Its `requirements`, `choices`, `ignore_callouts` and `datums`."""
    return _entries(parse_yaml(text_of(session, job, JOB_FILE), Path(JOB_FILE)).data)


def _side(session: Session, side: Side) -> tuple[Sources, Json, str, float | None]:
    """A revision is planned with the part's job, and with the settings of its last plan."""
    if side.plan:
        plan = _done(queue.task_with_id(session, side.plan, "plan"))
        sources = sources_of(session, plan)
        name = f"{sources.part.item.name}, plan {plan.id}"
        return sources, settings_of(plan), name, plan.result["totals"]["cost_per_piece"]
    revision = version_of(session, part := part_with_id(session, side.part or 0), side.revision)
    last = newest_plan(session, part, "done")
    settings = settings_of(last) if last else PlanSettings().model_dump()
    return (
        Sources.current(session, revision, settings["shop"]),
        settings,
        f"{part.name}, revision {revision.number}",
        None,
    )


def _queued(
    session: Session,
    task: Task,
    kind: str,
    variants: list[tuple[Sources, Json, str]],
    arguments: Json | None = None,
    note: str = "",
) -> Task:
    for sources, settings, _ in variants:
        is_assembly = sources.part.facts["form"] == "assembly"
        if wrong := [key for key in (_ONLY_FOR_PARTS if is_assembly else _ONLY_FOR_ASSEMBLIES) if settings[key]]:
            raise InputError(f"the setting `{wrong[0]}` is not for {'an assembly' if is_assembly else 'a single part'}")
    task.kind, task.part_id = kind, variants[0][0].part.item_id
    task.request = {
        "variants": [variant_request(*each) for each in variants],
        "arguments": arguments or {},
        "note": note,
    }
    return queue.submit(session, task)


def _done(plan: Task) -> Task:
    if plan.state != "done":
        raise Conflict(f"plan {plan.id} is {plan.state}, not done")
    return plan


def _additions(add: Additions | list[Additions]) -> Json:
    merged: Json = JobEntries().model_dump()
    for each in add if isinstance(add, list) else [add]:
        try:
            stated = JobEntries(**_entries(parse_yaml(each, Path("add")).data)) if isinstance(each, str) else each
        except ValidationError:
            raise InputError("`add` takes requirements, choices and datums, written as in a job file") from None
        merged |= {key: merged[key] + getattr(stated, key) for key in _LISTS}
        merged["datums"] |= stated.datums
    return merged


def _entries(job: Mapping[str, Any]) -> Json:
    stated = {plain_key(key): value for key, value in job.items() if value is not None}
    lists = {key: stated.get(key, []) for key in _LISTS}
    return {key: each if isinstance(each, list) else [each] for key, each in lists.items()} | {
        "datums": stated.get("datums", {})
    }


def _overruled(job: Json, add: Json) -> list[int]:
    """The requirements that stand for a callout of the drawing which is now placed anew, or ignored."""
    callouts = [*add["ignore_callouts"], *(entry["callout"] for entry in add["requirements"] if "callout" in entry)]
    return [place for place, entry in enumerate(job["requirements"]) if entry.get("callout") in callouts]


def _removed(job: Json, remove: JobRemovals) -> Json:
    try:
        lists = {key: [job[key][index] for index in getattr(remove, key)] for key in _LISTS}
        return lists | {"datums": {letter: job["datums"][letter] for letter in remove.datums}}
    except LookupError:
        raise InputError("`remove` names an entry that the job does not have") from None


def _note(added: Json, removed: Json) -> str:
    changes = (("Added to the job", in_words(added)), ("Removed from the job", in_words(removed)))
    note = ". ".join(f"{verb}: {'; '.join(entries)}" for verb, entries in changes if entries)
    return note if len(note) <= _NOTE_LENGTH else f"{note[:_NOTE_LENGTH]}…"


def in_words(entries: Json) -> list[str]:
    """One line for each, in the order of `job_entries`, such as "H1: fit H7 on its diameter"."""

    def words(value: Any) -> str:
        if isinstance(value, dict):
            told = ", ".join(f"{key.replace('_', ' ')} {words(inner)}" for key, inner in value.items() if key != "of")
            return f"{told} on its {value['of']}" if "of" in value else told
        return (
            ", ".join(map(words, value))
            if isinstance(value, list)
            else value
            if isinstance(value, str)
            else flow(value)
        )

    return (
        [
            (f"{words(entry['select'])}: " if "select" in entry else "")
            + words({k: v for k, v in entry.items() if k != "select"})
            for entry in (*entries["requirements"], *entries["choices"])
        ]
        + [f"ignore the callout {callout}" for callout in entries["ignore_callouts"]]
        + [f"datum {letter}: {words(select)}" for letter, select in entries["datums"].items()]
    )
