"""Radio channels for research: the product's simulator, with Codec 2 as a second vocoder and wider variation."""

from functools import partial

import numpy as np
import pycodec2
from numpy.random import Generator

from assistant.audio.sound import RATE, Samples, from_pcm, resample, rms, to_pcm
from assistant.simulation.noise import NOISES, Signal, shaped
from assistant.simulation.radio import Channel, transmit, vocode


def codec2(signal: Signal, rng: Generator) -> Signal:
    codec = pycodec2.Codec2(int(rng.choice([3200, 3200, 2400])))
    narrow = resample((0.5 * signal / np.abs(signal).max()).astype(np.float32), RATE, 8000)
    frames = np.frombuffer(to_pcm(narrow), np.int16)[: len(narrow) // 160 * 160].reshape(-1, 160).copy()
    return resample(from_pcm(b"".join(codec.decode(codec.encode(frame)).tobytes() for frame in frames)), 8000)


def shout(speech: Samples) -> Samples:
    """Raised effort, roughly: a brighter spectrum into an overdriven microphone."""
    bright = shaped(speech, lambda f: np.minimum(1 + f / 500, 5))
    return np.tanh(bright / (2 * rms(bright))).astype(np.float32)


def any_channel(speech: Samples, rng: Generator) -> Samples:
    """A random speaker size, room, microphone, noise and vocoder."""
    speech = resample(speech, RATE * rng.uniform(0.9, 1.12))
    colour = np.exp(rng.normal(0, 0.5, 9))
    speech = shaped(speech, lambda f: np.interp(f, np.linspace(0, 4000, 9), colour)).astype(np.float32)
    if rng.random() < 0.15:
        tail = rng.standard_normal(3000) * np.exp(-np.arange(3000) / rng.uniform(150, 700)) * 0.04
        speech = (speech + np.convolve(speech, tail[:1500])[: len(speech)]).astype(np.float32)
    if rng.random() < 0.15:
        speech = shout(speech)
    hard = rng.random() < 0.5
    channel = Channel(
        snr_db=rng.uniform(4, 12) if hard else rng.uniform(11, 28),
        noises=(*NOISES, "engine", "engine", "engine", "engine", "saw", "rotor", "rotor", "rain", "fire"),
        digital=rng.random() < (0.9 if hard else 0.6),
        mask_hz=rng.uniform(1100, 2400) if rng.random() < (0.7 if hard else 0.1) else None,
        drive=rng.uniform(0.3, 3.0),
        band=(rng.uniform(150, 350), rng.uniform(2800, 3500)),
    )
    vocoder = codec2 if rng.random() < 0.5 else partial(vocode, hoarseness=rng.uniform(0.2, 0.6))
    return transmit(speech, channel, rng, vocoder, margin=rng.uniform(0.05, 0.3))
