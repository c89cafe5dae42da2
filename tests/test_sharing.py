import os
import signal
import time

import pytest

from capp import sharing
from capp.cores import QUICKEST_START
from capp.sharing import on_all_cores, shared_out

pytestmark = pytest.mark.skipif(QUICKEST_START != "fork", reason="jobs are shared only by forking")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(sharing, "usable_cores", lambda: 2)


def with_a_helper(tmp_path, in_helper):
    """Two jobs, of which this process cannot end one before a helper has begun the other. Who gave each result."""
    here, mark = os.getpid(), tmp_path / "begun"

    def job():
        if os.getpid() != here:
            mark.touch()
            in_helper()
        while not mark.exists():
            time.sleep(0.001)
        return "here" if os.getpid() == here else "helper"

    with on_all_cores():
        return shared_out([job, job])


def test_the_results_come_in_the_order_of_the_jobs():
    with on_all_cores():
        assert shared_out([lambda n=n: n * n for n in range(50)]) == [n * n for n in range(50)]


def test_a_helper_takes_its_share(tmp_path):
    assert "helper" in with_a_helper(tmp_path, lambda: None)


def test_a_program_that_has_not_asked_for_it_is_never_forked(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert shared_out([os.getpid] * 3) == [os.getpid()] * 3


@pytest.mark.parametrize(
    "mishap", [lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: 1 / 0, lambda: time.sleep(600)]
)
def test_the_job_of_a_helper_that_dies_fails_or_hangs_is_done_here(mishap, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(sharing, "_PATIENCE_S", 0.05)
    assert with_a_helper(tmp_path, mishap) == ["here", "here"]
    assert capfd.readouterr().err == ""


def test_the_error_of_a_job_is_raised_whoever_takes_it():
    with on_all_cores(), pytest.raises(ZeroDivisionError):
        shared_out([lambda: time.sleep(0.05), lambda: 1 / 0])
