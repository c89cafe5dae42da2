"""A smooth surface that is fitted to points: a cubic B-spline of heights over a plane."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.exact.arrays import lengths
from capp.geometry.exact.entities import Entities, reals, references
from capp.geometry.frames import Array


@dataclass(frozen=True, eq=False)
class Knots:
    """The rising ends of the spans in one direction."""

    ends: Array

    @staticmethod
    def even(values: Array, pitch: float, margin: float) -> Knots:
        low, high = values.min() - margin, values.max() + margin
        return Knots(np.linspace(low, high, int(np.ceil((high - low) / pitch)) + 1))

    @property
    def pole_count(self) -> int:
        return len(self.ends) + 2

    @cached_property
    def _repeated(self) -> Array:
        return np.concatenate([self.ends[[0, 0, 0]], self.ends, self.ends[[-1, -1, -1]]])

    @cached_property
    def pole_places(self) -> Array:
        """Poles at these places give a spline whose value is its parameter."""
        knots = self._repeated
        return np.asarray((knots[1:-3] + knots[2:-2] + knots[3:-1]) / 3)

    def span_of(self, values: Array) -> Array:
        return np.searchsorted(self.ends[1:-1], values)

    def in_spans(self, values: Array) -> Array:
        """The values on a scale on which every span is 1 long."""
        return np.asarray(np.interp(values, self.ends, np.arange(len(self.ends))))

    def halved_at(self, values: Array, least: float) -> Knots:
        """With the spans halved that hold these values and are longer than `least`."""
        spans = np.unique(self.span_of(values))
        spans = spans[self.ends[spans + 1] - self.ends[spans] > least]
        return Knots(np.insert(self.ends, spans + 1, (self.ends[spans] + self.ends[spans + 1]) / 2))

    def weights(self, values: Array) -> tuple[Array, Array, Array]:
        """For each value its first pole, the weights of four poles, and their slopes. By Cox and de Boor."""
        span = self.span_of(values)
        knots = self._repeated[span[:, None] + np.arange(1, 7)] - values[:, None]
        weights = np.ones((len(values), 1))
        for degree in (1, 2, 3):
            before, after = knots[:, 3 - degree : 3], knots[:, 3 : 3 + degree]
            shares, weights = weights / (after - before), np.zeros((len(values), degree + 1))
            weights[:, :-1] = after * shares
            weights[:, 1:] -= before * shares
        slopes = np.zeros((len(values), 4))
        slopes[:, 1:] = 3 * shares
        slopes[:, :-1] -= 3 * shares
        return span, weights, slopes

    def energy(self, order: int) -> Array:
        """The matrix that sums a derivative's square along the spline, from the differences of its poles."""
        places, terms = self.pole_places, np.eye(self.pole_count)
        for _ in range(order):
            terms, places = np.diff(terms, axis=0) / np.diff(places)[:, None], (places[1:] + places[:-1]) / 2
        return np.asarray(terms.T * np.gradient(places) @ terms)


@dataclass(frozen=True, eq=False)
class Relief:
    """The rows of `axes` are u, v and up, and `poles` are heights."""

    axes: Array
    knots: tuple[Knots, Knots]
    poles: Array

    @staticmethod
    def fitted(axes: Array, knots: tuple[Knots, Knots], points: Array, areas: Array, stiffness: float) -> Relief:
        """By least squares, each point counting for its area. Waves shorter than `stiffness` are smoothed away."""
        from scipy.linalg import solveh_banded  # Late, as scipy is slow to import.

        u, v, heights = axes @ points.T
        (span_u, along_u, _), (span_v, along_v, _) = knots[0].weights(u), knots[1].weights(v)
        width, mean = knots[1].pole_count, heights.mean()
        first, steps = span_u * width + span_v, _steps(width)
        band = stiffness**4 * _bending(knots)
        order = np.argsort(first, kind="stable")
        first, terms = first[order], (along_u[order, :, None] * along_v[order, None, :]).reshape(-1, 16)
        starts, weighted = np.flatnonzero(np.diff(first, prepend=-1)), terms * areas[order, None]
        for row in range(16):
            sums = np.add.reduceat(weighted[:, row, None] * terms[:, row:], starts)
            band[steps[row:] - steps[row], first[starts, None] + steps[row]] += sums
        pulls = (weighted * (heights[order, None] - mean)).ravel()
        right = np.bincount((first[:, None] + steps).ravel(), pulls, band.shape[1])
        poles = solveh_banded(band, right, overwrite_ab=True, lower=True, check_finite=False)
        return Relief(axes, knots, mean + poles.reshape(-1, width))

    def offsets(self, points: Array) -> tuple[Array, Array]:
        """Each point's signed distance, and the normal below it. Beyond its rim the surface runs on level."""
        u, v, heights = self.axes @ points.T
        (span_u, along_u, slope_u), (span_v, along_v, slope_v) = (
            knots.weights(np.clip(values, knots.ends[0], knots.ends[-1]))
            for knots, values in zip(self.knots, (u, v), strict=True)
        )
        width = self.poles.shape[1]
        poles = self.poles.ravel()[(span_u * width + span_v)[:, None] + _steps(width)].reshape(-1, 4, 4)
        rows, row_slopes = (np.einsum("nuv,nv->nu", poles, terms) for terms in (along_v, slope_v))
        normals = np.column_stack([-(rows * slope_u).sum(1), -(row_slopes * along_u).sum(1), np.ones(len(u))])
        sizes = lengths(normals)
        return (heights - (rows * along_u).sum(1)) / sizes, normals / sizes[:, None] @ self.axes

    def write(self, out: Entities) -> int:
        u, v = np.meshgrid(*(knots.pole_places for knots in self.knots), indexing="ij")
        poles = ",".join(references(out.points(row)) for row in np.stack([u, v, self.poles], axis=2) @ self.axes)
        repeats = ",".join("(4," + "1," * (count - 4) + "4)" for count in self.poles.shape)
        ends = ",".join(reals(knots.ends - knots.ends[0]) for knots in self.knots)
        return out.add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',3,3,({poles}),.UNSPECIFIED.,.F.,.F.,.F.,{repeats},{ends},.UNSPECIFIED.)"
        )


def _steps(width: int) -> Array:
    """How far each of the sixteen poles of a span comes after the first."""
    return (np.arange(4)[:, None] * width + np.arange(4)).ravel()


def _bending(knots: tuple[Knots, Knots]) -> Array:
    """A thin plate's energy, as the diagonals of its matrix from the main one down."""
    rows, width = knots[0].pole_count, knots[1].pole_count
    band = np.zeros((3 * width + 4, rows, width))
    for order, factor in enumerate((1, 2, 1)):
        in_u, in_v = factor * knots[0].energy(order), knots[1].energy(2 - order)
        for down in range(order + 1):
            for aside in range(order - 2 if down else 0, 3 - order):
                columns = slice(max(-aside, 0), width - max(aside, 0))
                band[down * width + aside, : rows - down, columns] += np.outer(
                    in_u.diagonal(down), in_v.diagonal(aside)
                )
    return band.reshape(len(band), -1)
