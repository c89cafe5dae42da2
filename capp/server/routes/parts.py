"""Parts, their revisions and their jobs."""

from typing import Annotated, Any

from fastapi import File, Form, Query, Response, UploadFile
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from capp.server.access import Asker, Number, Server, needs, router
from capp.server.answers import PlanState, Stored
from capp.server.changes import parts as changes
from capp.server.changes.parts import Revising, Upload
from capp.server.changes.plans import in_words, job_entries
from capp.server.routes.files import BaseField, NoteField, OtherFiles, VersionQuery, name_of, received, zipped
from capp.server.schemas import PartEdit, PartFiling
from capp.store import blobs, filing
from capp.store.errors import NotFound
from capp.store.parts import JOB_FILE, count_archived, job_of, newest_plan, part_with_id, search_parts, tasks_of
from capp.store.plain_files import filled, version_layout
from capp.store.tables import MAX_ID, Task, Version
from capp.store.versions import MAX_NAME, difference, history, pins_of, text_of, time_text, version_of

routes = router("Parts")
_PLANS_LISTED = 100

Drawing = Annotated[UploadFile | None, File(description="The part's drawing, as PDF.")]
Solid = Annotated[int | None, Form(ge=1, le=MAX_ID, description="Take this one part of a file with several.")]


class Revision(Stored):
    id: int = Field(description="The part's.")
    facts: dict[str, Any] = Field(description="Its `form`, `file`, `drawing` and `size`; of a part file, both `views`.")
    types: list[Stored] = Field(description="The feature types that it pins.")
    changes: list[str] = Field([], description="After an edit: what it changed.")


class ListedPart(Stored):
    id: int
    form: str
    archived: bool
    size: list[float] | None
    plan: PlanState | None = Field(description="The last plan that was done.")
    pending: PlanState | None = Field(description="A later plan that is not done, or has failed.")


class PartList(BaseModel):
    total: int
    archived: int = Field(description="How many parts are in the archive.")
    parts: list[ListedPart]


class Filed(BaseModel):
    author: str
    time: str
    note: str


class Part(ListedPart):
    revisions: list[Stored]
    jobs: list[Stored]
    filings: list[Filed] = Field(description="When it was renamed or archived, the last first.")
    suggestions: int | None = Field(description="The task that last searched for suggestions.")
    plans: list[PlanState] = Field(description=f"The last {_PLANS_LISTED}.")


class Job(Stored):
    text: str
    entries: list[dict[str, Any]] = Field(description="Each with its `section`, its `place` there and its `words`.")
    difference: str = Field(description="From the version before.")


@routes.get("/api/parts", **needs("viewer"))
def list_parts(
    server: Server,
    search: Annotated[str, Query(max_length=200, description="Words of its name, files, material or types.")] = "",
    name: Annotated[str, Query(max_length=MAX_NAME, description="Only the part that has or had this name.")] = "",
    archived: Annotated[bool, Query(description="Search the archive instead.")] = False,
    offset: Annotated[int, Query(ge=0, le=MAX_ID)] = 0,
    limit: Annotated[int, Query(ge=1, le=200)] = 48,
) -> PartList:
    """The parts, the last changed first."""
    with server.database.reading() as session:
        if name:
            found = [version_of(session, item)] if (item := filing.part_known_as(session, name)) else []
            total = len(found)
        else:
            found, total = search_parts(session, search, offset, limit, archived)
        listed = [ListedPart.of(each, **_listed(session, each)) for each in found]
        return PartList(total=total, archived=count_archived(session), parts=listed)


@routes.post("/api/parts", **needs("designer"))
def add_part(
    server: Server,
    user: Asker,
    file: Annotated[UploadFile, File(description="A CAD file, a part file or an assembly file.")],
    drawing: Drawing = None,
    job: Annotated[UploadFile | None, File(description="Its job file.")] = None,
    others: OtherFiles = None,
    name: Annotated[str, Form(max_length=MAX_NAME, description="By default, after the file.")] = "",
    shop: Annotated[str | None, Form(max_length=MAX_NAME, description="The stored shop to check it in.")] = None,
    solid: Solid = None,
    note: NoteField = "",
) -> Revision:
    """Checks a new part and stores it."""
    upload, stated = _upload(file, drawing, others, solid, note), job.file.read() if job else None
    return _revision(server, changes.add_part(server, user.name, upload, name.strip(), stated, shop))


@routes.get("/api/parts/{part}", **needs("viewer"))
def read_part(server: Server, part: Number) -> Part:
    """A part with its revisions, the versions of its job, and its plans."""
    with server.database.reading() as session:
        head = version_of(session, item := part_with_id(session, part))
        return Part.of(
            head,
            **_listed(session, head),
            revisions=list(map(Stored.of, history(session, item))),
            suggestions=session.scalar(tasks_of(item, "suggestions").with_only_columns(Task.id).limit(1)),
            jobs=list(map(Stored.of, history(session, job_of(session, item)))),
            filings=[
                Filed(author=each.author, time=time_text(each.created), note=each.note)
                for each in filing.filings_of(session, item)
            ],
            plans=[
                PlanState.of(session, plan)
                for plan in session.scalars(tasks_of(item, "plan").limit(_PLANS_LISTED)).all()
            ],
        )


@routes.patch("/api/parts/{part}", **needs("designer"))
def file_part(server: Server, user: Asker, part: Number, change: PartFiling) -> Part:
    """Renames it, archives it or takes it out of the archive. Its revisions and plans stay as they are."""
    with server.database.writing() as session:
        item = part_with_id(session, part)
        if change.name is not None:
            filing.rename(session, item, change.name, user.name)
        if change.archived is not None:
            filing.archive(session, item, change.archived, user.name)
    return read_part(server, part)


@routes.post("/api/parts/{part}/revisions", **needs("designer"))
def add_revision(
    server: Server,
    user: Asker,
    part: Number,
    base: BaseField,
    file: Annotated[UploadFile | None, File(description="The model; it stays if not given.")] = None,
    drawing: Drawing = None,
    others: OtherFiles = None,
    solid: Solid = None,
    keep_drawing: Annotated[
        bool, Form(description="Whether the earlier drawing stays, if no new one is given.")
    ] = True,
    allow_partial: Annotated[bool, Form(description="Store a part file even if the shop can make less of it.")] = False,
    note: NoteField = "",
) -> Revision:
    """Checks a new revision and stores it. The part keeps its job."""
    upload = _upload(file, drawing, others, solid, note)
    how = Revising(base, keep_drawing=keep_drawing, allow_partial=allow_partial)
    return _revision(server, *changes.revise_part(server, user.name, part, upload, how))


@routes.post("/api/parts/{part}/edits", **needs("designer"))
def edit_part(server: Server, user: Asker, part: Number, edit: PartEdit) -> Revision:
    """Changes sizes of a part file in the design or the manufacturing view, and stores that as a new revision."""
    sizes = [change.model_dump() for change in edit.changes]
    how = Revising(edit.base, edit.view, sizes, edit.newest_types, allow_partial=edit.allow_partial)
    return _revision(server, *changes.revise_part(server, user.name, part, Upload(note=edit.note), how))


@routes.get("/api/parts/{part}/revisions/{number}", **needs("viewer"))
def read_revision(server: Server, part: Number, number: Number) -> Revision:
    """A revision, with what its checks found."""
    with server.database.reading() as session:
        return _described(session, version_of(session, part_with_id(session, part), number))


@routes.get("/api/parts/{part}/revisions/{number}/difference", **needs("viewer"))
def read_difference(server: Server, part: Number, number: Number, since: VersionQuery = None) -> dict[str, str]:
    """How its files differ from those of the revision `since`, which is the one before if not given."""
    with server.database.reading() as session:
        item = part_with_id(session, part)
        old, new = (version_of(session, item, each) for each in (since or max(number - 1, 1), number))
        return {"difference": difference(session, old, new)}


@routes.get("/api/parts/{part}/revisions/{number}/picture.png", response_class=Response, **needs("viewer"))
def read_picture(server: Server, part: Number, number: Number) -> Response:
    """A small picture of it."""
    with server.database.reading() as session:
        if not (digest := version_of(session, part_with_id(session, part), number).facts["picture"]):
            raise NotFound("this revision has no picture")
        headers = {"Cache-Control": "private, max-age=600"}
        return Response(blobs.content(session, digest), media_type="image/png", headers=headers)


@routes.get("/api/parts/{part}/revisions/{number}/files.zip", response_class=Response, **needs("viewer"))
def download_revision(server: Server, part: Number, number: Number) -> Response:
    """Its files, with the feature types that it pins."""
    with server.database.reading() as session:
        revision = version_of(session, part_with_id(session, part), number)
        return zipped(f"{revision.item.name} revision {number}", filled(session, version_layout(session, revision)))


@routes.get("/api/parts/{part}/job", **needs("viewer"))
def read_job(server: Server, part: Number, version: VersionQuery = None) -> Job:
    """The part's job."""
    with server.database.reading() as session:
        item = job_of(session, part_with_id(session, part))
        job = version_of(session, item, version)
        entries = job_entries(session, job)
        places = [
            (key, place) for key, each in entries.items() for place in (each if key == "datums" else range(len(each)))
        ]
        return Job.of(
            job,
            text=text_of(session, job, JOB_FILE),
            entries=[
                {"section": section, "place": place, "words": words}
                for (section, place), words in zip(places, in_words(entries), strict=True)
            ],
            difference=difference(session, version_of(session, item, max(job.number - 1, 1)), job),
        )


@routes.get("/api/parts/{part}/job/files.zip", response_class=Response, **needs("viewer"))
def download_job(server: Server, part: Number, version: VersionQuery = None) -> Response:
    """The job file, with the files that it names."""
    with server.database.reading() as session:
        job = version_of(session, job_of(session, item := part_with_id(session, part)), version)
        return zipped(f"{item.name} job {job.number}", filled(session, job.files))


@routes.post("/api/parts/{part}/job", **needs("designer"))
def replace_job(
    server: Server,
    user: Asker,
    part: Number,
    base: BaseField,
    file: Annotated[UploadFile, File(description="The job file.")],
    others: OtherFiles = None,
    note: NoteField = "",
) -> Stored:
    """Checks a job file against the newest revision, and stores it as the job's next version."""
    upload = Upload(received(*others or ()), note=note)
    return Stored.of(changes.replace_job(server, user.name, part, base, file.file.read(), upload))


def _upload(file: UploadFile | None, drawing: Drawing, others: OtherFiles, solid: int | None, note: str) -> Upload:
    model, sheet = (name_of(each) if each else None for each in (file, drawing))
    return Upload(received(file, drawing, *others or ()), model, sheet, solid, note)


def _listed(session: Session, revision: Version) -> dict[str, Any]:
    done, last = (newest_plan(session, revision.item, state) for state in ("done", None))
    return {
        "id": revision.item_id,
        "form": revision.facts["form"],
        "archived": revision.item.archived,
        "size": revision.facts.get("size"),
        "plan": done and PlanState.of(session, done),
        "pending": PlanState.of(session, last) if last and last is not done else None,
    }


def _revision(server: Server, revision: Version, told: list[str] | None = None) -> Revision:
    with server.database.reading() as session:
        return _described(session, session.get_one(Version, revision.id), changes=told or [])


def _described(session: Session, revision: Version, **more: Any) -> Revision:
    types = list(map(Stored.of, pins_of(session, revision)))
    return Revision.of(revision, id=revision.item_id, facts=revision.facts, types=types, **more)
