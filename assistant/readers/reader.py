"""Two small learned readers: is anyone in trouble, and does a remark qualify a report? Neither can clear a crew."""

import gzip
import json
import math
import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from assistant.bundled import bundled
from assistant.errors import InputError
from assistant.readers.features import bare, features
from assistant.textfile import read_bytes

LOCAL_READERS = "RADIOPAR_READERS"
"""Environment variable naming the file that `radiopar learn` wrote for a department."""
VERSION = 1
BIAS = ""
"""The feature that every line has."""
_MOST_WEIGHED = 4


@dataclass(frozen=True)
class Opinion:
    chance: float
    weighed: tuple[int, ...]
    """Indexes of the words that raised it most, in order of weight."""


@dataclass(frozen=True)
class Readers:
    ordinary: frozenset[str]
    """The words that crews often use, without apostrophes. Names are not among them."""
    trouble: dict[str, float]
    qualified: dict[str, float]

    def knows(self, word: str) -> bool:
        return bare(word) in self.ordinary

    def on_trouble(self, words: Sequence[str]) -> Opinion:
        return self._opinion(self.trouble, words)

    def on_remark(self, words: Sequence[str]) -> Opinion:
        return self._opinion(self.qualified, words)

    def _opinion(self, weights: dict[str, float], words: Sequence[str]) -> Opinion:
        total, shares = weights[BIAS], defaultdict[int, float](float)
        for name, indexes in features(words, self.ordinary).items():
            total += (weight := weights.get(name, 0.0))
            for index in indexes:
                shares[index] += weight / len(indexes)
        heaviest = sorted(shares, key=lambda index: -shares[index])[:_MOST_WEIGHED]
        weighed = tuple(index for index in heaviest if shares[index] > shares[heaviest[0]] / 4)
        return Opinion(0.5 + 0.5 * math.tanh(total / 2), weighed)

    def save(self, path: Path) -> None:
        data = {"version": VERSION, "ordinary": sorted(self.ordinary), "trouble": self.trouble}
        text = json.dumps(data | {"qualified": self.qualified}, sort_keys=True)
        path.write_bytes(gzip.compress(text.encode(), mtime=0))


def built_in_folder() -> Path:
    return bundled("grammars") / "trouble"


def load_readers() -> Readers:
    return _load(os.environ.get(LOCAL_READERS, ""))


@cache
def _load(local: str) -> Readers:
    path = Path(local) if local else built_in_folder() / "readers.json.gz"
    try:
        data = json.loads(gzip.decompress(read_bytes(path)))
        if data["version"] > VERSION:
            raise InputError(f"{path}: it is from a newer radiopar. Run `radiopar learn` again with this one.")
        return Readers(frozenset(data["ordinary"]), data["trouble"], data["qualified"])
    except (OSError, EOFError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: not a file that `radiopar learn` wrote. Run that again.") from error
