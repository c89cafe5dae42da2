"""The `capp` command: finds the command modules and turns errors into exit statuses."""

from __future__ import annotations

import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import typer

from capp.errors import CappError, InputError

BAD_INPUT, FAULT = 2, 3


def build_app() -> typer.Typer:
    """Each module here with a `register(app)` adds its command. They import the planner late, so help is quick."""
    app = typer.Typer(
        help="Process plans for machined parts, proved by geometry.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(lambda: None)
    for found in pkgutil.iter_modules([str(Path(__file__).parent)]):
        module = import_module(f"capp.cli.{found.name}")
        if hasattr(module, "register"):
            module.register(app)
    return app


def main() -> None:
    try:
        build_app()()
    except CappError as error:
        print(f"capp: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAULT)
