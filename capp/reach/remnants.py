"""The directions from which a piece of left stock can be seen, and the largest mills that get under it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from capp.geometry.cutter import Approach, Obstacle
from capp.geometry.frames import Array, Vector, unit, vector
from capp.geometry.mesh import scattered
from capp.geometry.part import Part
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.reach.access import SLACK
from capp.reach.slopes import with_true_normals
from capp.reach.tool_sizes import Family, cutter_of
from capp.shop.resources import Tool

# A cut that gets at less of a piece only nibbles at it.
MOST_OF_IT = 0.7
_WHOLE_FACE = 0.6
# Stock that is thinner than this on average is a skin.
_LUMP = 0.25
# A mill that gets at this share of what the smallest would is the one to begin with.
_NEARLY_ALL = 0.85
_POINTS = 32
_VIEWS = 3
# About 20° apart.
_FREE_DIRECTIONS = 100


@dataclass(frozen=True, eq=False)
class Remnant:
    """A piece of stock, with points on the part under it and the part's normals there.

    It covers the `hidden_faces` whole. A view or a mill counts if it gets at the `least_share` of the points.
    """

    solid: Solid
    faces: frozenset[int]
    hidden_faces: frozenset[int]
    chief_face: int
    area: float
    points: Array
    normals: Array
    least_share: float = MOST_OF_IT

    @staticmethod
    def of(solid: Solid, faces: Mapping[int, float], part: Part, rays: Rays) -> Remnant:
        """`faces` has the area of each face under the piece, of which there must be one."""
        points, drawn = solid.mesh.sample(_POINTS, np.flatnonzero(solid.faces_on(part) >= 0))
        normals = with_true_normals(part, rays, points, -solid.mesh.normals[drawn])
        hidden, chief = frozenset(wholly_covered(faces, part)), max(faces, key=faces.__getitem__)
        return Remnant(solid, frozenset(faces), hidden, chief, sum(faces.values()), points, normals)

    @property
    def key(self) -> tuple[float, frozenset[int]]:
        """The same for as long as no cut has touched it."""
        return round(self.solid.volume, 4), self.faces

    @property
    def is_lump(self) -> bool:
        return self.solid.thickness > _LUMP

    def own_directions(self, part: Part) -> list[Vector]:
        """Those that its largest faces ask for: square to a plane, or along a round face."""
        faces = sorted(self.faces, key=lambda face: (-round(part.faces[face].area, 3), face))[:4]
        axes = [part.faces[face].surface for face in faces if part.faces[face].surface.kind in ("plane", "cylinder")]
        return [vector(sign * np.array(surface.axis)) for surface in axes for sign in (1, -1)]

    def free_directions(self) -> list[Vector]:
        """From all round, and first those that look most squarely at it."""
        height, angle = np.linspace(-0.99, 0.99, _FREE_DIRECTIONS), 2 * np.pi * scattered(_FREE_DIRECTIONS)
        across, mean = np.sqrt(1 - height**2), unit(self.normals.mean(axis=0))
        ways = np.column_stack([across * np.cos(angle), across * np.sin(angle), height])
        return [vector(way) for way in (mean, *ways[np.argsort(-ways @ mean, kind="stable")]) if way.any()]

    def sensible(self, families: Sequence[Family], smallest: float, largest: float) -> list[Family]:
        """The mills between two diameters that are not thinner than the piece is in its middle."""
        smallest = max(smallest, 2 * self.solid.thickness)
        return [family for family in families if smallest <= family[0].diameter <= largest]

    def best_views(self, directions: Sequence[Vector], obstacle: Obstacle) -> list[Vector]:
        """A few of those from which most of it is seen. Of equal ones the earlier come first."""
        ways = np.repeat(np.reshape(directions, (-1, 3)), len(self.points), axis=0)
        points, normals = (np.tile(values, (len(directions), 1)) for values in (self.points, self.normals))
        seen = (normals * ways).sum(axis=1) > -0.02
        seen[seen] = ~obstacle.blocks((points + FIT * normals)[seen], ways[seen])
        shares = seen.reshape(len(directions), len(self.points)).mean(axis=1)
        return [directions[n] for n in np.argsort(-shares, kind="stable")[:_VIEWS] if shares[n] >= self.least_share]

    def share_touched(self, tool: Tool, direction: Vector, obstacle: Obstacle, with_holder: bool = True) -> float:
        cutter, rows = cutter_of(tool), self.normals @ direction > -0.02
        approach = Approach(obstacle, cutter if with_holder else cutter.bare, np.array(direction), SLACK)
        return float(approach.touches(self.points[rows], self.normals[rows]).sum() / len(rows))

    def best_mill(self, families: Sequence[Family], direction: Vector, obstacle: Obstacle) -> tuple[Tool | None, float]:
        """The largest and shortest of those that touch most of it, and that share. The families run from large down."""
        best, most = None, 0.0
        # Where the smallest does not fit, none does.
        possible = self.share_touched(families[-1][0], direction, obstacle, with_holder=False) if families else 0.0
        for family in families:
            if most >= max(_NEARLY_ALL * possible, self.least_share) or possible < self.least_share:
                break
            if (share := self.share_touched(family[-1], direction, obstacle)) > most:
                best, most = family, share
        enough = (tool for tool in best or () if self.share_touched(tool, direction, obstacle) >= most)
        return next(enough, None), most


def wholly_covered(faces: Mapping[int, float], part: Part) -> list[int]:
    """Of the faces under a piece of stock, each given with the area that it covers."""
    return [face for face, area in faces.items() if area > _WHOLE_FACE * part.faces[face].area]


def is_in_sharp_corner(faces: Collection[int], part: Part) -> bool:
    return any(edge.convexity == "concave" and all(face in faces for face in edge.faces) for edge in part.edges)
