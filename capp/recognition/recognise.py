"""Names the features of a part, from its geometry alone."""

from __future__ import annotations

from collections.abc import Iterable

from capp.features.feature import Feature
from capp.geometry.part import Part
from capp.recognition.boundary import Boundary
from capp.recognition.edge_breaks import find_chamfers
from capp.recognition.faces import box_faces
from capp.recognition.fragments import join_fragments
from capp.recognition.holes import find_holes
from capp.recognition.leftovers import absorb_slivers, find_leftovers
from capp.recognition.markings import find_markings
from capp.recognition.milled import milled_features
from capp.recognition.naming import numbered
from capp.recognition.outlines import join_outlines
from capp.recognition.regions import hollows, split_by_floors
from capp.recognition.roles import with_entries_and_exits
from capp.recognition.threads import find_threads
from capp.recognition.turning import find_turned, turning_frame
from capp.recognition.undercuts import find_t_slots


def recognise(part: Part) -> tuple[Feature, ...]:
    """Every face belongs to exactly one feature."""
    boundary = Boundary(part)
    free = {face.number for face in part.faces if face.area > 0}
    features: list[Feature] = []

    def claim(found: Iterable[Feature]) -> None:
        for feature in list(found):
            features.append(feature)
            free.difference_update(feature.faces)

    claim(box_faces(boundary))
    on_box = {face for feature in features for face in feature.faces}
    for find in (find_threads, find_markings, find_holes, find_chamfers):
        claim(find(boundary, free))
    if spindle := turning_frame(boundary):
        claim(find_turned(boundary, free, spindle))
    regions = [region for hollow in hollows(boundary, free) for region in split_by_floors(boundary, hollow)]
    regions, t_slots = find_t_slots(boundary, join_fragments(boundary, regions))
    regions, profiles = join_outlines(boundary, regions, on_box)
    regions, leftovers = find_leftovers(boundary, regions)
    features += [*t_slots, *profiles, *leftovers]
    features += [feature for region in regions for feature in milled_features(boundary, region)]
    return numbered(with_entries_and_exits(boundary, absorb_slivers(boundary, features)), boundary.frame)
