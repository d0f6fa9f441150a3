"""Tell a distress word that was said from one that the model made up. script/training/fit_alarms.py fits the weights.

On speech that it cannot make out, the model falls back on words that it knows well, "mayday" among them. Those come
with a low probability of their own, and the spotter does not hear them.
"""

import re
from pathlib import Path

from assistant.hearing.odds import Evidence, clarity, weighed, weights_in
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, unheard

WEIGHTS = Path(__file__).with_name("alarms.json")
SURE, RAISED, WORTH_A_CHIME = 0.95, 0.7, 0.5
"""The chance from which anything is relied on, a distress call is raised at all, and a lesser alarm is."""
GARBLED = -0.4
"""In speech that fits worse than this for each word, the model is guessing."""
_FULL_CALL = 3
_PLAINLY_SPOTTED = 2.0
"""From these log-odds the first spotter raises a mayday by itself, even with no words and against the second."""
_MOST_LOG_ODDS, _MOST_AGAINST = 10.0, -4.0
"""The spotters never heard a real mayday, so they count only so far against one that is in the words."""


def _spotted(reading: Reading, least: float) -> float:
    return max(least, min(_MOST_LOG_ODDS, reading.spotted or 0))


def evidence_in_sound(reading: Reading) -> Evidence:
    """For a mayday that the words lack."""
    return {"bias": 1.0, "spotter": _spotted(reading, -_MOST_LOG_ODDS), "unclear": -clarity(reading.fit_per_word)}


def evidence_in_words(call: m.Alarm, reading: Reading) -> Evidence:
    found = {"bias": 1.0, "words": clarity(reading.fit_per_word)}
    if isinstance(call, m.Concern):
        return found
    words, wanted = reading.text.replace(",", "").split(), call.words.split()
    if by_the_word := isinstance(call, m.Mayday) and call.by_the_word:
        wanted = ["mayday" if "mayday" in words else "day"]
    fit = sum(fit for word, fit in zip(words, reading.word_fits, strict=False) if word in wanted)
    times = min(map(words.count, wanted), default=1) or 1
    return found | {"own words": clarity(fit / times), "spotter": by_the_word * _spotted(reading, _MOST_AGAINST)}


def _chance(call: m.Alarm, reading: Reading) -> float:
    weights = weights_in(WEIGHTS)["concern" if isinstance(call, m.Concern) else "call"]
    return weighed(evidence_in_words(call, reading), weights)


def is_spotted(reading: Reading) -> bool:
    if reading.mayday is None:
        return False
    chance = weighed(evidence_in_sound(reading), weights_in(WEIGHTS)["sound"])
    return chance > RAISED or reading.mayday > _PLAINLY_SPOTTED


def has_the_shape_of_a_call(reading: Reading) -> bool:
    """Through a mask, "firefighter down, firefighter down" can lose each "down" and keep the rest."""
    return reading.fit_per_word < GARBLED and bool(re.match(r"firefighter \w+,? firefighter\b", reading.text))


def _is_repeated(text: str) -> bool:
    return len(re.findall("may ?day", text)) >= _FULL_CALL or bool(re.search("may ?day,? may ?day", text))


def _is_credible(message: m.Message, reading: Reading) -> bool:
    if not isinstance(message, m.Alarm):
        return True
    by_the_word = isinstance(message, m.Mayday) and message.by_the_word
    if by_the_word and (_is_repeated(reading.text) or is_spotted(reading)):
        return True
    return _chance(message, reading) > (RAISED if isinstance(message, m.Distress) else WORTH_A_CHIME)


def is_clear_call(call: m.Alarm, reading: Reading) -> bool:
    """The lone word "mayday" turns up in real chatter, however well it fits. It is sure only twice running."""
    if isinstance(call, m.Mayday) and call.by_the_word and "mayday mayday" not in reading.text:
        return False
    return _chance(call, reading) >= SURE


def without_faint_alarms(messages: Messages, reading: Reading) -> Messages:
    return tuple(part for part in messages if _is_credible(part, reading)) or unheard("too garbled to make out")
