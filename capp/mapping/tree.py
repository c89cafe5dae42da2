"""The Part Manufacturing Tree: which feature comes before which, and why."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from capp.features.feature import Feature
from capp.features.requirement import Requirements
from capp.geometry.frames import Vector, unit, vector
from capp.geometry.part import Part

if TYPE_CHECKING:
    import networkx

_LENGTHWISE = 0.99


@dataclass(frozen=True)
class Precedence:
    """With a `direction`, the edge binds only if `after` is entered from that side, and not by another way in."""

    before: str
    after: str
    reason: str
    direction: Vector | None = None


@dataclass(frozen=True)
class Tree:
    features: tuple[Feature, ...]
    edges: tuple[Precedence, ...]

    def graph(self) -> networkx.DiGraph:
        import networkx

        graph = networkx.DiGraph()
        graph.add_nodes_from((feature.id, {"name": feature.name}) for feature in self.features)
        graph.add_edges_from((edge.before, edge.after, {"reason": edge.reason}) for edge in self.edges)
        return graph


def manufacturing_tree(part: Part, features: tuple[Feature, ...], requirements: Requirements) -> Tree:
    owner = {face: feature for feature in features for face in feature.faces}
    edges = [edge for feature in features for edge in _ways_in(part, feature, owner)]
    edges += _edge_breaks(part, owner)
    datums = {datum.letter: datum.faces for datum in requirements.datums}
    for requirement in requirements.stated:
        references = {owner[face].id for letter in requirement.datums for face in datums.get(letter, ())}
        for after in sorted({owner[face].id for face in requirement.faces} - references):
            edges += [Precedence(before, after, "datum_first") for before in sorted(references)]
    after_datums = {(edge.after, edge.before) for edge in edges if edge.reason == "datum_first"}
    openings = [edge for edge in _lengthwise_openings(part, owner) if (edge.before, edge.after) not in after_datums]
    return Tree(features, _acyclic([*openings, *edges]))


def _ways_in(part: Part, feature: Feature, owner: dict[int, Feature]) -> list[Precedence]:
    edges = []
    if feature.feature_class in ("surface", "profile", "boss", "turned", "chamfer", "fillet"):
        return []
    for face in (*feature.roles.get("entry", ()), *feature.roles.get("exit", ())):
        parent = owner[face]
        if parent is feature or parent.feature_class in ("chamfer", "fillet") or parent.form == "countersink":
            continue
        triangles = part.triangles_of_face[face]
        facing = unit(part.mesh.areas[triangles] @ part.mesh.normals[triangles])
        ways = [way for way in feature.access if np.dot(way, facing) > 0.3]
        if face in parent.roles.get("bottom", ()) and parent.feature_class != "surface":
            reason = "nested_at_bottom"
        elif face in parent.roles.get("side", ()) and parent.feature_class not in ("surface", "profile"):
            reason = "nested_at_side"
        else:
            reason = "opens_access"
        # A hole is drilled before it is counterbored, so the drill starts on a clean face and stays short in the cut.
        if ways and parent.form == "counterbore" and feature.feature_class == "hole":
            edges.append(Precedence(feature.id, parent.id, "good_practice"))
        elif ways:
            edges.append(
                Precedence(parent.id, feature.id, reason, vector(max(ways, key=lambda way: np.dot(way, facing))))
            )
    return edges


def _lengthwise_openings(part: Part, owner: dict[int, Feature]) -> list[Precedence]:
    """A keyway or slit follows the hole along which it runs, as a drill or reamer needs its wall all round."""
    edges = []
    for edge in part.edges:
        for own, other in (edge.faces, edge.faces[::-1]):
            hole, opening, wall = owner[own], owner[other], part.faces[own].surface
            is_cavity = opening.form != "round" and opening.feature_class not in ("surface", "profile")
            if hole.form == "round" and hole.feature_class == "hole" and is_cavity:
                along = np.ptp(edge.points @ wall.axis) if wall.kind == "cylinder" else 0.0
                if along > _LENGTHWISE * np.linalg.norm(np.diff(edge.points, axis=0), axis=1).sum():
                    edges.append(Precedence(hole.id, opening.id, "nested_at_side"))
    return edges


def _edge_breaks(part: Part, owner: dict[int, Feature]) -> list[Precedence]:
    """A chamfer, countersink or rounded edge follows the faces whose edge it breaks."""

    def breaks_an_edge(feature: Feature) -> bool:
        return feature.feature_class in ("chamfer", "fillet") or feature.form == "countersink"

    pairs = [(owner[a], owner[b]) for edge in part.edges for a, b in (edge.faces, edge.faces[::-1])]
    return [Precedence(a.id, b.id, "good_practice") for a, b in pairs if breaks_an_edge(b) and not breaks_an_edge(a)]


def _acyclic(edges: list[Precedence]) -> tuple[Precedence, ...]:
    """Without repeats, and without an edge that would close a loop with earlier ones."""
    kept: list[Precedence] = []
    successors: dict[str, set[str]] = {}
    for edge in edges:
        seen, frontier = {edge.after}, [edge.after]
        while frontier and edge.before not in seen:
            new = successors.get(frontier.pop(), set()) - seen
            seen |= new
            frontier += new
        if edge.before not in seen and edge.after not in successors.get(edge.before, ()):
            kept.append(edge)
            successors.setdefault(edge.before, set()).add(edge.after)
    return tuple(kept)
