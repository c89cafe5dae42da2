"""What a file shows or says about the part in a form that cannot be used."""

from __future__ import annotations

from collections.abc import Iterator

from capp.recognition.pmi.aspects import LOCATION_TYPES, SIZE_TYPES, TARGET_TYPES
from capp.recognition.pmi.entities import Entity, StepFile
from capp.recognition.pmi.geometric import TOLERANCE_TYPES

_SEMANTIC = (*TOLERANCE_TYPES, *SIZE_TYPES, *LOCATION_TYPES, *TARGET_TYPES, "DATUM", "DATUM_FEATURE")
_ASSOCIATIONS = ("DRAUGHTING_MODEL_ITEM_ASSOCIATION", "DRAUGHTING_MODEL_ITEM_ASSOCIATION_WITH_PLACEHOLDER")
_NOT_READ = {
    "surface texture": ("SURFACE_TEXTURE_REPRESENTATION",),
    "thread": ("THREAD", "EXTERNALLY_DEFINED_THREAD"),
}
_MOST_NAMED = 8


def unusable_annotations(file: StepFile) -> Iterator[str]:
    for what, types in _NOT_READ.items():
        for entity in file.of_type(*types):
            yield f"{what} #{entity.number}: this kind is not read from STEP; state it in a job file"
    shown = dict.fromkeys(item for plane in file.of_type("ANNOTATION_PLANE") for item in plane.all(3))
    drawn = [item for item in shown or file.of_type("DRAUGHTING_CALLOUT") if not _has_meaning(item)]
    if drawn:
        names = list(dict.fromkeys(item.text(0, "REPRESENTATION_ITEM") or f"#{item.number}" for item in drawn))
        listed = ", ".join(names[:_MOST_NAMED]) + (", ..." if len(names) > _MOST_NAMED else "")
        yield f"notes or drawn annotations without machine-readable content ({len(drawn)}): {listed}"


def _has_meaning(annotation: Entity) -> bool:
    links = annotation.file.users(annotation, 4, *_ASSOCIATIONS)
    return any(definition.is_a(*_SEMANTIC) for link in links for definition in link.all(2))
