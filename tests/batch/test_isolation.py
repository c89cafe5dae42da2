"""Spawning is how Windows and macOS start every process."""

import faulthandler
import time
from functools import partial
from pathlib import Path

import pytest

from capp.batch.isolation import TimedOut, isolated
from capp.errors import CappError, InputError
from capp.files.text import read_bytes


def test_a_result_comes_back():
    assert isolated(partial(pow, 2, 10), "a.step", 300, "spawn") == 1024


def test_bad_input_stays_bad_input():
    with pytest.raises(InputError, match="missing.yaml: no such file"):
        isolated(partial(read_bytes, Path("missing.yaml")), "a.step", 300, "spawn")


def test_a_crash_names_its_subject():
    with pytest.raises(CappError, match="a.step: .* crashed"):
        isolated(faulthandler._read_null, "a.step", 300, "spawn")


def test_a_hang_is_ended():
    with pytest.raises(TimedOut, match="a.step: stopped at the time limit of 0.5 s"):
        isolated(partial(time.sleep, 600), "a.step", 0.5, "spawn")
