"""An assembly's plan in words, for the terminal and the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from capp.output.words import counted, listed, spaced

Json = Mapping[str, Any]
_LISTED_PROBLEMS, _LISTED_STEPS = 12, 40


def way(direction: Sequence[float] | None) -> str:
    if direction is None:
        return "no straight path"
    for axis, value in zip("xyz", direction, strict=True):
        if abs(value) > 0.9999:
            return f"{'+' if value > 0 else '-'}{axis}"
    return f"({', '.join(f'{round(value, 2) + 0.0:g}' for value in direction)})"


def resting(base: Json) -> str:
    faces = base["rests_on"]
    stands = f"stands on face {listed([str(face) for face in faces])}" if faces else "needs a nest or a vise"
    blocks = f", on blocks at least {base['raised']:g} mm high" * bool(base["raised"])
    return f"The part that is held is {base['name']}. With {way(base['up'])} up, it {stands}{blocks}."


def remarks(step: Json) -> list[str]:
    notes = [f"First turn it over, {way(step['up'])} up."] * step["turn_over"]
    for until in dict.fromkeys(held["until_step"] for held in step["hold"]):
        names = listed([held["name"] for held in step["hold"] if held["until_step"] == until])
        notes.append(f"Hold {names} until step {until} is done." if until else f"Nothing holds {names}; prop it.")
    if step["overlaps"]:
        notes.append(f"It goes home only once its overlap with {listed(step['overlaps'])} is mended.")
    return notes


def grouped_unresolved(document: Json) -> list[str]:
    alike = Counter((each["part"], each["reason"]) for each in document["unresolved"])
    return [f"{f'{count} × ' * (count > 1)}{part}. {reason}" for (part, reason), count in alike.items()]


def cost_sentence(totals: Json) -> str:
    money = totals["currency"]
    if totals["cost_per_piece"] is None:
        return "The parts were not planned, so there is no cost."
    shares = (
        f"made {totals['made_cost']:.2f}, bought {totals['bought_cost']:.2f}, assembly {totals['assembly_cost']:.2f}"
    )
    text = f"{totals['cost_per_piece']:.2f} {money} a product for {totals['quantity']}: {shares}."
    return text + f" This leaves out {listed(totals['not_costed'])}." * bool(totals["not_costed"])


def summary_lines(document: Json) -> Iterator[str]:
    parts, totals = document["parts"], document["totals"]
    counts = f"{counted(document['solids'], 'solid')}, {counted(len(parts), 'different part')}"
    yield f"{document['name']}: {document['status']}, {counts}"
    width = max(len(part["name"]) for part in parts)
    for part in parts:
        cost = f"{part['cost_each']:.2f}" if part["cost_each"] is not None else ""
        notes = [f"{count} × {text}" for text, count in Counter(each["text"] for each in part["requirements"]).items()]
        if part["plan"] and part["plan"]["status"] != "complete":
            notes.append(f"plan {spaced(part['plan']['status'])}")
        source = "make" if part["make"] else "buy"
        yield f"{part['quantity']:5} {part['name']:{width}}  {source:4} {cost:>8}  {'; '.join(notes)}".rstrip()
    kinds = Counter(spaced(connection["kind"]) for connection in document["connections"])
    yield f"\nConnections: {', '.join(f'{count} × {kind}' for kind, count in kinds.items()) or 'none'}"
    for problem in document["problems"][:_LISTED_PROBLEMS]:
        yield f"{problem['severity'].capitalize()} ({problem['kind']}): {problem['message']}. Hint: {problem['hint']}."
    if (more := len(document["problems"]) - _LISTED_PROBLEMS) > 0:
        yield f"And {more} more, in the report and with --json."
    for build in (*document["subassemblies"], document):
        yield from _order_lines(build)
    yield from (f"Unresolved: {line}" for line in grouped_unresolved(document))
    changes = f"{counted(totals['turn_overs'], 'turn-over')} and {counted(totals['tool_changes'], 'tool change')}"
    yield f"\nAssembly takes {totals['assembly_minutes']:.1f} min, with {changes}."
    yield cost_sentence(totals)
    yield from (f"Warning: {warning}" for warning in document["warnings"])


def _order_lines(build: Json) -> Iterator[str]:
    yield f"\nOrder for {build['name']}. {resting(build['base'])}"
    for step in build["steps"][1:_LISTED_STEPS]:
        yield " ".join(
            [f"{step['step']:5} {step['name']}, along {way(step['direction'])}, {step['tool']}.", *remarks(step)]
        )
    if (more := len(build["steps"]) - _LISTED_STEPS) > 0:
        yield f"      and {counted(more, 'more step')}"
