"""Words that only sound like trouble. They are enough to withhold or withdraw a clear."""

from assistant.incident import answers, maydays, wording
from assistant.incident.contact import radio_owner, recent_contact
from assistant.incident.log import Log
from assistant.incident.structure import crews_called
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Concern, Voice

_SAME_CONCERN_SECONDS = 120


def concern(log: Log, message: Concern, hearing: Hearing) -> None:
    if maydays.is_talk_of_one(log, message, hearing):
        return
    from_command, state = message.voice == Voice.COMMAND, log.state
    if from_command and message.of_another and not message.unit and state.unresolved("missing_member"):
        return
    contact = None if from_command else recent_contact(log)
    speaker = (
        message.unit
        or radio_owner(log, hearing)
        or (contact.unit if contact and contact.link not in ("called", "spoken") else None)
    )
    for name in (speaker, *message.others):
        for company in crews_called(state, name):
            answers.mark_unsure(log, company, f"it may be in trouble ('{message.words}')", prompt=None, firm=True)
    known = [alert for alert in state.unresolved("concern") if log.at - alert.at < _SAME_CONCERN_SECONDS]
    if any(alert.unit == speaker and (speaker or message.words[:30] in alert.text) for alert in known):
        return
    if speaker and any(alert.unit == speaker for alert in state.unresolved("mayday")):
        return
    words = wording.without_names(message.words, filter(None, [speaker, *message.others]), keep_once=message.others)
    log.alert("concern", f'Possible trouble{f", {speaker}" if speaker else ""}: "{words}".', speaker, True)
