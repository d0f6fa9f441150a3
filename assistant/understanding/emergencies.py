"""Find code words and hazardous events anywhere in a transmission, whatever else it holds.

No word near a code word vetoes it. Only a longer phrase of the grammar that takes it in can, such as "no mayday".
"""

from dataclasses import replace

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.understanding.clearing import clearings, ends_well
from assistant.understanding.line import CLAIMS, Line
from assistant.understanding.names import (
    fields_of,
    members_named,
    person_named,
    qualified_name,
    units_in,
    units_of_members,
)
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
    stood_down = [phrase for phrase in line.found if _stands_down(phrase, line)] + clearings(line)
    crews = units_of_members(line)
    caller = parties.unit or next(iter(units_in(line)), crews[0] if len(crews) == 1 else None)
    messages: dict[type[m.Alarm], m.Alarm] = {}
    for tag, kind in _KINDS.items():
        phrases = [phrase for phrase in line.found if phrase.tag == tag]
        for phrase in sorted(phrases, key=lambda phrase: -len(phrase.words)):
            longer = [other for other in phrases if len(other.words) > len(phrase.words)]
            vetoes = [other for other in (*stood_down, *longer) if _within(phrase, other, line)]
            to_all = tag == "evacuate" and all(phrase.start < other.start for other in vetoes)
            if kind in messages or (vetoes and not to_all):
                continue
            if issubclass(kind, m.Distress) or _has_happened(phrase, line):
                plain = not (tag.startswith("possible") or vetoes) or len(line.words) == 1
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


def _stands_down(phrase: Phrase, line: Line) -> bool:
    """Not where its first word belongs to what came before ("oh no, mayday"), or its last to what comes after."""
    runs_on = any(cue.stop == phrase.start + 1 for cue in line.cues("ends_in_its_own_right"))
    opens_another = phrase.words[0] != "mayday" and line.word(phrase.end) in ("is", "are")
    return phrase.tag == "stood_down" and not runs_on and not opens_another


def _refers_back(call: Phrase, line: Line) -> bool:
    if any(cue.start <= call.start < cue.stop for cue in line.cues("mayday_anew")):
        return False
    endings = (other for other in line.found if other.tag == "mayday_cleared" and ends_well(other, line))
    spoken_of = any(other.start <= call.start < other.end for other in endings)
    after_that = _word_before(call, line) == "that" and line.word(call.start - 2) not in line.lists["take_that"]
    return spoken_of or after_that or _word_before(call, line) in ("the", "your", "this")


def _detailed(alarm: m.Alarm, calls: list[Phrase], parties: Parties, line: Line) -> m.Alarm:
    if isinstance(alarm, m.Withdraw):
        return replace(alarm, everyone=parties.has("everyone"))
    if not isinstance(alarm, m.Distress):
        return alarm
    refers_back = all(_refers_back(call, line) for call in calls)
    secondhand = refers_back or all(_is_relayed(call, parties, line) for call in calls)
    if not isinstance(alarm, m.Mayday):
        brings_news = "mayday" not in line.words and not line.lists["building"].isdisjoint(line.words)
        return replace(alarm, secondhand=secondhand and not (brings_news and isinstance(alarm, m.EmergencyTraffic)))
    goes_on = bool(line.cues("mayday_goes_on"))
    by_the_word = alarm.words in ("mayday", "may day")
    alarm = replace(alarm, member=person_named(line))
    if by_the_word and not secondhand:
        alarm = _apart_from_earlier_talk(alarm, min(call.start for call in calls), line)
    return replace(
        alarm,
        unit=_whose(calls, parties, line) if secondhand else alarm.unit,
        by_the_word=by_the_word,
        secondhand=secondhand,
        refers_back=refers_back and not goes_on,
        just_heard=goes_on or bool(line.cues("mayday_just_heard")),
        another=bool(line.cues("another_is_down")),
        of_another=not by_the_word and not _is_the_speakers_plight(line),
        trouble=next(map(line.text, line.cues("plight")), None),
    )


def _apart_from_earlier_talk(alarm: m.Mayday, start: int, line: Line) -> m.Mayday:
    """Recorders butt transmissions together, so whoever was reporting before the call need not be its caller."""
    before = [phrase for phrase in line.phrases if phrase.end <= start]
    after = [phrase for phrase in line.phrases if phrase.start > start]
    if not any(phrase.tag in _ROUTINE and line.lists["worsening"].isdisjoint(phrase.words) for phrase in before):
        return alarm
    unit = next((qualified_name(phrase, line).unit for phrase in after if "unit" in phrase.slots), None)
    member = next((name for at, name in members_named(line).items() if at > start), None)
    return replace(alarm, unit=unit, member=member, follows=alarm.unit, voice=m.Voice.UNCLEAR, **fields_of(after, line))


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
    reserves_the_air = line.word(call.end) == "only" and line.word(call.end + 1) in ("", "traffic", "on", "until")
    from_the_top = parties.voice == m.Voice.COMMAND or reserves_the_air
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


def _within(phrase: Phrase, other: Phrase, line: Line) -> bool:
    """A pause breaks the longer phrase: "No! Mayday" is a mayday."""
    unbroken = not line.has_a_pause_in(other)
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
