"""Call signs: how they are written out, and when two are the same."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from assistant.words.numbers import SCALES, VALUES, value_of
from assistant.words.text import LETTERS, tokenise

CHIEF_TYPES = frozenset({"battalion", "chief", "car", "deputy", "district"})
Key = tuple[str, ...]


def key_of(words: Sequence[str]) -> Key:
    """The same for every way of saying a call sign: "engine six one" and "engine 61" agree."""
    spoken = [
        word for before, word in zip(["", *words], words, strict=False) if not (word == "and" and before in SCALES)
    ]
    key: list[str] = []
    for numeric, run in groupby(spoken, lambda word: word.isdigit() or word in VALUES or word in SCALES):
        group = list(run)
        key += [str(value_of(group))] if numeric else group
    return tuple(key)


def words_of(name: str) -> list[str]:
    words = list(tokenise(name).words)
    if len(words) > 1 and words[-2].isdigit():
        words[-1] = LETTERS.get(words[-1], words[-1])
    return words


def spell_out(name: str) -> str:
    """`E61` and `ENGINE sixty-one` become `Engine 61`. Capitals as in `RIT 1` or `McLean` are kept."""
    words = words_of(name)
    if sum(word.isdigit() for word in words) < 2:
        words = list(key_of(words))
    typed = {" ".join(tokenise(word).words): word for word in re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", name)}

    def cased(word: str) -> str:
        original = typed.get(word, word)
        acronym = original.isupper() and len(word) <= 3 and word not in ("car", "air", "aid", "new", "van")
        return original if acronym or not (original.islower() or original.isupper()) else original.capitalize()

    return re.sub(r"(?<=\d) (?=\d)", "-", " ".join(map(cased, words)))


@dataclass(frozen=True)
class CallSign:
    town: Key
    type: Key
    number: int | None
    part: str | None

    @classmethod
    def of(cls, name: str) -> "CallSign":
        key = list(key_of(words_of(name)))
        part = key.pop() if len(key) > 2 and key[-1] in LETTERS.values() and key[-2].isdigit() else None
        if not key or not key[-1].isdigit():
            return cls((), tuple(key), None, None)
        return cls(tuple(key[:-2]), tuple(key[-2:-1]), int(key[-1]), part)


def parent_of(name: str) -> str | None:
    """`Engine 1` for the split crew `Engine 1 Alpha`."""
    return name.rsplit(" ", 1)[0] if CallSign.of(name).part else None


@lru_cache(4096)
def sound_alike(first: str, second: str) -> bool:
    """15 and 50, in any position of the number, are the pair that radios blur."""

    def blurred(name: str) -> Key:
        return tuple(
            re.sub(r"1([3-9])$", r"\g<1>0", re.sub(r"^1([3-9])(?=\d\d$)", r"\g<1>0", word))
            for word in key_of(words_of(name))
        )

    return blurred(first) == blurred(second)
