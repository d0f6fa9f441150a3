"""Who is talking to whom, as far as one transmission shows. incident/contact.py adds the exchange."""

from dataclasses import dataclass, replace
from typing import Any

from assistant.grammar.phrases import Phrase
from assistant.messages.kinds import Voice
from assistant.roster.callsign import key_of
from assistant.understanding.line import CLAIMS, COUNTS, Line
from assistant.understanding.names import Name, is_chief, place_of, qualified_name, task_of

_STATIONS = {"command", "to_command", "from_command", "dispatch", "everyone"}
_POLITE = {"filler", "read_back", "copy", "vocative", "apology", "affirm", "go_ahead", "calling", "correction"}
_SIGNS = {"unit", "speaker", "addressee", "answering", "bare_number"}
_AREAS = {"area", "from_area"}
_PREPOSITIONS = {"with", "behind", "from", "by", "of", "near", "beside", "up", "helping", "backing"}
_STREETS = {"street", "road", "avenue", "lane", "drive", "hill", "park"}
_OPENERS = {"negative", "no", "good", "morning", "folks", "guys", "attention", "it's", "this", "is", "your", "own"}


@dataclass(frozen=True)
class Parties:
    unit: str | None
    voice: Voice
    area: str | None
    """A division or group that stands where a call sign would."""
    role: str | None
    """A task, a place or a bare type of unit that does."""
    doubt: str | None
    body: list[Phrase]
    """The phrases that are not part of the address."""
    leads: bool = False
    """The speaker is a chief or a supervisor, who may answer for others."""
    by_number: int | None = None
    """The call sign was a bare number that could as well be a count."""

    def fields(self) -> dict[str, Any]:
        return {"unit": self.unit, "voice": self.voice}

    def has(self, *tags: str) -> bool:
        return any(phrase.tag in tags for phrase in self.body)


def _heading(line: Line) -> list[Phrase]:
    """The call signs and courtesies that open a transmission."""
    heading: list[Phrase] = []
    for at, phrase in enumerate(line.phrases):
        signs = [other for other in heading if other.tag in _SIGNS]
        ahead = line.phrases[at + 1 : at + 3]
        names_the_fire = phrase.tag in ("unknown", "location") and any(
            other.tag in ("command", "to_command", "from_command", "read_back") and other.words[0] == "command"
            for other in ahead
            if not other.after_pause and not signs
        )
        names_the_fire |= bool(signs) and _names_the_fire(phrase, line)
        names_a_town = phrase.tag == "unknown" and any(
            phrase.start in qualified_name(other, line).taken for other in line.phrases if "unit" in other.slots
        )
        if phrase.tag == "bare_number" and (
            signs or _is_a_count(phrase, line) or any(other.tag in _AREAS for other in heading)
        ):
            break
        known = phrase.tag in _STATIONS | _POLITE | _SIGNS | _AREAS
        if not (known or names_the_fire or names_a_town or (phrase.text in _OPENERS and not signs)):
            break
        heading.append(phrase)
    return heading


def _names_the_fire(phrase: Phrase, line: Line) -> bool:
    """ "Engine 1 from Locust Command"."""
    ends = (at for at in range(phrase.start + 1, phrase.start + 4) if line.word(at) in ("command", "ic"))
    if (
        phrase.tag not in ("unknown", "location")
        or not (end := next(ends, None))
        or end > line.clause(phrase.start).stop - 1
    ):
        return False
    name = range(phrase.start + (phrase.text == "from"), end)
    introduced = "from" in line.words[max(0, end - 3) : end] and all(
        line.word(at) in _STREETS or at == name.start for at in name
    )
    return bool(name) and (introduced or (len(name) == 1 and line.may_be_a_name(name.start)))


def _is_a_count(number: Phrase, line: Line) -> bool:
    units = line.grammar.roster.matching(key_of(number.words))
    return (number.number("number") or 0) < 10 and (not units or (len(units) > 1 and len(line.words) == 1))


def _role(line: Line, heading: list[Phrase]) -> Phrase | None:
    """ "Fire attack has PAR", "Charlie to command", "Command, Truck, we have PAR"."""
    if len(line.phrases) <= len(heading) + 1:
        return None
    phrase, then = line.phrases[len(heading) : len(heading) + 2]
    plain = phrase.words in (phrase.slots.get("task"), phrase.slots.get("place"))
    introduced = bool(heading) and heading[-1].tag in ("command", "to_command")
    is_type = phrase.text in line.lists["rigs"] and phrase.tag in ("unknown", "thing") and then.tag != "correction"
    speaks = then.tag == "to_command" or then.words[0] in ("has", "is", "group", "team", "crew")
    return phrase if (plain or is_type) and (speaks or introduced or is_type) else None


def parties_of(line: Line) -> Parties:
    heading = _heading(line)
    tags = {phrase.tag: phrase for phrase in reversed(heading)}
    signs = [phrase for phrase in heading if phrase.tag in ("unit", "bare_number")]
    subject = tags.get("speaker") or tags.get("answering")
    area = tags.get("from_area") or tags.get("area")
    from_command = "from_command" in tags or "read_back" in tags
    address = [phrase for phrase in heading if phrase.tag in _STATIONS - {"everyone"} or phrase.tag == "unknown"]
    address = [phrase for phrase in address if phrase.text not in ("negative", "no")]
    if subject:
        # Whoever is named before "from ..." is the one being called.
        address += [phrase for phrase in (*signs, area) if phrase and phrase.start < subject.start]
        if is_chief(subject) and signs and signs[0].start < subject.start:
            address.append(subject)
            subject, from_command = signs[0], True
    elif signs and area and area.start < signs[0].start and _speaks_as_supervisor(heading, area):
        subject = None  # the units are those that it answers for
    elif len(signs) > 1 and is_chief(signs[0]) and signs[0].end == signs[1].start:
        address.append(signs[0])
        subject = signs[1]
    elif "addressee" in tags and (
        from_command or len(line.phrases) == 1 or area or "dispatch" in tags or (signs and is_chief(signs[0]))
    ):
        address += signs[:1]
        subject, from_command = tags["addressee"], True
    elif "from_area" in tags and signs and signs[0].start < tags["from_area"].start:
        subject, from_command = signs[0], True
    elif signs:
        subject = signs[0]
    if area and subject and (area in address or subject.start < area.start) and "from_area" not in tags:
        area = None
    role = None if subject or area else _role(line, heading)
    if not subject and not area and not from_command:
        subject = _signature(line, heading)
        role = None if subject else role
    name = qualified_name(subject, line) if subject else Name(None)
    if subject and subject.tag == "bare_number" and line.before(subject).tag == "unknown" and not subject.after_pause:
        name = Name(None, f"'{line.before(subject).text} {subject.text}' is not a known call sign")
    opening = line.phrases[len(heading) : len(heading) + 2]
    if not (subject or area or role) and [phrase.tag for phrase in opening] == ["unknown", "bare_number"]:
        name = Name(None, f"'{opening[0].text} {opening[1].text}' is not a known call sign")
    address += [phrase for phrase in (subject, area, tags.get("addressee")) if phrase]
    address += [role] if role and role.tag not in ("task", "location") else []
    body = [
        phrase
        for phrase in line.phrases
        if phrase not in address
        and not (phrase.start in name.taken and phrase.tag in ("unknown", "location", "task", "dispatch"))
        and not (phrase in heading and (phrase.tag == "location" or _repeats(phrase, name, line)))
    ]
    parties = Parties(
        name.unit,
        Voice.COMMAND if from_command else _voice(line, heading, subject, role or area),
        place_of(area.slots, line.grammar) if area else None,
        (task_of(role.slots) or place_of(role.slots, line.grammar) or role.text.capitalize()) if role else None,
        name.doubt,
        body,
    )
    leads = bool(area or (role and role.slots) or (subject and is_chief(subject)) or from_command)
    number = subject.number("number") if subject and subject.tag == "bare_number" and not from_command else None
    return replace(parties, leads=leads, by_number=number if number and number < 10 else None)


def _repeats(phrase: Phrase, name: Name, line: Line) -> bool:
    return phrase.tag == "unit" and bool(name.unit) and qualified_name(phrase, line).unit == name.unit


def _speaks_as_supervisor(heading: list[Phrase], area: Phrase) -> bool:
    """ "Division 2 to command, Engine 14 ...", as against "Division 2, Engine 14, PAR 3"."""
    return area.tag == "from_area" or any(phrase.tag in ("to_command", "command") for phrase in heading)


def _signature(line: Line, heading: list[Phrase]) -> Phrase | None:
    """A call sign given later, when none opened the transmission."""
    rest = line.phrases[len(heading) :]
    signs = [phrase for phrase in rest if "unit" in phrase.slots and phrase.tag in ("unit", "speaker", "covering")]
    said_so = next((phrase for phrase in signs if phrase.words[:2] == ("this", "is")), None)
    if said_so or not signs:
        return said_so or next((phrase for phrase in rest if _opens_its_own_claim(phrase, line)), None)
    first = signs[0]
    before = [phrase for phrase in rest if phrase.start < first.start]
    understood = all(phrase.tag not in ("unknown", "thing", "civilian") for phrase in before)
    addressed = line.before(first).tag == "command"
    for_it = first.words[0] in ("for", "on") and line.before(first).tag in CLAIMS
    alone = len({qualified_name(sign, line).unit for sign in signs}) == 1
    governed = line.lists["not_yet"] | _PREPOSITIONS
    leads_to_one = first.tag == "unit" and governed.isdisjoint(line.leading(first, 2))
    leads_to_one &= any("par" in phrase.words for phrase in rest if phrase.tag in CLAIMS and phrase.start > first.start)
    claims = alone and (for_it or leads_to_one or any(line.after(sign).tag in CLAIMS | COUNTS for sign in signs))
    return first if claims or (first.tag != "covering" and (understood or first.after_pause or addressed)) else None


def _opens_its_own_claim(number: Phrase, line: Line) -> bool:
    """ "Had my hands full. Thirty one has PAR"."""
    then = line.after(number)
    if number.tag != "bare_number" or number.start not in line.utterance.stops or (number.number("number") or 0) < 13:
        return False
    return (
        then.tag in CLAIMS
        and then.words[0] in ("is", "has")
        and bool(line.grammar.roster.matching(key_of(number.words)))
    )


def _voice(line: Line, heading: list[Phrase], subject: Phrase | None, office: Phrase | None) -> Voice:
    tags = [phrase.tag for phrase in heading]
    command = next((phrase for phrase in heading if phrase.tag == "command"), None)
    who = subject or office
    if {"speaker", "answering", "to_command", "addressee"} & set(tags) or (
        command and who and command.start < who.start
    ):
        return Voice.UNIT
    if command and ("dispatch" in tags or "everyone" in tags) and not who:
        return Voice.COMMAND
    if "calling" in tags:
        return Voice.COMMAND
    if command and subject and line.before(command).tag == "go_ahead":
        return Voice.UNIT
    if command and subject:
        # "Engine 1, Command, ..." is command calling, unless what follows is the crew's own claim.
        ours = any(p.tag in CLAIMS and line.lists["first_person"].intersection(p.words) for p in line.phrases)
        return Voice.UNIT if ours else Voice.COMMAND
    calls_on_the_chief = any(phrase.tag == "vocative" for phrase in line.phrases)
    return Voice.UNIT if calls_on_the_chief or (office and line.after(office).tag == "to_command") else Voice.UNCLEAR
