"""What a route waits for before it answers."""

import math
from typing import Annotated

from fastapi import Query
from starlette.concurrency import run_in_threadpool

from capp.server.services import Services
from capp.store import queue
from capp.store.errors import Conflict
from capp.store.tables import Task

Wait = Annotated[float, Query(ge=0, le=60, description="Answer when it has ended, or after so many seconds.")]


async def wait_for_cam_files(server: Services, plan: int) -> None:
    """A plan is done once its report is there. Its files for CAM follow, as a task of their own."""

    def unfinished() -> Task | None:
        with server.database.reading() as session:
            return queue.unfinished_cam_files(session, plan)

    if task := await run_in_threadpool(unfinished):
        await server.endings.wait_for(task.id, math.inf)
        if task := await run_in_threadpool(unfinished):
            cause = f"cancelled {task.error}" if task.state == "cancelled" else task.error
            raise Conflict(f"the CAM files of plan {plan} were not written ({cause}); plan again")
