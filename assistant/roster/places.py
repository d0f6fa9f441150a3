"""When two wordings are the same place or the same task."""

from functools import lru_cache

from assistant.roster.callsign import LETTERS, key_of
from assistant.words.text import tokenise

SIDES = LETTERS | {"adam": "alpha", "baker": "bravo", "david": "delta"}
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()
_ALIKE = SIDES | {word: str(floor) for floor, word in enumerate(_ORDINALS, 1)} | {"sector": "division"}
_ALIKE |= {"vent": "ventilation", "venting": "ventilation", "searching": "search", "ric": "rit", "fast": "rit"}
_IMPLIED = {"fire attack": "attack", "fire control": "attack", "suppression": "attack", "primary": "search"}
_IMPLIED |= {"primary search": "search", "secondary search": "search", "search and rescue": "search"}
_IMPLIED |= {"rapid intervention": "rit", "backup line": "backup", "back up": "backup", "exposures": "exposure"}
_IMPLIED |= {"roof ventilation": "ventilation", "vertical ventilation": "ventilation"}
_TEAMS = ("group", "team", "crew", "officer")


@lru_cache(1024)
def _key(text: str) -> tuple[str, ...]:
    return tuple(_ALIKE.get(word, word) for word in key_of(tokenise(text).words))


def same_place(first: str | None, second: str | None) -> bool:
    """`Div 2` is `Division Two`, and `Division A` is `Alpha Division`."""
    return bool(first and second and sorted(_key(first)) == sorted(_key(second)))


def same_task(first: str | None, second: str | None) -> bool:
    """`Attack group` is `Fire attack`, and `RIC` is `Rapid intervention team`."""

    def task(text: str) -> str:
        words = " ".join(word for word in _key(text) if word not in _TEAMS)
        return _IMPLIED.get(words, words)

    return bool(first and second and task(first) == task(second))
