"""The claim and the count, which come only from the grammar, and whether the words around them let them stand."""

from dataclasses import dataclass

from assistant.grammar.phrases import Phrase
from assistant.understanding.line import CLAIMS, COUNTS, FIELDS, Line
from assistant.words.numbers import is_number

_SUBJECTS = {"unit", "speaker", "bare_number", "to_command", "area", "from_area", "everyone", "covering", *COUNTS}
_SHARES = {"most", "half", "part", "some", "rest", "one", "two", "three"}
_OPEN_A_CLAUSE = {"i", "we", "it", "there", "you"}
_LEAD_INTO_A_CLAIM = {"we", "we're", "we've", "are", "is", "a", "the"}
_REACH = 4


@dataclass(frozen=True)
class Count:
    number: int | None
    doubt: str | None = None
    at_apparatus: int = 0
    counts_them: bool = False
    used: tuple[Phrase, ...] = ()
    """Bare numbers and shares that it explains."""


def number_in(phrase: Phrase) -> int | None:
    if phrase.tag == "plus_self":
        return 1 + (phrase.number("others") or sum(slot.endswith("mate") for slot in phrase.slots))
    return phrase.number("count", "both", "alone")


def count_of(phrases: list[Phrase], line: Line) -> Count:
    """The one count that was given, or the lowest of several with a doubt."""
    given = {number_in(phrase) for phrase in phrases if phrase.tag in COUNTS}
    # "Both my guys, three in all": an officer's own people do not include the officer.
    mine = {phrase.number("count", "both") for phrase in phrases if phrase.tag == "count" and "my" in phrase.words}
    given -= {number for number in mine if number and number + 1 in given}
    bare = [phrase for phrase in phrases if phrase.tag == "bare_number" and _stands_alone(phrase, line)]
    counts = sorted(count for count in given | {phrase.number("number") for phrase in bare} if count is not None)
    shares = [phrase for phrase in phrases if phrase.tag == "breakdown"]
    inside = sum(phrase.number("count") or 0 for phrase in shares)
    at_apparatus = sum(phrase.tag == "outside" for phrase in phrases)
    parts = [number_in(phrase) or 0 for phrase in phrases if phrase.tag == "staffing"]
    parts += [phrase.number("number") or 0 for phrase in bare]
    if len(counts) > 1 and sum(parts) + inside == counts[-1] and given - set(parts) == {counts[-1]}:
        return Count(counts[-1], None, at_apparatus, used=(*bare, *shares))
    if len(counts) > 1:
        return Count(counts[0], "it gives two different counts", used=(*bare, *shares))
    number = counts[0] if counts else inside or None
    counts_them = bool(shares and at_apparatus and number == inside + at_apparatus)
    doubt = "its parts do not add up to its count" if shares and number != inside and not counts_them else None
    return Count(number, doubt, at_apparatus, counts_them, (*bare, *shares))


def _stands_alone(number: Phrase, line: Line) -> bool:
    """ "All accounted for, four", as against "one hole cut" or "fire on two"."""
    before, after = line.before(number), line.after(number)
    opens = number.after_pause or before.tag in {*CLAIMS, "edge", "unit", "speaker", "affirm", "correction", "vocative"}
    closes = after.after_pause or after.tag not in ("unknown", "thing", "civilian") or after.text in ("we", "we're")
    opens |= before.tag in FIELDS - {"lead_in"} and after.tag == "edge"
    closes &= after.after_pause or after.words[0] not in ("has", "is")
    largest = max((unit.crew or 0 for unit in line.grammar.roster.units.values()), default=0)
    return opens and closes and (number.number("number") or 0) <= max(12, largest)


def is_about_others(claim: Phrase, line: Line) -> bool:
    """What is accounted for is the occupants or the tools."""
    after, before = line.after(claim), line.before(claim)
    following = line.words[claim.end : min(claim.end + 3, line.clause(claim.end - 1).stop)]
    if following[:1] in (("on",), ("for",), ("of",)) and line.speaks_of_the_public(following):
        return True
    if claim.words[-1] in ("crew", "company", "team") and following[:2] == ("from", "the"):
        return True
    if not {"par", "p", "accounted"}.intersection(claim.words) and _is_ordinary_talk(claim, line):
        return True
    runs_on = not after.after_pause and "accounted" not in claim.words and claim.words[-1] != "us"
    if runs_on and (after.tag == "civilian" or after.words[0] == "of"):
        return after.tag == "civilian" or claim.tag == "count"
    linked = before.text in ("is", "are") and not before.after_pause and not claim.after_pause
    of_a_thing = claim.words[0] == "is" and before.tag == "unknown" and line.word(before.start - 1) in ("that", "the")
    if (linked and line.before(before).tag in ("thing", "unknown")) or (of_a_thing and not claim.after_pause):
        return True
    ours = line.lists["first_person"] | {"par", "crew", "personnel", "members", "firefighters"}
    if ours.intersection(claim.words) and "everybody" not in claim.words and "everyone" not in claim.words:
        return False
    sentence = max((stop for stop in line.utterance.stops if stop <= claim.start), default=0)
    earlier = [phrase for phrase in line.phrases if sentence <= phrase.start < claim.start]
    if any(phrase.tag == "civilian" for phrase in earlier) and not any(phrase.tag in CLAIMS for phrase in earlier):
        return True
    needs_a_subject = claim.words[0] in ("accounted", "is", "are", "has", "all")
    plural = before.tag == "unknown" and (before.text.endswith("s") or claim.words[0] != "all")
    plural &= not _weakening(claim, line)  # the last word of "by no means" is no subject
    return needs_a_subject and not claim.after_pause and (before.tag == "thing" or plural)


def _is_ordinary_talk(claim: Phrase, line: Line) -> bool:
    """With neither "PAR" nor "accounted", the same words could be said of anyone, or be an order."""
    ours = {"my", "our", "us", "mine", "ours", "crew"}.intersection(claim.words)
    governed = not claim.after_pause and line.before(claim).tag in ("unknown", "talk", "assign")
    follows = line.word_after(claim)
    counts_a_thing = (
        is_number(claim.words[-1])
        and bool(follows)
        and (
            line.after(claim).tag == "thing"
            or (line.after(claim).tag == "unknown" and follows.endswith("s") and "'" not in follows)
        )
    )
    verb = line.word(claim.start - 1)
    if counts_a_thing or (governed and (verb in line.lists["orders"] or (verb.endswith("ing") and not ours))):
        return True
    following = line.words[claim.end : claim.end + 3] if follows else ()
    of_gear = "for" in claim.words and any(word.removesuffix("s") in line.lists["gear"] for word in following)
    return not ours and (of_gear or follows == "out" or line.speaks_of_the_public(line.words))


def says_everybody_but(claim: Phrase, line: Line) -> bool:
    """As against "I've got everybody but we need a saw"."""
    is_of_all = claim.words[-1] in ("everybody", "everyone")
    return (
        is_of_all and line.word_after(claim) == "but" and line.word(claim.end + 1).split("'")[0] not in _OPEN_A_CLAUSE
    )


def _lead_in(claim: Phrase, line: Line) -> int:
    """Where it begins, counting the likes of "we're a" in "we're a full crew"."""
    start = claim.start
    while start not in line.utterance.pauses and line.word(start - 1) in _LEAD_INTO_A_CLAIM:
        start -= 1
    return start


def _weakening(claim: Phrase, line: Line) -> str | None:
    """As in "no longer has PAR" and "all accounted for, almost", but not "we have PAR, almost done"."""
    for span in line.cues("weakens"):
        clause = line.clause(span.start)
        adjoins = _lead_in(claim, line) <= span.stop <= claim.start
        leads = adjoins and (span.stop < clause.stop or span.start == clause.start)
        if leads or (span.start == claim.end and span.stop == clause.stop):
            return line.text(span)
    return None


def _governing(claim: Phrase, line: Line) -> str | None:
    """As in "waiting on a full crew" and "do we have PAR", but not "yes we do we have PAR"."""
    last = claim.start + (claim.words[0] == "we")
    for span in line.cues("governs"):
        ends_a_yes = line.word(span.start - 1) == line.words[span.stop - 1] == "we"
        if _lead_in(claim, line) <= span.stop <= last and claim.start in line.clause(span.start) and not ends_a_yes:
            return line.text(span)
    return None


def _inside_the_verb(claim: Phrase, line: Line) -> str | None:
    """A word between "we" and "have PAR" can only be about the claim, so it has to be a known and harmless one."""
    between = line.word(claim.start - 1)
    parted = claim.words[0] == "have" and not claim.after_pause and line.word(claim.start - 2) in ("we", "i")
    return between if parted and between not in line.lists["affirming"] else None


def doubt_in_claim(claim: Phrase, line: Line) -> str | None:
    if says_everybody_but(claim, line) or (line.word(claim.end) == "but" and len(line.words) == claim.end + 2):
        return "'but' may leave someone out"
    if line.is_asked(claim):
        return "it is a question"
    if words := _weakening(claim, line) or _governing(claim, line) or _inside_the_verb(claim, line):
        return f"'{words}' may change its meaning"
    start, before = claim, line.before(claim)
    while not start.after_pause and before.tag in ("unit", "covering", "filler", "bare_number", "everyone"):
        start, before = before, line.before(before)
    spoken = [p for p in line.phrases if start.start - _REACH <= p.start < start.start and p.tag in ("unknown", "talk")]
    leading = [word for p in spoken if p.start >= line.clause(start.start).start for word in p.words]
    # Only the nearest word can govern a claim that brings no subject and follows some other remark.
    nearest = leading if before.tag in ("unknown", "talk") else []
    further = line.lists["not_yet"] - (line.lists["not_yet_if_next"] if start is claim else {"to", "for"})
    governs = [word for word in nearest[-2 if start is claim else -3 :] if word in further]
    governs += [word for word in nearest[-1:] if word in line.lists["not_yet"]]
    if claim.words[0] in ("we", "we're", "we've"):
        governs = [word for word in governs if word != "you"]
    if claim.words[0] == "with" and not claim.slots and nearest:
        governs.append(nearest[-1])
    if start is not claim and not start.after_pause and line.word(start.start - 1) in ("is", "are", "has", "have"):
        governs += (
            [] if line.word(start.start - 2) in ("this", "it", "i", "we", "also") else [line.word(start.start - 1)]
        )
    if start is not claim and before.text == "of" and line.word(before.start - 1) in _SHARES:
        governs.append(f"{line.word(before.start - 1)} of")
    if before.tag == "seeking" and not start.after_pause:
        governs.append(before.text)
    if governs:
        return f"'{governs[-1]}' may change its meaning"
    subject = line.before(line.before(claim)) if line.before(claim).text == "and" else line.before(claim)
    if claim.words[0] == "accounted" and subject.tag not in _SUBJECTS | CLAIMS | FIELDS - {"location"}:
        return f"it is not clear who is accounted for ('{line.before(claim).text} {claim.text}')"
    if (claim.number("total") or 99) < (claim.number("count") or 0):
        return f"'{claim.text}' does not add up"
    after = line.after(claim)
    if (
        claim.words[-2:] in (("par", "four"), ("par", "two"))
        and after.tag in ("unit", "command")
        and not after.after_pause
    ):
        return f"'{claim.text}' before a call sign may be 'PAR for' or 'PAR to'"
    return None
