"""`capp plan`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Objective(StrEnum):
    cost = "cost"
    time = "time"


def register(app: typer.Typer) -> None:
    app.command("plan")(plan)


def plan(
    part: Annotated[Path, typer.Argument(help="A CAD file or a part file.")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The plan folder.")],
    material: Annotated[str | None, typer.Option(help="Such as aluminium, steel or 304.")] = None,
    blank: Annotated[str | None, typer.Option(help="100x60x25, 4x2.5x1in, D40x80, a CAD file or a casting method.")] = None,
    quantity: Annotated[int | None, typer.Option(help="Pieces in the batch; 1 if not given.")] = None,
    job: Annotated[Path | None, typer.Option(help="A job file with requirements and choices.")] = None,
    shop: Annotated[Path | None, typer.Option(help="A shop file, or a packaged shop's name.")] = None,
    tools: Annotated[list[Path] | None, typer.Option(help="A tool library; may be repeated.")] = None,
    solid: Annotated[int | None, typer.Option(help="Which part of a file with several.")] = None,
    objective: Annotated[Objective | None, typer.Option(help="What to make least; cost if not given.")] = None,
    no_step: Annotated[bool, typer.Option("--no-step", help="Write volumes as STL alone, which is quicker.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if the plan is partial.")] = False,
) -> None:
    """Plan a part and write the plan folder."""
    from capp.cli.progress import progress
    from capp.output.folder import write_plan
    from capp.output.summary import cautions, summary
    from capp.pipeline.intake import prepare
    from capp.pipeline.stages import plan_brief

    with progress() as show:
        show("Reading the part and finding its features")
        brief = prepare(
            part,
            material=material,
            blank=blank,
            quantity=quantity,
            job=job,
            shop=shop,
            tools=tools or (),
            solid=solid,
            objective=objective and ("time" if objective == Objective.time else "cost"),
        )
        planned = plan_brief(brief, show)
        show("Writing the plan folder")
        write_plan(planned, out, step=not no_step)
    typer.echo(f"{summary(planned)}\n  Report: {out / 'report.html'}")
    for caution in cautions(planned):
        typer.echo(caution, err=True)
    if planned.status == "partial":
        typer.echo("Warning: the plan is partial. It does not make the whole part as specified.", err=True)
        if strict:
            raise typer.Exit(1)
