"""Why a plan is as it is, for one feature, operation or setup, from plan.json alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from capp.errors import InputError
from capp.files.nearest import nearest
from capp.output.index import PlanIndex
from capp.output.units import Units
from capp.output.words import PRECEDENCE_REASONS, counted, listed, setups_in_words, spaced, verdict, with_rules_last
from capp.plans.document import Json

Section = tuple[str, Iterable[str]]

_MM = Units()


def explain(plan: Json, name: str) -> str:
    index = PlanIndex(plan)
    kinds = ((index.features, _feature), (index.operations, _operation), (index.setups, _setup))
    exact = [(entries[name], sections) for entries, sections in kinds if name in entries]
    found = exact or [(entries[key], sections) for entries, sections in kinds for key in entries if _same(key, name)]
    if not found:
        close = nearest(name, [key for entries, _ in kinds for key in entries])
        examples = ", ".join(next(iter(entries)) for entries, _ in kinds if entries)
        hint = f"did you mean {close!r}?" if close else f"its ids are such as {examples}"
        raise InputError(f"the plan has no feature, operation or setup {name!r}; {hint}")
    blocks = []
    for entry, sections in found:
        for place, (title, lines) in enumerate(sections(entry, index)):
            if (body := [f"  {line}" for line in lines]) or not place:
                blocks.append("\n".join([title, *body]))
    return "\n\n".join(blocks)


def _same(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


def _feature(feature: Json, index: PlanIndex) -> Iterator[Section]:
    name, operations = feature["id"], index.operations_on[feature["id"]]
    yield f"Feature {name}: {feature['name']}", ()
    yield "Requirements", _requirements([name], index)
    yield "NOT MET", _unmet([name], index)
    yield "UNMACHINED", (f"{_MM.volume(left['mm3'])}: {left['message']}" for left in index.unmachined_on[name])
    uncut = [] if index.unmachined_on[name] else ["None: it stays as it is on the blank."]
    yield "Operations", [f"{op['id']} {spaced(op['process'])}: {op['tool']['name']}" for op in operations] or uncut
    yield from _sequences([name], index)
    yield "Order", _order([name], index)


def _operation(operation: Json, index: PlanIndex) -> Iterator[Section]:
    setup, cutting, features = index.setup_of[operation["id"]], operation["cutting"], operation["features"]
    facts = [
        f"In setup {setup['id']}, on the {setup['machine_name']}.",
        f"Tool: {operation['tool']['name']}{'' if operation['tool']['owned'] else ' (to buy)'}",
        f"Features: {listed(features, 20) or 'none; it takes stock only'}",
        f"It takes {operation['minutes']:.2f} min and costs {operation['cost']:.2f} {index.plan['currency']} a piece.",
    ]
    if operation["volume"]:
        leaves = f", and leaves {_MM.length(operation['allowance'])} mm" if operation["allowance"] > 0 else ""
        facts.append(f"It removes {_MM.volume(operation['volume']['mm3'])}{leaves}.")
    yield f"Operation {operation['id']}: {operation['name']}", facts
    yield "Requirements", _requirements(features, index)
    yield "NOT MET", _unmet(features, index)
    yield from _sequences(features, index, operation["process"])
    speeds = f"{cutting['rpm']:.0f} rpm, {cutting['feed_mm_min']:.0f} mm/min, coolant: {spaced(cutting['coolant'])}"
    limits = (f"The {spaced(limit)} limits the cut." for limit in cutting["limited_by"])
    yield (
        "Cutting data",
        [speeds, *limits, *(with_rules_last(rule) for rule in cutting["rule"].split("; ") if ": " in rule)],
    )
    yield "Order", _order(features, index)


def _setup(setup: Json, index: PlanIndex) -> Iterator[Section]:
    plan, fixture, optimiser = index.plan, setup["fixture"], index.plan["optimiser"]
    features = list(dict.fromkeys(name for operation in setup["operations"] for name in operation["features"]))
    only_here = [
        name for name in features if all(index.setup_of[op["id"]] is setup for op in index.operations_on[name])
    ]
    why = [setup["reason"], *["It comes after heat treatment."] * setup["after_heat_treatment"]]
    if only_here:
        why.append(f"Features that only this setup cuts: {listed(only_here, 20)}")
    yield f"Setup {setup['id']}: {setup['machine_name']}, {fixture['name']}", why
    yield "Holding and zero", (fixture["note"], setup["work_zero"]["note"])
    yield "Requirements", _requirements(features, index)
    yield "NOT MET", _unmet(features, index)
    yield "Operations", (f"{op['id']} {op['name']} ({op['minutes']:.2f} min)" for op in setup["operations"])
    compared = (
        f"The optimiser compared {counted(optimiser['candidates'], 'candidate setup')} by {optimiser['objective']}."
    )
    yield (
        "Alternatives",
        (compared, f"The plan has {setups_in_words(len(plan['setups']), optimiser)}."),
    )
    yield "Candidates that lost to this setup", setup.get("rivals", ())


def _requirements(features: list[str], index: PlanIndex) -> list[str]:
    stated = ((f"{one['text']} ({one['source']})", name) for name in features for one in index.requirements_on[name])
    datums = ((f"Datum {datum['letter']}", name) for name in features for datum in index.datums_on[name])
    lines = [
        text if len(features) == 1 else f"{text} on {listed(names)}"
        for text, names in _gathered((*stated, *datums)).items()
    ]
    return lines or [f"None is stated, so {index.plan['general_tolerance']} holds."]


def _unmet(features: list[str], index: PlanIndex) -> Iterator[str]:
    """A line of `unmet` reads "requirement: cause", "requirement on feature: cause" or "choice: feature ..."."""
    texts = {requirement["text"] for name in features for requirement in index.requirements_on[name]}
    for line in index.plan["unmet"]:
        subject, _, cause = line.partition(": ")
        if subject in texts or subject.rpartition(" on ")[2] in features or cause.partition(" ")[0] in features:
            yield line


def _sequences(features: list[str], index: PlanIndex, using: str | None = None) -> Iterator[Section]:
    """With `using`, only where the chosen sequence has that process. Features that were decided alike come once."""

    def uses(process: Json) -> bool:
        return any(step["process"] == using for one in process["sequences"] if one["chosen"] for step in one["steps"])

    processes = [one for name in features for one in index.processes_on[name] if using is None or uses(one)]
    decided = _decisions(processes, index, with_losers=True)
    if using and len(decided) > 1:
        decided = _decisions(processes, index, with_losers=False)
        yield "Alternatives", [f"To see the sequences that lost, explain one feature, such as {features[0]}."]
    for text, names in decided.items():
        yield f"Sequences for {listed(names)}", text.splitlines()
    if not decided and any(index.operations_on[name] for name in features):
        yield "Sequences", ["None were compared, because the shape decides the tool."]


def _decisions(processes: list[Json], index: PlanIndex, with_losers: bool) -> dict[str, list[str]]:
    texts = ("\n".join(_decision(process, index.plan["currency"], with_losers)) for process in processes)
    return _gathered(zip(texts, (_subject(process, index) for process in processes), strict=True))


def _subject(process: Json, index: PlanIndex) -> str:
    """A feature with several sequences has each named by its faces."""
    name, faces = process["feature"], process["faces"]
    if len(index.processes_on[name]) == 1:
        return name
    roles = (role for role, own in index.features[name]["roles"].items() if set(own) == set(faces))
    return f"{name} ({next(roles, 'face ' + listed([str(face) for face in faces]))})"


def _decision(process: Json, currency: str, with_losers: bool) -> Iterator[str]:
    if process["blank_offset"] is not None:
        yield f"The blank has {_MM.length(process['blank_offset'])} mm of stock here."
    shown = (one for one in process["sequences"] if with_losers or one["chosen"])
    for sequence in sorted(shown, key=lambda one: not one["chosen"]):
        figures = f"IT{sequence['grade']}, Ra {sequence['ra']:g}, {sequence['minutes']:.2f} min"
        yield f"{'*' if sequence['chosen'] else '-'} {sequence['name']} ({figures}, {sequence['cost']:.2f} {currency})"
        yield f"    {verdict(sequence, process)}"
        if sequence["chosen"]:
            yield from _steps(sequence)
    for rejected in process["rejected"] if with_losers else ():
        is_named = "-" in rejected["rule"] and rejected["rule"] not in rejected["reason"]
        rule = f" (rule {rejected['rule']})" if is_named else ""
        yield f"x {rejected['name']} is ruled out: {rejected['reason']}{rule}"


def _steps(sequence: Json) -> Iterator[str]:
    for number, step in enumerate(sequence["steps"], 1):
        first, *others = step["rule"].removeprefix(f"{step['process']}: ").split("; ")
        yield f"    {number}. {spaced(step['process'])}{': ' * bool(first)}{with_rules_last(first)}"
        yield from (f"       {with_rules_last(rule)}" for rule in others)


def _order(features: list[str], index: PlanIndex) -> Iterator[str]:
    for word, own, other in (("After", "after", "before"), ("Before", "before", "after")):
        edges = (edge for edge in index.plan["precedence"] if edge[own] in features and edge[other] not in features)
        for reason, names in _gathered((edge["reason"], edge[other]) for edge in edges).items():
            yield f"{word} {listed(names, 12)}: {PRECEDENCE_REASONS.get(reason, spaced(reason))}"
    for edge in index.plan["tree"]:
        if edge.get("waived") and (edge["before"] in features or edge["after"] in features):
            yield f"{edge['before']} should come before {edge['after']}, and does not. {edge['waived']}"


def _gathered(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = {}
    for key, name in pairs:
        found.setdefault(key, {})[name] = None
    return {key: list(names) for key, names in found.items()}
