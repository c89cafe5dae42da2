"""`capp plan`."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from capp.cli import options


def register(app: typer.Typer) -> None:
    app.command("plan")(plan)


def plan(
    part: Annotated[Path, typer.Argument(help="A CAD file or a part file.")],
    out: Annotated[Path, typer.Option("--out", "-o", help="The plan folder.")],
    drawing: options.Drawing = None,
    no_drawing: options.NoDrawing = False,
    tap_likely: options.TapLikely = False,
    material: options.Material = None,
    blank: options.Blank = None,
    quantity: options.Quantity = None,
    job: options.Job = None,
    shop: options.Shop = None,
    tools: options.Tools = None,
    solid: options.Solid = None,
    fuse: options.Fuse = False,
    objective: options.Objective = None,
    units: options.Units = options.Unit.mm,
    no_step: options.NoStep = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if the plan is partial.")] = False,
) -> None:
    """Plan a part and write the plan folder."""
    from capp.cli.progress import progress
    from capp.cli.reading_ahead import reading_ahead
    from capp.cli.writing_ahead import writing_ahead
    from capp.files.folder import refuse_unless_replaceable

    refuse_unless_replaceable(out)
    with nullcontext() if fuse else reading_ahead(part, solid, step=not no_step) as foreman, progress() as show:
        show("Reading the part and finding its features")
        from capp.output.folder import write_plan
        from capp.output.summary import cautions, last_word, summary
        from capp.output.units import Units
        from capp.pipeline.intake import prepare
        from capp.pipeline.stages import plan_brief
        from capp.plans.document import read_plan_json

        brief = prepare(
            part,
            material=material,
            blank=blank,
            quantity=quantity,
            job=job,
            shop=shop,
            tools=tools or (),
            solid=solid,
            objective=options.goal(objective),
            drawing=options.given_drawing(drawing, no_drawing),
            tap_likely=tap_likely,
            fuse=fuse,
        )
        with writing_ahead(brief.part, not no_step, foreman):
            planned = plan_brief(brief, show)
            show("Writing the plan folder")
            write_plan(planned, out, step=not no_step, units="inch" if units == options.Unit.inch else "mm", job=job)
    written, shown = read_plan_json(out), Units.named(units)
    typer.echo(f"{summary(written, shown)}\n  Report: {out / 'report.html'}")
    for caution in cautions(written, shown):
        typer.echo(caution, err=True)
    if planned.status == "partial":
        typer.echo(last_word(written, shown), err=True)
        if strict:
            raise typer.Exit(1)
