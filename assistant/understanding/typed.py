"""Interpret words that a person typed."""

import re
from dataclasses import replace

from assistant.grammar.lexicon import Grammar
from assistant.messages.hearing import Messages
from assistant.messages.kinds import Hail, Order
from assistant.readers.reader import load_readers
from assistant.understanding.interpret import interpret
from assistant.words.text import tokenise

_LABEL = re.compile(r"([\w'. -]{1,30}):\s+(.+)")


def interpret_typed(text: str, grammar: Grammar) -> Messages:
    utterance, readers = tokenise(text), load_readers()
    words = tuple(word if readers.knows(word) else grammar.respell(word) for word in utterance.words)
    return interpret(replace(utterance, words=words), grammar)


def read_line(text: str, grammar: Grammar) -> Messages:
    """A line may start with its speaker, as in `Command: 61 from IC`."""
    labelled = _LABEL.fullmatch(text)
    if not labelled:
        return interpret_typed(text, grammar)
    label, words = re.sub(r"(?i)\s*\b(officer|captain|speaker \d+)$", "", labelled[1]).strip(), labelled[2]
    said = interpret_typed(words, grammar)
    if not label or isinstance(said[0], Order) or label.lower() == "dispatch":
        return said
    if label.lower().replace(".", "") in ("command", "ic", "incident commander"):
        return interpret_typed(f"From command, {words}", grammar)
    if re.search(r"(?i)\b(from|to)\b", label):  # an address, as in `Command from Engine 61: PAR 3`
        return interpret_typed(f"{label}, {words}", grammar)
    speaker = interpret_typed(label, grammar)[0]
    if isinstance(speaker, Hail) and said[0].unit in (None, speaker.unit) and "?" not in words:
        return said if said[0].unit else interpret_typed(f"this is {label}, {words}", grammar)
    return interpret_typed(text, grammar)
