"""Give one label to surfaces that are the same within a tolerance, whichever way they face."""

from __future__ import annotations

import numpy as np

from capp.geometry.exact.arrays import distinct
from capp.geometry.exact.labels import ENVELOPE, PART, Skin
from capp.geometry.frames import Array
from capp.geometry.tolerances import MESH_SAG


def merged_labels(skin: Skin, tolerance: float) -> Array:
    """Each triangle's surface, after every patch has joined the best surface near it that it lies on."""
    mesh, count = skin.mesh, len(skin.ranks)
    corners = distinct(skin.labels[:, None] * len(mesh.vertices) + mesh.triangles)
    points = np.concatenate([mesh.vertices[corners % len(mesh.vertices)], mesh.centres])
    owner = np.concatenate([corners // len(mesh.vertices), skin.labels])
    standing = np.argsort(np.lexsort((-np.bincount(skin.labels, mesh.areas, count), skin.ranks)))
    target = np.arange(count)
    while len((pairs := _fitting_pairs(skin, points, target[owner], standing, tolerance))[0]):
        taken, taking = set(), set()
        for weak, strong in sorted(zip(*pairs, strict=True), key=lambda pair: (standing[pair[1]], pair[0])):
            if weak not in taken and weak not in taking and strong not in taken:
                target[target == weak] = strong
                taken.add(weak)
                taking.add(strong)
    return target[skin.labels]


def moved_vertices(skin: Skin, labels: Array) -> Array:
    """The mesh's vertices, with those of patches that joined another surface moved onto it."""
    vertices, joined = skin.mesh.vertices.copy(), labels != skin.labels
    if joined.any():
        areas = np.bincount(skin.labels, skin.mesh.areas)[skin.labels]
        rows = np.flatnonzero(joined)[np.argsort(areas[joined], kind="stable")]
        corners = skin.mesh.triangles[rows].ravel()
        distance, normal = skin.surfaces.offsets(np.repeat(labels[rows], 3), vertices[corners])
        vertices[corners] -= distance[:, None] * normal
    return vertices


def _fitting_pairs(skin: Skin, points: Array, owner: Array, standing: Array, tolerance: float) -> tuple[Array, Array]:
    """Patches, and the better surfaces near them that all their points lie on."""
    order = np.argsort(owner, kind="stable")
    points = points[order]
    labels, first, sizes = np.unique(owner[order], return_index=True, return_counts=True)
    low, high = np.minimum.reduceat(points, first) - 2 * tolerance, np.maximum.reduceat(points, first)
    analytic = ~skin.surfaces.is_freeform[labels]
    takers = np.flatnonzero(analytic & (skin.ranks[labels] != ENVELOPE))
    near = (standing[labels, None] > standing[labels[takers]]) & analytic[:, None]
    for axis in range(3):
        near &= (low[:, None, axis] <= high[takers, axis]) & (high[:, None, axis] >= low[takers, axis])
    weak, strong = np.nonzero(near)
    strong = labels[takers[strong]]
    # Two faces of the part differ by design, unless it is by no more than the error of their meshes.
    # The mesh of a curved sweep sags besides, and would else weave in and out of the face that it finishes.
    sag = np.where(np.array(skin.surfaces.kinds)[labels[weak]] == "plane", 0, min(tolerance / 3, 1.2 * MESH_SAG))
    limit = np.where(skin.ranks[labels[weak]] == PART, min(tolerance, 1.2 * MESH_SAG), tolerance + sag)
    likely = np.abs(skin.surfaces.offsets(strong, points[(first + sizes - 1)[weak]])[0]) <= limit
    weak, strong, limit = weak[likely], strong[likely], limit[likely]
    if not len(weak):
        return weak, strong
    starts = np.cumsum(sizes[weak]) - sizes[weak]
    rows = np.arange(sizes[weak].sum()) + np.repeat(first[weak] - starts, sizes[weak])
    distance = np.abs(skin.surfaces.offsets(np.repeat(strong, sizes[weak]), points[rows])[0])
    fits = np.maximum.reduceat(distance, starts) <= limit
    return labels[weak[fits]], strong[fits]
