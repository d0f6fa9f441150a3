"""What a transmission means. This is all that the incident knows of speech."""

from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    PAR_REPORT = "par_report"
    GROUP_REPORT = "group_report"
    READ_BACK = "read_back"
    NO_PAR = "no_par"
    PAR_REQUEST = "par_request"
    PAR_COMPLETE = "par_complete"
    HAIL = "hail"
    MAYDAY = "mayday"
    EVACUATE = "evacuate"
    EMERGENCY_TRAFFIC = "emergency_traffic"
    HAZARD = "hazard"
    DEFENSIVE = "defensive"
    UNDER_CONTROL = "under_control"
    WITHDRAW = "withdraw"
    ACKNOWLEDGEMENT = "acknowledgement"
    EN_ROUTE = "en_route"
    ON_SCENE = "on_scene"
    STAGING = "staging"
    ASSIGNMENT = "assignment"
    ENTERING = "entering"
    EXITING = "exiting"
    REHAB = "rehab"
    TRANSFER = "transfer"
    RELIEVE = "relieve"
    RELEASE = "release"
    IN_SERVICE = "in_service"
    SPLIT = "split"
    BENCHMARK = "benchmark"
    LEVEL = "accountability_level"
    COMMAND = "command"
    OTHER = "other"


DISTRESS = (Kind.MAYDAY, Kind.EVACUATE, Kind.EMERGENCY_TRAFFIC)
EVENTS = (Kind.HAZARD, Kind.DEFENSIVE, Kind.UNDER_CONTROL, Kind.WITHDRAW)
REPORTS = (Kind.PAR_REPORT, Kind.GROUP_REPORT, Kind.READ_BACK)
REFERENCE = "the mayday"
"""The `detail` of talk about a mayday, as against the call itself."""


class Voice(StrEnum):
    """Who is speaking, as far as the words show."""

    UNIT = "unit"
    COMMAND = "command"
    UNCLEAR = "unclear"


@dataclass(frozen=True)
class Mention:
    """What a supervisor said of one unit."""

    unit: str
    cleared: bool = False
    count: int | None = None
    missing: int = 0
    location: str | None = None


@dataclass(frozen=True)
class Command:
    """An order from the commander, by voice, keyboard or board. Names are those of grammars/commands.toml."""

    name: str
    unit: str | None = None
    count: int | None = None
    location: str | None = None
    assignment: str | None = None
    supervisor: str | None = None
    source_unit: str | None = None
    member: str | None = None
    alert: int | None = None
    seen: int | None = None
    """The entry of the unit's status that the commander was looking at."""


@dataclass(frozen=True)
class Message:
    kind: Kind
    unit: str | None = None
    """The company that it is about: the speaker, or the one that command addresses."""
    voice: Voice = Voice.UNCLEAR
    count: int | None = None
    missing: int = 0
    location: str | None = None
    assignment: str | None = None
    supervisor: str | None = None
    everyone: bool = False
    mentions: tuple[Mention, ...] = ()
    guests: int = 0
    """Members of another crew who are with this one."""
    guests_from: str | None = None
    detail: str | None = None
    doubt: str | None = None
    """Why it cannot be relied on. None means sure."""
    command: Command | None = None
    also: tuple["Message", ...] = ()
    """Further things said in the same transmission."""

    @property
    def parts(self) -> tuple["Message", ...]:
        return (self, *self.also)
