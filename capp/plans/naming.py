"""An operation's name: what it does, and to what, in a few words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from capp.features.feature import Feature
from capp.features.requirement import Requirement
from capp.stock.setup_state import Cut
from capp.strategies.selections import is_outside

_VERBS = {
    "face_turn": "Face", "rough_bore_turn": "Rough bore", "finish_bore_turn": "Finish bore", "groove_turn": "Groove",
    "wire_edm": "Wire erode", "sinker_edm": "Sink erode", "undercut_mill": "Undercut", "surface_mill": "Surface",
    "semi_finish_mill": "Semi-finish mill", "semi_finish_turn": "Semi-finish turn", "start_flat": "Mill a flat",
}  # fmt: skip
_NOUNS = {
    "surface": "face", "turned": "diameter", "through_slot": "slot", "blind_slot": "slot", "freeform": "shaped face",
    "hole": "window", "round": "hole", "marking": "marking", "counterbore": "counterbore", "countersink": "countersink",
}  # fmt: skip
_BLENDS = ("fillet", "chamfer")
_ON_BLENDS = ("chamfer", "round_edge", "surface_mill", "deburr")


def operation_name(cut: Cut, features: Sequence[Feature], stated: Sequence[Requirement] = ()) -> str:
    """`features` has the largest first."""
    verb = _VERBS.get(cut.process, cut.process.replace("_", " ").capitalize())
    if cut.process in ("face", "face_turn"):
        side = "top" if cut.process == "face" else "end"
        return f"Rough face the {side}" if cut.allowance else f"Face the {side}"
    if cut.process == "spot_drill" and not cut.holes:
        return "Centre drill the end"
    if cut.process == "part_off":
        return "Cut the tabs" if cut.action.tool.type == "end_mill" else verb
    if cut.holes and "thread" in cut.notes:
        count = f"{len(cut.holes)} × " if len(cut.holes) > 1 else ""
        return f"{verb}: {count}{cut.notes['thread']}"
    threads = (one.thread for one in stated if one.kind == "thread" and cut.faces.keys() & set(one.faces))
    if cut.process.startswith("thread") and (designation := next(threads, "")):
        return f"{verb}: {designation}"
    if cut.holes:
        # A thread that the model draws is a feature beside its hole, and needs no mention.
        walls = {hole.faces[0] for hole, _ in cut.holes}
        features = [one for one in features if not walls.isdisjoint(one.faces)] or features
        if cut.action.tool.type in ("drill", "end_mill") and all(map(_is_milled, features)):
            return f"{verb}: corners of {_subject(features, cut)}"
    # A pocket's rounded corners go with it, and need no mention.
    named = [one for one in features if one.feature_class not in _BLENDS or cut.process in _ON_BLENDS] or features
    subject = _subject(named, cut)
    is_corner = cut.process == "rest_mill" and named[0].feature_class not in _BLENDS
    return f"{verb}: corners of {subject}" if is_corner else f"{verb}: {subject}"


def _is_milled(feature: Feature) -> bool:
    return not feature.form and feature.feature_class in ("pocket", "hole", "blind_slot", "notch", "step")


def _subject(features: Sequence[Feature], cut: Cut) -> str:
    names = Counter(feature.name for feature in features)
    main, count = features[0].name, names[features[0].name]
    like = f"{count} × {main}" if count > 1 else main
    if len(names) == 1 and not (features[0].feature_class == "surface" and count > 1):
        return like
    if cut.action.turning_origin is not None and not cut.holes:
        return "the bore" if cut.action.tool.use == "inside" else "the outside"
    inner = [feature for feature in features if not is_outside(feature)]
    if is_outside(features[0]) and cut.process not in _ON_BLENDS:
        return f"outer profile and {_counted(inner)}" if inner else "outer profile"
    if cut.process.endswith("_mill") and cut.process not in ("rest_mill", "surface_mill") and not cut.holes:
        return f"{like} and adjoining features"
    return _counted(features)


def _counted(features: Sequence[Feature]) -> str:
    nouns = Counter(_NOUNS.get(one.form) or _NOUNS.get(one.feature_class, one.feature_class) for one in features)
    if len(nouns) > 2:
        return f"{len(features)} features"
    plural = {noun: noun + ("es" if noun.endswith(("ss", "ch")) else "s") for noun in nouns}
    return " and ".join(f"{count} {plural[noun]}" if count > 1 else f"a {noun}" for noun, count in nouns.items())
