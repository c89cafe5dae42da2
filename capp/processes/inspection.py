"""The inspection plan: for each requirement, its limits, a gauge, and when it can be measured."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from capp.features.requirement import Requirement, Requirements
from capp.processes.demands import deviations, faces_involved, zone_width
from capp.processes.rule_values import Gauge
from capp.processes.rules import Rules
from capp.shop.resources import Material


@dataclass(frozen=True)
class Check:
    """`lower` and `upper` are the limits themselves, not deviations; a thread has neither.

    `after_setup` is the index of the last setup that finishes a face involved, or None if all are left as on the
    blank. `note` is empty unless no gauge is fine enough.
    """

    requirement: str
    text: str
    lower: float | None
    upper: float | None
    limits: str
    gauge: str
    minutes: float
    after_setup: int | None
    note: str = ""


def inspection_plan(
    requirements: Requirements,
    finished_in: Mapping[int, int],
    material: Material,
    rules: Rules,
    hole_faces: Collection[int] | None = None,
) -> tuple[Check, ...]:
    """`finished_in` maps a face to the index of the setup that finishes it.

    `hole_faces` tells bores from shafts. Without it, only the letter of a fit does.
    """
    ratio = rules.cost_rates(material)["gauge_ratio"]
    checks = []
    for requirement in requirements.stated:
        gauge, note = _gauge(requirement, _shape(requirement, hole_faces), rules, ratio)
        setups = (finished_in[face] for face in faces_involved(requirement, requirements) if face in finished_in)
        name, minutes = (gauge.name, gauge.minutes) if gauge else ("", 0.0)
        limits = _limits(requirement)
        checks.append(Check(requirement.id, requirement.text, *limits, name, minutes, max(setups, default=None), note))
    return tuple(checks)


def _limits(requirement: Requirement) -> tuple[float | None, float | None, str]:
    if requirement.kind == "thread":
        return None, None, requirement.thread
    if requirement.kind != "size":
        unit = "µm Ra" if requirement.kind == "roughness" else "mm"
        return None, requirement.value, "" if requirement.value is None else f"at most {requirement.value:g} {unit}"
    lower, upper = (
        None if deviation is None else round((requirement.nominal or 0) + deviation, 6)
        for deviation in deviations(requirement) or (requirement.lower, requirement.upper)
    )
    unit = "°" if requirement.characteristic == "angle" else " mm"
    if lower is None and upper is None:
        return None, None, "the general tolerance"
    if lower is None or upper is None:
        return lower, upper, f"at most {upper:.7g}{unit}" if lower is None else f"at least {lower:.7g}{unit}"
    return lower, upper, f"{lower:.7g} to {upper:.7g}{unit}"


def _shape(requirement: Requirement, hole_faces: Collection[int] | None) -> str:
    """Whether a diameter or thread is "inside" or "outside", where that is known."""
    if requirement.fit:
        return "inside" if requirement.fit[0].isupper() else "outside"
    if hole_faces is None or not (requirement.kind == "thread" or requirement.characteristic == "diameter"):
        return ""
    return "inside" if any(face in hole_faces for face in requirement.faces) else "outside"


def _gauge(requirement: Requirement, shape: str, rules: Rules, ratio: float) -> tuple[Gauge | None, str]:
    zone = zone_width(requirement)
    lower, upper = deviations(requirement) or (0.0, requirement.value or 0.0)
    facts = {
        "kind": requirement.kind,
        "characteristic": requirement.characteristic,
        "shape": shape,
        "size": abs(requirement.nominal or 0.0),
        "width": upper - lower,
        "datums": len(requirement.datums),
        "fit": requirement.fit,
    }
    suited = [(gauge.uncertainty.number(facts), gauge) for gauge in rules.gauges if gauge.when.holds(facts)]
    for uncertainty, gauge in suited:
        if zone is None or uncertainty * ratio <= zone + 1e-9:
            return gauge, ""
    if not suited:
        return None, "the shop has no gauge for this"
    uncertainty, gauge = min(suited, key=lambda pair: pair[0])
    return gauge, f"the finest gauge is uncertain by {uncertainty:.2g} mm, more than 1/{ratio:g} of the tolerance"
