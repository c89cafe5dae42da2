import json

import pytest

from capp.shop.libraries.library import read_library


@pytest.fixture
def read(tmp_path):
    """Reads bytes, text or a JSON document as a tool library."""

    def read_as_library(content, name="tools"):
        text = json.dumps(content) if isinstance(content, dict) else content
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_library(path)

    return read_as_library
