"""From words to a Message. Typed and recognised words both come this way."""

from dataclasses import replace

from assistant.grammar import reports
from assistant.grammar.commands import read_command
from assistant.grammar.emergencies import emergencies
from assistant.grammar.lexicon import Grammar
from assistant.grammar.message import DISTRESS, REPORTS, Kind, Message, Voice
from assistant.grammar.parties import Parties, name_of, parties_of, place_of, task_of
from assistant.grammar.phrases import Phrase, candidates, divide
from assistant.grammar.text import Utterance, tokenise

_MOVEMENTS = {
    "release": Kind.RELEASE,
    "in_service": Kind.IN_SERVICE,
    "relieve": Kind.RELIEVE,
    "transfer": Kind.TRANSFER,
    "en_route": Kind.EN_ROUTE,
    "exiting": Kind.EXITING,
    "entering": Kind.ENTERING,
    "rehab": Kind.REHAB,
    "staging": Kind.STAGING,
    "on_scene": Kind.ON_SCENE,
    "split": Kind.SPLIT,
    "assign": Kind.ASSIGNMENT,
}
_STAFFING = (Kind.EN_ROUTE, Kind.ON_SCENE, Kind.ENTERING)
"""With these, "PAR 4" tells the size of the crew and is no answer to a roll call."""
_COURTESIES = {"command", "to_command", "from_command", "filler", "go_ahead", "dispatch"}
_CALLS_EVERYONE = {"stand", "prepare", "ready", "roll", "conducting", "starting", "initiating", "this"}


def interpret_typed(text: str, grammar: Grammar) -> Message:
    utterance = tokenise(text)
    return interpret(replace(utterance, words=tuple(map(grammar.respell, utterance.words))), grammar)


def interpret(utterance: Utterance, grammar: Grammar) -> Message:
    found = list(candidates(utterance, grammar))
    alarms = emergencies(utterance, found, grammar)
    if utterance.words[: len(grammar.wake)] == grammar.wake:
        order = read_command(utterance, len(grammar.wake), grammar)
        if order.command or not any(alarm.kind in DISTRESS for alarm in alarms):
            return order
    phrases, corrected_away = _apply_corrections(divide(utterance, found))
    parties = parties_of(phrases, grammar)
    base = _fields(parties, grammar)
    movement = _movement(base, parties, utterance, grammar)
    roll_call = _roll_call(base, parties, phrases, utterance, grammar, movement)
    if roll_call and corrected_away and roll_call.kind in REPORTS and reports.missing_of(corrected_away):
        roll_call = replace(roll_call, doubt=roll_call.doubt or "it first said that someone was missing")
    caller = base.unit or next((name_of(p.slots, grammar).unit for p in phrases if "unit" in p.slots), None)
    alarms = [replace(base, kind=alarm.kind, unit=caller, detail=alarm.detail, doubt=alarm.doubt) for alarm in alarms]
    distress = [alarm for alarm in alarms if alarm.kind in DISTRESS]
    events = [alarm for alarm in alarms if alarm.kind not in DISTRESS]
    messages = [*distress, *filter(None, [roll_call, movement]), *events, *_benchmarks(base, parties)]
    first, *rest = messages or [_small_talk(base, parties)]
    return replace(first, also=tuple(rest))


def _apply_corrections(phrases: list[Phrase]) -> tuple[list[Phrase], list[Phrase]]:
    """ "PAR 3, correction, PAR 2": what follows replaces the last thing of its kind. Also returns what was replaced."""
    kept: list[Phrase] = []
    removed: list[Phrase] = []
    for phrase in phrases:
        if kept and kept[-1].tag == "correction":
            if phrase.tag == "bare_number" and len(kept) > 1 and kept[-2].tag in ("count", "staffing"):
                phrase = replace(phrase, tag=kept[-2].tag, slots={"count": phrase.slots["number"]})
            alike = next(
                (kinds for kinds in ({"area", "location"}, {"unit", "speaker"}) if phrase.tag in kinds), {phrase.tag}
            )
            if earlier := next((other for other in reversed(kept[:-1]) if other.tag in alike and other.slots), None):
                kept.pop()
                if phrase.tag != "missing":
                    removed.append(earlier)
                    kept[kept.index(earlier)] = replace(phrase, tag=earlier.tag, start=earlier.start)
                    continue
            elif phrase.tag in (*reports.CLAIMS, "missing") and not any(other.tag in reports.CLAIMS for other in kept):
                kept[-1] = replace(kept[-1], tag="filler")  # it corrects an earlier transmission
        kept.append(phrase)
    return kept, removed


def _fields(parties: Parties, grammar: Grammar) -> Message:
    # A place just before "command" is the incident's name.
    body = [
        a
        for a, b in zip(parties.body, [*parties.body[1:], None], strict=False)
        if not (b and b.tag in ("command", "to_command"))
    ]
    places = [place_of(phrase.slots, grammar) for phrase in body if phrase.tag in ("location", "area")]
    return Message(
        Kind.OTHER,
        unit=parties.unit,
        voice=parties.voice,
        location=next(iter(places), parties.area),
        assignment=next((task_of(phrase.slots) for phrase in body if phrase.tag == "task"), None),
        everyone=any(phrase.tag == "everyone" for phrase in parties.body),
    )


def _roll_call(
    base: Message,
    parties: Parties,
    phrases: list[Phrase],
    utterance: Utterance,
    grammar: Grammar,
    movement: Message | None,
) -> Message | None:
    body = parties.body
    tags = {phrase.tag for phrase in body}
    missing = reports.missing_of(body)
    claimed = bool(tags & reports.CLAIMS)
    says_par = "par" in utterance.words
    if not missing:
        if ("civilian" in tags and not says_par and not tags & {"request"}) or (
            movement and movement.kind in _STAFFING
        ):
            return None
        if (
            "par_complete" in tags
            and not tags & {"covering", "excepted"}
            and (not base.unit or base.voice == Voice.COMMAND)
        ):
            return None if _hedge(body, utterance, grammar) else replace(base, kind=Kind.PAR_COMPLETE)
        if tags & {"no_par", "promise"} and not claimed:
            return replace(
                base, kind=Kind.NO_PAR, supervisor=parties.area, detail="negative" if "no_par" in tags else "pending"
            )
        if not claimed and tags & {"request", "par"}:
            return _request(base, parties, grammar)
        if claimed and base.everyone and not base.unit and not parties.area and not tags & {"covering", "excepted"}:
            return replace(base, kind=Kind.PAR_COMPLETE)
    if not (claimed or missing or "par_complete" in tags or _sounds_like_report(base, tags, movement)):
        return None
    report = (reports.group_report if _speaks_for_others(parties, phrases, base) else reports.own_report)(
        base, parties, phrases, grammar
    )
    if utterance.question and not missing:
        return replace(report, doubt="it is a question")
    return report


def _sounds_like_report(base: Message, tags: set[str], movement: Message | None) -> bool:
    """A count with no PAR, as when that one word was lost, or talk of someone missing in no known wording."""
    if "missing_word" in tags and "civilian" not in tags:
        return True
    counted = "staffing" in tags or ("bare_number" in tags and bool(base.location or base.assignment))
    return (
        bool(base.unit)
        and counted
        and not movement
        and tags <= _COURTESIES | reports.FIELDS | {"staffing", "bare_number"}
    )


def _speaks_for_others(parties: Parties, phrases: list[Phrase], base: Message) -> bool:
    units = [phrase for phrase in phrases if phrase.tag in ("unit", "covering", "excepted")]
    if any(phrase.tag in ("speaker", "bare_number") and phrase not in parties.body for phrase in phrases):
        return False
    claims = [phrase for phrase in phrases if phrase.tag in (*reports.CLAIMS, "missing")]
    if parties.area:
        if len(units) != 1:
            # With an assignment and no unit, it is a company's report that lost its call sign.
            return bool(units) or not base.assignment
        if any(phrase.tag == "from_area" for phrase in phrases):
            return units[0].start > next(phrase.start for phrase in phrases if phrase.tag == "from_area")
        introduced = any(phrase.tag == "to_command" and phrase.start < units[0].start for phrase in phrases)
        return (
            introduced
            or units[0].tag != "unit"
            or bool(claims and claims[0].start < units[0].start and claims[0].tag == "claim")
        )
    if len(units) < 2:
        return False
    joined = units[-1].words[0] == "and" and bool(claims) and claims[0].start > units[-1].start
    ends = [unit.start for unit in units[1:]] + [phrases[-1].end]
    return joined or all(
        any(unit.start < claim.start < end for claim in claims) for unit, end in zip(units, ends, strict=True)
    )


def _request(base: Message, parties: Parties, grammar: Grammar) -> Message | None:
    body = parties.body
    asking = next((phrase for phrase in body if phrase.tag == "request"), None)
    if (
        not asking
        and base.unit
        and not base.everyone
        and base.voice != Voice.COMMAND
        and (base.voice == Voice.UNIT or base.location or base.assignment)
    ):
        return replace(base, kind=Kind.PAR_REPORT, doubt="PAR was said, but no count and no 'has PAR'")
    unknown = [phrase.text for phrase in body if phrase.tag == "unknown"]
    # "Give me a PAR when I call you" is a request; "if we need a PAR" is not.
    leading = [
        phrase.text for phrase in body if phrase.tag == "unknown" and (not asking or phrase.start < asking.start)
    ]
    if grammar.book.words["unreal_before"].intersection(leading) or (not asking and len(unknown) > 2):
        return None
    called = [
        name_of(p.slots, grammar).unit
        for p in body
        if p.tag in ("unit", "covering") or (p.tag == "bare_number" and not base.unit)
    ]
    named = [unit for unit in (None if base.everyone else base.unit, *called) if unit]
    first, others = next(iter(named), None), named[1:]
    unaddressed = not first and not parties.area and not parties.doubt
    everyone = not first and (
        (base.everyone and not parties.area) or (unaddressed and bool(asking and _CALLS_EVERYONE & set(asking.words)))
    )
    request = Message(
        Kind.PAR_REQUEST, first, Voice.COMMAND, everyone=bool(everyone), detail=None if asking else "bare"
    )
    if base.voice == Voice.UNIT and not everyone and not others:
        return None  # a unit asking command for a PAR opens nothing
    return replace(
        request,
        supervisor=None if first else parties.area,
        doubt=parties.doubt,
        mentions=tuple(map(reports.Mention, others)),
    )


def _hedge(body: list[Phrase], utterance: Utterance, grammar: Grammar) -> str | None:
    if utterance.question:
        return "it is a question"
    hedges = grammar.book.words["unreal_before"] | {"will", "we'll", "you", "soon", "after", "was", "were"}
    return next(
        (
            f"'{phrase.text}' may change its meaning"
            for phrase in body
            if phrase.tag == "unknown" and phrase.text in hedges
        ),
        None,
    )


def _movement(base: Message, parties: Parties, utterance: Utterance, grammar: Grammar) -> Message | None:
    body = parties.body
    tags = {phrase.tag for phrase in body}
    kind = next((kind for tag, kind in _MOVEMENTS.items() if tag in tags), None)
    placed = bool(base.location or base.assignment)
    if not kind and placed and tags <= _COURTESIES | reports.FIELDS | {"copy"}:
        kind = Kind.ASSIGNMENT
    if (
        not kind
        or not (base.unit or (parties.area and kind == Kind.ASSIGNMENT and "assign" in tags))
        or _hedge(body, utterance, grammar)
        or "civilian" in tags
    ):
        return None
    if kind in (Kind.ASSIGNMENT, Kind.TRANSFER) and not placed:
        return None
    count, two_counts = reports.count_of(body)
    if kind == Kind.SPLIT:
        count = next(phrase.number("count") for phrase in body if phrase.tag == "split") or count
    under_orders = tags & {"assign", "transfer"} or base.voice == Voice.COMMAND
    area = next((place_of(phrase.slots, grammar) for phrase in reversed(body) if "area" in phrase.slots), None)
    return replace(
        base,
        kind=kind,
        count=count,
        supervisor=area if under_orders else None,
        detail=None if base.unit else parties.area,
        doubt=two_counts,
    )


def _benchmarks(base: Message, parties: Parties) -> list[Message]:
    found = []
    for phrase in parties.body:
        if phrase.tag in ("all_clear", "patient_found"):
            found.append(replace(base, kind=Kind.BENCHMARK, detail=phrase.tag.replace("_", " ")))
        elif phrase.tag == "accountability_level":
            found.append(Message(Kind.LEVEL, count=phrase.number("level")))
        elif phrase.tag == "withdrawing" and base.unit:
            found.append(replace(base, kind=Kind.ACKNOWLEDGEMENT, detail="withdrawing"))
    return found


def _small_talk(base: Message, parties: Parties) -> Message:
    tags = {phrase.tag for phrase in parties.body}
    if base.unit and tags <= _COURTESIES:
        return replace(base, kind=Kind.HAIL, detail="go ahead" if "go_ahead" in tags else None)
    if base.unit and "copy" in tags and base.voice != Voice.COMMAND and tags <= _COURTESIES | {"copy"}:
        copied_first = parties.body[0].start == 0 and parties.body[0].tag == "copy"
        return replace(base, kind=Kind.OTHER if copied_first else Kind.ACKNOWLEDGEMENT)
    if tags <= _COURTESIES | {"copy"} and not parties.doubt and not parties.area:
        return replace(base, detail="courtesy")
    return base
