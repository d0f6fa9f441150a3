"""Follow who is talking to whom, so that a reply with no call sign goes to the right unit or to none."""

from dataclasses import replace
from typing import TypeVar

from assistant.incident import events as ev
from assistant.incident.log import Log
from assistant.incident.model import Company, Contact
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, count_in, missing_in
from assistant.messages.kinds import Voice
from assistant.roster.callsign import CallSign, sound_alike
from assistant.roster.places import same_place, same_task

CONTACT_SECONDS = 20
_SMALL_TALK = (m.Hail, m.Other, m.Assignment)
Reply = TypeVar("Reply", bound=m.Message)


def recent_contact(log: Log) -> Contact | None:
    contact = log.state.contact
    return contact if contact and log.at - contact.at <= CONTACT_SECONDS else None


def earlier_traffic(log: Log) -> list[Hearing]:
    """What came before the transmission in hand, the latest first, back to the last long silence."""
    heard = [entry.event.hearing for entry in reversed(log.state.traffic) if isinstance(entry.event, ev.Heard)]
    gaps = (at for at in range(1, len(heard)) if heard[at - 1].start - heard[at].end > CONTACT_SECONDS)
    return heard[1 : next(gaps, len(heard))]


def question_to(log: Log, unit: str) -> m.ParRequest | None:
    """The call that this unit has yet to answer, if nothing but call signs and courtesies have passed since."""
    contact = recent_contact(log)
    if contact and contact.unit == unit and contact.link != "reported":
        for hearing in earlier_traffic(log):
            said = next((part for part in hearing.messages if isinstance(part, m.ParRequest)), hearing.message)
            if isinstance(said, m.ParRequest):
                return said if said.unit in (unit, None) and not (said.everyone or said.others or said.doubt) else None
            if not isinstance(said, m.Courtesy | m.Hail) or said.unit not in (unit, None):
                break
    return None


def called(log: Log, name: str | None) -> None:
    contact = recent_contact(log)
    if not (contact and contact.unit == name and contact.link == "named"):
        log.add(ev.Contacted(unit=name if name in log.state.companies else None))


def hail(log: Log, message: m.Hail) -> None:
    contact, name = recent_contact(log), message.unit
    link = contact.link if contact and contact.unit == name else None
    if contact and message.rig and not message.doubt and message.rig in contact.unit.lower().split():
        return
    if message.doubt or name not in log.state.companies:
        log.add(ev.Contacted(unit=None))
    elif message.voice == Voice.UNIT or (message.voice == Voice.UNCLEAR and message.answers and link):
        log.add(ev.Contacted(unit=name, link="named"))
    elif message.voice == Voice.COMMAND:
        called(log, name)
    elif link != "named":
        # A bare call sign may be the unit answering or command calling again, so it proves neither.
        log.add(ev.Contacted(unit=name, link="hailed"))


def take_as_answered(log: Log, contact: Contact) -> None:
    """A call, then its call sign again, and command goes on to its question: so the second was the unit."""
    last_two = [hearing.message for hearing in earlier_traffic(log)[:2]]
    if len(last_two) == 2 and all(said.unit == contact.unit and not said.doubt for said in last_two):
        answer, call = last_two
        if answer.voice != Voice.COMMAND and isinstance(answer, _SMALL_TALK) and not isinstance(call, m.Tally):
            log.add(ev.Contacted(unit=contact.unit, link="named"))


def other_traffic(log: Log, message: m.Message) -> None:
    """Anything else on the air may have been a call to another unit."""
    contact, name = recent_contact(log), message.unit
    if isinstance(message, m.Courtesy) or (contact and name == contact.unit):
        return
    if name in log.state.companies and log.state.round and not message.doubt and isinstance(message, _SMALL_TALK):
        log.add(ev.Contacted(unit=name, link="spoken"))
    elif contact:
        log.add(ev.Contacted(unit=None if name or contact.link != "named" else contact.unit, link="hailed"))


def loosen(log: Log) -> None:
    """Other people were spoken of, so a reply with no call sign may now be about them."""
    if (contact := recent_contact(log)) and contact.link == "named":
        log.add(ev.Contacted(unit=contact.unit, link="hailed"))


def radio_owner(log: Log, hearing: Hearing) -> str | None:
    return log.state.roster().with_radio(hearing.radio_id) if hearing.radio_id else None


def attribute(log: Log, message: Reply, hearing: Hearing) -> Reply:
    """Decide whose report this is. Context may add a doubt or choose whom to ask; it never removes a doubt."""
    contact, owner = recent_contact(log), radio_owner(log, hearing)
    asked = contact.unit if contact and contact.link not in ("reported", "spoken") else None
    if not message.unit:
        role = message.role if isinstance(message, m.ParReport) else None
        message = _by_role(log, message, role) if role else _nameless(log, message, contact, owner)
    elif message.doubt:
        candidates = [name for name in (message.unit, *hearing.rivals) if name in log.state.companies]
        likely = next((name for name in (owner, asked) if name in candidates), None)
        message = replace(message, unit=likely or next(iter(candidates), message.unit))
    elif asked and asked != message.unit and not hearing.typed and sound_alike(asked, message.unit or ""):
        message = replace(message, doubt=f"{asked} had just been called, and sounds alike")
    earlier = earlier_traffic(log)
    if isinstance(message, m.ReadBack) and earlier:
        reply = earlier[0].message
        if isinstance(reply, m.ParReport) and not reply.doubt and reply.unit not in (None, message.unit):
            message = replace(message, doubt=message.doubt or f"the reply that it repeats was from {reply.unit}")
    if owner and message.unit and owner != message.unit and isinstance(message, m.ParReport):
        log.alert("radio_mismatch", f"The report for {message.unit} came from the radio of {owner}.", message.unit)
        # Recorders often carry over the last speaker's ID, which says nothing against the spoken call sign.
        if not earlier or earlier[0].radio_id != hearing.radio_id:
            return replace(message, doubt=message.doubt or f"it came from the radio of {owner}")
    return message


def as_a_count(log: Log, message: m.Message) -> m.Message:
    """Just after another unit was asked, "Three, all with me" is its count, and no word from Engine 3."""
    contact = recent_contact(log)
    if not isinstance(message, m.Hail | m.ParReport) or not message.by_number or not contact:
        return message
    if contact.unit == message.unit or contact.link in ("reported", "spoken"):
        return message
    if isinstance(message, m.Hail):
        asked = question_to(log, contact.unit)
        return m.ShortAnswer(count=message.by_number, doubt=message.doubt) if asked else message
    if message.count not in (None, message.by_number):
        return message
    return replace(message, unit=None, count=message.by_number)


def _tasks(company: Company) -> tuple[str | None, ...]:
    """Safety 1 is the safety officer, but Rescue 2 need not be doing a rescue."""
    return company.assignment, *(word for word in CallSign.of(company.name).type if word == "safety")


def _by_role(log: Log, message: Reply, role: str) -> Reply:
    """A task stands for the one company that has it. A place or a bare type could be anyone's, so needs a count."""
    companies = log.state.on_scene()
    working = [company.name for company in companies if any(same_task(task, role) for task in _tasks(company))]
    held = (tenure for tenure in log.state.tenures if tenure.end is None and same_task(tenure.role, role))
    if holder := next((log.state.companies[tenure.unit] for tenure in held), None):
        whole = holder.is_one_person or count_in(message) or working == [holder.name]
        vague = None if whole else f"it answered only as '{role}', and gave no count"
        return replace(message, unit=holder.name, doubt=message.doubt or vague)
    there = [
        company.name
        for company in companies
        if same_place(company.location, role) or CallSign.of(company.name).type == (role.lower(),)
    ]
    if len(holders := working or there) != 1:
        return message
    vague = None if working or count_in(message) else f"it answered only as '{role}', and gave no count"
    return replace(message, unit=holders[0], doubt=message.doubt or vague)


def _nameless(log: Log, message: Reply, contact: Contact | None, owner: str | None) -> Reply:
    if contact and contact.link == "named":
        # "Ten four, PAR of four" answers the question if nothing else has.
        repeats = isinstance(message, m.ReadBack) and not question_to(log, contact.unit)
        copied = "command's read-back named no unit" if repeats else None
        return replace(message, unit=contact.unit, doubt=message.doubt or copied)
    if contact and contact.link not in ("reported", "spoken"):
        return replace(message, unit=contact.unit, doubt=message.doubt or "it was called, but never named itself")
    corrects = isinstance(message, m.ParReport | m.ShortAnswer) and message.corrects
    unsettles = isinstance(message, m.NoPar | m.Retraction) or (missing_in(message) and count_in(message) is None)
    if isinstance(message, m.ShortAnswer) and message.count is not None:
        unsettles = any(isinstance(hearing.message, m.ParRequest) for hearing in earlier_traffic(log)[:1])
    if contact and contact.link == "reported" and (corrects or unsettles):
        return replace(message, unit=contact.unit, doubt="more followed its report, with no call sign")
    if owner and not isinstance(message, m.ReadBack):
        return replace(message, unit=owner, doubt=message.doubt or "only its radio ID says who it was")
    return message
