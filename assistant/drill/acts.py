"""A learned reader of what a commander's words do. It serves drills only."""

import gzip
import json
from collections.abc import Container
from dataclasses import dataclass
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
_LEAST_ODDS = -2.0
"""Log-odds below which a cue is taken to be meant in some other sense, as in "who has the camera?"."""


@dataclass(frozen=True)
class Acts:
    likely: frozenset[Act] = frozenset()
    possible: frozenset[Act] = frozenset()

    def allow(self, act: Act) -> bool:
        return act in self.possible

    def only(self, act: Act) -> "Acts":
        return Acts(self.likely & {act}, self.possible & {act})

    def include(self, act: Act, has_a_cue: bool) -> bool:
        return act in self.likely or (has_a_cue and act in self.possible)


def evidence(text: str, units_named: int, ordinary: Container[str]) -> list[str]:
    # Those with a colon tell whose trouble it is, which says nothing of an order.
    words = [name for name in features(tokenise(text).words, ordinary) if ":" not in name]
    return [BIAS, f"#{min(units_named, 2)}", *(f"#{cue}" for cue in sorted(cues_in(keyed(text)))), *words]


def acts_in(text: str, units_named: int) -> Acts:
    ordinary, weights = _load()
    seen = evidence(text, units_named, ordinary)
    odds = {act: sum(weights[act].get(name, 0.0) for name in seen) for act in Act}
    main = max(odds, key=odds.__getitem__)
    # A sum of words cannot be trusted with "do not activate the RIT".
    denied = {_BY_CUE.get(cue) for cue in denied_in(keyed(text))}
    possible = frozenset(act for act in Act if odds[act] > _LEAST_ODDS and act not in denied)
    likely = (act for act in possible if odds[act] > 0 and (act == main or act not in _ONLY_AS_THE_MAIN_ACT))
    return Acts(frozenset(likely), possible)


@cache
def _load() -> tuple[frozenset[str], dict[str, dict[str, float]]]:
    stored = json.loads(gzip.decompress(WEIGHTS.read_bytes()))
    return frozenset(stored["ordinary"]), stored["weights"]
