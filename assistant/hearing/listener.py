"""From a Transmission to a Hearing."""

from dataclasses import replace

import numpy as np

from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission
from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import with_digits
from assistant.hearing.judge import Judgement, judge
from assistant.hearing.reading import Checkpoint, Engine, Reading, carry_on
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, Messages, only_bad_news, unheard, with_doubt
from assistant.words.numbers import is_number

LONGEST_WINDOW, SHORTEST_WINDOW = 8 * RATE, 3 * RATE
"""The model is most reliable on a few seconds, and may skip words in more."""
_LEAST_ONSET = 0.2


def read_speech(engine: Engine, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
    return _join([engine.read(window, grammar, checkpoint) for window in windows_of(samples)])


def hear(engine: Engine, transmission: Transmission, grammar: Grammar) -> Hearing:
    return understand(transmission, read_speech(engine, transmission.samples, grammar), grammar)


def understand(transmission: Transmission, readings: list[Reading], grammar: Grammar) -> Hearing:
    judgement = judge(readings, grammar)
    messages, first = judgement.messages, judgement.message
    if not isinstance(first, m.Other) and (
        flaw := _flaw(transmission) or _lost_digits(transmission, judgement, grammar)
    ):
        # A cut cannot have put a distress call there, so that alone keeps its certainty.
        messages = (
            (first, *with_doubt(messages[1:], flaw)) if isinstance(first, m.Distress) else with_doubt(messages, flaw)
        )
    if transmission.set_aside:
        low = tuple(said for said in messages if _counts_low(said, grammar))
        messages = only_bad_news(messages) + with_doubt(low, transmission.set_aside) or unheard(transmission.set_aside)
    if transmission.repeated:
        messages = tuple(_as_a_repeat(said) for said in messages)
    if transmission.emergency:
        messages = _with_the_button(messages)
    text = with_digits(judgement.text, grammar)
    return Hearing(
        transmission.start,
        transmission.end,
        text,
        messages,
        judgement.rivals,
        transmission.radio_id,
        transmission.source,
        confidence=judgement.confidence,
    )


def _counts_low(said: m.Message, grammar: Grammar) -> bool:
    unit = grammar.roster.units.get(said.unit or "")
    if not isinstance(said, m.ParReport) or said.missing or said.count is None or not unit:
        return False
    return said.count < (unit.crew or 0) - unit.outside


def _as_a_repeat(said: m.Message) -> m.Message:
    """A call for a PAR clears nobody, so it is safer taken twice than lost."""
    kept = isinstance(said, m.Distress | m.ParRequest | m.Other)
    return said if kept else replace(said, doubt=said.doubt or "the very same sound has come before")


def _with_the_button(messages: Messages) -> Messages:
    first = messages[0]
    button = m.EmergencyTraffic(unit=None if first.doubt or first.voice == m.Voice.COMMAND else first.unit, button=True)
    calls = tuple(said for said in messages if isinstance(said, m.Distress))
    rest = tuple(said for said in messages if not isinstance(said, m.Distress | m.Other))
    return *calls, button, *with_doubt(rest, "an emergency button was pressed")


def _flaw(transmission: Transmission) -> str | None:
    if transmission.cut_start or transmission.cut_end:
        return f"its {'start' if transmission.cut_start else 'end'} was cut off"
    return transmission.damage


def _lost_digits(transmission: Transmission, judgement: Judgement, grammar: Grammar) -> str | None:
    """A report that opens with a bare number may be the tail of "Engine one sixty-one", cut between two words."""
    sign = grammar.roster.call_signs.get(judgement.message.unit or "")
    if (
        not sign
        or not isinstance(judgement.message, m.Tally)
        or not is_number(judgement.text.replace(",", " ").split()[0])
    ):
        return None
    longer = [
        name for name, other in grammar.roster.call_signs.items() if str(other.number)[1:].endswith(str(sign.number))
    ]
    if longer or transmission.onset < _LEAST_ONSET:
        return f"its start may have been cut off{f', and it may be {longer[0]}' if longer else ''}"
    return None


def windows_of(samples: Samples) -> list[Samples]:
    """Split long speech at its quietest moments."""
    windows, step = [], RATE // 50
    while len(samples) > LONGEST_WINDOW:
        choices = samples[SHORTEST_WINDOW : min(LONGEST_WINDOW, len(samples) - SHORTEST_WINDOW // 2) // step * step]
        power = np.convolve(np.square(choices).reshape(-1, step).mean(axis=1), np.ones(9), "valid")
        cut = SHORTEST_WINDOW + (int(power.argmin()) + 4) * step
        windows.append(samples[:cut])
        samples = samples[cut:]
    return [*windows, samples] if len(samples) else []


def _faint_mayday(parts: list[Reading]) -> float | None:
    """What the second spotter says of one window is no evidence against a call in a window that it did not hear."""
    asked = any(part.faint_mayday is not None for part in parts)
    return max(part.spotted for part in parts if part.spotted is not None) if asked else None


def _join(windows: list[list[Reading]]) -> list[Reading]:
    """The best reading of each window, and every variation that differs from it in one window."""
    windows = [readings for readings in windows if readings]
    best = [readings[0] for readings in windows]
    variations = [best] + [
        [*best[:at], other, *best[at + 1 :]] for at, readings in enumerate(windows) for other in readings[1:]
    ]
    joined = [
        Reading(
            " ".join(part.text for part in parts if part.text),
            sum(part.score for part in parts),
            sum(part.fit for part in parts),
            tuple(fit for part in parts for fit in part.word_fits),
            best[0].model if best else "",
            max((part.mayday for part in parts if part.mayday is not None), default=None),
            _faint_mayday(parts),
        )
        for parts in variations
    ]
    return sorted(joined, key=lambda reading: -reading.score)
