"""Natural talk for training: the readers' lines and the first five sets of exchanges, under new call signs."""

import random
import re
import tomllib
from functools import cache
from pathlib import Path

from assistant.readers.lines import read_lines
from assistant.words.numbers import is_number, say, spoken_forms
from assistant.words.text import tokenise
from script.corpora.sentences import COMMON_TYPES, call_sign

ROOT = Path(__file__).parents[2]
TRAINING_SETS = range(1, 6)
_NUMBER = "|".join(sorted({word for value in range(100) for word in say(value).split()} | {"oh"}, key=len)[::-1])
_CALL_SIGN = re.compile(rf"\b({'|'.join(set(COMMON_TYPES))}) (\d+|({_NUMBER})(?: ({_NUMBER})\b)*)\b", re.IGNORECASE)


@cache
def _lines() -> dict[str, list[str]]:
    lines = read_lines(sorted((ROOT / "grammars/trouble").glob("*.txt")))
    for number in TRAINING_SETS:
        for case in tomllib.loads((ROOT / f"tests/understanding/talk/set{number}.toml").read_text())["case"]:
            lines.setdefault(case["kind"], []).extend(row[6:] for row in case["traffic"].strip().splitlines())
    return {label: list(dict.fromkeys(rows)) for label, rows in lines.items()}


def as_spoken(text: str, rng: random.Random) -> str:
    """Lower case, with numbers in words and a comma at each pause."""
    said, words = tokenise(text), list[str]()
    for at, word in enumerate(said.words):
        if words and (at in said.pauses or (is_number(said.words[at - 1]) and word.isdigit())):
            words[-1] += ","
        forms = spoken_forms(int(word)) if word.isdigit() else [word]
        words.append(forms[0] if rng.random() < 0.8 else rng.choice(forms))
    return " ".join(words)


def natural(rng: random.Random) -> str:
    shares = {"clear": 24, "hold": 12, "round": 3, "alarm": 4, "quiet": 4, "trouble": 22, "routine": 23}
    shares |= {"qualified": 4, "harmless": 4}
    line = rng.choice(_lines()[rng.choices(list(shares), list(shares.values()))[0]])
    return as_spoken(_CALL_SIGN.sub(lambda _: call_sign(rng), line), rng)
