"""Splits the long edges that the kernel's mesher leaves across some curved faces, above all tori."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.cad.stitching import Skin
from capp.geometry.frames import Array
from capp.geometry.part import Surface

ROUNDS = 10
# Splitting what is only just out would double many meshes for nothing.
SLACK = 1.5


def refined(skin: Skin, surfaces: Sequence[Surface], sag: float) -> Skin:
    coarse = [number for number, surface in enumerate(surfaces) if surface.kind not in ("plane", "freeform")]
    for _ in range(ROUNDS):
        sags, middles = _sags(skin, surfaces, coarse)
        if sags.max() <= SLACK * sag:
            break
        coarse = np.unique(skin.faces[np.flatnonzero(sags > SLACK * sag) // 3]).tolist()
        # An edge is split when it is the worst of both its triangles, so that each triangle splits once.
        worst = 3 * np.arange(len(skin.triangles)) + sags.reshape(-1, 3).argmax(axis=1)
        edges = worst[(sags[worst] > SLACK * sag) & (worst < skin.twins[worst]) & np.isin(skin.twins[worst], worst)]
        skin = _split(skin, edges, middles[edges])
    return skin


def _sags(skin: Skin, surfaces: Sequence[Surface], numbers: list[int]) -> tuple[Array, Array]:
    """For each half-edge inside one of the faces, how far its middle is off the surface, and where it should be."""
    own = np.repeat(skin.faces, 3)
    inner = np.flatnonzero((own == own[skin.twins]) & (np.arange(len(own)) < skin.twins) & np.isin(own, numbers))
    inner = inner[np.argsort(own[inner], kind="stable")]
    sags, middles = np.zeros(len(own)), np.zeros((len(own), 3))
    for edges in np.split(inner, np.flatnonzero(np.diff(own[inner])) + 1) if len(inner) else ():
        starts, ends = skin.vertices[skin.half_edges[edges].T]
        middle = (starts + ends) / 2
        offsets, normals = offsets_and_normals(surfaces[own[edges[0]]], np.concatenate([middle, starts, ends]))
        # A file may leave a face's edges off its surface; no splitting mends that.
        sag = np.array([1, -0.5, -0.5]) @ offsets.reshape(3, -1)
        sags[edges] = sags[skin.twins[edges]] = np.abs(sag)
        middles[edges] = middle - sag[:, None] * normals[: len(edges)]
    return sags, middles


def _split(skin: Skin, edges: Array, middles: Array) -> Skin:
    rows, corners = np.divmod(np.concatenate([edges, skin.twins[edges]]), 3)
    added = np.tile(len(skin.vertices) + np.arange(len(edges)), 2)
    triangles, halves = skin.triangles.copy(), skin.triangles[rows]
    triangles[rows, corners] = added
    halves[np.arange(len(rows)), (corners + 1) % 3] = added
    return Skin(
        np.vstack([skin.vertices, middles]), np.vstack([triangles, halves]), np.r_[skin.faces, skin.faces[rows]]
    )
