"""Put back what typists and recognisers leave out, and part "crew's" into "crew is"."""

from assistant.grammar.lexicon import Grammar
from assistant.words.numbers import TENS, is_number
from assistant.words.text import Utterance

_SUBJECTS = frozenset("crew everybody everyone nobody driver engineer operator chauffeur probie partner".split())
_SUBJECTS |= {"roof", "ceiling", "par", "primary", "secondary"}
_ALWAYS_ONE = ("roof", "everybody", "everyone", "nobody")
_BEFORE_A_PLURAL = frozenset("all your interior exterior inside outside remaining both two three the other and".split())
_BEFORE_WERE = frozenset("we they you there who that occupants residents people guys both stairs".split())
_AFTER_WELL = frozenset("get have be give need take do go call let check".split())
_AFTER_A_CALL_SIGN = frozenset("got good all par on here".split())
_KEPT_WHOLE = frozenset("it that there what who let he she where how here".split())


def _expand(before: str, word: str, after: str, grammar: Grammar) -> list[str]:
    if word == "were" and before not in _BEFORE_WERE:
        return ["we're"]
    if word == "well" and after in _AFTER_WELL:
        return ["we'll"]
    towns = {sign.town[-1] for sign in grammar.roster.call_signs.values() if sign.town}
    if word not in towns and (town := word.removesuffix("s").removesuffix("'")) in towns:
        return [town]
    if word.endswith("'s") and word[:-2] not in _KEPT_WHOLE:
        return [word[:-2], "is"]
    stem = word[:-1]
    if word.endswith("s") and is_number(stem) and stem not in ("one", "hundred") and after in _AFTER_A_CALL_SIGN:
        return [stem]
    if word.endswith("s") and is_number(stem) and (before in grammar.book.words["rigs"] or before in TENS):
        return [stem, "is"]
    lone = after not in ("", "are", "have") and (before not in _BEFORE_A_PLURAL or stem in _ALWAYS_ONE)
    is_name = (stem,) in grammar.members and (word,) not in grammar.members
    return [stem, "is"] if word.endswith("s") and ((stem in _SUBJECTS and lone) or is_name) else [word]


def in_full(utterance: Utterance, grammar: Grammar) -> Utterance:
    words: list[str] = []
    moved = []
    padded = ("", *utterance.words, "")
    for before, word, after in zip(padded, padded[1:], padded[2:], strict=False):
        moved.append(len(words))
        ends_a_clause = word == "crews" and len(moved) in utterance.pauses
        words += [word] if ends_a_clause else _expand(before, word, after, grammar)
    moved.append(len(words))
    marks = (utterance.pauses, utterance.questions, utterance.stops, utterance.capitals)
    return Utterance(tuple(words), *(frozenset(moved[at] for at in mark if at < len(moved)) for mark in marks))
