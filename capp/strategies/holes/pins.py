"""The `pin` of a job file that gives each of a hole's sequences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from capp.processes.values import Sequence

Pin = tuple[tuple[str, tuple[str]], ...]


def with_pins(sequences: tuple[Sequence, ...]) -> tuple[Sequence, ...]:
    """Each gets a process and a tool that it alone has, or else that no better sequence has.

    One that a better sequence matches in every way cannot be asked for, and gets no pin.
    """
    fitting = [list(dict.fromkeys(_pins_of(sequence))) for sequence in sequences]
    matches: dict[Pin, list[int]] = {}
    for number in sorted(range(len(sequences)), key=lambda n: (sequences[n].rank, sequences[n].cost)):
        for pin in fitting[number]:
            matches.setdefault(pin, []).append(number)
    pinned = []
    for number, sequence in enumerate(sequences):
        own = (pin for pin in fitting[number] if matches[pin][0] == number)
        pinned.append(replace(sequence, pin=min(own, key=lambda pin: len(matches[pin]) > 1, default=())))
    return tuple(pinned)


def _pins_of(sequence: Sequence) -> Iterator[Pin]:
    """The most telling first: the last process, with the tool that opens the hole."""
    steps = sequence.steps[::-1]
    # A tool that is made to order, or set to a size, has no id in the shop.
    tools = [step.tool for step in steps if step.tool and step.tool.owned and not step.tool.max_diameter]
    tools.sort(key=lambda tool: tool.type not in ("drill", "end_mill"))
    for step, tool in product(steps, tools):
        yield ("process", (step.process,)), ("tool", (tool.id,))
    for step in steps:
        yield (("process", (step.process,)),)
