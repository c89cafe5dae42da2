"""The `capp` command: finds the command modules and turns errors into exit statuses."""

from __future__ import annotations

import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from capp.cli.console import tolerate_any_encoding
from capp.cli.reading_ahead import reader_started_for
from capp.cli.supervisor import supervised
from capp.errors import CappError, InputError

if TYPE_CHECKING:
    import typer

BAD_INPUT, FAULT, INTERRUPTED = 2, 3, 130
# Most objects last as long as the command, so looking for cycles often only costs time.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def build_app(command: str = "") -> typer.Typer:
    """Each module here with a `register(app)` adds its command. They import the planner late, so help is quick."""
    import pkgutil

    import typer

    from capp.cli.version import top_level

    app = typer.Typer(
        help="Plans how to machine a part. Start with `capp plan PART -o DIR`, or `capp serve`.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(top_level)
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    # A command that has a module of its name needs no other.
    for name in sorted(names, key=lambda name: name != command):
        module = import_module(f"capp.cli.{name}")
        if hasattr(module, "register"):
            module.register(app)
            if name == command:
                break
    return app


def main() -> None:
    # The matrices are small, and idle threads would spin on the core that reads the part.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    tolerate_any_encoding()
    try:
        status = supervised(_command, sys.argv[1:])
    except CappError as error:
        print(f"capp: {error}", file=sys.stderr)
        status = BAD_INPUT if isinstance(error, InputError) else FAULT
    except KeyboardInterrupt:
        print("capp: interrupted", file=sys.stderr)
        status = INTERRUPTED
    sys.exit(status)


def _command() -> int:
    tolerate_any_encoding()  # A spawned process has streams of its own.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with reader_started_for(sys.argv[1:]):
            build_app("".join(sys.argv[1:2]))(prog_name="capp")
    except SystemExit as end:
        return int(end.code or 0)
    finally:
        # A pager may take the rest late, and this process is ended soon after its answer.
        with suppress(OSError):
            sys.stdout.flush()
    return 0
