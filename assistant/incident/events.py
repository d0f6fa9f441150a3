"""The events that make up the record of an incident.

These are stored in journals: add fields with defaults, and never rename or remove one without a migration.
"""

from enum import IntEnum
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from assistant.incident.policy import Policy
from assistant.messages.command import Command
from assistant.messages.hearing import Hearing
from assistant.roster.model import Unit

Status = Literal["unreported", "unsure", "accounted", "short", "over"]
Basis = Literal["none", "heard", "read_back", "supervisor", "confirmed", "doubtful"]
Presence = Literal["en_route", "on_scene", "staging", "rehab", "released", "split", "listed"]
"""`listed` is on the department's list, and not yet on this incident."""
Link = Literal["called", "hailed", "spoken", "named", "reported"]
"""How a unit last figured on the air: command's call, its bare call sign, other talk, naming itself, or its report."""
Stage = Literal["called", "acknowledged", "rescue sent", "located", "freed", "removed", "cleared", "update"]


class Priority(IntEnum):
    """The order in which things are said. A distress call goes before them all."""

    FAULT = 1
    REPLY = 2
    MISSING = 3
    ALERT = 4
    PROMPT = 5
    NEWS = 6
    DETAIL = 7
    LOG = 8


class _Event(BaseModel):
    model_config = ConfigDict(frozen=True)


class Started(_Event):
    type: Literal["started"] = "started"
    policy: Policy
    clock: str | None = None
    """The time of day at second zero, in ISO 8601 with its offset, where it is known."""


class Heard(_Event):
    type: Literal["heard"] = "heard"
    hearing: Hearing


class Ordered(_Event):
    type: Literal["ordered"] = "ordered"
    command: Command
    by: str


class Undone(_Event):
    type: Literal["undone"] = "undone"
    order: int


class UnitSet(_Event):
    """A unit joins, or its passport or whereabouts change."""

    type: Literal["unit"] = "unit"
    name: str
    passport: Unit | None = None
    presence: Presence | None = None
    location: str | None = None
    assignment: str | None = None
    supervisor: str | None = None
    branch: str | None = None
    make_up: bool = False
    at_apparatus: int | None = None


class Appointed(_Event):
    """A role changes hands. With no unit, nobody holds it."""

    type: Literal["appointed"] = "appointed"
    role: str
    unit: str | None


class AirReported(_Event):
    type: Literal["air"] = "air"
    unit: str
    level: str


class Crossed(_Event):
    """Into or out of the hazard zone."""

    type: Literal["crossed"] = "crossed"
    unit: str
    inward: bool
    count: int | None = None
    point: str | None = None
    since: float | None = None
    """When they really went in, for a crew that was split or rejoined inside."""


class Contacted(_Event):
    type: Literal["contacted"] = "contacted"
    unit: str | None
    link: Link = "called"


class RoundOpened(_Event):
    type: Literal["round_opened"] = "round_opened"
    everyone: bool


class Expected(_Event):
    """The round takes in a unit, or lets it go."""

    type: Literal["expected"] = "expected"
    unit: str
    wanted: bool = True


class Answered(_Event):
    type: Literal["answered"] = "answered"
    unit: str
    status: Status
    basis: Basis
    count: int | None = None
    reason: str | None = None
    in_round: bool = True
    firm: bool = False
    """The doubt is the crew's own word, and not a matter of how well it was heard."""


class RoundClosed(_Event):
    type: Literal["round_closed"] = "round_closed"


class RoundFinished(_Event):
    """It takes no more answers, even late ones."""

    type: Literal["round_finished"] = "round_finished"


class Alerted(_Event):
    type: Literal["alerted"] = "alerted"
    kind: str
    text: str
    unit: str | None = None
    doubtful: bool = False


class Amended(_Event):
    """A distress call is repeated, or is now clearer, and is to be announced again."""

    type: Literal["amended"] = "amended"
    alert: int
    text: str
    caller: str | None
    doubtful: bool


class MaydayStep(_Event):
    """What one transmission added to a mayday."""

    type: Literal["mayday_step"] = "mayday_step"
    alert: int
    stage: Stage
    words: str
    rescuer: str | None = None
    member: str | None = None
    location: str | None = None
    trouble: str | None = None
    air: str | None = None


class Acknowledged(_Event):
    type: Literal["acknowledged"] = "acknowledged"
    alert: int


class Settled(_Event):
    """What an alert was about is over."""

    type: Literal["settled"] = "settled"
    alert: int


class Proposed(_Event):
    """One side has asked for a change that would make fewer people expected."""

    type: Literal["proposed"] = "proposed"
    unit: str
    change: Literal["release", "crew"] | None
    """None withdraws the proposal."""
    sides: tuple[Literal["unit", "command"], ...] = ()
    crew: int | None = None


class Withdrawal(_Event):
    """These units have yet to acknowledge an order to withdraw."""

    type: Literal["withdrawal"] = "withdrawal"
    waiting: tuple[str, ...]
    ordered: bool = False


class Marked(_Event):
    """A named setting or milestone, such as `quiet` or how many timed PARs have fallen due."""

    type: Literal["marked"] = "marked"
    name: str
    value: float


class Noted(_Event):
    """Something to say. A later note on the same topic replaces one not yet said."""

    type: Literal["noted"] = "noted"
    text: str
    priority: Priority
    topic: str


class Said(_Event):
    type: Literal["said"] = "said"
    text: str
    covers: tuple[int, ...] = ()
    """The entries of the notes and alerts that it delivers."""
    summary: bool = False
    urgent: bool = False
    chime: bool = False
    """It holds a concern, and one soft note comes first."""


class Interrupted(_Event):
    """The last announcement was cut short, so what it held is still to be said."""

    type: Literal["interrupted"] = "interrupted"


class Fault(_Event):
    type: Literal["fault"] = "fault"
    kind: str
    text: str
    cleared: bool = False


Event = Annotated[
    Started | Heard | Ordered | Undone | UnitSet | Crossed | Contacted | RoundOpened | Expected | Answered | RoundClosed
    | Alerted | Acknowledged | Settled | Proposed | Withdrawal | Marked | Noted | Said
    | Interrupted | Fault | Appointed | AirReported | RoundFinished | Amended | MaydayStep,
    Field(discriminator="type"),
]  # fmt: skip


class Entry(_Event):
    number: int
    at: float
    cause: int | None
    """The transmission or order that led to it: its evidence."""
    event: Event
