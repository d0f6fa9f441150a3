"""Recognise a stream of transmissions in order, on one core or several."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache

from assistant.audio.sound import Samples
from assistant.audio.transmission import Transmission
from assistant.grammar.lexicon import Grammar, grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.hearing.listener import read_speech
from assistant.hearing.reading import Engine, Reading
from assistant.roster.model import Roster, Unit

_MOST_WORKERS = 61
"""Windows allows a pool no more."""


@cache
def _engine(choice: EngineChoice) -> Engine:
    return choice.load()


def _read(choice: EngineChoice, units: tuple[Unit, ...], wake_word: str, samples: Samples) -> list[Reading]:
    return read_speech(_engine(choice), samples, grammar_for(Roster(units), wake_word))


def read_all(
    transmissions: Iterable[Transmission], choice: EngineChoice, grammar: Grammar, workers: int = 1
) -> Iterator[tuple[Transmission, list[Reading]]]:
    """The search uses the roster as it starts, so the result is the same on any number of cores."""
    if workers < 2:
        engine = _engine(choice)
        yield from (
            (transmission, read_speech(engine, transmission.samples, grammar)) for transmission in transmissions
        )
        return
    units = tuple(grammar.roster.units.values())
    pending: deque[tuple[Transmission, Future[list[Reading]]]] = deque()
    with ProcessPoolExecutor(
        min(workers, _MOST_WORKERS),
        multiprocessing.get_context("spawn"),
        signal.signal,
        (signal.SIGINT, signal.SIG_IGN),
    ) as pool:
        for transmission in transmissions:
            pending.append((transmission, pool.submit(_read, choice, units, grammar.wake_word, transmission.samples)))
            if len(pending) > 4 * workers:
                first, future = pending.popleft()
                yield first, future.result()
        yield from ((transmission, future.result()) for transmission, future in pending)
