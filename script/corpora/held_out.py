"""Speech for fitting and checking the confidence, in voices and wordings that the adapter never heard.

`tune` is for fitting and `report` for checking. They share no speaker, sentence or roster.
"""

import csv
import random
import tomllib
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import soundfile

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples
from assistant.roster.model import Roster, Unit
from assistant.words.numbers import say_digits
from script.corpora import real, wordings
from script.corpora.speakers import KOKORO, speak
from script.corpora.talk import ROOT, as_spoken

_TALK = {"tune": (6, 7, 8), "report": (9, 11)}
_SIZES = {"tune": 120, "report": 60}
NUMBERS = (*range(1, 10), 12, 21, 35, 47, 53, 59, 61, 68, 74, 80, 86, 95)
BY_NUMBER = Roster(Unit(unit=f"Engine {number}", crew=4) for number in NUMBERS)


class Clip(NamedTuple):
    text: str
    roster: Roster
    speech: Samples


def roster_of(table: str) -> Roster:
    rows = csv.DictReader(table.strip().splitlines())
    return Roster(Unit.model_validate({key: value for key, value in row.items() if value}) for row in rows)


def spoken(folder: Path, voice: str, text: str, speed: float) -> Samples:
    """Kept in the folder, since the natural voices are slow."""
    name = sha256(f"{voice} {speed} {text}".encode()).hexdigest()[:16]
    if not (path := folder / f"{name}.flac").exists():
        folder.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, real.levelled(speak(voice, f"{text}.", speed)).clip(-1, 1), RATE)
    return read_samples(path)


def last_lines(split: real.Split) -> Iterator[tuple[str, Roster]]:
    """What each exchange of natural talk ends with."""
    for number in _TALK[split]:
        book = tomllib.loads((ROOT / f"tests/understanding/talk/set{number}.toml").read_text())
        roster = roster_of(book["roster"])
        yield from ((case["traffic"].strip().splitlines()[-1][6:], roster) for case in book["case"])


def _lines(split: real.Split) -> Iterator[tuple[str, Roster]]:
    rng, size = random.Random(split), _SIZES[split]
    roster = Roster(Unit(unit=name, crew=4) for name in wordings.ROSTERS[split].split(","))
    yield from ((as_spoken(label["say"], rng), roster) for label in wordings.lines(split, size))
    short = [(text, roster) for text, roster in last_lines(split) if len(text.split()) <= 18]
    yield from ((as_spoken(text, rng), roster) for text, roster in rng.sample(short, size))


def synthetic(folder: Path, split: real.Split) -> Iterator[Clip]:
    voices = KOKORO[split]
    for index, (text, roster) in enumerate(_lines(split)):
        voice, speed = f"kokoro:{voices[(index + index // 20) % len(voices)]}", 1 + index % 7 / 20
        yield Clip(text, roster, spoken(folder / split, voice, text, speed))


def call_signs(split: real.Split, count: int, strangers: float = 0) -> Iterator[Clip]:
    """Real people's digits as a bare call sign. A share of them may be numbers that no unit has."""
    rng = random.Random(split)
    for _ in range(count):
        text = say_digits(rng.randrange(10, 100) if rng.random() < strangers else rng.choice(NUMBERS))
        yield Clip(text, BY_NUMBER, real.say_words(text.split(), split, rng))


def frightened() -> Iterator[Clip]:
    for recording in real.frightened():
        yield Clip(recording.text, BY_NUMBER, real.spoken_part(read_samples(recording.path)))


def sentences(split: real.Split, count: int) -> Iterator[Clip]:
    for recording in random.Random(split).sample(real.sentences(split), count):
        yield Clip(recording.text, BY_NUMBER, real.spoken_part(read_samples(recording.path)))
