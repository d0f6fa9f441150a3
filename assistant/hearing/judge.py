"""Weigh an engine's readings by what they mean, and decide whether the best can be relied on."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache

from assistant.grammar.interpret import interpret
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import DISTRESS, REPORTS, Kind, Message
from assistant.grammar.numbers import VALUES, is_number
from assistant.grammar.text import tokenise
from assistant.hearing.alarms import is_clear_call, without_faint_alarms
from assistant.hearing.engine import Reading
from assistant.roster.callsign import sound_alike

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
MOST_STRAY_WORDS = 4
FIELD_SHARE = 0.6
_CONSIDERED_DEPTH, _MOST_READINGS = 8.0, 16


@dataclass(frozen=True)
class Judgement:
    text: str
    message: Message
    rivals: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Candidate:
    reading: Reading
    message: Message
    weight: float


def gist(message: Message) -> Hashable:
    """What would change the board. Locations and assignments are weighed apart."""
    if message.kind == Kind.OTHER:
        return message.kind
    if message.kind in DISTRESS:
        return message.kind, message.doubt
    mentions = tuple(replace(mention, location=None) for mention in message.mentions)
    return (
        message.kind,
        message.unit,
        message.count,
        bool(message.missing),
        message.supervisor,
        message.everyone,
        mentions,
        message.command,
    )


def _nats(more: float, less: float) -> float:
    return math.log(max(more, 1e-12) / max(less, 1e-12))


def judge(readings: list[Reading], grammar: Grammar) -> Judgement:
    if not readings or not readings[0].text:
        return Judgement("", Message(Kind.OTHER, doubt="no words could be made out"))
    candidates = _weigh(readings, grammar)
    if distress := _distress(candidates):
        return distress
    groups: dict[Hashable, list[_Candidate]] = defaultdict(list)
    for candidate in candidates:
        groups[gist(candidate.message)].append(candidate)
    agreeing = max(groups.values(), key=lambda group: sum(candidate.weight for candidate in group))
    best = agreeing[0]
    if best.message.kind == Kind.OTHER:
        report = next((other for other in candidates if other.message.kind in REPORTS), None)
        if not report or _nats(best.weight, report.weight) > PROMPT_DEPTH:
            return Judgement(best.reading.text, best.message)
        best, agreeing = report, groups[gist(report.message)]
    if best.reading.fit_per_word < (NOISE_FIT if best.message.unit in grammar.roster.units else STRANGER_FIT):
        return Judgement(best.reading.text, Message(Kind.OTHER, doubt="too garbled to make out"))
    doubt = best.message.doubt or _doubt(best, agreeing, candidates, grammar)
    rivals = dict.fromkeys(other.message.unit for other in candidates if other.message.unit in grammar.roster.units)
    message = with_doubt(_agreed_fields(best.message, agreeing), doubt)
    return Judgement(
        best.reading.text, message, tuple(unit for unit in rivals if unit and unit != message.unit and doubt)
    )


def is_settled(readings: list[Reading], grammar: Grammar, depth: float) -> bool:
    """Whether the verdict is sure, and every reading within `depth` nats of the best differs only in wording."""
    close = [reading for reading in readings[:_MOST_READINGS] if reading.score >= readings[0].score - depth]
    meanings = {(gist(message), message.doubt) for message in (_meaning(reading.text, grammar) for reading in close)}
    return len(meanings) == 1 and not judge(readings, grammar).message.doubt


def with_doubt(message: Message, doubt: str | None) -> Message:
    """Cast the doubt on everything in the transmission."""
    if not doubt:
        return message
    return replace(message, doubt=message.doubt or doubt, also=tuple(with_doubt(part, doubt) for part in message.also))


@lru_cache(maxsize=2 * _MOST_READINGS)
def _meaning(text: str, grammar: Grammar) -> Message:
    """The same readings are judged more than once: before a second look, and live as a draft."""
    return interpret(tokenise(text), grammar)


def _weigh(readings: list[Reading], grammar: Grammar) -> list[_Candidate]:
    candidates = []
    for reading in readings[:_MOST_READINGS]:
        if reading.score > readings[0].score - _CONSIDERED_DEPTH:
            message = without_faint_alarms(_meaning(reading.text, grammar), reading)
            favour = ROSTER_FAVOUR if message.unit in grammar.roster.units else 0
            candidates.append(_Candidate(reading, message, math.exp(reading.score - readings[0].score + favour)))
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
    if best.reading.fit_per_word < LEAST_FIT or (best.message.kind in REPORTS and not _key_words_fit(best)):
        return "the audio is unclear"
    if sum(word not in grammar.vocabulary for word in best.reading.text.split()) > MOST_STRAY_WORDS:
        return "most of it was other talk"
    return None


def _key_words_fit(report: _Candidate) -> bool:
    """Rivals that the search dropped are missing from the margin, but not from each word's own probability."""
    fits, count = report.reading.word_fits, report.message.count
    words = report.reading.text.replace(",", "").split()[: len(fits)]
    claims = [sum(fits[max(0, at - 1) : at + 1]) for at, word in enumerate(words) if word in ("par", "accounted")]
    numbers = [(word, fit) for word, fit in zip(words, fits, strict=True) if is_number(word)]
    counts = [fit for word, fit in numbers if VALUES.get(word) == count]
    return (
        min(claims, default=0 if report.message.missing and count is None else report.reading.fit) >= LEAST_CLAIM_FIT
        and min(counts[-1:], default=0) >= LEAST_COUNT_FIT
        and sum(fit for _, fit in numbers) >= LEAST_NUMBERS_FIT
    )


def _plausibility(rival: _Candidate, best: _Candidate) -> float:
    """A rival that does not read cleanly is less likely to be what was said, unless it holds worse news."""
    worse = rival.message.missing > best.message.missing
    units = rival.message.unit or "", best.message.unit or ""
    recounted = rival.message.count not in (None, best.message.count)
    blurred = units[0] != units[1] and sound_alike(*units)
    return math.exp(
        SOUND_ALIKE * blurred + OTHER_COUNT * recounted - MERE_DOUBT * bool(rival.message.doubt and not worse)
    )


def _agreed_fields(message: Message, agreeing: list[_Candidate]) -> Message:
    """A wrong last known location sends rescuers to the wrong place, so a contested one is left out."""
    needed = FIELD_SHARE * sum(candidate.weight for candidate in agreeing)
    location = sum(other.weight for other in agreeing if other.message.location == message.location) >= needed
    assignment = sum(other.weight for other in agreeing if other.message.assignment == message.assignment) >= needed
    return replace(
        message, location=message.location if location else None, assignment=message.assignment if assignment else None
    )


def _distress(candidates: list[_Candidate]) -> Judgement | None:
    """A distress call need not be the best reading to be raised."""
    calls = [other for other in candidates if other.message.kind in DISTRESS]
    total, weight = sum(other.weight for other in candidates), sum(other.weight for other in calls)
    if not calls or _nats(total, weight) > DISTRESS_DEPTH:
        return None
    best = calls[0]
    same = [other for other in calls if other.message.kind == best.message.kind]
    support = sum(other.weight for other in same)
    clear = _nats(support, total - support) >= MARGIN and is_clear_call(best.message, best.reading)
    message = _agreed_fields(best.message, same)
    if sum(other.weight for other in same if other.message.unit == message.unit) < FIELD_SHARE * support:
        message = replace(message, unit=None)
    # Whatever else it says is never trusted to clear anyone.
    also = tuple(
        with_doubt(part, "it is part of a distress call") if part.kind in REPORTS else part for part in message.also
    )
    return Judgement(
        best.reading.text, with_doubt(replace(message, also=also), None if clear else "the words were not clear")
    )
