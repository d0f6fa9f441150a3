"""A learned reader of what a commander's words do, for wordings that have no cue. It serves drills only."""

import gzip
import json
from collections.abc import Container
from enum import StrEnum
from functools import cache

from assistant.bundled import bundled
from assistant.drill.cues import cues_in, denied_in, keyed
from assistant.readers.features import features
from assistant.readers.reader import BIAS
from assistant.words.text import tokenise

WEIGHTS = bundled("grammars") / "acts.json.gz"


class Act(StrEnum):
    ALL_CALL = "all_call"
    CALL = "call"
    COMPLETE = "complete"
    CHALLENGE = "challenge"
    ACKNOWLEDGE = "acknowledge"
    CLEAR_CHANNEL = "clear_channel"
    SEND = "send"
    SAY_AGAIN = "say_again"


_ONLY_AS_THE_MAIN_ACT = (Act.ALL_CALL, Act.CALL, Act.COMPLETE)
"""Other orders often speak of the PAR in passing."""
_BY_CUE = {"copy": Act.ACKNOWLEDGE, "go": Act.SEND, "discrepancy": Act.CHALLENGE, "clear_channel": Act.CLEAR_CHANNEL}


def evidence(text: str, units_named: int, ordinary: Container[str]) -> list[str]:
    # Those with a colon tell whose trouble it is, which says nothing of an order.
    words = [name for name in features(tokenise(text).words, ordinary) if ":" not in name]
    return [BIAS, f"#{min(units_named, 2)}", *(f"#{cue}" for cue in sorted(cues_in(keyed(text)))), *words]


def acts_in(text: str, units_named: int) -> frozenset[Act]:
    ordinary, weights = _load()
    seen = evidence(text, units_named, ordinary)
    odds = {act: sum(weights[act].get(name, 0.0) for name in seen) for act in Act}
    main = max(odds, key=odds.__getitem__)
    found = frozenset(act for act in Act if odds[act] > 0 and (act == main or act not in _ONLY_AS_THE_MAIN_ACT))
    # A sum of words cannot be trusted with "do not activate the RIT".
    return found - {_BY_CUE.get(cue) for cue in denied_in(keyed(text))}


@cache
def _load() -> tuple[frozenset[str], dict[str, dict[str, float]]]:
    stored = json.loads(gzip.decompress(WEIGHTS.read_bytes()))
    return frozenset(stored["ordinary"]), stored["weights"]
