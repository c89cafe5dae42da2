"""`capp plan`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Objective(StrEnum):
    cost = "cost"
    time = "time"


class ShownUnits(StrEnum):
    mm = "mm"
    inch = "inch"


def register(app: typer.Typer) -> None:
    app.command("plan")(plan)


def plan(
    part: Annotated[Path, typer.Argument(help="A CAD file or a part file.")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The plan folder.")],
    material: Annotated[str | None, typer.Option(help="Such as aluminium, steel or 304.")] = None,
    blank: Annotated[
        str | None, typer.Option(help="100x60x25, 4x2.5x1in, D40x80, a CAD file or a casting method.")
    ] = None,
    quantity: Annotated[int | None, typer.Option(help="Pieces in the batch; 1 if not given.")] = None,
    job: Annotated[Path | None, typer.Option(help="A job file with requirements and choices.")] = None,
    shop: Annotated[Path | None, typer.Option(help="A shop file, or a packaged shop's name.")] = None,
    tools: Annotated[list[Path] | None, typer.Option(help="A tool library; may be repeated.")] = None,
    solid: Annotated[int | None, typer.Option(help="Which part of a file with several.")] = None,
    objective: Annotated[Objective | None, typer.Option(help="What to make least; cost if not given.")] = None,
    units: Annotated[ShownUnits, typer.Option(help="Of the report and tables; plan.json stays in mm.")] = ShownUnits.mm,
    no_step: Annotated[bool, typer.Option("--no-step", help="Leave out STEP, DXF, XLSX and GraphML: quicker.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if the plan is partial.")] = False,
) -> None:
    """Plan a part and write the plan folder."""
    from capp.cli.progress import progress
    from capp.output.folder import write_plan
    from capp.output.summary import cautions, summary
    from capp.output.units import Units
    from capp.pipeline.intake import prepare
    from capp.pipeline.stages import plan_brief
    from capp.plans.document import read_plan_json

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
            objective=None if objective is None else "time" if objective == Objective.time else "cost",
        )
        planned = plan_brief(brief, show)
        show("Writing the plan folder")
        write_plan(planned, out, step=not no_step, units="inch" if units == ShownUnits.inch else "mm", job=job)
    written, shown = read_plan_json(out), Units.named(units)
    typer.echo(f"{summary(written, shown)}\n  Report: {out / 'report.html'}")
    for caution in cautions(written, shown):
        typer.echo(caution, err=True)
    if planned.status == "partial":
        typer.echo("Warning: the plan is partial. It does not make the whole part as specified.", err=True)
        if strict:
            raise typer.Exit(1)
