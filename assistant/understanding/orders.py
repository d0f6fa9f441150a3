"""Read the commander's orders to the assistant."""

import re

from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import slots_of
from assistant.messages.command import Command
from assistant.messages.kinds import Order, Voice
from assistant.roster.callsign import key_of, spell_out, words_of
from assistant.roster.places import is_an_area
from assistant.understanding.names import Name, name_of, place_of, task_of
from assistant.understanding.roles import office_of
from assistant.words.numbers import value_of
from assistant.words.text import Utterance, tokenise


def read_order(utterance: Utterance, start: int, grammar: Grammar) -> Order:
    """The words from `start` must be one whole command."""
    for name, nodes in grammar.book.commands.items():
        for node in nodes:
            for end, captures in grammar.matcher.match(node, utterance.words, start):
                if end == len(utterance.words) and slots_of(captures, utterance) is not None:
                    return _command(name, captures, utterance, grammar)
    return Order(voice=Voice.COMMAND, doubt="that is not a command I know")


def _command(name: str, captures: template.Captures, utterance: Utterance, grammar: Grammar) -> Order:
    other_end = next((end for slot, _, end in captures if slot == "other"), 0)
    slots = slots_of(tuple(c for c in captures if c[1] >= other_end), utterance) or {}
    other = slots_of(tuple(c for c in captures if c[1] < other_end), utterance)
    of_the_unit = {slot: words for slot, words in slots.items() if slot != "area"}
    unit = name_of(of_the_unit, grammar) if {"name", "number"} & set(slots) else Name(None)
    place = place_of(slots, grammar) or " ".join(slots.get("stage", ())).capitalize() or None
    command = Command(
        name,
        unit=unit.unit,
        count=value_of(slots["count"]) if "count" in slots else 1 if name == "mark_outside" else None,
        location=place,
        assignment=task_of(slots),
        supervisor=place if "area" in slots or is_an_area(place or "") else None,
        source_unit=name_of(other, grammar).unit if other else None,
        member=" ".join(slots.get("person", ())) or None,
        role=office_of(slots["post"]) if "post" in slots else place if "area" in slots else None,
    )
    return Order(unit=unit.unit, voice=Voice.COMMAND, command=command, doubt=unit.doubt)


HELP = "status, start PAR, confirm E61, mark E61 short, add E7 with 4, note, ack, undo, quiet, > words heard, quit"
_FREE_TEXT = {
    r"add member (\w.{0,60}) to (.+)": "add_member",
    r"add (\w.{0,60}?) with (\d{1,2})": "add",
    r"move (.+?) to (\w.{0,60})": "move",
}


def typed_command(text: str, grammar: Grammar) -> Command:
    """A spoken order, with or without the wake word. Raises ValueError if it is not one."""
    if note := re.fullmatch(r"note:? +(\S.*)", text.strip(), re.IGNORECASE):
        return Command("note", text=note[1])
    if tie := re.fullmatch(r"tie radio (\w{1,12}) to (.+)", text.strip(), re.IGNORECASE):
        units = grammar.roster.matching(key_of(words_of(tie[2])))
        return Command("tie_radio", units[0] if len(units) == 1 else spell_out(tie[2]), text=tie[1])
    words = tokenise(text).words
    start = len(grammar.wake) if words[: len(grammar.wake)] == grammar.wake else 0
    message = read_order(Utterance(words), start, grammar)
    command = message.command or _with_free_text(text.strip(), grammar)
    if not command or (message.command and message.doubt):
        raise ValueError(f"Not done: {message.doubt}. Try: {HELP}")
    return command


def _with_free_text(text: str, grammar: Grammar) -> Command | None:
    """Typing can give a name or a place that the recogniser could not know."""
    for pattern, name in _FREE_TEXT.items():
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            if name == "add":
                return Command(name, spell_out(found[1]), int(found[2]))
            said, words = (found[2], found[1]) if name == "add_member" else (found[1], found[2])
            if len(units := grammar.roster.matching(key_of(words_of(said)))) == 1:
                return (
                    Command(name, units[0], member=words)
                    if name == "add_member"
                    else Command(name, units[0], location=words, supervisor=words if is_an_area(words) else None)
                )
    return None
