"""Maydays, and talk that is none, under alarms, saws and other voices, from speakers who were never trained on."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from assistant.audio.sound import RATE, Samples
from script.corpora import corpus, held_out, real
from script.corpora.channels import any_channel, as_anyone, masking, revoiced, talking_over, through_mp3
from script.corpora.speakers import KOKORO

_CALLS, _REAL_SENTENCES, _LONGEST = 24, 200, 5 * RATE


class Masked(NamedTuple):
    sound: Samples
    mayday: bool
    under: str


def _calls(folder: Path, split: real.Split) -> Iterator[Samples]:
    rng, voices = random.Random(split), KOKORO[split]
    for index in range(_CALLS):
        text, voice = corpus.mayday(rng, most_words=3), f"kokoro:{voices[index % len(voices)]}"
        yield held_out.spoken(folder / split, f"mayday{index}", voice, text, 1 + index % 7 / 20)


def masked_clips(folder: Path, split: real.Split, count: int) -> Iterator[Masked]:
    """One in four is a mayday. Both kinds are treated alike, so only the word tells them apart."""
    choose, calls = random.Random(split), list(_calls(folder, split))
    clips = [*held_out.synthetic(folder, split), *held_out.sentences(split, _REAL_SENTENCES)]
    talk, rng = [clip.speech for clip in clips if "mayday" not in clip.text], np.random.default_rng(len(split))
    for index in range(count):
        mayday, under = index % 4 == 0, choose.choice(["another voice", "any masking", "nothing"])
        speech, other = choose.choice(calls if mayday else talk)[:_LONGEST], choose.choice(talk)
        speech = as_anyone(revoiced(speech, rng) if choose.random() < 0.5 else speech, rng)
        if under == "another voice":
            sound = any_channel(speech, rng, talking_over(len(speech), rng, other), split, over_mask_db=(-6, 0))
        else:
            mask = None if under == "nothing" else masking(len(speech), rng, other, split)
            sound = any_channel(speech, rng, mask, split)
        yield Masked(through_mp3(sound, rng) if choose.random() < 0.2 else sound, mayday, under)
