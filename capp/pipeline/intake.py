"""From the files and options that a user gives to the brief that is planned."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from capp.drawing.merging import with_drawing
from capp.drawing.values import Drawing
from capp.errors import InputError
from capp.features.choices import Choices
from capp.files.code_pages import code_pages_noted
from capp.inputs import Brief
from capp.pipeline.given_blank import given_blank
from capp.pipeline.given_drawing import GivenDrawing, drawing_of, with_findings, with_likely_threads
from capp.pipeline.given_model import read_model
from capp.pipeline.kept_faces import keeping_stock_faces
from capp.pipeline.thread_names import with_thread_names
from capp.processes.rules import load_rules
from capp.shop.profile import load_shop

if TYPE_CHECKING:
    from capp.job.job import Job

PathLike = str | Path


def prepare(
    path: PathLike,
    *,
    material: str | None = None,
    blank: PathLike | None = None,
    quantity: int | None = None,
    job: PathLike | None = None,
    shop: PathLike | None = None,
    tools: PathLike | Sequence[PathLike] = (),
    solid: int | None = None,
    objective: Literal["cost", "time"] | None = None,
    drawing: GivenDrawing = None,
    tap_likely: bool = False,
    fuse: bool = False,
) -> Brief:
    """Read the part and its drawing, find its features and bind its requirements.

    An argument outranks the job file, and that outranks the drawing. Without `drawing`, a PDF of the model's name
    beside it is used; False uses none.
    """
    with code_pages_noted() as code_pages:
        stated = None
        if job is not None:
            from capp.job.reading import read_job

            stated = read_job(Path(job))
            material, blank, shop = material or stated.material, blank or stated.blank, shop or stated.shop
            quantity = stated.quantity if quantity is None else quantity
            drawing = stated.drawing if drawing is None else drawing
            objective = objective or ("time" if stated.objective == "time" else "cost")
        if quantity is not None and quantity < 1:
            raise InputError(f"the quantity must be at least 1, not {quantity}")
        if objective not in (None, "cost", "time"):
            raise InputError(f"the objective is 'cost' or 'time', not {objective!r}")
        libraries = [tools] if isinstance(tools, str | Path) else tools
        resources = load_shop(None if shop is None else Path(shop), [Path(library) for library in libraries])
        resources.material(material)  # A misspelt name is refused before the part is read.
        rules = load_rules(resources)
        read = read_model(Path(path), resources, solid, fuse)
    drawn, unreadable = drawing_of(Path(path), drawing, read, resources)
    chosen = material or (drawn and drawn.material_id) or read.material
    stock = resources.material(chosen)
    brief = Brief(
        read.part,
        read.features,
        read.requirements,
        Choices(),
        resources,
        stock,
        rules,
        blank=None if blank is None else given_blank(str(blank), read.part, stock, resources),
        quantity=quantity or 1,
        objective=objective or "cost",
        assumptions=() if chosen or (drawn and drawn.material) else (f"No material was given, so it is {stock.name}.",),
        warnings=(*unreadable, *read.part.warnings, *read.warnings, *resources.warnings, *code_pages),
        source=Path(path),
    )
    if drawn:
        brief = _with_drawing(_with_its_material(brief, drawn, material, read.material), drawn, stated)
    elif stated:
        brief = _with_job(brief, stated)[0]
    return keeping_stock_faces(with_thread_names(with_likely_threads(brief, tap_likely)))


def _with_its_material(brief: Brief, drawing: Drawing, given: str | None, in_model: str | None) -> Brief:
    """Says so if the drawing's material is not the one that is planned, or not the part file's."""
    said, planned = f"The drawing's material is “{drawing.material}”", brief.material
    if drawing.material and not drawing.material_id and not (given or in_model):
        lost = f"{said}: the shop has none of that name, so the plan is for {planned.name}. Choose one with --material."
        return replace(brief, lost_requirements=(lost,))
    if drawing.material_id and drawing.material_id != planned.id:
        return replace(brief, warnings=(f"{said}, but the plan is for {planned.name}, as asked.", *brief.warnings))
    if drawing.material_id and in_model and not given and brief.shop.material(in_model) is not planned:
        return replace(
            brief, warnings=(f"{said}, and the part file's is {in_model}. The drawing's is used.", *brief.warnings)
        )
    return brief


def _with_drawing(brief: Brief, read: Drawing, job: Job | None) -> Brief:
    from capp.drawing.overruling import as_bound, unknown_callouts, without_overruled

    drawing = without_overruled(read, job) if job else read
    requirements, conflicts = with_drawing(brief.requirements, drawing)
    brief = replace(
        brief, requirements=requirements, warnings=(*brief.warnings, *conflicts), treatments=read.treatments
    )
    if job:
        brief, for_callout = _with_job(brief, job)
        drawing = as_bound(drawing, read, brief.requirements, for_callout)
        brief = replace(brief, warnings=(*brief.warnings, *unknown_callouts(read, job)))
    return with_findings(brief, drawing)


def _with_job(brief: Brief, job: Job) -> tuple[Brief, dict[str, str]]:
    """And the callout that each of the job's requirements names, by its id."""
    from capp.drawing.grammar.title_block import treatments_of_job
    from capp.job.binding import bind
    from capp.job.names import check_names

    bound = bind(job, brief.part, brief.features, brief.requirements)
    check_names(job, brief.shop, brief.rules.processes)
    lost = tuple(text for text in bound.requirements.unbound if text not in brief.requirements.unbound)
    changed = replace(
        brief,
        features=bound.features,
        requirements=bound.requirements,
        choices=bound.choices,
        warnings=(*brief.warnings, *bound.notes),
        lost_requirements=(*brief.lost_requirements, *lost),
        treatments=brief.treatments if job.finishes is None else treatments_of_job(job.finishes),
    )
    return changed, dict(bound.for_callout)
