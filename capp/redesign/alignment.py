"""Lays one revision of a part over another, however each lies in its file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.features.feature import Feature
from capp.geometry.cad.turns import BOX_TURNS
from capp.geometry.frames import Array, Frame, vector
from capp.geometry.part import Part
from capp.recognition.frame import own_frame

# Two meshes of one surface differ by less.
SAME = 0.04
_MOST_COMPARED = 150
_MOST_SPINS = 40


@dataclass(frozen=True, eq=False)
class Revision:
    """A part, and those of its features that have faces."""

    part: Part
    features: Sequence[Feature]

    @cached_property
    def _points(self) -> list[Array]:
        return [np.vstack([self.part.points_of(face) for face in feature.faces]) for feature in self.features]

    @cached_property
    def _stacked(self) -> tuple[Array, Array]:
        return np.vstack(self._points), np.cumsum([0, *map(len, self._points)])[:-1]

    @cached_property
    def kinds(self) -> Array:
        return np.array([f"{feature.feature_class} {feature.form}" for feature in self.features])

    def boxes(self, frame: Frame) -> Array:
        """For each feature, the three lowest and then the three highest coordinates."""
        points, starts = self._stacked
        local = frame.to_local(points)
        return np.hstack([np.minimum.reduceat(local, starts), np.maximum.reduceat(local, starts)])


def common_frames(old: Revision, new: Revision) -> tuple[Frame, Frame]:
    """A frame in each revision, such that most features lie at the same place in both. Staying put wins a tie."""
    home = own_frame(old.part)
    rows = np.arange(len(old.features))[:: len(old.features) // _MOST_COMPARED + 1]
    boxes, alike = old.boxes(home)[rows], old.kinds[rows, None] == new.kinds
    best, most = home, -1.0
    for frame in _orientations(old, new, home):
        others = new.boxes(frame)
        for shift in _shifts(boxes, others, alike):
            sides = (np.abs(others - np.tile(shift, 2) - boxes[:, None]) < SAME).mean(axis=2)
            # A feature that has only grown still has some sides where they were.
            agreement = float(((sides * alike).max(axis=1) ** 3).sum())
            if agreement > most + 1e-6:
                best, most = Frame(vector(frame.to_world(shift)), frame.x, frame.z), agreement
        if most > len(rows) - 1e-6:
            break
    return home, best


def _orientations(old: Revision, new: Revision, home: Frame) -> Iterator[Frame]:
    yield home
    own = own_frame(new.part)
    turned = [Frame(own.origin, vector(axes[0]), vector(axes[2])) for axes in BOX_TURNS @ own.axes]
    yield from turned
    # The own frame of a round part is turned about its axis by whichever holes it has, so like features must say how.
    size = np.ptp(home.to_local(old.part.mesh.vertices), axis=0)
    for axis in (axis for axis in range(3) if np.ptp(np.delete(size, axis)) < 0.02 * size.max()):
        fitting = (
            f
            for f in turned
            if np.argmin(np.abs(np.ptp(f.to_local(new.part.mesh.vertices), axis=0) - size[axis])) == axis
        )
        for frame in {tuple(frame.axes[axis].round(6)): frame for frame in fitting}.values():
            yield from _spun(old, new, home, frame, axis)


def _spun(old: Revision, new: Revision, home: Frame, frame: Frame, axis: int) -> Iterator[Frame]:
    u, v = (axis + 1) % 3, (axis + 2) % 3
    before, after = (
        place.to_local([feature.position for feature in revision.features])[:, [u, v]] @ [1, 1j]
        for revision, place in ((old, home), (new, frame))
    )
    names = [np.array([feature.name for feature in revision.features]) for revision in (old, new)]
    radii = np.abs(before)[:, None]
    one, other = np.nonzero((names[0][:, None] == names[1]) & (np.abs(radii - np.abs(after)) < SAME) & (radii > 1))
    angles = np.angle(after[other] / before[one]).round(4)
    for angle, _ in Counter(angles.tolist()).most_common(_MOST_SPINS):
        axes = frame.axes.copy()
        axes[[u, v]] = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ axes[[u, v]]
        yield Frame(frame.origin, vector(axes[0]), vector(axes[2]))


def _shifts(boxes: Array, others: Array, alike: Array) -> list[Array]:
    """No shift, and those on which the most features of unchanged size agree."""
    moves = others - boxes[:, None]
    moves = moves[alike & (np.abs(moves[..., :3] - moves[..., 3:]) < SAME).all(axis=2)][:, :3]
    if not len(moves):
        return [np.zeros(3)]
    _, first, votes = np.unique(moves.round(1) + 0.0, axis=0, return_index=True, return_counts=True)
    return [np.zeros(3), *moves[first[np.argsort(-votes, kind="stable")[:3]]]]
