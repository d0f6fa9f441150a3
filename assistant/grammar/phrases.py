"""Divide a transmission into the grammar's phrases. No word is dropped: what fits nothing is `unknown`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from assistant.grammar import template
from assistant.grammar.lexicon import Grammar
from assistant.grammar.template import Captures
from assistant.roster.callsign import key_of
from assistant.words.numbers import is_number, value_of
from assistant.words.text import Utterance, tokenise

_COSTS = {"unknown": 2.5, "thing": 2.0, "bare_number": 1.6, "lead_in": 1.1}
_ACROSS_PAUSE, _INSIDE_NUMBER = 0.7, 0.5


@dataclass(frozen=True)
class Phrase:
    tag: str
    start: int
    words: tuple[str, ...]
    slots: dict[str, tuple[str, ...]] = field(default_factory=dict)
    after_pause: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.words)

    @property
    def text(self) -> str:
        return " ".join(self.words)

    def number(self, *slots: str) -> int | None:
        """The value of the first of these slots that was filled."""
        return next((value_of(self.slots[slot]) for slot in slots if slot in self.slots), None)


def slots_of(captures: Captures, utterance: Utterance) -> dict[str, tuple[str, ...]] | None:
    """None where a pause falls inside a slot: "Engine sixty, one missing" is not about Engine 61."""
    if any(start < pause < end for _, start, end in captures for pause in utterance.pauses):
        return None
    return {name: utterance.words[start:end] for name, start, end in reversed(captures)}


@lru_cache(256)
def candidates(utterance: Utterance, grammar: Grammar) -> tuple[Phrase, ...]:
    """Every phrase that matches anywhere, in order of its start."""
    return tuple(_matches(utterance, grammar))


def _matches(utterance: Utterance, grammar: Grammar) -> Iterator[Phrase]:
    words = utterance.words
    memo: template.Memo = {}
    for start, word in enumerate(words):
        paused = start in utterance.pauses
        openers = grammar.openers.get(word, []) + (
            grammar.openers.get(template.symbol(word), []) if word.isdigit() else []
        )
        for tag, node in openers:
            for end, captures in grammar.matcher.match(node, words, start, memo):
                if end > start and (slots := slots_of(captures, utterance)) is not None:
                    yield Phrase(tag, start, words[start:end], slots, paused)
        yield Phrase("unknown", start, (word,), after_pause=paused)


def divide(utterance: Utterance, found: list[Phrase]) -> list[Phrase]:
    """The cheapest run of phrases that covers every word."""
    best: dict[int, tuple[float, list[Phrase]]] = {0: (0.0, [])}
    for phrase in found:
        cost, path = best[phrase.start]
        cost += _cost(phrase, utterance)
        # On a tie the later start wins, which gives the earlier phrase the most words.
        held = best.get(phrase.end)
        if not held or cost < held[0] - 1e-6 or (cost < held[0] + 1e-6 and phrase.start > held[1][-1].start):
            best[phrase.end] = cost, [*path, phrase]
    return best[len(utterance.words)][1]


def _cost(phrase: Phrase, utterance: Utterance) -> float:
    cost = _COSTS.get(phrase.tag, 1.0) + _ACROSS_PAUSE * sum(
        phrase.start < pause < phrase.end for pause in utterance.pauses
    )
    pair = utterance.words[max(0, phrase.start - 1) : phrase.start + 1]
    if phrase.start and not phrase.after_pause and all(is_number(word) and not word.isdigit() for word in pair):
        cost += _INSIDE_NUMBER
    return cost


def with_digits(text: str, grammar: Grammar) -> str:
    """Write recognised words for reading: "engine sixty one par three" as "engine 61 par 3"."""
    utterance = tokenise(text)
    phrases = divide(utterance, list(candidates(utterance, grammar)))
    written = " ".join(word for phrase in phrases for word in (key_of(phrase.words) if phrase.slots else phrase.words))
    return re.sub(r"(?<=\d) (?=\d)", ", ", written)
