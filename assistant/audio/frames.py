"""Describe sound every 20 ms: how loud, and whether it is speech, hiss or a tone."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from assistant.audio.sound import RATE, Samples

HOP = 320
FRAME_SECONDS = HOP / RATE
SILENT_DB = -85.0
_SIZE, _FIRST_BIN, _BANDS, _BINS_A_BAND = 512, 10, 12, 8
"""The bands begin at 310 Hz, clear of squelch tones."""
_WINDOW = np.hanning(_SIZE).astype(np.float32)
_MEMORY, _TONE_FRAMES = 25, 6
_RISE_DB = 8.0
"""Speech stands this far above the quietest that its bands have lately been, whatever its level."""
_HISS_FLATNESS = 0.43
_DATA_BINS = slice(18, 60)
"""900 to 2200 Hz, where ID bursts such as MDC-1200 keep all their power."""
_RANGE_DB, _PEAK_DECAY_DB = 48.0, 0.01
"""Flutter this far below recent speech is the recorder's own noise. Radios differ by about 30 dB."""


def frame_count(seconds: float) -> int:
    return round(seconds / FRAME_SECONDS)


@dataclass(slots=True)
class Frame:
    samples: Samples
    level: float
    """Decibels of full scale, in the band that radios carry."""
    speech: bool
    hiss: bool
    pure: bool
    """Nearly all its power is at one pitch, or in the band of a data burst."""
    tone: bool
    """It has been pure and steady for longer than a vowel is."""


class Framer:
    def __init__(self) -> None:
        self._pending = np.zeros(_SIZE - HOP, np.float32)
        self._bands = np.zeros((0, _BANDS))
        self._steady, self._last = 0, (0.0, 0.0)
        self._lively: deque[bool] = deque(maxlen=4)
        self._peak = self._last_level = SILENT_DB

    def feed(self, samples: Samples) -> list[Frame]:
        audio = np.concatenate([self._pending, samples])
        count = max(0, (len(audio) - _SIZE) // HOP + 1)
        self._pending = audio[count * HOP :]
        if not count:
            return []
        windows = sliding_window_view(audio, _SIZE)[::HOP]
        spectra = np.fft.rfft(windows * _WINDOW)[:, _FIRST_BIN : _FIRST_BIN + _BANDS * _BINS_A_BAND]
        power = np.abs(spectra).astype(np.float64) ** 2 / (_SIZE**2 * 3 / 16) + 1e-13
        levels = 10 * np.log10(power.sum(axis=1))
        middle = power[:, 3:80]
        hiss = np.exp(np.log(middle).mean(axis=1)) / middle.mean(axis=1) > _HISS_FLATNESS
        near_peak = power * (np.abs(np.arange(power.shape[1]) - power.argmax(axis=1)[:, None]) <= 2)
        pure = near_peak.sum(axis=1) > 0.95 * power.sum(axis=1)
        data = power[:, _DATA_BINS].sum(axis=1) > 0.93 * power.sum(axis=1)
        pitches = near_peak @ np.arange(power.shape[1]) / near_peak.sum(axis=1)
        rising = (self._rises(power) > _RISE_DB) & (levels > SILENT_DB + 10)
        frames = []
        for index, (level, pitch) in enumerate(zip(levels.tolist(), pitches.tolist(), strict=True)):
            steady = pure[index] and abs(pitch - self._last[0]) < 0.08 and abs(level - self._last[1]) < 0.7
            steady = steady or (data[index] and abs(level - self._last[1]) < 1)
            self._steady, self._last = (self._steady + 1 if steady else 0), (pitch, level)
            tone = self._steady >= _TONE_FRAMES
            self._lively.append(
                bool(rising[index] and not hiss[index] and not self._steady) and level > self._peak - _RANGE_DB
            )
            speech = self._lively[-1] and sum(self._lively) >= 3
            self._peak = max(self._peak - _PEAK_DECAY_DB, min(level, self._last_level) if speech else SILENT_DB)
            self._last_level = level
            frames.append(
                Frame(
                    windows[index, _SIZE - HOP :].copy(),
                    level,
                    speech,
                    bool(hiss[index]),
                    bool(pure[index] or data[index]),
                    tone,
                )
            )
        return frames

    def _rises(self, power: np.ndarray) -> np.ndarray:
        new = power.reshape(len(power), _BANDS, _BINS_A_BAND).sum(axis=2)
        # Nothing is known of the time before the start, so it is taken as silent: speech there must not be lost.
        history = self._bands if len(self._bands) else np.full((_MEMORY + 1, _BANDS), 1e-12)
        bands = np.concatenate([history, new])
        self._bands = bands[-_MEMORY - 1 :]
        smooth = 10 * np.log10(sliding_window_view(bands, 3, axis=0).mean(axis=2))
        floor = sliding_window_view(smooth, _MEMORY, axis=0).min(axis=2)
        now = np.minimum(smooth[_MEMORY - 1 :], 10 * np.log10(new) + 3)
        return np.sort(now - floor, axis=1)[:, -3:].mean(axis=1)
