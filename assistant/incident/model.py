"""The things that an incident's state is made of."""

from dataclasses import dataclass, field

from assistant.incident.events import Basis, Link, Presence, Priority, Status
from assistant.roster.model import Unit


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
    last: Answer = field(default_factory=Answer)
    entered: float | None = None
    entry_count: int | None = None
    entry_point: str | None = None

    @property
    def name(self) -> str:
        return self.passport.unit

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

    @property
    def urgent(self) -> bool:
        return self.kind in ("mayday", "evacuate", "emergency_traffic")

    @property
    def active(self) -> bool:
        return self.acknowledged is None and self.resolved is None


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
