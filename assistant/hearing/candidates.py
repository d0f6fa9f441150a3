"""Parse an engine's readings, and pool them by what they mean."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import fuzz

from assistant.grammar.lexicon import Grammar
from assistant.hearing.alarms import without_faint_alarms
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, gist, reports_a_loss
from assistant.readers.reader import load_readers
from assistant.understanding.interpret import interpret
from assistant.words.text import tokenise

ROSTER_FAVOUR = 1.8
"""In nats, for a call sign on the roster. It never makes one sure against a stranger that fits better."""
_CONSIDERED_DEPTH, _MOST_READINGS = 8.0, 16
_SAME_WORD = 80


@dataclass(frozen=True)
class Candidate:
    reading: Reading
    messages: Messages
    weight: float

    @property
    def message(self) -> m.Message:
        return self.messages[0]


def nats(more: float, less: float) -> float:
    return math.log(max(more, 1e-12) / max(less, 1e-12))


def total(candidates: list[Candidate]) -> float:
    return sum(candidate.weight for candidate in candidates)


@lru_cache(maxsize=2 * _MOST_READINGS)
def _meaning(text: str, grammar: Grammar) -> Messages:
    """The same readings are judged more than once: before a second look, and live as a draft."""
    return interpret(tokenise(text), grammar)


def _misspells(rival: Reading, best: Reading, grammar: Grammar) -> bool:
    """ "Wetsfield" for "Westfield" is the same sound written as no word at all, and so no second opinion."""
    ours, theirs = (reading.text.replace(",", "").split() for reading in (best, rival))
    changes = [(word, other) for word, other in zip(ours, theirs, strict=False) if word != other]
    return (len(ours) == len(theirs) and bool(changes)) and all(
        other not in grammar.vocabulary and not load_readers().knows(other) and fuzz.ratio(word, other) >= _SAME_WORD
        for word, other in changes
    )


def candidates_of(readings: list[Reading], grammar: Grammar) -> list[Candidate]:
    """The weightiest first."""
    candidates = []
    for reading in readings[:_MOST_READINGS]:
        if reading.score > readings[0].score - _CONSIDERED_DEPTH and not _misspells(reading, readings[0], grammar):
            messages = without_faint_alarms(_meaning(reading.text, grammar), reading)
            favour = ROSTER_FAVOUR if messages[0].unit in grammar.roster.units else 0
            candidates.append(Candidate(reading, messages, math.exp(reading.score - readings[0].score + favour)))
    if candidates and _is_an_order(candidates[0].message):
        # After the wake word an order is meant, so only another order or bad news is a rival.
        candidates = [other for other in candidates if _is_an_order(other.message) or _is_grave(other.message)]
    return sorted(candidates, key=lambda candidate: -candidate.weight)


def _is_an_order(message: m.Message) -> bool:
    return isinstance(message, m.Order) and bool(message.command)


def _is_grave(message: m.Message) -> bool:
    return isinstance(message, m.Distress) or reports_a_loss(message)


def by_meaning(candidates: list[Candidate]) -> list[list[Candidate]]:
    """The weightiest meaning first."""
    groups: dict[Hashable, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        groups[gist(candidate.message)].append(candidate)
    return sorted(groups.values(), key=lambda group: -total(group))
