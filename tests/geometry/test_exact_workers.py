"""Where bodies come from: this process, workers or the cache. They are the same from each."""

import math
import multiprocessing
import os
import subprocess
import sys
import time

import pytest
import shapely

from capp.geometry.exact import foreman, workers
from capp.geometry.exact.store import build_ahead
from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
from tests.geometry.exact_reading import bodies_of

needs_workers = pytest.mark.skipif(workers._cores_for_workers() < 2, reason="needs forked workers")


def rings(height=3):
    return [Solid.revolution(Frame(), shapely.box(radius, 0, radius + 2, height)) for radius in (20, 30, 40)]


@pytest.fixture
def in_workers(monkeypatch):
    monkeypatch.setattr(workers, "_TRIANGLES_WORTH_A_PROCESS", 1)


@pytest.fixture
def built_here(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "_TRIANGLES_WORTH_A_PROCESS", math.inf)
        return bodies_of(*rings())


@needs_workers
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_workers_give_the_same_bodies_print_nothing_and_end(built_here, in_workers, monkeypatch, capfd, start):
    monkeypatch.setattr(workers, "QUICKEST_START", start)
    monkeypatch.setattr(workers, "_cores_for_workers", lambda: 2)
    here, build = os.getpid(), foreman.built
    monkeypatch.setattr(foreman, "built", lambda job: None if os.getpid() == here else build(job))
    assert bodies_of(*rings()) == built_here
    assert all(body.exact for body in built_here)
    assert capfd.readouterr() == ("", "")
    assert not multiprocessing.active_children()


@needs_workers
def test_a_kernel_loaded_ahead_is_used_or_ended(built_here, monkeypatch):
    with workers.working_ahead():
        pass
    assert not multiprocessing.active_children()
    with workers.working_ahead():
        monkeypatch.setattr(foreman, "built", None)
        assert bodies_of(*rings()) == built_here


@needs_workers
def test_solids_built_ahead_are_built_once_and_unwanted_ones_hold_nothing_up(built_here, monkeypatch):
    begun, build = multiprocessing.SimpleQueue(), foreman.built

    def noting(job):
        begun.put(round(job.mesh.vertices.max()))
        time.sleep(600 * (job.mesh.vertices[:, 2].max() > 3))
        return build(job)

    monkeypatch.setattr(foreman, "built", noting)
    with workers.working_ahead():
        for solid, radius in ((rings()[0], 22), (rings(height=4)[1], 32)):
            build_ahead(solid)
            assert begun.get() == radius
        assert bodies_of(*rings()) == built_here
    assert {begun.get(), begun.get()} == {32, 42} and begun.empty()


@needs_workers
def test_a_crash_costs_only_its_own_solid_its_true_surfaces_and_is_not_kept(in_workers, monkeypatch, cache):
    with monkeypatch.context() as patch:
        build = foreman.built
        patch.setattr(foreman, "built", lambda job: os._exit(1) if 30 < job.mesh.vertices.max() < 33 else build(job))
        bodies = bodies_of(*rings())
    assert [(body.exact, len(body.solids)) for body in bodies] == [(True, 1), (False, 1), (True, 1)]
    assert all(body.exact for body in bodies_of(*rings()))


@needs_workers
def test_a_fault_in_a_worker_is_raised_here(in_workers, monkeypatch, capfd):
    monkeypatch.setattr(foreman, "built", lambda job: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bodies_of(*rings())
    assert capfd.readouterr().err == ""


def test_the_cache_knows_a_solid_by_its_mesh_and_its_surfaces(built_here, cache, monkeypatch):
    assert bodies_of(*rings()) == built_here
    assert not bodies_of(Solid.of_mesh(rings()[0].mesh))[0].exact
    assert bodies_of(rings(3.001)[0]) != built_here[:1]
    monkeypatch.setattr(foreman, "built", None)
    assert bodies_of(*rings()[::-1]) == built_here[::-1]


def test_bodies_from_the_cache_need_no_kernel(cache):
    program = """
import sys, shapely
from capp.geometry.exact.store import bodies_begun
from capp.geometry.frames import Frame
from capp.geometry.solid import Solid
with bodies_begun([Solid.revolution(Frame(), shapely.box(1, 0, 2, 1))]) as built:
    print([body.exact for body in built().values()], "OCP" in sys.modules)
"""
    said = [subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout for _ in range(2)]
    assert said == ["[True] True\n", "[True] False\n"]
