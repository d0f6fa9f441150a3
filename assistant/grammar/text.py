"""Turn a line of text into the words that the grammar matches."""

import re
import unicodedata
from dataclasses import dataclass

from assistant.grammar.book import load_book
from assistant.grammar.numbers import is_number

_TOKEN = re.compile(r"\d+(?:st|nd|rd|th)\b|\d+|[^\W\d_]+(?:'[^\W\d_]+)?|[,.;:!?()\[\]\u2013\u2014\u2026]|\s-+\s|--")
_INITIALS = re.compile(r"\b(?:[a-z]\.){2,}")
_NAMES_A_LETTER = ("side", "division", "sector", "exposure", "branch", "group", "stairwell", "i", "p")


@dataclass(frozen=True)
class Utterance:
    words: tuple[str, ...]
    pauses: frozenset[int] = frozenset()
    """Indexes of the words that follow punctuation."""
    question: bool = False


def tokenise(text: str) -> Utterance:
    """Lower the case, spell out short forms such as E61, and note the punctuation."""
    book = load_book()
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", text.lower().replace("\u2019", "'")) if not unicodedata.combining(c)
    )
    plain = _INITIALS.sub(lambda found: found[0].replace(".", ""), plain)
    plain = re.sub(r"(?<=\d)/(?=\d)", " of ", plain).replace("&", " and ").replace("+", " plus ")
    plain = re.sub(r"(?<=\s)-(?=\d)", "minus ", plain)
    plain = re.sub(r"(?<=\d)'s\b", "", re.sub(r"\bno\. ?(?=\d)", "number ", plain))
    words: list[str] = []
    pauses = set()
    for found in _TOKEN.finditer(plain):
        token = found[0]
        if not token[0].isalnum():
            if not (token == "." and found.start() and words and _is_short_form(plain, found.start())):
                pauses.add(len(words))
            continue
        if token in book.words["hesitations"]:
            pauses |= {len(words)} if words and is_number(words[-1]) else set()
            continue
        before_number = re.match(r"-?\d" if token == "a" else r"\.?[- ]?\d", plain[found.end() :])
        if before_number and token in book.abbreviations and not (words and words[-1] in _NAMES_A_LETTER):
            token = book.abbreviations[token]
        token = token[:-2] if token.endswith("'s") and is_number(token[:-2]) else token
        words += book.spellings.get(token, token).split()
    return Utterance(tuple(words), frozenset(pauses), question="?" in plain)


def _is_short_form(text: str, dot: int) -> bool:
    word = re.search(r"[a-z]+$", text[:dot])
    return bool(word and word[0] in load_book().abbreviations)
