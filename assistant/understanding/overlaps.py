"""With no pause to show it, a number may end one phrase or begin the next. Bad news must reach the right crew."""

from collections.abc import Collection, Iterator, Sequence

from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import Phrase
from assistant.readers.reader import load_readers
from assistant.roster.callsign import key_of
from assistant.words.numbers import is_number
from assistant.words.text import Utterance

_END_IN_A_NUMBER = frozenset({"staffing", "guests", "unit", "speaker", "addressee", "answering"})


def settle_overlaps(found: list[Phrase], said: Utterance, grammar: Grammar, apart: Collection[str]) -> list[Phrase]:
    """Without the phrases that lose such a number. `apart` are the tags of those that cannot be the rest of a loss."""
    ends = {len(said.words), *said.pauses, *(phrase.start for phrase in found if phrase.tag in apart)}
    losses = [phrase for phrase in found if phrase.tag == "missing"]
    # The roster's favour alone must never clear a crew.
    may_clear = any(phrase.tag in ("claim", "count", "par") for phrase in found)
    beaten = []
    for first, second in _overlaps(found, said):
        sign = [word for slot in ("town", "type", "number") for word in first.slots.get(slot, ())]
        shorter, is_named = sign[: second.start - first.end], "type" in first.slots
        next_losses = [loss for loss in losses if loss.start == first.end]
        if is_named and _is_ours(sign, grammar):
            # "Engine twenty seven not accounted for" is not seven of an Engine 20 that the roster lacks.
            if second.tag == "missing":
                is_spare = bool(next_losses) or not _counts_people(said.words[first.end], grammar)
                is_spare &= not (may_clear and second.words[-1] == "short")
            else:
                is_spare = not may_clear
            beaten += [second] * (is_spare and not _is_ours(shorter, grammar))
        elif second.tag == "missing" and (not is_named or _is_ours(shorter, grammar)):
            # "That's one short" is no crew of one, though "that's three missing one" is a crew of three.
            is_whole = second.end in ends or not _runs_on(second, said.words[second.end], grammar)
            beaten += [first] * (is_whole and not any(loss.slots for loss in next_losses))
    return [phrase for phrase in found if phrase not in beaten]


def _overlaps(found: list[Phrase], said: Utterance) -> Iterator[tuple[Phrase, Phrase]]:
    for second in found:
        if second.tag in ("missing", "staffing") and is_number(second.words[0]) and not second.after_pause:
            for first in found:
                crosses = first.start < second.start < first.end < second.end
                if crosses and first.tag in _END_IN_A_NUMBER and first.end not in said.pauses:
                    yield first, second


def _is_ours(sign: Sequence[str], grammar: Grammar) -> bool:
    return bool(sign and is_number(sign[-1]) and grammar.roster.matching(key_of(sign)))


def _counts_people(word: str, grammar: Grammar) -> bool:
    return word == "of" or bool(grammar.matcher.match(grammar.rules["people"], (word,), 0))


def _runs_on(loss: Phrase, word: str, grammar: Grammar) -> bool:
    """As in "four short staffed" or "three missing Birch"."""
    return loss.words[-1] in ("short", "not") or (word,) in grammar.members or not load_readers().knows(word)
