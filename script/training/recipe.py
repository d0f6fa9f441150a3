"""The stages of training. Each starts from the result of the one before it."""

from typing import NamedTuple

_IN_A_DOUBLE = {"kokoro-maydays": 32, "fast-maydays": 22, "kokoro-misses": 5, "fast-misses": 5}
_IN_A_DOUBLE |= {"kokoro": 12, "kokoro-teens": 5, "fast": 6, "sentences": 7, "untranscribed": 6}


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
    revoiced: float = 0.0
    """The share of clips that are given another voice."""
    doubled: float = 0.0
    """The share of clips in which two people talk at once."""
    apart: float = 0.0
    """The share of those in which the other voice runs on before and after."""
    fade: float = 1.0
    """How much of the learning rate is gone by the end."""
    calls: tuple[str, ...] = ("mayday",)
    """What the spotter listens for."""
    doubled_shares: dict[str, int] = _IN_A_DOUBLE
    only_spotting: bool = False
    """The words are no longer taught."""
    new_clips: bool = True
    """Its clips come into use gradually, so that training need not wait for the slow voices."""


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
PEOPLE = CLOSE_CALLS._replace(
    steps=480,
    pace=0.4,
    shares={"fast": 14, "fast-teens": 4, "kokoro": 9, "kokoro-teens": 8, "piper": 1, "words": 22, "numbers": 8}
    | {"fast-maydays": 2, "kokoro-maydays": 3, "fast-misses": 1}
    | {"digits": 5, "sentences": 12, "untranscribed": 10, "noise": 1},
    clips=CLOSE_CALLS.clips
    | {"kokoro": 500, "words": 6000, "fast-maydays": 500, "kokoro-maydays": 240, "fast-misses": 300},
    revoiced=0.6,
    fade=0.6,
)
DOUBLES = PEOPLE._replace(
    steps=600,
    shares=PEOPLE.shares | {"words": 17, "kokoro-teens": 10, "fast-maydays": 1, "kokoro-maydays": 1},
    clips=PEOPLE.clips | {"kokoro-misses": 80},
    revoiced=0.5,
    doubled=0.24,
    fade=1.0,
    new_clips=False,
)
SPOTTING = DOUBLES._replace(
    steps=440,
    pace=0.7,
    shares={"kokoro-maydays": 14, "fast-maydays": 10, "kokoro-misses": 4, "fast-misses": 4, "kokoro": 8, "fast": 6}
    | {"words": 4, "sentences": 25, "untranscribed": 24, "noise": 1},
    rough=0.3,
    doubled=0.65,
    only_spotting=True,
)
_DOWNS = {"kokoro-downs": 16, "fast-downs": 14, "kokoro-maydays": 12, "fast-maydays": 7}
_DOWNS |= {"kokoro-ups": 3, "fast-ups": 4, "kokoro-misses": 2, "fast-misses": 2}
FIREFIGHTER_DOWN = SPOTTING._replace(
    steps=400,
    shares=_DOWNS | {"kokoro": 12, "fast": 10, "words": 4, "sentences": 36, "untranscribed": 32, "noise": 1},
    doubled_shares=_DOWNS | {"kokoro": 12, "fast": 6, "sentences": 9, "untranscribed": 8},
    clips=SPOTTING.clips | {"kokoro-downs": 90, "fast-downs": 400, "kokoro-ups": 24, "fast-ups": 200},
    calls=("mayday", "firefighter down"),
)
_CALLS = {"kokoro-maydays": 22, "fast-maydays": 16, "kokoro-downs": 9, "fast-downs": 7}
_CALLS |= {"kokoro-misses": 5, "fast-misses": 5, "kokoro-ups": 2, "fast-ups": 3}
BREAKING_IN = FIREFIGHTER_DOWN._replace(
    steps=760,
    shares=_CALLS | {"kokoro": 30, "fast": 30, "sentences": 44, "untranscribed": 36, "noise": 1},
    doubled_shares=_CALLS | {"kokoro": 7, "fast": 6, "sentences": 10, "untranscribed": 8},
    clips=FIREFIGHTER_DOWN.clips | {"kokoro": 140, "fast": 1200},
    doubled=0.72,
    apart=0.7,
    new_clips=True,
)
STAGES = (RADIO, CLOSE_CALLS, PEOPLE, DOUBLES, SPOTTING, FIREFIGHTER_DOWN, BREAKING_IN)
WORDS_FROM = 2
"""The stage whose result hears the words. The later ones hear "fifty" less surely, and make the spotter's encoder."""
