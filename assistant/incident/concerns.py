"""Words that only sound like trouble. They are enough to withhold or withdraw a clear."""

from assistant.incident import answers
from assistant.incident.contact import radio_owner, recent_contact
from assistant.incident.log import Log
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Concern

_SAME_CONCERN_SECONDS = 120


def concern(log: Log, message: Concern, hearing: Hearing) -> None:
    contact, state = recent_contact(log), log.state
    speaker = (
        message.unit
        or radio_owner(log, hearing)
        or (contact.unit if contact and contact.link not in ("called", "spoken") else None)
    )
    for name in (speaker, *message.others):
        if company := state.companies.get(name or ""):
            answers.mark_unsure(log, company, f"it may be in trouble ('{message.words}')", prompt=None)
    known = [alert for alert in state.unresolved("concern") if log.at - alert.at < _SAME_CONCERN_SECONDS]
    if any(alert.unit == speaker and (speaker or message.words in alert.text) for alert in known):
        return
    if speaker and any(alert.unit == speaker for alert in state.unresolved("mayday")):
        return
    log.alert("concern", f'Possible trouble{f", {speaker}" if speaker else ""}: "{message.words}".', speaker, True)
