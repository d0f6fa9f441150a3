"""Words that only sound like trouble. They are enough to withhold or withdraw a clear."""

from assistant.incident import answers, maydays, rounds, wording
from assistant.incident import events as ev
from assistant.incident.contact import radio_owner, recent_contact
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Concern

_SAME_CONCERN_SECONDS = 120


def concern(log: Log, message: Concern, hearing: Hearing) -> None:
    if maydays.is_talk_of_one(log, message, hearing):
        return
    contact, state = recent_contact(log), log.state
    speaker = (
        message.unit
        or radio_owner(log, hearing)
        or (contact.unit if contact and contact.link not in ("called", "spoken") else None)
    )
    for name in (speaker, *message.others):
        if company := state.companies.get(name or ""):
            _doubt(log, company, f"it may be in trouble ('{message.words}')")
    known = [alert for alert in state.unresolved("concern") if log.at - alert.at < _SAME_CONCERN_SECONDS]
    if any(alert.unit == speaker and (speaker or message.words[:30] in alert.text) for alert in known):
        return
    if speaker and any(alert.unit == speaker for alert in state.unresolved("mayday")):
        return
    words = wording.without_names(message.words, filter(None, [speaker, *message.others]), keep_once=message.others)
    log.alert("concern", f'Possible trouble{f", {speaker}" if speaker else ""}: "{words}".', speaker, True)


def _doubt(log: Log, company: Company, reason: str) -> None:
    """An answer given minutes ago was true then, and its round keeps it. The concern still holds back an all-clear."""
    answer = log.state.round.answers.get(company.name) if log.state.round else None
    if answer and answer.status == "accounted" and log.at - answer.at > rounds.LATE_SECONDS and not company.short:
        log.add(ev.Answered(unit=company.name, status="unsure", basis="doubtful", reason=reason, in_round=False))
    else:
        answers.mark_unsure(log, company, reason, prompt=None)
