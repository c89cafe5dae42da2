"""New parts, revisions, edits and jobs. Each is checked in a worker, and then committed whole or not at all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy.orm import Session

from capp.errors import InputError
from capp.files.endings import is_yaml
from capp.server.services import Services
from capp.server.work.orders import Order
from capp.server.work.variants import Variant
from capp.store import blobs
from capp.store.blobs import Files, Packed
from capp.store.errors import Conflict, Refused
from capp.store.feature_types import library_for
from capp.store.filing import archive
from capp.store.parts import EMPTY_JOB, JOB_FILE, free_name, job_of, newest_plan, part_with_id
from capp.store.plain_files import JOB, PART, Layout, filled, library_layout, plan_layout, under
from capp.store.references import confined_job, yaml_text
from capp.store.sources import DEFAULT_SHOP, Sources, rules_of
from capp.store.tables import Item, Json, Version
from capp.store.versions import Draft, check_base, commit, find_item, item_named, newest, pins_of, version_of

_BEFORE = "before"
_NAMING_TRIES = 50


@dataclass(frozen=True)
class Upload:
    """`file` is the model's name among the `files`, and `drawing` that of its drawing."""

    files: Files = field(default_factory=dict)
    file: str | None = None
    drawing: str | None = None
    solid: int | None = None
    note: str = ""


@dataclass(frozen=True)
class Revising:
    """How a revision comes about. `changes` are made to a part file in the `view`."""

    base: int
    view: str = "design"
    changes: Sequence[Json] = ()
    newest_types: bool = False
    keep_drawing: bool = True
    allow_partial: bool = False


def add_part(
    services: Services, author: str, upload: Upload, name: str, job: bytes | None, shop: str | None
) -> Version:
    """Without a `name`, it is called after its file, or as an assembly file says."""
    assert upload.file
    with services.database.reading() as session:
        if name and (known := find_item(session, "part", name)):
            check_base(session, known, 0)
        job_files, job_facts = _job_files(session, job or EMPTY_JOB, upload.files)
        chosen, types = newest(session, "shop", shop or job_facts["shop"] or DEFAULT_SHOP), library_for(session, None)
        own = _own_files(upload, job_files)
        layout = library_layout(chosen, rules_of(session, chosen), types) | under(PART, own) | under(JOB, job_files)
        files = dict(filled(session, layout))
    variant = Variant({"file": upload.file, "drawing": upload.drawing, "solid": upload.solid})
    draft, _ = _checked(services, Order("part_checks.check_part", upload.file, files, {"variant": variant}), own, types)
    if job:
        job_files |= _checked_job(services, files, Variant(draft.facts))
    for tries_left in reversed(range(1 if name else _NAMING_TRIES)):
        try:
            with services.database.writing() as session:
                chosen_name = name or free_name(session, draft.facts.get("title") or Path(upload.file).stem)
                revision = commit(session, replace(draft, name=chosen_name, note=upload.note), author)
                commit(session, Draft("job", str(revision.item_id), 0, Packed.of(job_files), job_facts), author)
                break
        except Conflict:  # Another upload has taken the name just now.
            if not tries_left:
                raise
    return revision


def revise_part(
    services: Services, author: str, part_id: int, upload: Upload, how: Revising
) -> tuple[Version, list[str]]:
    """The new revision and what its edit changed. If nothing differs, it is the revision that was there."""
    with services.database.reading() as session:
        check_base(session, part := part_with_id(session, part_id), how.base)
        head = version_of(session, part)
        sources, settings = _as_last_planned(session, head)
        types = library_for(session, None if how.newest_types else head)
        facts, own = _carried_over(session, head, upload, how.keep_drawing)
        layout: Layout = (
            library_layout(sources.shop, sources.rules, types) | under(PART, own) | under(JOB, sources.job.files)
        )
        arguments = {"variant": Variant(facts, settings), "view": how.view, "changes": how.changes}
        if how.changes and head.facts["form"] != "part_file":
            raise InputError("only a part file has parameters to edit; upload a new revision of a CAD file")
        if is_yaml(Path(facts["file"])) and not how.allow_partial:
            layout |= under(_BEFORE, plan_layout(sources))
            arguments["before"] = Variant(head.facts, settings, _BEFORE)
        order = Order("part_checks.check_part", facts["file"], dict(filled(session, layout)), arguments)
        old_state = head.files, head.facts.get("solid"), {pinned.id for pinned in pins_of(session, head)}
    draft, told = _checked(services, order, own, types)
    if (draft.files.digests, facts["solid"], set(draft.pins)) == old_state:
        return head, []
    with services.database.writing() as session:
        note = upload.note or "; ".join(told) or "The newest feature types" * how.newest_types
        # It may have been renamed during the checks. A part that is worked on again leaves the archive.
        archive(session, part := part_with_id(session, part_id), False, author)
        return commit(session, replace(draft, name=part.name, base=how.base, note=note), author), told


def replace_job(services: Services, author: str, part_id: int, base: int, job: bytes, upload: Upload) -> Version:
    with services.database.reading() as session:
        part = part_with_id(session, part_id)
        check_base(session, job_of(session, part), base)
        sources, _ = _as_last_planned(session, version_of(session, part))
        stored = blobs.contents(session, sources.part.files | sources.job.files)
        job_files, facts = _job_files(session, job, stored | dict(upload.files))
        if facts["shop"]:
            sources = Sources.current(session, sources.part, facts["shop"])
        files = dict(filled(session, plan_layout(sources) | under(JOB, job_files)))
    packed = Packed.of(job_files | _checked_job(services, files, Variant(sources.part.facts)))
    if packed.digests == sources.job.files:
        return sources.job
    with services.database.writing() as session:
        return commit(session, Draft("job", str(part_id), base, packed, facts, upload.note), author)


def _as_last_planned(session: Session, revision: Version) -> tuple[Sources, Json]:
    part: Item = revision.item
    plan = newest_plan(session, part, "done")
    settings = plan.request["variants"][0]["settings"] if plan else {}
    return Sources.current(session, revision, settings.get("shop")), settings


def _own_files(upload: Upload, job_files: Files) -> dict[str, bytes]:
    """Without those that came for the job."""
    named = (upload.file, upload.drawing)
    return {name: content for name, content in upload.files.items() if name in named or name not in job_files}


def _carried_over(session: Session, head: Version, upload: Upload, keep_drawing: bool) -> tuple[Json, dict[str, bytes]]:
    """What is not uploaded again stays."""
    old = head.facts
    drawing = upload.drawing or (old["drawing"] if keep_drawing else None)
    facts = {"file": upload.file or old["file"], "drawing": drawing, "solid": upload.solid or old["solid"]}
    gone = {old[key] for key in ("file", "drawing") if old[key] != facts[key]}
    kept = {name: digest for name, digest in head.files.items() if name not in gone and name not in upload.files}
    return facts, blobs.contents(session, kept) | dict(upload.files)


def _checked(services: Services, order: Order, own: Files, types: Sequence[Version]) -> tuple[Draft, list[str]]:
    outcome = services.check(order)
    found, variant = outcome.result, order.arguments["variant"]
    if "refusals" in found:
        raise Refused(found["refusals"], found.get("can_override", False))
    edited = {order.subject: found["text"].encode()} if found.get("changes") else {}
    files, picture = Packed.of({**own, **edited}), Packed.of(outcome.files)
    facts = variant.facts | found["facts"] | {"picture": next(iter(picture.digests.values()), None)}
    pins = [version for version in types if version.item.name in found.get("types", ())]
    words = [*own, facts.get("material") or "", *(version.item.name for version in pins)]
    packed = Packed(files.digests, files.blobs | picture.blobs)
    draft = Draft(
        "part", "", 0, packed, facts, terms=[("word", word) for word in words], pins=[each.id for each in pins]
    )
    return draft, found.get("changes", [])


def _job_files(session: Session, job: bytes, beside: Files) -> tuple[dict[str, bytes], Json]:
    names = beside.keys() - {JOB_FILE}
    text, shop, needed = confined_job(
        yaml_text(job, JOB_FILE), names, lambda name: bool(find_item(session, "shop", name))
    )
    facts = {"shop": item_named(session, "shop", shop).name if shop else None}
    return {JOB_FILE: text.encode(), **{name: beside[name] for name in needed}}, facts


def _checked_job(services: Services, files: Files, variant: Variant) -> dict[str, bytes]:
    if variant.is_assembly:
        raise InputError("an assembly takes no job file; its connections give its parts their threads and fits")
    outcome = services.check(Order("part_checks.check_job", JOB_FILE, files, {"variant": variant}))
    return {JOB_FILE: outcome.result["text"].encode()}
