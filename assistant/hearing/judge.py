"""Weigh an engine's readings by what they mean, and decide whether the best can be relied on."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache

from assistant.grammar.lexicon import Grammar
from assistant.hearing.alarms import is_clear_call, without_faint_alarms
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, count_in, gist, missing_in, unheard, with_doubt
from assistant.roster.callsign import sound_alike
from assistant.understanding.interpret import interpret
from assistant.words.numbers import VALUES, is_number
from assistant.words.text import tokenise

# All in nats. docs/recognition.md says how they were chosen.
MARGIN = 2.5
"""The lead that the best meaning needs over all others together."""
GAP = 3.0
"""How much better any other words may fit the audio than the chosen ones."""
LEAST_FIT, STRANGER_FIT, NOISE_FIT = -0.6, -0.7, -1.3
"""For each word. Below the first the model is guessing; below the others it is not worth a "say again"."""
LEAST_CLAIM_FIT = -1.5
"""For the word that clears a unit and the one before it. The grammar's prices must not be what put them there."""
LEAST_COUNT_FIT, LEAST_NUMBERS_FIT = -0.7, -2.0
"""For the count, a short word that nothing else confirms, and for all the numbers together."""
ROSTER_FAVOUR = 1.8
"""For a call sign on the roster. It is less than MARGIN, so a stranger that fits better is never overruled."""
SOUND_ALIKE = 1.2
"""A rival such as 50 for 15 weighs this much more: the model is too sure of what a vocoder has blurred."""
OTHER_COUNT = 2.0
"""So does a rival with another count, since that could hide a shortfall."""
MERE_DOUBT = 2.5
"""A rival that the parser itself doubts weighs this much less."""
PROMPT_DEPTH = 3.0
"""A report this close behind ordinary talk is still worth a "say again"."""
DISTRESS_DEPTH = 3.0
LEAST_REMARK_FIT = -2.0
"""For the words outside the grammar, together. A remark that was misheard may have been "one missing"."""
FIELD_SHARE = 0.6
_CONSIDERED_DEPTH, _MOST_READINGS = 8.0, 16


@dataclass(frozen=True)
class Judgement:
    text: str
    messages: Messages
    rivals: tuple[str, ...] = ()

    @property
    def message(self) -> m.Message:
        return self.messages[0]


@dataclass(frozen=True)
class _Candidate:
    reading: Reading
    messages: Messages
    weight: float

    @property
    def message(self) -> m.Message:
        return self.messages[0]


def _nats(more: float, less: float) -> float:
    return math.log(max(more, 1e-12) / max(less, 1e-12))


def judge(readings: list[Reading], grammar: Grammar) -> Judgement:
    if not readings or not readings[0].text:
        return Judgement("", unheard("no words could be made out"))
    candidates = _weigh(readings, grammar)
    if distress := _distress(candidates):
        return distress
    groups: dict[Hashable, list[_Candidate]] = defaultdict(list)
    for candidate in candidates:
        groups[gist(candidate.message)].append(candidate)
    agreeing = max(groups.values(), key=lambda group: sum(candidate.weight for candidate in group))
    best = agreeing[0]
    if isinstance(best.message, m.Other):
        report = next((other for other in candidates if isinstance(other.message, m.Tally)), None)
        if not report or _nats(best.weight, report.weight) > PROMPT_DEPTH:
            return Judgement(best.reading.text, best.messages)
        best, agreeing = report, groups[gist(report.message)]
    if best.reading.fit_per_word < (NOISE_FIT if best.message.unit in grammar.roster.units else STRANGER_FIT):
        return Judgement(best.reading.text, unheard("too garbled to make out"))
    doubt = best.message.doubt or _doubt(best, agreeing, candidates, grammar)
    rivals = dict.fromkeys(other.message.unit for other in candidates if other.message.unit in grammar.roster.units)
    messages = with_doubt((_agreed_fields(best.message, agreeing), *best.messages[1:]), doubt)
    return Judgement(
        best.reading.text, messages, tuple(unit for unit in rivals if unit and unit != best.message.unit and doubt)
    )


def is_settled(readings: list[Reading], grammar: Grammar, depth: float) -> bool:
    """Whether the verdict is sure, and every reading within `depth` nats of the best differs only in wording."""
    close = [reading for reading in readings[:_MOST_READINGS] if reading.score >= readings[0].score - depth]
    meanings = {(gist(message), message.doubt) for message in (_meaning(reading.text, grammar)[0] for reading in close)}
    return len(meanings) == 1 and not judge(readings, grammar).message.doubt


@lru_cache(maxsize=2 * _MOST_READINGS)
def _meaning(text: str, grammar: Grammar) -> Messages:
    """The same readings are judged more than once: before a second look, and live as a draft."""
    return interpret(tokenise(text), grammar)


def _weigh(readings: list[Reading], grammar: Grammar) -> list[_Candidate]:
    candidates = []
    for reading in readings[:_MOST_READINGS]:
        if reading.score > readings[0].score - _CONSIDERED_DEPTH:
            messages = without_faint_alarms(_meaning(reading.text, grammar), reading)
            favour = ROSTER_FAVOUR if messages[0].unit in grammar.roster.units else 0
            candidates.append(_Candidate(reading, messages, math.exp(reading.score - readings[0].score + favour)))
    return sorted(candidates, key=lambda candidate: -candidate.weight)


def _doubt(best: _Candidate, agreeing: list[_Candidate], candidates: list[_Candidate], grammar: Grammar) -> str | None:
    rivals = [other for other in candidates if other not in agreeing]
    support = sum(other.weight for other in agreeing if not other.message.doubt)
    against = sum(
        other.weight * _plausibility(other, best) for other in candidates if other in rivals or other.message.doubt
    )
    if _nats(support, against) < MARGIN:
        rival = (rivals or [other for other in agreeing if other.message.doubt])[0]
        return f"it may have been '{rival.reading.text}'"
    if max(other.reading.fit for other in candidates) - max(other.reading.fit for other in agreeing) > GAP:
        return "other words fit the audio better"
    if best.reading.fit_per_word < LEAST_FIT or (isinstance(best.message, m.Tally) and not _key_words_fit(best)):
        return "the audio is unclear"
    if isinstance(best.message, m.Tally | m.ShortAnswer) and not _remarks_fit(best.reading, grammar):
        return "a remark was unclear"
    return None


def _remarks_fit(reading: Reading, grammar: Grammar) -> bool:
    words = reading.text.replace(",", "").split()
    strays = [at for at, word in enumerate(words) if word not in grammar.vocabulary]
    if not reading.word_fits:
        return not strays
    return sum(fit for at, fit in enumerate(reading.word_fits) if at in strays) >= LEAST_REMARK_FIT


def _key_words_fit(report: _Candidate) -> bool:
    """Rivals that the search dropped are missing from the margin, but not from each word's own probability."""
    fits, count = report.reading.word_fits, count_in(report.message)
    words = report.reading.text.replace(",", "").split()[: len(fits)]
    claims = [sum(fits[max(0, at - 1) : at + 1]) for at, word in enumerate(words) if word in ("par", "accounted")]
    numbers = [(word, fit) for word, fit in zip(words, fits, strict=True) if is_number(word)]
    counts = [fit for word, fit in numbers if VALUES.get(word) == count]
    return (
        min(claims, default=0 if missing_in(report.message) and count is None else report.reading.fit)
        >= LEAST_CLAIM_FIT
        and min(counts[-1:], default=0) >= LEAST_COUNT_FIT
        and sum(fit for _, fit in numbers) >= LEAST_NUMBERS_FIT
    )


def _plausibility(rival: _Candidate, best: _Candidate) -> float:
    """A rival that does not read cleanly is less likely to be what was said, unless it holds worse news."""
    worse = missing_in(rival.message) > missing_in(best.message)
    unclean = rival.message.doubt or isinstance(rival.message, m.ShortAnswer | m.Retraction)
    units = rival.message.unit or "", best.message.unit or ""
    recounted = count_in(rival.message) not in (None, count_in(best.message))
    blurred = units[0] != units[1] and sound_alike(*units)
    return math.exp(SOUND_ALIKE * blurred + OTHER_COUNT * recounted - MERE_DOUBT * bool(unclean and not worse))


def _agreed_fields(message: m.Message, agreeing: list[_Candidate]) -> m.Message:
    """A wrong last known location sends rescuers to the wrong place, so a contested one is left out."""
    if not isinstance(message, m.Placed):
        return message
    needed = FIELD_SHARE * sum(candidate.weight for candidate in agreeing)
    placed = [(other.message, other.weight) for other in agreeing if isinstance(other.message, m.Placed)]
    location = sum(weight for other, weight in placed if other.location == message.location) >= needed
    assignment = sum(weight for other, weight in placed if other.assignment == message.assignment) >= needed
    return replace(
        message, location=message.location if location else None, assignment=message.assignment if assignment else None
    )


def _distress(candidates: list[_Candidate]) -> Judgement | None:
    """A distress call need not be the best reading to be raised."""
    calls = [other for other in candidates if isinstance(other.message, m.Distress)]
    total, weight = sum(other.weight for other in candidates), sum(other.weight for other in calls)
    if not calls or _nats(total, weight) > DISTRESS_DEPTH:
        return None
    best = calls[0]
    assert isinstance(best.message, m.Distress)
    same = [other for other in calls if other.message.kind == best.message.kind]
    support = sum(other.weight for other in same)
    clear = _nats(support, total - support) >= MARGIN and is_clear_call(best.message, best.reading)
    message = _agreed_fields(best.message, same)
    if sum(other.weight for other in same if other.message.unit == message.unit) < FIELD_SHARE * support:
        message = replace(message, unit=None)
    return Judgement(
        best.reading.text, with_doubt((message, *best.messages[1:]), None if clear else "the words were not clear")
    )
