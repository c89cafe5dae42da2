"""`capp drawing`: shows what is read from a drawing, and where it lies on the model."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from capp.cli import options

if TYPE_CHECKING:
    from capp.drawing.values import Drawing
    from capp.features.feature import Feature


def register(app: typer.Typer) -> None:
    app.command()(drawing)


def drawing(
    part: Annotated[Path, typer.Argument(help="A CAD file or a part file.")],
    drawing: Annotated[Path, typer.Argument(help="Its drawing, as a PDF.")],
    as_json: options.AsJson = False,
    solid: options.Solid = None,
    shop: options.Shop = None,
) -> None:
    """Show the threads, fits and material that a drawing states, and the faces that they are on."""
    from dataclasses import replace

    from capp.drawing.merging import with_drawing
    from capp.drawing.serial import FORMAT, VERSION, drawing_json
    from capp.pipeline.given_drawing import read_pdf
    from capp.pipeline.given_model import read_model
    from capp.shop.profile import load_shop

    resources = load_shop(shop)
    model = read_model(part, resources, solid)
    read = read_pdf(drawing, model, resources)
    read = replace(read, warnings=(*read.warnings, *with_drawing(model.requirements, read)[1]))
    if as_json:
        typer.echo(json.dumps({"format": FORMAT, "version": VERSION} | drawing_json(read, with_pictures=False)))
    else:
        material = resources.material(read.material_id).name if read.material_id else ""
        typer.echo("\n".join([*_heading(read, material), *_callouts(read, model.features)]))


def _heading(read: Drawing, material: str) -> Iterator[str]:
    from capp.output.words import counted

    yield f"{read.file}: {counted(len(read.sheets), 'sheet')}, in {'inches' if read.units == 'inch' else 'millimetres'}"
    known = f"planned as {material}" if material else "which the shop does not have"
    yield f"  Material: {f'“{read.material}”, {known}' if read.material else 'not stated'}"
    if read.general_tolerance:
        yield f"  General tolerance: {read.general_tolerance}{' mm' * read.general_tolerance.startswith('±')}"
    if read.hardness_hrc:
        yield f"  Hardness: {read.hardness_hrc:g} HRC"
    yield from (f"  Finish: {treatment.kind}, “{treatment.text}”" for treatment in read.treatments)
    yield from (f"  Warning: {warning}" for warning in read.warnings)


def _callouts(read: Drawing, features: Sequence[Feature]) -> Iterator[str]:
    from capp.output.words import PLAIN_HOLE, in_order, listed

    owner = {face: feature.id for feature in features for face in feature.faces}
    placed, others = [one for one in read.callouts if not one.reason], [one for one in read.callouts if one.reason]
    yield f"Placed: {len(placed) or 'none'}{', with lengths in millimetres' * bool(placed)}"
    for callout in placed:
        count = sum(thread.count for thread in callout.threads)
        meaning = callout.requirement.text if callout.requirement else PLAIN_HOLE if callout.kind == "hole" else ""
        on = listed(in_order(owner[face] for face in callout.faces))
        yield f"  {callout.label}: {' '.join(filter(None, [f'{count} ×' * (count > 1), meaning, 'on', on]))}"
        if callout.remark:
            yield f"      {callout.remark}"
        if callout.conflict:
            yield f"      It differs from the model: {callout.conflict}."
    if others:
        yield f"Not placed: {len(others)}"
    for callout in others:
        yield f"  {callout.label}: {callout.reason}.{' This makes a plan partial.' * callout.is_essential}"
