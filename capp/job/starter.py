"""A commented job file to start from."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from capp.features.feature import Feature
from capp.features.requirement import Requirements
from capp.files.text import printable
from capp.geometry.frames import Vector
from capp.geometry.part import Part
from capp.job.fingerprints import fingerprint
from capp.job.reading import VERSION
from capp.standards.threads import probable_thread

_TEMPLATE = """\
# Job file for {part}. Use it with `capp plan PART --job FILE`.
# Remove the "# " before a line to make it count.
version: {version}
# material: aluminium
# quantity: 10
# general_tolerance: ISO 2768-m
# hardness: 58 HRC
# objective: cost

# Select by id ({one}), by a query (holes of 8 mm), by a point ({{at: [0, 0, 0]}}) or by faces ({{faces: [3]}}).
datums:
  # {letter}: {other}

requirements:
{requirements}
choices:
  # - {{select: {one}, pin: {{direction: +z}}}}
  # - {{forbid: {{fixture: vacuum}}}}
  # - {{same_setup: [{one}, {other}]}}
  # - {{select: {other}, before: {one}}}
  # - {{no_clamps: {other}}}
  # - {{skip: {one}}}

# What each id meant when this file was written, so that it is found again in a revised part. Leave it as it is.
features:
{features}"""


def starter_job(part: Part, features: Sequence[Feature], pmi: Requirements) -> str:
    shaped = [feature for feature in features if feature.faces]
    one = next((feature for feature in shaped if _is_round_hole(feature)), shaped[0])
    flat = (feature for feature in shaped if feature.feature_class == "surface" and feature is not one)
    other = next(flat, shaped[-1])
    return _TEMPLATE.format(
        part=printable(part.name),
        version=VERSION,
        letter=min(set(ascii_uppercase) - {datum.letter for datum in pmi.datums}, default="AA"),
        one=_key(one.id),
        other=_key(other.id),
        requirements="".join(f"  # {line}\n" for line in _requirement_lines(shaped, pmi, one, other)),
        features="".join(_feature_line(part, feature) for feature in shaped),
    )


def _requirement_lines(features: Sequence[Feature], pmi: Requirements, one: Feature, other: Feature) -> Iterator[str]:
    if _is_round_hole(one):
        yield f"- {{select: {_key(one.id)}, fit: H7}}"
    yield f"- {{select: {_key(other.id)}, flatness: 0.05, ra: 1.6}}"
    threads = defaultdict(list)
    sized = {face for size in pmi.stated if size.characteristic == "diameter" or size.thread for face in size.faces}
    for feature in filter(_is_round_hole, features):
        if sized.isdisjoint(feature.faces) and (thread := probable_thread(feature.parameters["diameter"])):
            threads[thread.designation].append(_key(feature.id))
    if threads:
        yield "# These holes have the size of a tap drill. They stay plain unless you say otherwise:"
    for designation, ids in threads.items():
        yield f"- {{select: [{', '.join(ids)}], thread: {json.dumps(designation)}}}"
    if pmi.stated:
        yield "# The CAD file already states these:"
    for requirement in pmi.stated:
        ids = [feature.id for feature in features if not set(feature.faces).isdisjoint(requirement.faces)]
        yield printable(f"#   {requirement.text} on {', '.join(ids) if len(ids) < len(features) else 'all'}")
    if pmi.unbound:
        yield "# Of the CAD file's annotations, these cannot be used. State here what matters:"
    yield from (printable(f"#   {line}") for line in pmi.unbound)


def _is_round_hole(feature: Feature) -> bool:
    return feature.feature_class in ("hole", "pocket") and "diameter" in feature.parameters


def _feature_line(part: Part, feature: Feature) -> str:
    mark = fingerprint(part, feature)
    fields = f"class: {mark.feature_class}, size: {_numbers(mark.size)}, centre: {_numbers(mark.centre)}"
    return f"  {_key(feature.id)}: {{{fields}}}  # {printable(feature.name)}\n"


def _numbers(values: Vector) -> str:
    return f"[{', '.join(f'{value:.10g}' for value in values)}]"


def _key(name: str) -> str:
    plain = re.fullmatch(r"[A-Za-z][\w.]*", name) and name.lower() not in ("true", "false", "null")
    return name if plain else json.dumps(printable(name), ensure_ascii=False)
