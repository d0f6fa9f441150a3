"""Fireground noises, made from a seed. Each has unit RMS."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from assistant.audio.sound import RATE, rms

Signal = NDArray[np.floating]


def shaped(samples: Signal, gain: Callable[[Signal], Signal]) -> Signal:
    """Filter by a gain that is a function of frequency in hertz."""
    size = 1 << (len(samples) + 256).bit_length()
    return np.fft.irfft(np.fft.rfft(samples, size) * gain(np.fft.rfftfreq(size, 1 / RATE)))[: len(samples)]


def _drift(length: int, rng: Generator, per_second: float) -> Signal:
    knots = rng.uniform(-1, 1, int(length / RATE * per_second) + 2)
    return np.interp(np.linspace(0, len(knots) - 1, length), np.arange(len(knots)), knots)


def _phase(hertz: Signal) -> Signal:
    return np.cumsum(hertz) / RATE


def _rain(length: int, rng: Generator) -> Signal:
    slope = rng.uniform(-0.8, 0.2)
    return shaped(rng.standard_normal(length), lambda f: (1 + f / 300) ** slope) * (1 + 0.2 * _drift(length, rng, 4))


def _fire(length: int, rng: Generator) -> Signal:
    sparks = (rng.random(length) < rng.uniform(8, 60) / RATE) * rng.standard_normal(length) ** 3
    crackle = np.convolve(sparks, rng.standard_normal(80) * np.exp(-np.arange(80) / 15), "same")[:length]
    roar = shaped(rng.standard_normal(length), lambda f: 1 / (1 + f / 150))
    return crackle / (rms(crackle) + 1e-9) + roar / rms(roar) * rng.uniform(0.3, 1.5)


def _rotor(length: int, rng: Generator) -> Signal:
    beat = np.sin(2 * np.pi * rng.uniform(8, 28) * np.arange(length) / RATE)
    corner = rng.uniform(200, 1200)
    return shaped(rng.standard_normal(length), lambda f: 1 / (1 + f / corner)) * (1 + rng.uniform(0.2, 0.9) * beat)


def _saw(length: int, rng: Generator) -> Signal:
    speed = rng.uniform(50, 220) * (
        1 + rng.uniform(0.05, 0.3) * _drift(length, rng, 2) + 0.01 * _drift(length, rng, 60)
    )
    strokes = np.diff(np.floor(_phase(speed)), prepend=0) + rng.uniform(0.01, 0.1) * rng.standard_normal(length)
    body = np.exp(rng.normal(0, 0.6, 14))
    return shaped(strokes, lambda f: np.interp(f, np.linspace(0, 5000, 14), body)) * (
        1 + 0.4 * _drift(length, rng, 1.5)
    )


def _engine(length: int, rng: Generator) -> Signal:
    """A roar with most of its power where speech has, so it masks more than its level suggests."""
    body, corner = np.exp(rng.normal(0, 0.45, 16)), rng.uniform(600, 2200)
    source = rng.standard_normal(length) + rng.uniform(0, 1) * noise("saw", length, rng)
    roar = shaped(source, lambda f: np.interp(f, np.linspace(0, 4000, 16), body) / (1 + (f / corner) ** 2))
    return roar * np.exp(rng.uniform(0, 0.7) * _drift(length, rng, rng.uniform(0.5, 3)))


def _siren(length: int, rng: Generator) -> Signal:
    sweep = np.sin(2 * np.pi * rng.uniform(0.2, 4) * np.arange(length) / RATE + rng.uniform(0, 6))
    return np.tanh(2 * np.sin(2 * np.pi * _phase(1000 + 400 * sweep)))


def _alarm(length: int, rng: Generator) -> Signal:
    time = np.arange(length) / RATE
    pulse = (time * rng.uniform(1, 5)) % 1
    return np.sin(2 * np.pi * _phase(rng.uniform(1200, 3000) + rng.choice([0, 400]) * pulse)) * (pulse < 0.6)


NOISES = {
    "rain": _rain,
    "fire": _fire,
    "rotor": _rotor,
    "saw": _saw,
    "engine": _engine,
    "siren": _siren,
    "alarm": _alarm,
}


def noise(kind: str, length: int, rng: Generator) -> Signal:
    made = NOISES[kind](length, rng)
    return made / (rms(made) + 1e-9)
