"""Distress calls, and the events and orders that change the whole fireground."""

from assistant.incident import answers, maydays, rounds, wording
from assistant.incident import events as ev
from assistant.incident.due import make_due
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Voice

_SAME_CALL_SECONDS = 90
"""An order to evacuate is repeated by command and by dispatch, and is still one order."""


def distress(log: Log, message: m.Distress, hearing: Hearing) -> None:
    doubtful = bool(message.doubt)
    if isinstance(message, m.Evacuate):
        _evacuate(log, doubtful)
    elif isinstance(message, m.Mayday):
        if maydays.call(log, message, hearing):
            if log.policy.mayday_evacuates and message.by_the_word:
                _evacuate(log, doubtful)
            make_due(log, "a possible mayday" if doubtful else "a mayday")
    elif not _is_already_known(log, message, hearing):
        unit, who = maydays.caller(log, message, hearing)
        company = log.state.companies.get(unit or "")
        where = f"Location given: {message.location}." if message.location else ""
        heading = "Possible emergency traffic." if doubtful else "Emergency traffic."
        parts = [heading, who if unit else "", where or (wording.last_known(company) if company else "")]
        log.alert(message.kind, " ".join(filter(None, parts)), unit, doubtful)
        own = company and message.unit and message.voice != Voice.COMMAND and not message.secondhand
        if company and own and company is not log.state.holder(m.COMMAND):
            answers.mark_unsure(log, company, "it has called with emergency traffic", prompt=None, firm=True)


def _is_already_known(log: Log, message: m.Distress, hearing: Hearing) -> bool:
    """Emergency traffic that only brings in a graver call, or that clears the air for one."""
    graver = any(isinstance(part, m.Mayday | m.Evacuate) and not part.doubt for part in hearing.messages)
    lately = any(alert.urgent and log.at - alert.at < _SAME_CALL_SECONDS for alert in log.state.alerts)
    return graver or (message.secondhand and (lately or bool(log.state.rescue_in_hand(log.at))))


def _evacuate(log: Log, doubtful: bool) -> None:
    orders = [alert for alert in log.state.alerts if alert.kind == "evacuate" and alert.doubtful <= doubtful]
    answered = max(
        (company.last.entry for company in log.state.on_scene() if company.last.status == "accounted"), default=0
    )
    if orders and log.at - orders[-1].at < _SAME_CALL_SECONDS and answered < orders[-1].entry:
        return
    log.alert("evacuate", "Possible evacuation order." if doubtful else "Evacuation ordered.", doubtful=doubtful)
    if not doubtful:
        _void_answers(log, "the evacuation")
    make_due(log, "a possible evacuation" if doubtful else "an evacuation")


def _void_answers(log: Log, event: str) -> None:
    """A crew that was safe before the roof fell is not known to be safe now."""
    rounds.set_aside(log)
    for name in log.state.round.having("accounted", "unsure") if log.state.round else ():
        count = log.state.companies[name].last.count if log.state.companies[name].last.status == "unsure" else None
        answers.record(log, name, "unsure", "none", count, f"it answered before {event}")


def fireground_event(log: Log, message: m.Occurrence) -> None:
    prefix = "possibly " if message.doubt else ""
    if isinstance(message, m.Hazard):
        if not message.doubt:
            _void_answers(log, f"the report of '{message.words}'")
        make_due(log, f"{prefix}a sudden hazard was reported")
    elif isinstance(message, m.Defensive):
        make_due(log, f"{prefix}a change of strategy")
        if log.policy.withdraw_before_defensive and (not log.state.withdrawal or log.state.withdrawal[1]):
            waiting = log.state.withdrawal[1] if log.state.withdrawal else ()
            text = f"Not acknowledged by {wording.listing(waiting)}." if waiting else "No withdraw order was heard."
            log.alert("withdrawal_incomplete", f"Before going defensive: {text}")
    elif isinstance(message, m.UnderControl) and log.policy.par_when_under_control:
        make_due(log, f"{prefix}the fire was declared controlled")
    elif isinstance(message, m.Withdraw):
        if message.everyone or message.voice == Voice.COMMAND:
            order = f"order to withdraw{f' for {message.unit}' if message.unit and not message.everyone else ''}"
            log.alert(
                "withdraw", f"{'Possible' if message.doubt else 'Heard an'} {order}.", doubtful=bool(message.doubt)
            )
        if log.policy.withdraw_before_defensive:
            _withdraw(log, message)


def _withdraw(log: Log, message: m.Withdraw) -> None:
    waiting = log.state.withdrawal[1] if log.state.withdrawal else ()
    if message.unit and message.voice != Voice.COMMAND and not message.everyone:
        acknowledge_withdrawal(log, message)
    elif message.doubt:
        log.note("I may have heard an order to withdraw. If so, say it again.", Priority.PROMPT)
    else:
        working = [company.name for company in log.state.on_scene() if company.presence == "on_scene"]
        ordered = [name for name in working if message.everyone or message.unit in (None, name)]
        log.add(ev.Withdrawal(waiting=tuple(dict.fromkeys([*waiting, *ordered])), ordered=True))
        make_due(log, "an order to withdraw")


def acknowledge_withdrawal(log: Log, message: m.Message) -> None:
    waiting = log.state.withdrawal[1] if log.state.withdrawal else ()
    if message.unit in waiting and not message.doubt and message.voice != Voice.COMMAND:
        log.add(ev.Withdrawal(waiting=tuple(name for name in waiting if name != message.unit)))
        if len(waiting) == 1:
            log.note("Every company has acknowledged the withdrawal. Roll call is next.", Priority.PROMPT)


def benchmark(log: Log, message: m.Benchmark) -> None:
    company = log.state.companies.get(message.unit or "")
    place = message.location or (company.location if company else None)
    what = ("possibly " if message.doubt else "") + ("patient found" if message.patient_found else "all clear")
    text = f"{what}: {place or 'no location given'}, from {message.unit or 'an unnamed unit'}."
    log.note(text[0].upper() + text[1:], Priority.NEWS if log.policy.announce_search_results else Priority.LOG)


def set_level(log: Log, message: m.Level) -> None:
    if log.policy.accountability_level and message.level and message.level <= 3 and not message.doubt:
        log.add(ev.Marked(name="level", value=message.level))
        log.note(f"Accountability is now at level {message.level}.")
