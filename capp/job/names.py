"""Refusing names that the shop does not know: a misspelt ban would otherwise forbid nothing."""

from __future__ import annotations

from collections.abc import Iterable
from typing import get_args

from capp.files.nearest import unknown
from capp.job.job import Job
from capp.shop.resources import FixtureKind, MachineKind
from capp.shop.shop import Shop


def check_names(job: Job, shop: Shop, processes: Iterable[str]) -> None:
    known = {
        "process": list(processes),
        "tool": [tool.id for tool in shop.tools],
        "machine": [*(machine.id for machine in shop.machines), *get_args(MachineKind)],
        "fixture": [*(fixture.id for fixture in shop.fixtures), *get_args(FixtureKind)],
    }
    for choice in job.choices:
        if restriction := choice.restriction:
            for word in restriction.words:
                if word.casefold() not in map(str.casefold, known[restriction.resource]):
                    raise choice.entry.error(unknown(restriction.resource, word, known[restriction.resource]))
