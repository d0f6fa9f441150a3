"""Alarms, and talk that is none, under sirens, saws and other voices, from speakers who were never trained on."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from assistant.audio.sound import RATE, Samples
from assistant.grammar.lexicon import grammar_for
from assistant.messages import kinds as m
from assistant.understanding.typed import interpret_typed
from script.corpora import corpus, held_out, real, sentences
from script.corpora.channels import any_channel, as_anyone, keyed_over, masking, revoiced, talking_over, through_mp3
from script.corpora.held_out import BY_NUMBER, Clip
from script.corpora.speakers import KOKORO
from script.corpora.talk import as_spoken

_CALLS, _NEAR_MISSES, _IN_OWN_WORDS, _REAL_SENTENCES, _LONGEST = 24, 12, 36, 400, 6 * RATE
_OTHER_ALARMS = ("evacuate", "emergency_traffic", "possible_mayday", "hazard", "defensive", "withdraw", "under_control")


class Masked(NamedTuple):
    clip: Clip
    sound: Samples
    under: str


def is_alarm(clip: Clip) -> bool:
    return any(isinstance(said, m.Alarm) for said in interpret_typed(clip.text, grammar_for(clip.roster)))


def _said(folder: Path, split: real.Split, texts: list[str]) -> list[Clip]:
    voices = [f"kokoro:{voice}" for voice in KOKORO[split]]
    return [
        Clip(
            text,
            BY_NUMBER,
            held_out.spoken(folder / split, voices[at % len(voices)], text, 1 + at % 7 / 20),
        )
        for at, text in enumerate(texts)
    ]


def _pools(folder: Path, split: real.Split) -> tuple[list[Clip], list[Clip], list[Clip]]:
    """Calls of "mayday", other alarms, and talk."""
    rng = random.Random(split)
    calls = _said(folder, split, [corpus.mayday(rng, most_words=3) for _ in range(_CALLS)])
    misses = [corpus.mayday(rng, rng.choice(corpus.NEAR_MAYDAYS), 3) for _ in range(_NEAR_MISSES)]
    alarms = [corpus.mayday(rng, words, 3) for words in ("firefighter down", "evacuate", "emergency traffic") * 4]
    alarms += [f"{sentences.call_sign(rng)}, {sentences.phrase(tag, rng)}" for tag in _OTHER_ALARMS * 3]
    short = [
        Clip(text, roster, np.zeros(0, np.float32))
        for text, roster in held_out.last_lines(split)
        if len(text.split()) <= 14
    ]
    alarms += [as_spoken(clip.text, rng) for clip in rng.sample(list(filter(is_alarm, short)), _IN_OWN_WORDS)]
    rest = [*_said(folder, split, alarms), *_said(folder, split, misses) * 4]
    rest += [*held_out.synthetic(folder, split), *held_out.sentences(split, _REAL_SENTENCES)]
    rest = [clip for clip in rest if len(clip.speech) <= _LONGEST]
    return calls, list(filter(is_alarm, rest)), [clip for clip in rest if not is_alarm(clip)]


def masked_clips(folder: Path, split: real.Split, count: int) -> Iterator[Masked]:
    """A sixth call "mayday", and a sixth give any alarm. All are treated alike, so only the words tell them apart."""
    choose, rng = random.Random(split), np.random.default_rng(len(split))
    calls, alarms, talk = _pools(folder, split)
    for index in range(count):
        clip, other = choose.choice((calls, alarms, *[talk] * 4)[index % 6]), choose.choice(talk).speech
        under = choose.choice(["another voice", "a longer transmission", "any masking", "nothing"])
        speech = as_anyone(revoiced(clip.speech, rng) if choose.random() < 0.5 else clip.speech, rng)
        if under == "another voice":
            sound = any_channel(speech, rng, talking_over(len(speech), rng, other), split, over_mask_db=(-6, 0))
        elif under == "a longer transmission":
            sound = keyed_over(speech, other, rng, rng.uniform(-6, 0), split)[0]
        else:
            mask = None if under == "nothing" else masking(len(speech), rng, other, split)
            sound = any_channel(speech, rng, mask, split)
        yield Masked(clip, through_mp3(sound, rng) if choose.random() < 0.2 else sound, under)
