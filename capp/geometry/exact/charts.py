"""A surface laid flat, and its STEP record."""

from __future__ import annotations

import math

import numpy as np

from capp.geometry.exact.arrays import across, cross
from capp.geometry.exact.entities import Entities
from capp.geometry.exact.freeform import Freeform
from capp.geometry.exact.relief import Relief
from capp.geometry.exact.surfaces import TrueSurface
from capp.geometry.frames import Array, unit

# A torus with equal radii fits neither kind of record, so it is written this far from it.
_DISTINCT_RADII = 1e-7


class Chart:
    """Coordinates (u, v) that turn as the surface's normal says. Only u may wrap round, after `period`.

    Far up in v lies nothing of the patch. At v = 0 there may be an apex or a pole.
    """

    def __init__(self, surface: TrueSurface, inside: Array):
        """`inside` are points spread over the patch."""
        self.surface, self.inside = surface, inside
        if isinstance(surface, Relief):
            self.has_pole, self.period = False, 0.0
            return
        self.has_pole = isinstance(surface, Freeform) or surface.kind in ("cone", "sphere")
        if isinstance(surface, Freeform):
            self.period = surface.period
            return
        self.period = 0.0 if surface.kind == "plane" else math.tau
        self._origin, axis = np.array(surface.origin), np.array(surface.axis)
        x = across(axis)
        if surface.kind == "sphere":
            axis, x = _poles(unit(inside - self._origin), axis)
        self._axes = np.array([x, cross(axis, x), axis])
        if surface.kind in ("cylinder", "cone"):
            self._heights = (inside - self._origin) @ axis
        elif surface.kind == "torus":
            (wide_u, self._gap_u), (wide_v, self._gap_v) = map(_widest_gap, self._torus_angles(inside))
            self._is_tube = wide_u > wide_v and wide_v < 1

    def flat(self, points: Array) -> Array:
        """u + iv for each point. u is not a number at an apex or a pole."""
        surface = self.surface
        if isinstance(surface, Relief):
            return points @ (surface.axes[0] + 1j * surface.axes[1])
        if isinstance(surface, Freeform):
            u, v = surface.parameters(points).T
            return u + 1j * (v - surface.lowest_v)
        if surface.kind == "torus":
            u, v = self._torus_angles(points)
            return (
                -v + 1j * ((u - self._gap_u) % math.tau) if self._is_tube else u + 1j * ((v - self._gap_v) % math.tau)
            )
        x, y, z = self._axes @ (points - self._origin).T
        if surface.kind == "plane":
            return x + 1j * y
        radius = np.hypot(x, y)
        if surface.kind == "cylinder":
            return np.arctan2(y, x) + 1j * (z - self._heights.min() + 4 * np.ptp(self._heights) + 1e3)
        v = np.hypot(radius, z) if surface.kind == "cone" else np.arctan2(radius, -z)
        flat = np.arctan2(y, x) + 1j * v
        flat.real[radius < 2e-3] = np.nan
        return flat

    def write(self, out: Entities) -> int:
        surface = self.surface
        if isinstance(surface, Freeform | Relief):
            return surface.write(out)
        if surface.kind == "torus" and surface.radius < 0:
            return _lemon(out, self._origin, self._axes, surface.radius, surface.minor_radius)
        x, _, axis = self._axes
        height = float(self._heights.mean()) if surface.kind in ("cylinder", "cone") else 0.0
        place = f"'',#{out.placement(self._origin + height * axis, axis, x)}"
        match surface.kind:
            case "cylinder":
                return out.add(f"CYLINDRICAL_SURFACE({place},{surface.radius:.11f})")
            case "cone":
                radius = max(height, 0) * math.tan(surface.half_angle_rad)
                return out.add(f"CONICAL_SURFACE({place},{radius:.11f},{surface.half_angle_rad:.13f})")
            case "sphere":
                return out.add(f"SPHERICAL_SURFACE({place},{surface.radius:.11f})")
            case "torus":
                return out.add(_torus(place, surface.radius, surface.minor_radius))
        return out.add(f"PLANE({place})")

    def _torus_angles(self, points: Array) -> tuple[Array, Array]:
        assert not isinstance(self.surface, Freeform | Relief)
        x, y, z = self._axes @ (points - self._origin).T
        return np.arctan2(y, x), np.arctan2(z, np.hypot(x, y) - self.surface.radius)


def _torus(place: str, major: float, minor: float) -> str:
    """By ISO 10303-42, a torus that meets its axis is degenerate. This is its outer sheet, the apple."""
    if major > minor + _DISTINCT_RADII:
        return f"TOROIDAL_SURFACE({place},{major:.11f},{minor:.11f})"
    size = min(max(major, _DISTINCT_RADII), minor - _DISTINCT_RADII)
    return f"DEGENERATE_TOROIDAL_SURFACE({place},{size:.11f},{minor:.11f},.T.)"


def _lemon(out: Entities, origin: Array, axes: Array, major: float, minor: float) -> int:
    """What an arc sweeps whose centre lies beyond the axis, at a negative `major`.

    The standard has it as the inner sheet of a degenerate torus, but Open CASCADE reads that as the outer sheet.
    Every kernel reads the arc turned about its axis.
    """
    x, y, axis = axes
    reach = math.acos(min(-major / minor, 1))
    # The circle starts on its far side, so that the arc does not cross its seam.
    circle = out.add(f"CIRCLE('',#{out.placement(origin + major * x, -y, -x)},{minor:.11f})")
    ends = ",".join(f"(PARAMETER_VALUE({math.pi + turn:.13f}))" for turn in (-reach, reach))
    arc = out.add(f"TRIMMED_CURVE('',#{circle},{ends},.T.,.PARAMETER.)")
    about = out.add(f"AXIS1_PLACEMENT('',#{out.point(origin)},#{out.direction(axis)})")
    return out.add(f"SURFACE_OF_REVOLUTION('',#{arc},#{about})")


def _poles(directions: Array, own_axis: Array) -> tuple[Array, Array]:
    """A sphere's z and x: both poles clear of a small patch, or else the north pole."""
    middle = directions.mean(axis=0)
    if middle @ middle > 1e-6 and (directions @ unit(middle)).min() > 0.35:
        return across(unit(middle)), -unit(middle)
    candidates = np.array([own_axis, -own_axis, *([-unit(middle)] if middle @ middle > 1e-6 else [])])
    nearest = (directions @ candidates.T).max(axis=0)
    axis = candidates[np.argmin(nearest[:2]) if nearest[:2].min() < 0.9 else np.argmin(nearest)]
    return axis, across(axis)


def _widest_gap(angles: Array) -> tuple[float, float]:
    """Its width and its middle."""
    ordered = np.sort(angles)
    gaps = np.diff(ordered, append=ordered[0] + math.tau)
    return float(gaps.max()), float(ordered[np.argmax(gaps)] + gaps.max() / 2)
