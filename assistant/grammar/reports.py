"""Read an answer to a roll call, strictly. Anything that could change its meaning is a doubt."""

from dataclasses import replace
from itertools import groupby, pairwise

from rapidfuzz import fuzz

from assistant.grammar.book import load_book
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import Kind, Mention, Message, Voice
from assistant.grammar.numbers import is_number
from assistant.grammar.parties import Parties, name_of, place_of
from assistant.grammar.phrases import Phrase

CLAIMS = {"claim", "count"}
FIELDS = {"location", "area", "task", "lead_in"}
_OTHER_UNITS = {"unit", "covering", "excepted"}
_QUALIFIERS = {
    "request": "it also asks for a PAR",
    "par_complete": "a unit said 'PAR complete'",
    "promise": "the PAR is only promised",
    "no_par": "it also says there is no PAR",
    "self_only": "one member may be speaking only for themselves",
    "civilian": "it may be about civilians",
    "seeking": "something or someone cannot be found",
    "missing_word": "it speaks of someone missing",
    "correction": "a correction was not understood",
    "bare_number": "it holds a number that fits no field",
    "talk": "it holds words that may qualify it",
    "possible_mayday": "it speaks of someone in trouble",
    "mayday": "it is part of a distress call",
}
_LONGEST_UNKNOWN_FIELD = 3
_EDGE = Phrase("edge", 0, (), after_pause=True)
_LISTING = {"count", "staffing", "claim", "filler", "guests", "location", "area", "task"}
"""What may follow a unit that a supervisor lists as accounted for."""


def count_of(phrases: list[Phrase]) -> tuple[int | None, str | None]:
    """The one count that was given, or the lowest of several with a doubt."""
    given = [phrase.number("count", "both") for phrase in phrases if phrase.tag in ("count", "staffing")]
    counts = sorted({count for count in given if count is not None})
    return (counts[0] if counts else None), ("it gives two different counts" if len(counts) > 1 else None)


def missing_of(phrases: list[Phrase]) -> int:
    said = [0]
    padded = [_EDGE, *phrases, _EDGE, _EDGE]
    for before, phrase, after, beyond in zip(padded, phrases, padded[2:], padded[3:], strict=False):
        if _is_not_about_crew(before, phrase, after):
            continue
        if phrase.tag == "missing":
            number = phrase.number("missing", "count")
            said.append(1 if number is None else number)
        elif (
            phrase.tag == "seeking"
            and after.tag == "unknown"
            and (beyond.tag != "unknown" or beyond.text in ("is", "went"))
        ):
            said.append(after.text not in load_book().words["not_names"] and not after.after_pause)
        elif phrase.tag == "missing_word" and any(other.tag in CLAIMS for other in phrases):
            said.append(1)
        elif phrase.tag == "count" and (total := phrase.number("total")):
            said.append(total - (phrase.number("count") or 0))
    return int(max(said))


def _is_not_about_crew(before: Phrase, phrase: Phrase, after: Phrase) -> bool:
    """What is missing is a civilian, a tool or the stairs."""
    if phrase.tag == "count" or {"firefighter", "firefighters", "member", "members"} & set(phrase.words):
        return False
    subject = before.tag == "thing" or (before.tag == "location" and before.words[0] == "the")
    has_subject = not phrase.after_pause and (
        before.tag == "civilian" or (subject and phrase.words[0] in ("is", "are"))
    )
    return has_subject or (not after.after_pause and after.tag in ("civilian", "thing"))


def own_report(message: Message, parties: Parties, phrases: list[Phrase], grammar: Grammar) -> Message:
    body = parties.body
    count, two_counts = count_of(body)
    shares = [phrase.number("count") or 0 for phrase in body if phrase.tag == "breakdown"]
    if count is not None and len(shares) > 1 and sum(shares) != count:
        two_counts = "its parts do not add up to its count"
    guests = next((phrase for phrase in body if phrase.tag == "guests"), None)
    others = [
        p
        for p in body
        if p.tag in _OTHER_UNITS and p.words[0] != "with" and name_of(p.slots, grammar).unit != parties.unit
    ]
    doubt = (
        parties.doubt
        or two_counts
        or ("it names more than one unit" if others else None)
        or doubt_in(body, phrases, count is not None, grammar)
    )
    missing = missing_of(body)
    if missing and parties.unit and not others:
        # Nothing around it can make a missing member less urgent.
        doubt = two_counts or _doubt_in_missing(body)
    detail = "correction" if any(phrase.tag == "correction" or phrase.text == "correction" for phrase in body) else None
    message = replace(message, kind=Kind.PAR_REPORT, count=count, missing=missing, detail=detail, doubt=doubt)
    if guests:
        source = name_of(guests.slots, grammar).unit if "other" in guests.slots else None
        message = replace(message, guests=guests.number("guests") or 0, guests_from=source)
    return as_read_back(message, phrases)


def _doubt_in_missing(body: list[Phrase]) -> str | None:
    if any(phrase.tag == "bare_number" for phrase in body):
        return _QUALIFIERS["bare_number"]
    for before, phrase in pairwise(body):
        nobody = phrase.tag == "missing_word" or (
            phrase.tag == "missing" and phrase.words[0] in ("is", "are", "unaccounted")
        )
        if before.tag == "claim" and nobody:
            return f"'{phrase.text}' follows '{before.text}', and names nobody"
    return None


def as_read_back(message: Message, phrases: list[Phrase]) -> Message:
    """Command repeating a report is not the unit giving one."""
    first_unit = next((phrase.start for phrase in phrases if {"unit", "number", "area"} & set(phrase.slots)), 99)
    copied = [phrase for phrase in phrases if phrase.tag in ("copy", "read_back")]
    if message.voice == Voice.UNIT or not (message.voice == Voice.COMMAND or any(p.start < first_unit for p in copied)):
        return message
    doubt = None if copied else "command may be asking, not repeating"
    kind = Kind.READ_BACK if message.kind == Kind.PAR_REPORT else message.kind
    return replace(message, kind=kind, voice=Voice.COMMAND, doubt=message.doubt or doubt)


def group_report(message: Message, parties: Parties, phrases: list[Phrase], grammar: Grammar) -> Message:
    """A supervisor's report. What is said after a unit's name belongs to that unit."""
    groups: list[list[Phrase]] = [[]]
    for phrase in phrases:
        if phrase.tag in _OTHER_UNITS:
            groups.append([])
        groups[-1].append(phrase)
    head, named = groups[0], groups[1:]
    claimed = [any(phrase.tag in CLAIMS for phrase in group) for group in groups]
    shared_at_end = bool(named) and named[-1][0].words[0] == "and" and any(p.tag == "claim" for p in named[-1])
    overall = claimed[0] or shared_at_end
    mentions, doubts, excepting = [], [], False
    for group, claims in zip(named, claimed[1:], strict=True):
        name = name_of(group[0].slots, grammar)
        count, two_counts = count_of(group)
        excepting = group[0].tag == "excepted" or (excepting and not claims)
        # "..., Ladder 7 is in rehab" says something else of that unit, and is no part of the list.
        aside = (
            not claims
            and group[0].tag == "unit"
            and any(phrase.tag not in ("staffing", "filler") for phrase in group[1:])
        )
        withheld = (
            excepting
            or aside
            or any(
                phrase.tag not in _LISTING for phrase in group[1:] if not claims or phrase.tag in ("no_par", "promise")
            )
        )
        place = next((place_of(phrase.slots, grammar) for phrase in group if phrase.tag in ("location", "area")), None)
        doubts += [name.doubt, two_counts]
        if name.unit:
            mentions.append(Mention(name.unit, (claims or overall) and not withheld, count, missing_of(group), place))
    explained = {"no_par", "promise", "missing_word"}
    rest = [*head, *(phrase for group in named for phrase in group if phrase.tag not in explained)]
    count, two_counts = count_of(head)
    doubts += [two_counts, doubt_in([p for p in rest if p in parties.body], phrases, False, grammar)]
    guests = next((phrase for phrase in phrases if phrase.tag == "guests"), None)
    report = replace(
        message,
        kind=Kind.GROUP_REPORT,
        unit=None,
        supervisor=parties.area,
        everyone=claimed[0]
        and all(group[0].tag == "excepted" or group[0].words[0] == "and" for group in named)
        and not any(m.cleared for m in mentions),
        count=count,
        missing=missing_of(head),
        mentions=tuple(mentions),
        guests=(guests.number("guests") or 0) if guests else 0,
        guests_from=name_of(guests.slots, grammar).unit if guests and "other" in guests.slots else None,
        doubt=next(filter(None, doubts), None),
    )
    return as_read_back(report, phrases)


def doubt_in(body: list[Phrase], phrases: list[Phrase], counted: bool, grammar: Grammar) -> str | None:
    """Why these words cannot be taken at face value, if they cannot."""
    for phrase in body:
        if phrase.tag in _QUALIFIERS:
            return f"{_QUALIFIERS[phrase.tag]} ('{phrase.text}')"
        if phrase.tag == "officer" and not counted:
            return _QUALIFIERS["self_only"]
        if phrase.tag == "count" and (phrase.number("total") or 99) < (phrase.number("count") or 0):
            return f"'{phrase.text}' does not add up"
    for before, phrase in pairwise(phrases):
        subjects = {
            "unit",
            "speaker",
            "bare_number",
            "to_command",
            "area",
            "from_area",
            "everyone",
            "staffing",
            "covering",
        }
        if phrase.words[0] == "accounted" and before.tag not in subjects:
            return f"it is not clear who is accounted for ('{before.text} {phrase.text}')"
        if (
            before.tag == "count"
            and before.words[-2:] in (("par", "four"), ("par", "two"))
            and phrase.tag in ("unit", "command")
            and not phrase.after_pause
        ):
            return f"'{before.text}' before a call sign may be 'PAR for' or 'PAR to'"
    if not any(phrase.tag in CLAIMS for phrase in body):
        return "nobody said PAR"
    return _doubt_in_unknown_words(phrases, counted, grammar)


def _doubt_in_unknown_words(phrases: list[Phrase], counted: bool, grammar: Grammar) -> str | None:
    """Unknown words may stand only where a location or an assignment could."""
    tags = {phrase.tag for phrase in phrases}
    free_fields = (not tags & {"location", "area"}) + ("task" not in tags)
    says_par = any("par" in phrase.words for phrase in phrases if phrase.tag in CLAIMS)
    padded = [_EDGE, *phrases, _EDGE]
    for unknown, indexes in groupby(range(len(padded)), lambda index: padded[index].tag in ("unknown", "thing")):
        if not unknown:
            continue
        span = list(indexes)
        run, before, after = padded[span[0] : span[-1] + 1], padded[span[0] - 1], padded[span[-1] + 1]
        words = [word for phrase in run for word in phrase.words if word not in ("the", "of", "a")]
        complaint = f"'{' '.join(phrase.text for phrase in run)}' was not understood"
        if len(words) > _LONGEST_UNKNOWN_FIELD + (counted and not tags & {"location", "area"}) or any(
            _may_matter(word, grammar) for word in words
        ):
            return complaint
        if after.tag in ("command", "to_command", "read_back"):
            continue  # the incident's name, as in "Elm Street command"
        if after.tag in ("unit", "bare_number"):
            return f"'{' '.join(words)}' may be part of the call sign"
        set_apart = run[0].after_pause and after.after_pause
        touches_claim = (before.tag in CLAIMS and not run[0].after_pause) or (
            after.tag in CLAIMS and not after.after_pause
        )
        follows_claim = any(phrase.tag in CLAIMS for phrase in padded[: span[0]])
        is_field = before.tag == "lead_in" or (follows_claim and run[-1].text in grammar.book.words["place_endings"])
        if not is_field and (
            not (says_par or follows_claim or (counted and set_apart)) or (touches_claim and not counted)
        ):
            return complaint
        free_fields -= not ({before.tag, after.tag} & {"location", "area", "task"})
        if free_fields < 0:
            return complaint
    return None


def _may_matter(word: str, grammar: Grammar) -> bool:
    near_alarm = any(
        fuzz.ratio(word, alarm) >= 70 for alarm in ("missing", "minus", "unaccounted", "negative", "mayday")
    )
    qualifies = len(word) > 4 and word.endswith(("ed", "ly", "n't"))
    return (
        word in grammar.book.words["doubt"] or is_number(word) or near_alarm or qualifies or (word,) in grammar.members
    )
