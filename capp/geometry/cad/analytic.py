"""Distances and normals of planes, cylinders, cones, spheres and tori."""

from __future__ import annotations

import numpy as np

from capp.geometry.frames import Array, unit
from capp.geometry.part import Surface


def offsets_and_normals(surface: Surface, points: Array) -> tuple[Array, Array]:
    """How far each point lies outside the material's surface, and the outward normal there."""
    axis, relative = np.array(surface.axis), points - surface.origin
    height = relative @ axis
    if surface.kind == "plane":
        return height, np.broadcast_to(axis, points.shape)
    radial = relative - height[:, None] * axis
    if surface.kind == "cone":
        cosine, sine = np.cos(surface.half_angle_rad), np.sin(surface.half_angle_rad)
        offsets = np.linalg.norm(radial, axis=1) * cosine - height * sine
        normals = unit(radial) * cosine - axis * sine
    else:
        if surface.kind == "torus":
            away, radius = relative - unit(radial) * surface.radius, surface.minor_radius
        else:
            away, radius = radial if surface.kind == "cylinder" else relative, surface.radius
        offsets, normals = np.linalg.norm(away, axis=1) - radius, unit(away)
    return (-offsets, -normals) if surface.concave else (offsets, normals)
