"""Between a task in the queue and the order for a worker.

A task's `request` has `variants`, each with the ids of its `sources`, its `settings` and a `name`, and the further
`arguments` of the worker's function.
"""

from __future__ import annotations

import json

from sqlalchemy.orm import Session

from capp.errors import CappError
from capp.files.digests import digest, installation_digest
from capp.server.work.orders import Order
from capp.server.work.variants import Variant
from capp.store import queue
from capp.store.blobs import Packed
from capp.store.parts import JOB_FILE
from capp.store.plain_files import Layout, filled, plan_layout, under
from capp.store.queue import Claim
from capp.store.sources import Sources
from capp.store.tables import Json, Task
from capp.store.versions import Draft, commit

_FUNCTIONS = {
    "plan": "planning.plan",
    queue.CAM_FILES: "planning.plan",
    "comparison": "studies.comparison",
    "suggestions": "studies.suggestions",
}


def variant_request(sources: Sources, settings: Json, name: str = "") -> Json:
    return {"sources": sources.ids, "settings": settings | {"shop": sources.shop.item.name}, "name": name}


def sources_of(session: Session, task: Task) -> Sources:
    return Sources.with_ids(session, task.request["variants"][0]["sources"])


def settings_of(task: Task) -> Json:
    return task.request["variants"][0]["settings"]


def order_for(session: Session, task: Task) -> Order:
    layout, variants = _laid_out(session, task)
    arguments = {"variants": variants, **task.request["arguments"]}
    function = "assemblies.plan" if task.kind == "plan" and variants[0].is_assembly else _FUNCTIONS[task.kind]
    return Order(function, variants[0].facts["file"], dict(filled(session, layout)), arguments)


def known_result(session: Session, task: Task) -> tuple[Json, Packed] | None:
    """That of an earlier task with the same input. So undoing a change plans nothing."""
    same = queue.done_with(session, _fingerprint(session, task))
    return (same.result, Packed(same.files)) if same else None


def store_result(session: Session, claim: Claim, result: Json, files: Packed) -> bool:
    """False if the task has been cancelled, or given to another worker."""
    if not (task := _finished(session, claim, result, files)):
        return False
    if task.kind == queue.CAM_FILES:
        cam_files, task = task, queue.task_with_id(session, task.before_id or 0)
        # After a lost worker, the part has been planned a second time for these files.
        if cam_files.result != task.result:
            raise CappError("this version of capp plans the part differently")
        task.files = files.digests
    task.fingerprint = _fingerprint(session, task)
    return True


def store_report(session: Session, claim: Claim, result: Json, files: Packed) -> Claim | None:
    """Ends a plan whose files for CAM are still to come, and gives the claim to their task."""
    task = _finished(session, claim, result, files)
    return queue.begin_cam_files(session, task) if task else None


def _finished(session: Session, claim: Claim, result: Json, files: Packed) -> Task | None:
    """A change of the job is tentative until here: it is committed with its plan, or not at all."""
    stored = {key: value for key, value in result.items() if key != "job"}
    if not queue.finish(session, claim, stored, files):
        return None
    task = queue.task_with_id(session, claim.task)
    if "job_change" in task.request["arguments"]:
        old, text = sources_of(session, task).job, Packed.of({JOB_FILE: result["job"].encode()})
        packed = Packed(old.files | text.digests, text.blobs)
        new = commit(
            session, Draft("job", old.item.name, old.number, packed, old.facts, task.request["note"]), task.author
        )
        variant = task.request["variants"][0]
        ids = [new.id if each == old.id else each for each in variant["sources"]]
        task.request = task.request | {"variants": [variant | {"sources": ids}], "arguments": {}}
    return task


def _laid_out(session: Session, task: Task) -> tuple[Layout, list[Variant]]:
    layout: Layout = {}
    variants, stated = [], task.request["variants"]
    for number, variant in enumerate(stated, 1):
        sources, folder = Sources.with_ids(session, variant["sources"]), str(number) if len(stated) > 1 else "."
        layout |= under(folder, plan_layout(sources))
        variants.append(Variant(sources.part.facts, variant["settings"], folder, variant["name"]))
    return layout, variants


def _fingerprint(session: Session, task: Task) -> str:
    layout, variants = _laid_out(session, task)
    stated = json.dumps([[vars(variant) for variant in variants], task.request["arguments"]], sort_keys=True)
    return digest(installation_digest(), task.kind, sorted(layout.items()), stated)
