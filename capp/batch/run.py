"""A batch from its sources to its summary. Each plan is stored as it arrives, so an interruption loses none."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from capp.batch.inputs import Inputs
from capp.batch.outcome import Outcome, store, stored
from capp.batch.pools import Pool
from capp.batch.sources import Source
from capp.batch.summary import write_summary
from capp.batch.worker import Answer, Task, answer
from capp.drawing.pdf.limits import MAX_BYTES as MAX_DRAWING_BYTES
from capp.errors import InputError
from capp.files.digests import program_digest
from capp.files.text import read_bytes
from capp.geometry.cad.content import MAX_BYTES

# Windows delivers Ctrl-C only between waits.
_WAIT_S = 1.0


@dataclass
class Batch:
    """`others` are the files that are no parts. `say` gets one line for each part that is done."""

    sources: Sequence[Source]
    others: Sequence[str]
    inputs: Inputs
    out: Path
    limit_s: float
    say: Callable[[str], None]
    _outcomes: dict[tuple[str, int], Outcome] = field(default_factory=dict)
    _queue: deque[tuple[Source, Outcome]] = field(default_factory=deque)

    @property
    def outcomes(self) -> list[Outcome]:
        return [self._outcomes[place] for place in sorted(self._outcomes)]

    def run(self, pool: Pool) -> list[Outcome]:
        for source in self.sources:
            self._enter(source, self._parts_of(source))
        if kept := sum(outcome.has_plan for outcome in self.outcomes):
            self.say(f"{kept} of {len(self._outcomes)} plans are up to date")
        write_summary(self.outcomes, self.others, self.out)
        running: dict[Future[Answer], tuple[Source, Outcome, str]] = {}
        while self._queue or running:
            room = pool.room()
            while self._queue and len(running) < room:
                source, waiting = self._queue.popleft()
                try:
                    content = read_bytes(source.path, MAX_BYTES)
                except InputError as error:
                    self._finish(replace(waiting, status="refused", message=error.cause))
                    continue
                task = Task(waiting, content, self.inputs, self.limit_s, program_digest(), _drawing_of(source))
                running[pool.executor.submit(answer, task)] = source, waiting, self._key(source, content)
            # A cancelled future never counts as done for `wait`.
            wait(running, _WAIT_S, FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:
                source, waiting, key = running.pop(future)
                try:
                    self._take(future.result(), source, key)
                except pool.losses as error:
                    self._finish(replace(waiting, status="failed", message=f"no worker could finish it: {error}"))
        write_summary(self.outcomes, self.others, self.out)
        return self.outcomes

    def _parts_of(self, source: Source) -> list[Outcome]:
        """What earlier runs have planned of this file, and what is still waiting."""
        whole = Outcome(source.name, "waiting")
        try:
            key = self._key(source, read_bytes(source.path, MAX_BYTES))
        except InputError:
            return [whole]
        folder = self.out / source.folder
        found = (stored(key, place) for place in (folder, *folder.glob("[0-9]*")))
        done = {outcome.solid: outcome for outcome in found if outcome and self._is_in_place(outcome, source)}
        solids = max((outcome.solids for outcome in done.values()), default=1)
        if solids == 1:
            return [done.get(None, whole)]
        return [done.get(number, replace(whole, solid=number, solids=solids)) for number in range(1, solids + 1)]

    def _is_in_place(self, outcome: Outcome, source: Source) -> bool:
        return outcome.folder == _folder(source, outcome) and (self.out / outcome.folder).is_dir()

    def _enter(self, source: Source, outcomes: Sequence[Outcome]) -> None:
        self._outcomes |= {(outcome.file, outcome.solid or 0): outcome for outcome in outcomes}
        self._queue += [(source, outcome) for outcome in outcomes if outcome.status == "waiting"]

    def _take(self, answered: Answer, source: Source, key: str) -> None:
        outcome = answered.outcomes[0]
        if outcome.status == "waiting":
            del self._outcomes[source.name, 0]
            self._enter(source, answered.outcomes)
            self.say(f"{source.name} holds {outcome.solids} different parts")
            return
        if outcome.has_plan:
            planned = replace(outcome, folder=_folder(source, outcome))
            try:
                store(planned, answered.files, key, self.out / planned.folder)
                outcome = planned
            except InputError as error:
                outcome = replace(outcome, status="failed", message=str(error))
        self._finish(outcome)

    def _finish(self, outcome: Outcome) -> None:
        self._outcomes[outcome.file, outcome.solid or 0] = outcome
        # On Windows the summary cannot be replaced while a spreadsheet has it open; that is no reason to stop.
        with suppress(InputError):
            write_summary(self.outcomes, self.others, self.out)
        done = sum(each.status != "waiting" for each in self._outcomes.values())
        cost = f"{outcome.cost_per_piece or 0:.2f} {outcome.currency} a piece in a batch of {outcome.quantity}"
        detail = cost if outcome.has_plan else outcome.message
        self.say(f"[{done}/{len(self._outcomes)}] {outcome.label}: {outcome.status.replace('_', ' ')}, {detail}")

    def _key(self, source: Source, content: bytes) -> str:
        drawing = _drawing_of(source)
        beside = "" if drawing is None else hashlib.sha256(drawing).hexdigest()
        return hashlib.sha256(f"{self.inputs.digest} {source.name!a} {beside}".encode() + content).hexdigest()


def _drawing_of(source: Source) -> bytes | None:
    """A file that is too large or cannot be opened is still passed on, so that the part's plan warns of it."""
    if source.drawing is None:
        return None
    try:
        with source.drawing.open("rb") as file:
            return file.read(MAX_DRAWING_BYTES + 1)
    except OSError:
        return b""


def _folder(source: Source, outcome: Outcome) -> str:
    return f"{source.folder}/{outcome.solid}" if outcome.solid else source.folder
