"""Features that alone call for a tiny, long or special tool, or for EDM, or that no tool finishes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from capp.features.feature import Feature
from capp.plans.plan import Operation, Plan
from capp.recognition.naming import size_text
from capp.redesign.ledger import COST, Ledger
from capp.redesign.suggestions.corners import corners_of
from capp.redesign.suggestions.proposals import (
    Cause,
    Idea,
    Proposal,
    Rebored,
    Rounded,
    Shallower,
    dropping,
    faces_of,
    named,
)
from capp.shop.resources import Tool
from capp.shop.shop import Shop

_TINY_DIAMETER = 3.0
# Depth in diameters, beyond which a tool must slow down or peck.
_LONG = {"end_mill": 3.0, "drill": 5.0}
_FORM_TOOLS = ("t_slot", "dovetail", "slitting_saw", "lollipop", "back_tool", "corner_round")
_ERODING = ("wire", "electrode")
_NEAR_SIZE = 0.2
_MOST_DROPPED = 8
# Features with more of the surface than this are the part's shape, not details that could go.
_DETAIL_SHARE = 0.05


def tool_ideas(plan: Plan, ledger: Ledger, shop: Shop) -> Iterator[Idea]:
    for tool in plan.tools:
        operations = [operation for operation in plan.operations if operation.tool.id == tool.id]
        ids = {name for operation in operations for name in operation.features}
        features = [each for each in plan.features if each.id in ids and each.feature_class != "surface"]
        if not features:
            continue
        stake = sum(ledger.operations[operation.id] for operation in operations)
        if tool.type in _ERODING:
            stake += ledger.setups[COST] / len(plan.setups)
        found = list(_remedies(plan, shop, tool, operations, features))
        for cause in dict.fromkeys(cause for cause, _ in found):
            proposals = tuple(proposal for each, proposal in found if each == cause)
            bought = ", which the shop would have to buy" * (not tool.owned)
            yield Idea(cause, f"the {tool.name}{bought} is needed for {named(proposals[0].features)}", stake, proposals)
    for reason in ("sharp_corner", "small_radius"):
        faces = {face for left in plan.unmachined if left.reason == reason for face in left.faces}
        features = [feature for feature in plan.features if faces.intersection(feature.faces)]
        if proposals := tuple(_rounding(plan, shop, features, 0.0)):
            yield Idea(
                "unmachined", f"no tool cuts the corners of {named(proposals[0].features)} clean", math.inf, proposals
            )


def _remedies(
    plan: Plan, shop: Shop, tool: Tool, operations: Sequence[Operation], features: list[Feature]
) -> Iterator[tuple[Cause, Proposal]]:
    if tool.type in _ERODING:
        yield from (("edm", proposal) for proposal in _rounding(plan, shop, features, 0.0))
    elif tool.type == "end_mill":
        # A corner decides only the smallest mill of its feature.
        smaller = (op for op in plan.operations if op.tool.type == "end_mill" and op.tool.diameter < tool.diameter)
        finished_later = {name for op in smaller for name in op.features}
        tight = [feature for feature in features if feature.id not in finished_later]
        yield from (("tool", proposal) for proposal in _rounding(plan, shop, tight, tool.diameter))
    elif tool.type == "drill" and not any(operation.allowance for operation in operations):
        yield from (("tool", proposal) for proposal in _reboring(plan, shop, tool, features))
    if tool.type in _LONG:
        yield from (("reach", proposal) for proposal in _raising(features, _LONG[tool.type] * tool.diameter))
    is_tiny = tool.type in ("end_mill", "chamfer") and tool.diameter < _TINY_DIAMETER
    area = sum(plan.part.faces[face].area for face in faces_of(features))
    is_detail = area < _DETAIL_SHARE * plan.part.mesh.areas.sum()
    is_special = tool.type in _FORM_TOOLS or (is_detail and (is_tiny or tool.type in ("ball_mill", *_ERODING)))
    if is_special and len(features) <= _MOST_DROPPED:
        yield "edm" if tool.type in _ERODING else "tool", dropping(features)


def _rounding(plan: Plan, shop: Shop, features: list[Feature], diameter: float) -> Iterator[Proposal]:
    """Radii for the larger end mills that the plan loads anyway, or else for the largest that fits."""
    corners_by_id = {}
    for feature in (feature for feature in features if feature.form != "marking"):
        ways = dict.fromkeys(operation.direction for operation in plan.operations if feature.id in operation.features)
        found = [corner for way in list(ways)[-1:] for corner in corners_of(plan.part, feature, way)]
        if tight := [corner for corner in found if not diameter or corner.radius < 0.75 * diameter]:
            corners_by_id[feature.id] = tight
    corners = tuple(corner for found in corners_by_id.values() for corner in found)
    if not corners:
        return
    least = max(diameter / 2, min(corner.radius for corner in corners)) + 0.01

    def radii(tools: Sequence[Tool]) -> list[float]:
        halves = {round(tool.diameter / 2, 4) for tool in tools if tool.type == "end_mill" and tool.owned}
        return sorted(half for half in halves if least < half <= min(corner.room for corner in corners))

    loaded = radii(plan.tools)
    tight_features = tuple(feature for feature in features if feature.id in corners_by_id)
    for radius in dict.fromkeys([*loaded[:1], *loaded[-1:]] or radii(shop.tools)[-1:]):
        text = f"open the corner radius of {named(tight_features)} to {radius:g}"
        yield Proposal(text, tight_features, Rounded(tuple(c for c in corners if c.radius < radius), radius))


def _reboring(plan: Plan, shop: Shop, tool: Tool, features: list[Feature]) -> Iterator[Proposal]:
    """To a size that the plan drills anyway, or that the shop has a drill for. A fit or a thread fixes the size."""
    stated = {face for requirement in plan.requirements.stated for face in requirement.faces}
    holes = tuple(feature for feature in features if feature.form == "round")
    if not holes or any(
        stated.intersection(hole.faces) or hole.parameters["diameter"] > tool.diameter + 0.1 for hole in holes
    ):
        return
    drills = [
        hole.diameter for op in plan.operations if op.tool.type == "drill" and not op.allowance for hole in op.holes
    ]
    sizes = {round(size, 2) for size in drills if 0.1 < size - tool.diameter <= _NEAR_SIZE * tool.diameter}
    if not tool.owned:
        owned = (drill.diameter for drill in shop.tools_of("drill") if drill.owned)
        sizes |= {round(size, 2) for size in owned if 0.05 < abs(size - tool.diameter) <= _NEAR_SIZE * tool.diameter}
    if tool.diameter < _TINY_DIAMETER / 2:
        sizes.add(_TINY_DIAMETER / 2)
    for size in sorted(sizes, key=lambda size: (abs(size - tool.diameter), size))[:1]:
        yield Proposal(
            f"change {named(holes)} from ⌀{size_text(tool.diameter)} to ⌀{size_text(size)}", holes, Rebored(size)
        )


def _raising(features: list[Feature], easy_depth: float) -> Iterator[Proposal]:
    """The deepest floors alone, and by no more than half: more would be another feature."""
    by_depth: dict[float, list[Feature]] = defaultdict(list)
    for feature in features:
        if feature.feature_class == "pocket" and feature.form in ("", "round") and feature.roles.get("bottom"):
            by_depth[round(feature.parameters.get("depth", 0.0), 2)].append(feature)
    depth, wanted = max(by_depth, default=0.0), math.floor(easy_depth)
    if depth / 2 <= wanted < depth:
        text = f"make {named(by_depth[depth])} {wanted} deep instead of {size_text(depth)}"
        yield Proposal(text, tuple(by_depth[depth]), Shallower(depth - wanted))
