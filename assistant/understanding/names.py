"""The names of units, places and tasks. A qualifier on a call sign makes it another party."""

from dataclasses import dataclass, replace
from typing import Any

from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import Phrase
from assistant.roster.callsign import CHIEF_TYPES, key_of, spell_out
from assistant.roster.places import SIDES, same_place
from assistant.understanding.line import CLAIMS, Line
from assistant.words.text import tokenise

Slots = dict[str, tuple[str, ...]]
_ACRONYMS = {"rit": "RIT", "r i t": "RIT", "ric": "RIC", "r i c": "RIC"}


@dataclass(frozen=True)
class Name:
    unit: str | None
    doubt: str | None = None
    taken: tuple[int, ...] = ()
    """Indexes of the words around the call sign that belong to it."""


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


def qualified_name(phrase: Phrase, line: Line) -> Name:
    """The call sign together with any town before or after it, and any word for a part of the crew."""
    if "type" not in phrase.slots:
        return name_of(phrase.slots, line.grammar)
    town = () if "town" in phrase.slots else _town_before(phrase, line) or _town_after(phrase, line)
    towns = tuple(line.words[at] for at in town if line.words[at] not in ("from", "out", "of", "is"))
    name = name_of(phrase.slots | ({"town": towns} if towns else {}), line.grammar)
    if towns and name.unit not in line.grammar.roster.units and not all(map(line.may_be_a_name, town[-1:])):
        plain = name_of(phrase.slots, line.grammar)
        return Name(plain.unit, f"'{' '.join(towns)}' may be part of the call sign", town)
    if not town and (twin := _twin_in_disguise(name, phrase, line)):
        return Name(name.unit, f"it may have been {twin}")
    if _is_a_part(phrase, line):
        return Name(name.unit, f"only part of the crew answered ('{line.word(phrase.end)}')", (*town, phrase.end))
    return Name(name.unit, name.doubt, town)


def _twin_in_disguise(name: Name, phrase: Phrase, line: Line) -> str | None:
    """A recogniser may write a town as ordinary words: "tell more Engine 27" for Pellmoor's."""
    signs = line.grammar.roster.call_signs
    sign = signs.get(name.unit or "")
    opens = phrase.words[0] == phrase.slots["type"][0] and not phrase.after_pause
    if not sign or sign.town or not opens or line.before(phrase).tag not in ("unknown", "filler", "thing"):
        return None
    return next((twin for twin, other in signs.items() if other.town and replace(other, town=()) == sign), None)


def _town_before(phrase: Phrase, line: Line) -> tuple[int, ...]:
    if phrase.after_pause or phrase.words[0] != phrase.slots["type"][0]:
        return ()
    before, run = line.before(phrase), list[Phrase]()
    if before.text == "county":
        return (before.start,)
    while before.tag in ("unknown", "location") and before.words[-1] not in line.lists["not_towns"] and len(run) < 3:
        run.insert(0, before)
        before = line.before(before)
        if run[0].after_pause:
            break
    words = tuple(at for part in run for at in range(part.start, part.end))
    if words and (line.word(words[-1] - 1) in line.lists["ranks"] or (line.word(words[-1]),) in line.grammar.members):
        return ()
    if words and line.may_be_a_name(words[-1]):
        return words[-2:] if all(at in line.utterance.capitals or not at for at in words[-2:]) else words[-1:]
    opens = before.tag in ("edge", "command", "to_command", "dispatch") or before.text in ("from", "is")
    return words if opens and any(part.tag == "unknown" for part in run) else ()


def _town_after(phrase: Phrase, line: Line) -> tuple[int, ...]:
    towns = {sign.town for sign in line.grammar.roster.call_signs.values() if sign.town}
    for link in (("from",), ("out", "of"), ("of",), ()):
        start = phrase.end + len(link)
        if line.words[phrase.end : start] != link:
            continue
        town = next((town for town in towns if line.words[start : start + len(town)] == town), None)
        heads_a_unit = any(other.start == start and "town" in other.slots for other in line.phrases)
        if town and not heads_a_unit:
            return tuple(range(phrase.end, start + len(town)))
        joined = link or (start in line.utterance.capitals and start not in line.utterance.pauses)
        if joined and not town and line.may_be_a_name(start) and line.word(start + 1) not in ("command", "street"):
            return tuple(range(phrase.end, start + 1))
    return ()


def _is_a_part(phrase: Phrase, line: Line) -> bool:
    """ "Ladder 7 roof, PAR 4" gives a place and a count that can be checked. "Ladder 7 Roof has PAR" does not."""
    word, following = line.word(phrase.end), line.after(phrase)
    if phrase.end in line.utterance.pauses or word not in line.lists["parts"]:
        return False
    if following.tag not in ("location", "task", "unknown") or len(following.words) > 1:
        return word == "team" or line.word(phrase.end + 1) in ("crew", "team")
    then = line.after(following)
    if following.tag == "unknown":
        return (word != "a" and word != "can") or then.after_pause or then.tag in CLAIMS
    named = phrase.end in line.utterance.capitals
    return named or then.words[0] in ("crew", "team", "has", "is") or (then.tag == "claim" and then.words[0] != "we")


def is_chief(phrase: Phrase) -> bool:
    return bool(CHIEF_TYPES.intersection(phrase.slots.get("type", ())))


def place_of(slots: Slots, grammar: Grammar) -> str | None:
    words = slots.get("area") or slots.get("place")
    if not words:
        return None
    if side := slots.get("side"):
        kind = next(word for word in words if word != side[0])
        words = (kind, SIDES.get(side[0], side[0]))
    key = key_of(words)
    written = (
        text for unit in grammar.roster.units.values() for text in (unit.supervisor, unit.branch, unit.location) if text
    )
    if as_on_roster := next((text for text in written if same_place(text, " ".join(key))), None):
        return as_on_roster
    return " ".join(key).title() if "area" in slots or side else " ".join(key).capitalize()


def task_of(slots: Slots) -> str | None:
    text = " ".join(slots.get("task", ()))
    return _ACRONYMS.get(text, text.capitalize()) or None


def fields_of(phrases: list[Phrase], line: Line, area: str | None = None) -> dict[str, Any]:
    places = (place_of(phrase.slots, line.grammar) for phrase in phrases if phrase.tag in ("location", "area"))
    tasks = (task_of(phrase.slots) for phrase in phrases if phrase.tag == "task")
    return {"location": next(places, area), "assignment": next(tasks, None)}


def members_named(line: Line) -> dict[int, str]:
    """The roster's members, by where their names stand."""
    members = line.grammar.members
    return {at: members[word,] for at, word in enumerate(line.words) if (word,) in members}


def person_named(line: Line) -> str | None:
    """A member on the roster, or anyone whose name follows a rank."""
    ranked = (at + 1 for at, word in enumerate(line.words) if word in line.lists["ranks"])
    names = (line.words[at].title() for at in ranked if line.may_be_a_name(at) and at not in line.utterance.pauses)
    return next(iter(members_named(line).values()), None) or next(names, None)


def units_of_members(line: Line) -> list[str]:
    crews = (line.grammar.roster.with_member(member) for member in members_named(line).values())
    return list(dict.fromkeys(unit for units in crews for unit in units))


def call_signs(line: Line) -> list[Phrase]:
    """Each unit's name, and each bare number that is plainly one."""
    return [
        phrase
        for phrase in line.phrases
        if ("unit" in phrase.slots and phrase.tag != "guests")
        or (
            phrase.tag == "bare_number" and _opens_a_sentence(phrase, line) and name_of(phrase.slots, line.grammar).unit
        )
    ]


def _opens_a_sentence(phrase: Phrase, line: Line) -> bool:
    return not phrase.start or phrase.start in line.utterance.stops or line.before(phrase).tag == "command"


def units_in(line: Line, bare_numbers: bool = False) -> list[str]:
    signs = (p for p in line.phrases if "unit" in p.slots or (bare_numbers and p.tag == "bare_number"))
    return list(dict.fromkeys(filter(None, (qualified_name(phrase, line).unit for phrase in signs))))


def units_named(text: str, grammar: Grammar) -> list[str]:
    """Every unit that is named, in any role."""
    line = Line(tokenise(text), grammar)
    signs = [phrase for phrase in line.phrases if "unit" in phrase.slots or _is_a_number_alone(phrase, line)]
    # In "Ladder 9 not accounted for", the number may have gone to the phrase that follows it.
    rigs = {at for at, word in enumerate(line.words) if word in line.lists["rigs"]}
    rigs -= {at for sign in signs for at in range(sign.start, sign.end)}
    parted = [phrase for phrase in line.found if phrase.tag == "unit" and phrase.start in rigs]
    rejoined = (name for phrase in parted if (name := _nearest_unit(phrase, line)) in grammar.roster.units)
    return list(filter(None, dict.fromkeys([*(_nearest_unit(sign, line) for sign in signs), *rejoined])))


def _is_a_number_alone(phrase: Phrase, line: Line) -> bool:
    """As in "nothing from 14", but not "I heard from 3 of them"."""
    after_from = phrase.tag == "speaker" and "number" in phrase.slots and line.word(phrase.end) != "of"
    return after_from or phrase.tag == "bare_number"


def _nearest_unit(phrase: Phrase, line: Line) -> str | None:
    """In a list of who is outstanding, the strange word of "we lack Engine 4" is no town."""
    names = (qualified_name(phrase, line).unit, name_of(phrase.slots, line.grammar).unit)
    return next((name for name in names if name in line.grammar.roster.units), names[0])
