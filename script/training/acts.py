"""Fit the drills' reader of a commander's words to the lines in commanders/: python -m script.training.acts"""

import gzip
import json
import random
from collections import defaultdict
from pathlib import Path

from assistant.drill.acts import WEIGHTS, Act, evidence
from assistant.grammar.lexicon import grammar_for
from assistant.readers.lines import read_lines
from assistant.readers.training import fit, ordinary_words
from assistant.roster.model import Roster
from assistant.understanding.names import units_named
from assistant.words.text import tokenise

_LEAST_WEIGHT = 0.04
_FITS = 6
"""One fit depends much on which lines happened to be joined, so several are averaged."""
Labelled = list[tuple[str, set[str]]]


def _joined(single: Labelled, rng: random.Random) -> Labelled:
    """One transmission often gives two orders."""
    pairs = (rng.sample(single, 2) for _ in single[::2])
    return [(f"{first}. {second}", its | theirs) for (first, its), (second, theirs) in pairs]


def main() -> None:
    lines = read_lines(sorted(Path(__file__).with_name("commanders").glob("*.txt")), (*Act, "other"))
    single = [(text, {label}) for label, texts in lines.items() for text in texts]
    ordinary, grammar = ordinary_words([tokenise(text) for text, _ in single]), grammar_for(Roster())
    sums = {act: defaultdict[str, float](float) for act in Act}
    for seed in range(_FITS):
        labelled = single + _joined(single, random.Random(seed))
        seen = [evidence(text, len(units_named(text, grammar)), ordinary) for text, _ in labelled]
        for act, total in sums.items():
            for name, weight in fit(seen, [act in labels for _, labels in labelled], 0).items():
                total[name] += weight / _FITS
    weights = {
        act: {name: round(weight, 2) for name, weight in total.items() if abs(weight) >= _LEAST_WEIGHT}
        for act, total in sums.items()
    }
    stored = json.dumps({"ordinary": sorted(ordinary), "weights": weights}, sort_keys=True)
    WEIGHTS.write_bytes(gzip.compress(stored.encode(), mtime=0))


if __name__ == "__main__":
    main()
