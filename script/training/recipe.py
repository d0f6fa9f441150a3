"""The stages of training. Each starts from the result of the one before it."""

from typing import NamedTuple


class Stage(NamedTuple):
    steps: int
    pace: float
    """Multiplies the learning rates."""
    shares: dict[str, int]
    """How often each family of clips is drawn."""
    clips: dict[str, int]
    """How many there are in each family that is made."""
    numbers: float = 1.0
    """The weight of a number's tokens, against other words'."""
    decoys: float = 0.0
    """The weight of refusing "par" and "mayday" where only the words before them lead there."""
    rough: float = 0.0
    """The share of clips that are hurried, and the share that pass through a recorder's MP3."""


RADIO = Stage(
    steps=2000,
    pace=1.0,
    shares={"fast": 36, "numbers": 16, "kokoro": 16, "piper": 4, "sentences": 20, "untranscribed": 7, "noise": 1},
    clips={"fast": 12_000, "numbers": 4000, "kokoro": 1100, "piper": 600},
)
CLOSE_CALLS = Stage(
    steps=1200,
    pace=0.6,
    shares={"fast": 24, "fast-teens": 9, "piper-teens": 1, "kokoro": 9, "kokoro-teens": 11, "piper": 2}
    | {"numbers": 18, "digits": 3, "sentences": 15, "untranscribed": 7, "noise": 1},
    clips={"fast": 3500, "fast-teens": 1500, "piper-teens": 150, "kokoro": 400, "kokoro-teens": 500, "piper": 200}
    | {"numbers": 5000},
    numbers=2.0,
    decoys=8.0,
    rough=0.2,
)
STAGES = (RADIO, CLOSE_CALLS)
