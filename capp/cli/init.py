"""`capp init`: writes a shop file to edit."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import typer

from capp.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(init)


def init(file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("shop.yaml")) -> None:
    """Write a commented shop file: your machines, rates, tools and stock."""
    from capp.files.data import data_folder
    from capp.files.text import read_text
    from capp.files.writing import write_atomically

    if os.path.isdir(file):  # noqa: PTH112 (it never raises)
        file /= "shop.yaml"
    if os.path.lexists(file):
        raise InputError("this file exists and is left as it is; give another name", file)
    write_atomically(file, read_text(data_folder("configs") / "shops" / "template" / "shop.yaml"))
    typer.echo(f'Wrote {file}. Edit it, then plan with: capp plan PART --shop "{file}"')
