"""No test, and no process that one starts, touches the user's cache. All run with the commands' settings for speed."""

import gc
import os

import pytest

os.environ["CAPP_CACHE"] = "off"
# The tests already fill every core, where idle threads of the linear algebra would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)


def pytest_collection_finish():
    """The modules stay to the end, so no collection of garbage need look through them."""
    gc.freeze()


@pytest.fixture
def cache(tmp_path_factory, monkeypatch):
    """Turns the cache on, in a folder of its own."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("CAPP_CACHE", str(folder))
    return folder
