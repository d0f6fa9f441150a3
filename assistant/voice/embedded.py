"""The voice that installs with radiopar, and variations on it for simulated crews."""

import random
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from assistant.audio.sound import Samples, resample
from assistant.native import load_onnxruntime


@dataclass(frozen=True)
class Timbre:
    pitch: float = 1.0
    formants: float = 1.0
    """Below 1, a longer vocal tract."""
    speed: float = 1.0
    liveliness: float = 1.0
    """Scales the intonation about the mean pitch."""

    @classmethod
    def pick(cls, rng: random.Random, depth: float | None = None) -> "Timbre":
        """`depth` runs from 0, the highest voice, to 1, the lowest."""
        depth = (rng.random() if depth is None else depth) ** 0.7
        return cls(
            pitch=(1.1 - 0.62 * depth) * rng.uniform(0.9, 1.1),
            formants=(1.05 - 0.23 * depth) * rng.uniform(0.97, 1.03),
            speed=rng.uniform(0.92, 1.15),
            liveliness=rng.uniform(0.6, 1.3),
        )


@cache
def _model() -> Any:
    from hibari import Hibari

    load_onnxruntime()
    return Hibari()


def synthesise(text: str, timbre: Timbre | None = None) -> Samples:
    """The same text and timbre always give the same samples."""
    from hibari import dsp

    timbre = timbre or Timbre()
    model, rng = _model(), np.random.default_rng(0)
    parts = [np.zeros(0, np.float32)]
    for phonemes in model.phonemize(text):
        # Playing the result at another rate moves formants, pitch and pace together; the last two are set back here.
        pace = np.array([timbre.speed / timbre.formants], np.float32)
        *spectra, pitch = (
            out[0] for out in model.sess.run(None, {"ids": np.array([model.ids(phonemes)]), "speed": pace})
        )
        voiced = pitch > 60
        if voiced.any():
            mean = pitch[voiced].mean()
            pitch[voiced] = mean * (pitch[voiced] / mean) ** timbre.liveliness * timbre.pitch / timbre.formants
        parts.append(dsp.synth(*spectra, pitch, rng))
    return resample(np.concatenate(parts), model.sample_rate * timbre.formants)
