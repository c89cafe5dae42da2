"""The queue, and the files of the tasks that are done."""

from typing import Annotated

from fastapi import Depends, HTTPException, Query, Response
from fastapi.responses import HTMLResponse
from sqlalchemy import select

from capp.files.data import data_folder
from capp.server.access import Asker, Number, Server, needs, router
from capp.server.answers import TaskState
from capp.server.routes.files import download
from capp.server.routes.waiting import Wait, wait_for_cam_files
from capp.store import blobs, queue
from capp.store.errors import NotFound
from capp.store.tables import Task

routes = router("Tasks")
# A report holds users' text. In a sandbox it has no origin, so it could not act in the user's name if it tried.
_SANDBOX = (
    "sandbox allow-scripts allow-forms allow-modals allow-downloads; default-src 'none'; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'; img-src data:; form-action 'none'; frame-ancestors 'self'"
)
AtOnce = Annotated[bool, Query(description="Do not wait for a plan's files for CAM. plan.json may then lack them.")]


async def _ended(server: Server, task: Number, wait: Wait = 0) -> None:
    await server.endings.wait_for(task, wait)


async def _written(server: Server, task: Number, at_once: AtOnce = False) -> None:
    if not at_once:
        await wait_for_cam_files(server, task)


@routes.get("/api/tasks", **needs("viewer"))
def list_tasks(server: Server, limit: Annotated[int, Query(ge=1, le=1000)] = 100) -> list[TaskState]:
    """Those that run or wait, in their order, and then those that have ended, the last first. Without results."""
    with server.database.reading() as session:
        is_open = Task.state.in_(queue.OPEN_STATES)
        found = list(session.scalars(select(Task).where(is_open).order_by(Task.id).limit(limit)))
        # A plan's files for CAM are news only until they are there.
        ended = select(Task).where(~is_open, (Task.kind != queue.CAM_FILES) | (Task.state != "done"))
        found += session.scalars(ended.order_by(Task.id.desc()).limit(limit - len(found)))
        return [TaskState.of(session, task).model_copy(update={"result": {}}) for task in found]


@routes.get("/api/tasks/{task}", dependencies=[Depends(_ended)], **needs("viewer"))
def read_task(server: Server, task: Number) -> TaskState:
    """A plan, its files for CAM, a comparison or a search for suggestions. A plan's id is that of its task."""
    with server.database.reading() as session:
        return TaskState.of(session, queue.task_with_id(session, task))


@routes.post("/api/tasks/{task}/cancel", **needs("designer"))
def cancel_task(server: Server, user: Asker, task: Number) -> TaskState:
    """Takes it out of the queue, or stops its worker. Only a planner may cancel another's."""
    with server.database.writing() as session:
        found = queue.task_with_id(session, task)
        if found.author != user.name and not user.may("planner"):
            raise HTTPException(403, f"this is {found.author}'s; cancelling it needs the role planner")
        queue.cancel(session, found, user.name)
        cancelled = TaskState.of(session, found)
    server.endings.announce(task)
    return cancelled


@routes.get(
    "/api/tasks/{task}/files/{path:path}", response_class=Response, dependencies=[Depends(_written)], **needs("viewer")
)
def download_file(server: Server, task: Number, path: str) -> Response:
    """One of its files, such as `plan.json`, `volumes/10.1.step` or `comparison.html`."""
    return download(path.rpartition("/")[2], _content(server, task, path))


@routes.get("/api/tasks/{task}/pages/{path:path}", response_class=HTMLResponse, **needs("viewer"))
def show_page(server: Server, task: Number, path: str) -> Response:
    """One of its pages, such as `comparison.html`. A report gets the script through which the app works with it."""
    if not path.endswith(".html"):
        raise NotFound(f"{path!r} is no page")
    page = _content(server, task, path)
    if path.rpartition("/")[2] == "report.html":
        # After the page's end it still becomes part of the body, and runs before the page's own module.
        page += b"<script>\n" + (data_folder("reports") / "app" / "in-report.js").read_bytes() + b"</script>\n"
    return HTMLResponse(page, headers={"Content-Security-Policy": _SANDBOX})


def _content(server: Server, task: int, path: str) -> bytes:
    with server.database.reading() as session:
        if not (digest := queue.task_with_id(session, task).files.get(path)):
            raise NotFound(f"task {task} has no file {path!r}")
        return blobs.content(session, digest)
