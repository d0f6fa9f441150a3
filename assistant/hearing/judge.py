"""Weigh an engine's readings by what they mean, and decide whether the best can be relied on."""

import math
import re
from dataclasses import dataclass, replace

from assistant.grammar.lexicon import Grammar
from assistant.hearing.alarms import GARBLED, SURE, has_the_shape_of_a_call, is_clear_call, is_spotted
from assistant.hearing.candidates import Candidate, by_meaning, candidates_of, nats, total
from assistant.hearing.confidence import chance, evidence_for
from assistant.hearing.reading import Reading
from assistant.messages import kinds as m
from assistant.messages.hearing import Messages, unheard, with_doubt
from assistant.roster.callsign import sound_alike

WORTH_A_PROMPT = 0.05
"""The confidence below which a meaning is not worth a "say again"."""
ALL_CALL = 0.8
"""From this a PAR of everyone is sure. It clears nobody, and to miss it would leave old clears standing."""
NOTICED_DEPTH = 3.0
"""A report or a distress call this many nats behind other talk is still brought up."""
CLEAR_LEAD = 2.5
"""The lead, in nats, that a distress call needs to be announced as sure."""
FIELD_SHARE = 0.6
TEEN_LEAD = 5.5
"""Radios lose the end of "fifteen". With both on the roster, "fifty" needs this lead over it, in nats."""


@dataclass(frozen=True)
class Judgement:
    text: str
    messages: Messages
    rivals: tuple[str, ...] = ()
    confidence: float | None = None

    @property
    def message(self) -> m.Message:
        return self.messages[0]


def judge(readings: list[Reading], grammar: Grammar) -> Judgement:
    judgement = _from_the_words(readings, grammar)
    unplaced = judgement.message.unit not in grammar.roster.units and (judgement.confidence or 0) < SURE
    if unplaced and any(_guesses_par(reading) for reading in readings if reading.text == judgement.text):
        judgement = replace(judgement, text=re.sub(r"\bpar\b", "...", judgement.text))
    spotted = readings and is_spotted(readings[0]) and "mayday" not in judgement.text
    if spotted or (readings and has_the_shape_of_a_call(readings[0])):
        # The words that came through may be another speaker's, so they do not say whose it is.
        call = m.Mayday(
            words="mayday" if spotted else "firefighter",
            by_the_word=bool(spotted),
            doubt="it was heard under other sound",
        )
        rest = [part for part in judgement.messages if not isinstance(part, m.Other | m.Mayday | m.Concern)]
        if not isinstance(judgement.message, m.Mayday):
            return Judgement(judgement.text, (call, *with_doubt(tuple(rest), "a mayday may have been called over it")))
    return judgement


def _guesses_par(reading: Reading) -> bool:
    """Such a "PAR" is written as a gap."""
    fits = zip(reading.text.replace(",", "").split(), reading.word_fits, strict=False)
    return reading.fit_per_word < GARBLED or any(word == "par" and fit < math.log(0.5) for word, fit in fits)


def _from_the_words(readings: list[Reading], grammar: Grammar) -> Judgement:
    if not readings or not readings[0].text:
        return Judgement("", unheard("no words could be made out"))
    candidates = candidates_of(readings, grammar)
    if distress := _distress(candidates):
        return distress
    agreeing = chosen_meaning(candidates)
    best = agreeing[0]
    if isinstance(best.message, m.Other):
        return Judgement(best.reading.text, best.messages)
    evidence = evidence_for(agreeing, candidates, grammar)
    confidence = chance(evidence, best.reading.model)
    on_the_roster = best.message.unit in grammar.roster.units
    if confidence < WORTH_A_PROMPT and not on_the_roster and not isinstance(best.message, m.Alarm):
        return Judgement(best.reading.text, unheard("too garbled to make out"))
    doubt = best.message.doubt or _doubt(agreeing, candidates, confidence, grammar)
    if not doubt and evidence["lead over a sound-alike"] < TEEN_LEAD and (teen := _teen_twin(best, grammar)):
        doubt = f"it may have been {teen}"
    units = dict.fromkeys(other.message.unit for other in candidates if other.message.unit in grammar.roster.units)
    rivals = tuple(unit for unit in units if unit and unit != best.message.unit and doubt)
    messages = with_doubt((_agreed_fields(best.message, agreeing), *best.messages[1:]), doubt)
    return Judgement(best.reading.text, messages, rivals, round(confidence, 3))


def chosen_meaning(candidates: list[Candidate]) -> list[Candidate]:
    """The readings that have the weightiest meaning, or that of a report close behind ordinary talk."""
    first, *others = by_meaning(candidates)
    report = next((group for group in others if isinstance(group[0].message, m.Tally)), None)
    close = report and nats(first[0].weight, report[0].weight) <= NOTICED_DEPTH
    return report if report and close and isinstance(first[0].message, m.Other) else first


def _teen_twin(best: Candidate, grammar: Grammar) -> str | None:
    unit = best.message.unit or ""
    twins = (name for name in grammar.roster.units if name < unit and sound_alike(name, unit))
    return next(twins, None) if re.search(r"ty\b", best.reading.text) else None


def _doubt(agreeing: list[Candidate], candidates: list[Candidate], confidence: float, grammar: Grammar) -> str | None:
    best = agreeing[0]
    rivals = [other for other in candidates if other not in agreeing or other.message.doubt]
    # Whatever the confidence, the roster's favour alone never decides.
    outscored = any(other.reading.score > max(ours.reading.score for ours in agreeing) for other in rivals)
    calls_everyone = isinstance(best.message, m.ParRequest) and best.message.everyone
    if confidence < (ALL_CALL if calls_everyone else SURE) or outscored:
        close = rivals and nats(best.weight, rivals[0].weight) < 2 * CLEAR_LEAD
        return f"it may have been '{rivals[0].reading.text}'" if close else "the audio is unclear"
    if best.reading.fit_per_word < GARBLED and isinstance(best.message, m.Tally | m.ShortAnswer):
        return "the audio is unclear"  # the confidence has met too little such speech to be trusted on it
    remarks = set(best.reading.text.replace(",", "").split()) - grammar.vocabulary
    if remarks and not best.reading.word_fits and isinstance(best.message, m.Tally | m.ShortAnswer):
        return "a remark was unclear"  # this engine cannot say how well it heard one
    return None


def _agreed_fields(message: m.Message, agreeing: list[Candidate]) -> m.Message:
    """A wrong last known location sends rescuers to the wrong place, so a contested one is left out."""
    if not isinstance(message, m.Placed):
        return message
    needed = FIELD_SHARE * total(agreeing)
    placed = [(other.message, other.weight) for other in agreeing if isinstance(other.message, m.Placed)]
    location = sum(weight for other, weight in placed if other.location == message.location) >= needed
    assignment = sum(weight for other, weight in placed if other.assignment == message.assignment) >= needed
    return replace(
        message, location=message.location if location else None, assignment=message.assignment if assignment else None
    )


def _distress(candidates: list[Candidate]) -> Judgement | None:
    """A distress call need not be the best reading to be raised."""
    calls = [other for other in candidates if isinstance(other.message, m.Distress)]
    if not calls or nats(total(candidates), total(calls)) > NOTICED_DEPTH:
        return None
    best = calls[0]
    assert isinstance(best.message, m.Distress)
    same = [other for other in calls if other.message.kind == best.message.kind]
    support = total(same)
    clear = nats(support, total(candidates) - support) >= CLEAR_LEAD and is_clear_call(best.message, best.reading)
    message = _agreed_fields(best.message, same)
    if sum(other.weight for other in same if other.message.unit == message.unit) < FIELD_SHARE * support:
        message = replace(message, unit=None)
    return Judgement(
        best.reading.text, with_doubt((message, *best.messages[1:]), None if clear else "the words were not clear")
    )
