"""Writing a file whole or not at all."""

from __future__ import annotations

import os
from pathlib import Path

from capp.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8 with its line ends unchanged. Missing folders are made."""
    scratch = path.parent / f".capp-{os.urandom(6).hex()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with scratch.open("wb") as file:
                file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
