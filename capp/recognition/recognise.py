"""Names the features of a part."""

from __future__ import annotations

from capp.features.feature import Feature
from capp.geometry.part import Part
from capp.recognition.bores import LEAST_COVERAGE, find_bores


def recognise(part: Part) -> tuple[Feature, ...]:
    """Every face belongs to exactly one feature."""
    features = []
    for count, bore in enumerate(find_bores(part), 1):
        steps = [step for step in bore.steps if step.coverage > LEAST_COVERAGE]
        faces = tuple(face for step in steps for face in step.faces)
        diameter = 2 * min(max(step.low_radius, step.high_radius) for step in steps)
        sizes = {"diameter": diameter, "depth": steps[-1].high - steps[0].low}
        roles = {"side": faces}
        name = f"hole ⌀{diameter:.4g}"
        features.append(Feature(f"H{count}", "hole", name, faces, sizes, roles, (bore.axis,), bore.origin, "round"))
    taken = {face for feature in features for face in feature.faces}
    rest = [face.number for face in part.faces if face.number not in taken]
    return (*features, *(Feature(f"F{count}", "surface", "face", (face,)) for count, face in enumerate(rest, 1)))
