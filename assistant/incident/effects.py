"""What each kind of entry does to the state."""

from collections.abc import Iterable, Sequence
from functools import singledispatch

from assistant.incident import events as ev
from assistant.incident.events import Entry, Priority
from assistant.incident.model import Alert, Answer, Company, Contact, Mayday, Notice, Round, Step, Stint, Tenure
from assistant.incident.state import State
from assistant.roster.places import same_place

_ALERT_PRIORITY = {"missing_member": Priority.MISSING, "no_reply": Priority.MISSING, "concern": Priority.MISSING}
_ANSWERED_BY_A_REPORT = ("missing_member", "no_reply", "concern")


def rebuild(entries: Sequence[Entry]) -> State:
    """The state after these entries, leaving out what has been undone."""
    assert isinstance(entries[0].event, ev.Started)
    state = State(entries[0].event)
    state.undone = {entry.event.order for entry in entries if isinstance(entry.event, ev.Undone)}
    for entry in entries:
        if entry.cause not in state.undone:
            apply(state, entry)
    return state


def apply(state: State, entry: Entry) -> None:
    state.now = max(state.now, entry.at)
    # After an undo, later entries may speak of a unit that is no longer there.
    unit = getattr(entry.event, "unit", None)
    if unit is None or unit in state.companies or isinstance(entry.event, ev.Alerted):
        _effect(entry.event, entry, state)


@singledispatch
def _effect(event: object, entry: Entry, state: State) -> None:
    """Orders and undoings are for the record; the entries that they cause carry their effects."""


@_effect.register
def _heard(event: ev.Heard, entry: Entry, state: State) -> None:
    state.traffic.append(entry)
    state.lines[entry.number] = len(state.lines) + 1


@_effect.register
def _unit_set(event: ev.UnitSet, entry: Entry, state: State) -> None:
    company = state.companies.get(event.name)
    if (unit := event.passport) and not company:
        company = Company(
            unit, "on_scene", entry.at, unit.location, unit.assignment, unit.supervisor, unit.branch, event.make_up
        )
        state.companies[event.name] = company
    if not company:
        return
    company.heard_from |= entry.cause is not None and event.presence != "en_route" and not event.passport
    state.has_a_list |= event.presence == "listed"
    if event.passport:
        company.passport = event.passport
        state.roster_version += 1
    if event.at_apparatus is not None:
        company.at_apparatus = event.at_apparatus
    if (event.passport or event.at_apparatus is not None) and state.round and event.name in state.round.answers:
        state.round.answers[event.name].expected = state.expected(event.name)
    if event.supervisor:
        company.came_out = False
        state.roster_version += all(other.supervisor != event.supervisor for other in state.companies.values())
    if event.presence and event.presence != company.presence:
        company.presence, company.since = event.presence, entry.at
    for name in ("location", "assignment", "supervisor", "branch"):
        if (value := getattr(event, name)) is not None:
            setattr(company, name, value or None)
    if company.on_scene:
        state.marks.setdefault("first_on_scene", entry.at)


@_effect.register
def _crossed(event: ev.Crossed, entry: Entry, state: State) -> None:
    company = state.companies[event.unit]
    if event.inward and company.entered is None:
        company.stints.append(Stint(entry.at if event.since is None else event.since))
    elif not event.inward and company.entered is not None:
        company.stints[-1].left = entry.at
        _resolve(state, [alert for alert in state.unresolved("work_time") if alert.unit == event.unit], entry.at)
    company.came_out |= not event.inward
    company.entry_count, company.entry_point = (event.count, event.point) if event.inward else (None, None)


@_effect.register
def _air_reported(event: ev.AirReported, entry: Entry, state: State) -> None:
    for stint in state.companies[event.unit].stints[-1:]:
        stint.air, stint.air_at = event.level, entry.at


@_effect.register
def _appointed(event: ev.Appointed, entry: Entry, state: State) -> None:
    for tenure in state.tenures:
        if tenure.end is None and same_place(tenure.role, event.role):
            tenure.end = entry.at
    if event.unit:
        state.tenures.append(Tenure(event.role, event.unit, entry.at, entry.cause))


@_effect.register
def _contacted(event: ev.Contacted, entry: Entry, state: State) -> None:
    state.contact = Contact(event.unit, event.link, entry.at) if event.unit else None
    if event.unit and event.link != "spoken" and state.round and (answer := state.round.answers.get(event.unit)):
        answer.calls = [*answer.calls, entry.at] if event.link in ("called", "hailed") else []


@_effect.register
def _round_opened(event: ev.RoundOpened, entry: Entry, state: State) -> None:
    state.rounds.append(Round(entry.at, event.everyone, entry.number, changed=entry.at))
    _resolve(state, state.unresolved("closed_incomplete"), entry.at)
    state.summaries = []
    state.marks.pop("quiet", None)
    state.notices.pop("par_due None", None)


@_effect.register
def _expected(event: ev.Expected, entry: Entry, state: State) -> None:
    if not state.rounds:
        return
    last = state.rounds[-1]
    if event.wanted:
        last.answers[event.unit] = Answer(expected=state.expected(event.unit), at=entry.at, asked=entry.at)
    else:
        last.answers.pop(event.unit, None)
        _resolve(state, [alert for alert in state.unresolved("no_reply") if alert.unit == event.unit], entry.at)
    last.changed, state.summaries = entry.at, []


@_effect.register
def _answered(event: ev.Answered, entry: Entry, state: State) -> None:
    company = state.companies[event.unit]
    answer = Answer(
        event.status,
        event.basis,
        event.count,
        state.expected(event.unit),
        event.reason,
        entry.at,
        entry.number,
        entry.cause,
    )
    company.last, company.heard_from = answer, True
    if event.firm or event.status in ("over", "accounted"):
        company.spoke_against = None if event.status == "accounted" else entry.at
    company.short = event.status == "short" or (company.short and event.status in ("unsure", "unreported"))
    if event.in_round and state.rounds and (before := state.rounds[-1].answers.get(event.unit)):
        answer.asked, answer.overdue = before.asked, before.overdue and event.status in ("unsure", "unreported")
        state.rounds[-1].answers[event.unit], state.rounds[-1].changed = answer, entry.at
        state.summaries = state.summaries if answer.status == before.status else []
    for notices in (state.notices, state.being_said):
        notices.pop(f"answer {event.unit}", None)
    settled = (
        _ANSWERED_BY_A_REPORT
        if event.status in ("accounted", "over")
        else ("no_reply",)
        if event.status == "short"
        else ()
    )
    _resolve(state, [alert for alert in state.unresolved(*settled) if alert.unit == event.unit], entry.at)
    if event.status == "accounted":
        waiting = state.unresolved("par_due", "closed_incomplete", "missing_member", "concern")
        _resolve(state, [alert for alert in waiting if _has_been_met(state, alert)], entry.at)


def _has_been_met(state: State, alert: Alert) -> bool:
    if alert.kind == "closed_incomplete":
        return state.rounds[-1].complete
    company = state.companies.get(alert.unit or "")
    units = [company] if company and (company.on_scene or company.short) else state.to_be_asked()
    return all(unit.last.status == "accounted" and unit.last.entry > alert.entry for unit in units)


def _resolve(state: State, alerts: Iterable[Alert], at: float) -> None:
    for alert in list(alerts):
        alert.resolved = at
        for notices in (state.notices, state.being_said):
            if (notice := notices.get(topic := f"{alert.kind} {alert.unit}")) and notice.entry == alert.entry:
                del notices[topic]


@_effect.register
def _round_closed(event: ev.RoundClosed, entry: Entry, state: State) -> None:
    if state.rounds:
        state.rounds[-1].closed = entry.at


@_effect.register
def _round_finished(event: ev.RoundFinished, entry: Entry, state: State) -> None:
    if state.rounds:
        state.rounds[-1].finished = True


@_effect.register
def _alerted(event: ev.Alerted, entry: Entry, state: State) -> None:
    alert = Alert(entry.number, entry.at, event.kind, event.unit, event.text, event.doubtful, entry.cause)
    state.alerts.append(alert)
    if not alert.urgent:
        priority = _ALERT_PRIORITY.get(event.kind, Priority.ALERT)
        state.notices[f"{event.kind} {event.unit}"] = Notice(entry.number, entry.at, event.text, priority)
    if event.kind == "no_reply" and state.round and event.unit in state.round.answers:
        state.round.answers[event.unit].overdue = True
    if event.kind == "mayday":
        state.maydays.append(Mayday(alert))
    if event.kind == "work_time" and (company := state.companies.get(event.unit or "")) and company.stints:
        company.stints[-1].prompted = True


@_effect.register
def _amended(event: ev.Amended, entry: Entry, state: State) -> None:
    for alert in state.alerts:
        if alert.entry == event.alert:
            alert.text, alert.unit, alert.doubtful = event.text, event.caller, event.doubtful
            alert.said, alert.acknowledged, alert.answered = None, None, False


@_effect.register
def _mayday_step(event: ev.MaydayStep, entry: Entry, state: State) -> None:
    for mayday in state.maydays:
        if mayday.alert.entry == event.alert:
            mayday.steps.append(Step(entry.at, event.stage, event.words, entry.cause))
            mayday.alert.answered |= event.stage == "acknowledged"
            mayday.rescuers += [event.rescuer] if event.rescuer and event.rescuer not in mayday.rescuers else []
            for name in ("member", "location", "trouble", "air"):
                setattr(mayday, name, getattr(event, name) or getattr(mayday, name))


@_effect.register
def _acknowledged(event: ev.Acknowledged, entry: Entry, state: State) -> None:
    for alert in state.alerts:
        if alert.entry == event.alert:
            alert.acknowledged = entry.at
            _resolve(state, [alert] if alert.kind == "concern" else [], entry.at)


@_effect.register
def _settled(event: ev.Settled, entry: Entry, state: State) -> None:
    _resolve(state, [alert for alert in state.alerts if alert.entry == event.alert], entry.at)


@_effect.register
def _proposed(event: ev.Proposed, entry: Entry, state: State) -> None:
    state.proposals.pop(event.unit, None)
    if event.change:
        state.proposals[event.unit] = entry.at, event


@_effect.register
def _withdrawal(event: ev.Withdrawal, entry: Entry, state: State) -> None:
    state.withdrawal = (state.withdrawal[0] if state.withdrawal and not event.ordered else entry.at), event.waiting


@_effect.register
def _marked(event: ev.Marked, entry: Entry, state: State) -> None:
    state.marks[event.name] = event.value


@_effect.register
def _noted(event: ev.Noted, entry: Entry, state: State) -> None:
    if event.priority < Priority.LOG:
        state.notices[event.topic] = Notice(entry.number, entry.at, event.text, event.priority)


@_effect.register
def _said(event: ev.Said, entry: Entry, state: State) -> None:
    state.announcements.append((entry.at, event.text))
    state.being_said = {topic: notice for topic, notice in state.notices.items() if notice.entry in event.covers}
    state.notices = {topic: notice for topic, notice in state.notices.items() if notice.entry not in event.covers}
    for alert in state.alerts:
        if alert.entry in event.covers:
            alert.said = entry.at
    if event.summary:
        state.summaries.append(entry.at)


@_effect.register
def _interrupted(event: ev.Interrupted, entry: Entry, state: State) -> None:
    state.notices = state.being_said | state.notices
    if state.summaries and state.summaries[-1] == state.announcements[-1][0]:
        state.summaries.pop()


@_effect.register
def _fault(event: ev.Fault, entry: Entry, state: State) -> None:
    state.faults.pop(event.kind, None)
    if not event.cleared:
        state.faults[event.kind] = event.text
    if event.text:
        state.notices[f"fault {event.kind} {event.cleared}"] = Notice(
            entry.number, entry.at, event.text, Priority.FAULT
        )
    if not event.cleared:
        state.notices.pop(f"fault {event.kind} True", None)
