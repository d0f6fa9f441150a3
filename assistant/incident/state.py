"""The state of an incident: nothing but the sum of its entries."""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import singledispatchmethod

from assistant.incident import events as ev
from assistant.incident.events import Entry, Priority
from assistant.incident.model import Alert, Answer, Company, Contact, Mayday, Notice, Round, Step, Stint, Tenure
from assistant.messages.kinds import COMMAND
from assistant.roster.model import Roster
from assistant.roster.places import same_place

_ALERT_PRIORITY = {"missing_member": Priority.MISSING, "no_reply": Priority.MISSING, "concern": Priority.MISSING}
_ANSWERED_BY_A_REPORT = ("missing_member", "no_reply", "concern")
_WORKED_SECONDS = 600


def rebuild(entries: Sequence[Entry]) -> "State":
    """The state after these entries, leaving out what has been undone."""
    assert isinstance(entries[0].event, ev.Started)
    state = State(entries[0].event)
    state.undone = {entry.event.order for entry in entries if isinstance(entry.event, ev.Undone)}
    for entry in entries:
        if entry.cause not in state.undone:
            state.apply(entry)
    return state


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
        self._being_said: dict[str, Notice] = {}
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

    def apply(self, entry: Entry) -> None:
        self.now = max(self.now, entry.at)
        # After an undo, later entries may speak of a unit that is no longer there.
        unit = getattr(entry.event, "unit", None)
        if unit is None or unit in self.companies or isinstance(entry.event, ev.Alerted):
            self._apply(entry.event, entry)

    @singledispatchmethod
    def _apply(self, event: object, entry: Entry) -> None:
        """Orders and undoings are for the record; the entries that they cause carry their effects."""

    @_apply.register
    def _(self, event: ev.Heard, entry: Entry) -> None:
        self.traffic.append(entry)
        self.lines[entry.number] = len(self.lines) + 1

    @_apply.register
    def _(self, event: ev.UnitSet, entry: Entry) -> None:
        company = self.companies.get(event.name)
        if (unit := event.passport) and not company:
            company = Company(
                unit, "on_scene", entry.at, unit.location, unit.assignment, unit.supervisor, unit.branch, event.make_up
            )
            self.companies[event.name] = company
        if not company:
            return
        company.heard_from |= entry.cause is not None and event.presence != "en_route" and not event.passport
        self.has_a_list |= event.presence == "listed"
        if event.passport:
            company.passport = event.passport
            self.roster_version += 1
        if event.at_apparatus is not None:
            company.at_apparatus = event.at_apparatus
        if (event.passport or event.at_apparatus is not None) and self.round and event.name in self.round.answers:
            self.round.answers[event.name].expected = self.expected(event.name)
        if event.supervisor:
            company.came_out = False
            self.roster_version += all(other.supervisor != event.supervisor for other in self.companies.values())
        if event.presence and event.presence != company.presence:
            company.presence, company.since = event.presence, entry.at
        for name in ("location", "assignment", "supervisor", "branch"):
            if (value := getattr(event, name)) is not None:
                setattr(company, name, value or None)
        if company.on_scene:
            self.marks.setdefault("first_on_scene", entry.at)

    @_apply.register
    def _(self, event: ev.Crossed, entry: Entry) -> None:
        company = self.companies[event.unit]
        if event.inward and company.entered is None:
            company.stints.append(Stint(entry.at))
        elif not event.inward and company.entered is not None:
            company.stints[-1].left = entry.at
            self._resolve([alert for alert in self.unresolved("work_time") if alert.unit == event.unit], entry.at)
        company.came_out |= not event.inward
        company.entry_count, company.entry_point = (event.count, event.point) if event.inward else (None, None)

    @_apply.register
    def _(self, event: ev.AirReported, entry: Entry) -> None:
        for stint in self.companies[event.unit].stints[-1:]:
            stint.air, stint.air_at = event.level, entry.at

    @_apply.register
    def _(self, event: ev.Appointed, entry: Entry) -> None:
        for tenure in self.tenures:
            if tenure.end is None and same_place(tenure.role, event.role):
                tenure.end = entry.at
        if event.unit:
            self.tenures.append(Tenure(event.role, event.unit, entry.at, entry.cause))

    @_apply.register
    def _(self, event: ev.Contacted, entry: Entry) -> None:
        self.contact = Contact(event.unit, event.link, entry.at) if event.unit else None
        if event.unit and event.link != "spoken" and self.round and (answer := self.round.answers.get(event.unit)):
            answer.calls = [*answer.calls, entry.at] if event.link in ("called", "hailed") else []

    @_apply.register
    def _(self, event: ev.RoundOpened, entry: Entry) -> None:
        self.rounds.append(Round(entry.at, event.everyone, entry.number, changed=entry.at))
        self._resolve(self.unresolved("closed_incomplete"), entry.at)
        self.summaries = []
        self.marks.pop("quiet", None)
        self.notices.pop("par_due None", None)

    @_apply.register
    def _(self, event: ev.Expected, entry: Entry) -> None:
        if not self.rounds:
            return
        last = self.rounds[-1]
        if event.wanted:
            last.answers[event.unit] = Answer(expected=self.expected(event.unit), at=entry.at, asked=entry.at)
        else:
            last.answers.pop(event.unit, None)
            self._resolve([alert for alert in self.unresolved("no_reply") if alert.unit == event.unit], entry.at)
        last.changed, self.summaries = entry.at, []

    @_apply.register
    def _(self, event: ev.Answered, entry: Entry) -> None:
        company = self.companies[event.unit]
        answer = Answer(
            event.status,
            event.basis,
            event.count,
            self.expected(event.unit),
            event.reason,
            entry.at,
            entry.number,
            entry.cause,
        )
        company.last, company.heard_from = answer, True
        company.short = event.status == "short" or (company.short and event.status in ("unsure", "unreported"))
        if event.in_round and self.rounds and (before := self.rounds[-1].answers.get(event.unit)):
            answer.asked, answer.overdue = before.asked, before.overdue and event.status in ("unsure", "unreported")
            self.rounds[-1].answers[event.unit], self.rounds[-1].changed = answer, entry.at
            self.summaries = self.summaries if answer.status == before.status else []
        for notices in (self.notices, self._being_said):
            notices.pop(f"answer {event.unit}", None)
        settled = (
            _ANSWERED_BY_A_REPORT
            if event.status in ("accounted", "over")
            else ("no_reply",)
            if event.status == "short"
            else ()
        )
        self._resolve([alert for alert in self.unresolved(*settled) if alert.unit == event.unit], entry.at)
        if event.status == "accounted":
            self._resolve(
                filter(
                    self._has_been_met, self.unresolved("par_due", "closed_incomplete", "missing_member", "concern")
                ),
                entry.at,
            )

    def _has_been_met(self, alert: Alert) -> bool:
        if alert.kind == "closed_incomplete":
            return self.rounds[-1].complete
        company = self.companies.get(alert.unit or "")
        units = [company] if company and (company.on_scene or company.short) else self.to_be_asked()
        return all(unit.last.status == "accounted" and unit.last.entry > alert.entry for unit in units)

    def _resolve(self, alerts: Iterable[Alert], at: float) -> None:
        for alert in list(alerts):
            alert.resolved = at
            for notices in (self.notices, self._being_said):
                if (notice := notices.get(topic := f"{alert.kind} {alert.unit}")) and notice.entry == alert.entry:
                    del notices[topic]

    @_apply.register
    def _(self, event: ev.RoundClosed, entry: Entry) -> None:
        if self.rounds:
            self.rounds[-1].closed = entry.at

    @_apply.register
    def _(self, event: ev.RoundFinished, entry: Entry) -> None:
        if self.rounds:
            self.rounds[-1].finished = True

    @_apply.register
    def _(self, event: ev.Alerted, entry: Entry) -> None:
        alert = Alert(entry.number, entry.at, event.kind, event.unit, event.text, event.doubtful, entry.cause)
        self.alerts.append(alert)
        if not alert.urgent:
            priority = _ALERT_PRIORITY.get(event.kind, Priority.ALERT)
            self.notices[f"{event.kind} {event.unit}"] = Notice(entry.number, entry.at, event.text, priority)
        if event.kind == "no_reply" and self.round and event.unit in self.round.answers:
            self.round.answers[event.unit].overdue = True
        if event.kind == "mayday":
            self.maydays.append(Mayday(alert))
        if event.kind == "work_time" and (company := self.companies.get(event.unit or "")) and company.stints:
            company.stints[-1].prompted = True

    @_apply.register
    def _(self, event: ev.Amended, entry: Entry) -> None:
        for alert in self.alerts:
            if alert.entry == event.alert:
                alert.text, alert.unit, alert.doubtful = event.text, event.caller, event.doubtful
                alert.said, alert.acknowledged, alert.answered = None, None, False

    @_apply.register
    def _(self, event: ev.MaydayStep, entry: Entry) -> None:
        for mayday in self.maydays:
            if mayday.alert.entry == event.alert:
                mayday.steps.append(Step(entry.at, event.stage, event.words, entry.cause))
                mayday.alert.answered |= event.stage == "acknowledged"
                mayday.rescuers += [event.rescuer] if event.rescuer and event.rescuer not in mayday.rescuers else []
                for name in ("member", "location", "trouble", "air"):
                    setattr(mayday, name, getattr(event, name) or getattr(mayday, name))

    @_apply.register
    def _(self, event: ev.Acknowledged, entry: Entry) -> None:
        for alert in self.alerts:
            if alert.entry == event.alert:
                alert.acknowledged = entry.at
                self._resolve([alert] if alert.kind == "concern" else [], entry.at)

    @_apply.register
    def _(self, event: ev.Settled, entry: Entry) -> None:
        self._resolve([alert for alert in self.alerts if alert.entry == event.alert], entry.at)

    @_apply.register
    def _(self, event: ev.Proposed, entry: Entry) -> None:
        self.proposals.pop(event.unit, None)
        if event.change:
            self.proposals[event.unit] = entry.at, event

    @_apply.register
    def _(self, event: ev.Withdrawal, entry: Entry) -> None:
        self.withdrawal = (self.withdrawal[0] if self.withdrawal and not event.ordered else entry.at), event.waiting

    @_apply.register
    def _(self, event: ev.Marked, entry: Entry) -> None:
        self.marks[event.name] = event.value

    @_apply.register
    def _(self, event: ev.Noted, entry: Entry) -> None:
        if event.priority < Priority.LOG:
            self.notices[event.topic] = Notice(entry.number, entry.at, event.text, event.priority)

    @_apply.register
    def _(self, event: ev.Said, entry: Entry) -> None:
        self.announcements.append((entry.at, event.text))
        self._being_said = {topic: notice for topic, notice in self.notices.items() if notice.entry in event.covers}
        self.notices = {topic: notice for topic, notice in self.notices.items() if notice.entry not in event.covers}
        for alert in self.alerts:
            if alert.entry in event.covers:
                alert.said = entry.at
        if event.summary:
            self.summaries.append(entry.at)

    @_apply.register
    def _(self, event: ev.Interrupted, entry: Entry) -> None:
        self.notices = self._being_said | self.notices
        if self.summaries and self.summaries[-1] == self.announcements[-1][0]:
            self.summaries.pop()

    @_apply.register
    def _(self, event: ev.Fault, entry: Entry) -> None:
        self.faults.pop(event.kind, None)
        if not event.cleared:
            self.faults[event.kind] = event.text
        if event.text:
            self.notices[f"fault {event.kind} {event.cleared}"] = Notice(
                entry.number, entry.at, event.text, Priority.FAULT
            )
        if not event.cleared:
            self.notices.pop(f"fault {event.kind} True", None)
