"""Chamfers, countersinks, fillets and freeform faces: what stands on the slopes once the levels are milled."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from capp.geometry.cutter import Obstacle
from capp.geometry.frames import Array
from capp.geometry.heightfield import out_of_reach
from capp.geometry.planar import Region, merged
from capp.geometry.solid import Solid
from capp.geometry.tolerances import OVERCUT
from capp.mapping.access import Access, Mode
from capp.mapping.surfaces import Attitude, attitudes, chamfer_angle
from capp.mapping.tool_sizes import Family, cutter_of
from capp.simulation.bench import Bench, Cut, Piece
from capp.simulation.checks import NOISE, Action, Samples, failing
from capp.simulation.passes import DETAIL, Pass

_SAMPLES = 400
_DENSE_SAMPLES = 2500
_USUAL_CHAMFER_MILL = 8.0
# A flat tool needs far finer steps on a slope than a ball of its size.
_FLAT_WORTH = 0.3


@dataclass(eq=False)
class Surfacing:
    bench: Bench
    access: Access
    assigned: Array
    spared: frozenset[int]

    def passes(self) -> list[Pass]:
        stage = self.bench.brief.rules.stage("chamfer")
        return [Pass("slopes", self.access.direction, DETAIL, stage, self._run)] if len(self._targets()) else []

    def _targets(self) -> Array:
        """The assigned slopes, and any chamfer that can be had here for a few seconds."""
        mode, workpiece = self.access.mode, self.bench.workpiece
        rows = np.union1d(self.assigned[mode[self.assigned] != Mode.FLAT], np.flatnonzero(mode == Mode.CHAMFER))
        if not (mode[self.assigned] == Mode.CHAMFER).any():
            rows = rows[mode[rows] != Mode.CHAMFER]
        return workpiece.uncut(rows[~np.isin(workpiece.removal.survey.probes.face[rows], list(self.spared))])

    def _run(self) -> bool:
        # A second round, on what the first leaves, lets a flat tool into the sharp foot of a slope.
        used: list[Family] = []
        for _ in range(2):
            rows = self._targets()
            if not len(rows) or (used and not self._worth_another_tool(rows)):
                break
            used += self._round(rows, used)
            if not used:
                return False
        return True

    def _worth_another_tool(self, rows: Array) -> bool:
        probes = self.bench.workpiece.removal.survey.probes
        return bool(probes.area[rows].sum() > 2e-4 * probes.area.sum())

    def _round(self, rows: Array, used: list[Family]) -> list[Family]:
        bench = self.bench
        faces = set(bench.workpiece.removal.survey.probes.face[rows].tolist())
        sweep = self._over(faces)
        pieces, outside = bench.pieces_in(sweep)
        pieces = [piece for piece in pieces if not faces.isdisjoint(piece.faces)]
        if not pieces:
            return []
        obstacle = bench.workpiece.obstacle(outside, bench.hold.jaws)
        candidates = [family for family in self._candidates(rows, faces) if family not in used]
        done = []
        for family, (members, whole) in self._shared_out(pieces, candidates, obstacle).items():
            own = bench.narrowed(sweep, members, self.access.direction) if len(members) < len(pieces) else sweep
            own = own if whole else self._trimmed(own, family, faces)
            process = "chamfer" if family[0].type == "chamfer" else "surface_mill"
            cut, before = Cut(process, Action(family[0], self.access.direction)), len(bench.cuts)
            bench.cut(own, cut, family, lambda piece: not faces.isdisjoint(piece.faces))
            done += [family] * (len(bench.cuts) > before)
        return done

    def _over(self, faces: set[int]) -> Solid:
        """The space over the faces and a little around them, where a flat tool leaves columns beside a slope."""
        bench, frame = self.bench, self.bench.frame(self.access.direction)
        part, sizes = bench.workpiece.part, bench.workpiece.removal.survey.sizes
        by_height: dict[float, list[Region]] = {}
        for face in sorted(faces):
            triangles = part.triangles_of_face[face]
            corners = frame.to_local(part.mesh.corners[triangles[part.mesh.normals[triangles] @ frame.z > -0.05]])
            if len(corners):
                outline = shapely.multipoints(corners.reshape(-1, 3)[:, :2]).convex_hull
                margin = 2 * OVERCUT if face in bench.workpiece.removal.bore_faces else sizes.rough_diameter / 2
                area = shapely.buffer(outline, margin, join_style="mitre", mitre_limit=1.5)
                by_height.setdefault(round(float(corners[..., 2].min()), 3), []).append(area)
        top = bench.workpiece.excess.rays.top(np.array(frame.z)) + 1
        floor = bench.hold.floor if np.dot(frame.z, bench.hold.frame.z) > 0.9999 else -math.inf
        floor += float(np.dot(bench.hold.frame.origin, frame.z))
        return Solid.union(
            Solid.extrusion(frame, merged(areas), max(low - OVERCUT / 2, floor), top) for low, areas in by_height.items()
        )

    def _candidates(self, rows: Array, faces: set[int]) -> list[Family]:
        """Chamfer mills of the faces' angles, then balls and flat tools from the quickest down."""
        survey, direction = self.bench.workpiece.removal.survey, np.array(self.access.direction)
        sizes, attitude = survey.sizes, attitudes(survey.part, direction)
        angles = {chamfer_angle(survey.part.faces[face].surface, direction) for face in faces if attitude[face] == Attitude.SLOPE}
        usual = min(_USUAL_CHAMFER_MILL, sizes.rough_diameter)
        pointed = [
            family
            for angle in sorted({round(angle) for angle in angles if angle})
            for family in sizes.pointed_at(angle)
            if family[0].diameter <= usual + 1e-6
        ]
        needed = self.access.diameter[rows]
        least = min(needed.min(), sizes.corner_diameter)
        largest = min(needed.max(), sizes.rough_diameter)
        rounded = [family for family in (*sizes.ball, *sizes.flat) if least <= family[0].diameter <= max(largest, least)]
        rounded.sort(key=lambda family: -family[0].diameter * (1 if family[0].corner_radius else _FLAT_WORTH))
        return pointed + rounded

    def _shared_out(
        self, pieces: list[Piece], candidates: list[Family], obstacle: Obstacle
    ) -> dict[Family, tuple[list[Piece], bool]]:
        """Each tool with its pieces, and whether it takes them whole."""
        samples = Samples.of([piece.solid.mesh for piece in pieces], _SAMPLES)
        counts = np.maximum(np.bincount(samples.piece, minlength=len(pieces)), 1)
        shares = np.ones((len(candidates) + 1, len(pieces)))
        for index, family in enumerate(candidates):
            suited = np.array([self._suits(family, piece) for piece in pieces])
            tried = suited & ((shares.min(axis=0) > 0) | (family[0].type == "chamfer"))
            some = samples[tried[samples.piece]]
            failed = failing(Action(family[-1], self.access.direction), some, obstacle)
            shares[index, tried] = (np.bincount(some.piece, failed, len(pieces)) / counts)[tried]
            if not shares[index].any():
                break
        # A quick tool that leaves next to nothing more is better than a tiny one.
        good = (shares <= shares.min(axis=0) * 1.3 + NOISE / 2) & (shares < 0.9)
        found: dict[Family, tuple[list[Piece], bool]] = {}
        while good.any():
            hardest = np.where(good.any(axis=0), good.argmax(axis=0), -1).max()
            pointed = [n for n, family in enumerate(candidates) if family[0].type == "chamfer" and good[n].any()]
            index = max(pointed, key=lambda n: good[n].sum()) if pointed else int(hardest)
            quickest = np.array([candidates[min(n, index)][0].diameter for n in good.argmax(axis=0)])
            taken = good[index] & (bool(pointed) | (quickest <= 2.5 * candidates[index][0].diameter) | (good.argmax(axis=0) == index))
            found[candidates[index]] = [pieces[n] for n in np.flatnonzero(taken)], shares[index, taken].max() <= NOISE / 2
            good[:, taken] = False
            good[index] = False
        return found

    def _suits(self, family: Family, piece: Piece) -> bool:
        """A chamfer mill is for slopes of its own angle, and for the little blends between them."""
        if family[0].type != "chamfer":
            return True
        part, direction = self.bench.workpiece.part, np.array(self.access.direction)
        probes, sloped, matching = self.bench.workpiece.removal.survey.probes, 0.0, 0.0
        for face, area in piece.faces.items():
            angle = chamfer_angle(part.faces[face].surface, direction)
            if angle is not None and abs(angle - (family[0].tip_angle or 0)) < 1:
                matching += area
            elif (self.access.mode[probes.face == face] == Mode.SURFACE).any():
                sloped += area
        return matching > 5 * sloped

    def _trimmed(self, sweep: Solid, family: Family, faces: set[int]) -> Solid:
        """The sweep without what the tool cannot get at."""
        bench, frame = self.bench, self.bench.frame(self.access.direction)
        action = Action(family[-1], self.access.direction)
        for _ in range(3):
            pieces, outside = bench.pieces_in(sweep)
            pieces = [piece for piece in pieces if not faces.isdisjoint(piece.faces)]
            if not pieces:
                break
            obstacle = bench.workpiece.obstacle(outside, bench.hold.jaws)
            samples = Samples.of([piece.solid.mesh for piece in pieces], _DENSE_SAMPLES)
            failed = failing(action, samples, obstacle)
            if failed.mean() < NOISE / 3:
                break
            spacing = math.sqrt(sum(piece.solid.area for piece in pieces) / _DENSE_SAMPLES)
            bottom = min(piece.solid.extent(frame)[0, 2] for piece in pieces)
            spread = 1.5 * spacing + family[0].diameter / 2
            sweep -= out_of_reach(obstacle, cutter_of(family[-1]), frame, samples.points[failed], spread, bottom)
        return sweep
