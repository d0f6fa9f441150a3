"""Beam search of Moonshine's output along the grammar.

A word outside the grammar is not forbidden but costs a fixed price. Forbidding it would bend "not" into
something allowed; at a price, the grammar settles close calls and the parser still sees every word.
"""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from assistant.audio.sound import RATE, Samples
from assistant.grammar.lexicon import Grammar, State
from assistant.hearing.moonshine.network import Decoding, Network
from assistant.hearing.reading import Checkpoint, Reading, carry_on

STRAY_WORD, PRICED_STRAYS = {"base": 1.0, "tiny": 3.0}, 2
"""The price, in nats, of each of the first few words that the grammar does not allow. Tiny needs more help.

Later ones are free. Otherwise ordinary talk would cost so much that any phrase of the grammar would beat it.
"""
EARLY_END = 1.5
"""A path may end only where ending is within this many nats of its likeliest next token.

Short readings always sum to a higher probability, so without this, unclear words at the end would be dropped.
"""
DISTRESS_BONUS = 3.0
"""Keeps a faint distress word in the search. It is taken off again before the readings are ranked."""
DEPTH, WIDTH = 7.5, 8
"""Paths are kept while within DEPTH nats of the best, WIDTH at most."""
CHATTER_STRAYS, CHATTER_WIDTH = 6, 3
"""After this many stray words it is mostly chatter, and a narrow search is enough."""
TOKENS_A_SECOND = 9
ONE_CLEAR_VOICE = -0.1
"""Speech that fits better than this for each word is not searched for a second voice."""
_DISTRESS = frozenset({"mayday", "evacuate"})


class _Path(NamedTuple):
    fit: float
    strays: int
    state: State
    words: tuple[str, ...]
    letters: str
    """The word being spelt."""
    astray: bool = False
    """Whether that word has already been paid for."""
    marks: tuple[float, ...] = ()
    """The fit at the end of each word."""
    price: float = 0.0

    @property
    def score(self) -> float:
        return self.fit - self.price * min(self.strays, PRICED_STRAYS)

    @property
    def priority(self) -> float:
        return self.score + DISTRESS_BONUS * (
            self.letters.startswith(("mayd", "evac")) or not _DISTRESS.isdisjoint(self.words)
        )


def _end_word(path: _Path, grammar: Grammar) -> _Path:
    if not path.letters:
        return path
    state = None if path.astray else path.state.after(path.letters)
    strays = path.strays + (state is None and not path.astray)
    state = state or grammar.start.after(path.letters) or grammar.start
    return _Path(
        path.fit, strays, state, (*path.words, path.letters), "", marks=(*path.marks, path.fit), price=path.price
    )


def _extend(path: _Path, piece: str, fit: float, grammar: Grammar) -> _Path:
    if piece[0] in " ,":
        path = _end_word(path, grammar)
    if piece == ",":
        return path._replace(fit=fit, words=(*path.words[:-1], *(word + "," for word in path.words[-1:])))
    letters = path.letters + piece.lstrip()
    leaves = not path.astray and not path.state.may_start(letters)
    return _Path(
        fit, path.strays + leaves, path.state, path.words, letters, path.astray or leaves, path.marks, path.price
    )


def _loops(words: tuple[str, ...]) -> bool:
    """The model's failure on noise is to repeat itself until it is stopped."""
    return any(len(words) >= 5 * size and words[-size:] * 5 == words[-5 * size :] for size in (1, 2, 3))


def _reading(path: _Path, model: str, mayday: float | None) -> Reading:
    fits = tuple(after - before for before, after in pairwise((0.0, *path.marks)))
    return Reading(" ".join(path.words), path.score, path.fit, fits, model, mayday)


class MoonshineEngine:
    def __init__(self, model: Path | None = None) -> None:
        self._network = Network(model)

    def read(self, samples: Samples, grammar: Grammar, checkpoint: Checkpoint = carry_on) -> list[Reading]:
        network, decoding = self._network, Decoding(self._network, samples)
        beam = [(_Path(0.0, 0, grammar.start, (), "", price=STRAY_WORD[network.size.name]), network.start, 0)]
        finished: list[_Path] = []
        for _ in range(6 + TOKENS_A_SECOND * len(samples) // RATE):
            checkpoint()
            scores, tokens = decoding.step([token for _, token, _ in beam], [parent for _, _, parent in beam])
            top = max(
                [path.score + row[0] for (path, _, _), row in zip(beam, scores, strict=True)]
                + [path.score for path in finished]
            )
            grown = []
            for parent, (path, _, _) in enumerate(beam):
                least = top - DEPTH - 1 - path.priority
                for score, token in zip(scores[parent], tokens[parent], strict=True):
                    if score < least:
                        break
                    if token != network.end:
                        grown.append((_extend(path, network.pieces[token], path.fit + score, grammar), token, parent))
                    elif score > scores[parent][0] - EARLY_END:
                        ended = _end_word(path, grammar)._replace(fit=path.fit + score)
                        finished.append(ended._replace(strays=ended.strays + (not ended.state.complete)))
            beam = self._prune(grown, finished)
            if not beam or _loops(beam[0][0].words):
                break
        # Paths that never ended are given as they stand, with a fit that no verdict will trust.
        finished += [_end_word(path, grammar)._replace(fit=path.fit - DEPTH) for path, _, _ in beam]
        readings = [_reading(path, network.size.name, decoding.mayday) for path in finished]
        readings.sort(key=lambda reading: -reading.score)
        # A model that is sure of hearing no words may still have a drowned call before it.
        if readings and (not readings[0].text or readings[0].fit_per_word < ONE_CLEAR_VOICE):
            checkpoint()
            faint = network.faint_mayday(samples)
            readings = [replace(reading, faint_mayday=faint) for reading in readings]
        return readings

    @staticmethod
    def _prune(grown: list[tuple[_Path, int, int]], finished: list[_Path]) -> list[tuple[_Path, int, int]]:
        if not grown:
            return []
        grown.sort(key=lambda entry: -entry[0].priority)
        floor = max(path.score for path in (*finished, *(entry[0] for entry in grown))) - DEPTH
        width = CHATTER_WIDTH if grown[0][0].strays >= CHATTER_STRAYS else WIDTH
        return [entry for entry in grown[:width] if entry[0].priority >= floor]
