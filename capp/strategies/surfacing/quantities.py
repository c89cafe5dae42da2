"""The area, length and entries that a cutter will have on sloping faces, before their stock is known."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from capp.geometry.frames import Array, Vector
from capp.mapping.removal import Removal
from capp.processes.values import Work
from capp.reach.access import Mode
from capp.shop.resources import Tool
from capp.strategies.slope_steps import STEEP


@dataclass(frozen=True, eq=False)
class Quantities:
    """For the cutters of one shape from one direction. `main_diameter` and `reaches` are by sample point."""

    removal: Removal
    direction: Vector
    main_diameter: Array
    reaches: Array

    def along_edges(self, rows: Array) -> Work:
        samples = self.removal.survey.samples
        inner = rows[samples.edge[rows] < 0]
        length = float((samples.area[inner] / self.removal.part.face_widths[samples.face[inner]]).sum())
        return Work(slope_area=float(samples.area[inner].sum()), length=length)

    def over_faces(self, rows: Array, tool: Tool, allowance: float) -> Work:
        """The tool's body also cuts a fringe of the faces beside its own, where these still have stock."""
        samples = self.removal.survey.samples
        own, beside, length, stock_width = self._borders
        widths = np.where(np.isinf(stock_width), tool.diameter, np.maximum(stock_width - tool.diameter / 2, 0))
        shares = np.bincount(samples.face[rows], self._share_of_face[rows], len(self._areas))
        fringes = np.bincount(beside, shares[own] * length * widths, len(self._areas))
        area = float(samples.area[rows].sum() + np.minimum(fringes, self._areas).sum())
        is_steep = (
            samples.area[rows] @ (np.abs(samples.normals[rows] @ self.direction) < STEEP) > samples.area[rows].sum() / 2
        )
        return Work(2 * allowance * area, wall_area=area * is_steep, slope_area=area * (not is_steep))

    def entries(self, rows: Array) -> float:
        """The tool enters each chain of faces once."""
        return float(self._share_of_chain[rows].sum())

    @cached_property
    def _areas(self) -> Array:
        return np.array([face.area for face in self.removal.part.faces])

    @cached_property
    def _share_of_face(self) -> Array:
        samples = self.removal.survey.samples
        return np.asarray(samples.area * (samples.edge < 0) / (self._areas[samples.face] + 1e-9))

    @cached_property
    def _share_of_chain(self) -> Array:
        samples, chain_of = self.removal.survey.samples, np.zeros(len(self._areas), int)
        for number, chain in enumerate(self.removal.part.connected(set(samples.face[self.reaches].tolist())), 1):
            chain_of[list(chain)] = number
        chains, areas = chain_of[samples.face], samples.area * self.reaches
        return np.asarray(areas / (np.bincount(chains, areas)[chains] + 1e-9))

    @cached_property
    def _borders(self) -> tuple[Array, Array, Array, Array]:
        """For each edge, both ways round: the face, the one beside it, the length, and how far stock lies on that.

        A level or upright face has none. One that a larger ball surfaces keeps that ball's radius in a hollow.
        """
        part, samples, count = self.removal.part, self.removal.survey.samples, len(self._areas)

        def mostly(marked: Array) -> Array:
            return np.asarray(np.bincount(samples.face, self._share_of_face * marked, count) > 0.5)

        largest = np.zeros(count)
        np.maximum.at(largest, samples.face, self.main_diameter)
        is_flat = np.any([access.mode == Mode.FLAT for access in self.removal.milling], axis=0)
        is_made = mostly(is_flat | self.removal.turnable | ~self.removal.needed)
        stock_width = np.where(is_made, 0.0, np.where(mostly(self.reaches), largest / 2, np.inf))
        pairs = np.array([edge.faces for edge in part.edges]).reshape(-1, 2)
        own, beside = np.vstack([pairs, pairs[:, ::-1]]).T
        length = np.tile([edge.length * (edge.faces[0] != edge.faces[1]) for edge in part.edges], 2)
        is_hollow = np.tile([edge.convexity == "concave" for edge in part.edges], 2)
        is_hollow |= np.array([face.surface.concave for face in part.faces])[own]
        widths = stock_width[beside]
        return own, beside, length, np.where(np.isinf(widths) | is_hollow, widths, 0.0)
