"""How many of a crew's own people are said to be missing."""

from assistant.grammar.phrases import Phrase
from assistant.understanding.claims import says_everybody_but
from assistant.understanding.line import CLAIMS, Line
from assistant.words.numbers import is_number

_OURS = {"firefighter", "firefighters", "member", "members"}
_AFTER_A_LOSS = {"but", "i", "we", "we're", "i'm", "he", "she", "he's", "last", "right", "here", "up", "from", "off"}


def missing_of(phrases: list[Phrase], line: Line) -> int:
    said = [0]
    claimed = any(phrase.tag in CLAIMS for phrase in phrases)
    for phrase in phrases:
        said.append(phrase.tag in CLAIMS and _leaves_someone_out(phrase, line))
        if phrase.tag == "count" and (total := phrase.number("total")):
            said.append(total - (phrase.number("count") or 0))
        elif phrase.tag not in ("missing", "seeking", "missing_word") or _is_not_about_crew(phrase, line):
            continue
        elif phrase.tag == "missing":
            number = phrase.number("missing", "count")
            said.append(1 if number is None else number)
        else:
            said.append(_names_someone(phrase.end, line) or (claimed and phrase.tag == "missing_word"))
    return int(max(said))


def _names_someone(at: int, line: Line) -> bool:
    return at not in line.utterance.pauses and (line.may_be_a_name(at) or (line.word(at),) in line.grammar.members)


def _leaves_someone_out(claim: Phrase, line: Line) -> bool:
    """As in "I've got everybody but Ortiz"."""
    at = next((span.stop for span in line.cues("all_but") if span.start == claim.end), None)
    if at is None:
        return False
    is_a_name = at in line.utterance.capitals or (line.word(at),) in line.grammar.members
    if says_everybody_but(claim, line):
        return is_a_name or line.may_be_a_name(at)
    is_a_name |= line.word(claim.end) != "but" and line.may_be_a_name(at)  # "PAR, but knackered"
    return is_a_name and line.clause(at).stop == at + 1


def _is_not_about_crew(phrase: Phrase, line: Line) -> bool:
    """What is missing is a civilian, a tool or the stairs."""
    if _OURS.intersection(phrase.words):
        return False
    before, after = line.before(phrase), line.after(phrase)
    if not after.after_pause:
        if after.tag in ("civilian", "thing", "measure"):
            return True
        counts_the_next = is_number(phrase.words[-1]) or phrase.tag == "missing_word"
        noun = line.word(phrase.end + (after.text in ("a", "the", "an", "of")))
        if counts_the_next and {noun, line.word(after.end + 1), line.word(after.end)} & _things(line):
            return after.text not in _AFTER_A_LOSS and after.tag == "unknown"
    if phrase.after_pause or phrase.words[0] not in (
        "is",
        "are",
        "went",
        "has",
        "missing",
        "unaccounted",
        "was",
        "got",
    ):
        return False
    subject = set(line.leading(phrase, 3))
    if subject & line.lists["crew"] - {"cap"} or any((word,) in line.grammar.members for word in subject):
        return False
    return before.tag in ("civilian", "thing") or bool(subject & ({"the", "her", "his", "their"} | _things(line)))


def _things(line: Line) -> frozenset[str]:
    things = line.lists["gear"] | line.lists["public"] | {"section", "length"}
    return things | {f"{thing}s" for thing in things}


def doubt_in_loss(phrases: list[Phrase], line: Line) -> str | None:
    for phrase in phrases:
        nobody = phrase.tag == "missing_word" or (
            phrase.tag == "missing" and phrase.words[0] in ("is", "are", "unaccounted")
        )
        if nobody and line.before(phrase).tag == "claim":
            return f"'{phrase.text}' follows '{line.before(phrase).text}', and names nobody"
        if phrase.tag == "missing" and line.is_asked(phrase):
            return "it is a question"
    return None
