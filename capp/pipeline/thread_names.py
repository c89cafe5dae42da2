"""Naming a step in a hole after the thread that it draws."""

from __future__ import annotations

from dataclasses import replace

from capp.features.feature import Feature
from capp.inputs import Brief
from capp.recognition.holes import TAPER_DEGREES
from capp.recognition.naming import size_text
from capp.standards.threads import Thread, thread


def with_thread_names(brief: Brief) -> Brief:
    """By its shape alone, a thread at its major diameter is a counterbore. Its id stays, as job files may use it."""
    stated = {face: one.thread for one in brief.requirements.stated if one.kind == "thread" for face in one.faces}
    if not stated:
        return brief
    cores = {one.origin: one for one in brief.features if one.form == "round" and one.origin}

    names: dict[str, str] = {}
    for step in (one for one in brief.features if one.form in ("counterbore", "countersink")):
        core = cores.get(step.origin)
        faces = (*step.faces, *(core.faces if core else ()))
        if wanted := next((thread(stated[f]) for f in faces if f in stated and _draws(step, thread(stated[f]))), None):
            depth = step.parameters["depth"]
            names[step.id] = f"thread {wanted.designation}, {size_text(depth)} deep"
            if core and core.feature_class == "pocket":
                # It is drilled from the surface.
                sizes = size_text(core.parameters["diameter"], core.parameters["depth"] + depth)
                names[core.id] = f"blind hole ⌀{sizes}"
    return replace(brief, features=tuple(replace(one, name=names.get(one.id, one.name)) for one in brief.features))


def _draws(step: Feature, wanted: Thread) -> bool:
    """A parallel thread is drawn as a cylinder, and a pipe thread as that or as a slender cone."""
    is_wall = step.form == "counterbore" or (wanted.taper > 0 and step.parameters.get("angle", 90) < TAPER_DEGREES)
    return is_wall and "depth" in step.parameters and wanted.fits_hole(step.parameters.get("diameter", 0))
