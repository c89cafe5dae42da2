"""`capp explain`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from capp.errors import InputError


def register(app: typer.Typer) -> None:
    app.command("explain")(explain)


def explain(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A plan folder.")],
    name: Annotated[str, typer.Argument(metavar="ID", help="A feature (H1), an operation (10.3) or a setup (10).")],
) -> None:
    """Say which requirements and rules led to a feature's processes, an operation or a setup."""
    from capp.files.text import printable
    from capp.output import explanation
    from capp.plans.document import read_plan_json

    plan = read_plan_json(folder)
    try:
        text = explanation.explain(plan, name)
    except KeyError as error:
        raise InputError(f"the field {error} is missing", folder / "plan.json") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"a field has the wrong kind of value ({error})", folder / "plan.json") from None
    typer.echo("\n".join(map(printable, text.split("\n"))))
