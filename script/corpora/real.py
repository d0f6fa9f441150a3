"""Real speech and noise, split by speaker. RADIOPAR_SOURCES is a folder with a checkout of each repository named here.

docs/credits.md has their owners and terms.
"""

import os
import random
import zlib
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import Samples, rms, silence
from assistant.simulation.radio import trim
from assistant.words.numbers import UNITS

Split = Literal["train", "tune", "report"]
_NOISES = ("002 - Rain", "007 - Helicopter", "008 - Chainsaw", "010 - Fire crackling")


class Recording(NamedTuple):
    path: Path
    speaker: str
    text: str


def source(name: str) -> Path:
    return Path(os.environ["RADIOPAR_SOURCES"], name)


def split_of(speaker: str) -> Split:
    eighth = zlib.crc32(speaker.encode()) % 8
    return "tune" if eighth == 0 else "report" if eighth == 1 else "train"


@cache
def sentences(split: Split) -> list[Recording]:
    """Read by learners of English, half of them children."""
    root, found = source("speechocean762"), []
    for part in ("train", "test"):
        paths = dict(row.split("\t") for row in (root / part / "wav.scp").read_text().splitlines())
        for name, text in (row.split("\t") for row in (root / part / "text").read_text().splitlines()):
            found.append(Recording(root / paths[name], Path(paths[name]).parent.name, text.lower()))
    return [recording for recording in found if split_of(recording.speaker) == split]


@cache
def digit_strings(split: Split) -> list[Recording]:
    return [recording for recording in sentences(split) if set(recording.text.split()) <= set(UNITS)]


def frightened() -> list[Recording]:
    """Actors in strong fear and anger. Only for measuring."""
    texts = {"01": "kids are talking by the door", "02": "dogs are sitting by the door"}
    takes = {path.name: path for path in source("RAVDESS-emotions-speech-audio-only").rglob("03-01-0[56]-02-0?-01-*")}
    return [Recording(takes[name], name[18:20], texts[name[12:14]]) for name in sorted(takes)]


def untranscribed() -> list[Path]:
    """Native speakers. Their speakers are not named, so all of it is for training."""
    rhymes = sorted(source("intelligibility").rglob("*_orig.wav"))[::4]
    return [*sorted(source("speech-to-intent-benchmark/data/speech/clean").glob("*.wav")), *rhymes]


@cache
def single_words(split: Split) -> dict[str, list[Recording]]:
    """By speaker. The report split is the speakers of a set that is only for measuring, wherever else they appear."""
    measured = [
        Recording(path, path.name.split("_")[1], path.name.split("_")[0])
        for path in sorted(source("PICO-tinyML-benchmark").rglob("_unknown_/*.wav"))
    ]
    others = [
        Recording(path, path.name.split("_")[0], path.parent.name)
        for name in ("isolated-speech-commands", "speech-commands-recognition")
        for path in sorted(source(name).rglob("*_nohash_*.wav"))
    ]
    others += [
        Recording(path, path.name.split("_")[1], UNITS[int(path.name[0])])
        for path in sorted(source("free-spoken-digit-dataset/recordings").glob("*.wav"))
    ]
    held_out = {recording.speaker for recording in measured}
    speakers = defaultdict(list)
    for recording in measured if split == "report" else others:
        tunes = split_of(recording.speaker) == "tune"
        if split == "report" or (recording.speaker not in held_out and tunes == (split == "tune")):
            speakers[recording.speaker].append(recording)
    return dict(speakers)


@cache
def _takes(split: Split, word: str) -> dict[str, list[Recording]]:
    speakers = {name: [take for take in takes if take.text == word] for name, takes in single_words(split).items()}
    return {name: takes for name, takes in speakers.items() if takes}


def levelled(speech: Samples) -> Samples:
    speech = trim(speech)
    return speech / np.float32(20 * rms(speech) + 1e-9)


def say_words(words: list[str], split: Split, rng: random.Random) -> Samples:
    """In one person's voice, as far as they recorded these words."""
    speaker, pieces = "", []
    for word in words:
        takes = _takes(split, word)
        speaker = speaker if speaker in takes else rng.choice(sorted(takes))
        pieces += [spoken_part(read_samples(rng.choice(takes[speaker]).path)), silence(rng.uniform(0, 0.12))]
    return np.concatenate(pieces)


def spoken_part(take: Samples) -> Samples:
    """These takes have room noise around the word, which `trim` would keep."""
    power = np.convolve(np.square(take), np.ones(400), "same")
    loud = np.flatnonzero(power >= 0.004 * power.max())
    return levelled(take[max(0, loud[0] - 640) : loud[-1] + 640])


@cache
def noises(split: Split) -> list[Samples]:
    """ESC-10's first three folds are for training."""
    folds = {"train": "123", "tune": "4", "report": "5"}[split]
    paths = (path for name in _NOISES for path in sorted(source(f"ESC-10/{name}").glob(f"[{folds}]-*.ogg")))
    return [noise for noise in map(trim, map(read_samples, paths)) if len(noise) > 32000]
