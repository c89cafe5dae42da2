"""Threads that are modelled with their flanks."""

from __future__ import annotations

import numpy as np

from capp.features.bore import Bore, BoreStep
from capp.features.feature import Feature
from capp.geometry.frames import vector
from capp.mapping.removal import Removal, modelled_threads
from capp.processes.cutting import estimate
from capp.processes.values import Work
from capp.setups.brief import Brief
from capp.setups.work import Item, Method, Threading

# A thread mill leaves room for its orbit in the core hole.
_SHARE_OF_CORE = 0.85


def with_thread_cores(bores: tuple[Bore, ...], features: tuple[Feature, ...]) -> tuple[Bore, ...]:
    """An internal thread with sharp crests has no cylinder to show its core hole."""
    known = {face for bore in bores for step in bore.steps for face in step.faces}
    cores = []
    for thread in modelled_threads(features):
        if thread.parameters["internal"] and known.isdisjoint(thread.faces):
            radius = thread.parameters["minor_diameter"] / 2
            step = BoreStep(-thread.parameters["depth"], 0.0, radius, radius, thread.faces)
            cores.append(Bore(thread.position, thread.access[0], (step,)))
    return (*bores, *cores)


def thread_items(removal: Removal, brief: Brief) -> list[Item]:
    probes, items = removal.survey.probes, []
    machine = next((machine for machine in brief.shop.machines if machine.kind == "mill"), brief.shop.machines[0])
    for thread in modelled_threads(brief.features):
        sizes = thread.parameters
        rows = np.flatnonzero(np.isin(probes.face, thread.faces) & removal.threaded & (probes.area > 0))
        widest = _SHARE_OF_CORE * sizes["minor_diameter"] if sizes["internal"] else 2 * sizes["diameter"]
        height = (sizes["diameter"] - sizes["minor_diameter"]) / 2
        tools = [
            tool
            for tool in brief.shop.tools_of("thread_mill")
            if 2 * height < tool.diameter <= widest and tool.reach >= sizes["depth"] + sizes["pitch"]
        ]
        if not tools or not len(rows) or brief.skipped_faces.issuperset(thread.faces):
            continue
        tool = tools[-1] if sizes["internal"] else tools[0]
        work = Work(depth=sizes["depth"], count=1, diameter=sizes["diameter"], pitch=sizes["pitch"])
        minutes = estimate("thread_mill", tool, machine, brief.material, work, brief.rules).minutes
        methods = []
        for way in thread.access:
            start = np.subtract(
                thread.position, np.multiply(thread.access[0], sizes["depth"] * (way != thread.access[0]))
            )
            how = Threading(
                tool,
                vector(start),
                (sizes["minor_diameter"] / 2, sizes["diameter"] / 2),
                sizes["depth"],
                sizes["pitch"],
            )
            methods.append(Method("mill", removal.directions.named(way), minutes, ("thread_mill",), (tool.id,), how))
        faces = {face: brief.part.faces[face].area for face in thread.faces}
        items.append(Item(f"thread {thread.id}", (thread.id,), tuple(methods), probes.points[rows], faces, rows))
    return items
