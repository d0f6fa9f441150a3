"""Spell a transcript in the model's tokens."""

import re
from itertools import pairwise

from assistant.hearing.moonshine.front import writable
from assistant.hearing.moonshine.weights import END
from assistant.words.numbers import is_number


class Speller:
    def __init__(self, pieces: list[str]) -> None:
        self.pieces, self.tokens = pieces, writable(pieces)
        self.columns = {token: column for column, token in enumerate(self.tokens)}
        self._ids = {pieces[token]: token for token in self.tokens}

    def _word(self, word: str) -> list[int]:
        """Byte-pair encoding: the tokens are numbered in the order of their merges."""
        parts, ids = list(" " + word), self._ids
        while pairs := [(ids[a + b], at) for at, (a, b) in enumerate(pairwise(parts)) if a + b in ids]:
            at = min(pairs)[1]
            parts[at : at + 2] = [parts[at] + parts[at + 1]]
        return [ids[part] for part in parts]

    def spell(self, text: str) -> list[tuple[int, str]]:
        """Each token with the word that it is part of. A comma is kept only where it parts two numbers."""
        words, tokens = re.findall(r"[a-z']+|,", text), []
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
            if word != ",":
                tokens += [(token, word) for token in self._word(word)]
            elif is_number(before) and is_number(after):
                tokens.append((self._ids[","], word))
        return [*tokens, (END, "")]
