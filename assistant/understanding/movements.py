"""Arrivals, assignments, entries, exits and releases, and the milestones of the fire."""

from dataclasses import replace
from typing import Any

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.messages.kinds import Voice
from assistant.understanding.claims import count_of
from assistant.understanding.line import CLAIMS, COURTESIES, FIELDS, Line
from assistant.understanding.names import call_signs, fields_of, members_named, place_of, qualified_name
from assistant.understanding.parties import Parties
from assistant.understanding.requests import is_unreal

_KINDS: dict[str, type[m.Movement]] = {
    "release": m.Release,
    "leaving": m.InService,
    "in_service": m.InService,
    "relieve": m.Relieve,
    "transfer": m.Transfer,
    "en_route": m.EnRoute,
    "exiting": m.Exiting,
    "entering": m.Entering,
    "rehab": m.Rehab,
    "staging": m.Staging,
    "on_scene": m.OnScene,
    "split": m.Split,
    "assign": m.Assignment,
}
_GOVERNS = frozenset("up help behind of by near relieve replace follow meet".split())
_OF_ANOTHER = (m.OnScene, m.Entering, m.Exiting, m.Rehab, m.Staging, m.Assignment, m.Release)
"""What may be said of a unit that is not the speaker. That it has left is not among them."""


def movements(parties: Parties, line: Line) -> list[m.Message]:
    """The speaker's own first. What follows another unit's name is about that one."""
    signs = [sign for sign in call_signs(line) if sign in parties.body and sign.words[0] != "with"]
    names = [qualified_name(sign, line) for sign in signs]
    parts: list[list[Phrase]] = [[]]
    for phrase in parties.body:
        if phrase in signs:
            parts.append([])
        else:
            parts[-1].append(phrase)
    speakers = [parties, *(replace(parties, unit=name.unit, doubt=name.doubt, area=None) for name in names)]
    for index, sign in reversed(list(enumerate(signs))):
        if (
            not parts[index]
            and (sign.words[0] == "and" or sign.after_pause)
            and _ends_a_list(signs[index:], parts[index + 1 :])
        ):
            parts[index] = parts[index + 1]
    found = [_movement(speakers[0], parts[0], line)]
    for sign, speaker, part in zip(signs, speakers[1:], parts[1:], strict=True):
        said = _movement(speaker, part, line) if any(phrase.tag in _KINDS for phrase in part[:3]) else None
        is_an_object = line.word(sign.start - 1) in _GOVERNS and not sign.after_pause
        if speaker.unit == parties.unit or (
            isinstance(said, _OF_ANOTHER) and not is_an_object and sign.words[0] not in ("to", "from", "for", "on")
        ):
            found.append(said)
    return list(dict.fromkeys(filter(None, found)))


def _ends_a_list(signs: list[Phrase], parts: list[list[Phrase]]) -> bool:
    """ "Engine 1, Engine 2 and Ladder 3 are on scene", as against "Engine 1, Engine 2 is on scene"."""
    last = next((index for index, part in enumerate(parts) if part), 0)
    return any(sign.words[0] == "and" for sign in signs[: last + 1])


def _movement(parties: Parties, body: list[Phrase], line: Line) -> m.Message | None:
    real = {
        phrase.tag: phrase
        for phrase in reversed(body)
        if phrase.tag in _KINDS and not is_unreal(phrase, line) and not _moves_someone_else(phrase.start, body, line)
    }
    if line.cues("an_errand"):
        real.pop("leaving", None)
    tag = next((tag for tag in _KINDS if tag in real), None)
    place = fields_of(body, line, parties.area)
    placed, tags = any(place.values()), {phrase.tag for phrase in parties.body}
    area = next((place_of(phrase.slots, line.grammar) for phrase in reversed(body) if "area" in phrase.slots), None)
    if not parties.unit:
        return (
            m.Subordination(division=parties.area, branch=area) if parties.area and area and tag == "assign" else None
        )
    if not tag and placed and not line.utterance.questions and tags <= COURTESIES | FIELDS | {"copy"}:
        tag = "assign"
    # A bare number further on, or one in a question, is more often a floor or a call sign than the crew.
    moved = real[tag].end if tag in real else 0
    near = [phrase for phrase in body if phrase.tag != "bare_number" or phrase.start == moved]
    count = count_of([phrase for phrase in near if not line.is_asked(phrase)], line)
    if not tag and count.at_apparatus and not tags & CLAIMS:
        return m.AtApparatus(**parties.fields(), count=count.at_apparatus, doubt=parties.doubt)
    if not tag or (tag in ("assign", "transfer") and not placed):
        return _at_work(parties, line, place | {"count": count.number if parties.has("staffing") else None})
    under_orders = real.keys() & {"assign", "transfer"} or parties.voice == Voice.COMMAND
    extras: dict[str, dict[str, Any]] = {"entering": {"at_apparatus": count.at_apparatus}, "leaving": {"left": True}}
    return _KINDS[tag](
        **parties.fields(),
        **place,
        **extras.get(tag, {}),
        count=(real[tag].number("count") if tag in real else None) or count.number,
        supervisor=area if under_orders else None,
        doubt=parties.doubt or count.doubt,
    )


def _moves_someone_else(at: int, body: list[Phrase], line: Line) -> bool:
    subject = at - (line.word(at - 1) == "is")
    someone = line.word(subject - 1) in ("he", "she", "he's", "she's", "firefighter") or subject - 1 in members_named(
        line
    )
    if someone or (line.may_be_a_name(subject - 1) and line.word(subject) == "is"):
        return subject not in line.utterance.pauses
    return any(phrase.tag == "civilian" and line.clause(at).start <= phrase.start < at for phrase in body)


def _at_work(parties: Parties, line: Line, place: dict[str, Any]) -> m.AtWork | None:
    """A stranger that talks with command about the fire is here, whether or not it said so."""
    stranger = parties.unit not in line.grammar.roster.units and not parties.doubt
    with_command = any(phrase.tag in ("command", "to_command", "from_command") for phrase in line.phrases)
    working = parties.has(*FIELDS - {"lead_in"}, "routine", "all_clear", "thing") and not parties.has("dispatch")
    elsewhere = any(phrase.tag == "dispatch" for phrase in line.phrases) or {"respond", "cancel"} & set(line.words)
    opens = any("unit" in phrase.slots for phrase in line.phrases if phrase not in parties.body and phrase.start < 5)
    opens &= not any(phrase.tag == "location" for phrase in line.phrases[:2])
    if stranger and opens and working and not elsewhere and (with_command or parties.has("copy", "routine", "task")):
        return m.AtWork(**parties.fields(), **place)
    return None


def milestones(parties: Parties, line: Line) -> list[m.Message]:
    found: list[m.Message] = []
    for phrase in parties.body:
        if phrase.tag in ("all_clear", "patient_found"):
            place = fields_of(parties.body, line, parties.area)
            found.append(m.Benchmark(**parties.fields(), **place, patient_found=phrase.tag == "patient_found"))
        elif phrase.tag == "accountability_level":
            found.append(m.Level(level=phrase.number("level")))
        elif phrase.tag == "withdrawing" and parties.unit:
            found.append(m.Acknowledgement(**parties.fields(), withdrawing=True))
    return found
