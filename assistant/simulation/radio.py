"""A simulated radio: what the mask, the fireground and the channel do to speech."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from assistant.audio.sound import RATE, Samples, rms, silence
from assistant.simulation.noise import Signal, noise, shaped

_HOP, _FRAME = 320, 640
_WINDOW = np.hanning(_FRAME + 1)[:-1]


@dataclass(frozen=True)
class Channel:
    snr_db: float
    """Within the band that the radio passes."""
    noises: tuple[str, ...]
    digital: bool = False
    mask_hz: float | None = None
    """The corner above which a breathing mask muffles the voice."""
    drive: float = 1.5
    band: tuple[float, float] = (300, 3100)


CHANNELS = {
    "clear": Channel(28, ("rain",)),
    "analog": Channel(18, ("rain",), drive=2.5),
    "p25": Channel(15, ("fire", "rain", "rotor", "alarm"), digital=True),
    "harsh": Channel(6, ("saw", "rotor", "engine"), digital=True, mask_hz=1500),
}


def _spectra(signal: Signal) -> np.ndarray:
    frames = sliding_window_view(np.pad(signal, (_FRAME, 2 * _FRAME)), _FRAME)[::_HOP]
    return np.fft.rfft(frames * _WINDOW)


def vocode(signal: Signal, rng: Generator, hoarseness: float = 0.22) -> Signal:
    """Keep only pitch, voicing and a coarse envelope every 20 ms, as low-rate digital radios do.

    `hoarseness` is how periodic a frame must be before any of it is voiced.
    """
    spectra = _spectra(signal)
    power = np.abs(spectra) ** 2
    echo = np.fft.irfft(power**0.7)
    lags = 40 + echo[:, 40:240].argmax(axis=1)
    voicing = echo[np.arange(len(lags)), lags] / (echo[:, 0] + 1e-9) / (1 - lags / 420)
    pitch = RATE / np.repeat(lags, _HOP)[_HOP : _HOP + len(signal)]
    pulses = _spectra(np.diff(np.floor(np.cumsum(pitch) / RATE), prepend=0))
    hiss = _spectra(rng.standard_normal(len(signal)))
    hertz = np.fft.rfftfreq(_FRAME, 1 / RATE)
    voiced = hertz < (voicing[:, None] - hoarseness) * 9000
    excitation = np.where(
        voiced, pulses / np.sqrt(_smooth(np.abs(pulses) ** 2)), hiss / np.sqrt(_smooth(np.abs(hiss) ** 2))
    )
    error = np.repeat(rng.normal(0, 0.2, (len(power), power.shape[1] // 8 + 1)), 8, axis=1)[:, : power.shape[1]]
    frames = np.fft.irfft(excitation * np.sqrt(_smooth(power)) * np.exp(error)) * np.sqrt(_WINDOW)
    joined = frames[1:, :_HOP] + frames[:-1, _HOP:]
    return joined.ravel()[_HOP : _HOP + len(signal)]


def _smooth(power: Signal) -> Signal:
    return sliding_window_view(np.pad(power, ((0, 0), (4, 4)), "edge"), 9, axis=1).mean(axis=2) + 1e-12


def transmit(
    speech: Samples,
    channel: Channel,
    rng: Generator,
    vocoder: Callable[[Signal, Generator], Signal] = vocode,
    margin: float = 0.25,
    background: Signal | None = None,
) -> Samples:
    """One keying of a radio, with `margin` seconds of open carrier each side of the speech.

    `background` is heard in place of the channel's own noises.
    """
    voice: Signal = np.concatenate([silence(margin), speech, silence(margin)])
    if corner := channel.mask_hz:
        voice = shaped(
            voice, lambda f: (1 + 0.8 * np.exp(-(((f - 0.7 * corner) / 250) ** 2))) / np.sqrt(1 + (f / corner) ** 4)
        )
    low, high = channel.band

    def in_band(signal: Signal) -> Signal:
        passed = shaped(signal, lambda f: 1 / np.sqrt((1 + (low / (f + 1)) ** 8) * (1 + (f / high) ** 20)))
        return passed / (rms(passed) + 1e-9)

    if background is None:
        background = noise(str(rng.choice(channel.noises)), len(voice), rng)
    mixed = in_band(voice) + in_band(np.resize(background, len(voice))) * 10 ** (-channel.snr_db / 20)
    mixed = np.tanh(channel.drive * mixed / np.abs(mixed).max())
    if channel.digital:
        mixed = vocoder(mixed, rng)
    else:
        mixed = np.concatenate([mixed, rng.standard_normal(int(RATE * rng.uniform(0.05, 0.18))) * rms(mixed)])
    mixed = shaped(mixed, lambda f: 1 / np.sqrt(1 + (f / 3600) ** 30))
    return (0.6 * mixed / (np.abs(mixed).max() + 1e-9)).astype(np.float32)


def trim(speech: Samples) -> Samples:
    """Remove the silence that a synthesiser leaves around its speech."""
    loud = np.flatnonzero(np.abs(speech) > 0.02 * np.abs(speech).max(initial=0))
    return speech[max(0, loud[0] - 160) : loud[-1] + 320] if len(loud) else speech
