"""`capp compare`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from capp.cli import options


def register(app: typer.Typer) -> None:
    app.command()(compare)


def compare(
    parts: Annotated[list[Path], typer.Argument(help="CAD files or part files.", metavar="PART...")],
    shop: Annotated[list[Path] | None, typer.Option(help="A shop file or name; may be repeated.")] = None,
    blank: Annotated[list[str] | None, typer.Option(help="As for plan; may be repeated.")] = None,
    material: Annotated[list[str] | None, typer.Option(help="As for plan; may be repeated.")] = None,
    quantity: Annotated[list[int] | None, typer.Option(help="Pieces in the batch; may be repeated.")] = None,
    job: options.Job = None,
    tools: options.Tools = None,
    solid: options.Solid = None,
    objective: options.Objective = None,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="Also write this HTML page.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Compare revisions, shops, blanks, materials or quantities; or, for one part alone, its distinct plans."""
    from capp.cli.steps import steps
    from capp.pipeline.intake import prepare
    from capp.redesign.alternatives import distinct_plans
    from capp.redesign.comparison import compared
    from capp.redesign.comparison_page import refuse_unless_page, write_page
    from capp.redesign.comparison_text import comparison_json, comparison_lines
    from capp.redesign.variants import plan_variants

    if out:
        refuse_unless_page(out)
    varying: dict[str, Any] = {"shop": shop, "blank": blank, "material": material, "quantity": quantity}
    common: dict[str, Any] = {"job": job, "tools": tools or (), "solid": solid, "objective": options.goal(objective)}
    with steps() as step:
        if any(len(values or ()) > 1 for values in (parts, *varying.values())):
            comparison = compared(plan_variants({"part": parts, **varying}, common, step))
        else:
            step(str(parts[0]))
            brief = prepare(parts[0], **{key: values[0] for key, values in varying.items() if values}, **common)
            comparison = compared(*distinct_plans(brief, step))
    if out:
        write_page(comparison, out)
    typer.echo(
        json.dumps(comparison_json(comparison), indent=1) if as_json else "\n".join(comparison_lines(comparison))
    )
