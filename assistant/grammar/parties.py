"""Who a transmission is from and about, and the names of its places and tasks."""

from dataclasses import dataclass, replace

from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import Voice
from assistant.grammar.phrases import Phrase, candidates, divide
from assistant.grammar.text import tokenise
from assistant.roster.callsign import CHIEF_TYPES, LETTERS, key_of, spell_out

Slots = dict[str, tuple[str, ...]]
_SIDES = LETTERS | {"adam": "alpha", "baker": "bravo", "david": "delta"}
_HEADING = {"command", "to_command", "from_command", "dispatch", "filler", "read_back", "copy", "everyone", "unknown"}
_ACRONYMS = {"rit": "RIT", "r i t": "RIT", "ric": "RIC", "r i c": "RIC"}


@dataclass(frozen=True)
class Name:
    unit: str | None
    doubt: str | None = None


def name_of(slots: Slots, grammar: Grammar) -> Name:
    """Look a call sign up exactly. One that is not on the roster is given as heard."""
    if "area" in slots:
        return Name(place_of(slots, grammar))
    words = slots.get("name") or [word for slot in ("town", "type", "number", "part") for word in slots.get(slot, ())]
    key = key_of(words)
    found = grammar.roster.matching(key)
    if len(found) == 1:
        return Name(found[0])
    if found:
        return Name(None, f"'{' '.join(key)}' could be {' or '.join(found)}")
    if len(key) == 1:
        return Name(None, f"no unit has the number {key[0]}")
    return Name(spell_out(" ".join(key)))


def place_of(slots: Slots, grammar: Grammar) -> str | None:
    words = slots.get("area") or slots.get("place")
    if not words:
        return None
    if side := slots.get("side"):
        kind = next(word for word in words if word != side[0])
        words = (kind, _SIDES.get(side[0], side[0]))
    key = key_of(words)
    written = (
        text for unit in grammar.roster.units.values() for text in (unit.supervisor, unit.branch, unit.location) if text
    )
    if as_on_roster := next((text for text in written if same_place(text, " ".join(key))), None):
        return as_on_roster
    return " ".join(key).title() if "area" in slots or side else " ".join(key).capitalize()


def same_place(first: str | None, second: str | None) -> bool:
    """`Div 2` is `Division Two`, and `Division A` is `Alpha Division`."""

    def key(text: str) -> list[str]:
        return sorted(_SIDES.get(word, word) for word in key_of(tokenise(text).words))

    return bool(first and second and key(first) == key(second))


def task_of(slots: Slots) -> str | None:
    text = " ".join(slots.get("task", ()))
    return _ACRONYMS.get(text, text.capitalize()) or None


@dataclass(frozen=True)
class Parties:
    unit: str | None
    voice: Voice
    area: str | None
    """A division or group that stands where a call sign would."""
    doubt: str | None
    body: list[Phrase]
    """The phrases that are not part of the address."""


def parties_of(phrases: list[Phrase], grammar: Grammar) -> Parties:
    tags = {phrase.tag for phrase in phrases}
    body = list(phrases)
    first = next((phrase for phrase in phrases if phrase.tag not in _HEADING), None)
    by_tag = {phrase.tag: phrase for phrase in reversed(phrases)}
    signs = [phrase for phrase in phrases if phrase.tag == "unit" or (phrase.tag == "bare_number" and phrase is first)]
    from_command = bool(tags & {"from_command", "read_back"})
    area = by_tag.get("from_area") or (first if first and first.tag == "area" else None)
    subject = by_tag.get("speaker") or by_tag.get("answering")
    if (
        subject
        and signs
        and any(signs[0].start < p.start < subject.start and p.tag not in _HEADING - {"unknown"} for p in phrases)
    ):
        # Late in a transmission, "from Engine 14" does not say who is speaking.
        body[body.index(subject)], subject = replace(subject, tag="unit"), None
    if from_command and not signs and not subject and not area:
        subject = next((phrase for phrase in phrases if phrase.tag == "covering" and "unit" in phrase.slots), None)

    if subject and _is_chief(subject) and signs and signs[0].start < subject.start:
        body.remove(subject)
        subject, from_command = signs[0], True
    elif subject:
        # Whoever is named before "from ..." is the one being called.
        called = [phrase for phrase in (*signs, area) if phrase and phrase.start < subject.start and phrase is first]
        body = [phrase for phrase in body if phrase not in called]
        area = None if area in called else area
    elif len(signs) > 1 and _is_chief(signs[0]) and signs[0].end == signs[1].start:
        body.remove(signs[0])
        subject = signs[1]
    elif "addressee" in by_tag and (from_command or (signs and _is_chief(signs[0]))):
        body = [phrase for phrase in body if phrase not in signs[:1]]
        subject, from_command = by_tag["addressee"], True
    elif signs:
        subject = signs[0]

    named_itself = tags & {"speaker", "answering", "to_command", "addressee"} or (
        subject and "command" in by_tag and by_tag["command"].start < subject.start
    )
    voice = Voice.COMMAND if from_command else Voice.UNIT if named_itself else Voice.UNCLEAR
    name = name_of(subject.slots, grammar) if subject else Name(None)
    if (
        subject
        and subject.tag == "bare_number"
        and subject.start
        and phrases[phrases.index(subject) - 1].tag == "unknown"
    ):
        name = Name(None, f"'{phrases[phrases.index(subject) - 1].text} {subject.text}' is not a known call sign")
    body = [phrase for phrase in body if phrase is not subject and phrase is not area and phrase.tag != "addressee"]
    return Parties(name.unit, voice, place_of(area.slots, grammar) if area else None, name.doubt, body)


def _is_chief(phrase: Phrase) -> bool:
    return bool(CHIEF_TYPES.intersection(phrase.slots.get("type", ())))


def units_named(text: str, grammar: Grammar) -> list[str]:
    """Every unit that is named, in any role."""
    utterance = tokenise(text)
    phrases = divide(utterance, list(candidates(utterance, grammar)))
    names = (name_of(p.slots, grammar).unit for p in phrases if "unit" in p.slots or p.tag == "bare_number")
    return list(dict.fromkeys(filter(None, names)))
