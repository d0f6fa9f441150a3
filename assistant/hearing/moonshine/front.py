"""What the model is given and may write. Training and recognition must agree on both."""

import re

import numpy as np

from assistant.audio.sound import RATE, Samples, resample, rms
from assistant.hearing.moonshine.weights import END

SHORTEST, LEVEL = RATE // 2, 0.06


def prepare(samples: Samples) -> Samples:
    """Give every source the band and level of a radio, so that a microphone and a scanner sound alike."""
    narrow = resample(resample(samples - samples.mean(), RATE, 8000), 8000)
    level = np.float32(LEVEL / (rms(narrow) + 1e-7))
    return np.pad(narrow * level, (0, max(0, SHORTEST - len(narrow))))


def writable(pieces: list[str]) -> list[int]:
    """Lower-case letters only, so numbers come as they were said. A comma parts two numbers."""
    return [
        token
        for token, piece in enumerate(pieces)
        if token == END or (token > 258 and re.fullmatch(r" ?[a-z']+| |,", piece))
    ]
