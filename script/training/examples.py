"""What the adapter is trained on: each clip clean, and through a newly drawn radio."""

import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from assistant.audio.decode import read_samples
from assistant.audio.sound import RATE, Samples, rms
from assistant.hearing.moonshine.front import LEVEL, prepare
from assistant.simulation.noise import NOISES, noise
from script.corpora import real
from script.corpora.channels import (
    any_channel,
    as_anyone,
    hurried,
    keyed_over,
    masking,
    revoiced,
    talking_over,
    through_mp3,
)
from script.corpora.corpus import stored_clip
from script.corpora.talk import as_spoken
from script.training.recipe import Stage

BATCH_SECONDS, BATCHES_AT_ONCE, LONGEST = 36, 20, 8 * RATE
MASKED_MAYDAYS, MASKED_OTHERS = 0.6, 0.06
"""Other talk is masked too, or the spotter would learn that an alarm means a mayday."""
MAYDAY_OVER_VOICE_DB, TALK_OVER_VOICE_DB = (-7.0, 1.0), (0.0, 7.0)
"""Of two voices, the model is to follow the one that calls a mayday, or else the louder."""
BREAKING_IN_DB = (-7.0, 2.0)


class Example(NamedTuple):
    clean: Samples
    heard: Samples
    text: str
    masked: bool
    is_a_call: bool


def _befalls(share: float, rng: random.Random) -> bool:
    return bool(share) and rng.random() < share


def _breaking_in(speech: Samples, voice: Samples, is_a_call: bool, rng: np.random.Generator) -> tuple[Samples, Samples]:
    """What is to be followed, and what is heard. Other talk is as faint as a call, or faintness would mean a call."""
    level = rng.uniform(*BREAKING_IN_DB)
    heard, followed, place = keyed_over(speech, voice, rng, level)
    if is_a_call or level > 0:
        followed[place] = speech * np.float32(rms(followed) / rms(speech))
    return followed, heard


class Examples:
    """`transcribe` is the stock model, which labels the speech that came with no words."""

    def __init__(self, folder: Path, stage: Stage, transcribe: Callable[[Samples], str]) -> None:
        self._folder, self._stage, self._transcribe = folder, stage, transcribe
        self._untranscribed = real.untranscribed()

    def _labelled(self, path: Path) -> tuple[str, Samples]:
        speech, label = real.spoken_part(read_samples(path)), self._folder / "labels" / f"{path.stem}.txt"
        if self._stage.only_spotting:
            return "", speech
        if not label.exists():
            label.parent.mkdir(parents=True, exist_ok=True)
            label.write_text(as_spoken(self._transcribe(speech), random.Random(1)))
        return label.read_text(), speech

    def _clip(self, rng: random.Random, progress: float, shares: dict[str, int]) -> tuple[str, Samples]:
        family = rng.choices(list(shares), list(shares.values()))[0]
        if family in ("sentences", "digits"):
            recording = rng.choice(real.sentences("train") if family == "sentences" else real.digit_strings("train"))
            return recording.text, real.spoken_part(read_samples(recording.path))
        if family == "untranscribed":
            return self._labelled(rng.choice(self._untranscribed))
        if family == "noise":
            made = noise(
                rng.choice(list(NOISES)), rng.randrange(RATE, 4 * RATE), np.random.default_rng(rng.getrandbits(32))
            )
            return "", made.astype(np.float32)
        in_use = int(self._stage.clips[family] * min(1, 0.15 + 1.7 * progress))
        return stored_clip(self._folder, family, rng.randrange(in_use))

    def _speech(
        self, choose: random.Random, rng: np.random.Generator, progress: float, shares: dict[str, int]
    ) -> tuple[str, Samples]:
        text, speech = self._clip(choose, progress, shares)
        if len(speech) > LONGEST:
            return self._speech(choose, rng, progress, shares)
        return text, revoiced(speech, rng) if _befalls(self._stage.revoiced, choose) else speech

    def batches(self, seed: int, progress: float) -> list[list[Example]]:
        """BATCHES_AT_ONCE of them, each of clips of like length."""
        choose, rng = random.Random(seed), np.random.default_rng(seed)
        examples: list[Example] = []
        other_voice = self._speech(choose, rng, progress, self._stage.shares)[1]
        while sum(len(example.heard) for example in examples) < BATCHES_AT_ONCE * BATCH_SECONDS * RATE:
            doubled = _befalls(self._stage.doubled, choose)
            shares = self._stage.doubled_shares if doubled else self._stage.shares
            text, speech = self._speech(choose, rng, progress, shares)
            is_a_call = any(call in text for call in self._stage.calls)
            clean = as_anyone(hurried(speech, rng) if _befalls(self._stage.rough, choose) else speech, rng)
            masked = doubled or choose.random() < (MASKED_MAYDAYS if is_a_call else MASKED_OTHERS)
            if doubled and _befalls(self._stage.apart, choose):
                clean, heard = _breaking_in(clean, other_voice, is_a_call, rng)
            elif doubled:
                level = MAYDAY_OVER_VOICE_DB if is_a_call else TALK_OVER_VOICE_DB
                heard = any_channel(clean, rng, talking_over(len(clean), rng, other_voice), over_mask_db=level)
            else:
                heard = any_channel(clean, rng, masking(len(clean), rng, other_voice) if masked else None)
            heard = through_mp3(heard, rng) if _befalls(self._stage.rough, choose) else heard
            examples.append(Example(clean * np.float32(LEVEL / rms(clean)), prepare(heard), text, masked, is_a_call))
            other_voice = other_voice if is_a_call or len(speech) < RATE else speech
        examples.sort(key=lambda example: len(example.heard))
        filled = np.cumsum([len(example.heard) for example in examples])
        places = (filled - 1) * BATCHES_AT_ONCE // filled[-1]
        order = rng.permutation(BATCHES_AT_ONCE)
        return [[example for example, at in zip(examples, places, strict=True) if at == place] for place in order]
