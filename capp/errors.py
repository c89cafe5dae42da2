"""Every error that capp raises on purpose."""

from __future__ import annotations

from os import PathLike


class CappError(Exception):
    """A fault of the program or of a library under it."""


class InputError(CappError):
    """The input cannot be used. The message names the file, the place and the cause."""

    def __init__(self, cause: str, file: str | PathLike[str] | None = None, place: str | None = None):
        super().__init__(cause, file, place)
        self.cause, self.file, self.place = cause, file, place

    def __str__(self) -> str:
        return ": ".join(str(piece) for piece in (self.file, self.place, self.cause) if piece)


class GeometryError(CappError):
    """A geometry kernel failed on input that should have worked."""
