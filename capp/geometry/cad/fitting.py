"""Finds the simplest surface through points with normals."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from capp.geometry.cad.analytic import offsets_and_normals
from capp.geometry.frames import Array, unit, vector
from capp.geometry.part import Surface
from capp.geometry.tolerances import MESH_SAG, SAME_LENGTH

# Exporters approximate a circle by a spline about this well.
NORMAL_ERROR_RAD = 0.02


def fit_surface(points: Array, normals: Array, others: Array) -> Surface:
    """`others` are further points that the surface must pass through. The side of the material is left open."""
    everything = np.vstack([points, others])
    centre = points.mean(axis=0)
    approximate = None
    for fit in (_plane, _cylinder, _sphere, _cone, _torus):
        surface = fit(points - centre, normals)
        surface = replace(surface, origin=vector(centre + surface.origin))
        offsets, fitted = offsets_and_normals(surface, everything)
        error = np.abs(offsets).max()
        turn = np.sqrt(2 * max(0.0, 1 - np.abs((fitted[: len(points)] * normals).sum(axis=1)).min()))
        if error < SAME_LENGTH / 100 and turn < NORMAL_ERROR_RAD / 100:
            return surface
        if approximate is None and error < MESH_SAG and turn < NORMAL_ERROR_RAD:
            approximate = surface
    return approximate or Surface("freeform", vector(centre))


def _least_direction(rows: Array) -> Array:
    return np.linalg.eigh(rows.T @ rows)[1][:, 0]


def _centre_and_radius(points: Array, normals: Array) -> tuple[Array, float]:
    """Solves point = centre + radius * normal."""
    spread = normals - normals.mean(axis=0)
    radius = float((points * spread).sum() / max((spread**2).sum(), 1e-18))
    return (points - radius * normals).mean(axis=0), abs(radius)


def _plane(points: Array, normals: Array) -> Surface:
    return Surface("plane", axis=vector(unit(normals.mean(axis=0) + 1e-12 * normals[0])))


def _cylinder(points: Array, normals: Array) -> Surface:
    axis = _least_direction(normals)
    centre, radius = _centre_and_radius(points - np.outer(points @ axis, axis), normals)
    return Surface("cylinder", vector(centre), vector(axis), radius)


def _sphere(points: Array, normals: Array) -> Surface:
    centre, radius = _centre_and_radius(points, normals)
    return Surface("sphere", vector(centre), radius=radius)


def _cone(points: Array, normals: Array) -> Surface:
    axis = _least_direction(normals - normals.mean(axis=0))
    apex = np.linalg.lstsq(normals, (normals * points).sum(axis=1), rcond=None)[0]
    half_angle = float(np.arcsin(min(1.0, abs((normals @ axis).mean()))))
    return Surface("cone", vector(apex), vector(axis if apex @ axis < 0 else -axis), half_angle_rad=half_angle)


def _torus(points: Array, normals: Array) -> Surface:
    # Every normal of a surface of revolution meets the axis: axis . (point x normal) + moment . normal = 0.
    moments = np.cross(points, normals)
    to_moment = -np.linalg.lstsq(normals, moments, rcond=None)[0]
    axis = _least_direction(moments + normals @ to_moment)
    on_axis = np.cross(axis, to_moment @ axis)
    heights = (points - on_axis) @ axis
    radial = points - on_axis - np.outer(heights, axis)
    section = np.column_stack([np.linalg.norm(radial, axis=1), heights])
    section_normals = np.column_stack([(normals * unit(radial)).sum(axis=1), normals @ axis])
    (major, height), minor = _centre_and_radius(section, section_normals)
    return Surface("torus", vector(on_axis + height * axis), vector(axis), float(major), minor)
