"""The places that a trainee names."""

import re

from assistant.roster.places import SIDES, plain_words

LEVELS = r"(?:division|floor|level) (\d+)\b|\b(\d+) (?:floor|story)"
_AREAS = r"\b(roof|basement|cellar|attic|garage|rehab|staging)\b"


def spots_in(text: str) -> frozenset[str]:
    """Places, in one form for each: the second floor is Division 2."""
    # "A" is mostly no side of the building, and "Division 1, one member" is not Division 11.
    parts = re.split(r"[,.;]|(?<=\d)\s", re.sub(r"(?i)(?<!side )\ba\b(?! side)", "", text))
    said = " ".join(word for part in parts for word in plain_words(part))
    levels = {"".join(found) for found in re.findall(LEVELS, said)}
    sides = {word for word in SIDES.values() if re.search(rf"\b{word}\b", said)}
    return frozenset(
        {*levels, *sides, *re.findall(_AREAS, said.replace("cellar", "basement").replace("topside", "roof"))}
    )


def is_at(spots: frozenset[str], text: str, place: str | None) -> bool:
    """Whether words, whose `spots` are given, name this place."""
    wanted = spots_in(place or "")
    return bool(wanted & spots) if wanted else set(plain_words(place or "")) <= set(plain_words(text))
