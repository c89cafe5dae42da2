"""Build closed shells of true faces from a labelled mesh, and write them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from capp.geometry.exact.arrays import components, groups
from capp.geometry.exact.attempts import Attempt
from capp.geometry.exact.charts import Chart
from capp.geometry.exact.corners import settled_corners
from capp.geometry.exact.edges import Edge, edges_of
from capp.geometry.exact.entities import Entities, logical, references
from capp.geometry.exact.faces import Face, faces_on, is_tangled, loops_on, uses_by_surface
from capp.geometry.exact.gaps import widest_gap
from capp.geometry.exact.labels import Skin
from capp.geometry.exact.merging import moved_vertices
from capp.geometry.exact.wireframe import Chain, borders_of, chains_of
from capp.geometry.frames import Array


@dataclass(frozen=True, eq=False)
class Boundary:
    """`gap` is the farthest that a vertex or an edge lies off one of its faces."""

    shells: list[list[Face]]
    vertices: Array
    gap: float


def boundary_of(skin: Skin, labels: Array, attempt: Attempt) -> Boundary:
    """Fitting moves borders, and can open new slivers or make borders cross: those are closed up in turn."""
    items, centres = skin.surfaces.items, skin.mesh.centres
    patches = {int(labels[rows[0]]): rows for rows in groups(labels)}
    chart_of = cache(lambda label: Chart(items[label], centres[patches[label]]))
    borders, vertices = borders_of(skin, labels), moved_vertices(skin, labels)
    tolerance, passes, sharp = attempt
    for number in range(1, passes + 1):
        chains = chains_of(borders, vertices, tolerance)
        # What is still tangled in the last of several passes gets blunt corners.
        chains, vertices = settled_corners(
            chains, vertices, skin.surfaces, tolerance, sharp and not 1 < number == passes
        )
        edges = edges_of(chains, vertices, skin.surfaces, tolerance)
        loops = {label: loops_on(chart_of(label), uses) for label, uses in uses_by_surface(edges).items()}
        if number == passes or not any(map(is_tangled, loops.values())):
            break
        chains, vertices = as_chains(edges, vertices)
        borders = np.array([(*ends, chain.left, chain.right) for chain in chains for ends in pairwise(chain.path)])
    faces = [face for label, found in loops.items() for face in faces_on(chart_of(label), found)]
    return Boundary(connected(faces), vertices, widest_gap(edges, vertices, skin.surfaces))


def as_chains(edges: list[Edge], vertices: Array) -> tuple[list[Chain], Array]:
    """The edges as chains again, and the vertices with those along the edges added."""
    points, chains, count = [vertices], [], len(vertices)
    for edge in edges:
        points.append(edge.curve.points[1:-1])
        chains.append(Chain([edge.start, *range(count, count + len(points[-1])), edge.end], edge.left, edge.right))
        count += len(points[-1])
    return chains, np.concatenate(points)


def connected(faces: list[Face]) -> list[list[Face]]:
    sides = defaultdict(list)
    for number, face in enumerate(faces):
        for loop in face.loops:
            for edge, _ in loop:
                sides[edge].append(number)
    first, second = np.array(list(sides.values()), np.int64).reshape(-1, 2).T
    return [[faces[number] for number in group] for group in groups(components(len(faces), first, second))]


def write_shell(out: Entities, faces: list[Face], vertices: Array) -> int:
    written: dict[object, int] = {}

    def vertex(number: int) -> int:
        if number not in written:
            written[number] = out.add(f"VERTEX_POINT('',#{out.point(vertices[number])})")
        return written[number]

    def use(edge: Edge, forward: bool) -> int:
        if edge not in written:
            ends = f"#{vertex(edge.start)},#{vertex(edge.end)}"
            written[edge] = out.add(f"EDGE_CURVE('',{ends},#{edge.curve.write(out)},.T.)")
        return out.add(f"ORIENTED_EDGE('',*,*,#{written[edge]},{logical(forward)})")

    records = []
    for face in faces:
        if face.chart not in written:
            written[face.chart] = face.chart.write(out)
        loops = [out.add(f"EDGE_LOOP('',{references([use(*each) for each in loop])})") for loop in face.loops]
        kinds = ["FACE_BOUND" if number or face.is_band else "FACE_OUTER_BOUND" for number in range(len(loops))]
        bounds = references([out.add(f"{kind}('',#{loop},.T.)") for kind, loop in zip(kinds, loops, strict=True)])
        records.append(out.add(f"ADVANCED_FACE('',{bounds},#{written[face.chart]},{logical(face.outward)})"))
    return out.add(f"CLOSED_SHELL('',{references(records)})")
