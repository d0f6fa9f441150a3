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
_OUTSIDE = frozenset("outside exterior yard street driveway alley lot hydrant rig post rehab staging courtyard".split())
_INSIDE = frozenset(
    """
    floor basement cellar attic cockloft roof interior inside upstairs downstairs kitchen bedroom bathroom hallway
    corridor stairs stairwell stairway landing room apartment suite warehouse mezzanine loft penthouse
    """.split()
)
_TEAMS = ("group", "team", "crew", "officer")


@lru_cache(1024)
def plain_words(text: str) -> tuple[str, ...]:
    """With one spelling for each number, side and task."""
    return tuple(_ALIKE.get(word, word) for word in key_of(tokenise(text).words))


def same_place(first: str | None, second: str | None) -> bool:
    """`Div 2` is `Division Two`, and `Division A` is `Alpha Division`."""
    return bool(first and second and sorted(plain_words(first)) == sorted(plain_words(second)))


def is_an_area(name: str) -> bool:
    """Whether it names something that has a supervisor."""
    return len(plain_words(name)) > 1 and not {"division", "group", "branch"}.isdisjoint(plain_words(name))


def is_in_the_hazard_zone(place: str | None) -> bool | None:
    """None where the name does not show it: a crew on side Charlie may be in the building or behind it."""
    words = set(plain_words(place or ""))
    if words & _OUTSIDE:
        return False
    numbered = any(word.isdigit() for word in words) and "division" in words
    return True if numbered or words & _INSIDE else None


def same_task(first: str | None, second: str | None) -> bool:
    """`Attack group` is `Fire attack`, and `RIC` is `Rapid intervention team`."""

    def task(text: str) -> str:
        words = " ".join(word for word in plain_words(text) if word not in _TEAMS)
        return _IMPLIED.get(words, words)

    return bool(first and second and task(first) == task(second))
