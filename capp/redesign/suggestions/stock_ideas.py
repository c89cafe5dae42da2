"""A part that is just over a stock size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from capp.geometry.frames import Array, parallel, same_direction
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid
from capp.mapping.blank import Blank, extent_of, standard_bar, standard_block
from capp.mapping.spun import spin
from capp.plans.plan import Plan
from capp.redesign.suggestions.proposals import Idea, Proposal, Trimmed
from capp.setups.brief import Brief

# "Just over" is within both of these.
_MOST_TRIMMED, _MOST_SHARE = 2.0, 0.1
_STEP = 0.1
_WORTH_A_TRIAL = 0.95


def stock_ideas(plan: Plan, brief: Brief) -> Iterator[Idea]:
    if brief.blank or not plan.blank.stock:
        return
    for face, size, blank_for in _bar_sizes(plan, brief) if plan.blank.is_round else _block_sizes(plan, brief):
        now = blank_for(0.0)
        for by in np.arange(_STEP, min(_MOST_TRIMMED, _MOST_SHARE * size) + 1e-6, _STEP).round(2).tolist():
            smaller = blank_for(by)
            if not (now and smaller and smaller.stock) or smaller.stock == now.stock:
                continue
            prices = [blank.price(plan.material) for blank in (now, smaller)]
            if prices[1] < _WORTH_A_TRIAL * prices[0]:
                feature, is_round = brief.feature_of_face[face], plan.blank.is_round
                what = (
                    f"turn {feature.id} {by:g} mm smaller in diameter"
                    if is_round
                    else f"take {by:g} mm off {feature.id}"
                )
                trimmed = Proposal(
                    f"{what}, to fit {smaller.stock.name}", (feature,), Trimmed(face, by / (1 + is_round))
                )
                why = f"the part measures {round(size, 2):g} mm there, and its blank is {plan.blank.name}"
                yield Idea("stock", why, 2 * (prices[0] - prices[1]), (trimmed,))
                break


def _block_sizes(plan: Plan, brief: Brief) -> Iterator[tuple[int, float, Callable[[float], Blank | None]]]:
    """For each of the three sizes: the plainer of its two outer faces, the size, and the blank if it were less."""
    part, frame = plan.part, plan.blank.frame
    low, high = extent_of(part, frame)

    def blank_for(step: Array, by: float) -> Blank | None:
        box = Mesh(frame.to_world([low, high - by * step]), np.zeros((0, 3), int))
        return standard_block(replace(part, mesh=box), frame, brief.shop, brief.material)

    for index, axis in enumerate(frame.axes):
        outer = [
            face.number
            for face in part.faces
            for way, level in ((axis, high[index]), (-axis, low[index]))
            if face.surface.kind == "plane"
            and same_direction(face.surface.axis, way)
            and abs(frame.to_local(face.surface.origin)[index] - level) < 0.01
        ]
        if outer:
            plainest = min(outer, key=lambda face: sum(face in edge.faces for edge in part.edges))
            yield plainest, float(high[index] - low[index]), partial(blank_for, np.eye(3)[index])


def _bar_sizes(plan: Plan, brief: Brief) -> Iterator[tuple[int, float, Callable[[float], Blank | None]]]:
    part = plan.part
    if not (spun := spin(part, Solid.of_part(part), plan.blank.frame.axes)):
        return
    _, low, radius, high = spun.outline.bounds

    def blank_for(by: float) -> Blank | None:
        outline = spun.outline.intersection(shapely.box(by / 2 - radius, low, radius - by / 2, high))
        return standard_bar(replace(spun, outline=outline), brief.shop, brief.material)

    for face in part.faces:
        surface = face.surface
        if surface.kind == "cylinder" and parallel(surface.axis, spun.frame.z) and abs(surface.radius - radius) < 0.03:
            yield face.number, 2 * surface.radius, blank_for
            return
