"""Fit the drills' reader of a commander's words to the lines in commanders/: python -m script.training.acts"""

import gzip
import json
import random
from pathlib import Path

from assistant.drill.acts import WEIGHTS, Act, evidence
from assistant.grammar.lexicon import grammar_for
from assistant.readers.lines import read_lines
from assistant.readers.training import fit, ordinary_words
from assistant.roster.model import Roster
from assistant.understanding.names import units_named
from assistant.words.text import tokenise

_LEAST_WEIGHT = 0.04


def main() -> None:
    lines = read_lines(sorted(Path(__file__).with_name("commanders").glob("*.txt")), (*Act, "other"))
    single = [(text, {label}) for label, texts in lines.items() for text in texts]
    # One transmission often gives two orders.
    rng = random.Random(1)
    pairs = (rng.sample(single, 2) for _ in single[::2])
    labelled = single + [(f"{first}. {second}", its | theirs) for (first, its), (second, theirs) in pairs]
    ordinary, grammar = ordinary_words([tokenise(text) for text, _ in single]), grammar_for(Roster())
    seen = [evidence(text, len(units_named(text, grammar)), ordinary) for text, _ in labelled]
    weights = {act: fit(seen, [act in labels for _, labels in labelled], _LEAST_WEIGHT) for act in Act}
    stored = json.dumps({"ordinary": sorted(ordinary), "weights": weights}, sort_keys=True)
    WEIGHTS.write_bytes(gzip.compress(stored.encode(), mtime=0))


if __name__ == "__main__":
    main()
