"""Everything that a shop plans with."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from capp.files.digests import digest
from capp.shop.materials import find_material
from capp.shop.resources import Fixture, Machine, Material, Stock, System, Tool


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """`clean_up` is the allowance a side on sawn or rolled stock. `warnings` count the skipped library entries.

    `corner_radius` may stay in a sharp inside corner; None leaves it to the part's size. With `edge_breaks`, edges
    are broken in the machine. With `keep_stock_faces`, a rolled face that is good enough is not machined.
    """

    name: str
    currency: str
    tools: tuple[Tool, ...]
    machines: tuple[Machine, ...]
    fixtures: tuple[Fixture, ...]
    materials: tuple[Material, ...]
    stock: tuple[Stock, ...]
    labour_per_hour: float
    min_wall: float
    clean_up: float
    preferred_system: System
    rule_files: tuple[Path, ...] = ()
    feature_folders: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    corner_radius: float | None = None
    edge_breaks: bool = False
    keep_stock_faces: bool = False

    def __repr__(self) -> str:
        return f"<Shop {self.name!r}: {len(self.machines)} machines, {len(self.tools)} tools>"

    def material(self, name: str | None = None) -> Material:
        """By id, name or alias. Without a name, the shop's first material."""
        return find_material(name, self.materials) if name else self.materials[0]

    def tools_of(self, type: str, use: str = "") -> tuple[Tool, ...]:
        """By diameter, then reach. Without `use`: turning tools of every use, but only ordinary taps."""
        return self._tools_by_kind.get((type, use), ())

    @cached_property
    def tooling_key(self) -> str:
        """A digest of the tools, and of which of them the shop prefers."""
        return digest(self.preferred_system, _digest_of(self.tools))

    @cached_property
    def _tools_by_kind(self) -> dict[tuple[str, str], tuple[Tool, ...]]:
        groups: dict[tuple[str, str], list[Tool]] = defaultdict(list)
        for tool in sorted(self.tools, key=lambda tool: (tool.diameter, tool.reach)):
            groups[tool.type, tool.use].append(tool)
            if tool.use and tool.type != "tap":
                groups[tool.type, ""].append(tool)
        return {kind: tuple(tools) for kind, tools in groups.items()}


# Most shops have the packaged tools.
@lru_cache(maxsize=1)
def _digest_of(tools: tuple[Tool, ...]) -> str:
    return digest(repr([tuple(vars(tool).values()) for tool in tools]))
