"""The STEP records of solids: from the disk cache, or else built once and kept there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from multiprocessing.connection import Connection

from capp.files.cache import fetch, store
from capp.geometry.exact.entities import Body
from capp.geometry.exact.workers import Job, building, is_working_ahead, order_ahead, working_ahead
from capp.geometry.part import Part
from capp.geometry.solid import Solid
from capp.geometry.sourced import SourcedMesh

Bodies = Mapping[Solid | Part, Body]

_KIND = "STEP body"


@contextmanager
def building_ahead(part: Part, foreman: Connection | None = None) -> Iterator[None]:
    """Meanwhile other cores build the part and what `build_ahead` names. `foreman` has the kernel loaded already."""
    with working_ahead(foreman):
        build_ahead(part)
        yield


def is_built(part: Part) -> bool:
    return fetch(_KIND, part.key) is not None


def build_ahead(*shapes: Solid | Part | None) -> None:
    """Says that these will likely be wanted. It does nothing unless workers stand ready."""
    for shape in shapes if is_working_ahead() else ():
        if shape and fetch(_KIND, key := (job := _job(shape)).key) is None:
            order_ahead(key, job)


@contextmanager
def bodies_begun(shapes: Iterable[Solid | Part]) -> Iterator[Callable[[], Bodies]]:
    """Gives a function that waits for the bodies. The kernel is loaded only if one of them is not in the cache."""
    jobs = {shape: _job(shape) for shape in dict.fromkeys(shapes)}
    keys = {shape: job.key for shape, job in jobs.items()}
    found = {key: fetch(_KIND, key) for key in keys.values()}
    missing = {keys[shape]: job for shape, job in jobs.items() if found[keys[shape]] is None}
    with building(missing) as built:

        def wait() -> Bodies:
            for (key, job), body in zip(missing.items(), built(), strict=True):
                found[key] = body or _after_crash(job)
                if body:
                    store(_KIND, key, body)
            return {shape: found[key] for shape, key in keys.items()}

        yield wait


def _job(shape: Solid | Part) -> Job:
    return shape if isinstance(shape, Part) else SourcedMesh.of(shape)


def _after_crash(job: Job) -> Body:
    from capp.geometry.exact.rebuild import faceted

    return faceted(job.mesh)
