"""Everything that a plan is made for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from capp.drawing.values import Drawing, Threaded, Treatment
from capp.features.choices import Choices
from capp.features.feature import Feature
from capp.features.requirement import Requirement, Requirements
from capp.files.digests import digest
from capp.geometry.frames import Array, parallel
from capp.geometry.part import Part
from capp.mapping.blank import Blank
from capp.processes.demands import faces_without_steps, tied_faces, zone_width
from capp.processes.rules import Rules
from capp.processes.tool_choice import permitted_tools
from capp.processes.values import Target
from capp.shop.resources import Fixture, Machine, Material
from capp.shop.shop import Shop


@dataclass(frozen=True, eq=False)
class Brief:
    """Without a `blank`, the plan chooses a standard one."""

    part: Part
    features: tuple[Feature, ...]
    requirements: Requirements
    choices: Choices
    shop: Shop
    material: Material
    rules: Rules
    blank: Blank | None = None
    quantity: int = 1
    objective: Literal["cost", "time"] = "cost"
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    lost_requirements: tuple[str, ...] = ()
    source: Path | None = None
    drawing: Drawing | None = None
    likely_threads: tuple[Threaded, ...] = ()
    treatments: tuple[Treatment, ...] = ()

    @cached_property
    def feature_of_face(self) -> dict[int, Feature]:
        return {face: feature for feature in reversed(self.features) for face in feature.faces}

    @cached_property
    def feature_named(self) -> dict[str, Feature]:
        return {feature.id: feature for feature in self.features}

    @cached_property
    def feature_number_of_face(self) -> Array:
        numbers = {feature.id: number for number, feature in enumerate(self.features)}
        return np.array([numbers[self.feature_of_face[face.number].id] for face in self.part.faces])

    @cached_property
    def skipped_faces(self) -> frozenset[int]:
        return frozenset(face for marked in self.choices.skipped for face in marked.faces)

    @cached_property
    def ties(self) -> tuple[tuple[Requirement, tuple[int, ...]], ...]:
        """Tolerances that are tighter than clamping again can hold, with the faces that they tie together."""
        repeatability = self._repeatability
        tied = (
            (one, self._unseated(one, faces, repeatability))
            for one, faces in tied_faces(self.requirements, repeatability)
        )
        return tuple((requirement, faces) for requirement, faces in tied if len(faces) > 1)

    @cached_property
    def faces_without_steps(self) -> frozenset[int]:
        """Those on which cuts from two setups must not meet."""
        return faces_without_steps(self.requirements, self._repeatability)

    @property
    def _repeatability(self) -> float:
        return max((fixture.repeatability for fixture in self.shop.fixtures if fixture.kind == "vise"), default=0.02)

    def _unseated(self, requirement: Requirement, faces: tuple[int, ...], repeatability: float) -> tuple[int, ...]:
        """A workpiece seats on a finished plane better than it is found sideways, so that plane may be cut apart."""
        if (zone_width(requirement) or 0) < repeatability:
            return faces
        primary = [datum.faces for datum in self.requirements.datums if requirement.datums[:1] == (datum.letter,)]
        seat = primary[0] if primary else faces if requirement.kind == "size" else ()
        normals = [self.part.faces[face].surface.axis for face in seat if self.part.faces[face].surface.kind == "plane"]
        if not seat or len(normals) < len(seat) or not all(parallel(normals[0], normal) for normal in normals):
            return faces
        only_seat = len(requirement.datums) <= 1 and requirement.characteristic != "position"
        return () if only_seat else tuple(face for face in faces if face not in seat)

    @cached_property
    def forbidden_mills(self) -> frozenset[str]:
        """The milling tools that the job or a rule of the shop forbids for the whole part."""
        forbidden: set[str] = set()
        kinds = {"face_mill": "face", "end_mill": "finish_mill", "ball_mill": "surface_mill", "chamfer": "chamfer"}
        for kind, process in kinds.items():
            tools = self.shop.tools_of(kind)
            permitted = {
                tool.id for tool in permitted_tools(process, tools, Target("milled"), self.material, self.rules)
            }
            forbidden |= {tool.id for tool in tools if tool.id not in permitted or not self.allows("tool", (tool.id,))}
        return frozenset(forbidden)

    @cached_property
    def for_cutting(self) -> Brief:
        """Without what acts on a cut only through the choice of its operation, such as a fit, a pin or the quantity."""
        general = Choices(tuple(one for one in self.choices.restrictions if not one.features))
        return Brief(self.part, self.features, Requirements(), general, self.shop, self.material, self.rules)

    @cached_property
    def cutting_key(self) -> str:
        """A digest of all that a cut takes from `for_cutting`."""
        shop = self.shop
        return digest(
            shop.tooling_key,
            shop.clean_up,
            shop.edge_breaks,
            self.rules.key,
            self.material,
            self.features,
            self.for_cutting.choices,
        )

    def price(self, machine: Machine, minutes: float, money: float = 0.0) -> float:
        """In the objective's unit: money, or minutes."""
        return minutes if self.objective == "time" else minutes * machine.rate_per_hour / 60 + money

    def tool_minutes(self, machine: Machine) -> float:
        """What each different tool of a setup adds to one piece: setting it, programming it, and changing to it."""
        setting, programming = self._rates["tool_setting_minutes"], self._rates["programming_minutes"]
        if self.objective == "cost" and machine.rate_per_hour:
            # The programmer is paid, but the machine does not wait.
            programming *= self.shop.labour_per_hour / machine.rate_per_hour
        return (setting + programming) / self.quantity + machine.tool_change_s / 60

    @cached_property
    def _rates(self) -> dict[str, float]:
        return self.rules.cost_rates(self.material)

    @property
    def corner_radius(self) -> float | None:
        """The inside radius that may stay in a sharp corner. None leaves it to the size of the part."""
        return self.choices.corner_radius or self.shop.corner_radius

    def fixture_price(self, machine: Machine, fixture: Fixture) -> float:
        """For one piece."""
        minutes = fixture.setup_minutes / self.quantity + fixture.load_minutes
        return self.price(machine, minutes, fixture.price / self.quantity)

    def allows(self, resource: str, used: tuple[str, ...]) -> bool:
        """By the pins and bans that hold for the whole part. A pinned tool or process need not do everything."""
        general = (r for r in self.choices.restrictions if r.resource == resource and not r.features)
        return all(r.allows(used) for r in general if not (r.pinned and resource in ("tool", "process")))
