"""Opening, widening and closing a round."""

from assistant.incident import events as ev
from assistant.incident import wording
from assistant.incident.contact import CONTACT_SECONDS, called, recent_contact, take_as_answered
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import units_under
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.roster.places import same_task

STALE_SECONDS = 60
"""A unit asked again this long after its answer has to answer again."""
LATE_SECONDS = 120
"""A closed round takes late answers for this long."""


def all_call(log: Log) -> None:
    current = log.state.round
    answered = current and any(answer.status != "unreported" for answer in current.answers.values())
    if not current or answered or current.closed is not None:
        log.add(ev.RoundOpened(everyone=True))
    elif not current.everyone:
        log.add(ev.Marked(name="widened", value=current.entry))
    for company in log.state.to_be_asked():
        expect(log, company.name)
    log.add(ev.Contacted(unit=None))
    log.note(f"PAR open for {len(log.state.rounds[-1].answers)} units.", Priority.DETAIL, "round")


def is_for_everyone(log: Log) -> bool:
    current = log.state.round
    return bool(current and (current.everyone or log.state.marks.get("widened") == current.entry))


def take_in(log: Log, company: Company) -> None:
    """A unit that arrives while a PAR of everyone is under way must answer it too."""
    current = log.state.round
    under_way = current and current.closed is None and log.at - current.changed <= LATE_SECONDS
    if under_way and is_for_everyone(log) and company in log.state.to_be_asked():
        expect(log, company.name)


def expect(log: Log, name: str) -> None:
    if log.state.round and name not in log.state.round.answers:
        log.add(ev.Expected(unit=name))


def request(log: Log, message: m.ParRequest) -> None:
    names = [name for name in (message.unit, *message.others) if name]
    if message.supervisor:
        working = [company for company in log.state.on_scene() if same_task(company.assignment, message.supervisor)]
        names = [company.name for company in units_under(log.state, message.supervisor) or working]
    contact = recent_contact(log)
    if message.doubt:
        if message.everyone or (names and not log.state.round):
            log.note("I may have heard a call for a PAR. If so, say it again.", Priority.PROMPT, "round")
        if message.unit:
            log.add(ev.Contacted(unit=None))
    elif message.everyone:
        all_call(log)
    elif names or message.supervisor:
        _ask(log, names)
        called(log, names[0] if len(names) == 1 and not message.supervisor else None)
    elif contact and contact.link != "reported":
        _ask(log, [contact.unit])
        take_as_answered(log, contact)
    elif not message.bare and not (log.state.round and log.state.round.closed is None):
        all_call(log)


def open_if_answered(log: Log, reply: Hearing) -> None:
    """A call to one unit that was not clearly heard is borne out when that unit's sure report comes next."""
    entry, report = log.state.traffic[-1] if log.state.traffic else None, reply.message
    if not entry or not isinstance(entry.event, ev.Heard) or not isinstance(report, m.ParReport) or report.doubt:
        return
    heard = entry.event.hearing
    call, in_turn = heard.message, 0 <= reply.start - heard.end <= CONTACT_SECONDS
    to_one = isinstance(call, m.ParRequest) and not (call.everyone or call.others or call.supervisor)
    company = log.state.companies.get(call.unit or "")
    if to_one and call.doubt and not heard.typed and in_turn and company and company.name == report.unit:
        log.cause = entry.number
        _ask(log, [company.name])
        log.note(f"{company.name} was asked for a PAR.", Priority.DETAIL, "round")


def _ask(log: Log, names: list[str]) -> None:
    for name in names:
        parts = (
            units_under(log.state, name)
            if name in log.state.companies and log.state.companies[name].presence == "split"
            else []
        )
        if name not in log.state.companies:
            log.note(f"{name} was called, but is not on the roster.", Priority.PROMPT)
        for company in parts or filter(None, [log.state.companies.get(name)]):
            _ask_one(log, company.name)


def _ask_one(log: Log, name: str) -> None:
    current = log.state.round
    answer = current.answers.get(name) if current else None
    settled = bool(answer and answer.status == "accounted")
    stale = bool(answer and settled and (log.at - answer.at > STALE_SECONDS or log.state.due_since(answer)))
    finished = not current or (current.closed is not None and (settled or not answer))
    dormant = bool(current and (current.complete or log.at - current.changed > STALE_SECONDS))
    if log.policy.one_call_opens_all and (finished or (stale and dormant)):
        all_call(log)
    elif finished:
        log.add(ev.RoundOpened(everyone=False))
    elif stale:
        log.add(ev.Expected(unit=name))
    expect(log, name)


def finish(log: Log) -> None:
    if current := log.state.round:
        if current.closed is None and current.complete:
            log.add(ev.RoundClosed())
        elif not current.complete:
            log.add(ev.RoundFinished())


def set_aside(log: Log) -> None:
    """Something grave has happened. A round that was no longer under way keeps what it found."""
    current = log.state.round
    if current and (current.closed is not None or log.at - current.changed > STALE_SECONDS):
        finish(log)


def close(log: Log) -> None:
    current = log.state.round
    if not current:
        return
    if current.closed is None:
        log.add(ev.RoundClosed())
    if current.outstanding:
        log.alert("closed_incomplete", f"The PAR is not complete. {wording.round_summary(log.state, current)}")
