"""`capp suggest`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

from capp.cli import options

TRIALS = 8


def register(app: typer.Typer) -> None:
    app.command()(suggest)


def suggest(
    part: Annotated[Path, typer.Argument(help="A CAD file or a part file.")],
    material: options.Material = None,
    blank: options.Blank = None,
    quantity: options.Quantity = None,
    job: options.Job = None,
    shop: options.Shop = None,
    tools: options.Tools = None,
    solid: options.Solid = None,
    objective: options.Objective = None,
    trials: Annotated[int, typer.Option(min=0, help="How many changed parts to plan at most.")] = TRIALS,
    write: Annotated[Path | None, typer.Option(help="A folder for the changed parts.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the redesigns that save most. Each saving is measured by planning the changed part."""
    from capp.cli.steps import steps
    from capp.redesign.suggestions.changed_files import write_changed
    from capp.redesign.suggestions.search import advise
    from capp.redesign.suggestions.telling import advice_json, advice_lines

    given = {"material": material, "blank": blank, "quantity": quantity, "job": job, "shop": shop, "solid": solid}
    with steps() as step:
        advice = advise(part, {**given, "tools": tools or (), "objective": options.goal(objective)}, trials, step)
    files = write_changed(advice, part, write) if write else [None] * len(advice.suggestions)
    typer.echo(json.dumps(advice_json(advice, files), indent=1) if as_json else "\n".join(advice_lines(advice, files)))
