"""Arrivals, assignments, entries, exits and releases, and the milestones of the fire."""

from typing import Any

from assistant.messages import kinds as m
from assistant.messages.kinds import Voice
from assistant.understanding.claims import count_of
from assistant.understanding.line import COURTESIES, FIELDS, Line
from assistant.understanding.names import fields_of, place_of
from assistant.understanding.parties import Parties
from assistant.understanding.requests import is_unreal

_KINDS: dict[str, type[m.Movement]] = {
    "release": m.Release,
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


def movement(parties: Parties, line: Line) -> m.Message | None:
    # What follows another unit's name is about that one.
    others = [p.start for p in parties.body if "unit" in p.slots and p.tag != "guests" and p.words[0] != "with"]
    body = [phrase for phrase in parties.body if phrase.start < min(others, default=len(line.words))]
    real = {
        phrase.tag: phrase
        for phrase in reversed(body)
        if phrase.tag in _KINDS and not is_unreal(phrase, line) and not _moves_a_civilian(phrase.start, body, line)
    }
    tag = next((tag for tag in _KINDS if tag in real), None)
    place = fields_of(body, line, parties.area)
    placed, tags = any(place.values()), {phrase.tag for phrase in parties.body}
    area = next((place_of(phrase.slots, line.grammar) for phrase in reversed(body) if "area" in phrase.slots), None)
    if not parties.unit:
        return (
            m.Subordination(division=parties.area, branch=area) if parties.area and area and tag == "assign" else None
        )
    if not tag and placed and tags <= COURTESIES | FIELDS | {"copy"}:
        tag = "assign"
    if not tag or (tag in ("assign", "transfer") and not placed):
        return _at_work(parties, line, place)
    count = count_of(body, line)
    under_orders = real.keys() & {"assign", "transfer"} or parties.voice == Voice.COMMAND
    extra: dict[str, Any] = {"at_apparatus": count.at_apparatus} if tag == "entering" else {}
    return _KINDS[tag](
        **parties.fields(),
        **place,
        **extra,
        count=(real[tag].number("count") if tag in real else None) or count.number,
        supervisor=area if under_orders else None,
        doubt=parties.doubt or count.doubt,
    )


def _moves_a_civilian(at: int, body: list[Any], line: Line) -> bool:
    return any(phrase.tag == "civilian" and line.clause(at).start <= phrase.start < at for phrase in body)


def _at_work(parties: Parties, line: Line, place: dict[str, Any]) -> m.AtWork | None:
    """A stranger that talks with command about the fire is here, whether or not it said so."""
    stranger = parties.unit not in line.grammar.roster.units and not parties.doubt
    with_command = any(phrase.tag in ("command", "to_command", "from_command") for phrase in line.phrases)
    working = parties.has(*FIELDS - {"lead_in"}, "routine", "all_clear", "thing") and not parties.has("dispatch")
    elsewhere = any(phrase.tag == "dispatch" for phrase in line.phrases) or {"respond", "cancel"} & set(line.words)
    if stranger and working and not elsewhere and (with_command or parties.has("copy", "routine", "task")):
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
