"""Clean clips to train on. Each is made from its number alone, so an interrupted run can go on."""

import random
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile

from assistant.audio.sound import RATE, Samples, silence
from assistant.words.numbers import UNITS, is_number
from script.corpora import real, sentences, talk
from script.corpora.speakers import KOKORO, speak

MOST_WORDS = 22
_WITH_NUMBERS = (
    "# #", "#", "# # #", "# # # #", "<type> # #", "<type> #", "<type> # # #", "command from <type> # #",
    "<type> # #, par #", "<type> #, we have a par of #", "<type> # # has par with #", "go for # #",
    "all # accounted for", "<type> # #, division #, par #", "<type> # #, we are missing #",
)  # fmt: skip
_SCARCE_DIGITS = "two three four six seven nine".split()
_OTHER_WORDS = "down go left right up down go left right up no yes off on stop house dog bed happy".split()
NEAR_MAYDAYS = (
    "monday", "today", "maybe", "made it", "eighty eight", "eight eight", "okay", "main street", "lady", "all day",
    "may i", "they say", "medic", "ready", "a j", "k a", "negative", "make way", "may eighth", "baby", "hey", "radio",
    "relay", "delay", "stairway", "ninety eight", "they may", "maple", "command", "engine eight", "anyway", "sunday",
)  # fmt: skip
_NEAR_DOWNS = (
    "firefighter", "firefighters", "firefighter out", "firefighter brown", "four firefighters", "firefighter and",
    "fire's knocked down", "wires down", "fire attack", "ladder down", "five five nine", "fire in town", "shut it down",
    "firefighter accounted for", "fire department", "driver side", "power line down", "five four down", "right around",
)  # fmt: skip


def _voice(family: str, rng: random.Random) -> str:
    if family == "fast":
        family = rng.choices(["embedded", "flite", "espeak"], [58, 36, 6])[0]
    voices = {
        "embedded": f"train{rng.random()}",
        "flite": rng.choice(["rms", "rms", "awb", "awb", "slt", "kal16"]),
        "espeak": rng.choice(["en-us", "en-gb", "en-gb-scotland"]) + rng.choice(["", "+m3", "+f2", "+klatt"]),
        "piper": "joe",
        "kokoro": "+".join(rng.choices(KOKORO["train"], k=rng.choice([1, 2]))),
    }
    return f"{family}:{voices[family]}"


def mayday(rng: random.Random, word: str = "mayday", most_words: int = 12, most_times: int = 3) -> str:
    call = rng.choice([", ", " "]).join([word] * min(most_times, rng.choice([1, 2, 3, 3])))
    rest = " ".join(talk.natural(rng).split()[: rng.randint(0, most_words)]).rstrip(",")
    return ", ".join(filter(None, [call, rest] if rng.random() < 0.7 else [sentences.call_sign(rng), call, rest]))


_SPECIAL_TEXTS: dict[str, Callable[[random.Random], str]] = {
    "teens": sentences.teen_or_ty,
    "maydays": lambda rng: mayday(rng, most_words=3),
    "misses": lambda rng: mayday(rng, rng.choice(NEAR_MAYDAYS), 3),
    "downs": lambda rng: mayday(rng, "firefighter down", 3, most_times=2),
    "ups": lambda rng: mayday(rng, rng.choice(_NEAR_DOWNS), 3, most_times=2),
}


def _text(family: str, rng: random.Random) -> tuple[str, str]:
    makers: dict[str, tuple[int, Callable[[], str]]] = {
        "talk": (46, lambda: talk.natural(rng)),
        "grammar": (26, lambda: sentences.sentence(rng, broad=rng.random() < 0.2)),
        "prose": (16 if family == "fast" else 5, lambda: rng.choice(sentences.prose())),
        "short": (6, lambda: sentences.few_words(rng)),
        "mayday": (5, lambda: mayday(rng)),
    }
    while True:
        kind = rng.choices(list(makers), [share for share, _ in makers.values()])[0]
        if re.fullmatch(r"[a-z', ]+", text := makers[kind][1]()) and len(text.split()) <= MOST_WORDS:
            return kind, text


def _say(voice: str, text: str, rng: random.Random) -> Samples:
    written = re.sub(r"\b[b-z]\b(?!')(?<!'.)", lambda letter: letter[0].upper(), text) + rng.choice("....!?")
    return real.levelled(speak(voice, written, rng.uniform(0.92, 1.35)))


def _with_real_numbers(rng: random.Random) -> tuple[str, Samples]:
    """Real people's digits, alone or set into a synthetic sentence."""
    frame = rng.choices(_WITH_NUMBERS, [8, 4, 5, 1] + [1] * 11)[0].replace("<type>", rng.choice(sentences.COMMON_TYPES))
    text = re.sub("#", lambda _: rng.choice(UNITS), frame)
    voice, pieces = _voice("fast", rng), []
    for run in filter(str.strip, re.split(rf"((?:\b(?:{'|'.join(UNITS)})\b ?)+),?", text)):
        words = run.split()
        pieces += [real.say_words(words, "train", rng) if is_number(words[0]) else _say(voice, run, rng), silence(0.05)]
    return text, np.concatenate(pieces)


def _real_words(rng: random.Random) -> tuple[str, Samples]:
    """Few people recorded some of the digits. Unless those come oftener, a new voice is taken to say the others."""
    words = [
        rng.choice(_OTHER_WORDS) if rng.random() < 0.2 else rng.choice([*UNITS, *_SCARCE_DIGITS])
        for _ in range(rng.choice([1, 1, 2, 2, 3]))
    ]
    return " ".join(words), real.say_words(words, "train", rng)


def make_clip(family: str, index: int) -> tuple[str, str, Samples]:
    """Its kind, its words and its sound."""
    rng = random.Random(f"{family}{index}")
    if family == "numbers" and rng.random() < 0.12:
        takes = real.single_words("train")
        word = rng.choice(takes[rng.choice(sorted(takes))]).text
        return "numbers", word, real.say_words([word], "train", rng)
    if family == "numbers":
        return "numbers", *_with_real_numbers(rng)
    if family == "words":
        return "words", *_real_words(rng)
    voices, _, special = family.partition("-")
    kind, text = (special, _SPECIAL_TEXTS[special](rng)) if special else _text(family, rng)
    return kind, text, _say(_voice(voices, rng), text, rng)


def stored_clip(folder: Path, family: str, index: int) -> tuple[str, Samples]:
    """Its words and its sound, made the first time that they are asked for."""
    label = folder / family / f"{index}.txt"
    if not (label.exists() and label.stat().st_size):
        kind, text, speech = make_clip(family, index)
        label.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(label.with_suffix(".flac"), speech.clip(-1, 1), RATE)
        label.write_text(f"{kind}\n{text}")
    return label.read_text().split("\n")[1], soundfile.read(label.with_suffix(".flac"), dtype="float32")[0]
