"""Tell a distress word that was said from one that the model made up.

On speech that it cannot make out, the model falls back on words that it knows well, "mayday" among them. Those come
with a low probability of their own, and seldom twice.
"""

import json
import re
from functools import cache
from pathlib import Path

from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, unheard

SAID_ONCE, REPEATED = -0.8, -1.5
"""The least log-probability of the call's words, all together, for it to be raised whatever surrounds it."""
AMONG_CLEAR_WORDS, CLEAR_WORDS = 3.0, -0.9
"""That limit is this many times as low where the whole reading fits at least this well for each word."""
CLEAR_ONCE, CLEAR_REPEATED = -0.15, -1.5
"""Likewise, for it to be raised as sure."""
EVENT = -2.5
"""Likewise for a collapse or a change of strategy, which only makes a PAR due."""
SPOTTED, BORNE_OUT = 2.0, -2.0
"""The spotter's log-odds from which it raises a mayday alone, and from which it bears out one in the text."""
FAINT_LIMIT = Path(__file__).with_name("faint_mayday.json")
"""The same for the second spotter, as script/training/spotter_limit.py fits it."""
GARBLED = -0.4
"""In speech that fits worse than this for each word, the model is guessing."""
_FULL_CALL = 3


@cache
def _faint_limit() -> float:
    return float(json.loads(FAINT_LIMIT.read_text())["limit"])


def is_spotted(reading: Reading) -> bool:
    faint = reading.faint_mayday is not None and reading.faint_mayday > _faint_limit()
    return faint or (reading.mayday is not None and reading.mayday > SPOTTED)


def has_the_shape_of_a_call(reading: Reading) -> bool:
    """Through a mask, "firefighter down, firefighter down" can lose each "down" and keep the rest."""
    return reading.fit_per_word < GARBLED and bool(re.match(r"firefighter \w+,? firefighter\b", reading.text))


def _evidence(call: m.Alarm, reading: Reading) -> tuple[float, bool]:
    """The fit of the call's own words, and whether it was repeated."""
    words, wanted = reading.text.replace(",", "").split(), call.words.split()
    if isinstance(call, m.Mayday) and call.by_the_word:
        wanted = ["mayday" if "mayday" in words else "day"]
    fit = sum(fit for word, fit in zip(words, reading.word_fits, strict=False) if word in wanted)
    return fit, bool(wanted) and words.count(wanted[0]) > 1 and wanted[0] not in ("i", "we", "the", "all")


def _is_credible(message: m.Message, reading: Reading) -> bool:
    if not isinstance(message, m.Alarm):
        return True
    if isinstance(message, m.Concern):
        return reading.fit_per_word > CLEAR_WORDS
    borne_out = (reading.mayday or BORNE_OUT) > BORNE_OUT or reading.text.count("mayday") >= _FULL_CALL
    if isinstance(message, m.Mayday) and message.by_the_word and (borne_out or is_spotted(reading)):
        return True
    fit, repeated = _evidence(message, reading)
    if isinstance(message, m.Distress):
        return fit > (REPEATED if repeated else SAID_ONCE) * (
            AMONG_CLEAR_WORDS if reading.fit_per_word > CLEAR_WORDS else 1
        )
    return fit > EVENT


def is_clear_call(call: m.Alarm, reading: Reading) -> bool:
    """The lone word "mayday" turns up in real chatter, however well it fits. It is sure only twice running."""
    if isinstance(call, m.Mayday) and call.by_the_word and "mayday mayday" not in reading.text:
        return False
    fit, repeated = _evidence(call, reading)
    return fit > (CLEAR_REPEATED if repeated else CLEAR_ONCE)


def without_faint_alarms(messages: Messages, reading: Reading) -> Messages:
    return tuple(part for part in messages if _is_credible(part, reading)) or unheard("too garbled to make out")
