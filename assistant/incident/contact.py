"""Follow who is talking to whom, so that a reply with no call sign goes to the right unit or to none."""

from dataclasses import replace

from assistant.grammar.hearing import Hearing
from assistant.grammar.message import Kind, Message, Voice
from assistant.incident import events as ev
from assistant.incident.log import Log
from assistant.incident.model import Contact
from assistant.roster.callsign import sound_alike

CONTACT_SECONDS = 20


def recent_contact(log: Log) -> Contact | None:
    contact = log.state.contact
    return contact if contact and log.at - contact.at <= CONTACT_SECONDS else None


def called(log: Log, name: str | None) -> None:
    contact = recent_contact(log)
    if not (contact and contact.unit == name and contact.link == "named"):
        log.add(ev.Contacted(unit=name if name in log.state.companies else None))


def hail(log: Log, message: Message) -> None:
    contact, name = recent_contact(log), message.unit
    link = contact.link if contact and contact.unit == name else None
    if message.doubt or name not in log.state.companies:
        log.add(ev.Contacted(unit=None))
    elif message.voice == Voice.UNIT or (message.voice == Voice.UNCLEAR and message.detail == "go ahead" and link):
        log.add(ev.Contacted(unit=name, link="named"))
    elif message.voice == Voice.COMMAND:
        called(log, name)
    elif link != "named":
        # A bare call sign may be the unit answering or command calling again, so it proves neither.
        log.add(ev.Contacted(unit=name, link="hailed"))


def other_traffic(log: Log, message: Message) -> None:
    """Anything else on the air may have been a call to another unit."""
    contact = recent_contact(log)
    if not contact or (not message.unit and (message.detail == "courtesy" or message.kind == Kind.PAR_REQUEST)):
        return
    if message.unit != contact.unit:
        log.add(ev.Contacted(unit=None if message.unit or contact.link != "named" else contact.unit, link="hailed"))


def radio_owner(log: Log, hearing: Hearing) -> str | None:
    return log.state.roster().with_radio(hearing.radio_id) if hearing.radio_id else None


def attribute(log: Log, message: Message, hearing: Hearing) -> Message:
    """Decide whose report this is. Context may add a doubt or choose whom to ask; it never removes a doubt."""
    contact, owner = recent_contact(log), radio_owner(log, hearing)
    asked = contact.unit if contact and contact.link != "reported" else None
    if not message.unit:
        message = _nameless(message, contact, owner)
    elif message.doubt:
        candidates = [name for name in (message.unit, *hearing.rivals) if name in log.state.companies]
        likely = next((name for name in (owner, asked) if name in candidates), None) or next(
            iter(candidates), message.unit
        )
        message = replace(message, unit=likely)
    elif asked and asked != message.unit and not hearing.typed and sound_alike(asked, message.unit or ""):
        message = replace(message, doubt=f"{asked} had just been called, and sounds alike")
    if owner and message.unit and owner != message.unit and message.kind == Kind.PAR_REPORT:
        log.alert("radio_mismatch", f"The report for {message.unit} came from the radio of {owner}.", message.unit)
        earlier = [entry.event.hearing.radio_id for entry in log.state.traffic if isinstance(entry.event, ev.Heard)][
            -2:-1
        ]
        # Recorders often carry over the last speaker's ID, which says nothing against the spoken call sign.
        if earlier != [hearing.radio_id]:
            message = replace(message, doubt=message.doubt or f"it came from the radio of {owner}")
    return message


def _nameless(message: Message, contact: Contact | None, owner: str | None) -> Message:
    if contact and contact.link == "named":
        copied = "command's read-back named no unit" if message.kind == Kind.READ_BACK else None
        return replace(message, unit=contact.unit, doubt=message.doubt or copied)
    if contact and contact.link != "reported":
        return replace(message, unit=contact.unit, doubt=message.doubt or "it was called, but never named itself")
    if contact and (
        message.detail == "correction" or message.kind == Kind.NO_PAR or (message.missing and message.count is None)
    ):
        return replace(message, unit=contact.unit, doubt="more followed its report, with no call sign")
    if owner and message.kind != Kind.READ_BACK:
        return replace(message, unit=owner, doubt=message.doubt or "only its radio ID says who it was")
    return message
