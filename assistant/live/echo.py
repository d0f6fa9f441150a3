"""Keep the assistant's own voice, leaking back into the input, from meaning anything."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz import fuzz

from assistant.audio.segment import transmissions
from assistant.audio.sound import RATE, Samples
from assistant.audio.transmission import Transmission
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing, with_doubt
from assistant.words.text import tokenise

LATEST_ECHO = 1.5
"""Seconds by which the sound system may delay the assistant's voice, and its timing be misjudged."""
_SIZE, _HOP, _TAPS = 1024, 256, 4
_PEAK_RATIO = 12.0
_SOMEONE_ELSE = 0.15
"""The share of the power left after cancelling above which another person was surely speaking."""
_ALIKE = 80
_CALL_WORDS = {"mayday": "mayday", "evacuate": "evacuat", "emergency_traffic": "emergency"}


@dataclass(frozen=True)
class OwnSpeech:
    start: float
    samples: Samples
    text: str

    def overlaps(self, transmission: Transmission) -> bool:
        return (
            self.start - LATEST_ECHO < transmission.end
            and transmission.start < self.start + len(self.samples) / RATE + LATEST_ECHO
        )


def _align(heard: Samples, own: Samples) -> Samples | None:
    """The assistant's speech, moved to where it lies in what was heard; None if it is not there."""
    size = 1 << (len(heard) + len(own)).bit_length()
    cross = np.fft.rfft(heard, size) * np.conj(np.fft.rfft(own, size))
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    match = np.abs(np.fft.irfft(cross / (np.abs(cross) + 1e-9) * ((hertz > 250) & (hertz < 3400))))
    if match.max() < _PEAK_RATIO * np.sqrt(np.mean(match**2) * size / (len(heard) + len(own))):
        return None
    return np.roll(np.pad(own, (0, size - len(own))), int(match.argmax()))[: len(heard)]


def _spectra(samples: Samples) -> np.ndarray:
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, _SIZE), _SIZE)[::_HOP]
    return np.fft.rfft(frames * np.hanning(_SIZE))


def _cancel(heard: Samples, own: Samples) -> Samples:
    """Fit the room's response in each frequency band, subtract the echo, and damp what it leaves."""
    mixed, source = _spectra(heard), _spectra(own)
    taps = np.stack([np.roll(source, shift, axis=0) for shift in range(-1, 2 * _TAPS - 1)], axis=2).transpose(1, 0, 2)
    gram = taps.conj().transpose(0, 2, 1) @ taps
    gram += (1e-3 * np.trace(gram, axis1=1, axis2=2).real[:, None, None] + 1e-9) * np.eye(2 * _TAPS) / _TAPS
    echo = (taps @ np.linalg.solve(gram, taps.conj().transpose(0, 2, 1) @ mixed.T[:, :, None]))[:, :, 0].T
    rest = mixed - echo
    frames = np.fft.irfft(
        rest * np.abs(rest) ** 2 / (np.abs(rest) ** 2 + 0.02 * np.abs(echo) ** 2 + 1e-12)
    ) * np.hanning(_SIZE)
    out = np.zeros(len(frames) * _HOP + _SIZE)
    for index, frame in enumerate(frames):
        out[index * _HOP : index * _HOP + _SIZE] += frame
    return (out[_SIZE : _SIZE + len(heard)] / 1.5).astype(np.float32)


def _words(text: str) -> str:
    return " ".join(tokenise(text).words)


def _repeats(hearing: Hearing, own: Sequence[OwnSpeech]) -> bool:
    """Whether the words are the assistant's, as when they have come back through a radio and cannot be cancelled."""
    said, message = _words(" ".join(speech.text for speech in own)), hearing.message
    if isinstance(message, m.Distress):
        # The assistant says each call once; a caller repeats it, words it differently, or is another unit.
        word = _CALL_WORDS[message.kind]
        no_more_often = 0 < hearing.text.count(word) <= said.count(word)
        return no_more_often and f"{_words(message.unit or '')} ".lstrip() in f"{said} "
    return (
        not isinstance(message, m.Order)
        and fuzz.partial_ratio(_words(hearing.text), said) >= _ALIKE
        and ("par" not in hearing.text.split() or "par" in said.split())
    )


def hear_despite(
    transmission: Transmission, own: Sequence[OwnSpeech], hear: Callable[[Transmission], Hearing]
) -> tuple[list[Hearing], bool]:
    """What other people said in a transmission that overlaps the assistant's speech, and whether that speech leaked."""
    rest, during = transmission.samples, np.zeros(len(transmission.samples), bool)
    for speech in own:
        if (aligned := _align(rest, speech.samples)) is not None:
            rest = _cancel(rest, aligned)
            sounding = np.flatnonzero(np.abs(aligned) > 0.01)
            during[sounding.min(initial=len(rest)) : sounding.max(initial=0) + RATE // 10] = True
    if not during.any():
        hearing = hear(transmission)
        return ([], True) if own and _repeats(hearing, own) else ([hearing], False)
    left = float(np.sum(rest[during] ** 2) / (np.sum(transmission.samples[during] ** 2) + 1e-12))
    over = hear(replace(transmission, samples=rest, cut_start=False, cut_end=False)) if left > 1e-3 else None
    if over and isinstance(over.message, m.Distress) and not _repeats(over, own):
        return [over], True
    if over and left > _SOMEONE_ELSE and not _repeats(over, own):
        message: m.Message = over.message
        return [
            over
            if isinstance(message, m.Order)
            else replace(over, messages=with_doubt(over.messages, "it was spoken over the assistant"))
        ], True
    # Nobody spoke over it, but someone may have spoken just before or after.
    origin = transmission.start - transmission.lead
    outside = transmissions([np.where(during, 0, transmission.samples).astype(np.float32)])
    moved = [
        replace(part, start=origin + part.start, end=origin + part.end, damage=transmission.damage) for part in outside
    ]
    return [
        hearing for hearing in map(hear, moved) if hearing.verdict != "ignored" and not _repeats(hearing, own)
    ], True
