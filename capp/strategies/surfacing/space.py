"""The space over some faces in which a tool works on them."""

from __future__ import annotations

import numpy as np
import shapely

from capp.geometry.cutter import Approach, Cutter, Obstacle
from capp.geometry.footprint import footprint
from capp.geometry.frames import Array, Frame, Vector, same_direction
from capp.geometry.mesh import Mesh
from capp.geometry.planar import Region, grown, merged, simplified, widened
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT, OVERCUT
from capp.geometry.undercut_shadow import undercut_shadow
from capp.reach.slopes import SlopeClass, slope_classes
from capp.stock.setup_state import SetupState

_MOST_PRISMS = 16
_POINTS_ON_FACE = 24
# The normal of a smaller triangle is noise.
_NO_AREA = 1e-12


def space_over(state: SetupState, faces: set[int], cutter: Cutter, direction: Vector, margin: float) -> Solid:
    """All that the tool could stand in while it cuts the stock on the faces, as far as the spindle sees it."""
    part, frame, hold, lowest = state.workpiece.part, state.frame(direction), state.hold, -np.inf
    if same_direction(direction, hold.frame.z):
        lowest = hold.floor + float(np.dot(hold.frame.origin, direction))
    # Turned inside out, the stock's own triangles are the places where the faces still have stock on them.
    stock = state.workpiece.stock
    mesh, face_of = Mesh(stock.mesh.vertices, stock.mesh.triangles[:, ::-1]), stock.faces_on(part)
    rows = np.flatnonzero(np.isin(face_of, list(faces)) & (mesh.normals @ direction > -0.01) & (mesh.areas > _NO_AREA))
    width = max(cutter.radius + cutter.tip_radius if cutter.flank_slope else 2 * cutter.radius, margin)
    seen = {face: rows[face_of[rows] == face] for face in np.unique(face_of[rows]).tolist()}
    reached = _within_length(state, mesh, seen, cutter, frame)
    lows = [max(_tip_height(mesh, some, cutter, frame), deepest, lowest) for some, deepest in reached]
    lows_of, regions = _few_heights(np.array(lows)), {}
    for low in np.unique(lows_of).tolist():
        triangles = np.concatenate([reached[n][0] for n in np.flatnonzero(lows_of == low)])
        regions[low] = _around(mesh, triangles, width, frame)
    top = state.workpiece.stock.rays.top(np.array(direction)) + 1
    space = Solid.terraces(frame, ((region, low) for low, region in regions.items()), top)
    if not same_direction(direction, state.candidate.mount):
        space -= state.neck
    return space - _hidden(state, regions, frame) if regions else space


def _within_length(
    state: SetupState, mesh: Mesh, seen: dict[int, Array], cutter: Cutter, frame: Frame
) -> list[tuple[Array, float]]:
    """For each face, its triangles and the height below which the holder surely keeps the tool from them.

    A tool that was chosen for the top of a deep wall is so not tried all the way down it.
    """
    up, found = np.array(frame.z), []
    obstacle = Obstacle([*state.workpiece.removal.survey.obstacle.bodies, state.hold.jaws.rays])
    for triangles in seen.values():
        tops = (mesh.corners[triangles] @ up).max(axis=1)
        points, _ = mesh.sample(_POINTS_ON_FACE, triangles)
        deepest = float(Approach(obstacle, cutter, up, FIT).lowest_tips(points).min()) - OVERCUT
        if (tops > deepest).any():
            found.append((triangles[tops > deepest], deepest))
    return found


def _few_heights(lows: Array) -> Array:
    """Each is lowered to the nearest of a few, those with the widest gaps below them. A prism for each face is slow."""
    lows = np.round(lows, 3)
    heights = np.unique(lows)
    kept = np.sort(heights[np.argsort(-np.diff(heights, prepend=-np.inf), kind="stable")[:_MOST_PRISMS]])
    return np.asarray(kept[np.searchsorted(kept, lows, side="right") - 1])


def _tip_height(mesh: Mesh, triangles: Array, cutter: Cutter, frame: Frame) -> float:
    """A round tool's tip stands below the point that it cuts, and the more so the steeper the face is there."""
    upward = np.clip(mesh.normals[triangles] @ frame.z, 0, 1)
    return (
        float(((mesh.corners[triangles] @ frame.z).min(axis=1) - cutter.corner_radius * (1 - upward)).min()) - OVERCUT
    )


def _around(mesh: Mesh, triangles: Array, width: float, frame: Frame) -> Region:
    """The faces' outline, widened by the tool. Upright faces have no area from above, and count by their edges."""
    upright = triangles[mesh.normals[triangles] @ frame.z < 1e-3]
    corners = frame.to_local(mesh.corners[upright])[..., :2]
    # Seen from above, such a triangle is its longest side. Joined into chains, the sides are far quicker to widen.
    longest = np.linalg.norm(corners - np.roll(corners, -1, axis=1), axis=2).argmax(axis=1)
    ends = np.round(corners[np.arange(len(corners))[:, None], (longest[:, None] + [0, 1]) % 3] @ [1, 1j], 4)
    ends = np.unique(np.sort(ends, axis=1), axis=0)
    sides = shapely.multilinestrings(shapely.linestrings(np.stack([ends.real, ends.imag], axis=2)))
    walls = [widened(shapely.line_merge(sides), FIT)] if len(upright) else []
    outline = merged([footprint(mesh, triangles, frame), *walls])
    return simplified(grown(simplified(outline, FIT), width + 3 * FIT), FIT / 4)


def _hidden(state: SetupState, regions: dict[float, Region], frame: Frame) -> Solid:
    """What lies under those overhangs of the part that stand over the regions."""
    part, direction = state.workpiece.part, np.array(frame.z)
    upright = slope_classes(part, direction)[part.face_of_triangle] == SlopeClass.WALL
    facing_down = np.flatnonzero((part.mesh.normals @ direction < -0.01) & ~upright)
    corners = frame.to_local(part.mesh.corners[facing_down])
    low, high, over = corners.min(axis=1), corners.max(axis=1), np.zeros(len(facing_down), bool)
    for floor, region in regions.items():
        in_bounds = ((high[:, :2] >= region.bounds[:2]) & (low[:, :2] <= region.bounds[2:])).all(axis=1)
        rows = np.flatnonzero(~over & in_bounds & (high[:, 2] > floor + OVERCUT))
        shapely.prepare(region)
        over[rows] = shapely.intersects(region, shapely.box(*low[rows, :2].T, *high[rows, :2].T))
    return undercut_shadow(part.mesh, facing_down[over], frame, float(low[:, 2].min(initial=min(regions))) - 1)
