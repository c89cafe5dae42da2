"""The directions and the tools with which a piece of left stock can be cut."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Vector
from capp.inputs import Brief
from capp.reach.remnants import Remnant
from capp.reach.slopes import SlopeClass, slope_classes
from capp.reach.tool_sizes import Family
from capp.shop.resources import Tool
from capp.simulation.leftovers import smallest_mill
from capp.simulation.machining import Machining


@dataclass(frozen=True, eq=False)
class RemnantTools:
    """`obstacle` is all that stands while the piece is cut."""

    machining: Machining
    obstacle: Obstacle
    brief: Brief

    def directions(self, remnant: Remnant, used: Sequence[Vector], accepts: Callable[[Vector], bool]) -> list[Vector]:
        """A few of those that see most of it, of each kind: in use already, square to its faces, and any."""
        removal, found = self.machining.workpiece.removal, list[Vector]()
        square = [*removal.directions.principal, *remnant.own_directions(removal.part)]
        for offered in (used, square, remnant.free_directions()):
            ways = [way for way in dict.fromkeys(offered) if way not in found and accepts(way)]
            found += remnant.best_views(ways, self.obstacle)
        return found

    def open_directions(self, remnant: Remnant) -> list[Vector]:
        """Those from which some tool would cut it, on any machine."""
        views = self.directions(remnant, (), lambda way: True)
        return [way for way in views if next(self.tools(remnant, way), None)]

    def tools(
        self, remnant: Remnant, direction: Vector, loaded: Collection[Tool] = (), is_full: bool = False
    ) -> Iterator[tuple[Tool, str, float]]:
        """Each with its process and the share that it gets at. A magazine that `is_full` takes no further tool."""
        for process, families in self._kinds(remnant, direction):
            at_hand = [kept for family in families if (kept := tuple(one for one in family if one in loaded))]
            for offered in (at_hand,) if is_full else (at_hand, families):
                tool, share = remnant.best_mill(offered, direction, self.obstacle)
                if tool and share >= remnant.least_share:
                    yield tool, process, share
                if share == 1:
                    break

    def _kinds(self, remnant: Remnant, direction: Vector) -> Iterator[tuple[str, Sequence[Family]]]:
        part, sizes = self.brief.part, self.machining.workpiece.removal.survey.sizes
        slopes = slope_classes(part, np.array(direction))[list(remnant.faces)] == SlopeClass.SLOPE
        for families in (sizes.ball, sizes.flat) if slopes.any() else (sizes.flat,):
            sensible = remnant.sensible(families, smallest_mill(self.machining), sizes.rough_diameter)
            yield "surface_mill" if slopes.any() else "rest_mill", sensible
