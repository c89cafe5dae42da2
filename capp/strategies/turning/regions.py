"""What each cut of one chucking may take, in (radius, z) of the spun outline. The chuck is toward minus z."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from capp.geometry.frames import Array
from capp.geometry.part import Part
from capp.geometry.planar import Region, merged, mitred, polygons, simplified, swept, without_slivers
from capp.geometry.tolerances import FIT, OVERCUT
from capp.mapping.bar import LEAST_STUB_RADIUS
from capp.mapping.blank import JAW_CLEARANCE, Blank
from capp.reach.lathe_zones import Lathe, Zone
from capp.reach.spun import Spun
from capp.workholding.chucking import Support

# Of the largest radius. With a thinner neck behind it, the part would bend or come off its bar.
_LEAST_NECK = 0.4
# How far a tool runs on past the part's end, where no next piece of the bar begins.
_RUN_OUT = 1.5
_SKIN = 1.0
_FAR = 1e5


@dataclass(eq=False)
class Chucked:
    """The part in its jaws. `blank` is None where only the part is known. `on_bar` marks the blank's first chucking."""

    spun: Spun
    jaws: float
    blank: Blank | None = None
    on_bar: bool = False
    support: Support = ""
    in_bore: bool = False
    _regions: dict[tuple[Zone, float], Region] = field(default_factory=dict)

    @cached_property
    def extent(self) -> tuple[float, float, float]:
        """The blank's greatest radius, and the heights of its two ends."""
        if self.blank is None:
            _, low, radius, high = self.spun.outline.bounds
            return radius, low, high
        polar = self.spun.polar(self.blank.solid.mesh.vertices)
        return float(polar[:, 0].max()), float(polar[:, 1].min()), float(polar[:, 1].max())

    @cached_property
    def rear(self) -> float:
        """No tool goes further toward the chuck: on a long bar, the next piece begins here."""
        if self.on_bar and self.blank and self.blank.used_length:
            return self.extent[2] - self.blank.used_length
        run_out = float(self.spun.outline.bounds[1]) - _RUN_OUT
        return min(self.jaws, run_out) if self.on_bar and self.blank and self.blank.grip else run_out

    def region(self, zone: Zone, allowance: float = 0.0) -> Region:
        """Tools stop short of the jaws on their own side of the wall, and may work beside those on the other."""
        if (zone, allowance) not in self._regions:
            outline, floor = self.spun.outline, max(self.rear, self.spun.outline.bounds[1] - 2 * _RUN_OUT)
            if zone.tool.use in ("outside", "groove"):
                # A left-hand holder lies on the chuck's side of its tip.
                holder = zone.tool.diameter if zone.backward else 0.0
                floor = max(
                    self.rear, (outline.bounds[1] - _RUN_OUT if self.in_bore else self.jaws + JAW_CLEARANCE) + holder
                )
                outline = self._with_ends(zone.backward, floor)
            elif self.in_bore and zone.tool.use != "face_groove":
                floor = self.jaws + JAW_CLEARANCE
            radius, _, top = self.extent
            self._regions[zone, allowance] = Lathe(outline, floor, radius, allowance, top).region(zone)
            shapely.prepare(self._regions[zone, allowance])
        return self._regions[zone, allowance]

    def reaches(self, zone: Zone, points: Array) -> Array:
        return np.asarray(shapely.contains_xy(self.region(zone), points[:, 0], points[:, 1]))

    def recesses(self, zone: Zone, plain: Zone, points: Array, allowance: float = 0.0) -> Region:
        """Of what the zone clears and `plain` turning does not, the hollows in which these points lie."""
        region = self.region(zone, allowance)
        beyond = shapely.box(0, self.spun.outline.bounds[3] - 2 * OVERCUT, _FAR, _FAR)
        # A roughing cut stays off the points, and a finishing cut finds the hollow that it has opened.
        hollows = without_slivers(region - merged([beyond, self.region(plain, allowance)]), FIT)
        places = shapely.multipoints(points)
        wanted = merged(hollow for hollow in polygons(hollows) if hollow.distance(places) < 2 * allowance + FIT)
        return merged([mitred(wanted, 2 * FIT + allowance) & region])

    def with_way_in(self, zone: Zone, recesses: Region, allowance: float = 0.0) -> Region:
        """A tool also takes any skin that still lies over its recess."""
        across = 2 * self.extent[0]
        move = {"outside": (across, 0), "groove": (across, 0), "face_groove": (0, _SKIN)}.get(zone.tool.use)
        return merged([swept(recesses, move) & self.region(zone, allowance)]) if move else recesses

    def end(self, allowance: float = 0.0) -> Region:
        """All that lies beyond the free end."""
        radius, _, top = self.extent
        return shapely.box(0, self.spun.outline.bounds[3] + (allowance or -OVERCUT), radius + 1, top + 1)

    def above(self, floor: float) -> Region:
        """What a bar or a blade passes on its way to this height, with its run-out."""
        return shapely.box(-_FAR, max(floor - _RUN_OUT, -_FAR), _FAR, _FAR)

    def bar_end(self, allowance: float = 0.0) -> Region:
        """All that lies behind the part."""
        radius, bottom, _ = self.extent
        return shapely.box(0, bottom - 1, radius + 1, self.spun.outline.bounds[1] - (allowance or -OVERCUT))

    def _with_ends(self, backward: bool, floor: float) -> Region:
        """The outline with what holds it: a neck to the bar, and a stub for the centre.

        A left-hand tool ramps in from the bar, which is whole up to `floor`.
        """
        (_, low, largest, high), (rear, front) = self.spun.outline.bounds, self.spun.end_radii
        radius, bottom, top = self.extent
        pieces = [self.spun.outline]
        if self.on_bar:
            neck = max(rear, _LEAST_NECK * largest)
            pieces.append(shapely.box(-neck, min(bottom, low) - 1, neck, low + FIT / 4))
        if self.on_bar and backward:
            pieces.append(shapely.box(-radius, min(bottom, floor) - 1, radius, floor))
        if self.support:
            stub = max(front, LEAST_STUB_RADIUS)
            pieces.append(shapely.box(-stub, high - FIT / 4, stub, top + 1))
        return merged(pieces)


def skin_on(faces: Iterable[int], part: Part, spun: Spun, thickness: float) -> Region:
    """A band along the profile of each of these round faces, which ends where the face does."""
    bands = []
    for face in faces:
        points = spun.polar(part.points_of(face))
        along = int(np.ptp(points, axis=0).argmax())
        points = points[np.argsort(points[:, along], kind="stable")]
        if part.faces[face].surface.kind == "plane" and spun.outline.distance(shapely.Point(0, points[0, 1])) < FIT:
            # A disc has no corner at its middle.
            points = np.vstack([[0, points[0, 1]], points])
        bands.append(simplified(shapely.LineString(points), FIT).buffer(thickness, cap_style="flat"))
    return merged(bands)


def ring_surface(region: Region) -> float:
    """The area that its boundary sweeps about the axis."""
    return 0.0 if region.is_empty else float(2 * np.pi * region.boundary.centroid.x * region.length)


def ring_volume(region: Region) -> float:
    """Of the region, turned about the axis."""
    return 0.0 if region.is_empty else float(2 * np.pi * region.centroid.x * region.area)
