"""Read an answer to a roll call, clause by clause: what is said of the speaker's crew, and of each other unit."""

from dataclasses import replace
from typing import Any

from assistant.grammar.phrases import Phrase
from assistant.messages import kinds as m
from assistant.messages.kinds import Voice
from assistant.understanding.claims import count_of, doubt_in_claim
from assistant.understanding.clauses import (
    LEADS_TO_A_LIST,
    LISTING,
    Clause,
    clauses_of,
    listed_after_the_claim,
    sharing_a_claim,
)
from assistant.understanding.line import CLAIMS, COUNTS, COURTESIES, FIELDS, Line
from assistant.understanding.losses import doubt_in_loss, missing_of
from assistant.understanding.names import Name, fields_of, members_named, name_of
from assistant.understanding.parties import Parties
from assistant.understanding.remarks import about_own_people, doubt_in_remarks, is_the_whole_roll, takes_back
from assistant.understanding.second_hand import doubts_from_command


def _doubt(clause: Clause, line: Line) -> str | None:
    count = count_of(clause.phrases, line)
    people = about_own_people(clause.phrases, line, clause.name.unit)
    return (
        clause.name.doubt
        or count.doubt
        or next(filter(None, (doubt_in_claim(claim, line) for claim in clause.claims)), None)
        or (people and f"it speaks of some of the crew ('{people}')")
        or doubt_in_remarks(clause.phrases, line, count.used)
    )


def _mention(clause: Clause, covered: bool, line: Line) -> m.Mention:
    missing = missing_of(clause.phrases, line)
    # "They" is the unit just named.
    plain = replace(clause, phrases=[phrase for phrase in clause.phrases if phrase.text not in ("they", "both")])
    cleared = (covered or bool(clause.claims)) and not clause.denied and not missing and not _doubt(plain, line)
    return m.Mention(
        unit=clause.name.unit or "",
        cleared=cleared,
        count=count_of(clause.phrases, line).number if cleared or missing else None,
        missing=missing,
        location=fields_of(clause.phrases, line)["location"],
    )


def _qualifies_its_list(clause: Clause, line: Line) -> bool:
    """Its own low count is about it alone, but a hedge, or a loss beside a shared claim, is not."""
    shared_loss = any(claim.tag == "claim" for claim in clause.claims) and missing_of(clause.phrases, line)
    return bool(shared_loss or _doubt(replace(clause, name=Name(clause.name.unit)), line))


def _guests(phrases: list[Phrase], line: Line) -> dict[str, Any]:
    guests = next((phrase for phrase in phrases if phrase.tag == "guests"), None)
    source = name_of(guests.slots, line.grammar).unit if guests and "other" in guests.slots else None
    return {"guests": (guests.number("guests") or 0) if guests else 0, "guests_from": source}


def _repeats_a_report(parties: Parties, line: Line) -> tuple[bool, str | None]:
    """Whether it is command repeating a report, and not the unit giving one; and any doubt of that."""
    first_unit = next((phrase.start for phrase in line.phrases if {"unit", "number", "area"} & set(phrase.slots)), 99)
    copied = [phrase for phrase in line.phrases if phrase.tag in ("copy", "read_back")]
    if parties.voice == Voice.COMMAND:
        return True, None if copied else "command may be asking, not repeating"
    ours = any(phrase.tag in CLAIMS and line.lists["first_person"] & set(phrase.words) for phrase in line.phrases)
    framed = any(p.start < first_unit or (p is line.phrases[-1] and not line.is_asked(p)) for p in copied)
    return parties.voice != Voice.UNIT and not ours and framed, None


def reports(parties: Parties, line: Line) -> list[m.Message]:
    own, others = clauses_of(parties, line)
    found = _read(parties, own, others, line)
    # "I spoke too soon" may be meant of any unit that it names without a claim.
    withdrawn = [clause for clause in others if clause.name.unit and not clause.claims]
    return found + [
        m.Retraction(unit=clause.name.unit, words=line.text(span))
        for span in line.cues("retraction")[:1]
        for clause in withdrawn
    ]


def _read(parties: Parties, own: Clause, others: list[Clause], line: Line) -> list[m.Message]:
    repeated, asking = _repeats_a_report(parties, line)
    sharing = sharing_a_claim([own, *others] if parties.unit else others, parties.leads)
    listed = listed_after_the_claim(own, others, line)
    for_others = parties.leads and not (parties.unit and parties.area and not others)
    if not for_others and not sharing:
        # A company's "PAR 4, with Ladder 7" only says whom it is beside.
        listed = listed if listed and listed[0].head and listed[0].head.words[0] in ("on", "for") else []
    if repeated and not parties.unit and not parties.area and len(others) == 1 and (listed or others[0].claims):
        others[0].phrases += own.phrases if listed and others[0].head and others[0].head.tag != "unit" else []
        if others[0].claims:
            own, others, listed = others[0], [], []
            parties = replace(parties, unit=own.name.unit)
    if repeated and not parties.area:
        listed = [clause for clause in listed if clause.head and listed[0].head and listed[0].head.tag != "unit"]
    # What qualifies the last unit of a list may be meant of them all.
    last = next((clause for clause in others if clause.claims), None) if sharing else listed[-1] if listed else None
    covered = [] if last and _qualifies_its_list(last, line) else [*listed, *sharing]
    mentions = [
        _mention(clause, any(clause is other for other in covered), line)
        for clause in ([own] if any(own is clause for clause in sharing) else []) + others
        if clause.name.unit
    ]
    supervises = bool(
        parties.area and not parties.unit and not (not others and fields_of(own.phrases, line)["assignment"])
    )
    if supervises or sharing or (mentions and (listed or (for_others and not repeated))):
        found = _for_others(parties, own, others, mentions, line)
        hearsay = None if for_others or sharing else "it speaks for another company"
        doubted = [replace(message, doubt=message.doubt or hearsay or asking) for message in found]
        return [replace(message, voice=Voice.COMMAND) for message in doubted] if repeated else doubted
    found = _for_itself(parties, own, others, line, repeated, asking)
    found += [
        m.Retraction(unit=clause.name.unit, words=clause.text)
        for clause in others
        if clause.denied and clause.name.unit
    ]
    news = tuple(mention for mention in mentions if mention.missing or (mention.cleared and (repeated or own.claims)))
    if news:
        clears = any(mention.cleared for mention in news)
        doubt = asking if repeated or not clears or _each_answers(own, others) else "it speaks for another company"
        found.append(m.GroupReport(voice=Voice.COMMAND if repeated else Voice.UNCLEAR, mentions=news, doubt=doubt))
    return found


def _each_answers(own: Clause, others: list[Clause]) -> bool:
    """Two replies so close together that they came as one transmission."""
    return all(
        clause.claims and all(p.tag in LISTING | COURTESIES for p in clause.phrases) for clause in (own, *others)
    )


def _for_others(
    parties: Parties, own: Clause, others: list[Clause], mentions: list[m.Mention], line: Line
) -> list[m.Message]:
    missing, supervisor = missing_of(own.phrases, line), parties.area or parties.role
    if not (
        own.claims
        or missing
        or any(clause.claims or clause.denied for clause in others)
        or any(x.missing for x in mentions)
    ):
        words = takes_back(own.phrases, line, None)
        if own.denied:
            return [m.NoPar(voice=parties.voice, supervisor=supervisor)]
        return [m.Retraction(voice=parties.voice, supervisor=supervisor, words=words)] if words and parties.area else []
    explained = [phrase for phrase in own.phrases if phrase.text not in LEADS_TO_A_LIST]
    doubt = _doubt(replace(own, phrases=explained), line)
    only_exceptions = all(clause.denied or (clause.head and clause.head.words[0] == "and") for clause in others)
    count = count_of(own.phrases, line).number
    return [
        m.GroupReport(
            **parties.fields(),
            **fields_of(own.phrases, line, parties.area),
            **_guests(parties.body, line),
            supervisor=supervisor,
            everyone=bool(own.claims) and only_exceptions and not any(mention.cleared for mention in mentions),
            count=count,
            missing=missing,
            mentions=tuple(mentions),
            doubt=doubt or next(filter(None, (clause.name.doubt for clause in others if not clause.name.unit)), None),
        )
    ]


def _for_itself(
    parties: Parties, own: Clause, others: list[Clause], line: Line, repeated: bool, asking: str | None
) -> list[m.Message]:
    count, missing = count_of(own.phrases, line), missing_of(own.phrases, line)
    who, place = parties.fields(), fields_of(own.phrases, line, parties.area)
    corrects = any(phrase.tag == "correction" for phrase in own.phrases)
    pars = [phrase for phrase in own.phrases if phrase.tag in ("par", "par_complete")]
    said_par = count.number is not None and any(_stands_as_a_claim(par, line) for par in pars)
    ambiguous = others[:1] and not own.phrases and others[0].claims and others[0].head and others[0].head.tag == "unit"
    if ambiguous and parties.unit:
        return [m.ParReport(**who, **place, doubt="it names more than one unit")]
    roll = set(members_named(line).values())
    if count.number is None and parties.unit and is_the_whole_roll(roll, line, parties.unit):
        count = replace(count, number=len(roll))
    whole = count.number is not None and not others and _says_they_are_all_there(own, line)
    if not (own.claims or missing or said_par or whole):
        return doubts_from_command(parties, own, line) if repeated else _short_of_a_report(parties, own, line, corrects)
    theirs = [phrase for clause in others for phrase in clause.phrases]
    people = about_own_people(theirs, line, parties.unit)
    doubt = _doubt(own, line) or (people and f"it speaks of some of the crew ('{people}')")
    if not parties.unit and any(line.word(claim.start - 1) in ("they", "they're") for claim in own.claims):
        doubt = doubt or "it does not say who 'they' are"
    if missing and parties.unit:
        # Nothing around it can make a missing member less urgent.
        doubt = count.doubt or doubt_in_loss(own.phrases, line)
    elif missing_of(line.corrected_away, line):
        doubt = doubt or "it first said that someone was missing"
    tally: dict[str, Any] = (
        place | _guests(own.phrases, line) | {"count": count.number, "missing": missing, "doubt": doubt or asking}
    )
    tally |= {"at_apparatus": count.at_apparatus, "counts_them": count.counts_them}
    if repeated:
        return [m.ReadBack(unit=parties.unit, voice=Voice.COMMAND, **tally)]
    return [m.ParReport(**who, **tally, role=parties.role, corrects=corrects, by_number=parties.by_number)]


def _stands_as_a_claim(par: Phrase, line: Line) -> bool:
    """ "Four of us, PAR", as against "bring all four for a PAR"."""
    return (
        par.words[0] != "for"
        and not {"the", "for", "a"}.intersection(line.leading(par, 1))
        and "for a" not in " ".join(line.leading(par, 5))
    )


def _says_they_are_all_there(own: Clause, line: Line) -> bool:
    """ "Three of us, all together". "We have three in the bedroom" could be anyone."""
    somewhere = any(
        phrase.tag in ("breakdown", "assign")
        or (phrase.tag == "staffing" and line.word(phrase.end) in ("in", "on", "at"))
        for phrase in own.phrases
    )
    counts = [phrase for phrase in own.phrases if phrase.tag in COUNTS | {"bare_number"}]
    governed = any(
        not said.after_pause and line.before(said).tag in ("unknown", "talk", "routine") for said in counts[:1]
    )
    governed |= any(line.after(said).tag == "thing" and not line.after(said).after_pause for said in counts[:1])
    me_plus = bool(own.name.unit) and any("others" in said.slots for said in counts)
    return (me_plus or bool(line.cues("whole"))) and not (
        somewhere or governed or line.speaks_of_the_public(line.words)
    )


def _short_of_a_report(parties: Parties, own: Clause, line: Line, corrects: bool) -> list[m.Message]:
    who, count = parties.fields(), count_of(own.phrases, line)
    if own.denied or (
        parties.unit
        and [p.text for p in own.phrases if p.tag not in COURTESIES][:1] == ["negative"]
        and len(own.phrases) < 5
    ):
        return [m.NoPar(**who)] if own.denied else [m.Retraction(**who, words="negative")]
    plain = all(
        p.tag in COURTESIES | FIELDS | COUNTS | {"bare_number", "correction", "copy", "outside"} for p in own.phrases
    )
    affirms = parties.has("affirm")
    plain |= bool(count.used) and count.used[0] is own.phrases[0] and line.after(own.phrases[0]).after_pause
    if (count.number is not None and (plain or affirms or corrects or parties.has("staffing", "plus_self"))) or (
        affirms and plain and not parties.has("go_ahead")
    ):
        place = fields_of(own.phrases, line, parties.area)
        return [m.ShortAnswer(**who, **place, count=count.number, corrects=corrects, doubt=_doubt(own, line))]
    recounts = any(p.tag == "correction" and line.after(p).tag == "bare_number" for p in own.phrases)
    amends = corrects and parties.unit and ("correction" in line.words or recounts)
    words = takes_back(own.phrases, line, parties.unit) or (amends and "correction")
    return [m.Retraction(**who, words=words)] if words else []
