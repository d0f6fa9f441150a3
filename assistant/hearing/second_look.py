"""Hear a close call again, slightly altered, and average the scores. The model's errors differ between views."""

from dataclasses import replace
from statistics import fmean

from assistant.audio.sound import RATE, Samples, resample
from assistant.grammar.lexicon import Grammar
from assistant.hearing.candidates import by_meaning, candidates_of
from assistant.hearing.reading import Checkpoint, Engine, Reading, carry_on
from assistant.messages.kinds import Hail, Tally

CLOSE, HOPELESS = 4.5, -5.0
"""A runner-up within CLOSE nats earns another look, unless the best reading's fit is below HOPELESS."""
LONGEST = 4 * RATE
"""Longer speech gains little from another look, and would keep the live board waiting."""
_UNSEEN = 1.0
"""A reading that one view did not find is put this far below that view's last."""


class SecondLook:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        first = self._engine.read(samples, grammar, checkpoint)
        if not needs_another_look(samples, first, grammar):
            return first
        return combine([first, self._engine.read(other_view(samples), grammar, checkpoint)])


def needs_another_look(samples: Samples, readings: list[Reading], grammar: Grammar) -> bool:
    if len(samples) > LONGEST or len(readings) < 2:
        return False
    if readings[0].fit < HOPELESS or readings[0].score - readings[1].score > CLOSE:
        return False
    close = [reading for reading in readings if reading.score >= readings[0].score - CLOSE]
    meanings = [group[0].message for group in by_meaning(candidates_of(close, grammar))]
    return len(meanings) > 1 and any(isinstance(meaning, Tally | Hail) for meaning in meanings[:2])


def other_view(samples: Samples) -> Samples:
    """A little faster, and so a little higher."""
    return resample(samples, RATE * 1.07)


def combine(views: list[list[Reading]]) -> list[Reading]:
    tables = [{reading.text: reading for reading in reversed(readings)} for readings in views if readings]
    floors = [min(reading.score for reading in table.values()) - _UNSEEN for table in tables]
    combined = []
    for text in dict.fromkeys(text for table in tables for text in table):
        found = [table[text] for table in tables if text in table]
        scores = [table[text].score if text in table else floor for table, floor in zip(tables, floors, strict=True)]
        word_fits = tuple(map(fmean, zip(*(reading.word_fits for reading in found), strict=True)))
        combined.append(replace(found[0], score=fmean(scores), fit=fmean(r.fit for r in found), word_fits=word_fits))
    return sorted(combined, key=lambda reading: -reading.score)
