"""Parse an engine's readings, and pool them by what they mean."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from assistant.grammar.lexicon import Grammar
from assistant.hearing.alarms import without_faint_alarms
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, gist
from assistant.understanding.interpret import interpret
from assistant.words.text import tokenise

ROSTER_FAVOUR = 1.8
"""In nats, for a call sign on the roster. It never makes one sure against a stranger that fits better."""
_CONSIDERED_DEPTH, _MOST_READINGS = 8.0, 16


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


def candidates_of(readings: list[Reading], grammar: Grammar) -> list[Candidate]:
    """The weightiest first."""
    candidates = []
    for reading in readings[:_MOST_READINGS]:
        if reading.score > readings[0].score - _CONSIDERED_DEPTH:
            messages = without_faint_alarms(_meaning(reading.text, grammar), reading)
            favour = ROSTER_FAVOUR if messages[0].unit in grammar.roster.units else 0
            candidates.append(Candidate(reading, messages, math.exp(reading.score - readings[0].score + favour)))
    return sorted(candidates, key=lambda candidate: -candidate.weight)


def by_meaning(candidates: list[Candidate]) -> list[list[Candidate]]:
    """The weightiest meaning first."""
    groups: dict[Hashable, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        groups[gist(candidate.message)].append(candidate)
    return sorted(groups.values(), key=lambda group: -total(group))
