"""The handbook formulas of metal cutting."""

from __future__ import annotations

import math


def spindle_rpm(speed_m_min: float, diameter: float) -> float:
    return 1000 * speed_m_min / (math.pi * diameter)


def specific_force(kc11: float, mc: float, chip_thickness: float) -> float:
    """Kienzle's cutting force for each square millimetre of chip, in N/mm²: thin chips take more."""
    return kc11 * chip_thickness**-mc


def power_kw(removal_mm3_min: float, kc: float, efficiency: float) -> float:
    return removal_mm3_min * kc / (6e7 * efficiency)


def point_length(diameter: float, tip_angle: float | None) -> float:
    """The height of a drill's point. `tip_angle` is the full angle; None and 180 are flat."""
    return diameter / 2 / math.tan(math.radians(tip_angle / 2)) if tip_angle and tip_angle < 180 else 0.0


def reamer_limits(smallest: float, largest: float) -> tuple[float, float]:
    """The limits of a reamer for a hole's limits, after DIN 1420: 15 % and 50 % of the zone below the largest."""

    def share(part: float) -> float:
        return math.ceil(round(part * (largest - smallest) * 1000, 6)) / 1000

    most = largest - share(0.15)
    return round(most - share(0.35), 4), round(most, 4)
