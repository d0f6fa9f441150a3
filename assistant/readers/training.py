"""Fit the readers by logistic regression. Nothing here is random, so the same lines give the same weights."""

from collections import Counter
from collections.abc import Sequence
from itertools import cycle

import numpy as np

from assistant.readers.features import bare, features
from assistant.readers.lines import Lines
from assistant.readers.reader import BIAS, Readers
from assistant.words.text import Utterance, tokenise

_PENALTY, _STEPS, _LEAST_WEIGHT = 0.5, 300, 0.01
_OWN_LINE_WEIGHT = 32
"""A department adds a line because it was read wrongly, so it must be able to outweigh the built-in ones."""
Words = tuple[str, ...]


def train(built_in: Lines, own: Lines | None = None) -> Readers:
    spoken = {
        label: list(map(tokenise, texts + (own or {}).get(label, []) * _OWN_LINE_WEIGHT))
        for label, texts in built_in.items()
    }
    ordinary = ordinary_words([line for lines in spoken.values() for line in lines])
    trouble, routine, qualified, harmless = (
        [line.words for line in spoken[label]] for label in ("trouble", "routine", "qualified", "harmless")
    )
    # Bad news is often one clause among routine ones, so some lines are also learnt with a remark beside them.
    return Readers(
        ordinary,
        _fit(trouble + _beside(trouble, harmless), routine + harmless + _beside(routine, harmless), ordinary),
        _fit(qualified + _beside(qualified, harmless), harmless + _beside(harmless, harmless[::-1]), ordinary),
    )


def _beside(lines: list[Words], remarks: list[Words]) -> list[Words]:
    pairs = zip(lines[::2], cycle(remarks))
    return [line + remark if index % 2 else remark + line for index, (line, remark) in enumerate(pairs)]


def ordinary_words(lines: Sequence[Utterance]) -> frozenset[str]:
    """Those used twice or more, other than names: words that punctuated lines mostly write with a capital."""
    uses, cased = Counter[str](), Counter[str]()
    for line in lines:
        for at, word in enumerate(map(bare, line.words)):
            uses[word] += 1
            if line.pauses and at and at not in line.stops:
                cased[word] += 1 if at in line.capitals else -1
    return frozenset(word for word, times in uses.items() if times > 1 and (cased[word] <= 0 or times > 20))


def _fit(yes: list[Words], no: list[Words], ordinary: frozenset[str]) -> dict[str, float]:
    seen = [[BIAS, *features(words, ordinary)] for words in (*yes, *no)]
    return fit(seen, [True] * len(yes) + [False] * len(no), _LEAST_WEIGHT)


def fit(seen: list[list[str]], answers: list[bool], least_weight: float) -> dict[str, float]:
    """A weight for each feature that the lines in `seen` have."""
    names = sorted(name for name, times in Counter(name for line in seen for name in line).items() if times > 1)
    column_of = {name: column for column, name in enumerate(names)}
    cells = [[column_of[name] for name in line if name in column_of] for line in seen]
    sizes, columns = np.array(list(map(len, cells))), np.concatenate(cells)
    starts = np.cumsum(sizes) - sizes
    wanted = np.array(answers)
    # Each step is scaled by a bound on that weight's curvature, so it cannot overshoot.
    curvature = np.bincount(columns, np.repeat(sizes, sizes)) / 4 + _PENALTY
    weights = ahead = np.zeros(len(names))
    for step in range(_STEPS):
        errors = 0.5 + 0.5 * np.tanh(np.add.reduceat(ahead.take(columns), starts) / 2) - wanted
        moved = ahead - (np.bincount(columns, np.repeat(errors, sizes)) + _PENALTY * ahead) / curvature
        weights, ahead = moved, moved + step / (step + 3) * (moved - weights)
    kept = zip(names, weights.round(3).tolist(), strict=True)
    return {name: weight for name, weight in kept if abs(weight) >= least_weight or name == BIAS}
