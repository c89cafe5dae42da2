"""Reading text as editors, Windows and spreadsheets save it."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from capp.errors import InputError

MAX_TEXT_BYTES = 64_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_bytes(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file", path)
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    except ValueError:
        raise InputError("this is not a possible file name", ascii(str(path))) from None
    if len(content) > max_bytes:
        raise InputError(f"larger than the limit of {max_bytes / 1e6:g} MB", path)
    return content


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with `\\n` line ends and no byte-order mark."""
    return decode(read_bytes(path, max_bytes), path)


def decode(content: bytes, path: Path) -> str:
    """A mark decides, then UTF-8, then the Western code pages. Digits and keys read the same in every code page."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"the {encoding.upper()} text is damaged or cut short"
            raise InputError(cause, path, f"byte {error.start}") from None
        text = _legacy_text(content)
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if _CONTROL_CHARACTER.search(text):
        raise InputError("this is not a text file", path)
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _legacy_text(content: bytes) -> str:
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        return content.decode("cp850")
