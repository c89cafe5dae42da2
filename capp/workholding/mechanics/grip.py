"""A fixture's grip on a workpiece, and its margin against the force of a cut."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from capp.geometry.frames import Array, Frame, Vector, unit
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.mapping.framed_blank import Tab
from capp.processes.forces import CuttingForce, Layer
from capp.workholding.mechanics.bearing import Bearing
from capp.workholding.mechanics.figures import Clamping, Strength
from capp.workholding.mechanics.limit_load import Contacts

BETWEEN_JAWS = ("vise", "soft_jaws", "clamps")
CHUCKS = ("chuck", "collet")
_WRAPPING = ("soft_jaws", "chuck", "collet")
_TO_EXTREMES = unit([way for way in product((-1, 0, 1), repeat=3) if any(way)])
_AROUND = np.array([(math.cos(angle), math.sin(angle), 0.0) for angle in np.radians(np.arange(0, 360, 30))])
_WORST_LOADS = 4
# What a live centre in its centre hole carries sideways, in N. Model-estimated.
_CENTRE_FORCE = 3000.0


@dataclass(frozen=True, eq=False)
class Load:
    """A cutting force that acts at any one of the `points` (n, 3). `direction` is toward the spindle."""

    force: CuttingForce
    points: Array
    direction: Vector


@dataclass(frozen=True, eq=False)
class Grip:
    """`force_n` is the clamping force, and `limited_by` what allows no more: "fixture", "denting" or "crushing"."""

    kind: str
    axis: Vector
    contacts: Contacts | None
    force_n: float
    area: float
    limited_by: str
    tabs: Contacts | None = None

    @staticmethod
    def of(kind: str, axis: Vector, bearing: Bearing, part: Rays, clamping: Clamping, strength: Strength) -> Grip:
        """Clamped as hard as the fixture and the workpiece allow.

        `axis` is the jaws' travel, a chuck's axis, or the way up from a plate.
        """
        along = bearing.normals @ axis
        squareness = np.abs(along) if kind in BETWEEN_JAWS else np.sqrt(np.maximum(1 - along**2, 0))
        if kind not in (*BETWEEN_JAWS, *CHUCKS):
            squareness = np.ones(len(along)) if kind == "adhesive" else np.maximum(along, 0)
        if not (squareness > 0.1).any():
            return Grip(kind, axis, None, 0.0, 0.0, "fixture")
        area = bearing.area_each * int((squareness > 0.1).sum())
        friction = np.where(bearing.raw, clamping.raw_friction, clamping.friction)
        areas, denting = bearing.area_each * squareness, bearing.denting_pressure(strength)
        undented = areas * denting
        contacts, limited_by = Contacts(bearing.points, bearing.normals, undented, friction), "denting"
        if kind in BETWEEN_JAWS or kind in CHUCKS:
            most = areas * np.minimum(denting, bearing.crushing_pressure(part, strength, kind in _WRAPPING))
            contacts = replace(contacts, preload=most).balanced(most)
            limited_by = "crushing" if most.sum() < 0.7 * undented.sum() else "denting"
        borne = float(contacts.preload @ squareness / 2 if kind in BETWEEN_JAWS else contacts.preload.sum())
        offered = clamping.pull_mpa * area or clamping.force_n
        if offered < borne:
            contacts, limited_by = replace(contacts, preload=contacts.preload * offered / borne), "fixture"
        return Grip(kind, axis, contacts, min(offered, borne), area, limited_by)

    def with_centre(self, workpiece: Array) -> Grip:
        """With a tailstock's centre in the far end of these points (n, 3). It takes no torque."""
        if self.contacts is None:
            return self
        held, axis = self.contacts, np.array(self.axis)
        on_axis = _axis_point(held, axis)
        end = on_axis + ((workpiece - on_axis) @ axis).max() * axis
        supported = Contacts(
            np.vstack([held.points, end]),
            np.vstack([held.normals, -axis]),
            np.append(held.preload, _CENTRE_FORCE / 10),
            # It bears sideways by its form, and hardly holds the workpiece back.
            np.append(held.friction, 10.0),
        )
        return replace(self, contacts=supported)

    def on_tabs(self, tabs: Sequence[Tab], up: Vector, strength: Strength) -> Grip:
        """With the part hanging on these in the gripped frame. Each is a beam that is built in at both ends."""
        if not tabs:
            return self
        roots, (widths, heights, lengths) = np.array([tab.root for tab in tabs]), np.array([tab[1:] for tab in tabs]).T
        shear = strength.yield_mpa * widths * heights**2 / (3 * lengths)
        return replace(self, tabs=Contacts(roots, np.tile(up, (len(tabs), 1)), shear, widths / heights))

    def margins(self, loads: Sequence[Load]) -> Array:
        """For each load, the multiple of it at which the workpiece slides or tips. Infinite where there is no force."""
        margins = np.full(len(loads), np.inf)
        acting = [n for n, load in enumerate(loads) if len(load.points) and (load.force.newtons or load.force.torque)]
        if self.contacts is None or self.force_n <= 0:
            margins[acting] = 0.0
        for contacts in filter(None, (self.contacts, self.tabs)) if acting and self.force_n > 0 else ():
            worst = np.vstack([self._worst_wrenches(contacts, loads[n]) for n in acting])
            factors = contacts.limit_factors(worst).reshape(len(acting), -1).min(axis=1)
            margins[acting] = np.minimum(margins[acting], factors)
        return margins

    @staticmethod
    def _worst_wrenches(contacts: Contacts, load: Load) -> Array:
        frame, force = Frame.along(load.direction), load.force
        forces = (force.across * _AROUND - [0, 0, force.along]) @ frame.axes
        points = np.repeat(load.points, len(forces), axis=0)
        wrenches = contacts.wrenches(points, np.tile(forces, (len(load.points), 1)), force.torque * frame.axes[2])
        return wrenches[np.argsort(-contacts.severity(wrenches), kind="stable")[:_WORST_LOADS]]


def _axis_point(contacts: Contacts, axis: Array) -> Array:
    """The point nearest to all the contacts' normals, which on a round meet in its axis."""
    sideways = np.cross(contacts.normals, axis)
    offsets = ((contacts.points - contacts.centre) * sideways).sum(axis=1)
    return np.asarray(contacts.centre + np.linalg.lstsq(sideways, offsets, rcond=1e-3)[0])


def extremes(points: Array) -> Array:
    """Those of the points (n, 3) that lie furthest out. A force has its greatest leverage at one of them."""
    return points[np.unique((points @ _TO_EXTREMES.T).argmax(axis=0))] if len(points) else points


def layer_of(volume: Solid | None, direction: Vector, diameter: float) -> Layer:
    """Work without a volume, such as spotting or breaking an edge, takes little."""
    if volume is None or volume.is_empty:
        return Layer(0.1 * diameter, 0.1 * diameter)
    return Layer.of_mean(volume.thickness, float(np.ptp(volume.mesh.vertices @ direction)))


def places_of(volume: Solid | None, tips: Sequence[Vector], part: Rays) -> Array:
    """Where an operation's force may act. Without a volume or tips, that is anywhere on the part."""
    if volume is not None and not volume.is_empty:
        return extremes(volume.mesh.vertices)
    return extremes(np.array(tips) if tips else part.mesh.vertices)
