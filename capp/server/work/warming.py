"""Importing this loads all that every order would otherwise load for itself."""

from __future__ import annotations

import gc
from contextlib import suppress
from importlib import import_module

from capp.errors import CappError

# With those that the planner and the readers import late.
_MODULES = (
    "capp.server.work.planning", "capp.server.work.part_checks", "capp.server.work.library_checks",
    "capp.geometry.cad.bodies", "capp.geometry.cad.describe", "capp.recognition.recognise", "capp.recognition.pmi.read",
    "capp.job.binding", "capp.job.names", "capp.shop.changes", "capp.shop.shop_file", "capp.files.validation",
    "capp.output.hand_over", "capp.output.step_files", "capp.geometry.exact.original", "capp.geometry.exact.rebuild",
    "ortools.sat.python.cp_model_helper", "openpyxl", "networkx", "embreex.rtcore_scene", "embreex.mesh_construction",
    "capp.drawing.grammar.title_block", "capp.geometry.exact.closing", "numpy.ma", "scipy.linalg", "scipy.ndimage",
    "scipy.spatial",
)  # fmt: skip


def _warm() -> None:
    # What cannot be loaded is reported by the order that needs it, with the remedy.
    for name in _MODULES:
        with suppress(ImportError, CappError):
            import_module(name)
    with suppress(ImportError, CappError):
        from capp.design.language.library import load_library
        from capp.files.digests import installation_digest
        from capp.output.templates import compile_report
        from capp.processes.rules import load_rules
        from capp.shop.profile import load_shop

        installation_digest()
        load_rules(shop := load_shop())
        _ = shop.tooling_key
        load_library()
        compile_report()
    # A collection would touch every object, and so copy the memory that the workers share.
    gc.freeze()
    gc.set_threshold(200_000)


_warm()
