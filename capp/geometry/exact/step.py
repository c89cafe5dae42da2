"""Write solids as STEP files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from capp.geometry.exact.document import single_product
from capp.geometry.exact.store import bodies_of
from capp.geometry.solid import Solid


def write_step(solid: Solid, path: Path, name: str) -> bool:
    """Write the solid, and say whether it is exact. If not, some of its pieces are faceted."""
    return write_steps([(solid, path, name)])[0]


def write_steps(jobs: Sequence[tuple[Solid, Path, str]]) -> list[bool]:
    """`write_step` for each job, on several cores where that pays."""
    bodies = bodies_of([solid for solid, _, _ in jobs])
    for body, (_, path, name) in zip(bodies, jobs, strict=True):
        path.write_bytes(single_product(body, name))
    return [body.exact for body in bodies]
