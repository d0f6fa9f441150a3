"""Distress calls, and the events and orders that change the whole fireground."""

from dataclasses import replace

from assistant.incident import answers, wording
from assistant.incident import events as ev
from assistant.incident.contact import radio_owner
from assistant.incident.due import make_due
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Voice

_SAME_MAYDAY_SECONDS = 600


def distress(log: Log, message: m.Distress, hearing: Hearing) -> None:
    doubtful = bool(message.doubt)
    if isinstance(message, m.Evacuate):
        _evacuate(log, doubtful)
        return
    if isinstance(message, m.Mayday) and message.secondhand:
        # The unit named may be the rescuers. It matters only if the call itself went unheard.
        if any(alert.kind == "mayday" and log.at - alert.at < _SAME_MAYDAY_SECONDS for alert in log.state.alerts):
            return
        message = replace(message, unit=None)
    company = log.state.companies.get(message.unit or "")
    owner = radio_owner(log, hearing)
    likely = company or (log.state.companies[owner] if owner and not message.unit else None)
    if company and message.location and not doubtful:
        log.add(ev.UnitSet(name=company.name, location=message.location))
    who = message.unit or (f"Probably {owner}, by radio ID" if owner else "Unit not known")
    where = f"Location given: {message.location}." if message.location else wording.last_known(likely) if likely else ""
    call = "mayday" if isinstance(message, m.Mayday) else "emergency traffic"
    heading = f"Possible {call}" if doubtful else call.capitalize()
    text = f"{heading}. {who}. {where}".strip() + (
        wording.crew_names(likely) if likely and isinstance(message, m.Mayday) else ""
    )
    log.alert(message.kind, text, likely.name if likely else message.unit, doubtful)
    if not isinstance(message, m.Mayday):
        return
    if company and doubtful:
        answers.mark_unsure(log, company, "it may have called a mayday")
    elif company:
        answers.record(log, company.name, "short", "heard", reason="it called a mayday")
    if log.policy.mayday_evacuates and message.by_the_word:
        _evacuate(log, doubtful)
    make_due(log, "a possible mayday" if doubtful else "a mayday")


def mayday_cleared(log: Log, message: m.MaydayCleared) -> None:
    """With several open, it must say whose."""
    calls = log.state.unresolved("mayday")
    named = [alert for alert in calls if alert.unit == message.unit] if message.unit else []
    if not message.doubt:
        for alert in named or (calls if len({alert.unit for alert in calls} - {None}) < 2 else ()):
            log.add(ev.Settled(alert=alert.entry))


def _evacuate(log: Log, doubtful: bool) -> None:
    log.alert("evacuate", "Possible evacuation order." if doubtful else "Evacuation ordered.", doubtful=doubtful)
    if not doubtful:
        _void_answers(log, "the evacuation")
    make_due(log, "a possible evacuation" if doubtful else "an evacuation")


def _void_answers(log: Log, event: str) -> None:
    """A crew that was safe before the roof fell is not known to be safe now."""
    for name in log.state.round.having("accounted") if log.state.round else ():
        answers.record(log, name, "unsure", "none", reason=f"it answered before {event}")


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
