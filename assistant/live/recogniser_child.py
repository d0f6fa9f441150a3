"""The recogniser's own process. It reads each pause as if it were the end, so the end finds the work done.

A draft only fills a cache that is keyed by the exact samples. It is never answered, and cannot change a verdict.
"""

import signal
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from assistant.audio.sound import Samples, silence
from assistant.audio.transmission import Transmission
from assistant.errors import InputError
from assistant.grammar.lexicon import Grammar, grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.judge import judge
from assistant.hearing.listener import hear, read_speech, windows_of
from assistant.hearing.reading import Checkpoint, Engine, Reading, carry_on
from assistant.live.echo import OwnSpeech, hear_despite
from assistant.messages.hearing import Hearing
from assistant.roster.model import Roster, Unit

_REMEMBERED_WINDOWS = 16


@dataclass(frozen=True, eq=False)
class Job:
    transmission: Transmission
    own: tuple[OwnSpeech, ...] = ()
    commands_only: bool = False

    @property
    def samples(self) -> Samples:
        return self.transmission.samples


@dataclass(frozen=True, eq=False)
class Draft:
    samples: Samples


class Remembering:
    """An engine that does not read the same samples twice."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._readings: dict[tuple[bytes, Grammar], list[Reading]] = {}
        self.at_work_on = silence(0)

    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        key, self.at_work_on = (samples.tobytes(), grammar), samples
        readings = self._readings.pop(key, None) or self._engine.read(samples, grammar, checkpoint)
        self._readings[key] = readings
        if len(self._readings) > _REMEMBERED_WINDOWS:
            del self._readings[next(iter(self._readings))]
        return readings


class _OvertakenError(Exception):
    """The speaker went on, so the draft in hand is of no use."""


class Worker:
    """The pipe brings a job or a draft, with the roster's units if they have changed. Only a job is answered."""

    def __init__(self, pipe: Any, engine: Engine, grammar: Grammar) -> None:
        self._pipe, self._engine, self._grammar = pipe, Remembering(engine), grammar
        self._next: tuple[Job | Draft, tuple[Unit, ...] | None] | None = None

    def step(self) -> None:
        (work, units), self._next = self._next or self._pipe.recv(), None
        if units is not None:
            self._grammar = grammar_for(Roster(units), self._grammar.wake_word)
        if isinstance(work, Job):
            self._pipe.send(hear_despite(work.transmission, work.own, self._hear))
        else:
            with suppress(_OvertakenError):
                judge(read_speech(self._engine, work.samples, self._grammar, self._give_way), self._grammar)

    def _hear(self, transmission: Transmission) -> Hearing:
        return hear(self._engine, transmission, self._grammar)

    def _give_way(self) -> None:
        if not self._next and self._pipe.poll():
            self._next = self._pipe.recv()
        if self._next:
            work, units = self._next
            in_hand = self._engine.at_work_on
            if units is not None or not any(np.array_equal(in_hand, window) for window in windows_of(work.samples)):
                raise _OvertakenError


def serve(pipe: Any, choice: EngineChoice, units: tuple[Unit, ...], wake_word: str) -> None:
    """The first thing sent back is None, or the InputError that stops the engine from loading."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    grammar = grammar_for(Roster(units), wake_word)
    try:
        engine = choice.load()
        read_speech(engine, silence(0.5), grammar)
    except InputError as error:
        pipe.send(error)
        return
    worker = Worker(pipe, engine, grammar)
    with suppress(EOFError, ConnectionError):
        pipe.send(None)
        while True:
            worker.step()
