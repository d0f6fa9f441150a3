"""The state of an incident: nothing but the sum of its entries, which `effects.py` adds up."""

from collections import deque

from assistant.incident import events as ev
from assistant.incident.events import Entry
from assistant.incident.model import Alert, Answer, Company, Contact, Mayday, Notice, Round, Tenure
from assistant.messages.kinds import COMMAND
from assistant.roster.model import Roster
from assistant.roster.places import same_place

_WORKED_SECONDS = 600


class State:
    def __init__(self, started: ev.Started) -> None:
        self.policy, self.clock = started.policy, started.clock
        self.now = 0.0
        self.companies: dict[str, Company] = {}
        self.roster_version = 0
        self.has_a_list = False
        """Units join from the department's list, so one that nobody has heard or added is not known to be here."""
        self.rounds: list[Round] = []
        self.alerts: list[Alert] = []
        self.maydays: list[Mayday] = []
        self.tenures: list[Tenure] = []
        self.contact: Contact | None = None
        self.proposals: dict[str, tuple[float, ev.Proposed]] = {}
        self.withdrawal: tuple[float, tuple[str, ...]] | None = None
        self.marks: dict[str, float] = {}
        self.faults: dict[str, str] = {}
        self.notices: dict[str, Notice] = {}
        self.announcements: list[tuple[float, str]] = []
        self.summaries: list[float] = []
        """When the round was summed up aloud, since it last changed."""
        self.traffic: deque[Entry] = deque(maxlen=60)
        self.lines: dict[int, int] = {}
        """The number of each transmission, by its entry."""
        self.being_said: dict[str, Notice] = {}
        self.undone: set[int] = set()

    @property
    def round(self) -> Round | None:
        """The round that takes answers: one still open, or one just closed with someone outstanding."""
        last = self.rounds[-1] if self.rounds else None
        return last if last and not last.finished and (last.closed is None or not last.complete) else None

    def roster(self) -> Roster:
        """With today's supervisors, so that a group named during the incident can be heard."""
        return Roster(
            company.passport.model_copy(update={"supervisor": company.supervisor or company.passport.supervisor})
            for company in self.companies.values()
        )

    @property
    def has_no_roster(self) -> bool:
        return all(company.make_up for company in self.companies.values())

    def attending(self) -> dict[str, Company]:
        """Every unit that is or was on the incident."""
        return {name: company for name, company in self.companies.items() if company.presence != "listed"}

    def on_scene(self) -> list[Company]:
        return [company for company in self.companies.values() if company.on_scene]

    def to_be_asked(self) -> list[Company]:
        """Those that a PAR of everyone waits for."""
        companies = [company for company in self.on_scene() if not self.is_the_commander(company)]
        inside = [company for company in companies if company.may_be_in_the_hazard_zone]
        return inside if inside and self.policy.hazard_zone_only else companies

    def expected(self, name: str) -> int | None:
        company = self.companies[name]
        outside = 0 if self.policy.count_outside else company.passport.outside + company.at_apparatus
        return company.passport.crew and max(0, company.passport.crew - outside)

    def holder(self, role: str | None) -> Company | None:
        held = (tenure for tenure in self.tenures if tenure.end is None and same_place(tenure.role, role))
        return next((self.companies[tenure.unit] for tenure in held), None)

    def is_the_commander(self, company: Company) -> bool:
        """Alone and in command, so there is nobody to ask. A company whose officer has command is not."""
        return company.is_one_person and self.holder(COMMAND) is company and not company.short

    def open_maydays(self) -> list[Mayday]:
        return [mayday for mayday in self.maydays if mayday.alert.resolved is None]

    def rescue_in_hand(self, now: float) -> Mayday | None:
        """A sure mayday that is being worked. If its clearing goes unheard, the hush must still end."""
        worked = (mayday for mayday in reversed(self.open_maydays()) if now - mayday.last_heard < _WORKED_SECONDS)
        return next((mayday for mayday in worked if not mayday.alert.doubtful), None)

    def has_since_reported(self, name: str, held: Round) -> bool:
        """It was outstanding when the round finished, and has been heard from or let go since."""
        company = self.companies[name]
        return held.finished and (company.last.status == "accounted" or not (company.on_scene or company.short))

    def doubted_since(self, held: Round) -> list[str]:
        """Units that the round found whole, and whose later word or the commander's was otherwise."""
        return [name for name in held.having("accounted") if self.companies[name].last.status != "accounted"]

    def unresolved(self, *kinds: str) -> list[Alert]:
        return [alert for alert in self.alerts if alert.kind in kinds and alert.resolved is None]

    def due_since(self, answer: Answer) -> list[Alert]:
        """What has made a PAR due since this answer, and is still unmet."""
        return [alert for alert in self.unresolved("par_due") if alert.entry > answer.entry]

    def is_overtaken(self, name: str, answer: Answer) -> bool:
        """A PAR that finds a member missing makes another due, but does not outdate the other crews' answers."""
        shortfalls = {alert.evidence for alert in self.alerts if alert.kind == "missing_member"} - {None}
        shortfalls -= {alert.evidence for alert in self.alerts if alert.urgent}
        return any(alert.unit in (None, name) and alert.evidence not in shortfalls for alert in self.due_since(answer))
