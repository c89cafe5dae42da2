"""Opening ZIP archives within limits."""

from __future__ import annotations

import io
import lzma
import zipfile
import zlib
from pathlib import Path

from capp.errors import InputError

MAX_UNPACKED_BYTES = 100_000_000
MAX_MEMBERS = 5000

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, OverflowError)


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpacked(content: bytes, path: Path) -> dict[str, bytes]:
    """Every file in the archive by its name. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.filename.endswith("/")]
            if len(members) > MAX_MEMBERS:
                raise InputError(f"the archive holds more than the limit of {MAX_MEMBERS} files", path)
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB", path)
            return {member.filename: archive.open(member).read(member.file_size + 1) for member in members}
    except _DAMAGE:
        raise InputError("the archive is damaged or cut short", path) from None
    except RuntimeError:
        raise InputError("the archive is encrypted, or packed in a way that is not supported", path) from None
