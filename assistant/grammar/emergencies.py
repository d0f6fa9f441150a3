"""Find distress calls and hazardous events anywhere in a transmission, whatever else it holds."""

from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import REFERENCE, Kind, Message
from assistant.grammar.phrases import Phrase
from assistant.grammar.text import Utterance

_KINDS = {
    "mayday": Kind.MAYDAY,
    "possible_mayday": Kind.MAYDAY,
    "evacuate": Kind.EVACUATE,
    "possible_evacuate": Kind.EVACUATE,
    "emergency_traffic": Kind.EMERGENCY_TRAFFIC,
    "hazard": Kind.HAZARD,
    "defensive": Kind.DEFENSIVE,
    "under_control": Kind.UNDER_CONTROL,
    "withdraw": Kind.WITHDRAW,
}
_REACH, _REACH_OF_PAST = 5, 3
"""How many words back a qualifier such as "watch for" still applies; fewer for what is told in the past tense."""


def emergencies(utterance: Utterance, found: list[Phrase], grammar: Grammar) -> list[Message]:
    """At most one message of each kind, the gravest first."""
    stood_down = [phrase for phrase in found if phrase.tag == "stood_down"]
    messages: dict[Kind, Message] = {}
    for tag, kind in _KINDS.items():
        phrases = [phrase for phrase in found if phrase.tag == tag]
        for phrase in sorted(phrases, key=lambda phrase: -len(phrase.words)):
            if kind in messages or any(_within(phrase, other, utterance) for other in stood_down):
                continue
            if any(
                other is not phrase and _within(phrase, other, utterance)
                for other in phrases
                if other.words != phrase.words
            ):
                continue
            # No context explains away a mayday or emergency traffic.
            if tag in ("mayday", "emergency_traffic") or _is_real(phrase, utterance, found, grammar):
                plain = not tag.startswith("possible") or len(utterance.words) == 1
                doubt = None if plain else f"'{phrase.text}' was said, without the usual call"
                detail = "mayday" if phrase.text == "may day" else phrase.text
                if detail == "mayday" and _only_refers(phrases, utterance):
                    detail = REFERENCE
                messages[kind] = Message(kind, detail=detail, doubt=doubt)
    return list(messages.values())


def _only_refers(calls: list[Phrase], utterance: Utterance) -> bool:
    return all(call.start and utterance.words[call.start - 1] in ("the", "your", "that") for call in calls)


def _within(phrase: Phrase, other: Phrase, utterance: Utterance) -> bool:
    """A pause breaks the longer phrase: "No! Mayday" is a mayday."""
    unbroken = not any(other.start < pause < other.end for pause in utterance.pauses)
    return unbroken and other.start <= phrase.start and phrase.end <= other.end


def _is_real(phrase: Phrase, utterance: Utterance, found: list[Phrase], grammar: Grammar) -> bool:
    """False for talk of a risk, of civilians, or of what did not happen."""
    reach = _REACH_OF_PAST if phrase.words[-1].endswith(("ed", "down")) else _REACH
    start = max([0, phrase.start - reach, *(pause for pause in utterance.pauses if pause <= phrase.start)])
    end = min([phrase.end + 4, *(pause for pause in utterance.pauses if pause >= phrase.end)])
    before, after, words = utterance.words[start : phrase.start], utterance.words[phrase.end : end], grammar.book.words
    if words["unreal_before"].intersection(before) or words["unreal_after"].intersection(after[:1]):
        return False
    if (
        utterance.question
        and phrase.tag != "possible_mayday"
        and not any(phrase.end <= p < len(utterance.words) for p in utterance.pauses)
    ):
        return False
    civilians = [other for other in found if other.tag == "civilian"]
    if phrase.tag in ("evacuate", "possible_evacuate"):
        whole_order = len(phrase.words) > 1 and phrase.words[0] == phrase.words[1]
        others = words["not_our_building"].intersection(after) or any(start <= other.start < end for other in civilians)
        tells_where_a_crew_is = "out" in phrase.words and any(other.tag in ("claim", "count") for other in found)
        return whole_order or not (others or tells_where_a_crew_is)
    return not any(phrase.start - 2 <= other.end <= phrase.start and other.start >= start for other in civilians)
