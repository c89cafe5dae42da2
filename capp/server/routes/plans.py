"""Plans, changes of them, comparisons and suggestions."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from fastapi import Depends, Header, Response
from sqlalchemy.orm import Session

from capp.errors import InputError
from capp.server.access import Asker, Number, Server, needs, router
from capp.server.answers import PlanState, TaskState
from capp.server.changes import plans as changes
from capp.server.routes.files import zipped
from capp.server.routes.waiting import Wait, wait_for_cam_files
from capp.server.schemas import Comparing, PlanChange, PlanSettings, Suggesting
from capp.server.tasks import sources_of
from capp.store import queue
from capp.store.errors import Conflict
from capp.store.plain_files import filled, plan_layout, under
from capp.store.tables import Task

routes = router("Plans")
State = TypeVar("State", bound=TaskState)
Key = Annotated[str | None, Header(max_length=200, description="A request sent again with its key is not done twice.")]


async def _new_task(user: Asker, idempotency_key: Key = None) -> Task:
    if not (idempotency_key or "").isprintable():
        raise InputError("an Idempotency-Key is plain text")
    return Task(author=user.name, request_key=idempotency_key)


async def _ended(server: Server, plan: Number, wait: Wait = 0) -> None:
    await server.endings.wait_for(plan, wait)


async def _written(server: Server, plan: Number) -> None:
    await wait_for_cam_files(server, plan)


NewTask = Annotated[Task, Depends(_new_task)]


@routes.post("/api/parts/{part}/plans", **needs("designer"))
def plan_part(server: Server, task: NewTask, part: Number, settings: PlanSettings | None = None) -> PlanState:
    """Queues a plan of the newest revision, with the part's job."""
    return _submitted(
        server, PlanState, lambda session: changes.plan_part(session, task, part, settings or PlanSettings())
    )


@routes.get("/api/plans/{plan}", dependencies=[Depends(_ended)], **needs("viewer"))
def read_plan(server: Server, plan: Number) -> PlanState:
    """Its `state` ends as `done`, `failed` or `cancelled`."""
    with server.database.reading() as session:
        return PlanState.of(session, _plan(session, plan))


@routes.post("/api/plans/{plan}/again", **needs("designer"))
def plan_again(server: Server, task: NewTask, plan: Number, change: PlanChange | None = None) -> PlanState:
    """Queues a plan that differs from this one. A change of the job is stored only if that plan is done."""

    def submit(session: Session) -> Task:
        return queue.sent_before(session, task, plan) or changes.plan_again(
            session, task, _plan(session, plan), change or PlanChange()
        )

    return _submitted(server, PlanState, submit)


@routes.post("/api/plans/{plan}/undo", **needs("designer"))
def undo_plan(server: Server, task: NewTask, plan: Number) -> PlanState:
    """Goes back to the revision, the job and the settings from before this plan's change."""

    def submit(session: Session) -> Task:
        return queue.sent_before(session, task, plan) or changes.undo(session, task, _plan(session, plan))

    return _submitted(server, PlanState, submit)


@routes.get("/api/plans/{plan}/files.zip", response_class=Response, dependencies=[Depends(_written)], **needs("viewer"))
def download_plan(server: Server, plan: Number) -> Response:
    """The plan folder with the files for CAM, and under `inputs/` all that it was made from."""
    with server.database.reading() as session:
        if (task := _plan(session, plan)).state != "done":
            raise Conflict(f"plan {plan} is {task.state}, not done")
        sources = sources_of(session, task)
        layout = {**task.files, **under("inputs", plan_layout(sources))}
        return zipped(f"{sources.part.item.name} plan {plan}", filled(session, layout))


@routes.post("/api/plans/{plan}/suggestions", **needs("designer"))
def suggest(server: Server, task: NewTask, plan: Number, how: Suggesting | None = None) -> TaskState:
    """Queues `capp suggest` for the part's newest revision, with this plan's settings. Follow it as a task."""
    trials = (how or Suggesting()).trials
    return _submitted(server, TaskState, lambda session: changes.suggest(session, task, _plan(session, plan), trials))


@routes.post("/api/comparisons", **needs("designer"))
def compare(server: Server, task: NewTask, sides: Comparing) -> TaskState:
    """Queues a comparison of two plans or revisions, of any parts, as `capp compare`. Follow it as a task."""
    return _submitted(server, TaskState, lambda session: changes.compare(session, task, (sides.first, sides.second)))


def _plan(session: Session, number: int) -> Task:
    return queue.task_with_id(session, number, "plan")


def _submitted(server: Server, state: type[State], submit: Callable[[Session], Task]) -> State:
    with server.database.writing() as session:
        answer = state.of(session, submit(session))
    server.dispatcher.wake()
    return answer
