"""One transmission's words, divided into phrases, with the questions that every reader asks of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assistant.grammar.lexicon import Grammar
from assistant.grammar.phrases import Phrase, candidates, divide
from assistant.readers.reader import load_readers
from assistant.roster.callsign import key_of
from assistant.understanding.contractions import in_full
from assistant.understanding.overlaps import settle_overlaps
from assistant.words.numbers import TENS, is_number
from assistant.words.text import Utterance

CLAIMS = frozenset({"claim", "count"})
COUNTS = frozenset({"count", "staffing", "plus_self"})
FIELDS = frozenset({"location", "area", "task", "lead_in"})
COURTESIES = frozenset(
    "command to_command from_command filler go_ahead calling dispatch vocative apology affirm".split()
)
_COUNTED = frozenset({"visibility", "more", "room", "hole", "ladder", "floor", "story", "side", "wall", "corner"})
EDGE = Phrase("edge", 0, ("",), after_pause=True)


class Line:
    def __init__(self, utterance: Utterance, grammar: Grammar) -> None:
        self.utterance, self.grammar = in_full(utterance, grammar), grammar
        self.words, self.lists = self.utterance.words, grammar.book.words
        standing = [phrase for phrase in candidates(self.utterance, grammar) if self._can_stand(phrase)]
        self.found = settle_overlaps(standing, self.utterance, grammar, COURTESIES | FIELDS - {"lead_in"})
        """Every phrase that matches anywhere. `phrases` is the best run of them, with corrections applied."""
        self.phrases, self.corrected_away = _apply_corrections(divide(self.utterance, self.found), grammar)
        self._cues: dict[str, list[range]] = {}

    def word_after(self, phrase: Phrase) -> str:
        """The next word, unless there is a pause before it."""
        return self.word(phrase.end) if phrase.end not in self.utterance.pauses else ""

    def has_a_pause_in(self, phrase: Phrase) -> bool:
        return any(phrase.start < pause < phrase.end for pause in self.utterance.pauses)

    def _can_stand(self, phrase: Phrase) -> bool:
        after = self.word_after(phrase)
        if phrase.words[:2] == ("how", "many") and phrase.tag == "request":
            return after in ("", "do", "you", "have", "with", "on", "up", "down", "there", "total", "chief", "cap")
        if phrase.tag in ("go_ahead", "calling") and phrase.words[-1] in ("on", "in", "up", "next", "me"):
            return after in ("", "go", "command", "chief", "sir") or (phrase.words[-1] == "next" and after != "to")
        if phrase.tag == "filler" and phrase.words[-1] == "show":
            return phrase.after_pause or not phrase.start
        if phrase.tag == "staffing" and self.word(phrase.start - 1) in TENS and not phrase.after_pause:
            return not is_number(phrase.words[0]) or self.word(phrase.start - 2) in self.lists["rigs"]
        if phrase.tag == "breakdown" and not phrase.after_pause and self._ends_a_call_sign(phrase.start):
            return False
        if phrase.tag == "task" and after and self._ends_a_call_sign(phrase.end) and phrase.words[1:]:
            return False  # "here is Rescue 6" names no task
        if phrase.tag == "count" and phrase.words[1:2] == ("all",) and self._takes_a_units_number(phrase):
            return False  # "Engine 3, all here" is not some engine with three
        if phrase.words == ("all", "here"):
            return not after and not self.has_a_pause_in(phrase) and self._opens_with_one_of_ours(phrase.start)
        if phrase.tag == "mayday_cleared" and phrase.words[-1] == "clear":
            return phrase.end - 1 not in self.utterance.pauses and after not in ("the", "all", "this", "channel", "air")
        if phrase.tag == "entering" and not phrase.after_pause and self.word(phrase.start - 1) in ("water", "foam"):
            return False
        if phrase.tag == "exiting" and phrase.words[-1] == "out":
            of_a_place = self.words[phrase.end : phrase.end + 2] == ("of", "the") and self.word(phrase.end + 2) not in (
                "way",
                "water",
            )
            return of_a_place or after not in ("of", "here", "there", "back", "on", "in")
        if phrase.tag in ("count", "staffing") and is_number(phrase.words[-1]):
            apart = phrase.tag == "staffing" or phrase.words[-1] == "zero" or phrase.end - 1 in self.utterance.pauses
            counts_a_thing = apart and after.removesuffix("s") in self.lists["gear"] | self.lists["public"] | _COUNTED
            plural = (
                after.endswith("s")
                and len(after) > 4
                and not after.endswith(("'s", "ss"))
                and after not in self.grammar.vocabulary
            )
            counts_a_thing |= phrase.tag == "staffing" and plural
            return after not in ("hundred", "thousand", "percent") and not counts_a_thing
        return True

    def _takes_a_units_number(self, phrase: Phrase) -> bool:
        follows_a_type = self.word(phrase.start - 1) in self.lists["rigs"] - {"crew", "attack"}
        return follows_a_type and is_number(phrase.words[0]) and not phrase.after_pause

    def _opens_with_one_of_ours(self, end: int) -> bool:
        """The words up to here are a roster unit's call sign and no more, apart from hailing command."""
        sign = [word for word in self.words[:end] if word not in ("command", "from", "to", "this", "is")]
        return bool(sign and self.grammar.roster.matching(key_of(sign)))

    def _ends_a_call_sign(self, at: int) -> bool:
        """ "Ladder 9 on the roof" is not nine on the roof."""
        said = (self.word(at - 1), self.word(at))
        return is_number(said[1]) and said[0] in self.lists["rigs"] and bool(self.grammar.roster.matching(key_of(said)))

    def word(self, at: int) -> str:
        return self.words[at] if 0 <= at < len(self.words) else ""

    def before(self, phrase: Phrase) -> Phrase:
        return next((other for other in reversed(self.phrases) if other.start < phrase.start), EDGE)

    def after(self, phrase: Phrase) -> Phrase:
        return next((other for other in self.phrases if other.start > phrase.start), EDGE)

    def clause(self, at: int) -> range:
        """The words between the pauses on either side."""
        pauses = self.utterance.pauses
        start = max((pause for pause in pauses if pause <= at), default=0)
        return range(start, min((pause for pause in pauses if pause > at), default=len(self.words)))

    def leading(self, phrase: Phrase, reach: int) -> Sequence[str]:
        """Up to `reach` words before it in its clause."""
        return self.words[max(self.clause(phrase.start).start, phrase.start - reach) : phrase.start]

    def is_asked(self, phrase: Phrase) -> bool:
        """Whether a question mark closes its clause, or a word or two that follow it."""
        end = self.clause(phrase.end - 1).stop
        return any(end <= mark <= end + 2 * (end not in self.utterance.stops) for mark in self.utterance.questions)

    def cues(self, name: str) -> list[range]:
        if name not in self._cues:
            self._cues[name] = list(self._match(name))
        return self._cues[name]

    def _match(self, name: str) -> Iterator[range]:
        for start, word in enumerate(self.words):
            for node in self.grammar.cue_openers(name, word):
                for end, _ in self.grammar.matcher.match(node, self.words, start):
                    if self.clause(start).stop >= end:
                        yield range(start, end)

    def text(self, span: range) -> str:
        return " ".join(self.words[span.start : span.stop])

    def speaks_of_the_public(self, words: Sequence[str]) -> bool:
        if " ".join(self.words).count("patient care") == self.words.count("patient"):  # a task, and no person
            words = [word for word in words if word != "patient"]
        return any(word.removesuffix("s") in self.lists["public"] or word in self.lists["public"] for word in words)

    def may_be_a_name(self, at: int) -> bool:
        word = self.word(at)
        return word.isalpha() and word not in self.grammar.vocabulary and not load_readers().knows(word)


def _apply_corrections(phrases: list[Phrase], grammar: Grammar) -> tuple[list[Phrase], list[Phrase]]:
    """ "PAR 3, correction, PAR 2": what follows replaces the last thing of its kind. Also returns what was replaced."""
    kept: list[Phrase] = []
    removed: list[Phrase] = []
    for phrase in phrases:
        marks = 0
        while marks < len(kept) and kept[-1 - marks].tag in ("correction", "apology"):
            marks += 1
        said = kept[: len(kept) - marks]
        if marks and said:
            if phrase.tag in ("bare_number", "staffing") and said[-1].tag in ("count", "staffing"):
                number = phrase.slots.get("count") or phrase.slots.get("number", ())
                phrase = replace(phrase, tag=said[-1].tag, slots={"count": number})
            alike = next(
                (kinds for kinds in ({"area", "location"}, {"unit", "speaker"}) if phrase.tag in kinds), {phrase.tag}
            )
            earlier = next((other for other in reversed(said) if other.tag in alike and other.slots), None)
            only_sorry = all(mark.tag == "apology" for mark in kept[-marks:])
            # "Two fifteen, make that two" corrects Engine 215's count, and not its call sign.
            ours = [bool(p and grammar.roster.matching(key_of(p.words))) for p in (earlier, phrase)]
            is_a_count = phrase.tag == "bare_number" and earlier is said[0] and ours == [True, False]
            if earlier and phrase.tag != "missing" and not is_a_count and (earlier is said[-1] or not only_sorry):
                removed.append(earlier)
                kept = [replace(other, slots=phrase.slots) if other is earlier else other for other in said]
                kept.append(replace(phrase, tag="filler", slots={}))
                continue
        kept.append(phrase)
    return kept, removed
