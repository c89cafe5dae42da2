import numpy as np
import pytest

from capp.geometry.cutter import Approach, Obstacle
from capp.geometry.frames import Frame, unit, vector
from capp.geometry.mesh import Mesh
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid
from capp.geometry.tolerances import FIT
from capp.reach.surroundings import near_triangles
from capp.reach.tool_fit import Action
from capp.reach.tool_sizes import cutter_of
from capp.shop.profile import load_shop


@pytest.mark.parametrize("seed", range(8))
def test_a_tool_meets_the_same_among_the_near_triangles_as_among_all(seed):
    draw = np.random.default_rng(seed)
    corners = draw.uniform(-90, 90, (400, 3))
    blocks = [Solid.box(Frame(), corner, corner + draw.uniform(1, 5, 3)).mesh for corner in corners]
    mesh = Mesh.joined(blocks)
    mills = [tool for tool in load_shop().tools_of("end_mill") if 3 <= tool.diameter <= 8]
    tool, direction = mills[draw.integers(len(mills))], unit(draw.normal(size=3))
    points, normals = draw.uniform(-40, 40, (150, 3)), np.tile(direction, (150, 1))
    rows = near_triangles(mesh, np.arange(len(mesh.triangles)), points, Action(tool, vector(direction)))

    def touched(among):
        return Approach(Obstacle([Rays(among)]), cutter_of(tool), direction, FIT, dense=True).touches(points, normals)

    assert len(rows) < len(mesh.triangles) / 2
    assert not touched(mesh).all()
    assert touched(mesh.some(rows)).tolist() == touched(mesh).tolist()
