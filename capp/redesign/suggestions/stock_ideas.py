"""A part that is just over a stock size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from capp.geometry.frames import Array, Frame, Vector, parallel, same_direction
from capp.geometry.mesh import Mesh
from capp.geometry.solid import Solid
from capp.inputs import Brief
from capp.mapping.bar import standard_bar
from capp.mapping.blank import Blank, extent_of, standard_block
from capp.plans.plan import Plan
from capp.reach.spun import spin
from capp.redesign.suggestions.proposals import Idea, Proposal, Trimmed

# "Just over" is within both of these.
_MOST_TRIMMED, _MOST_SHARE = 2.0, 0.1
_STEP = 0.1
_MOST_TRIMS = 2
_WORTH_A_TRIAL = 0.95

# An outer face, the size across it, and the standard blanks for a part that is so much smaller there.
_Size = tuple[int, float, Callable[[float], list[Blank | None]]]


def stock_ideas(plan: Plan, brief: Brief) -> Iterator[Idea]:
    if brief.blank or not plan.blank.stock:
        return
    is_round, price = plan.blank.is_round, plan.blank.price(plan.material)
    for face, size, blanks_for in _bar_sizes(plan, brief) if is_round else _block_sizes(plan, brief):
        feature, proposals, stake = brief.feature_of_face[face], {}, 0.0
        for by, blank in _smaller_stock(size, blanks_for):
            is_cheaper = blank.price(plan.material) < _WORTH_A_TRIAL * price
            if blank.stock and is_cheaper and (is_round or _is_rolled_size(blank, plan.part.faces[face].surface.axis)):
                what = (
                    f"turn {feature.id} {by:g} mm smaller in diameter"
                    if is_round
                    else f"take {by:g} mm off {feature.id} ({feature.name})"
                )
                change = Trimmed(face, by / 2 if is_round else by)
                proposals[by] = Proposal(f"{what}, to fit {blank.stock.name}", (feature,), change)
                # What is not bought need not be cut away either.
                stake = max(stake, 2 * (price - blank.price(plan.material)))
        why = f"the part measures {round(size, 2):g} mm there, so its blank is {plan.blank.name}"
        yield Idea("stock", why, stake, tuple(proposals.values())[:_MOST_TRIMS])


def _is_rolled_size(blank: Blank, across: Vector) -> bool:
    """A shorter part needs a hair less skim and grip, which may tip it into thinner plate. That is no idea to offer."""
    size = float(np.abs(np.dot(blank.frame.axes, across)) @ blank.size)
    return blank.stock is not None and any(
        abs(size - side) < 0.01 for side in (blank.stock.thickness, blank.stock.width)
    )


def _smaller_stock(size: float, blanks_for: Callable[[float], list[Blank | None]]) -> Iterator[tuple[float, Blank]]:
    """Each trim at which some way of holding the part first takes other stock."""
    before = blanks_for(0.0)
    for by in np.arange(_STEP, min(_MOST_TRIMMED, _MOST_SHARE * size) + 1e-6, _STEP).round(2).tolist():
        after = blanks_for(by)
        yield from ((by, new) for old, new in zip(before, after, strict=True) if old and new and new.stock != old.stock)
        before = after


def _block_sizes(plan: Plan, brief: Brief) -> Iterator[_Size]:
    """Of two opposite faces, the plainer is trimmed. The block may be held with any side up."""
    part, frame = plan.part, plan.blank.frame
    low, high = extent_of(part, frame)

    def blanks_for(step: Array, by: float) -> list[Blank | None]:
        box = replace(part, mesh=Mesh(frame.to_world([low, high - by * step]), np.zeros((0, 3), int)))
        return [standard_block(box, Frame.along(up, hints=frame.axes), brief.shop, brief.material) for up in frame.axes]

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
            yield plainest, float(high[index] - low[index]), partial(blanks_for, np.eye(3)[index])


def _bar_sizes(plan: Plan, brief: Brief) -> Iterator[_Size]:
    part = plan.part
    if not (spun := spin(part, Solid.of_part(part), plan.blank.frame.axes)):
        return
    _, low, radius, high = spun.outline.bounds

    def blanks_for(by: float) -> list[Blank | None]:
        outline = spun.outline.intersection(shapely.box(by / 2 - radius, low, radius - by / 2, high))
        return [standard_bar(replace(spun, outline=outline), brief.shop, brief.material)]

    for face in part.faces:
        surface = face.surface
        if surface.kind == "cylinder" and parallel(surface.axis, spun.frame.z) and abs(surface.radius - radius) < 0.03:
            yield face.number, 2 * surface.radius, blanks_for
            return
