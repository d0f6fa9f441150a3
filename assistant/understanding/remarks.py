"""Remarks cost nothing, unless they are about the crew's own people or qualify the claim."""

from collections.abc import Iterator
from itertools import groupby

from rapidfuzz import fuzz

from assistant.grammar.phrases import Phrase
from assistant.readers.reader import load_readers
from assistant.understanding.line import CLAIMS, COUNTS, COURTESIES, FIELDS, Line
from assistant.understanding.names import members_named

QUALIFIES, TAKES_BACK = 0.7, 0.9
"""The chance from which a remark withholds a clear, and from which later talk withdraws one."""
_QUALIFIERS = {
    "request": "it also asks for a PAR",
    "query": "it also asks for a PAR",
    "promise": "the PAR is only promised",
    "no_par": "it also says there is no PAR",
    "self_only": "one member may be speaking only for themselves",
    "possible_mayday": "it speaks of someone in trouble",
    "mayday": "it is part of a distress call",
}
_UNDERSTOOD = CLAIMS | COUNTS | COURTESIES | {"outside", "guests", "none_missing", "copy", "read_back", "breakdown"}
_UNDERSTOOD |= {"in_hand", "routine", "all_clear", "par_complete", "par", "measure"}
_JOINING = {"has", "have", "got", "that's", "it's", "is", "are", "i've", "we've", "both", "all", "together"}
_SAYS_WHOSE = {"par", "p", "crew", "my", "our", "us", "we", "we're", "members", "firefighters", "personnel"}
_ALARMING = ("missing", "minus", "unaccounted", "negative", "mayday")


def _free(phrases: list[Phrase]) -> set[int]:
    return {at for phrase in phrases if phrase.tag not in _UNDERSTOOD for at in range(phrase.start, phrase.end)}


def _cue(name: str, within: set[int], line: Line) -> str | None:
    return next((line.text(span) for span in line.cues(name) if span[-1] in within), None)


def about_own_people(phrases: list[Phrase], line: Line, unit: str | None = None) -> str | None:
    """Words about some of a crew. Naming every member is not that."""
    free = _free(phrases) - _in_hand(phrases, line, unit)
    named = {at: member for at, member in members_named(line).items() if at in free}
    introduced = {at for at in named if _is_introduced(at, line)}
    roll = is_the_whole_roll(set(named.values()), line, unit)
    if (others := sorted(set(named) - introduced)) and not roll:
        return line.words[others[0]]
    for at in sorted(free - set(named)):
        if line.may_be_a_name(at) and line.word(at - 1) not in ("the", "a", "this", "that", "our"):
            acts = line.word(at + 1) in line.lists["person_verbs"] and at + 1 not in line.utterance.pauses
            if acts or (at in line.utterance.capitals and line.word(at + 1) in ("is", "has", "was")):
                return line.text(range(at, at + 2))
    places = {at for phrase in phrases if phrase.tag in FIELDS for at in range(phrase.start, phrase.end)}
    spans = (
        span for span in line.cues("own_people") if span[-1] in free and not (span[-1] in places and len(span) < 3)
    )
    return next((line.text(span) for span in spans if not _is_introduced(span.start, line)), None)


def _in_hand(phrases: list[Phrase], line: Line, unit: str | None = None) -> set[int]:
    """Where the name stands in "Alder is right here with me" or "that includes Alder". Not another crew's member."""
    places = {phrase.start - 1 for phrase in phrases if phrase.tag == "in_hand" and not phrase.after_pause}
    places |= {p.end for p in phrases if p.tag == "counting" and line.clause(p.end).stop == p.end + 1}
    named, roster = members_named(line), line.grammar.roster
    return {
        at
        for at in places
        if (unit in (None, *roster.with_member(named[at])) if at in named else line.may_be_a_name(at))
    }


def _is_introduced(at: int, line: Line) -> bool:
    """ "This is Lieutenant Finch"."""
    at -= line.word(at - 1) in ("lieutenant", "captain", "chief")
    return line.words[max(0, at - 2) : at] == ("this", "is")


def is_the_whole_roll(named: set[str], line: Line, unit: str | None) -> bool:
    """With no call sign, the names themselves show which crew it is."""
    crews = [crew for crew in line.grammar.roster.units.values() if unit in (None, crew.unit)]
    denies = line.lists["negation"] & {word.replace("'", "") for word in line.words} - {"nobody"}
    return not denies and any(named == {member.name for member in crew.members} for crew in crews if crew.members)


def _runs(phrases: list[Phrase], line: Line) -> Iterator[tuple[str, ...]]:
    """Each stretch of a sentence that holds words the grammar does not know."""

    named = members_named(line)
    roll = named if is_the_whole_roll(set(named.values()), line, None) else {}

    found = _in_hand(phrases, line)
    found |= {p.start for p in phrases if p.tag in ("in_hand", "counting") and {p.start - 1, p.end} & found}

    def stretch(phrase: Phrase) -> int:
        return (
            -1
            if phrase.tag in CLAIMS | COUNTS or phrase.start in {*roll, *found}
            else sum(stop <= phrase.start for stop in line.utterance.stops)
        )

    for key, group in groupby(phrases, stretch):
        run = list(group)
        if key >= 0 and any(
            p.tag in ("unknown", "seeking", "missing_word", "counting") and p.text not in _JOINING for p in run
        ):
            yield tuple(word for phrase in run if phrase.tag not in COURTESIES for word in phrase.words)


def sounds_qualified(phrases: list[Phrase], line: Line, least: float) -> str | None:
    runs = (run for run in _runs(phrases, line) if load_readers().on_remark(run).chance >= least)
    return next((" ".join(run) for run in runs), None)


def doubt_in_remarks(phrases: list[Phrase], line: Line, used: tuple[Phrase, ...] = ()) -> str | None:
    """`phrases` are those said of one crew, and `used` the numbers that its count explains."""
    counted = bool(used) or any(phrase.tag in COUNTS for phrase in phrases)
    claims = [phrase for phrase in phrases if phrase.tag in CLAIMS]
    counts = [phrase.number("count", "both") for phrase in claims if not phrase.number("total")]
    for phrase in phrases:
        if phrase.tag == "self_only" and len(phrase.words) == 1 and phrase is not phrases[0]:
            continue  # "on the nozzle" is a place
        if phrase.tag in _QUALIFIERS:
            return f"{_QUALIFIERS[phrase.tag]} ('{phrase.text}')"
        if phrase.tag == "counting" and phrase.end not in _in_hand(phrases, line):
            return f"it may count in someone from outside the crew ('{phrase.text} {line.word(phrase.end)}')"
        if phrase.tag == "officer" and not counted and not any(_covers_a_crew(claim) for claim in claims):
            return _QUALIFIERS["self_only"]
        if phrase.tag == "correction" and claims and phrase.start > claims[-1].start and phrase.text != "actually":
            return "a correction was not understood"
        if (
            phrase.tag == "bare_number"
            and phrase not in used
            and phrase.number("number") not in counts
            and _may_count_people(phrase, line)
        ):
            return f"it holds a number that fits no field ('{phrase.text}')"
        if phrase.tag == "unknown" and _may_matter(phrase, line):
            return f"'{phrase.text}' may change its meaning"
    free = _free(phrases)
    closing = (span for span in line.cues("afterthought") if span.stop == line.clause(span.start).stop)
    afterthought = next((line.text(span) for span in closing if _ends_on(span, free, phrases, line)), None)
    words = (
        _cue("hedge", free, line) or _taken_back(claims, free, line) or afterthought or _stray_pronoun(phrases, line)
    )
    words = words or _counts_the_public(phrases, line) or sounds_qualified(phrases, line, QUALIFIES)
    return words and f"'{words}' may qualify it"


def _taken_back(claims: list[Phrase], free: set[int], line: Line) -> str | None:
    """ "PAR 4. Oops, spoke too soon", but not "PAR 4, cancel the second line"."""
    later = {at for at in free if claims and at >= claims[-1].end and line.words[at] != "the"}
    return _cue("retraction", later, line)


def _counts_the_public(phrases: list[Phrase], line: Line) -> str | None:
    """ "All four accounted for, that's the tenants", as against "both accounted for, with a patient"."""
    ours = any(_SAYS_WHOSE.intersection(phrase.words) for phrase in phrases if phrase.tag in CLAIMS)
    for at in sorted(_free(phrases)):
        if line.speaks_of_the_public(line.words[at : at + 1]):
            before = line.words[max(0, at - 4) : at]
            counted_in = line.lists["counting_in"].intersection(before) or "me and" in " ".join(before)
            at_work = any(word in line.lists["at_work_on"] or word.endswith("ing") for word in before)
            beside_the_count = "both" in before[-2:] or "all" in before[-2:]
            if counted_in or not (ours or (at_work and not beside_the_count)):
                return line.text(range(at - len(before), at + 1))
    return None


def _ends_on(span: range, free: set[int], phrases: list[Phrase], line: Line) -> bool:
    """An afterthought stands apart, or straight after the claim: "on the right" is none."""
    follows = any(phrase.end == span.start and phrase.tag in CLAIMS | COUNTS for phrase in phrases)
    mine = any(phrase.start == span.start for phrase in phrases)
    hedges = line.words[span.start] in ("i", "we", "maybe", "probably")
    opens = not any(phrase.tag in CLAIMS and phrase.start < span.start for phrase in phrases)
    apart = span.start in line.utterance.pauses and (hedges or not opens)
    return mine and (follows or apart or (hedges and span.start in free))


def _covers_a_crew(claim: Phrase) -> bool:
    return bool({"crew", "we", "we're", "all", "everyone", "everybody"}.intersection(claim.words))


def _may_count_people(number: Phrase, line: Line) -> bool:
    after = line.after(number)
    if (number.number("number") or 0) > 12 or (
        not number.after_pause and line.word(number.start - 1) in line.lists["numbers_a_thing"]
    ):
        return False
    thing = after.tag in ("thing", "civilian", "location") and after.words[0] not in (
        "in",
        "on",
        "at",
        "inside",
        "outside",
    )
    noun = after.tag == "unknown" and after.text not in line.lists["predicates"] | line.lists["person_verbs"] | {
        "of",
        "out",
        "up",
        "down",
        "coming",
        "on",
        "in",
        "at",
        "with",
    }
    return after.after_pause or not (thing or noun or after.words[:2] == ("and",))


def _may_matter(phrase: Phrase, line: Line) -> bool:
    word, after = phrase.text, line.after(phrase)
    if word in line.lists["doubt"]:
        return True
    if word in line.lists["negations"]:
        # "No extension" denies the extension. With nothing of its own to deny, it may deny the claim.
        denies = not after.after_pause and (
            after.tag in ("unknown", "thing", "civilian", "talk") or line.word(after.end) in ("yet", "access")
        )
        return not denies and line.word(phrase.start - 1) not in ("is", "was", "are", "search", "primary", "secondary")
    return line.may_be_a_name(phrase.start) and any(
        fuzz.ratio(word, alarm) >= (70 if word[0] == alarm[0] else 85) for alarm in _ALARMING
    )


def _stray_pronoun(phrases: list[Phrase], line: Line) -> str | None:
    """ "He" or "she" with no civilian or other party to stand for."""
    for phrase in phrases:
        if phrase.tag in ("civilian", "in_hand") or phrase.text.removesuffix("s") in line.lists["public"]:
            return None
        a_fire = line.word(phrase.end) in ("venting", "burning", "rolling", "darkening", "lifting")
        if phrase.text in line.lists["third_person"] and not phrase.text.startswith("the") and not a_fire:
            return phrase.text
    return None


def takes_back(phrases: list[Phrase], line: Line, unit: str | None) -> str | None:
    """In talk that is no report, the words that put an earlier report in doubt."""
    everything = {at for phrase in phrases for at in range(phrase.start, phrase.end)}
    if words := _cue("retraction", everything, line):
        return words
    said = [phrase for phrase in phrases if phrase.tag not in COURTESIES]
    numbers = [p for p in said if p.tag == "staffing" or (p.tag == "bare_number" and _may_count_people(p, line))]
    numbers += [p for p in said if p.tag == "bare_number" and line.words[p.start - 2 : p.start] == ("eyes", "on")]
    if numbers and said[0].text in ("no", "nope", "negative", "actually"):
        return f"{said[0].text}, {numbers[0].text}"
    people = about_own_people(phrases, line, unit)
    return (
        sounds_qualified(phrases, line, 0.5 if people else TAKES_BACK)
        or (people and _denied(phrases, line) and people)
        or None
    )


def _denied(phrases: list[Phrase], line: Line) -> bool:
    worrying = line.lists["negation"] | line.lists["seek"] | {"still"}
    return any(word.replace("'", "") in worrying for phrase in phrases for word in phrase.words)
