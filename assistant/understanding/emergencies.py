"""Find code words and hazardous events anywhere in a transmission, whatever else it holds.

No word near a code word vetoes it. Only a longer phrase of the grammar that takes it in can, such as "no mayday".
"""

from dataclasses import replace

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.understanding.line import CLAIMS, Line
from assistant.understanding.names import fields_of, person_named, qualified_name, units_in, units_of_members
from assistant.understanding.parties import Parties

_KINDS: dict[str, type[m.Alarm]] = {
    "mayday": m.Mayday,
    "possible_mayday": m.Mayday,
    "evacuate": m.Evacuate,
    "possible_evacuate": m.Evacuate,
    "emergency_traffic": m.EmergencyTraffic,
    "possible_emergency": m.EmergencyTraffic,
    "hazard": m.Hazard,
    "defensive": m.Defensive,
    "under_control": m.UnderControl,
    "withdraw": m.Withdraw,
}
_AFTERWARDS = (("after", "the"), ("since", "the"))
_ROUTINE = CLAIMS | {"copy", "request", "par", "all_clear", "routine", "en_route", "on_scene", "staging", "in_service"}
_SPEAKER = {"i", "i'm", "we", "we're", "my", "our", "me"}
_REACH, _REACH_OF_PAST = 5, 3
"""How many words back a qualifier such as "watch for" still applies; fewer for what is told in the past tense."""


def emergencies(parties: Parties, line: Line) -> list[m.Alarm]:
    """At most one message of each kind, the gravest first."""
    stood_down = [phrase for phrase in line.found if phrase.tag in ("stood_down", "mayday_cleared")]
    crews = units_of_members(line)
    caller = parties.unit or next(iter(units_in(line)), crews[0] if len(crews) == 1 else None)
    messages: dict[type[m.Alarm], m.Alarm] = {}
    for tag, kind in _KINDS.items():
        phrases = [phrase for phrase in line.found if phrase.tag == tag]
        for phrase in sorted(phrases, key=lambda phrase: -len(phrase.words)):
            longer = [other for other in phrases if len(other.words) > len(phrase.words)]
            if kind in messages or any(_within(phrase, other, line) for other in (*stood_down, *longer)):
                continue
            if issubclass(kind, m.Distress) or _has_happened(phrase, line):
                plain = not tag.startswith("possible") or len(line.words) == 1
                messages[kind] = _detailed(
                    kind(
                        unit=caller,
                        voice=parties.voice,
                        **fields_of(parties.body, line, parties.area),
                        words=phrase.text,
                        doubt=None if plain else f"'{phrase.text}' was said, without the usual call",
                    ),
                    phrases,
                    parties,
                    line,
                )
    return list(messages.values())


def _detailed(alarm: m.Alarm, calls: list[Phrase], parties: Parties, line: Line) -> m.Alarm:
    if isinstance(alarm, m.Withdraw):
        return replace(alarm, everyone=parties.has("everyone"))
    if not isinstance(alarm, m.Distress):
        return alarm
    refers_back = all(_word_before(call, line) in ("the", "your", "that", "this") for call in calls)
    secondhand = refers_back or all(_is_relayed(call, parties, line) for call in calls)
    if not isinstance(alarm, m.Mayday):
        return replace(alarm, secondhand=secondhand)
    by_the_word = alarm.words in ("mayday", "may day")
    if by_the_word and not secondhand:
        alarm = _apart_from_earlier_talk(alarm, min(call.start for call in calls), line)
    return replace(
        alarm,
        unit=_whose(calls, parties, line) if secondhand else alarm.unit,
        by_the_word=by_the_word,
        secondhand=secondhand,
        refers_back=refers_back,
        just_heard=bool(line.cues("mayday_just_heard")),
        of_another=not by_the_word and not _is_the_speakers_plight(line),
        member=person_named(line),
        trouble=next(map(line.text, line.cues("plight")), None),
    )


def _apart_from_earlier_talk(alarm: m.Mayday, start: int, line: Line) -> m.Mayday:
    """Recorders butt transmissions together, so whoever was reporting before the call need not be its caller."""
    before = [phrase for phrase in line.phrases if phrase.end <= start]
    after = [phrase for phrase in line.phrases if phrase.start > start]
    if not any(phrase.tag in _ROUTINE and line.lists["worsening"].isdisjoint(phrase.words) for phrase in before):
        return alarm
    unit = next((qualified_name(phrase, line).unit for phrase in after if "unit" in phrase.slots), None)
    return replace(alarm, unit=unit, follows=alarm.unit, voice=m.Voice.UNCLEAR, **fields_of(after, line))


def _word_before(call: Phrase, line: Line) -> str:
    return "" if call.after_pause else line.word(call.start - 1)


def _is_the_speakers_plight(line: Line) -> bool:
    starts = [phrase.start + 1 for phrase in line.found if phrase.tag == "possible_mayday"]
    starts += [span.start for span in line.cues("plight")]
    return any(_SPEAKER.intersection(line.words[max(0, start - 2) : start]) for start in starts)


def _is_relayed(call: Phrase, parties: Parties, line: Line) -> bool:
    """ "I have a mayday" is a call from a crew, and news of one from command or dispatch."""
    fresh = _word_before(call, line) in ("second", "another", "new") or line.word(call.end) == call.words[0]
    if fresh or _word_before(call, line) == call.words[-1] or _is_the_speakers_plight(line):
        return False
    from_the_top = parties.voice == m.Voice.COMMAND or line.word(call.end) == "only"
    spread = parties.has("everyone") or any(phrase.tag in ("dispatch", "copy") for phrase in line.phrases[:2])
    return from_the_top or (spread and not parties.unit)


def _whose(calls: list[Phrase], parties: Parties, line: Line) -> str | None:
    """In talk about a mayday, a unit that is named may be the rescuers. Only these wordings make it the caller."""
    for call in calls:
        then = next((phrase for phrase in line.phrases if phrase.start == call.end and "unit" in phrase.slots), None)
        if then and (then.words[0] in ("from", "for", "on") or _word_before(call, line) != "the"):
            return qualified_name(then, line).unit
        if _word_before(call, line) == "your":
            return parties.unit
    return None


def mayday_cleared(parties: Parties, line: Line) -> m.MaydayCleared | None:
    clearings = [phrase for phrase in line.found if phrase.tag == "mayday_cleared"]
    said = [phrase for phrase in clearings if _has_happened(phrase, line) and not _runs_on(phrase, line)]
    if not said or any(_is_put_as_a_question(phrase, line) for phrase in clearings):
        return None
    starts = {phrase.start for phrase in said if not phrase.after_pause}
    before_it = (phrase for phrase in line.found if phrase.tag == "unit" and phrase.end in starts)
    owners = [phrase for phrase in said if "unit" in phrase.slots]
    owners += [phrase for phrase in before_it if line.word(phrase.start - 1) == "the"]
    if owners:
        caller = qualified_name(owners[0], line)
        return m.MaydayCleared(unit=caller.unit, voice=parties.voice, doubt=caller.doubt, whose=True)
    owned = any({"your", "my", "our"} & {_word_before(phrase, line), *phrase.words} for phrase in said)
    return m.MaydayCleared(**parties.fields(), whose=bool(parties.unit) and owned)


def _runs_on(phrase: Phrase, line: Line) -> bool:
    """ "Primary all clear, the mayday is still missing" has the words of a clearing by chance."""
    return phrase.words[0] == "clear" and (
        _word_before(phrase, line) == "all" or phrase.start + 1 in line.utterance.pauses
    )


def _is_put_as_a_question(phrase: Phrase, line: Line) -> bool:
    first = phrase.start - len(line.leading(phrase, 2 * _REACH))
    return any(first <= cue.start and cue.stop <= phrase.start for cue in line.cues("asks_whether")) or any(
        first <= cue.start and cue.stop == phrase.start and line.word(cue.start - 1) != "this"
        for cue in line.cues("asks_if_it_is")
    )


def _within(phrase: Phrase, other: Phrase, line: Line) -> bool:
    """A pause breaks the longer phrase: "No! Mayday" is a mayday."""
    unbroken = not any(other.start < pause < other.end for pause in line.utterance.pauses)
    takes_it_in = other.start <= phrase.start and phrase.end <= other.end
    return unbroken and (
        takes_it_in or (other.tag == "stood_down" and phrase.start < other.start < phrase.end <= other.end)
    )


def _has_happened(phrase: Phrase, line: Line) -> bool:
    """False for talk of a risk, of a civilian, or of what did not happen."""
    before = line.leading(phrase, _REACH_OF_PAST if phrase.words[-1].endswith(("ed", "down", "in")) else _REACH)
    after = "" if phrase.end in line.utterance.pauses else line.word(phrase.end)
    if line.lists["unreal_before"].intersection(before) or after in line.lists["unreal_after"] or line.is_asked(phrase):
        return False
    if phrase.tag == "hazard" and (before[-1:] == ("that",) or tuple(before[-2:]) in _AFTERWARDS):
        return False
    if phrase.tag == "withdraw" and after == "of" and not line.cues("leaving_the_fire"):
        return False
    return not line.lists["public"].intersection(word.removesuffix("s") for word in before[-3:])
