"""What the learned readers see in a run of words."""

from collections.abc import Container, Sequence
from functools import lru_cache

from assistant.words.files import WordLists, word_lists
from assistant.words.numbers import is_number, value_of

RARE = "<rare>"
"""Stands for a name, or any word that the training lines hardly use."""
Features = dict[str, tuple[int, ...]]
"""Each with the indexes of the words that it comes from."""
_SUBJECTS = ("ourselves", "crew", "public", "gear", "building")
_SENSES = ("harm", "stuck", "leave", "fall", "seek", "air", "negation", "warning", "body", "elsewhere", "guess")
_REACH = 4


def bare(word: str) -> str:
    """Apostrophes come and go with the typist and the recogniser."""
    return word.replace("'", "")


def _stem(word: str) -> str:
    for ending in ("ing", "ed", "es", "s", "e"):
        if word.endswith(ending) and len(word) > len(ending) + 2:
            word = word[: -len(ending)]
            return word[:-1] if word[-1] == word[-2] else word
    return word


@lru_cache(1 << 15)
def _group(word: str, names: tuple[str, ...], book: WordLists) -> str | None:
    lists = book.words
    return next((f"<{name}>" for name in names if word in lists[name] or word.removesuffix("s") in lists[name]), None)


def _tokens(words: Sequence[str], ordinary: Container[str], book: WordLists) -> list[tuple[int, str]]:
    """A call sign is one token, and a number is only small or large."""
    tokens: list[tuple[int, str]] = []
    types = book.words["rigs"]
    for at, word in enumerate(map(bare, words)):
        last = tokens[-1][1] if tokens else ""
        if not is_number(word):
            tokens.append((at, word if word in ordinary or _group(word, _SUBJECTS + _SENSES, book) else RARE))
        elif last in types or last in ("<unit>", "<many>", "<few>"):
            tokens[-1] = (tokens[-1][0], "<many>" if last in ("<many>", "<few>") else "<unit>")
        else:
            tokens.append((at, "<few>" if len(word) < 9 and 0 < value_of([word]) < 7 else "<many>"))
    return tokens


def features(words: Sequence[str], ordinary: Container[str]) -> Features:
    """Words and pairs, and each word with whoever was last spoken of: "trapped" is news only of a firefighter."""
    book = word_lists()
    tokens = [(at, token) for at, token in _tokens(words, ordinary, book) if token not in ("the", "a", "an")]
    stems = [_stem(token) for _, token in tokens]
    subjects = [RARE if token == RARE else _group(token, _SUBJECTS, book) for _, token in tokens]
    senses = [_group(token, _SENSES, book) for _, token in tokens]
    general = [subject or sense or stem for subject, sense, stem in zip(subjects, senses, stems, strict=True)]
    found: Features = {}
    subject = "<nobody>"
    for index, (at, token) in enumerate(tokens):
        stem = stems[index]
        found |= dict.fromkeys((token, f"~{stem}", general[index], f"{subject}:{stem}"), (at,))
        if senses[index]:
            found[f"{subject}:{senses[index]}"] = (at,)
        for back in range(max(0, index - _REACH), index):
            pair = (tokens[back][0], at)
            if back == index - 1:
                found |= dict.fromkeys(
                    (
                        f"{stems[back]} {stem}",
                        f"{general[back]} {stem}",
                        f"{stems[back]} {general[index]}",
                        f"{subject}:{stems[back]} {stem}",
                    ),
                    pair,
                )
            if senses[back] or senses[index] or subjects[index]:
                found[f"{general[back]}..{general[index]}"] = pair
        subject = subjects[index] or subject
    if tokens:
        found |= {f"^{general[0]}": (tokens[0][0],), f"{general[-1]}$": (tokens[-1][0],)}
    return found
