"""Sound as every stage holds it: mono, 16 kHz, float32."""

import wave
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soxr
from numpy.typing import NDArray

RATE = 16000
Samples = NDArray[np.float32]


def resample(samples: Samples, rate: float, to: float = RATE) -> Samples:
    return samples if rate == to else np.asarray(soxr.resample(samples, rate, to), np.float32)


def silence(seconds: float) -> Samples:
    return np.zeros(max(0, round(seconds * RATE)), np.float32)


def rms(samples: NDArray[np.floating]) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) if len(samples) else 0.0


def decibels(samples: Samples) -> float:
    return 20 * float(np.log10(rms(samples) + 1e-6))


def to_pcm(samples: Samples) -> bytes:
    return (np.clip(samples, -1, 1) * 32767).round().astype("<i2").tobytes()


def from_pcm(data: bytes) -> Samples:
    return np.frombuffer(data, "<i2").astype(np.float32) / np.float32(32768)


def write_wav(target: Path | BinaryIO, pieces: Iterable[Samples]) -> None:
    if isinstance(target, Path):
        with target.open("wb") as file:
            write_wav(file, pieces)
        return
    with wave.open(target, "wb") as out:
        out.setparams((1, 2, RATE, 0, "NONE", ""))
        for piece in pieces:
            out.writeframes(to_pcm(piece))
