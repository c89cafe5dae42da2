"""Naming a step in a hole after the thread that it draws."""

from __future__ import annotations

from dataclasses import replace

from capp.features.feature import Feature
from capp.inputs import Brief
from capp.recognition.naming import size_text
from capp.standards.threads import thread


def with_thread_names(brief: Brief) -> Brief:
    """By its shape alone, a thread at its major diameter is a counterbore. Its id stays, as job files may use it."""
    stated = {face: one.thread for one in brief.requirements.stated if one.kind == "thread" for face in one.faces}
    if not stated:
        return brief
    cores = {one.origin: one for one in brief.features if one.form == "round" and one.origin}

    def named(feature: Feature) -> Feature:
        if feature.form != "counterbore":
            return feature
        core = cores.get(feature.origin)
        for face in (*feature.faces, *(core.faces if core else ())):
            if face in stated and (wanted := thread(stated[face])).fits_hole(feature.parameters.get("diameter", 0)):
                return replace(
                    feature, name=f"thread {wanted.designation}, {size_text(feature.parameters['depth'])} deep"
                )
        return feature

    return replace(brief, features=tuple(map(named, brief.features)))
