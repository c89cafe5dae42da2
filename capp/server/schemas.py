"""The bodies of requests."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from capp.store.accounts import LONGEST_PASSWORD, Role
from capp.store.references import is_blank_without_file
from capp.store.tables import MAX_ID
from capp.store.versions import MAX_NAME

MOST_TRIALS = 24


def _without_file(blank: str) -> str:
    if not is_blank_without_file(blank):
        raise ValueError("give a size such as 100x60x25 or D40x80, or a casting method; a file goes with the job")
    return blank


Id = Annotated[int, Field(ge=1, le=MAX_ID)]
Base = Annotated[int, Field(ge=0, lt=MAX_ID, description="The version that the change started from; 0 for none.")]
Word = Annotated[str, Field(min_length=1, max_length=200)]
Note = Annotated[str, Field(max_length=1000)]
Password = Annotated[str, Field(max_length=LONGEST_PASSWORD)]
Entries = Annotated[list[dict[str, Any]], Field(max_length=1000)]


class Closed(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class PlanSettings(Closed):
    """As the options of `capp plan`, which outrank the job."""

    material: Word | None = None
    quantity: Annotated[int, Field(ge=1, le=100_000_000)] | None = None
    shop: Word | None = Field(default=None, description="The name of a stored shop.")
    blank: Annotated[Word, AfterValidator(_without_file)] | None = None
    objective: Literal["cost", "time"] | None = None
    units: Literal["mm", "inch"] = "mm"
    tap_likely: bool = Field(default=False, description="Tap the holes that look tapped, although nothing says so.")
    make: list[Word] = Field(default=[], description="Of an assembly: parts to make, although they look bought.")
    buy: list[Word] = Field(default=[], description="Of an assembly: parts to buy.")
    step: bool = Field(default=True, description="False leaves out STEP, DXF, XLSX and GraphML, as `--no-step` does.")


class JobEntries(Closed):
    """As in a job file. Ids are those of the plan's features."""

    requirements: Entries = []
    choices: Entries = []
    ignore_callouts: Annotated[list[Note], Field(max_length=1000)] = []
    datums: dict[Word, Any] = {}


Additions = JobEntries | str


class JobRemovals(Closed):
    """Datums by their letter, and the others by their place in the job, from 0."""

    requirements: list[Annotated[int, Field(ge=0)]] = []
    choices: list[Annotated[int, Field(ge=0)]] = []
    ignore_callouts: list[Annotated[int, Field(ge=0)]] = []
    datums: list[Word] = []


class PlanChange(PlanSettings):
    """A setting that is left out stays as it was."""

    add: Additions | list[Additions] = Field(
        default=[], description="Entries for the job, or a job file's text with them."
    )
    remove: JobRemovals = JobRemovals()


class SizeChange(Closed):
    """As `capp edit --set`. With `relative`, the value is added."""

    target: Word = Field(examples=["around_boss.depth"])
    value: float | Annotated[str, Field(max_length=1000)]
    relative: bool = False

    @model_validator(mode="after")
    def _adds_a_number(self) -> Self:
        if self.relative and isinstance(self.value, str):
            raise ValueError("a relative change takes a number of millimetres")
        return self


class PartFiling(Closed):
    """What is not given stays."""

    name: Annotated[str, Field(max_length=MAX_NAME)] | None = None
    archived: bool | None = None


class PartEdit(Closed):
    base: Base
    view: Literal["design", "manufacturing"] = "design"
    changes: Annotated[list[SizeChange], Field(max_length=200)] = []
    newest_types: bool = Field(default=False, description="Pin the newest version of each feature type.")
    allow_partial: bool = Field(default=False, description="Store a valid design even if the shop can make less of it.")
    note: Note = ""


class Side(Closed):
    """A plan, or else a part with a revision, which is its newest if none is given."""

    plan: Id | None = None
    part: Id | None = None
    revision: Id | None = None

    @model_validator(mode="after")
    def _is_one_of_them(self) -> Self:
        if (self.plan is None) == (self.part is None):
            raise ValueError("give either `plan` or `part`")
        return self


class Comparing(Closed):
    first: Side
    second: Side


class Suggesting(Closed):
    trials: Annotated[int, Field(ge=0, le=MOST_TRIALS)] = 8


class Resource(BaseModel):
    """An entry of a shop file: a known id changes the fields given, and `like` copies another."""

    model_config = ConfigDict(extra="allow")
    id: Word


class ShopSettings(Closed):
    name: Word | None = None
    currency: Word | None = None
    labour_per_hour: float | Word | None = None
    min_wall: float | Word | None = None
    clean_up: float | Word | None = None
    preferred_system: Word | None = None
    default_material: Word | None = None


class ShopRemovals(Closed):
    machines: list[Word] = []
    fixtures: list[Word] = []
    materials: list[Word] = []


class ShopEdit(Closed):
    base: Base
    settings: ShopSettings = ShopSettings()
    machines: Annotated[list[Resource], Field(max_length=200)] = []
    fixtures: Annotated[list[Resource], Field(max_length=200)] = []
    materials: Annotated[list[Resource], Field(max_length=200)] = []
    remove: ShopRemovals = ShopRemovals()
    tool_libraries: list[Word] | None = Field(default=None, description="Those of its libraries that stay.")
    rule_files: list[Word] | None = Field(default=None, description="The stored rule sets that it uses, in order.")
    note: Note = ""


class SigningIn(Closed):
    """A name and a password, or else a token."""

    name: Annotated[str, Field(max_length=200)] = ""
    password: Password = ""
    token: Annotated[str, Field(max_length=200)] = ""


class NewPassword(Closed):
    old: Password
    new: Password


class NewToken(Closed):
    label: Word


class NewAccount(Closed):
    name: Word
    role: Role
    password: Password


class AccountChange(Closed):
    role: Role | None = None
    password: Password | None = None
    disabled: bool | None = None
