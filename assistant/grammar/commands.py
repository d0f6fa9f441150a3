"""Read the commander's orders to the assistant."""

from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import Command, Kind, Message, Voice
from assistant.grammar.numbers import value_of
from assistant.grammar.parties import Name, name_of, place_of, task_of
from assistant.grammar.phrases import slots_of
from assistant.grammar.text import Utterance


def read_command(utterance: Utterance, start: int, grammar: Grammar) -> Message:
    """The words from `start` must be one whole command."""
    for name, nodes in grammar.book.commands.items():
        for node in nodes:
            for end, captures in grammar.matcher.match(node, utterance.words, start):
                if end == len(utterance.words) and slots_of(captures, utterance) is not None:
                    return _command(name, captures, utterance, grammar)
    return Message(Kind.COMMAND, voice=Voice.COMMAND, doubt="that is not a command I know")


def _command(name: str, captures: template.Captures, utterance: Utterance, grammar: Grammar) -> Message:
    other_end = next((end for slot, _, end in captures if slot == "other"), 0)
    slots = slots_of(tuple(c for c in captures if c[1] >= other_end), utterance) or {}
    other = slots_of(tuple(c for c in captures if c[1] < other_end), utterance)
    unit = name_of(slots, grammar) if {"name", "number"} & set(slots) else Name(None)
    place = place_of(slots, grammar) or " ".join(slots.get("stage", ())).capitalize() or None
    command = Command(
        name,
        unit=unit.unit,
        count=value_of(slots["count"]) if "count" in slots else None,
        location=place,
        assignment=task_of(slots),
        supervisor=place if "area" in slots else None,
        source_unit=name_of(other, grammar).unit if other else None,
        member=" ".join(slots.get("person", ())) or None,
    )
    return Message(Kind.COMMAND, unit=unit.unit, voice=Voice.COMMAND, command=command, detail=name, doubt=unit.doubt)
