"""Turn a line of text into the words that the grammar matches."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from assistant.words.files import WordLists, word_lists
from assistant.words.numbers import is_number

_TOKEN = re.compile(r"\d+(?:st|nd|rd|th)\b|\d+|[^\W\d_]+(?:'[^\W\d_]+)?|[,.;:!?()\[\]\u2013\u2014\u2026]|\s-+\s|--")
_INITIALS = re.compile(r"\b(?:[a-z]\.){2,}")
_MOST_QUOTED = 14
MOST_CHARACTERS = 1000
"""In one typed transmission."""
LETTERS = {"a": "alpha", "b": "bravo", "c": "charlie", "d": "delta", "e": "echo", "f": "foxtrot"}
_NAMES_A_LETTER = ("side", "division", "sector", "exposure", "branch", "group", "stairwell", "i", "p")


@dataclass(frozen=True)
class Utterance:
    words: tuple[str, ...]
    pauses: frozenset[int] = frozenset()
    """Indexes of the words that follow punctuation."""
    questions: frozenset[int] = frozenset()
    """Those of the pauses that are question marks."""
    stops: frozenset[int] = frozenset()
    """Those that end a sentence."""
    capitals: frozenset[int] = frozenset()
    """Indexes of the words typed like a name, other than at the start of a sentence."""


def tokenise(text: str) -> Utterance:
    """Lower the case, spell out short forms such as E61, and note the punctuation."""
    return _tokenise(text, word_lists())


@lru_cache(1024)
def _tokenise(text: str, book: WordLists) -> Utterance:
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", text.lower().replace("\u2019", "'")) if not unicodedata.combining(c)
    )
    plain = _INITIALS.sub(lambda found: found[0].replace(".", ""), plain)
    plain = re.sub(r"(?<=\d)/(?=\d)", " of ", plain).replace("&", " and ").replace("+", " plus ")
    plain = re.sub(r"(?<=\d)[a-f]\b", lambda found: f" {LETTERS[found[0]]}", plain)
    plain = re.sub(r"(?<=\d),(?=\d{3}\b)", "", plain).replace("%", " percent ")
    plain = re.sub(r"(?<=\s)-(?=\d)", "minus ", plain)
    plain = re.sub(r"^((?:command,? )?[a-z]+ \d+)'?s (?=par(?: on| with| of| at|[,.]|$))", r"\1 is ", plain)
    plain = re.sub(r"(?<=\d)'?s (?=(?:out|outside|inside|off)\b)", " is ", plain)
    plain = re.sub(r"(?<=\d)'?s\b", "", re.sub(r"\bno\. ?(?=\d)", "number ", plain))
    plain = re.sub(r"\b(un|on|an)[ -](?=accounted\b)", "un", plain)  # as recognisers and typists part it
    words: list[str] = []
    pauses, questions, stops, capitals = set(), set(), {0}, set()
    titled = {word.lower() for word in re.findall(r"\b[A-Z][a-z]+", text)} - set(re.findall(r"\b[a-z]+", text))
    for found in _TOKEN.finditer(plain):
        token = found[0]
        if not token[0].isalnum():
            if not (token == "." and found.start() and words and _is_short_form(plain, found.start())):
                pauses.add(len(words))
                questions |= {len(words)} if token == "?" else set()
                stops |= {len(words)} if token in ".!?;" else set()
            continue
        if token in book.words["hesitations"]:
            pauses |= {len(words)} if words and is_number(words[-1]) else set()
            continue
        before_number = re.match(r"-?\d" if token == "a" else r"\.?[- ]?\d", plain[found.end() :])
        if before_number and token in book.abbreviations and not (words and words[-1] in _NAMES_A_LETTER):
            token = book.abbreviations[token]
        token = token[:-2] if token.endswith("'s") and is_number(token[:-2]) else token
        capitals |= {len(words)} if token.partition("'")[0] in titled else set()
        words += book.spellings.get(token, token).split()
    return Utterance(tuple(words), *map(frozenset, (pauses, questions, stops - {0}, capitals - stops)))


def _is_short_form(text: str, dot: int) -> bool:
    word = re.search(r"[a-z']+$", text[:dot])
    return bool(word and word[0] in word_lists().abbreviations)


def quote_around(words: tuple[str, ...], centre: int, earliest: int = 0) -> str:
    """As many words as are worth saying aloud. They start no sooner than `earliest`, unless `centre` does."""
    first = max(centre - _MOST_QUOTED // 2, min(centre, earliest), 0)
    return " ".join(words[first : first + _MOST_QUOTED])
