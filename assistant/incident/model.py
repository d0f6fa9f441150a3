"""The things that an incident's state is made of."""

from dataclasses import dataclass, field
from typing import get_args

from assistant.incident.events import Basis, Link, Presence, Priority, Stage, Status
from assistant.roster.callsign import CHIEF_TYPES, CallSign
from assistant.roster.model import Unit
from assistant.roster.places import is_in_the_hazard_zone

STAGES: tuple[Stage, ...] = get_args(Stage)


@dataclass
class Answer:
    status: Status = "unreported"
    basis: Basis = "none"
    count: int | None = None
    expected: int | None = None
    reason: str | None = None
    at: float = 0.0
    entry: int = 0
    evidence: int | None = None
    asked: float = 0.0
    calls: list[float] = field(default_factory=list)
    """Calls that have gone unanswered."""
    overdue: bool = False


@dataclass
class Stint:
    """One spell in the hazard zone."""

    entered: float
    left: float | None = None
    air: str | None = None
    air_at: float | None = None
    prompted: bool = False


@dataclass
class Company:
    passport: Unit
    presence: Presence
    since: float
    location: str | None
    assignment: str | None
    supervisor: str | None
    branch: str | None
    make_up: bool = False
    heard_from: bool = False
    short: bool = False
    """A member is missing. It outlasts the round, until the unit or the commander says otherwise."""
    spoke_against: float | None = None
    """When it last said something short of that, but against a clear, if it has not been accounted for since."""
    last: Answer = field(default_factory=Answer)
    at_apparatus: int = 0
    """Members heard to be staying at the rig, beyond those that the passport puts outside."""
    came_out: bool = False
    """It has left the hazard zone since its supervisor was given it."""
    stints: list[Stint] = field(default_factory=list)
    entry_count: int | None = None
    entry_point: str | None = None

    @property
    def name(self) -> str:
        return self.passport.unit

    @property
    def entered(self) -> float | None:
        return self.stints[-1].entered if self.stints and self.stints[-1].left is None else None

    @property
    def is_one_person(self) -> bool:
        chief = CHIEF_TYPES.intersection(CallSign.of(self.name).type)
        return self.passport.crew == 1 or (self.passport.crew is None and bool(chief))

    @property
    def may_be_in_the_hazard_zone(self) -> bool:
        """A crew that came out counts until it has been accounted for since."""
        if not self.stints:
            return self.short or bool(is_in_the_hazard_zone(self.location))
        left = self.stints[-1].left
        return self.short or left is None or self.last.status != "accounted" or self.last.at < left

    @property
    def on_scene(self) -> bool:
        return self.presence in ("on_scene", "staging", "rehab")


@dataclass
class Round:
    opened: float
    everyone: bool
    entry: int
    answers: dict[str, Answer] = field(default_factory=dict)
    closed: float | None = None
    changed: float = 0.0
    finished: bool = False

    @property
    def complete(self) -> bool:
        return bool(self.answers) and all(answer.status == "accounted" for answer in self.answers.values())

    def having(self, *statuses: Status) -> list[str]:
        return [name for name, answer in self.answers.items() if answer.status in statuses]

    @property
    def outstanding(self) -> list[str]:
        return self.having("short", "over", "unsure", "unreported")


@dataclass
class Alert:
    entry: int
    at: float
    kind: str
    unit: str | None
    text: str
    doubtful: bool
    evidence: int | None
    acknowledged: float | None = None
    resolved: float | None = None
    said: float | None = None
    answered: bool = False
    """Command has answered it on the air, so it need not be repeated."""

    @property
    def urgent(self) -> bool:
        return self.kind in ("mayday", "evacuate", "emergency_traffic")

    @property
    def active(self) -> bool:
        return self.acknowledged is None and self.resolved is None


@dataclass(frozen=True)
class Step:
    at: float
    stage: Stage
    words: str
    evidence: int | None


@dataclass
class Mayday:
    """One mayday, from its call to its clearing."""

    alert: Alert
    steps: list[Step] = field(default_factory=list)
    rescuers: list[str] = field(default_factory=list)
    member: str | None = None
    location: str | None = None
    trouble: str | None = None
    air: str | None = None

    @property
    def unit(self) -> str | None:
        return self.alert.unit

    @property
    def stage(self) -> Stage:
        """The furthest that it has come."""
        reached = {"called", *(step.stage for step in self.steps)} - {"update"}
        return next(stage for stage in reversed(STAGES) if stage in reached)

    @property
    def last_heard(self) -> float:
        return self.steps[-1].at if self.steps else self.alert.at


@dataclass
class Tenure:
    role: str
    unit: str
    start: float
    evidence: int | None
    end: float | None = None


@dataclass(frozen=True)
class Notice:
    entry: int
    at: float
    text: str
    priority: Priority


@dataclass(frozen=True)
class Contact:
    unit: str
    link: Link
    at: float
