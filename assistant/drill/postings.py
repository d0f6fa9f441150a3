"""Where an order sends a crew, so that it reports from there afterwards."""

import re
from dataclasses import dataclass

from assistant.drill.spots import spots_in
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages
from assistant.roster.places import SIDES

_COME_OUT = re.compile(
    r"(?<!not )(?<!n't )\b((get|come|back|pull) (your (crew|people) )?(out|off the roof)|(?<=body )off the roof)\b"
)
_OUTSIDE = {*SIDES.values(), "rehab", "staging"}


@dataclass(frozen=True)
class Posting:
    place: str
    task: str | None = None
    leaving: frozenset[str] = frozenset()
    """For an order to come out: the places that it names, if it is not for the whole building."""
    is_a_withdrawal: bool = False


def posting_in(said: str, messages: Messages) -> Posting | None:
    ordered = any(isinstance(part, m.Evacuate | m.Withdraw | m.Defensive) for part in messages)
    spots = spots_in(said)
    if ordered or _COME_OUT.search(said):
        return Posting("Rehab" if "rehab" in spots else "Side Alpha", "On deck", spots - _OUTSIDE, is_a_withdrawal=True)
    for part in messages:
        if isinstance(part, m.Rehab):
            return Posting("Rehab", "On deck")
        if isinstance(part, m.Assignment | m.Transfer) and part.location:
            return Posting(part.location, part.assignment)
    return None
