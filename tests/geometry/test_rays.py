from importlib.util import find_spec

import numpy as np
import pytest

from capp.geometry.frames import Frame
from capp.geometry.mesh import Mesh
from capp.geometry.ray_tracers import EmbreeTracer, IglTracer
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid

TRACERS = [tracer for tracer, library in ((EmbreeTracer, "embreex"), (IglTracer, "igl")) if find_spec(library)]


@pytest.mark.parametrize("tracer", TRACERS)
@pytest.mark.parametrize("shift", [0, 5000])
def test_either_tracer_meets_a_box_where_it_stands(monkeypatch, tracer, shift):
    monkeypatch.setattr("capp.geometry.rays.Tracer", tracer)
    rays = Rays(Solid.box(Frame(), np.full(3, shift), np.array([40, 30, 10]) + shift).mesh)
    # The second ray meets the top on the diagonal between its two triangles.
    origins = np.array([[5.0, 7, 25], [20, 15, 12], [50, 5, 25], [5, 7, 4], [5, 7, -1]]) + shift
    assert rays.distance(origins, (0, 0, -1)) == pytest.approx([15, 2, np.inf, 4, np.inf], abs=1e-4)
    assert rays.blocks(origins, (0, 0, -1)).tolist() == [True, True, False, True, False]
    hits = rays.first_hit(origins[[0, 3, 2]], [(0, 0, -1), (1, 0, 0), (1, 0, 0)])
    assert (rays.mesh.normals[hits[:2]].tolist(), hits[2]) == ([[0, 0, 1], [1, 0, 0]], -1)
    assert rays.contains(origins).tolist() == [False, False, False, True, False]


def test_a_ray_beside_a_needle_of_a_triangle_does_not_hit_it():
    """The needle lies along the ray, 0.4 away. In single precision their planes meet 600 m off."""
    needle = [
        [-27.815794, 188.35564, -130.30534],
        [-27.8158, 188.35562, -130.30534],
        [-4.2832365, 171.77466, -116.79751],
    ]
    rays = Rays(Mesh(np.array(needle), np.array([[0, 1, 2]])))
    assert not rays.blocks(np.array([[-27.523396, 188.62938, -130.36829]]), (-0.74004275, 0.5214318, -0.42478886))[0]
